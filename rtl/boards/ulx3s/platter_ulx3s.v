// The ULX3S (ECP5 12F to 85F): the whole system, at 50 MHz.
//
// There is no reset button: the PC can reset all but the SDRAM, whose refresh must go on.
`default_nettype none

module platter_ulx3s #(
    parameter CHAIN_LIMIT = 0,  // the core's
    parameter MEGABAUD    = 3,
    parameter FAST_KIB    = 40  // of block RAM for the firmware: all that a 25F has left
) (
    input  wire       clk_25mhz_i,
    input  wire       rx_i,
    output wire       tx_o,
    output wire [7:0] led_o,  // out of reset, firmware running, link answering, event waiting,
                              // three verdicts, card selected

    output wire esp32_gpio0_o,
    inout  wire esp32_enable_io,

    output wire       card_clk_o,
    inout  wire       card_cmd_io,
    inout  wire [3:0] card_dat_io,

    output wire        sdram_clk_o,
    output wire        sdram_cke_o,
    output wire        sdram_cs_n_o,
    output wire        sdram_ras_n_o,
    output wire        sdram_cas_n_o,
    output wire        sdram_we_n_o,
    output wire [ 1:0] sdram_ba_o,
    output wire [12:0] sdram_a_o,
    output wire [ 1:0] sdram_dqm_o,
    inout  wire [15:0] sdram_dq_io
);
    wire clk, lagging_clk, locked, rst;

    // 25 MHz * 2, with the oscillator at 600 MHz. The second output lags by 3/12 of a period.
    // The settings are ecppll's.
    (* FREQUENCY_PIN_CLKI = "25", FREQUENCY_PIN_CLKOP = "50", FREQUENCY_PIN_CLKOS = "50" *)
    (* ICP_CURRENT = "12", LPF_RESISTOR = "8", MFG_ENABLE_FILTEROPAMP = "1", MFG_GMCREF_SEL = "2" *)
    EHXPLLL #(
        .CLKI_DIV    (1),
        .CLKFB_DIV   (2),
        .CLKOP_DIV   (12),
        .CLKOP_CPHASE(5),
        .CLKOP_ENABLE("ENABLED"),
        .CLKOS_DIV   (12),
        .CLKOS_CPHASE(8),
        .CLKOS_ENABLE("ENABLED"),
        .FEEDBK_PATH ("CLKOP")
    ) pll (
        .CLKI        (clk_25mhz_i),
        .CLKFB       (clk),
        .CLKOP       (clk),
        .CLKOS       (lagging_clk),
        .LOCK        (locked),
        .RST         (1'b0),
        .STDBY       (1'b0),
        .PHASESEL0   (1'b0),
        .PHASESEL1   (1'b0),
        .PHASEDIR    (1'b1),
        .PHASESTEP   (1'b1),
        .PHASELOADREG(1'b1),
        .PLLWAKESYNC (1'b0),
        .ENCLKOP     (1'b0)
    );

    // The SDRAM's clock leaves from a register in the pad, as its other pins do.
    ODDRX1F sdram_clock (
        .SCLK(lagging_clk),
        .RST (1'b0),
        .D0  (1'b1),
        .D1  (1'b0),
        .Q   (sdram_clk_o)
    );

    platter_reset reset (
        .clk_i    (clk),
        .release_i(locked),
        .rst_o    (rst)
    );

    wire card_selected;

    // With GPIO0 low, the ESP32's stock firmware loads a bitstream of its own after two seconds.
    // The ESP32 also shares the card's lines, so it is held in reset while we use them.
    assign esp32_gpio0_o   = 1;
    assign esp32_enable_io = card_selected ? 1'b0 : 1'bz;

    assign led_o[0]     = !rst;
    assign led_o[7]     = card_selected;
    assign sdram_cke_o  = 1;
    assign sdram_cs_n_o = 0;

    platter_system #(
        .NAME       ("ulx3s"),
        .MEGABAUD   (MEGABAUD),
        .CHAIN_LIMIT(CHAIN_LIMIT),
        .FAST_KIB   (FAST_KIB)
    ) system (
        .clk_i          (clk),
        .rst_i          (rst),
        .rx_i           (rx_i),
        .tx_o           (tx_o),
        .attached_o     (led_o[1]),
        .link_busy_o    (led_o[2]),
        .irq_o          (led_o[3]),
        .verdicts_o     (led_o[6:4]),
        .card_selected_o(card_selected),
        .card_clk_o     (card_clk_o),
        .card_cmd_io    (card_cmd_io),
        .card_dat_io    (card_dat_io),
        .sdram_command_o({sdram_ras_n_o, sdram_cas_n_o, sdram_we_n_o}),
        .sdram_bank_o   (sdram_ba_o),
        .sdram_address_o(sdram_a_o),
        .sdram_mask_o   (sdram_dqm_o),
        .sdram_data_io  (sdram_dq_io)
    );
endmodule

`default_nettype wire
