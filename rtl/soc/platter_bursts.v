// Breaks a mover's AXI4 bursts into requests for single words of SDRAM.
//
// A read is asked for only when there is room for its word, so a host that stalls a burst keeps
// neither the CPU nor refresh from the memory.
`default_nettype none

module platter_bursts (
    input wire clk_i,
    input wire rst_i,

    // The mover: incrementing bursts of whole words, which never fail
    input  wire [24:0] s_axi_awaddr,
    input  wire [ 7:0] s_axi_awlen,
    input  wire        s_axi_awvalid,
    output wire        s_axi_awready,
    input  wire        s_axi_wvalid,
    output wire        s_axi_wready,
    output reg         s_axi_bvalid,
    input  wire        s_axi_bready,
    input  wire [24:0] s_axi_araddr,
    input  wire [ 7:0] s_axi_arlen,
    input  wire        s_axi_arvalid,
    output wire        s_axi_arready,
    output wire [31:0] s_axi_rdata,
    output wire        s_axi_rvalid,
    input  wire        s_axi_rready,

    // The memory, to which the write data goes directly
    output wire        valid_o,
    input  wire        ready_i,
    output reg         write_o,
    output reg  [22:0] address_o,
    input  wire        rvalid_i,
    input  wire [31:0] rdata_i
);
    localparam ROOM_BITS = 4;

    reg busy_q;
    reg [7:0] after_q;  // words of the burst after this one
    reg [ROOM_BITS:0] owed_q;  // words asked for and not yet given to the mover

    wire moved = valid_o && ready_i;
    wire given = s_axi_rvalid && s_axi_rready;

    assign s_axi_awready = !busy_q && !s_axi_bvalid;
    assign s_axi_arready = s_axi_awready && !s_axi_awvalid;
    assign s_axi_wready  = busy_q && write_o && ready_i;
    assign valid_o       = busy_q && (write_o ? s_axi_wvalid : !owed_q[ROOM_BITS]);

    always @(posedge clk_i) begin
        if (s_axi_bready) s_axi_bvalid <= 0;

        if (s_axi_awready) begin
            busy_q    <= s_axi_awvalid || s_axi_arvalid;
            write_o   <= s_axi_awvalid;
            address_o <= s_axi_awvalid ? s_axi_awaddr[24:2] : s_axi_araddr[24:2];
            after_q   <= s_axi_awvalid ? s_axi_awlen : s_axi_arlen;
        end else if (moved) begin
            busy_q       <= after_q != 0;
            s_axi_bvalid <= after_q == 0 && write_o;
            address_o    <= address_o + 1'b1;
            after_q      <= after_q - 1'b1;
        end

        if (moved && !write_o && !given) owed_q <= owed_q + 1'b1;
        if (given && !(moved && !write_o)) owed_q <= owed_q - 1'b1;

        if (rst_i) begin
            busy_q       <= 0;
            s_axi_bvalid <= 0;
            owed_q       <= 0;
        end
    end

    wire [ROOM_BITS:0] unused_level;
    wire unused_full, unused_idle;
    wire unused_lanes = ^{s_axi_awaddr[1:0], s_axi_araddr[1:0]};

    platter_fifo #(
        .WIDTH     (32),
        .DEPTH_BITS(ROOM_BITS)
    ) words (
        .clk_i       (clk_i),
        .rst_i       (rst_i),
        .push_i      (rvalid_i),
        .data_i      (rdata_i),
        .full_o      (unused_full),
        .pop_i       (given),
        .head_valid_o(s_axi_rvalid),
        .head_o      (s_axi_rdata),
        .level_o     (unused_level),
        .idle_o      (unused_idle)
    );
endmodule

`default_nettype wire
