// Runs the operation that the firmware wrote to OP, between two of dispatch's pages.
//
// Table operations take the table's cycles, and the others one. EVICT_RUN is one UNLINK after
// another, with a pause between them in which dispatch or the sequencer may take a turn.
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

    input wire runs_i,  // CONTROL.RUNS

    // Taking turns
    input  wire yield_i,  // dispatch or the sequencer has the table
    output wire claim_o,  // neither may start on it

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
    input  wire [$clog2(PAGES)-1:0] free_page_i,
    output wire                     evicted_o,     // `page_i` joins it
    input  wire                     free_full_i,

    // The sequencer
    output wire        run_o,
    output wire [31:0] word_o,
    input  wire        running_i,

    // The marks
    output wire                     unmark_o,
    input  wire                     marked_i,
    input  wire [$clog2(PAGES)-1:0] marked_page_i
);
    localparam PAGE_BITS = $clog2(PAGES);
    localparam [6:0] SECTORS = 1 << INDEX_BITS;
    localparam [1:0] IDLE = 0, ASK = 1, WAIT = 2, PAUSE = 3;

    reg [1:0] state_q;
    reg [31:0] word_q;

    wire [3:0] code = word_q[`PLATTER_OP_CODE_BITS];
    wire evicting = runs_i && code == `PLATTER_OP_EVICT_RUN;
    wire [15:0] page = word_q[`PLATTER_OP_PAGE_BITS];
    wire [4:0] first = word_q[`PLATTER_OP_FIRST_BITS];
    wire [5:0] count = word_q[`PLATTER_OP_COUNT_BITS];

    assign op_o          = evicting ? `PLATTER_OP_UNLINK : code;
    assign word_o        = word_q;
    assign lock_o        = word_q[`PLATTER_OP_LOCK_BITS];
    assign page_o        = page[PAGE_BITS-1:0];
    assign page_exists_o = {16'd0, page} < PAGES;
    assign first_o       = first[INDEX_BITS-1:0];
    assign count_o       = count[INDEX_BITS:0];
    assign mask_o        = ~({SECTORS{1'b1}} << count) << first;

    wire our_turn = state_q == ASK && !yield_i;
    wire on_table = evicting ? page != 0 && !free_full_i : code <= `PLATTER_OP_FIND_DIRTY;
    wire fits = page_exists_o && {2'd0, first} < SECTORS && {2'd0, first} + {1'd0, count} <= SECTORS;
    wire reclaiming = code == `PLATTER_OP_RECLAIM;
    wire unmarking = runs_i && code == `PLATTER_OP_UNMARK;
    wire ordering = runs_i && (code == `PLATTER_OP_FILL_RUN || code == `PLATTER_OP_DESTAGE_RUN);

    wire answered = state_q == WAIT && answer_i;
    wire done_at_once = our_turn && !on_table;

    assign request_o  = our_turn && on_table;
    assign transfer_o = our_turn && code == `PLATTER_OP_TRANSFER && fits && !transfers_full_i;
    assign reclaim_o  = our_turn && reclaiming && free_valid_i;
    assign unmark_o   = our_turn && unmarking && marked_i;
    assign run_o      = our_turn && ordering && !running_i;
    assign evicted_o  = answered && evicting && outcome_i == `PLATTER_OUTCOME_DONE;
    assign busy_o     = state_q != IDLE;
    assign claim_o    = state_q == ASK || state_q == WAIT;

    always @(posedge clk_i) begin
        if (start_i) begin
            word_q  <= word_i;
            state_q <= ASK;
        end
        if (request_o && ready_i) state_q <= WAIT;
        if (state_q == PAUSE) state_q <= ASK;

        if (evicted_o && page != 1) begin
            word_q[`PLATTER_OP_PAGE_BITS] <= page - 1'b1;
            state_q                       <= PAUSE;
        end else if (answered || done_at_once) begin
            result_o       <= 0;
            result_valid_o <= 0;
            result_dirty_o <= 0;
            state_q        <= IDLE;

            if (answered) begin
                result_o[`PLATTER_RESULT_OUTCOME_BITS] <= outcome_i;
            end else if (transfer_o || reclaim_o || unmark_o || run_o || (evicting && page == 0)) begin
                result_o[`PLATTER_RESULT_OUTCOME_BITS] <= `PLATTER_OUTCOME_DONE;
            end else if (!reclaiming && !unmarking) begin
                result_o[`PLATTER_RESULT_OUTCOME_BITS] <= `PLATTER_OUTCOME_REFUSED;
            end

            if (evicting) begin
                if (!evicted_o) result_o[`PLATTER_RESULT_PAGE_BITS] <= page;
            end else if (answered) begin
                if (found_i || outcome_i == `PLATTER_OUTCOME_INSERTED) result_o[PAGE_BITS-1:0] <= page_i;
                if (found_i) begin
                    result_o[`PLATTER_RESULT_LOCKED_BITS] <= locked_i;
                    result_valid_o[SECTORS-1:0]           <= valid_i;
                    result_dirty_o[SECTORS-1:0]           <= dirty_i;
                end
            end
            if (reclaim_o) result_o[PAGE_BITS-1:0] <= free_page_i;
            if (unmark_o) result_o[PAGE_BITS-1:0] <= marked_page_i;
        end

        if (rst_i) begin
            result_o       <= 0;
            result_valid_o <= 0;
            result_dirty_o <= 0;
            state_q        <= IDLE;
        end
    end
endmodule

`default_nettype wire
