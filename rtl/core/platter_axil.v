// Turns AXI4-Lite transactions into one-cycle reads and writes.
//
//   cycle 0: valid is seen    cycle 1: ready, and the access    cycle 2: the response
//
// Every output is a register. The address is on the bus a cycle early, in time for a block RAM.
`default_nettype none

module platter_axil (
    input wire clk_i,
    input wire rst_i,

    // The bus, less what goes straight to the registers
    input  wire        s_axil_awvalid,
    output wire        s_axil_awready,
    input  wire        s_axil_wvalid,
    output wire        s_axil_wready,
    output reg  [ 1:0] s_axil_bresp,
    output reg         s_axil_bvalid,
    input  wire        s_axil_bready,
    input  wire        s_axil_arvalid,
    output wire        s_axil_arready,
    output reg  [31:0] s_axil_rdata,
    output reg  [ 1:0] s_axil_rresp,
    output reg         s_axil_rvalid,
    input  wire        s_axil_rready,

    // The registers
    input  wire        hold_i,  // start no access
    output reg         write_o,
    input  wire        write_error_i,
    output reg         read_o,
    input  wire [31:0] read_data_i,
    input  wire        read_error_i,

    output wire idle_o
);
    localparam [1:0] OKAY = 0, SLVERR = 2;

    wire b_stalls = s_axil_bvalid && !s_axil_bready;
    wire r_stalls = s_axil_rvalid && !s_axil_rready;

    always @(posedge clk_i) begin
        write_o       <= s_axil_awvalid && s_axil_wvalid && !write_o && !b_stalls && !hold_i;
        s_axil_bvalid <= write_o || b_stalls;
        if (write_o) s_axil_bresp <= write_error_i ? SLVERR : OKAY;

        read_o        <= s_axil_arvalid && !read_o && !r_stalls && !hold_i;
        s_axil_rvalid <= read_o || r_stalls;
        if (read_o) begin
            s_axil_rdata <= read_data_i;
            s_axil_rresp <= read_error_i ? SLVERR : OKAY;
        end

        if (rst_i) begin
            write_o       <= 0;
            read_o        <= 0;
            s_axil_bvalid <= 0;
            s_axil_rvalid <= 0;
        end
    end

    assign s_axil_awready = write_o;
    assign s_axil_wready  = write_o;
    assign s_axil_arready = read_o;
    assign idle_o         = !write_o && !read_o && !s_axil_bvalid && !s_axil_rvalid;
endmodule

`default_nettype wire
