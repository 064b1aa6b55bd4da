// Frames on a serial line: bytes and their CRC-32, escaped, between two flags.
//
// A flag cannot occur inside a frame, so the frame after a damaged one is always found. The line is
// used in one direction at a time, and the two share the CRC.
`default_nettype none

module platter_framer #(
    parameter CLOCK_MHZ = 24,
    parameter MEGABAUD  = 3
) (
    input wire clk_i,
    input wire rst_i,

    input  wire rx_i,
    output wire tx_o,

    // Receiving: a frame's bytes, CRC included, then its end. Each lasts one cycle.
    output reg [7:0] rx_data_o,
    output reg       rx_valid_o,
    output reg       rx_end_o,
    output reg       rx_intact_o,  // with the end

    // Sending. The first byte opens a frame; a byte is offered until tx_taken_o.
    input  wire [7:0] tx_data_i,
    input  wire       tx_valid_i,
    input  wire       tx_last_i,
    output reg        tx_taken_o
);
    localparam [7:0] FLAG = 8'h7e, ESCAPE = 8'h7d, FLIP = 8'h20;
    localparam [31:0] POLYNOMIAL = 32'hedb88320, RESIDUE = 32'hdebb20e3;
    localparam [2:0] LISTEN = 0, OPEN = 1, LOAD = 2, SEND = 3, CLOSE = 4;

    function [31:0] crc_after(input [31:0] crc, input [7:0] data);
        integer i;
        begin
            crc_after = crc ^ {24'd0, data};
            for (i = 0; i < 8; i = i + 1)
                crc_after = crc_after >> 1 ^ (crc_after[0] ? POLYNOMIAL : 32'd0);
        end
    endfunction

    reg [2:0] state_q;
    reg [2:0] tail_q;  // 0 within the body; then the bytes left to send, counting the CRC's
    reg [31:0] crc_q;
    reg [7:0] summed_q, byte_q;
    reg summing_q, escaped_q;

    wire [7:0] line_data;
    wire line_valid, line_ready;

    wire heard = state_q == LISTEN && line_valid;
    wire [7:0] unescaped = escaped_q ? line_data ^ FLIP : line_data;
    wire escaping = state_q == SEND && !escaped_q && (byte_q == FLAG || byte_q == ESCAPE);
    wire flagging = state_q == OPEN || state_q == CLOSE;

    always @(posedge clk_i) begin
        rx_data_o   <= unescaped;
        rx_valid_o  <= heard && line_data != FLAG && line_data != ESCAPE;
        rx_end_o    <= heard && line_data == FLAG;
        rx_intact_o <= crc_q == RESIDUE && !escaped_q;
        tx_taken_o  <= 0;
        summing_q   <= 0;

        if (summing_q) crc_q <= crc_after(crc_q, summed_q);
        if (rx_end_o || flagging || rst_i) crc_q <= ~32'd0;

        case (state_q)
            LISTEN: begin
                summed_q  <= unescaped;
                summing_q <= heard && line_data != FLAG && line_data != ESCAPE;
                if (heard) escaped_q <= line_data == ESCAPE;
                if (tx_valid_i) state_q <= OPEN;
            end
            OPEN: begin
                tail_q    <= 0;
                escaped_q <= 0;
                if (line_ready) state_q <= LOAD;
            end
            LOAD:
            if (tail_q != 0) begin
                // Summing its own low byte shifts the CRC down by one.
                byte_q    <= ~crc_q[7:0];
                summed_q  <= crc_q[7:0];
                summing_q <= 1;
                tail_q    <= tail_q - 1'b1;
                state_q   <= tail_q == 1 ? CLOSE : SEND;
            end else if (tx_valid_i) begin
                byte_q     <= tx_data_i;
                summed_q   <= tx_data_i;
                summing_q  <= 1;
                tx_taken_o <= 1;
                tail_q     <= tx_last_i ? 3'd5 : 3'd0;
                state_q    <= SEND;
            end
            SEND:
            if (line_ready) begin
                escaped_q <= escaping;
                if (!escaping) state_q <= LOAD;
            end
            default: if (line_ready) state_q <= LISTEN;
        endcase

        if (rst_i) begin
            state_q   <= LISTEN;
            escaped_q <= 0;
        end
    end

    platter_uart_rx #(
        .CLOCK_MHZ(CLOCK_MHZ),
        .MEGABAUD (MEGABAUD)
    ) receiver (
        .clk_i  (clk_i),
        .rst_i  (rst_i),
        .rx_i   (rx_i),
        .data_o (line_data),
        .valid_o(line_valid)
    );

    platter_uart_tx #(
        .CLOCK_MHZ(CLOCK_MHZ),
        .MEGABAUD (MEGABAUD)
    ) transmitter (
        .clk_i  (clk_i),
        .rst_i  (rst_i),
        .data_i (flagging ? FLAG : escaping ? ESCAPE : escaped_q ? byte_q ^ FLIP : byte_q),
        .valid_i(flagging || state_q == SEND),
        .ready_o(line_ready),
        .tx_o   (tx_o)
    );
endmodule

`default_nettype wire
