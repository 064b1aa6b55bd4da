// A run changes only the bits that the medium has answered for, and keeps its page to itself meanwhile.

localparam [2:0] RUN_IDLE = 0, RUN_TURN = 1, RUN_ASK = 2, RUN_WAIT = 3, RUN_SEND = 4, RUN_MOVE = 5;

wire [2:0] run_state = dut.full_rate.sequencer.state_q;
wire run_open = dut.full_rate.sequencer.open_q, run_failed = dut.full_rate.sequencer.failed_q;
wire run_is_ours = dut.run_tag == our_tag;

wire medium_is_ours = medium[47:INDEX_BITS] == our_tag, medium_writes = medium[96];
wire [15:0] medium_page = medium[63:48];
wire [31:0] medium_sectors = medium[95:64];

// From the ports alone: our sectors that the medium is moving, and those that it has moved without
// an error. They count until the page's event.
reg medium_owes, sent_write;
reg [SECTORS-1:0] sent, acknowledged;

always @(posedge clk) begin
    if (medium_valid && medium_ready) begin
        {medium_owes, sent_write} <= {1'b1, medium_writes};
        sent <= medium_is_ours ? medium_sectors : 0;
    end
    if (moved_valid && moved_ready) {medium_owes, acknowledged} <= {1'b0, moved[0] ? {SECTORS{1'b0}} : sent};
    if (dut.run_reports || rst) {medium_owes, acknowledged} <= 0;
end

// The firmware's own operations may change any bit, and may take a page's lock from under a run.
wire firmware_changes_ours = (ours_done || ours_inserted) && operator_waits && !looks_up;

reg meddled, was_freed;
reg [SECTORS-1:0] last_valid, last_dirty, may_be_valid, may_be_clean;
reg [PAGE_BITS-1:0] freed_page;

always @(posedge clk) begin
    meddled <= run_open && (meddled || firmware_changes_ours);
    {last_valid, last_dirty} <= {stored_valid, stored_dirty};
    {was_freed, freed_page} <= {!rst && dut.op_evicted, dut.free_pages.data_i};

    {may_be_valid, may_be_clean} <= {stored_valid, ~stored_dirty};
    if (sent_write) may_be_clean <= ~stored_dirty | acknowledged;
    else may_be_valid <= stored_valid | acknowledged;
    if (ours_answered && dispatch_state == WAIT && writes) may_be_valid <= stored_valid | asked_sectors;
    if (firmware_changes_ours || rst) {may_be_valid, may_be_clean} <= ~0;
end

wire run_holds_ours = run_open && run_is_ours && !meddled;

reg held_ours;
always @(posedge clk) held_ours <= run_holds_ours;

always @* if (started) begin
    only_read_or_written_sectors_are_valid: assert ((stored_valid & ~may_be_valid) == 0);
    only_destaged_sectors_are_clean: assert (&(stored_dirty | may_be_clean));
    each_medium_descriptor_has_one_answer: assert (moved_ready == medium_owes && !(medium_valid && medium_owes));

    if (run_holds_ours) begin
        a_runs_page_is_locked: assert (stored && stored_lock && medium_page == stored_page);
        if (held_ours) a_runs_page_is_not_written: assert (
            {stored_valid, stored_dirty} == {last_valid, last_dirty} && !(serving_ours && rest_op == 1));
        if (medium_writes) destages_move_dirty_sectors: assert ((medium_sectors & ~stored_dirty) == 0);
        else fills_spare_valid_sectors: assert ((medium_sectors & stored_valid) == 0);
    end
    if (medium_valid) medium_descriptors_have_sectors: assert (run_open && medium_sectors != 0);
    if (dut.run_reports && run_is_ours && !run_failed)
        runs_report_what_was_moved: assert (dut.events.queue.push_i && dut.events.entry[31:0] == acknowledged);
    if (was_freed) evicted_pages_have_left_the_table: assert (!linked[freed_page]);

    assert (run_state <= RUN_MOVE);
    if (run_state == RUN_IDLE) assert (!run_open);
    if (!run_open) assert (dut.run_moved == 0 && !run_failed && acknowledged == 0);
    if (run_failed) assert (dut.run_moved == 0);
    if (run_state >= RUN_SEND) assert (run_open && !run_failed && acknowledged == 0);
    else if (!run_failed) assert (acknowledged == (run_is_ours ? dut.run_moved : 0));
    if (medium_owes) assert (sent == (run_is_ours ? dut.run_moved : 0));
    if (medium_owes || acknowledged != 0) assert (sent_write == medium_writes);
    if (dut.run_steps) assert (dut.report_room);
    if (run_state == RUN_WAIT) assert (
        {asked_op, asked_ours, asked_sectors, asked_lock} == {dut.run_op, run_is_ours, dut.run_moved, !run_open});
    if (operator_waits) assert (asked_op == dut.op_code);
    if (operator_waits && dut.operator.evicting) assert (!dut.free_full);

    a_fill_spares_a_written_sector: cover (run_holds_ours && medium_valid && !medium_writes && stored_dirty != 0);
    a_destage_cleans_a_page: cover (dut.run_reports && sent_write && acknowledged != 0 && !run_failed);
    a_write_meets_a_runs_lock: cover (run_holds_ours && ours_answered && dispatch_state == WAIT && writes);
    a_run_is_evicted: cover (was_freed && dut.op_busy);
end
