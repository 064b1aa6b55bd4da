// Says which of a platter_fifo's places are in use, and checks the queue and its user.
`default_nettype none

module fifo_slots #(
    parameter WIDTH      = 8,
    parameter DEPTH_BITS = 1
) (
    input wire started_i,
    input wire push_i, pop_i,
    input wire [DEPTH_BITS:0] pushed_i, readable_i, popped_i,
    input wire [(WIDTH<<DEPTH_BITS)-1:0] words_i,
    input wire [WIDTH-1:0] head_i,
    output reg [(1<<DEPTH_BITS)-1:0] used_o
);
    localparam DEPTH = 1 << DEPTH_BITS;

    wire [DEPTH_BITS:0] level = pushed_i - popped_i, readable = readable_i - popped_i;

    reg [WIDTH-1:0] oldest;

    always @* begin
        oldest = 0;
        for (integer slot = 0; slot < DEPTH; slot++) begin
            used_o[slot] = ((slot - popped_i) & (DEPTH - 1)) < level;
            if (slot == popped_i[DEPTH_BITS-1:0]) oldest = words_i[slot*WIDTH+:WIDTH];
        end
    end

    always @* if (started_i) begin
        never_overflows: assert (level + push_i <= DEPTH);
        never_underflows: assert (!pop_i || readable != 0);
        if (readable != 0) shows_its_oldest: assert (head_i == oldest);

        assert (readable == level || readable + 1 == level);
    end
endmodule

`default_nettype wire
