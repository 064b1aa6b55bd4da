// Every page that dispatch serves leaves an event or a mark, and each marked page is queued once.

localparam MARKS = 1 << PAGE_BITS;

wire [MARKS-1:0] marks = dut.full_rate.marks.marks.words, mark_used;
wire [MARKS*PAGE_BITS-1:0] mark_queue = dut.full_rate.marks.queue.ram.words;
wire [PAGE_BITS:0] marks_cleared = dut.full_rate.marks.cleared_q;

fifo_slots #(PAGE_BITS, PAGE_BITS) marked (
    .started_i (started),
    .push_i    (dut.full_rate.marks.queue.push_i),
    .pop_i     (dut.full_rate.marks.queue.pop_i),
    .pushed_i  (dut.full_rate.marks.queue.pushed_q),
    .readable_i(dut.full_rate.marks.queue.readable_q),
    .popped_i  (dut.full_rate.marks.queue.popped_q),
    .words_i   (mark_queue),
    .head_i    (dut.full_rate.marks.queue.head_o),
    .used_o    (mark_used)
);

wire [MARKS-1:0] miscounted;

for (genvar p = 0; p < MARKS; p++) begin : mark
    wire [MARKS-1:0] places;
    for (genvar slot = 0; slot < MARKS; slot++)
        assign places[slot] = mark_used[slot] && mark_queue[slot*PAGE_BITS+:PAGE_BITS] == p;
    assign miscounted[p] = $countones(places) != (marks[p] && p < marks_cleared);
end

wire leaves_event = dut.events.queue.push_i && dut.events.entry[88+:PAGE_BITS] == dut.transfers.page_i;

reg [MARKS-1:0] due_marks;
always @(posedge clk) due_marks <= serving && !leaves_event && !rst ? 1 << dut.transfers.page_i : 0;

always @* if (started) begin
    served_pages_leave_an_event_or_a_mark: assert ((due_marks & ~marks) == 0);
    if (serving && dut.taken) taken_pages_leave_an_event: assert (leaves_event);
    marked_pages_are_queued_once: assert (miscounted == 0);

    assert (marks_cleared == (cleared ? MARKS : dut.lookup.clear_q));

    a_page_is_unmarked: cover (dut.op_unmark);
end
