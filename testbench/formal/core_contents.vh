// A lookup returns what was last stored. A record of our tag is kept from the table's requests, by
// the rules of docs/design/core.md, and every answer about that tag must agree with it.

// The request of dispatch, firmware or sequencer, from the cycle after it is accepted to its answer.
reg asked, asked_ours, asked_lock, asked_offer;
reg [3:0] asked_op;
reg [SECTORS-1:0] asked_sectors;
reg [PAGE_BITS-1:0] asked_page;

wire asking = !dut.probes_turn;
wire answered = dut.lookup.answer_o && !dut.for_probe;
wire [1:0] outcome = dut.lookup.outcome_o;
wire [PAGE_BITS-1:0] answer_page = dut.lookup.page_o;

always @(posedge clk) begin
    if (asking && dut.lookup.ready_o) begin
        asked         <= 1;
        asked_op      <= dut.lookup.op_i;
        asked_ours    <= dut.lookup.tag_i == our_tag;
        asked_sectors <= dut.lookup.sectors_i;
        asked_lock    <= dut.lookup.lock_i;
        asked_offer   <= dut.lookup.offer_i;
        asked_page    <= dut.lookup.page_i;
    end
    if (answered || rst) asked <= 0;
end

wire looks_up = asked_op == `PLATTER_OP_LOOKUP, scans = asked_op == `PLATTER_OP_FIND_DIRTY;
wire writes = asked_op == `PLATTER_OP_WRITE, fills = asked_op == `PLATTER_OP_FILL;
wire cleans = asked_op == `PLATTER_OP_CLEAN, discards = asked_op == `PLATTER_OP_DISCARD;
wire inserts = asked_op == `PLATTER_OP_INSERT || writes, unlinks = asked_op == `PLATTER_OP_UNLINK;

// The record
reg stored, stored_lock;
reg [PAGE_BITS-1:0] stored_page;
reg [SECTORS-1:0] stored_valid, stored_dirty;

reg [1:0] was_pinned, was_written;  // an operation sees the pins two cycles before it answers

wire can_take_offer = asked_offer && !linked[asked_page];
wire meets_full_chain = !stored && inserts && ends_our_full_chain != 0;
wire refused = writes && stored_lock || cleans && was_written[1] || discards && was_pinned[1] ||
    unlinks && (stored_dirty != 0 || was_pinned[1] || stored_lock);
