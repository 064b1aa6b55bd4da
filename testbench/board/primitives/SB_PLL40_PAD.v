// Stands in for the iCE40's PLL. The bench drives the pin at the multiplied frequency.
`default_nettype none

module SB_PLL40_PAD #(
    parameter       FEEDBACK_PATH = "SIMPLE",
    parameter [3:0] DIVR          = 0,
    parameter [6:0] DIVF          = 0,
    parameter [2:0] DIVQ          = 0,
    parameter [2:0] FILTER_RANGE  = 0
) (
    input  wire PACKAGEPIN,
    output wire PLLOUTGLOBAL,
    output wire LOCK,
    input  wire RESETB,
    input  wire BYPASS
);
    assign PLLOUTGLOBAL = PACKAGEPIN;
    assign LOCK         = RESETB && !BYPASS;

    wire unused = ^{FEEDBACK_PATH, DIVR, DIVF, DIVQ, FILTER_RANGE};
endmodule

`default_nettype wire
