// Registers through which the firmware gives the medium channel a descriptor of its own.
//
// docs/reference/serial.md lists them. The firmware writes none of them while one is under way.
`default_nettype none

module platter_direct (
    input wire clk_i,
    input wire rst_i,

    // The bus
    input  wire        bus_valid_i,
    input  wire        bus_write_i,
    input  wire [ 1:0] bus_address_i,  // in words
    input  wire [31:0] bus_wdata_i,
    output wire [31:0] bus_rdata_o,
    output reg         bus_ready_o,

    // The channel
    output wire [103:0] m_axis_direct_tdata,
    output reg          m_axis_direct_tvalid,
    input  wire         m_axis_direct_tready,
    input  wire         moved_i,
    input  wire         failed_i,
    output reg          zeros_o                // are to be stored, in place of the cache's bytes
);
    localparam [1:0] LOW = 0, MIDDLE = 1, HIGH = 2, ORDER = 3;

    reg [97:0] descriptor_q;
    reg busy_q, failed_q;

    wire writes = bus_valid_i && bus_write_i && !bus_ready_o;

    assign m_axis_direct_tdata = {6'd0, descriptor_q};
    assign bus_rdata_o         = {30'd0, failed_q, busy_q};

    always @(posedge clk_i) begin
        bus_ready_o <= bus_valid_i && !bus_ready_o;
        if (m_axis_direct_tready) m_axis_direct_tvalid <= 0;
        if (moved_i) {failed_q, busy_q} <= {failed_i, 1'b0};

        if (writes && bus_address_i == LOW) descriptor_q[31:0] <= bus_wdata_i;
        if (writes && bus_address_i == MIDDLE) descriptor_q[63:32] <= bus_wdata_i;
        if (writes && bus_address_i == HIGH) descriptor_q[95:64] <= bus_wdata_i;
        if (writes && bus_address_i == ORDER) begin
            {zeros_o, descriptor_q[97:96]} <= bus_wdata_i[2:0];
            m_axis_direct_tvalid           <= 1;
            busy_q                         <= 1;
        end

        if (rst_i) begin
            m_axis_direct_tvalid <= 0;
            busy_q               <= 0;
            failed_q             <= 0;
        end
    end
endmodule

`default_nettype wire
