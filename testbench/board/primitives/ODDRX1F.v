// Stands in for the ECP5's double-rate output register, where its inputs are constants.
`default_nettype none

module ODDRX1F (
    input  wire SCLK,
    input  wire RST,
    input  wire D0,
    input  wire D1,
    output wire Q
);
    assign Q = !RST && (SCLK ? D0 : D1);
endmodule

`default_nettype wire
