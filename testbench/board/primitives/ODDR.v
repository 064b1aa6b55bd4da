// Stands in for Gowin's double-rate output register, where its inputs are constants.
`default_nettype none

module ODDR (
    input  wire CLK,
    input  wire D0,
    input  wire D1,
    input  wire TX,
    output wire Q0
);
    assign Q0 = !TX && (CLK ? D0 : D1);
endmodule

`default_nettype wire
