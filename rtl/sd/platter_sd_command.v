// The card's command line: sends a command, and receives and checks its response.
//
// A command takes 48 clocks, the card 2 to 64, a response 48 or 136, and the rest after it 8.
`default_nettype none

module platter_sd_command (
    input wire clk_i,
    input wire rst_i,
    input wire tick_i,

    // A command is held until it is done. The results last until the next one.
    input  wire         valid_i,
    input  wire [  5:0] index_i,
    input  wire [ 31:0] argument_i,
    output reg          done_o,      // for one cycle
    output reg          silent_o,    // there was no response
    output reg          garbled_o,   // there was one, but it was damaged
    output wire [ 31:0] response_o,
    output wire [127:8] register_o,  // the CID or the CSD, after a long response
    output wire         busy_o,      // it needs the clock

    // The line
    output reg  cmd_o,
    output reg  cmd_drive_o,
    input  wire cmd_i
);
    `include "platter_sd.vh"

    localparam [2:0] IDLE = 0, SEND = 1, AWAIT = 2, RECEIVE = 3, REST = 4;
    localparam [7:0] SHORT_BITS = 48, LONG_BITS = 136;
    localparam [7:0] TRAILER_BITS = 8;  // the CRC and the end bit
    localparam [7:0] AWAIT_CLOCKS = 80, REST_CLOCKS = 8;
    localparam [7:0] LONG_REST_CLOCKS = 255;  // after damage: the card may not have finished

    reg [2:0] state_q;
    reg [7:0] left_q;  // clocks in this state, counting the present one
    reg [119:0] bits_q;
    reg [6:0] crc_q;
    reg long_q, unchecked_q;
    reg line_q;

    wire last = left_q == 1;
    wire in_body = left_q > TRAILER_BITS;
    wire sent_bit = in_body ? bits_q[39] : last || crc_q[6];

    // x^7 + x^3 + 1. Feeding a CRC its own bits shifts them out, and leaves zero.
    wire feedback = crc_q[6] ^ (state_q == SEND ? sent_bit : line_q);
    wire [6:0] crc_d = {crc_q[5:0], 1'b0} ^ {3'd0, feedback, 2'd0, feedback};
    wire intact = line_q && (unchecked_q || crc_q == 0);

    assign response_o = bits_q[31:0];
    assign register_o = bits_q;
    assign busy_o     = state_q != IDLE;

    always @(posedge clk_i) begin
        done_o <= 0;

        if (tick_i) begin
            line_q      <= cmd_i;
            cmd_o       <= state_q != SEND || sent_bit;
            cmd_drive_o <= state_q == SEND;
            left_q      <= left_q - 1'b1;
            crc_q       <= crc_d;
            if (in_body && (state_q == SEND || state_q == RECEIVE)) bits_q <= {bits_q[118:0], line_q};
        end

        case (state_q)
            IDLE:
            if (valid_i && !done_o) begin
                bits_q[39:0] <= {2'b01, index_i, argument_i};
                long_q       <= index_i == ALL_SEND_CID || index_i == SEND_CSD;
                unchecked_q  <= index_i == SD_SEND_OP_COND;  // its response has no CRC
                crc_q        <= 0;
                left_q       <= SHORT_BITS;
                state_q      <= SEND;
            end
            SEND:
            if (tick_i && last) begin
                left_q  <= AWAIT_CLOCKS;
                state_q <= AWAIT;
            end
            AWAIT:
            if (tick_i) begin
                crc_q     <= 0;
                silent_o  <= 1;
                garbled_o <= 0;
                if (!line_q && !cmd_drive_o) begin  // while we drive, the sample is our own bit
                    left_q  <= (long_q ? LONG_BITS : SHORT_BITS) - 1'b1;
                    state_q <= RECEIVE;
                end else if (last) begin
                    left_q  <= REST_CLOCKS;
                    state_q <= REST;
                end
            end
            RECEIVE:
            if (tick_i) begin
                if (left_q > 128) crc_q <= 0;  // a long response's CRC leaves out its first byte
                if (last) begin
                    silent_o  <= 0;
                    garbled_o <= !intact;
                    left_q    <= intact ? REST_CLOCKS : LONG_REST_CLOCKS;
                    state_q   <= REST;
                end
            end
            default:
            if (tick_i && last) begin
                done_o  <= 1;
                state_q <= IDLE;
            end
        endcase

        if (rst_i) begin
            state_q     <= IDLE;
            done_o      <= 0;
            cmd_drive_o <= 0;
        end
    end
endmodule

`default_nettype wire
