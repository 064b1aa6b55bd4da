// Stands in for Gowin's PLL. The bench drives the input at the multiplied frequency, and any lag is
// half a period, which a simulation without delays cannot tell from a quarter.
`default_nettype none

module rPLL #(
    parameter         DEVICE     = "GW1N-1",
    parameter         FCLKIN     = "100",
    parameter integer IDIV_SEL   = 0,
    parameter integer FBDIV_SEL  = 0,
    parameter integer ODIV_SEL   = 8,
    parameter         PSDA_SEL   = "0000",
    parameter         DUTYDA_SEL = "1000"
) (
    input  wire       CLKIN,
    output wire       CLKOUT,
    output wire       CLKOUTP,
    output wire       LOCK,
    input  wire       CLKFB,
    input  wire       RESET,
    input  wire       RESET_P,
    input  wire [5:0] FBDSEL,
    input  wire [5:0] IDSEL,
    input  wire [5:0] ODSEL,
    input  wire [3:0] PSDA,
    input  wire [3:0] DUTYDA,
    input  wire [3:0] FDLY
);
    assign CLKOUT  = CLKIN;
    assign CLKOUTP = PSDA_SEL == "0000" ? CLKIN : !CLKIN;
    assign LOCK    = !RESET && !RESET_P;

    wire unused = ^{DEVICE, FCLKIN, IDIV_SEL, FBDIV_SEL, ODIV_SEL, DUTYDA_SEL, CLKFB, FBDSEL, IDSEL, ODSEL,
                    PSDA, DUTYDA, FDLY};
endmodule

`default_nettype wire
