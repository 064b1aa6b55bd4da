// Serves read hits and cached writes page by page, and hands the rest to the firmware.
//
//   IDLE -> PLAN -> ASK -> WAIT -> SERVE -> PLAN for the next page, or IDLE
//    |        ^  +-----------+---> HAND_OVER -> IDLE
//    +-> RECALL -> LOAD, for a waiting command that is awake
//
// New commands take turns with waiting reads, and never pass a write that is awake.
// From command to first descriptor is 4 cycles plus the table's: 8 for a read at the head of its
// chain, 10 for a write. A page is pinned before any other operation can get at the table.
`default_nettype none
`include "platter_registers.vh"

module platter_dispatch #(
    parameter PAGE_BITS  = 9,
    parameter INDEX_BITS = 5,
    parameter SEQUENCER  = 0   // without one, no command waits
) (
    input wire clk_i,
    input wire rst_i,

    // Commands
    input  wire [87:0] command_i,
    input  wire        command_valid_i,
    output wire        command_ready_o,

    // Waiting commands
    input  wire [31:0] awake_i,
    input  wire        write_awake_i,
    output wire        passing_o,    // the new command in hand is ahead of such a write
    output wire        recall_o,
    input  wire [75:0] recalled_i,
    output wire [75:0] rest_o,
    output wire        resumable_o,
    output reg         resumed_o,    // this command has waited

    // What the firmware allows
    input wire                   reads_i,
    input wire                   writes_i,
    input wire [           31:0] guard_reads_i,
    input wire [           31:0] guard_writes_i,
    input wire [47-INDEX_BITS:0] limit_i,

    // Taking turns
    input  wire room_i,      // for an event and a descriptor
    input  wire yield_i,     // the firmware or the sequencer has the table
    output wire planning_o,  // a page starts in this cycle, unless it must yield
    output wire stepping_o,  // a page is under way, so the others must wait

    // The table
    output wire                       request_o,
    input  wire                       ready_i,
    output reg  [(1<<INDEX_BITS)-1:0] mask_o,
    input  wire                       answer_i,
    input  wire [                1:0] outcome_i,
    input  wire [      PAGE_BITS-1:0] page_i,
    input  wire [(1<<INDEX_BITS)-1:0] valid_i,

    // Where the command has got to
    output reg  [47:0] lba_o,
    output reg  [23:0] sectors_o,
    output reg  [ 4:0] id_o,
    output reg  [ 2:0] op_o,
    output reg         fua_o,
    output reg  [ 2:0] hint_o,
    output wire        write_o,
    output reg         first_o,

    // What became of this page
    output wire                 serve_o,
    output wire                 hand_over_o,
    output reg  [PAGE_BITS-1:0] page_o,
    output reg                  taken_o,   // it came from the free-page queue
    output reg  [ INDEX_BITS:0] count_o,
    output reg                  last_o,
    output reg  [         15:0] cycles_o,  // from command to first descriptor

    output wire working_o,
    output wire idle_o
);
    localparam [INDEX_BITS:0] SECTORS = 1 << INDEX_BITS;
    localparam [2:0] READ = 0, WRITE = 1;
    localparam [2:0] IDLE = 0, PLAN = 1, ASK = 2, WAIT = 3, SERVE = 4, HAND_OVER = 5, RECALL = 6, LOAD = 7;

    reg [2:0] state_q;

    wire [INDEX_BITS-1:0] index = lba_o[INDEX_BITS-1:0];
    wire [47-INDEX_BITS:0] tag = lba_o[47:INDEX_BITS];
    wire [4:0] region = lba_o[`PLATTER_REGION_SHIFT+:5];

    wire [INDEX_BITS:0] to_page_end = SECTORS - {1'b0, index};
    wire few = sectors_o[23:INDEX_BITS+1] == 0;
    wire ends_here = few && sectors_o[INDEX_BITS:0] <= to_page_end;
    wire [INDEX_BITS:0] count = ends_here ? sectors_o[INDEX_BITS:0] : to_page_end;

    // The mask does not wait for `count`: that would be the core's longest path.
    wire [INDEX_BITS+1:0] reach = {2'b0, index} + {1'b0, sectors_o[INDEX_BITS:0]};
    wire [SECTORS-1:0] mask = {SECTORS{1'b1}} << index & ~({SECTORS{few}} << reach);

    wire enabled = op_o == READ ? reads_i && !guard_reads_i[region] :
        op_o == WRITE && writes_i && !guard_writes_i[region];
    wire allowed = resumed_o || (enabled && !fua_o && sectors_o != 0 && tag < limit_i);

    wire inserted = outcome_i == `PLATTER_OUTCOME_INSERTED;
    wire done = outcome_i == `PLATTER_OUTCOME_DONE;
    wire served = write_o ? done || inserted : done && (mask_o & ~valid_i) == 0;

    wire stalled = state_q == PLAN && !room_i;

    wire any_awake = awake_i != 0;

    function [4:0] lowest(input [31:0] bits);
        integer i;
        begin
            lowest = 0;
            for (i = 31; i >= 0; i = i - 1) if (bits[i]) lowest = i[4:0];
        end
    endfunction

    always @(posedge clk_i) begin
        if (first_o && state_q != SERVE && working_o && !(&cycles_o)) cycles_o <= cycles_o + 1'b1;

        case (state_q)
            IDLE:
            if (command_valid_i && command_ready_o) begin
                lba_o     <= command_i[47:0];
                sectors_o <= command_i[71:48];
                id_o      <= command_i[76:72];
                op_o      <= command_i[82:80];
                fua_o     <= command_i[83];
                hint_o    <= command_i[86:84];
                first_o   <= 1;
                cycles_o  <= 2;  // this cycle, and the one in which the descriptor is queued
                resumed_o <= 0;
                state_q   <= PLAN;
            end else if (any_awake) begin
                id_o      <= lowest(awake_i);
                resumed_o <= 1;
                state_q   <= RECALL;
            end
            RECALL: state_q <= LOAD;
            LOAD:
            if (SEQUENCER != 0) begin
                {hint_o, sectors_o, lba_o} <= recalled_i[74:0];
                op_o                       <= {2'd0, recalled_i[75]};
                fua_o                      <= 0;
                first_o                    <= 1;
                state_q                    <= PLAN;
            end
            PLAN:
            if (room_i && !yield_i) begin
                count_o <= count;
                last_o  <= ends_here;
                mask_o  <= mask;
                state_q <= allowed ? ASK : HAND_OVER;
            end
            ASK: if (ready_i) state_q <= WAIT;
            WAIT:
            if (answer_i) begin
                page_o  <= page_i;
                taken_o <= inserted;
                state_q <= served ? SERVE : HAND_OVER;
            end
            SERVE: begin
                lba_o     <= {tag + 1'b1, {INDEX_BITS{1'b0}}};
                sectors_o <= sectors_o - {{(23 - INDEX_BITS) {1'b0}}, count_o};
                first_o   <= 0;
                state_q   <= last_o ? IDLE : PLAN;
            end
            default: state_q <= IDLE;
        endcase

        if (rst_i) state_q <= IDLE;
        if (rst_i || SEQUENCER == 0) resumed_o <= 0;
    end

    assign command_ready_o = state_q == IDLE && room_i && (resumed_o || !any_awake) && !write_awake_i;
    assign passing_o       = state_q != IDLE && !resumed_o && write_awake_i;
    assign stepping_o      = state_q >= ASK && state_q <= HAND_OVER;
    assign planning_o      = state_q == PLAN && room_i;
    assign recall_o        = state_q == RECALL;
    assign rest_o          = {write_o, hint_o, sectors_o, lba_o};
    assign resumable_o     = op_o <= WRITE && sectors_o != 0;
    assign request_o       = state_q == ASK;
    assign write_o         = op_o == WRITE;
    assign serve_o         = state_q == SERVE;
    assign hand_over_o     = state_q == HAND_OVER;
    assign idle_o          = (state_q == IDLE && !any_awake) || stalled;
    assign working_o       = state_q != IDLE && !stalled;

    wire unused_command = ^{command_i[87], command_i[79:77]};
endmodule

`default_nettype wire
