// The event queue, from dispatch and the sequencer to the firmware, with its oldest event laid out
// as registers.
//
// With runs on, it is four times as deep. Advice may fill the first quarter and the sequencer the
// second, which leaves room for every event that must not be lost.
`default_nettype none
`include "platter_registers.vh"

module platter_events #(
    parameter PAGE_BITS  = 9,
    parameter DEPTH_BITS = 5,  // there are 2^this places,
    parameter MORE_BITS  = 0   // times 2^this with runs on: 2, or 0 if they cannot be
) (
    input wire clk_i,
    input wire rst_i,
    input wire runs_i,

    // Dispatch
    input  wire                 push_i,
    input  wire [          2:0] kind_i,
    input  wire [PAGE_BITS-1:0] page_i,
    input  wire                 first_i,
    input  wire [         47:0] lba_i,
    input  wire [         23:0] sectors_i,
    input  wire [          4:0] id_i,
    input  wire [          2:0] op_i,
    input  wire                 fua_i,
    input  wire [          2:0] hint_i,
    output wire                 full_o,
    output wire                 crowded_o,  // too full for advice

    // The sequencer, in other cycles
    input  wire                 report_i,
    input  wire [PAGE_BITS-1:0] report_page_i,
    input  wire [         31:0] report_moved_i,
    input  wire [          3:0] report_flags_i,
    output wire                 report_room_o,

    // The registers. The event means something only if `valid_o`.
    output wire        valid_o,
    output reg  [31:0] event_o,
    output wire [47:0] lba_o,
    output wire [23:0] sectors_o,
    input  wire        pop_i,
    output reg  [ 7:0] level_o,
    output wire        handover_waits_o,  // or a stalled write, which sets the guards too

    output wire idle_o
);
    localparam BITS = DEPTH_BITS + MORE_BITS;
    localparam [2:0] WRITE = 1;

    wire [BITS:0] level;
    wire [PAGE_BITS-1:0] page;
    wire [2:0] kind, op, hint;
    wire [4:0] id;
    wire first, fua, brimming;

    wire [PAGE_BITS+87:0] entry = report_i ?
        {report_page_i, 8'd0, report_flags_i, 1'b0, `PLATTER_KIND_MOVED, 40'd0, report_moved_i} :
        {page_i, hint_i, fua_i, op_i, id_i, first_i, kind_i, sectors_i, lba_i};

    platter_fifo #(
        .WIDTH     (PAGE_BITS + 88),
        .DEPTH_BITS(BITS)
    ) queue (
        .clk_i       (clk_i),
        .rst_i       (rst_i),
        .push_i      (push_i || report_i),
        .data_i      (entry),
        .full_o      (brimming),
        .pop_i       (pop_i),
        .head_valid_o(valid_o),
        .head_o      ({page, hint, fua, op, id, first, kind, sectors_o, lba_o}),
        .level_o     (level),
        .idle_o      (idle_o)
    );

    assign crowded_o     = level >> DEPTH_BITS != 0;
    assign full_o        = runs_i ? brimming : crowded_o;
    assign report_room_o = level >> (DEPTH_BITS + 1) == 0;

    always @* begin
        level_o         = 0;
        level_o[BITS:0] = level;

        event_o         = 0;
        if (kind != `PLATTER_KIND_HANDOVER && kind != `PLATTER_KIND_STALLED) event_o[PAGE_BITS-1:0] = page;
        event_o[`PLATTER_EVENT_KIND_BITS]  = kind;
        event_o[`PLATTER_EVENT_FIRST_BITS] = first;
        event_o[`PLATTER_EVENT_ID_BITS]    = id;
        event_o[`PLATTER_EVENT_OP_BITS]    = op;
        event_o[`PLATTER_EVENT_FUA_BITS]   = fua;
        event_o[`PLATTER_EVENT_HINT_BITS]  = hint;
    end

    function sets_guards(input [2:0] event_kind, input [2:0] event_op);
        sets_guards = event_kind == `PLATTER_KIND_HANDOVER ||
            (MORE_BITS != 0 && event_kind == `PLATTER_KIND_STALLED && event_op == WRITE);
    endfunction

    reg  [BITS:0] handovers_q;
    wire          handover_comes = push_i && sets_guards(kind_i, op_i);
    wire          handover_leaves = pop_i && sets_guards(kind, op);

    always @(posedge clk_i) begin
        if (handover_comes && !handover_leaves) handovers_q <= handovers_q + 1'b1;
        if (handover_leaves && !handover_comes) handovers_q <= handovers_q - 1'b1;
        if (rst_i) handovers_q <= 0;
    end

    assign handover_waits_o = handovers_q != 0;
endmodule

`default_nettype wire
