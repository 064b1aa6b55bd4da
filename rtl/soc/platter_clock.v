// The CPU's clock and alarm: it reads the time here, and sleeps until a time or an interrupt.
//
// docs/reference/serial.md lists the registers.
`default_nettype none

module platter_clock (
    input wire clk_i,
    input wire rst_i,

    input  wire [63:0] now_ns_i,
    input  wire        irq_i,
    output reg         asleep_o,

    input  wire        bus_valid_i,
    input  wire        bus_write_i,
    input  wire [ 2:0] bus_address_i,  // in words
    input  wire [31:0] bus_wdata_i,
    output reg  [31:0] bus_rdata_o,
    output reg         bus_ready_o
);
    localparam [2:0] ALARM_HIGH = 3, SLEEP = 4;

    reg [63:0] alarm_ns_q;
    reg due_q, dozing_q;

    wire writes = bus_valid_i && bus_write_i && !bus_ready_o;

    // Sleep begins a cycle after its write, when due_q has seen the new alarm.
    always @(posedge clk_i) begin
        bus_rdata_o <= bus_address_i[1] ? {31'd0, irq_i} : bus_address_i[0] ? now_ns_i[63:32] : now_ns_i[31:0];
        bus_ready_o <= bus_valid_i && !bus_ready_o;

        if (writes && bus_address_i == ALARM_HIGH) alarm_ns_q[63:32] <= bus_wdata_i;
        if (writes && bus_address_i == SLEEP) alarm_ns_q[31:0] <= bus_wdata_i;
        dozing_q <= writes && bus_address_i == SLEEP;
        due_q    <= now_ns_i >= alarm_ns_q;
        asleep_o <= (dozing_q || asleep_o && !due_q && !irq_i) && !rst_i;
    end
endmodule

`default_nettype wire
