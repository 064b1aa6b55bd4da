// The event queue, from dispatch to the firmware, with its oldest event laid out as registers.
`default_nettype none
`include "platter_registers.vh"

module platter_events #(
    parameter PAGE_BITS  = 9,
    parameter DEPTH_BITS = 5   // there are 2^this places
) (
    input wire clk_i,
    input wire rst_i,

    // Dispatch
    input  wire                 serve_i,
    input  wire                 hand_over_i,
    input  wire                 write_i,
    input  wire                 taken_i,
    input  wire [PAGE_BITS-1:0] page_i,
    input  wire                 first_i,
    input  wire [         47:0] lba_i,
    input  wire [         23:0] sectors_i,
    input  wire [          4:0] id_i,
    input  wire [          2:0] op_i,
    input  wire                 fua_i,
    input  wire [          2:0] hint_i,
    output wire                 full_o,

    // The registers. The event means something only if `valid_o`.
    output wire                valid_o,
    output reg  [        31:0] event_o,
    output wire [        47:0] lba_o,
    output wire [        23:0] sectors_o,
    input  wire                pop_i,
    output wire [DEPTH_BITS:0] level_o,
    output wire                handover_waits_o,

    output wire idle_o
);
    wire [2:0] new_kind = hand_over_i ? `PLATTER_KIND_HANDOVER :
        !write_i ? `PLATTER_KIND_HIT : taken_i ? `PLATTER_KIND_TAKEN : `PLATTER_KIND_WRITTEN;

    wire [PAGE_BITS-1:0] page;
    wire [2:0] kind, op, hint;
    wire [4:0] id;
    wire first, fua;

    platter_fifo #(
        .WIDTH     (PAGE_BITS + 88),
        .DEPTH_BITS(DEPTH_BITS)
    ) queue (
        .clk_i       (clk_i),
        .rst_i       (rst_i),
        .push_i      (serve_i || hand_over_i),
        .data_i      ({page_i, hint_i, fua_i, op_i, id_i, first_i, new_kind, sectors_i, lba_i}),
        .full_o      (full_o),
        .pop_i       (pop_i),
        .head_valid_o(valid_o),
        .head_o      ({page, hint, fua, op, id, first, kind, sectors_o, lba_o}),
        .level_o     (level_o),
        .idle_o      (idle_o)
    );

    wire is_handover = kind == `PLATTER_KIND_HANDOVER;

    always @* begin
        event_o = 0;
        if (!is_handover) event_o[PAGE_BITS-1:0] = page;
        event_o[`PLATTER_EVENT_KIND_BITS]  = kind;
        event_o[`PLATTER_EVENT_FIRST_BITS] = first;
        event_o[`PLATTER_EVENT_ID_BITS]    = id;
        event_o[`PLATTER_EVENT_OP_BITS]    = op;
        event_o[`PLATTER_EVENT_FUA_BITS]   = fua;
        event_o[`PLATTER_EVENT_HINT_BITS]  = hint;
    end

    reg  [DEPTH_BITS:0] handovers_q;
    wire                handover_leaves = pop_i && is_handover;

    always @(posedge clk_i) begin
        if (hand_over_i && !handover_leaves) handovers_q <= handovers_q + 1'b1;
        if (handover_leaves && !hand_over_i) handovers_q <= handovers_q - 1'b1;
        if (rst_i) handovers_q <= 0;
    end

    assign handover_waits_o = handovers_q != 0;
endmodule

`default_nettype wire
