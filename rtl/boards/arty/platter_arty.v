// The Arty A7 (Artix-7 35T or 100T): the core behind the UART, at 50 MHz. The firmware runs on the PC.
`default_nettype none

module platter_arty #(
    parameter CHAIN_LIMIT = 0,  // the core's
    parameter MEGABAUD    = 3
) (
    input  wire       clk_100mhz_i,
    input  wire       button_n_i,
    input  wire       rx_i,
    output wire       tx_o,
    output wire [2:0] led_o          // out of reset, link answering, event waiting
);
    wire feedback, unbuffered, clk, locked, rst;

    // 100 MHz * 10 / 20
    PLLE2_BASE #(
        .CLKIN1_PERIOD (10),
        .CLKFBOUT_MULT (10),
        .CLKOUT0_DIVIDE(20)
    ) pll (
        .CLKIN1  (clk_100mhz_i),
        .CLKFBOUT(feedback),
        .CLKFBIN (feedback),
        .CLKOUT0 (unbuffered),
        .LOCKED  (locked),
        .PWRDWN  (1'b0),
        .RST     (1'b0)
    );

    BUFG buffer (
        .I(unbuffered),
        .O(clk)
    );

    platter_reset reset (
        .clk_i    (clk),
        .release_i(locked && button_n_i),
        .rst_o    (rst)
    );

    assign led_o[0] = !rst;

    platter_serial_core #(
        .NAME       ("arty"),
        .CLOCK_MHZ  (50),
        .MEGABAUD   (MEGABAUD),
        .CHAIN_LIMIT(CHAIN_LIMIT)
    ) serial (
        .clk_i      (clk),
        .rst_i      (rst),
        .rx_i       (rx_i),
        .tx_o       (tx_o),
        .link_busy_o(led_o[1]),
        .irq_o      (led_o[2])
    );
endmodule

`default_nettype wire
