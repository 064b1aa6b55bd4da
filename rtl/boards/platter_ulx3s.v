// The ULX3S (ECP5 25F or 85F): the whole system, at 50 MHz.
//
// There is no reset button: the PC can reset all but the SDRAM, whose refresh must go on.
`default_nettype none

module platter_ulx3s #(
    parameter CHAIN_LIMIT = 0,  // the core's
    parameter FAST_KIB    = 40  // of block RAM for the firmware: all that a 25F has left
) (
    input  wire       clk_25mhz_i,
    input  wire       rx_i,
    output wire       tx_o,
    output wire [3:0] led_o,     // out of reset, firmware running, link answering, event waiting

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
    wire clk, locked, rst;

    // 25 MHz * 2, with the oscillator at 600 MHz. The settings are ecppll's.
    (* FREQUENCY_PIN_CLKI = "25", FREQUENCY_PIN_CLKOP = "50" *)
    (* ICP_CURRENT = "12", LPF_RESISTOR = "8", MFG_ENABLE_FILTEROPAMP = "1", MFG_GMCREF_SEL = "2" *)
    EHXPLLL #(
        .CLKI_DIV    (1),
        .CLKFB_DIV   (2),
        .CLKOP_DIV   (12),
        .CLKOP_CPHASE(5),
        .CLKOP_ENABLE("ENABLED"),
        .FEEDBK_PATH ("CLKOP")
    ) pll (
        .CLKI        (clk_25mhz_i),
        .CLKFB       (clk),
        .CLKOP       (clk),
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

    // The inverted clock leaves from a register in the pad, so that routing does not shift it.
    ODDRX1F sdram_clock (
        .SCLK(clk),
        .RST (1'b0),
        .D0  (1'b0),
        .D1  (1'b1),
        .Q   (sdram_clk_o)
    );

    platter_reset reset (
        .clk_i    (clk),
        .release_i(locked),
        .rst_o    (rst)
    );

    wire [15:0] sdram_data;
    wire sdram_drive;

    assign led_o[0]     = !rst;
    assign sdram_cke_o  = 1;
    assign sdram_cs_n_o = 0;
    assign sdram_dq_io  = sdram_drive ? sdram_data : 16'bz;

    platter_system #(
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
        .sdram_command_o({sdram_ras_n_o, sdram_cas_n_o, sdram_we_n_o}),
        .sdram_bank_o   (sdram_ba_o),
        .sdram_address_o(sdram_a_o),
        .sdram_mask_o   (sdram_dqm_o),
        .sdram_data_o   (sdram_data),
        .sdram_drive_o  (sdram_drive),
        .sdram_data_i   (sdram_dq_io)
    );
endmodule

`default_nettype wire
