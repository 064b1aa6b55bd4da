// The pages of the descriptors that are not yet retired, oldest first.
//
// Says, one cycle after it is asked, whether a page is among them.
`default_nettype none

module platter_pins #(
    parameter PAGE_BITS  = 9,
    parameter DEPTH_BITS = 2   // there are never more than 2^this descriptors
) (
    input wire clk_i,
    input wire rst_i,

    input wire                 push_i,
    input wire [PAGE_BITS-1:0] push_page_i,
    input wire                 push_moves_i,  // a descriptor of no sectors pins nothing
    input wire                 push_write_i,
    input wire                 pop_i,

    input  wire [PAGE_BITS-1:0] page_i,
    output wire                 pinned_o,
    output wire                 written_o  // pinned by a write
);
    localparam DEPTH = 1 << DEPTH_BITS;

    reg [PAGE_BITS-1:0] page_q[0:DEPTH-1];
    reg [DEPTH-1:0] pins_q, writes_q, match_q;
    reg [DEPTH_BITS-1:0] newest_q, oldest_q;

    integer i;

    always @(posedge clk_i) begin
        for (i = 0; i < DEPTH; i = i + 1) match_q[i] <= pins_q[i] && page_q[i] == page_i;

        if (pop_i) begin
            pins_q[oldest_q] <= 0;
            oldest_q         <= oldest_q + 1'b1;
        end
        if (push_i) begin
            page_q[newest_q]   <= push_page_i;
            pins_q[newest_q]   <= push_moves_i;
            writes_q[newest_q] <= push_write_i;
            newest_q           <= newest_q + 1'b1;
        end
        if (rst_i) begin
            pins_q   <= 0;
            newest_q <= 0;
            oldest_q <= 0;
        end
    end

    assign pinned_o  = match_q != 0;
    assign written_o = (match_q & writes_q) != 0;
endmodule

`default_nettype wire
