// The shape of the table, read straight from its memories.

localparam CHAINS = 1 << HASH_BITS, POINTER_BITS = PAGE_BITS + 1, PRESENT = PAGE_BITS;
localparam ENTRY_BITS = 2 * SECTORS + 2, LONGEST_CHAIN = CHAIN_LIMIT ? CHAIN_LIMIT : PAGES;
localparam CLEARING = 0, OPEN = 1, WALKING = 2, DECIDING = 3, SCANNING = 4, ANSWERING = 5;

wire [5:0] table_state = dut.lookup.state_q;
wire cleared = started && !table_state[CLEARING];

wire [PAGE_BITS:0] head_of[0:CHAINS-1], next_of[0:PAGES-1];
wire [SECTORS-1:0] valid_of[0:PAGES-1], dirty_of[0:PAGES-1];
wire [PAGES-1:0] linked, locked, dirty, invalid_but_dirty, has_our_tag;
wire [HASH_BITS-1:0] our_chain;

for (genvar c = 0; c < CHAINS; c++) begin : chain
    assign head_of[c] = dut.lookup.chains.heads.words[c*POINTER_BITS+:POINTER_BITS];
end

for (genvar p = 0; p < PAGES; p++) begin : page
    assign {linked[p], locked[p], dirty_of[p], valid_of[p]} =
        dut.lookup.bitmaps.ram.words[p*ENTRY_BITS+:ENTRY_BITS];
    assign next_of[p] = dut.lookup.chains.nexts.words[p*POINTER_BITS+:POINTER_BITS];
    assign has_our_tag[p] = dut.lookup.chains.tags.words[p*TAG_BITS+:TAG_BITS] == our_tag;
    assign dirty[p] = dirty_of[p] != 0;
    assign invalid_but_dirty[p] = (dirty_of[p] & ~valid_of[p]) != 0;
end

platter_hash #(TAG_BITS, HASH_BITS, HASH_MIX) our_hash (.tag_i(our_tag), .chain_o(our_chain));

// Follows every chain for as many steps as there are pages.
reg [PAGES*HASH_BITS-1:0] chains;
reg [PAGES*PAGE_BITS-1:0] depths;
reg [PAGES-1:0] visited;
reg [PAGE_BITS:0] pointer;
reg tangled;

always @* begin
    {chains, depths, visited, tangled} = 0;
    for (integer c = 0; c < CHAINS; c++) begin
        pointer = head_of[c];
        for (integer depth = 0; depth < PAGES; depth++) begin
            for (integer p = 0; p < PAGES; p++) if (pointer == (1 << PRESENT | p)) begin
                tangled |= visited[p];
                visited[p] = 1;
                chains[p*HASH_BITS+:HASH_BITS] = c;
                depths[p*PAGE_BITS+:PAGE_BITS] = depth;
            end
            if (pointer[PRESENT] && pointer[PAGE_BITS-1:0] < PAGES)
                pointer = next_of[pointer[PAGE_BITS-1:0]];
        end
        tangled |= pointer[PRESENT];
    end
end

wire [HASH_BITS-1:0] chain_of[0:PAGES-1];
wire [PAGE_BITS-1:0] depth_of[0:PAGES-1];  // 0 at the head
wire [PAGES-1:0] too_deep, ends_our_full_chain;

for (genvar p = 0; p < PAGES; p++) begin : place
    assign chain_of[p] = chains[p*HASH_BITS+:HASH_BITS];
    assign depth_of[p] = depths[p*PAGE_BITS+:PAGE_BITS];
    assign too_deep[p] = depth_of[p] >= LONGEST_CHAIN;
    assign ends_our_full_chain[p] = chain_of[p] == our_chain && depth_of[p] + 1 == CHAIN_LIMIT;
end

wire [PAGES-1:0] our_pages = linked & has_our_tag;

reg [PAGES-1:0] had_to_stay;
always @(posedge clk) had_to_stay <= cleared && !rst ? linked & (dirty | pinned | locked) : 0;

always @* if (cleared) begin
    chains_end_and_never_meet: assert (!tangled);
    chains_hold_the_linked_pages: assert (visited == linked);
    chains_keep_their_limit: assert (too_deep == 0);
    a_tag_has_at_most_one_page: assert ($onehot0(our_pages));
    dirty_implies_valid: assert (invalid_but_dirty == 0);
    dirty_pinned_and_locked_pages_stay: assert ((had_to_stay & ~visited) == 0);

    assert ((dirty & ~linked) == 0);

    the_longest_chain: cover (&linked && depth_of[0] == LONGEST_CHAIN - 1);
end

always @* if (started) begin
    assert ($onehot(table_state));
    if (table_state[CLEARING]) begin
        assert (!dut.lookup.sets_q && !dut.lookup.lock_q);
        for (integer c = 0; c < CHAINS; c++) if (c < dut.lookup.clear_q) assert (head_of[c] == 0);
        for (integer p = 0; p < PAGES; p++) if (p < dut.lookup.clear_q) assert (!linked[p] && !dirty[p]);
    end
end
