// A serial transmitter: eight data bits, no parity, one stop bit.
`default_nettype none

module platter_uart_tx #(
    parameter CLOCK_MHZ = 24,
    parameter MEGABAUD  = 3    // need not divide the clock
) (
    input wire clk_i,
    input wire rst_i,

    input  wire [7:0] data_i,
    input  wire       valid_i,
    output wire       ready_o,

    output wire tx_o
);
    localparam PHASE_BITS = $clog2(CLOCK_MHZ);
    localparam [PHASE_BITS-1:0] STEP = MEGABAUD[PHASE_BITS-1:0];
    localparam [PHASE_BITS-1:0] WRAP = CLOCK_MHZ[PHASE_BITS-1:0] - STEP;

    reg [8:0] low_q;  // inverted, so that the line is idle from power-up
    reg [3:0] bits_q;
    reg [PHASE_BITS-1:0] phase_q;

    assign ready_o = bits_q == 0;
    assign tx_o    = !low_q[0];

    always @(posedge clk_i) begin
        phase_q <= phase_q + STEP;
        if (ready_o) begin
            phase_q <= 0;
            if (valid_i) begin
                low_q  <= {~data_i, 1'b1};
                bits_q <= 10;
            end
        end else if (phase_q >= WRAP) begin
            phase_q <= phase_q - WRAP;
            low_q   <= low_q >> 1;
            bits_q  <= bits_q - 1'b1;
        end

        if (rst_i) begin
            low_q  <= 0;
            bits_q <= 0;
        end
    end
endmodule

`default_nettype wire
