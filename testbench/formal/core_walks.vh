// Invariants of the lookup ring: each walk is on the right chain, and has not passed its tag.

localparam WALK_CYCLES = 4 * LONGEST_CHAIN, VISIT_BITS = $clog2(LONGEST_CHAIN);

wire [4:1] walk = {dut.lookup.chains.again4_q || dut.lookup.chains.done_o, dut.lookup.chains.busy_q};
wire [4:1] walk_ours = {
    dut.lookup.chains.tag4_q == our_tag, dut.lookup.chains.tag3_q == our_tag,
    dut.lookup.chains.tag2_q == our_tag, dut.lookup.chains.tag1_q == our_tag
};
wire [4*9-1:0] walk_ids = {
    dut.lookup.chains.id_o, dut.lookup.chains.id3_q, dut.lookup.chains.id2_q, dut.lookup.chains.id1_q
};
wire [4*POINTER_BITS-1:0] walk_pointers = {
    pointed4, dut.lookup.chains.page4_q, dut.lookup.chains.pointer3_q,
    dut.lookup.chains.pointer2_q, dut.lookup.chains.pointer1
};

// Each walk's age in cycles goes round with it.
reg [4*8-1:0] walk_ages;
reg pointed4;

always @(posedge clk) begin
    walk_ages <= {walk_ages[23:0], dut.lookup.chains.again4_q ? walk_ages[31:24] : 8'd0} + 32'h01010101;
    pointed4  <= dut.lookup.chains.pointer3_q[PRESENT];
end

wire [4:1] walk_asked, walk_probed, walk_is_probe;
wire [PAGE_BITS:0] previous = dut.lookup.chains.previous_q;
wire [PAGE_BITS-1:0] page_before = previous[PAGE_BITS-1:0];
wire [HASH_BITS-1:0] changed_chain = dut.lookup.chains.chain_q;

for (genvar stage = 1; stage <= 4; stage++) begin : ring
    wire [8:0] id = walk_ids[(stage-1)*9+:9];
    wire [7:0] age = walk_ages[(stage-1)*8+:8];
    wire [PAGE_BITS-1:0] at = walk_pointers[(stage-1)*POINTER_BITS+:PAGE_BITS];
    wire points = walk_pointers[stage*POINTER_BITS-1];

    assign walk_asked[stage] = walk[stage] && !id[8];
    assign walk_is_probe[stage] = walk[stage] && id[8];
    assign walk_probed[stage] = walk[stage] && id == {1'b1, our_probe_id};

    always @* if (started && walk[stage]) begin
        if (points) assert (at < PAGES && linked[at]);
        assert (age == (points ? {depth_of[at], 2'd0} : 0) + stage);
        if (walk_ours[stage] && points) assert (chain_of[at] == our_chain);
        if (walk_ours[stage] && stored) assert (points && depth_of[at] <= depth_of[stored_page]);

        if (walk_asked[stage]) assert (walk_ours[stage] == asked_ours && age == request_age);
        if (walk_probed[stage]) assert (walk_ours[stage] == probe_ours && age == probe_age);
        if (asking) assert (turn_age <= age);

        // What a change will need is gathered in stage 1.
        if (table_state[WALKING] && age > 1) begin
            assert (dut.lookup.chains.head_q == head_of[changed_chain]);
            if (walk_ours[stage]) assert (changed_chain == our_chain);
            if (points) assert (changed_chain == chain_of[at]);
            else assert (!dut.lookup.chains.head_q[PRESENT]);
        end
        if (table_state[WALKING] && stage > 1) begin
            assert (previous[PRESENT] == (age > 4));
            if (age > 4) assert (page_before < PAGES && linked[page_before] && next_of[page_before] == {1'b1, at});
        end
    end
end

// Stage 4 holds the entry that was visited, and the right verdict on it.
wire [PAGE_BITS-1:0] page4 = dut.lookup.chains.page4_q;
wire hit4 = dut.lookup.chains.hit_o;

always @* if (started && walk[4]) begin
    assert (dut.lookup.chains.again4_q == (pointed4 && !hit4 && next_of[page4][PRESENT]));
    if (!pointed4) assert (!hit4);
    else begin
        if (walk_ours[4] || has_our_tag[page4]) assert (hit4 == (walk_ours[4] && has_our_tag[page4]));
        assert (dut.lookup.chains.next4_q == next_of[page4] && dut.lookup.held_page == page4);
        assert (dut.lookup.valid_o == valid_of[page4] && dut.lookup.dirty_o == dirty_of[page4]);
        assert (dut.lookup.locked_o == locked[page4] && dut.lookup.any_dirty == dirty[page4]);
    end
end

always @* if (started) begin
    assert (!(dut.lookup.chains.again4_q && dut.lookup.chains.done_o));
    assert ($countones(walk_asked) == (table_state[WALKING] || asked && looks_up));
    assert ($countones(walk_probed) == probe_owed);
    assert ($countones(walk_is_probe) == dut.counters.probes_q);
    if (!table_state[OPEN]) assert (walk_is_probe == 0);
    if (table_state[WALKING] && CHAIN_LIMIT) begin
        assert (dut.lookup.visits_q == request_age[2+:VISIT_BITS]);
        if (request_age >= 4) assert (dut.lookup.at_limit_q == (request_age >= WALK_CYCLES));
    end

    four_walks_at_once: cover (&walk && dut.lookup.chains.again4_q);
end
