// The ULX3S, with its SDRAM and its card, as its USB port sees it.
`default_nettype none

module ulx3s_bench #(
    parameter CHAIN_LIMIT = 0,
    parameter MEGABAUD    = 3,
    parameter FAST_KIB    = 40
) (
    input  wire clk_i,
    input  wire rx_i,
    output wire tx_o
);
    wire clk, cke, cs_n, card_clk, card_cmd, esp32_gpio0, esp32_enable;
    wire [2:0] command;
    wire [1:0] ba, dqm;
    wire [12:0] a;
    wire [15:0] dq;
    wire [3:0] card_dat;
    wire [7:0] unused_leds;

    platter_ulx3s #(
        .CHAIN_LIMIT(CHAIN_LIMIT),
        .MEGABAUD   (MEGABAUD),
        .FAST_KIB   (FAST_KIB)
    ) fpga (
        .clk_25mhz_i    (clk_i),
        .rx_i           (rx_i),
        .tx_o           (tx_o),
        .led_o          (unused_leds),
        .esp32_gpio0_o  (esp32_gpio0),
        .esp32_enable_io(esp32_enable),
        .card_clk_o     (card_clk),
        .card_cmd_io    (card_cmd),
        .card_dat_io    (card_dat),
        .sdram_clk_o    (clk),
        .sdram_cke_o    (cke),
        .sdram_cs_n_o   (cs_n),
        .sdram_ras_n_o  (command[2]),
        .sdram_cas_n_o  (command[1]),
        .sdram_we_n_o   (command[0]),
        .sdram_ba_o     (ba),
        .sdram_a_o      (a),
        .sdram_dqm_o    (dqm),
        .sdram_dq_io    (dq)
    );

    sdram_model sdram (
        .clk_i    (clk),
        .cke_i    (cke),
        .cs_n_i   (cs_n),
        .command_i(command),
        .ba_i     (ba),
        .a_i      (a),
        .dqm_i    (dqm),
        .dq_io    (dq)
    );

    card_socket socket (
        .board_clk_i(clk_i),
        .clk_i      (card_clk),
        .cmd_io     (card_cmd),
        .dat_io     (card_dat)
    );

    pullup (esp32_enable);

    always @(posedge clk_i)
        if (!esp32_gpio0 || esp32_enable && !card_cmd) begin
            $display("The ESP32 is free to take the FPGA or the card.");
            $finish;
        end
endmodule

`default_nettype wire
