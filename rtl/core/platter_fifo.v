// A queue in block RAM that shows its oldest entry.
//
// An entry counts in `level_o` one cycle after its push, and can be at the head one cycle later.
// The user pushes only when not full, and pops only when the head is valid.
`default_nettype none

module platter_fifo #(
    parameter WIDTH      = 8,
    parameter DEPTH_BITS = 5   // there are 2^this places
) (
    input wire clk_i,
    input wire rst_i,

    input  wire             push_i,
    input  wire [WIDTH-1:0] data_i,
    output wire             full_o,

    input  wire             pop_i,
    output wire             head_valid_o,
    output wire [WIDTH-1:0] head_o,

    output wire [DEPTH_BITS:0] level_o,
    output wire                idle_o
);
    reg  [DEPTH_BITS:0] pushed_q, readable_q, popped_q;
    wire [DEPTH_BITS:0] popped_d = pop_i ? popped_q + 1'b1 : popped_q;

    always @(posedge clk_i) begin
        readable_q <= pushed_q;
        popped_q   <= popped_d;
        if (push_i) pushed_q <= pushed_q + 1'b1;
        if (rst_i) begin
            pushed_q   <= 0;
            readable_q <= 0;
            popped_q   <= 0;
        end
    end

    platter_ram #(
        .WIDTH(WIDTH),
        .WORDS(1 << DEPTH_BITS)
    ) ram (
        .clk_i          (clk_i),
        .write_i        (push_i),
        .write_address_i(pushed_q[DEPTH_BITS-1:0]),
        .write_data_i   (data_i),
        .read_address_i (popped_d[DEPTH_BITS-1:0]),
        .read_data_o    (head_o)
    );

    assign level_o      = pushed_q - popped_q;
    assign full_o       = level_o[DEPTH_BITS];
    assign head_valid_o = readable_q != popped_q;
    assign idle_o       = readable_q == pushed_q;
endmodule

`default_nettype wire
