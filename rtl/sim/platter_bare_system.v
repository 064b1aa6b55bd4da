// What `--engine soc` simulates: the ULX3S's processor and controller, with no serial line, no player
// and no SDRAM. csrc/engine/soc/verilated_system.cpp is its host, and keeps its time.
//
// The two clocks are one, but each can be left out of a cycle in which its half would not change.
// Every input goes straight to a register, so that nothing has to be evaluated between edges.
`default_nettype none

module platter_bare_system #(
    parameter PAGES       = 512,
    parameter INDEX_BITS  = 5,
    parameter HASH_BITS   = 11,
    parameter HASH_MIX    = 1,
    parameter CHAIN_LIMIT = 0
) (
    input wire        processor_clk_i,
    input wire        controller_clk_i,
    input wire        reset_i,
    input wire [63:0] now_ns_i,

    // The host
    input  wire [87:0] command_i,
    input  wire        offer_i,        // from the next cycle until it is taken
    output wire        taken_o,
    output wire [31:0] completion_o,
    output wire        completed_o,
    output wire        beat_wanted_o,  // the mover would send or receive 128 bytes
    input  wire        beat_i,         // it may, in the next cycle
    output wire        beat_moved_o,
    output wire        sending_o,      // the beat that is wanted is a read's
    output wire [ 4:0] sending_id_o,

    // For skipping cycles
    output wire        asleep_o,
    output wire [63:0] alarm_ns_o,
    output wire        processor_busy_o,
    output wire        controller_busy_o,

    // For the profile and the meter
    output wire [31:0] pc_o,
    output wire        retires_o,
    output wire [31:0] mark_o,
    output wire        marks_o
);
    localparam FAST_KIB = 2048;  // all of the firmware's addresses
    localparam DATA_BITS = 1024;
    localparam [2:0] CLOCK_MARK = 5;

    reg rst_q, offering_q, beat_q;
    reg [87:0] command_q;

    always @(posedge controller_clk_i) begin
        rst_q      <= reset_i;
        beat_q     <= beat_i;
        offering_q <= offer_i || offering_q && !taken_o;
        if (offer_i) command_q <= command_i;
    end

    wire [23:0] address;
    wire [31:0] wdata, controller_rdata, unused_link_rdata;
    wire [3:0] unused_wstrb;
    wire controller_valid, controller_ready, write, irq;
    wire unused_link_ready, unused_memory_valid, unused_player_valid, unused_line;
    wire unused_address = ^address[23:12];

    platter_processor #(
        .FAST_KIB(FAST_KIB)
    ) processor (
        .clk_i             (processor_clk_i),
        .rst_i             (rst_q),
        .run_i             (!rst_q),
        .now_ns_i          (now_ns_i),
        .irq_i             (irq),
        .link_valid_i      (1'b0),
        .link_write_i      (1'b0),
        .link_address_i    (24'd0),
        .link_wdata_i      (32'd0),
        .link_rdata_o      (unused_link_rdata),
        .link_ready_o      (unused_link_ready),
        .memory_valid_o    (unused_memory_valid),
        .controller_valid_o(controller_valid),
        .player_valid_o    (unused_player_valid),
        .bus_write_o       (write),
        .bus_line_o        (unused_line),
        .bus_address_o     (address),
        .bus_wdata_o       (wdata),
        .bus_wstrb_o       (unused_wstrb),
        .bus_rdata_i       (controller_rdata),
        .bus_ready_i       (controller_ready)
    );

    wire [63:0] request, unused_awaddr, unused_araddr;
    wire [15:0] unused_awlen, arlen;
    wire [DATA_BITS-1:0] unused_rdata, unused_store;
    wire [2*DATA_BITS-1:0] unused_wdata;
    wire [1:0] awvalid, wlast, wvalid, bvalid, bready, arvalid, rvalid, rready, memory_busy;
    wire request_valid, store_valid, load_valid, load_ready, status_valid, status_ready;
    wire command_ready, sending, receiving, unused_attached, unused_descriptor;

    platter_bus_controller #(
        .PAGES       (PAGES),
        .INDEX_BITS  (INDEX_BITS),
        .HASH_BITS   (HASH_BITS),
        .HASH_MIX    (HASH_MIX),
        .CHAIN_LIMIT (CHAIN_LIMIT),
        .DATA_BITS   (DATA_BITS),
        .ADDRESS_BITS(32),
        .ENGINE_PORT (0)
    ) controller (
        .clk_i                (controller_clk_i),
        .rst_i                (rst_q),
        .attached_o           (unused_attached),
        .irq_o                (irq),
        .descriptor_o         (unused_descriptor),
        .bus_valid_i          (controller_valid),
        .bus_write_i          (write),
        .bus_address_i        (address[11:0]),
        .bus_wdata_i          (wdata),
        .bus_rdata_o          (controller_rdata),
        .bus_ready_o          (controller_ready),
        .s_axis_cmd_tdata     (command_q),
        .s_axis_cmd_tvalid    (offering_q),
        .s_axis_cmd_tready    (command_ready),
        .m_axis_cpl_tdata     (completion_o),
        .m_axis_cpl_tvalid    (completed_o),
        .m_axis_cpl_tready    (1'b1),
        .m_axis_rdata_tdata   (unused_rdata),
        .m_axis_rdata_tvalid  (sending),
        .m_axis_rdata_tready  (beat_q),
        .s_axis_wdata_tdata   ({DATA_BITS{1'b0}}),
        .s_axis_wdata_tvalid  (beat_q),
        .s_axis_wdata_tready  (receiving),
        .m_axis_request_tdata (request),
        .m_axis_request_tvalid(request_valid),
        .m_axis_request_tready(1'b1),
        .m_axis_store_tdata   (unused_store),
        .m_axis_store_tvalid  (store_valid),
        .m_axis_store_tready  (1'b1),
        .s_axis_load_tdata    ({DATA_BITS{1'b0}}),
        .s_axis_load_tvalid   (load_valid),
        .s_axis_load_tready   (load_ready),
        .s_axis_status_tdata  (8'd0),
        .s_axis_status_tvalid (status_valid),
        .s_axis_status_tready (status_ready),
        .m_axi_awaddr         (unused_awaddr),
        .m_axi_awlen          (unused_awlen),
        .m_axi_awvalid        (awvalid),
        .m_axi_awready        (2'b11),
        .m_axi_wdata          (unused_wdata),
        .m_axi_wlast          (wlast),
        .m_axi_wvalid         (wvalid),
        .m_axi_wready         (2'b11),
        .m_axi_bvalid         (bvalid),
        .m_axi_bready         (bready),
        .m_axi_araddr         (unused_araddr),
        .m_axi_arlen          (arlen),
        .m_axi_arvalid        (arvalid),
        .m_axi_arready        (2'b11),
        .m_axi_rdata          ({2 * DATA_BITS{1'b0}}),
        .m_axi_rvalid         (rvalid),
        .m_axi_rready         (rready)
    );

    platter_ideal_medium #(
        .SECTOR_BEATS(4)
    ) ideal_medium (
        .clk_i                (controller_clk_i),
        .rst_i                (rst_q),
        .s_axis_request_tdata (request),
        .s_axis_request_tvalid(request_valid),
        .s_axis_store_tvalid  (store_valid),
        .m_axis_load_tvalid   (load_valid),
        .m_axis_load_tready   (load_ready),
        .m_axis_status_tvalid (status_valid),
        .m_axis_status_tready (status_ready)
    );

    platter_ideal_memory memory[1:0] (
        .clk_i        (controller_clk_i),
        .rst_i        (rst_q),
        .busy_o       (memory_busy),
        .s_axi_awvalid(awvalid),
        .s_axi_wlast  (wlast),
        .s_axi_wvalid (wvalid),
        .s_axi_bvalid (bvalid),
        .s_axi_bready (bready),
        .s_axi_arlen  (arlen),
        .s_axi_arvalid(arvalid),
        .s_axi_rvalid (rvalid),
        .s_axi_rready (rready)
    );

    assign taken_o = offering_q && command_ready;
    assign beat_wanted_o = sending || receiving;
    assign sending_o = sending;
    assign sending_id_o = controller.mover.head_id;
    assign beat_moved_o = beat_wanted_o && beat_q;

    // ---- What the host sees of the insides

    assign asleep_o = processor.asleep;
    assign alarm_ns_o = processor.clock.alarm_ns_q;
    assign processor_busy_o = !processor.asleep || irq || processor.valid || !processor.cpu.data_wanted;
    assign controller_busy_o = !controller.core.idle || controller_valid || taken_o || completed_o ||
        controller.xfer_tvalid && controller.xfer_tready || controller.mover.finish ||
        controller.done_tvalid || controller.mover.m_axis_want_tvalid || memory_busy != 0 || beat_q ||
        controller.medium_tvalid || !controller.channel.idle_o;

    assign pc_o = processor.cpu.cpu.lastStagePc;
    assign retires_o = processor.cpu.cpu.lastStageIsFiring;
    assign mark_o = wdata;
    assign marks_o = processor.clock.writes && address[2:0] == CLOCK_MARK;
endmodule

`default_nettype wire
