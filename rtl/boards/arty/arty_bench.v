// The Arty A7 as its USB port sees it.
`default_nettype none

module arty_bench #(
    parameter CHAIN_LIMIT = 0,
    parameter MEGABAUD    = 3
) (
    input  wire clk_i,
    input  wire rx_i,
    output wire tx_o
);
    wire [2:0] unused_leds;

    platter_arty #(
        .CHAIN_LIMIT(CHAIN_LIMIT),
        .MEGABAUD   (MEGABAUD)
    ) fpga (
        .clk_100mhz_i(clk_i),
        .button_n_i  (1'b1),
        .rx_i        (rx_i),
        .tx_o        (tx_o),
        .led_o       (unused_leds)
    );
endmodule

`default_nettype wire
