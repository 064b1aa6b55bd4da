// What the core promises, whatever the host, the firmware, the mover and the medium do. They may send
// anything, stall for ever and reset it at any time, and it powers up in any state.
//
// Each included file has some promises, which are labelled, and then the invariants that make them
// inductive, which are not. All the assumptions are here.
`default_nettype none
`include "platter_registers.vh"

module core #(
    parameter PAGES       = 4,
    parameter HASH_MIX    = 0,
    parameter CHAIN_LIMIT = 0,
    parameter NARROW      = 0   // leaves few choices, so that covers and faults are found quickly
) (
    input wire clk,
    input wire reset,

    input wire [7:0] any_awaddr, any_araddr,
    input wire [31:0] any_wdata,
    input wire [3:0] any_wstrb,
    input wire [87:0] any_command,
    input wire [55:0] any_probe,
    input wire [7:0] done, moved,
    input wire [4:0] any_valids,
    input wire bready, rready, done_valid, completion_ready, descriptor_ready, medium_ready, moved_valid
);
    localparam INDEX_BITS = 1, HASH_BITS = 2, EVENT_BITS = 1, FREE_BITS = 1, TRANSFER_BITS = 2;
    localparam PAGE_BITS = $clog2(PAGES), TAG_BITS = 48 - INDEX_BITS, SECTORS = 1 << INDEX_BITS;

    reg started = 0;
    always @(posedge clk) started <= 1;
    wire rst = reset && !NARROW || !started;

    wire [7:0] awaddr = NARROW ? any_awaddr & 8'h7c : any_awaddr;
    wire [7:0] araddr = NARROW ? any_araddr & 8'hfc : any_araddr;
    wire [31:0] wdata = NARROW ? any_wdata & 32'hf861000f : any_wdata;
    wire [3:0] wstrb = NARROW ? 4'hf : any_wstrb;
    wire [87:0] command = NARROW ? any_command & 88'h01_01_000003_00000000000f : any_command;
    wire [55:0] probe = NARROW ? any_probe & 56'h01_00000000000e : any_probe;
    wire awvalid, wvalid, arvalid, command_valid, probe_valid;
    assign {awvalid, wvalid, arvalid, command_valid, probe_valid} =
        NARROW && (rst || dut.counters.clearing_q) ? 0 : any_valids;

    wire awready, wready, bvalid, arready, rvalid, irq, idle;
    wire command_ready, probe_ready, done_ready, completion_valid, descriptor_valid, found_valid;
    wire medium_valid, moved_ready;
    wire [1:0] bresp, rresp;
    wire [31:0] rdata, completion;
    wire [39:0] descriptor;
    wire [63:0] found;
    wire [103:0] medium;

    platter_cache #(
        .PAGES        (PAGES),
        .INDEX_BITS   (INDEX_BITS),
        .HASH_BITS    (HASH_BITS),
        .HASH_MIX     (HASH_MIX),
        .EVENT_BITS   (EVENT_BITS),
        .FREE_BITS    (FREE_BITS),
        .TRANSFER_BITS(TRANSFER_BITS),
        .CHAIN_LIMIT  (CHAIN_LIMIT)
    ) dut (
        .clk_i               (clk),
        .rst_i               (rst),
        .s_axil_awaddr       (awaddr),
        .s_axil_awvalid      (awvalid),
        .s_axil_awready      (awready),
        .s_axil_wdata        (wdata),
        .s_axil_wstrb        (wstrb),
        .s_axil_wvalid       (wvalid),
        .s_axil_wready       (wready),
        .s_axil_bresp        (bresp),
        .s_axil_bvalid       (bvalid),
        .s_axil_bready       (bready),
        .s_axil_araddr       (araddr),
        .s_axil_arvalid      (arvalid),
        .s_axil_arready      (arready),
        .s_axil_rdata        (rdata),
        .s_axil_rresp        (rresp),
        .s_axil_rvalid       (rvalid),
        .s_axil_rready       (rready),
        .irq_o               (irq),
        .s_axis_cmd_tdata    (command),
        .s_axis_cmd_tvalid   (command_valid),
        .s_axis_cmd_tready   (command_ready),
        .m_axis_cpl_tdata    (completion),
        .m_axis_cpl_tvalid   (completion_valid),
        .m_axis_cpl_tready   (completion_ready),
        .m_axis_xfer_tdata   (descriptor),
        .m_axis_xfer_tvalid  (descriptor_valid),
        .m_axis_xfer_tready  (descriptor_ready),
        .s_axis_done_tdata   (done),
        .s_axis_done_tvalid  (done_valid),
        .s_axis_done_tready  (done_ready),
        .s_axis_probe_tdata  (probe),
        .s_axis_probe_tvalid (probe_valid),
        .s_axis_probe_tready (probe_ready),
        .m_axis_found_tdata  (found),
        .m_axis_found_tvalid (found_valid),
        .m_axis_medium_tdata (medium),
        .m_axis_medium_tvalid(medium_valid),
        .m_axis_medium_tready(medium_ready),
        .s_axis_moved_tdata  (moved),
        .s_axis_moved_tvalid (moved_valid),
        .s_axis_moved_tready (moved_ready),
        .idle_o              (idle)
    );

    // The solver picks these, so what holds for our tag, probe and command holds for every one.
    (* anyconst *) wire [TAG_BITS-1:0] any_tag;
    wire [TAG_BITS-1:0] our_tag = NARROW ? any_tag & 7 : any_tag;
    (* anyconst *) wire [7:0] our_probe_id;
    wire [4:0] our_command_id = dut.full_rate.waiting.commands.first_kept;

    `include "core_queues.vh"
    `include "core_chains.vh"
    `include "core_contents.vh"
    `include "core_walks.vh"
    `include "core_commands.vh"
    `include "core_waiting.vh"
    `include "core_runs.vh"
    `include "core_marks.vh"
    `include "core_progress.vh"
    `include "core_buses.vh"

    always @* if (!rst) begin
        // An id is not used again until it has been answered.
        if (probe_owed) assume (!our_probe_offered);
        if (command_owed) assume (!our_command_offered);

        // The firmware obeys AXI4-Lite.
        if (aw_stalled) assume (awvalid);
        if (w_stalled) assume (wvalid);
        if (ar_stalled) assume (arvalid && araddr == last_araddr);
    end
endmodule

`default_nettype wire
