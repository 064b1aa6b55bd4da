// The card's four data lines: receives a block, sends one, or waits until the card is not busy.
//
// A block is a start bit, 1024 nibbles, a CRC16 on each line and an end bit: 1042 clocks. The card
// answers a sent block with a token on DAT0, and then holds that line low while it is busy.
`default_nettype none

module platter_sd_data (
    input wire clk_i,
    input wire rst_i,
    input wire tick_i,

    // A job is held until it is done. Withdrawing it ends the wait for a card that is too slow.
    input  wire       valid_i,
    input  wire [1:0] job_i,
    output reg        done_o,    // for one cycle
    output reg        intact_o,  // the block passed its CRCs, here or in the card
    output wire       busy_o,    // it needs the clock

    // The block's words, lowest byte first
    output reg  [ 6:0] word_o,
    output reg         received_o,       // word_o has arrived
    output wire [31:0] received_data_o,
    input  wire [31:0] sent_data_i,      // word_o, a cycle later

    // The lines
    output reg  [3:0] dat_o,
    output reg        dat_drive_o,
    input  wire [3:0] dat_i
);
    `include "platter_sd.vh"

    localparam [2:0] IDLE = 0, LISTEN = 1, RECEIVE = 2, LEAD = 3, SEND = 4, AWAIT_TOKEN = 5, TOKEN = 6,
        BUSY = 7;
    localparam [10:0] END_BIT = 1024 + 16;
    localparam [10:0] LEAD_CLOCKS = 2;  // high, before the start bit
    localparam [10:0] TOKEN_CLOCKS = 16;  // a token is due after 2
    localparam [10:0] READY_CLOCKS = 8;  // high in a row, so that a glitch does not end the wait
    localparam [3:0] ACCEPTED = 4'b0101;  // with the token's end bit

    reg [2:0] state_q;
    reg [10:0] clocks_q;  // in this state
    reg [31:0] nibbles_q;  // the first on the lines is the highest
    reg [63:0] crcs_q;  // bit n of the CRC of each line is in nibble n
    reg [3:0] lines_q;

    function [31:0] swap_bytes(input [31:0] word);
        swap_bytes = {word[7:0], word[15:8], word[23:16], word[31:24]};
    endfunction

    wire in_body = !clocks_q[10];
    wire ends_word = in_body && &clocks_q[2:0];
    wire ends_block = clocks_q == END_BIT;
    wire [3:0] sent_nibble = in_body ? nibbles_q[31:28] : ends_block ? 4'hf : crcs_q[63:60];

    // x^16 + x^12 + x^5 + 1. Feeding a CRC its own bits shifts them out, and leaves zero.
    wire [3:0] feedback = crcs_q[63:60] ^ (state_q == SEND ? sent_nibble : lines_q);
    wire [63:0] crcs_d = {crcs_q[59:0], 4'd0} ^ {12'd0, feedback, 24'd0, feedback, 16'd0, feedback};

    assign received_data_o = swap_bytes(nibbles_q);
    assign busy_o          = state_q != IDLE;

    task enter(input [2:0] state);
        begin
            state_q  <= state;
            clocks_q <= 0;
        end
    endtask

    task fetch_word;
        begin
            nibbles_q <= swap_bytes(sent_data_i);
            word_o    <= word_o + 1'b1;
        end
    endtask

    always @(posedge clk_i) begin
        done_o     <= 0;
        received_o <= 0;
        if (received_o) word_o <= word_o + 1'b1;

        if (tick_i) begin
            lines_q     <= dat_i;
            dat_o       <= state_q == SEND ? sent_nibble : 4'hf;
            dat_drive_o <= state_q == LEAD || state_q == SEND;
            clocks_q    <= clocks_q + 1'b1;
            nibbles_q   <= {nibbles_q[27:0], lines_q};
            crcs_q      <= state_q == RECEIVE || state_q == SEND ? crcs_d : 64'd0;

            case (state_q)
                LISTEN:
                if (!lines_q[0]) begin
                    intact_o <= lines_q == 0;
                    enter(RECEIVE);
                end
                RECEIVE: begin
                    received_o <= ends_word;
                    if (ends_block) begin
                        intact_o <= intact_o && crcs_q == 0 && &lines_q;
                        done_o   <= 1;
                        enter(IDLE);
                    end
                end
                LEAD:
                if (clocks_q == LEAD_CLOCKS) begin
                    dat_o <= 0;
                    fetch_word;
                    enter(SEND);
                end
                SEND: begin
                    if (ends_word) fetch_word;
                    if (ends_block) enter(AWAIT_TOKEN);
                end
                AWAIT_TOKEN: begin
                    intact_o <= 0;
                    if (!lines_q[0] && !dat_drive_o) enter(TOKEN);  // while we drive, the sample is ours
                    else if (clocks_q == TOKEN_CLOCKS) enter(BUSY);
                end
                TOKEN:
                if (clocks_q == 3) begin
                    intact_o <= {nibbles_q[8], nibbles_q[4], nibbles_q[0], lines_q[0]} == ACCEPTED;
                    enter(BUSY);
                end
                BUSY:
                if (!lines_q[0]) begin
                    enter(BUSY);
                end else if (clocks_q == READY_CLOCKS - 1) begin
                    done_o <= 1;
                    enter(IDLE);
                end
                default: ;
            endcase
        end

        if (state_q == IDLE && !done_o) begin
            word_o <= 0;
            enter(job_i == RECEIVE_BLOCK ? LISTEN : job_i == SEND_BLOCK ? LEAD : BUSY);
        end
        if (!valid_i || rst_i) begin
            state_q    <= IDLE;
            done_o     <= 0;
            received_o <= 0;
        end
        if (rst_i) dat_drive_o <= 0;
    end
endmodule

`default_nettype wire
