// The iCEBreaker (iCE40 UP5K): the core behind the UART, at 24 MHz. The firmware runs on the PC.
//
// The core takes all 30 block RAMs, which is why it has half the usual chain heads. The link and the
// engine port use the four SPRAMs.
`default_nettype none

module platter_icebreaker #(
    parameter CHAIN_LIMIT = 0,  // the core's
    parameter MEGABAUD    = 3
) (
    input  wire clk_12mhz_i,
    input  wire button_n_i,
    input  wire rx_i,
    output wire tx_o,
    output wire red_n_o,    // an event waits for the firmware
    output wire green_n_o   // the link is answering
);
    wire clk, locked, rst;

    // 12 MHz * 64 / 2^5
    SB_PLL40_PAD #(
        .FEEDBACK_PATH("SIMPLE"),
        .DIVR         (4'd0),
        .DIVF         (7'd63),
        .DIVQ         (3'd5),
        .FILTER_RANGE (3'd1)
    ) pll (
        .PACKAGEPIN  (clk_12mhz_i),
        .PLLOUTGLOBAL(clk),
        .LOCK        (locked),
        .RESETB      (1'b1),
        .BYPASS      (1'b0)
    );

    platter_reset reset (
        .clk_i    (clk),
        .release_i(locked && button_n_i),
        .rst_o    (rst)
    );

    wire busy, irq;

    assign red_n_o   = !irq;
    assign green_n_o = !busy;

    platter_serial_core #(
        .NAME       ("icebreaker"),
        .CLOCK_MHZ  (24),
        .MEGABAUD   (MEGABAUD),
        .HASH_BITS  (10),
        .CHAIN_LIMIT(CHAIN_LIMIT),
        .SEQUENCER  (0)
    ) serial (
        .clk_i      (clk),
        .rst_i      (rst),
        .rx_i       (rx_i),
        .tx_o       (tx_o),
        .link_busy_o(busy),
        .irq_o      (irq)
    );
endmodule

`default_nettype wire