wire [1:0] due_outcome = stored ? (refused ? `PLATTER_OUTCOME_REFUSED : `PLATTER_OUTCOME_DONE) :
    !inserts ? `PLATTER_OUTCOME_ABSENT :
    can_take_offer && !meets_full_chain ? `PLATTER_OUTCOME_INSERTED : `PLATTER_OUTCOME_REFUSED;

wire ours_answered = answered && asked_ours && !scans;
wire ours_inserted = ours_answered && due_outcome == `PLATTER_OUTCOME_INSERTED;
wire ours_done = ours_answered && due_outcome == `PLATTER_OUTCOME_DONE;

always @(posedge clk) begin
    was_pinned  <= {was_pinned[0], pinned[stored_page]};
    was_written <= {was_written[0], being_written[stored_page]};

    if (ours_inserted) {stored, stored_page} <= {1'b1, asked_page};
    if ((ours_inserted || ours_done) && !looks_up) begin
        stored_lock <= asked_lock && !writes;
        if (writes || fills) stored_valid <= stored_valid | asked_sectors;
        if (discards) stored_valid <= stored_valid & ~asked_sectors;
        if (writes) stored_dirty <= stored_dirty | asked_sectors;
        if (cleans || discards) stored_dirty <= stored_dirty & ~asked_sectors;
    end
    if (ours_done && unlinks || rst) {stored, stored_lock, stored_page, stored_valid, stored_dirty} <= 0;
end

// Our probe
reg probe_owed, probe_ours;

wire our_probe_offered = probe_valid && probe[55:48] == our_probe_id;
wire our_probe_answered = found_valid && found[55:48] == our_probe_id;

always @(posedge clk) begin
    if (our_probe_offered && probe_ready)
        {probe_owed, probe_ours} <= {1'b1, probe[47:INDEX_BITS] == our_tag};
    if (our_probe_answered || rst) probe_owed <= 0;
end

// FIND_DIRTY
wire [PAGES-1:0] dirty_ahead = asked_offer ? dirty >> asked_page << asked_page : 0;
wire [PAGES-1:0] first_dirty = dirty_ahead & -dirty_ahead;

always @* if (started) begin
    answers_follow_requests: assert (!answered || asked);
    a_probe_is_answered_once: assert (!our_probe_answered || probe_owed);

    if (our_probe_answered && probe_ours)
        probes_find_what_was_stored: assert (
            found[56] == stored && found[47:32] == stored_page && found[31:0] == stored_valid);

    if (ours_answered) begin
        outcomes_are_as_specified: assert (
            outcome == due_outcome && dut.lookup.found_o == (stored || meets_full_chain));
        if (ours_inserted) inserts_take_the_offered_page: assert (answer_page == asked_page);
        if (stored) operations_find_what_was_stored: assert (
            {answer_page, dut.lookup.valid_o, dut.lookup.dirty_o, dut.lookup.locked_o} ==
            {stored_page, stored_valid, stored_dirty, stored_lock});
        if (meets_full_chain) a_full_chain_shows_its_last_page: assert (ends_our_full_chain[answer_page] &&
            {dut.lookup.valid_o, dut.lookup.dirty_o, dut.lookup.locked_o} ==
            {valid_of[answer_page], dirty_of[answer_page], locked[answer_page]});
    end

    if (answered && scans)
        find_dirty_finds_the_first: assert (dut.lookup.found_o << answer_page == first_dirty);

    if (!stored) assert ({stored_lock, stored_page, stored_valid, stored_dirty} == 0);
    if (table_state[CLEARING]) assert (!stored && !asked && !probe_owed);
    else assert (our_pages == stored << stored_page);
    if (stored) begin
        assert (stored_page < PAGES && chain_of[stored_page] == our_chain);
        assert (valid_of[stored_page] == stored_valid && dirty_of[stored_page] == stored_dirty);
        assert (locked[stored_page] == stored_lock);
    end

    a_probe_hits_down_a_chain: cover (our_probe_answered && found[56] && found[31:0] != 0 &&
        probe_ours && depth_of[stored_page] != 0);
    unlinked_from_behind_the_head: cover (ours_done && unlinks && depth_of[stored_page] != 0);
    an_unlink_meets_a_pin: cover (ours_answered && unlinks && refused && !stored_lock && stored_dirty == 0);
    an_insert_meets_a_full_chain: cover (ours_answered && meets_full_chain && can_take_offer);
    a_dirty_page_is_found: cover (answered && scans && dut.lookup.found_o && answer_page != asked_page);
end

// The table has decoded the request, and has it to itself.
wire [4:0] scanned = dut.lookup.scanned_q;
wire [5:0] scan_at = asked_page + scanned, scan_end = asked_offer ? PAGES : asked_page + 1;

always @* if (cleared) begin
    assert (table_state[OPEN] == (!asked || looks_up));
    if (!table_state[ANSWERING]) assert (!dut.lookup.link_q && !dut.lookup.unlink_q && !dut.lookup.update_q);
    if (asked) assert (asked_op <= `PLATTER_OP_FIND_DIRTY && (!asked_offer || asked_page < PAGES));
    if (!table_state[OPEN]) begin
        assert ({dut.lookup.inserts_q, dut.lookup.writes_q, dut.lookup.cleans_q} == {inserts, writes, cleans});
        assert ({dut.lookup.discards_q, dut.lookup.unlinks_q} == {discards, unlinks});
        assert (dut.lookup.sets_q == (writes || fills) && dut.lookup.sectors_q == asked_sectors);
        assert (dut.lookup.changes_valid_q == (writes || fills || discards));
        assert (dut.lookup.changes_dirty_q == (writes || cleans || discards));
        assert (dut.lookup.lock_q == (asked_lock && !writes && !unlinks));
    end
    if (table_state[WALKING] || table_state[DECIDING]) begin
        assert (!scans && dut.lookup.page_q == asked_page);
        assert (dut.lookup.offer_q == (request_age > 2 ? can_take_offer : asked_offer));
    end
    if (table_state[SCANNING]) begin
        assert (scans && dut.lookup.offer_q == asked_offer && request_age == scanned + 1);
        assert (dut.lookup.page_q == scan_at[PAGE_BITS-1:0] && scan_at <= scan_end + 1);
        assert (dut.lookup.scan_seen_q == {scanned >= 2, scanned >= 1});
        assert (dut.lookup.scan_last_q[1] == (scan_at == scan_end + 1));
        if (scan_at <= scan_end) assert (dut.lookup.scan_last_q[0] == (scan_at == scan_end));
        for (integer p = 0; p < PAGES; p++) if (p + 2 < scan_at) assert (!dirty_ahead[p]);
    end
end
