// Stands in for the ECP5's PLL. The bench drives the input at the multiplied frequency.
`default_nettype none

module EHXPLLL #(
    parameter integer CLKI_DIV     = 1,
    parameter integer CLKFB_DIV    = 1,
    parameter integer CLKOP_DIV    = 8,
    parameter integer CLKOP_CPHASE = 0,
    parameter         CLKOP_ENABLE = "ENABLED",
    parameter         FEEDBK_PATH  = "CLKOP"
) (
    input  wire CLKI,
    input  wire CLKFB,
    output wire CLKOP,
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
    assign LOCK  = !RST && !STDBY;

    wire unused = ^{CLKI_DIV, CLKFB_DIV, CLKOP_DIV, CLKOP_CPHASE, CLKOP_ENABLE, FEEDBK_PATH, CLKFB,
                    PHASESEL0, PHASESEL1, PHASEDIR, PHASESTEP, PHASELOADREG, PLLWAKESYNC, ENCLKOP};
endmodule

`default_nettype wire
