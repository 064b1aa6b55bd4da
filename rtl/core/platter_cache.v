// The cache controller's core. It completes read hits and cached writes with no firmware, and does
// the work for each page of the fills, destages and evictions that the firmware orders.
//
//   commands -> dispatch <-> waiting      probes     AXI4-Lite <-> registers
//                  |                        |                         |
//                  +--------------------> table <-----------------  operator
//                  |                        ^                         | orders
//                  +-> transfers -> mover   +------- sequencer <------+
//                  |                                  |     +-> medium channel
//                  +-> events, marks <----------------+
//
// Dispatch and the sequencer take pages from the free-page queue, which the firmware fills.
// docs/design/core.md is the specification.
`default_nettype none
`include "platter_registers.vh"

module platter_cache #(
    parameter PAGES         = 512,
    parameter INDEX_BITS    = 5,    // a page holds 2^this sectors
    parameter HASH_BITS     = 11,   // there are 2^this chains
    parameter HASH_MIX      = 1,    // 0 hashes by the tag's low bits
    parameter EVENT_BITS    = 5,    // the event queue has 2^this places,
    parameter FREE_BITS     = 5,    // and so on for the free-page queue
    parameter TRANSFER_BITS = 2,    // and the descriptor queue
    parameter CHAIN_LIMIT   = 0,    // a chain holds at most this many pages; 0 for any number
    parameter SEQUENCER     = 1     // 0 leaves out all that CONTROL.RUNS turns on
) (
    input wire clk_i,
    input wire rst_i,

    // The firmware
    input  wire [ 7:0] s_axil_awaddr,
    input  wire        s_axil_awvalid,
    output wire        s_axil_awready,
    input  wire [31:0] s_axil_wdata,
    input  wire [ 3:0] s_axil_wstrb,
    input  wire        s_axil_wvalid,
    output wire        s_axil_wready,
    output wire [ 1:0] s_axil_bresp,
    output wire        s_axil_bvalid,
    input  wire        s_axil_bready,
    input  wire [ 7:0] s_axil_araddr,
    input  wire        s_axil_arvalid,
    output wire        s_axil_arready,
    output wire [31:0] s_axil_rdata,
    output wire [ 1:0] s_axil_rresp,
    output wire        s_axil_rvalid,
    input  wire        s_axil_rready,
    output wire        irq_o,

    // The host
    input  wire [87:0] s_axis_cmd_tdata,
    input  wire        s_axis_cmd_tvalid,
    output wire        s_axis_cmd_tready,
    output wire [31:0] m_axis_cpl_tdata,
    output wire        m_axis_cpl_tvalid,
    input  wire        m_axis_cpl_tready,

    // The mover
    output wire [39:0] m_axis_xfer_tdata,
    output wire        m_axis_xfer_tvalid,
    input  wire        m_axis_xfer_tready,
    input  wire [ 7:0] s_axis_done_tdata,
    input  wire        s_axis_done_tvalid,
    output wire        s_axis_done_tready,

    // Whoever wants to know what is cached
    input  wire [55:0] s_axis_probe_tdata,
    input  wire        s_axis_probe_tvalid,
    output wire        s_axis_probe_tready,
    output reg  [63:0] m_axis_found_tdata,
    output wire        m_axis_found_tvalid,

    // The medium channel
    output wire [103:0] m_axis_medium_tdata,
    output wire         m_axis_medium_tvalid,
    input  wire         m_axis_medium_tready,
    input  wire [  7:0] s_axis_moved_tdata,
    input  wire         s_axis_moved_tvalid,
    output wire         s_axis_moved_tready,

    output wire idle_o
);
    localparam PAGE_BITS = $clog2(PAGES);
    localparam SECTORS = 1 << INDEX_BITS;
    localparam TAG_BITS = 48 - INDEX_BITS;

    // No such modules exist: their names are the error messages.
    generate
        if (PAGES < 2 || PAGES > 65536) begin : bad_pages
            PAGES_must_be_from_2_to_65536 stop ();
        end
        if (INDEX_BITS < 1 || INDEX_BITS > 5) begin : bad_index
            INDEX_BITS_must_be_from_1_to_5 stop ();
        end
        if (HASH_BITS < 2 || HASH_BITS > 18) begin : bad_hash
            HASH_BITS_must_be_from_2_to_18 stop ();
        end
        if (EVENT_BITS < 1 || EVENT_BITS > 6 || FREE_BITS < 1 || FREE_BITS > 6 ||
            TRANSFER_BITS < 1 || TRANSFER_BITS > 6) begin : bad_queue
            EVENT_BITS_FREE_BITS_and_TRANSFER_BITS_must_be_from_1_to_6 stop ();
        end
        if (SEQUENCER != 0 && EVENT_BITS > 5) begin : bad_events
            EVENT_BITS_must_be_at_most_5_with_a_SEQUENCER stop ();
        end
    endgenerate

    // The registers
    wire write, write_error, read, read_error;
    wire [31:0] read_data, guard_reads, guard_writes;
    wire serve_reads, serve_writes, runs, resume, may_take;
    wire [TAG_BITS-1:0] limit;

    // Dispatch
    wire dispatch_asks, dispatch_works, planning, stepping, serve, stop_short;
    wire [47:0] lba;
    wire [23:0] sectors;
    wire [15:0] cycles;
    wire [4:0] id;
    wire [2:0] op, hint;
    wire fua, is_write, first, last, taken;
    wire [SECTORS-1:0] mask;
    wire [PAGE_BITS-1:0] page;
    wire [INDEX_BITS:0] count;

    // Waiting commands
    wire [31:0] awake;
    wire [75:0] rest, recalled;
    wire recall, resumable, resumed, write_awake, passing;

    // The sequencer
    wire running, run_asks, run_steps, run_lock, run_takes, run_reports;
    wire [3:0] run_op, run_flags;
    wire [TAG_BITS-1:0] run_tag;
    wire [SECTORS-1:0] run_mask, run_moved;
    wire [PAGE_BITS-1:0] run_page;

    // The firmware's operation
    wire op_claims, op_evicted, op_run, op_unmark;
    wire [31:0] op_word;
    wire op_start, op_busy, op_asks, op_page_exists, op_lock, op_transfer, op_reclaim;
    wire [3:0] op_code;
    wire [TAG_BITS-1:0] op_tag;
    wire [PAGE_BITS-1:0] op_page;
    wire [INDEX_BITS-1:0] op_first;
    wire [INDEX_BITS:0] op_count;
    wire [SECTORS-1:0] op_mask;
    wire [4:0] op_id;
    wire op_write, op_last;
    wire [1:0] op_status;
    wire [31:0] result, result_valid, result_dirty;

    // The table's answers
    wire table_ready, answer, for_probe, found, locked;
    wire [7:0] probe_id;
    wire [1:0] outcome;
    wire [PAGE_BITS-1:0] found_page;
    wire [SECTORS-1:0] valid, dirty;

    // The queues
    wire marked;
    wire [PAGE_BITS-1:0] marked_page;
    wire events_full, events_crowded, report_room, event_valid, event_pop, handover_waits;
    wire [31:0] event_word;
    wire [47:0] event_lba;
    wire [23:0] event_sectors;
    wire [7:0] event_level;
    wire free_push, free_full, free_valid;
    wire [PAGE_BITS-1:0] free_page;
    wire [FREE_BITS:0] free_level;
    wire transfers_full, two_transfers_free, retire;
    wire [TRANSFER_BITS:0] transfer_level;

    // The counters
    wire counters_busy;
    wire [31:0] read_hits, cached_writes, handovers, probe_cycles, dispatch_cycles, bin_count;

    wire axil_idle, dispatch_idle, table_idle, events_idle, free_idle, run_idle, marks_idle;

    assign idle_o = axil_idle && dispatch_idle && table_idle && events_idle && free_idle &&
        run_idle && marks_idle && !op_busy && !counters_busy && !m_axis_xfer_tvalid && !m_axis_cpl_tvalid;

    // Of dispatch, the operator and the sequencer, one asks at a time. Probes get the other cycles.
    wire probes_turn = !dispatch_asks && !op_asks && !run_asks;
    wire [3:0] table_op = op_asks ? op_code : run_asks ? run_op :
        dispatch_asks && is_write ? `PLATTER_OP_WRITE : `PLATTER_OP_LOOKUP;
    wire [TAG_BITS-1:0] table_tag = op_asks ? op_tag : run_asks ? run_tag :
        dispatch_asks ? lba[47:INDEX_BITS] : s_axis_probe_tdata[47:INDEX_BITS];

    // A resumed read that stops short during a run tries again by itself, and tells nobody. A resumed
    // write sets the guards again, so the firmware need not keep them up while the core has it.
    wire hand_over = stop_short && !resumed;
    wire doze = resumed && running && !is_write;
    wire guard = stop_short && (!resumed || is_write);
    wire [2:0] kind = stop_short ? (resumed ? `PLATTER_KIND_STALLED : `PLATTER_KIND_HANDOVER) :
        !is_write ? `PLATTER_KIND_HIT : taken ? `PLATTER_KIND_TAKEN : `PLATTER_KIND_WRITTEN;

    // The firmware must hear of a page that is taken, and of a resumed command's end. The rest of
    // what is served is only advice, and becomes a mark when the event queue is crowded.
    wire mark = serve && runs && events_crowded && !taken && !(resumed && last);

    assign s_axis_probe_tready = probes_turn && table_ready;
    assign m_axis_found_tvalid = answer && for_probe;

    always @* begin
        m_axis_found_tdata        = 0;
        m_axis_found_tdata[56:48] = {found, probe_id};
        if (found) begin
            m_axis_found_tdata[0+:SECTORS]    = valid;
            m_axis_found_tdata[32+:PAGE_BITS] = found_page;
        end
    end

    wire unused_probe = ^s_axis_probe_tdata[INDEX_BITS-1:0];

    // Dispatch and the operator never queue descriptors at once.
    wire push = serve || op_transfer;
    wire [PAGE_BITS-1:0] push_page = serve ? page : op_page;
    wire [INDEX_BITS:0] push_count = serve ? count : op_count;
    wire push_write = serve ? is_write : op_write;

    platter_table #(
        .PAGES      (PAGES),
        .INDEX_BITS (INDEX_BITS),
        .HASH_BITS  (HASH_BITS),
        .HASH_MIX   (HASH_MIX),
        .ID_BITS    (9),
        .PIN_BITS   (TRANSFER_BITS),
        .CHAIN_LIMIT(CHAIN_LIMIT)
    ) lookup (
        .clk_i      (clk_i),
        .rst_i      (rst_i),
        .request_i  (!probes_turn || s_axis_probe_tvalid),
        .ready_o    (table_ready),
        .op_i       (table_op),
        .tag_i      (table_tag),
        .id_i       ({probes_turn, s_axis_probe_tdata[55:48]}),
        .sectors_i  (stepping ? mask : run_steps ? run_mask : op_mask),
        .lock_i     (run_steps ? run_lock : op_lock),
        .offer_i    (stepping ? free_valid && may_take : run_steps ? free_valid : op_page_exists),
        .page_i     (stepping || run_steps ? free_page : op_page),
        .answer_o   (answer),
        .id_o       ({for_probe, probe_id}),
        .outcome_o  (outcome),
        .found_o    (found),
        .page_o     (found_page),
        .valid_o    (valid),
        .dirty_o    (dirty),
        .locked_o   (locked),
        .pin_i      (push),
        .pin_page_i (push_page),
        .pin_moves_i(push_count != 0),
        .pin_write_i(push_write),
        .unpin_i    (retire),
        .idle_o     (table_idle)
    );

    platter_dispatch #(
        .PAGE_BITS (PAGE_BITS),
        .INDEX_BITS(INDEX_BITS),
        .SEQUENCER (SEQUENCER)
    ) dispatch (
        .clk_i          (clk_i),
        .rst_i          (rst_i),
        .command_i      (s_axis_cmd_tdata),
        .command_valid_i(s_axis_cmd_tvalid),
        .command_ready_o(s_axis_cmd_tready),
        .awake_i        (awake),
        .write_awake_i  (write_awake),
        .passing_o      (passing),
        .recall_o       (recall),
        .recalled_i     (recalled),
        .rest_o         (rest),
        .resumable_o    (resumable),
        .resumed_o      (resumed),
        .reads_i        (serve_reads),
        .writes_i       (serve_writes),
        .guard_reads_i  (guard_reads),
        .guard_writes_i (guard_writes),
        .limit_i        (limit),
        .room_i         (!events_full && two_transfers_free),
        .yield_i        (op_claims || run_steps),
        .planning_o     (planning),
        .stepping_o     (stepping),
        .request_o      (dispatch_asks),
        .ready_i        (table_ready),
        .mask_o         (mask),
        .answer_i       (answer && !for_probe),
        .outcome_i      (outcome),
        .page_i         (found_page),
        .valid_i        (valid),
        .lba_o          (lba),
        .sectors_o      (sectors),
        .id_o           (id),
        .op_o           (op),
        .fua_o          (fua),
        .hint_o         (hint),
        .write_o        (is_write),
        .first_o        (first),
        .serve_o        (serve),
        .hand_over_o    (stop_short),
        .page_o         (page),
        .taken_o        (taken),
        .count_o        (count),
        .last_o         (last),
        .cycles_o       (cycles),
        .working_o      (dispatch_works),
        .idle_o         (dispatch_idle)
    );

    platter_operator #(
        .PAGES     (PAGES),
        .INDEX_BITS(INDEX_BITS)
    ) operator (
        .clk_i           (clk_i),
        .rst_i           (rst_i),
        .start_i         (op_start),
        .word_i          (s_axil_wdata),
        .busy_o          (op_busy),
        .result_o        (result),
        .result_valid_o  (result_valid),
        .result_dirty_o  (result_dirty),
        .runs_i          (runs),
        .yield_i         (stepping || run_steps),
        .claim_o         (op_claims),
        .op_o            (op_code),
        .page_o          (op_page),
        .page_exists_o   (op_page_exists),
        .first_o         (op_first),
        .count_o         (op_count),
        .mask_o          (op_mask),
        .lock_o          (op_lock),
        .request_o       (op_asks),
        .ready_i         (table_ready),
        .answer_i        (answer && !for_probe),
        .outcome_i       (outcome),
        .found_i         (found),
        .page_i          (found_page),
        .valid_i         (valid),
        .dirty_i         (dirty),
        .locked_i        (locked),
        .transfer_o      (op_transfer),
        .transfers_full_i(transfers_full),
        .reclaim_o       (op_reclaim),
        .free_valid_i    (free_valid),
        .free_page_i     (free_page),
        .evicted_o       (op_evicted),
        .free_full_i     (free_full),
        .run_o           (op_run),
        .word_o          (op_word),
        .running_i       (running),
        .unmark_o        (op_unmark),
        .marked_i        (marked),
        .marked_page_i   (marked_page)
    );

    generate
        if (SEQUENCER != 0) begin : full_rate
            platter_sequencer #(
                .PAGE_BITS (PAGE_BITS),
                .INDEX_BITS(INDEX_BITS)
            ) sequencer (
                .clk_i               (clk_i),
                .rst_i               (rst_i),
                .start_i             (op_run),
                .tag_i               (op_tag),
                .word_i              (op_word),
                .busy_o              (running),
                .room_i              (report_room),
                .yield_i             (op_claims || stepping || planning),
                .stepping_o          (run_steps),
                .request_o           (run_asks),
                .ready_i             (table_ready),
                .op_o                (run_op),
                .tag_o               (run_tag),
                .mask_o              (run_mask),
                .lock_o              (run_lock),
                .answer_i            (answer && !for_probe),
                .outcome_i           (outcome),
                .page_i              (found_page),
                .valid_i             (valid),
                .dirty_i             (dirty),
                .take_o              (run_takes),
                .m_axis_medium_tdata (m_axis_medium_tdata),
                .m_axis_medium_tvalid(m_axis_medium_tvalid),
                .m_axis_medium_tready(m_axis_medium_tready),
                .s_axis_moved_tdata  (s_axis_moved_tdata),
                .s_axis_moved_tvalid (s_axis_moved_tvalid),
                .s_axis_moved_tready (s_axis_moved_tready),
                .report_o            (run_reports),
                .page_o              (run_page),
                .moved_o             (run_moved),
                .flags_o             (run_flags),
                .idle_o              (run_idle)
            );

            platter_waiting waiting (
                .clk_i        (clk_i),
                .rst_i        (rst_i),
                .id_i         (id),
                .store_i      (stop_short),
                .resumable_i  (resumable),
                .doze_i       (doze),
                .command_i    (rest),
                .recall_i     (recall),
                .command_o    (recalled),
                .awake_o      (awake),
                .write_awake_o(write_awake),
                .resume_i     (resume),
                .ids_i        (s_axil_wdata),
                .wake_i       (run_reports)
            );

            platter_marks #(
                .PAGES(PAGES)
            ) marks (
                .clk_i        (clk_i),
                .rst_i        (rst_i),
                .coming_page_i(found_page),
                .mark_i       (mark),
                .page_i       (page),
                .valid_o      (marked),
                .page_o       (marked_page),
                .unmark_i     (op_unmark),
                .idle_o       (marks_idle)
            );
        end else begin : page_by_page
            assign {running, run_asks, run_steps, run_lock, run_takes, run_reports} = 0;
            assign {run_op, run_flags, run_tag, run_mask, run_moved, run_page} = 0;
            assign {m_axis_medium_tdata, m_axis_medium_tvalid, s_axis_moved_tready} = 0;
            assign {awake, write_awake, recalled, marked, marked_page} = 0;
            assign {run_idle, marks_idle} = 2'b11;

            wire unused = ^{
                m_axis_medium_tready, s_axis_moved_tdata, s_axis_moved_tvalid, op_run, op_word,
                op_unmark, report_room, planning, rest, recall, resumable, resume
            };
        end
    endgenerate

    platter_transfers #(
        .PAGE_BITS (PAGE_BITS),
        .INDEX_BITS(INDEX_BITS),
        .DEPTH_BITS(TRANSFER_BITS)
    ) transfers (
        .clk_i             (clk_i),
        .rst_i             (rst_i),
        .push_i            (push),
        .page_i            (push_page),
        .first_i           (serve ? lba[INDEX_BITS-1:0] : op_first),
        .count_i           (push_count),
        .id_i              (serve ? id : op_id),
        .write_i           (push_write),
        .last_i            (serve ? last : op_last),
        .status_i          (serve ? 2'd0 : op_status),
        .firmware_i        (!serve),
        .automated_i       (serve && !resumed),
        .cycles_i          (serve && !resumed ? cycles : 16'd0),
        .full_o            (transfers_full),
        .two_free_o        (two_transfers_free),
        .firmware_level_o  (transfer_level),
        .m_axis_xfer_tdata (m_axis_xfer_tdata),
        .m_axis_xfer_tvalid(m_axis_xfer_tvalid),
        .m_axis_xfer_tready(m_axis_xfer_tready),
        .s_axis_done_tdata (s_axis_done_tdata),
        .s_axis_done_tvalid(s_axis_done_tvalid),
        .s_axis_done_tready(s_axis_done_tready),
        .retire_o          (retire),
        .m_axis_cpl_tdata  (m_axis_cpl_tdata),
        .m_axis_cpl_tvalid (m_axis_cpl_tvalid),
        .m_axis_cpl_tready (m_axis_cpl_tready)
    );

    platter_events #(
        .PAGE_BITS (PAGE_BITS),
        .DEPTH_BITS(EVENT_BITS),
        .MORE_BITS (SEQUENCER != 0 ? 2 : 0)
    ) events (
        .clk_i           (clk_i),
        .rst_i           (rst_i),
        .runs_i          (runs),
        .push_i          ((serve && !mark) || (stop_short && !doze)),
        .kind_i          (kind),
        .page_i          (page),
        .first_i         (first),
        .lba_i           (lba),
        .sectors_i       (sectors),
        .id_i            (id),
        .op_i            (op),
        .fua_i           (fua),
        .hint_i          (hint),
        .full_o          (events_full),
        .crowded_o       (events_crowded),
        .report_i        (run_reports),
        .report_page_i   (run_page),
        .report_moved_i  ({{(32 - SECTORS) {1'b0}}, run_moved}),
        .report_flags_i  (run_flags),
        .report_room_o   (report_room),
        .valid_o         (event_valid),
        .event_o         (event_word),
        .lba_o           (event_lba),
        .sectors_o       (event_sectors),
        .pop_i           (event_pop),
        .level_o         (event_level),
        .handover_waits_o(handover_waits),
        .idle_o          (events_idle)
    );

    platter_fifo #(
        .WIDTH     (PAGE_BITS),
        .DEPTH_BITS(FREE_BITS)
    ) free_pages (
        .clk_i       (clk_i),
        .rst_i       (rst_i),
        .push_i      (free_push || op_evicted),
        .data_i      (op_evicted ? found_page : s_axil_wdata[PAGE_BITS-1:0]),
        .full_o      (free_full),
        .pop_i       ((serve && taken) || run_takes || op_reclaim),
        .head_valid_o(free_valid),
        .head_o      (free_page),
        .level_o     (free_level),
        .idle_o      (free_idle)
    );

    platter_counters counters (
        .clk_i            (clk_i),
        .rst_i            (rst_i),
        .read_hit_i       (serve && last && !resumed && !is_write),
        .cycles_i         (cycles),
        .cached_write_i   (serve && last && !resumed && is_write),
        .hand_over_i      (hand_over),
        .dispatching_i    (dispatch_works),
        .probe_asked_i    (s_axis_probe_tvalid && s_axis_probe_tready),
        .probe_answered_i (m_axis_found_tvalid),
        .read_hits_o      (read_hits),
        .cached_writes_o  (cached_writes),
        .handovers_o      (handovers),
        .probe_cycles_o   (probe_cycles),
        .dispatch_cycles_o(dispatch_cycles),
        .bin_i            (s_axil_araddr[6:2]),
        .bin_count_o      (bin_count),
        .busy_o           (counters_busy)
    );

    platter_axil axil (
        .clk_i         (clk_i),
        .rst_i         (rst_i),
        .s_axil_awvalid(s_axil_awvalid),
        .s_axil_awready(s_axil_awready),
        .s_axil_wvalid (s_axil_wvalid),
        .s_axil_wready (s_axil_wready),
        .s_axil_bresp  (s_axil_bresp),
        .s_axil_bvalid (s_axil_bvalid),
        .s_axil_bready (s_axil_bready),
        .s_axil_arvalid(s_axil_arvalid),
        .s_axil_arready(s_axil_arready),
        .s_axil_rdata  (s_axil_rdata),
        .s_axil_rresp  (s_axil_rresp),
        .s_axil_rvalid (s_axil_rvalid),
        .s_axil_rready (s_axil_rready),
        .hold_i        (op_busy || counters_busy),
        .write_o       (write),
        .write_error_i (write_error),
        .read_o        (read),
        .read_data_i   (read_data),
        .read_error_i  (read_error),
        .idle_o        (axil_idle)
    );

    platter_registers #(
        .PAGES        (PAGES),
        .INDEX_BITS   (INDEX_BITS),
        .HASH_BITS    (HASH_BITS),
        .HASH_MIX     (HASH_MIX),
        .EVENT_BITS   (EVENT_BITS),
        .FREE_BITS    (FREE_BITS),
        .TRANSFER_BITS(TRANSFER_BITS),
        .CHAIN_LIMIT  (CHAIN_LIMIT),
        .SEQUENCER    (SEQUENCER)
    ) registers (
        .clk_i            (clk_i),
        .rst_i            (rst_i),
        .write_i          (write),
        .write_address_i  (s_axil_awaddr),
        .write_data_i     (s_axil_wdata),
        .write_strobe_i   (s_axil_wstrb),
        .write_error_o    (write_error),
        .read_i           (read),
        .read_address_i   (s_axil_araddr),
        .read_data_o      (read_data),
        .read_error_o     (read_error),
        .irq_o            (irq_o),
        .reads_o          (serve_reads),
        .writes_o         (serve_writes),
        .guard_reads_o    (guard_reads),
        .guard_writes_o   (guard_writes),
        .limit_o          (limit),
        .guards_held_i    (handover_waits || passing),
        .hand_over_i      (guard),
        .hand_over_op_i   (op),
        .hand_over_lba_i  (lba[15:0]),
        .hand_over_size_i (sectors),
        .runs_o           (runs),
        .resume_o         (resume),
        .may_take_o       (may_take),
        .take_i           (serve && taken),
        .marked_i         (marked),
        .next_tag_i       (op_evicted),
        .tag_o            (op_tag),
        .op_start_o       (op_start),
        .result_i         (result),
        .result_valid_i   (result_valid),
        .result_dirty_i   (result_dirty),
        .transfer_id_o    (op_id),
        .transfer_write_o (op_write),
        .transfer_last_o  (op_last),
        .transfer_status_o(op_status),
        .transfer_level_i (transfer_level),
        .retire_i         (retire),
        .free_push_o      (free_push),
        .free_full_i      (free_full),
        .free_level_i     (free_level),
        .event_valid_i    (event_valid),
        .event_i          (event_word),
        .event_lba_i      (event_lba),
        .event_sectors_i  (event_sectors),
        .event_pop_o      (event_pop),
        .event_level_i    (event_level),
        .read_hits_i      (read_hits),
        .cached_writes_i  (cached_writes),
        .handovers_i      (handovers),
        .probe_cycles_i   (probe_cycles),
        .dispatch_cycles_i(dispatch_cycles),
        .bin_count_i      (bin_count)
    );
endmodule

`default_nettype wire
