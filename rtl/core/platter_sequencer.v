// Walks a run of pages, to fill them from the medium or to destage them to it.
//
//   IDLE -> TURN -> ASK -> WAIT -> SEND -> MOVE -> TURN -> ASK -> WAIT -> the next page, or IDLE
//           \_ open the page _/                    \_ close the page _/
//
// Opening locks the page, and shows which sectors must move: those not valid for a fill, the dirty
// ones for a destage. Closing unlocks it, and only then sets or clears their bits. So a failure or
// a reset leaves no sector valid that was not read, and none clean that was not written.
//
// A page at the head of its chain takes 18 cycles plus the medium's.
`default_nettype none
`include "platter_registers.vh"

module platter_sequencer #(
    parameter PAGE_BITS  = 9,
    parameter INDEX_BITS = 5
) (
    input wire clk_i,
    input wire rst_i,

    // The order, only when not busy
    input  wire                   start_i,
    input  wire [47-INDEX_BITS:0] tag_i,
    input  wire [           31:0] word_i,  // as written to OP
    output wire                   busy_o,

    // Taking turns
    input  wire room_i,      // for an event
    input  wire yield_i,     // dispatch or the firmware has the table, or is about to
    output wire stepping_o,  // the table is the sequencer's

    // The table
    output wire                       request_o,
    input  wire                       ready_i,
    output wire [                3:0] op_o,
    output reg  [    47-INDEX_BITS:0] tag_o,
    output wire [(1<<INDEX_BITS)-1:0] mask_o,
    output wire                       lock_o,
    input  wire                       answer_i,
    input  wire [                1:0] outcome_i,
    input  wire [      PAGE_BITS-1:0] page_i,
    input  wire [(1<<INDEX_BITS)-1:0] valid_i,
    input  wire [(1<<INDEX_BITS)-1:0] dirty_i,
    output wire                       take_o,     // the free page that was on offer

    // The medium channel
    output reg  [103:0] m_axis_medium_tdata,
    output wire         m_axis_medium_tvalid,
    input  wire         m_axis_medium_tready,
    input  wire [  7:0] s_axis_moved_tdata,
    input  wire         s_axis_moved_tvalid,
    output wire         s_axis_moved_tready,

    // One event for each page
    output wire                       report_o,
    output reg  [      PAGE_BITS-1:0] page_o,
    output reg  [(1<<INDEX_BITS)-1:0] moved_o,
    output wire [                3:0] flags_o,   // refused, failed, last, taken

    output wire idle_o
);
    localparam SECTORS = 1 << INDEX_BITS;
    localparam [2:0] IDLE = 0, TURN = 1, ASK = 2, WAIT = 3, SEND = 4, MOVE = 5;

    reg [2:0] state_q;
    reg destage_q, open_q, taken_q, failed_q;
    reg [15:0] further_q;  // pages after this one
    reg [4:0] first_q;  // of this page's sectors
    reg [5:0] end_q;  // of the last page's

    wire answered = state_q == WAIT && answer_i;
    wire refused = outcome_i == `PLATTER_OUTCOME_REFUSED;
    wire inserted = outcome_i == `PLATTER_OUTCOME_INSERTED;
    wire present = inserted || outcome_i == `PLATTER_OUTCOME_DONE;
    wire last = further_q == 0 || failed_q || refused;

    function [SECTORS-1:0] to_move(input [SECTORS-1:0] wanted);
        to_move = wanted & {SECTORS{1'b1}} << first_q & ~({SECTORS{further_q == 0}} << end_q);
    endfunction

    always @(posedge clk_i) begin
        case (state_q)
            IDLE:
            if (start_i) begin
                destage_q <= word_i[`PLATTER_OP_CODE_BITS] == `PLATTER_OP_DESTAGE_RUN;
                tag_o     <= tag_i;
                further_q <= word_i[`PLATTER_OP_PAGE_BITS];
                first_q   <= word_i[`PLATTER_OP_FIRST_BITS];
                end_q     <= word_i[`PLATTER_OP_COUNT_BITS];
                state_q   <= TURN;
            end
            TURN: if (room_i && !yield_i) state_q <= ASK;
            ASK:  if (ready_i) state_q <= WAIT;
            WAIT:
            if (answer_i && !open_q && present) begin : opened
                reg [SECTORS-1:0] sectors;
                sectors = to_move(destage_q ? dirty_i : inserted ? {SECTORS{1'b1}} : ~valid_i);
                open_q  <= 1;
                page_o  <= page_i;
                taken_q <= inserted;
                moved_o <= sectors;
                state_q <= sectors != 0 ? SEND : TURN;
            end else if (answer_i && open_q && refused) begin
                // The firmware has queued a write to the locked page, so its sectors stay dirty.
                failed_q <= 1;
                moved_o  <= 0;
                state_q  <= TURN;
            end else if (answer_i) begin
                tag_o     <= tag_o + 1'b1;
                further_q <= further_q - 1'b1;
                first_q   <= 0;
                state_q   <= last ? IDLE : TURN;
            end
            SEND: if (m_axis_medium_tready) state_q <= MOVE;
            default:
            if (s_axis_moved_tvalid) begin
                failed_q <= s_axis_moved_tdata[0];
                if (s_axis_moved_tdata[0]) moved_o <= 0;
                state_q <= TURN;
            end
        endcase

        if (report_o || rst_i) begin
            open_q   <= 0;
            taken_q  <= 0;
            failed_q <= 0;
            page_o   <= 0;
            moved_o  <= 0;
        end
        if (rst_i) state_q <= IDLE;
    end

    always @* begin
        m_axis_medium_tdata                = 0;
        m_axis_medium_tdata[47:INDEX_BITS] = tag_o;
        m_axis_medium_tdata[48+:PAGE_BITS] = page_o;
        m_axis_medium_tdata[64+:SECTORS]   = moved_o;
        m_axis_medium_tdata[97:96]         = {further_q == 0, destage_q};
    end

    // CLEAN opens a page too: with no sectors it only locks, unless a write is still arriving.
    assign op_o = destage_q && !failed_q ? `PLATTER_OP_CLEAN :
        open_q ? `PLATTER_OP_FILL : `PLATTER_OP_INSERT;
    assign mask_o = moved_o;
    assign lock_o = !open_q;
    assign request_o = state_q == ASK;
    assign stepping_o = state_q == ASK || state_q == WAIT;
    assign take_o = answered && inserted;
    assign report_o = answered && (open_q ? !refused : !present);
    assign flags_o = {refused, failed_q, last, taken_q};
    assign m_axis_medium_tvalid = state_q == SEND;
    assign s_axis_moved_tready = state_q == MOVE;
    assign busy_o = state_q != IDLE;
    assign idle_o = state_q == IDLE || state_q == MOVE || (state_q == TURN && !room_i);

    wire unused = ^{s_axis_moved_tdata[7:1], word_i[`PLATTER_OP_LOCK_BITS]};
endmodule

`default_nettype wire
