// What runs the firmware: the CPU, its bus, its block RAM and its clock.
//
// Block RAM stands in front of the lowest addresses. Firmware that outgrows it runs on in the memory
// behind, only more slowly. csrc/board/map.h has the addresses.
`default_nettype none

module platter_processor #(
    parameter FAST_KIB = 48  // of block RAM
) (
    input wire        clk_i,
    input wire        rst_i,
    input wire        run_i,     // low holds the CPU in reset
    input wire [63:0] now_ns_i,
    input wire        irq_i,

    // The link, the bus's other master
    input  wire        link_valid_i,
    input  wire        link_write_i,
    input  wire [23:0] link_address_i,
    input  wire [31:0] link_wdata_i,
    output wire [31:0] link_rdata_o,
    output wire        link_ready_o,

    // The other devices, each with its own valid. An access is held until bus_ready_i.
    output wire        memory_valid_o,
    output wire        controller_valid_o,
    output wire        player_valid_o,
    output wire        bus_write_o,
    output wire        bus_line_o,
    output wire [23:0] bus_address_o,       // in words
    output wire [31:0] bus_wdata_o,
    output wire [ 3:0] bus_wstrb_o,
    input  wire [31:0] bus_rdata_i,
    input  wire        bus_ready_i
);
    localparam FAST_WORDS = 256 * FAST_KIB;

    wire valid, asleep, fast_ready, clock_ready;
    wire [31:0] fast_rdata, clock_rdata;

    wire to_registers = bus_address_o[23];
    wire to_fast = {8'd0, bus_address_o} < FAST_WORDS;
    wire to_controller = to_registers && (bus_address_o[11] || !bus_address_o[7]);
    wire to_clock = to_registers && !to_controller && !bus_address_o[6];

    assign memory_valid_o     = valid && !to_registers && !to_fast;
    assign controller_valid_o = valid && to_controller;
    assign player_valid_o     = valid && to_registers && !to_controller && bus_address_o[6];
    assign link_rdata_o       = fast_ready ? fast_rdata : clock_ready ? clock_rdata : bus_rdata_i;

    platter_cpu cpu (
        .clk_i         (clk_i),
        .rst_i         (rst_i),
        .run_i         (run_i),
        .sleep_i       (asleep),
        .link_valid_i  (link_valid_i),
        .link_write_i  (link_write_i),
        .link_address_i(link_address_i),
        .link_wdata_i  (link_wdata_i),
        .link_ready_o  (link_ready_o),
        .bus_valid_o   (valid),
        .bus_write_o   (bus_write_o),
        .bus_line_o    (bus_line_o),
        .bus_address_o (bus_address_o),
        .bus_wdata_o   (bus_wdata_o),
        .bus_wstrb_o   (bus_wstrb_o),
        .bus_rdata_i   (link_rdata_o),
        .bus_ready_i   (fast_ready || clock_ready || bus_ready_i)
    );

    platter_block_ram #(
        .WORDS(FAST_WORDS)
    ) ram (
        .clk_i        (clk_i),
        .rst_i        (rst_i),
        .bus_valid_i  (valid && to_fast),
        .bus_write_i  (bus_write_o),
        .bus_line_i   (bus_line_o),
        .bus_address_i(bus_address_o[$clog2(FAST_WORDS)-1:0]),
        .bus_wdata_i  (bus_wdata_o),
        .bus_wstrb_i  (bus_wstrb_o),
        .bus_rdata_o  (fast_rdata),
        .bus_ready_o  (fast_ready)
    );

    platter_clock clock (
        .clk_i        (clk_i),
        .rst_i        (!run_i),
        .now_ns_i     (now_ns_i),
        .irq_i        (irq_i),
        .asleep_o     (asleep),
        .bus_valid_i  (valid && to_clock),
        .bus_write_i  (bus_write_o),
        .bus_address_i(bus_address_o[2:0]),
        .bus_wdata_i  (bus_wdata_o),
        .bus_rdata_o  (clock_rdata),
        .bus_ready_o  (clock_ready)
    );
endmodule

`default_nettype wire
