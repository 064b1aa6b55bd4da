// The Tang Nano 20K, with its SDRAM and its card, as its USB port sees it.
`default_nettype none

module tangnano20k_bench #(
    parameter CHAIN_LIMIT = 0,
    parameter MEGABAUD    = 3
) (
    input  wire clk_i,
    input  wire rx_i,
    output wire tx_o
);
    wire clk, cke, cs_n, card_clk, card_cmd;
    wire [2:0] command;
    wire [1:0] ba;
    wire [3:0] dqm, card_dat;
    wire [10:0] a;
    wire [31:0] dq;
    wire [5:0] unused_leds;

    platter_tangnano20k #(
        .CHAIN_LIMIT(CHAIN_LIMIT),
        .MEGABAUD   (MEGABAUD)
    ) fpga (
        .clk_27mhz_i  (clk_i),
        .rx_i         (rx_i),
        .tx_o         (tx_o),
        .led_n_o      (unused_leds),
        .card_clk_o   (card_clk),
        .card_cmd_io  (card_cmd),
        .card_dat_io  (card_dat),
        .O_sdram_clk  (clk),
        .O_sdram_cke  (cke),
        .O_sdram_cs_n (cs_n),
        .O_sdram_ras_n(command[2]),
        .O_sdram_cas_n(command[1]),
        .O_sdram_wen_n(command[0]),
        .O_sdram_ba   (ba),
        .O_sdram_addr (a),
        .O_sdram_dqm  (dqm),
        .IO_sdram_dq  (dq)
    );

    // The model counts 20 ns for a cycle of 20.8, so the two long times are scaled by 48/50.
    sdram_model #(
        .DATA_BITS  (32),
        .ROW_BITS   (11),
        .POWER_UP_NS(192000),
        .REFRESH_NS (15000)
    ) sdram (
        .clk_i    (clk),
        .cke_i    (cke),
        .cs_n_i   (cs_n),
        .command_i(command),
        .ba_i     (ba),
        .a_i      ({2'd0, a}),
        .dqm_i    (dqm),
        .dq_io    (dq)
    );

    card_socket socket (
        .board_clk_i(clk_i),
        .clk_i      (card_clk),
        .cmd_io     (card_cmd),
        .dat_io     (card_dat)
    );
endmodule

`default_nettype wire
