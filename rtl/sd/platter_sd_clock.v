// The card's clock, which can rest low for any time, and a pulse every millisecond.
//
// Everything on the card's lines happens at a tick, the edge at which that clock falls. Outputs change
// there, half a period before the card samples them. Inputs are sampled there too, just before the
// card changes them, which leaves almost a whole period for its delay and the pads'.
`default_nettype none

module platter_sd_clock #(
    parameter CLOCK_MHZ = 50
) (
    input wire clk_i,
    input wire rst_i,

    input  wire run_i,
    input  wire fast_i,         // at most 25 MHz, instead of at most 400 kHz
    output wire tick_o,
    output reg  millisecond_o,

    output reg sd_clk_o
);
    // Cycles in half a period, less one
    localparam SLOW = (CLOCK_MHZ * 1000 - 1) / 800, FAST = (CLOCK_MHZ - 1) / 50;
    localparam HALF_BITS = $clog2(SLOW + 1);
    localparam MILLISECOND = CLOCK_MHZ * 1000 - 1;
    localparam MILLISECOND_BITS = $clog2(MILLISECOND + 1);

    reg [HALF_BITS-1:0] half_q;
    reg [MILLISECOND_BITS-1:0] cycles_q;

    wire turns = half_q == 0 && (sd_clk_o || run_i);

    assign tick_o = half_q == 0 && sd_clk_o;

    always @(posedge clk_i) begin
        if (half_q != 0) half_q <= half_q - 1'b1;
        if (turns) begin
            half_q   <= fast_i ? FAST[HALF_BITS-1:0] : SLOW[HALF_BITS-1:0];
            sd_clk_o <= !sd_clk_o;
        end

        millisecond_o <= cycles_q == 0;
        cycles_q      <= cycles_q == 0 ? MILLISECOND[MILLISECOND_BITS-1:0] : cycles_q - 1'b1;

        if (rst_i) begin
            half_q   <= SLOW[HALF_BITS-1:0];
            sd_clk_o <= 0;
            cycles_q <= MILLISECOND[MILLISECOND_BITS-1:0];
        end
    end
endmodule

`default_nettype wire
