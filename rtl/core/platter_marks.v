// The pages that were used while the event queue was too full to say so.
//
// Each page has a mark, and the marked pages stand in a queue. A page that is marked already is not
// queued again, so the queue never fills, and a hit never waits.
`default_nettype none

module platter_marks #(
    parameter PAGES = 512
) (
    input wire clk_i,
    input wire rst_i,  // clears the marks, sooner than the table opens

    // Dispatch names a page one cycle before it may mark it.
    input wire [$clog2(PAGES)-1:0] coming_page_i,
    input wire                     mark_i,
    input wire [$clog2(PAGES)-1:0] page_i,

    // The firmware, which never unmarks in either of those cycles.
    output wire                     valid_o,
    output wire [$clog2(PAGES)-1:0] page_o,
    input  wire                     unmark_i,

    output wire idle_o
);
    localparam PAGE_BITS = $clog2(PAGES);

    reg [PAGE_BITS:0] cleared_q;
    wire clearing = !cleared_q[PAGE_BITS];
    wire marked, unused_full;
    wire [PAGE_BITS:0] unused_level;

    always @(posedge clk_i) begin
        if (clearing) cleared_q <= cleared_q + 1'b1;
        if (rst_i) cleared_q <= 0;
    end

    platter_ram #(
        .WIDTH(1),
        .WORDS(1 << PAGE_BITS)
    ) marks (
        .clk_i          (clk_i),
        .write_i        (clearing || mark_i || unmark_i),
        .write_address_i(clearing ? cleared_q[PAGE_BITS-1:0] : mark_i ? page_i : page_o),
        .write_data_i   (mark_i),
        .read_address_i (coming_page_i),
        .read_data_o    (marked)
    );

    platter_fifo #(
        .WIDTH     (PAGE_BITS),
        .DEPTH_BITS(PAGE_BITS)
    ) queue (
        .clk_i       (clk_i),
        .rst_i       (rst_i),
        .push_i      (mark_i && !marked),
        .data_i      (page_i),
        .full_o      (unused_full),
        .pop_i       (unmark_i),
        .head_valid_o(valid_o),
        .head_o      (page_o),
        .level_o     (unused_level),
        .idle_o      (idle_o)
    );
endmodule

`default_nettype wire
