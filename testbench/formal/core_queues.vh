// The event, free-page and descriptor queues: what is in them, and that nothing is dropped.

localparam EVENTS = 4 << EVENT_BITS, FREES = 1 << FREE_BITS, TRANSFERS = 1 << TRANSFER_BITS;
localparam EVENT_WIDTH = PAGE_BITS + 88, EVENT_KIND = 72, EVENT_ID = 76, EVENT_OP = 81;

wire [EVENTS-1:0] event_used;
wire [FREES-1:0] free_used;

fifo_slots #(EVENT_WIDTH, EVENT_BITS + 2) events (
    .started_i (started),
    .push_i    (dut.events.queue.push_i),
    .pop_i     (dut.events.queue.pop_i),
    .pushed_i  (dut.events.queue.pushed_q),
    .readable_i(dut.events.queue.readable_q),
    .popped_i  (dut.events.queue.popped_q),
    .words_i   (dut.events.queue.ram.words),
    .head_i    (dut.events.queue.head_o),
    .used_o    (event_used)
);

fifo_slots #(PAGE_BITS, FREE_BITS) frees (
    .started_i (started),
    .push_i    (dut.free_pages.push_i),
    .pop_i     (dut.free_pages.pop_i),
    .pushed_i  (dut.free_pages.pushed_q),
    .readable_i(dut.free_pages.readable_q),
    .popped_i  (dut.free_pages.popped_q),
    .words_i   (dut.free_pages.ram.words),
    .head_i    (dut.free_pages.head_o),
    .used_o    (free_used)
);

wire [TRANSFERS*PAGE_BITS-1:0] transfer_pages = {
    dut.transfers.page_q[3], dut.transfers.page_q[2], dut.transfers.page_q[1], dut.transfers.page_q[0]
};
wire [TRANSFERS*PAGE_BITS-1:0] pin_pages = {
    dut.lookup.pins.page_q[3], dut.lookup.pins.page_q[2],
    dut.lookup.pins.page_q[1], dut.lookup.pins.page_q[0]
};
wire [TRANSFERS*5-1:0] transfer_ids = {
    dut.transfers.id_q[3], dut.transfers.id_q[2], dut.transfers.id_q[1], dut.transfers.id_q[0]
};
wire [TRANSFERS-1:0] transfer_moves = {
    |dut.transfers.count_q[3], |dut.transfers.count_q[2],
    |dut.transfers.count_q[1], |dut.transfers.count_q[0]
};
wire [TRANSFER_BITS:0] unretired = dut.transfers.queued_q - dut.transfers.retired_q;
wire [TRANSFER_BITS:0] with_mover = dut.transfers.issued_q - dut.transfers.retired_q;

// The pins, worked out from the descriptors themselves.
reg [TRANSFERS-1:0] transfer_used;
reg [PAGES-1:0] pinned, being_written;

always @* begin
    pinned = 0;
    being_written = 0;
    for (integer slot = 0; slot < TRANSFERS; slot++) begin
        transfer_used[slot] = ((slot - dut.transfers.retired_q) & (TRANSFERS - 1)) < unretired;
        if (transfer_used[slot] && transfer_moves[slot]) begin
            pinned |= 1 << transfer_pages[slot*PAGE_BITS+:PAGE_BITS];
            being_written |= dut.transfers.write_q[slot] << transfer_pages[slot*PAGE_BITS+:PAGE_BITS];
        end
    end
end

always @* if (started) begin
    descriptors_never_overflow: assert (unretired + dut.transfers.push_i <= TRANSFERS);

    assert (with_mover <= unretired);
    assert (dut.lookup.pins.newest_q == dut.transfers.newest);
    assert (dut.lookup.pins.oldest_q == dut.transfers.oldest);
    assert (dut.lookup.pins.pins_q == (transfer_used & transfer_moves));
    for (integer slot = 0; slot < TRANSFERS; slot++) if (transfer_used[slot]) begin
        assert (pin_pages[slot*PAGE_BITS+:PAGE_BITS] == transfer_pages[slot*PAGE_BITS+:PAGE_BITS]);
        assert (dut.lookup.pins.writes_q[slot] == dut.transfers.write_q[slot]);
    end
    for (integer slot = 0; slot < FREES; slot++)
        if (free_used[slot]) assert (dut.free_pages.ram.words[slot*PAGE_BITS+:PAGE_BITS] < PAGES);
end
