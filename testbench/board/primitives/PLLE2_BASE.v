// Stands in for the Artix-7's PLL. The bench drives the input at the output's frequency.
`default_nettype none

module PLLE2_BASE #(
    parameter integer CLKIN1_PERIOD  = 0,
    parameter integer CLKFBOUT_MULT  = 5,
    parameter integer CLKOUT0_DIVIDE = 1
) (
    input  wire CLKIN1,
    output wire CLKFBOUT,
    input  wire CLKFBIN,
    output wire CLKOUT0,
    output wire LOCKED,
    input  wire PWRDWN,
    input  wire RST
);
    assign CLKOUT0  = CLKIN1;
    assign CLKFBOUT = 0;
    assign LOCKED   = !RST && !PWRDWN;

    wire unused = ^{CLKIN1_PERIOD, CLKFBOUT_MULT, CLKOUT0_DIVIDE, CLKFBIN};
endmodule

`default_nettype wire
