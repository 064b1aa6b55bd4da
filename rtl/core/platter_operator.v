// Runs the operation that the firmware wrote to OP, between two of dispatch's pages.
//
// Table operations take the table's cycles. TRANSFER and RECLAIM take one.
`default_nettype none
`include "platter_registers.vh"

module platter_operator #(
    parameter PAGES      = 512,
    parameter INDEX_BITS = 5
) (
    input wire clk_i,
    input wire rst_i,

    // The registers
    input  wire        start_i,
    input  wire [31:0] word_i,
    output wire        busy_o,
    output reg  [31:0] result_o,
    output reg  [31:0] result_valid_o,
    output reg  [31:0] result_dirty_o,

    input wire yield_i,  // dispatch has a page under way

    // The operation's fields
    output wire [                3:0] op_o,
    output wire [  $clog2(PAGES)-1:0] page_o,
    output wire                       page_exists_o,
    output wire [     INDEX_BITS-1:0] first_o,
    output wire [       INDEX_BITS:0] count_o,
    output wire [(1<<INDEX_BITS)-1:0] mask_o,
    output wire                       lock_o,

    // The table
    output wire                       request_o,
    input  wire                       ready_i,
    input  wire                       answer_i,
    input  wire [                1:0] outcome_i,
    input  wire                       found_i,
    input  wire [  $clog2(PAGES)-1:0] page_i,
    input  wire [(1<<INDEX_BITS)-1:0] valid_i,
    input  wire [(1<<INDEX_BITS)-1:0] dirty_i,
    input  wire                       locked_i,

    // The descriptor queue
    output wire transfer_o,
    input  wire transfers_full_i,

    // The free-page queue
    output wire                     reclaim_o,
    input  wire                     free_valid_i,
    input  wire [$clog2(PAGES)-1:0] free_page_i
);
    localparam PAGE_BITS = $clog2(PAGES);
    localparam [6:0] SECTORS = 1 << INDEX_BITS;
    localparam [1:0] IDLE = 0, ASK = 1, WAIT = 2;

    reg [1:0] state_q;
    reg [31:0] word_q;

    wire [15:0] page = word_q[`PLATTER_OP_PAGE_BITS];
    wire [4:0] first = word_q[`PLATTER_OP_FIRST_BITS];
    wire [5:0] count = word_q[`PLATTER_OP_COUNT_BITS];

    assign op_o          = word_q[`PLATTER_OP_CODE_BITS];
    assign lock_o        = word_q[`PLATTER_OP_LOCK_BITS];
    assign page_o        = page[PAGE_BITS-1:0];
    assign page_exists_o = {16'd0, page} < PAGES;
    assign first_o       = first[INDEX_BITS-1:0];
    assign count_o       = count[INDEX_BITS:0];
    assign mask_o        = ~({SECTORS{1'b1}} << count) << first;

    wire our_turn = state_q == ASK && !yield_i;
    wire on_table = op_o <= `PLATTER_OP_FIND_DIRTY;
    wire fits = page_exists_o && {2'd0, first} < SECTORS && {2'd0, first} + {1'd0, count} <= SECTORS;
    wire reclaiming = op_o == `PLATTER_OP_RECLAIM;

    assign request_o  = our_turn && on_table;
    assign transfer_o = our_turn && op_o == `PLATTER_OP_TRANSFER && fits && !transfers_full_i;
    assign reclaim_o  = our_turn && reclaiming && free_valid_i;
    assign busy_o     = state_q != IDLE;

    wire answered = state_q == WAIT && answer_i;
    wire done_at_once = our_turn && !on_table;

    always @(posedge clk_i) begin
        if (start_i) begin
            word_q  <= word_i;
            state_q <= ASK;
        end
        if (request_o && ready_i) state_q <= WAIT;

        if (answered || done_at_once || rst_i) begin
            result_o       <= 0;
            result_valid_o <= 0;
            result_dirty_o <= 0;
            state_q        <= IDLE;
        end

        if (answered && !rst_i) begin
            result_o[`PLATTER_RESULT_OUTCOME_BITS] <= outcome_i;
            if (found_i || outcome_i == `PLATTER_OUTCOME_INSERTED) result_o[PAGE_BITS-1:0] <= page_i;
            if (found_i) begin
                result_o[`PLATTER_RESULT_LOCKED_BITS] <= locked_i;
                result_valid_o[SECTORS-1:0]           <= valid_i;
                result_dirty_o[SECTORS-1:0]           <= dirty_i;
            end
        end

        if (done_at_once && !rst_i) begin
            result_o[`PLATTER_RESULT_OUTCOME_BITS] <= transfer_o || reclaim_o ? `PLATTER_OUTCOME_DONE :
                reclaiming ? `PLATTER_OUTCOME_ABSENT : `PLATTER_OUTCOME_REFUSED;
            if (reclaim_o) result_o[PAGE_BITS-1:0] <= free_page_i;
        end
    end
endmodule

`default_nettype wire
