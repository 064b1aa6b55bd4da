// A serial receiver: eight data bits, no parity, one stop bit.
`default_nettype none

module platter_uart_rx #(
    parameter CLOCK_MHZ = 24,
    parameter MEGABAUD  = 3    // need not divide the clock, but is at most a quarter of it
) (
    input wire clk_i,
    input wire rst_i,
    input wire rx_i,

    output reg [7:0] data_o,
    output reg       valid_o   // for one cycle
);
    localparam PHASE_BITS = $clog2(CLOCK_MHZ);
    localparam [PHASE_BITS-1:0] STEP = MEGABAUD[PHASE_BITS-1:0];
    localparam [PHASE_BITS-1:0] WRAP = CLOCK_MHZ[PHASE_BITS-1:0] - STEP;
    localparam [PHASE_BITS-1:0] MIDDLE = CLOCK_MHZ[PHASE_BITS:1] + STEP;
    localparam [3:0] IDLE = 0, STOP = 1, START = 10;

    reg [1:0] line_q;
    reg [3:0] bit_q;  // counts down from START
    reg [PHASE_BITS-1:0] phase_q;

    wire line = line_q[1];
    wire sample = bit_q != IDLE && phase_q >= WRAP;

    always @(posedge clk_i) begin
        line_q  <= {line_q[0], rx_i};
        phase_q <= sample ? phase_q - WRAP : phase_q + STEP;
        valid_o <= sample && bit_q == STOP && line;

        if (bit_q == IDLE) begin
            phase_q <= MIDDLE;
            if (!line) bit_q <= START;
        end else if (sample) begin
            bit_q <= bit_q == START && line ? IDLE : bit_q - 1'b1;  // a glitch is no start bit
            if (bit_q != STOP) data_o <= {line, data_o[7:1]};
        end

        if (rst_i) begin
            line_q  <= 2'b11;
            bit_q   <= IDLE;
            valid_o <= 0;
        end
    end
endmodule

`default_nettype wire
