// The Sipeed Tang Nano 20K (Gowin GW2AR-18): the whole system, at 48 MHz.
//
// Its 8 MiB of SDRAM hold 2 MiB for the firmware, a cache of 4 MiB and 2 MiB of medium.
`default_nettype none

module platter_tangnano20k #(
    parameter CHAIN_LIMIT = 0,  // the core's
    parameter MEGABAUD    = 3
) (
    input  wire       clk_27mhz_i,
    input  wire       rx_i,
    output wire       tx_o,
    output wire [5:0] led_n_o,      // out of reset, firmware running, link answering, three verdicts

    output wire       card_clk_o,
    inout  wire       card_cmd_io,
    inout  wire [3:0] card_dat_io,

    // The tools know the SDRAM by these names.
    output wire        O_sdram_clk,
    output wire        O_sdram_cke,
    output wire        O_sdram_cs_n,
    output wire        O_sdram_ras_n,
    output wire        O_sdram_cas_n,
    output wire        O_sdram_wen_n,
    output wire [ 1:0] O_sdram_ba,
    output wire [10:0] O_sdram_addr,
    output wire [ 3:0] O_sdram_dqm,
    inout  wire [31:0] IO_sdram_dq
);
    wire clk, lagging_clk, locked, rst;

    // 27 MHz * 16 / 9, with the oscillator at 768 MHz. The second output lags by 4/16 of a period.
    rPLL #(
        .DEVICE    ("GW2AR-18C"),
        .FCLKIN    ("27"),
        .IDIV_SEL  (8),
        .FBDIV_SEL (15),
        .ODIV_SEL  (16),
        .PSDA_SEL  ("0100"),
        .DUTYDA_SEL("1000")
    ) pll (
        .CLKIN  (clk_27mhz_i),
        .CLKOUT (clk),
        .CLKOUTP(lagging_clk),
        .LOCK   (locked),
        .CLKFB  (1'b0),
        .RESET  (1'b0),
        .RESET_P(1'b0),
        .FBDSEL (6'd0),
        .IDSEL  (6'd0),
        .ODSEL  (6'd0),
        .PSDA   (4'd0),
        .DUTYDA (4'd0),
        .FDLY   (4'd0)
    );

    // The SDRAM's clock leaves from a register in the pad, as its other pins do.
    ODDR sdram_clock (
        .CLK(lagging_clk),
        .D0 (1'b1),
        .D1 (1'b0),
        .TX (1'b0),
        .Q0 (O_sdram_clk)
    );

    platter_reset reset (
        .clk_i    (clk),
        .release_i(locked),
        .rst_o    (rst)
    );

    wire [2:0] verdicts;
    wire attached, link_busy, unused_irq, unused_card_selected;

    assign led_n_o      = ~{verdicts, link_busy, attached, !rst};
    assign O_sdram_cke  = 1;
    assign O_sdram_cs_n = 0;

    platter_system #(
        .NAME          ("tangnano20k"),
        .CLOCK_MHZ     (48),
        .MEGABAUD      (MEGABAUD),
        .PAGES         (256),
        .HASH_BITS     (10),
        .CHAIN_LIMIT   (CHAIN_LIMIT),
        .FAST_KIB      (16),
        .SDRAM_BITS    (32),
        .SDRAM_ROW_BITS(11)
    ) system (
        .clk_i          (clk),
        .rst_i          (rst),
        .rx_i           (rx_i),
        .tx_o           (tx_o),
        .attached_o     (attached),
        .link_busy_o    (link_busy),
        .irq_o          (unused_irq),
        .verdicts_o     (verdicts),
        .card_selected_o(unused_card_selected),
        .card_clk_o     (card_clk_o),
        .card_cmd_io    (card_cmd_io),
        .card_dat_io    (card_dat_io),
        .sdram_command_o({O_sdram_ras_n, O_sdram_cas_n, O_sdram_wen_n}),
        .sdram_bank_o   (O_sdram_ba),
        .sdram_address_o(O_sdram_addr),
        .sdram_mask_o   (O_sdram_dqm),
        .sdram_data_io  (IO_sdram_dq)
    );
endmodule

`default_nettype wire
