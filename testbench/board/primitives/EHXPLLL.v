// Stands in for the ECP5's PLL. The bench drives the input at the multiplied frequency, and any lag is
// half a period, which a simulation without delays cannot tell from a quarter.
`default_nettype none

module EHXPLLL #(
    parameter integer CLKI_DIV     = 1,
    parameter integer CLKFB_DIV    = 1,
    parameter integer CLKOP_DIV    = 8,
    parameter integer CLKOP_CPHASE = 0,
    parameter         CLKOP_ENABLE = "ENABLED",
    parameter integer CLKOS_DIV    = 8,
    parameter integer CLKOS_CPHASE = 0,
    parameter         CLKOS_ENABLE = "DISABLED",
    parameter         FEEDBK_PATH  = "CLKOP"
) (
    input  wire CLKI,
    input  wire CLKFB,
    output wire CLKOP,
    output wire CLKOS,
    output wire LOCK,
    input  wire RST,
    input  wire STDBY,
    input  wire PHASESEL0,
    input  wire PHASESEL1,
    input  wire PHASEDIR,
    input  wire PHASESTEP,
    input  wire PHASELOADREG,
    input  wire PLLWAKESYNC,
    input  wire ENCLKOP
);
    assign CLKOP = CLKI;
    assign CLKOS = CLKOS_CPHASE == CLKOP_CPHASE ? CLKI : !CLKI;
    assign LOCK  = !RST && !STDBY;

    wire unused = ^{CLKI_DIV, CLKFB_DIV, CLKOP_DIV, CLKOP_ENABLE, CLKOS_DIV, CLKOS_ENABLE, FEEDBK_PATH, CLKFB,
                    PHASESEL0, PHASESEL1, PHASEDIR, PHASESTEP, PHASELOADREG, PLLWAKESYNC, ENCLKOP};
endmodule

`default_nettype wire
