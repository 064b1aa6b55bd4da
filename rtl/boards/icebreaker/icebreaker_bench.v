// The iCEBreaker as its USB port sees it.
`default_nettype none

module icebreaker_bench #(
    parameter CHAIN_LIMIT = 0,
    parameter MEGABAUD    = 3
) (
    input  wire clk_i,
    input  wire rx_i,
    output wire tx_o
);
    wire unused_red, unused_green;

    platter_icebreaker #(
        .CHAIN_LIMIT(CHAIN_LIMIT),
        .MEGABAUD   (MEGABAUD)
    ) fpga (
        .clk_12mhz_i(clk_i),
        .button_n_i (1'b1),
        .rx_i       (rx_i),
        .tx_o       (tx_o),
        .red_n_o    (unused_red),
        .green_n_o  (unused_green)
    );
endmodule

`default_nettype wire
