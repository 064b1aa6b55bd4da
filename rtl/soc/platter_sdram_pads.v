// The SDRAM's pins, each with a register in its pad, so that routing does not change their timing.
//
// The chip's clock must lag ours by a quarter of a period. At 50 MHz it then samples a pin 5 ns after
// the pin has changed, and its own data arrives about 4 ns before our next edge.
//
// The output enable is not in the pads. It comes on a cycle early instead, and so has time to spare.
`default_nettype none

module platter_sdram_pads #(
    parameter DATA_BITS = 16,
    parameter ROW_BITS  = 13
) (
    input wire clk_i,

    // The controller
    input  wire [            2:0] command_i,
    input  wire [            1:0] bank_i,
    input  wire [   ROW_BITS-1:0] address_i,
    input  wire [DATA_BITS/8-1:0] mask_i,
    input  wire [  DATA_BITS-1:0] data_i,
    input  wire                   drive_i,
    output wire [  DATA_BITS-1:0] data_o,

    // The chip
    output wire [            2:0] command_o,  // RAS#, CAS#, WE#
    output wire [            1:0] bank_o,
    output wire [   ROW_BITS-1:0] address_o,
    output wire [DATA_BITS/8-1:0] mask_o,
    inout  wire [  DATA_BITS-1:0] data_io
);
    localparam OUTPUTS = 3 + 2 + ROW_BITS + DATA_BITS / 8 + DATA_BITS;

    // syn_useioff asks for the pad on Lattice's parts. The command is a NOP from power-up. The rest
    // start low, since Gowin's pads take an input and an output register only if they are alike.
    (* syn_useioff, ioff_dir = "output" *) reg [OUTPUTS-1:0] outputs_q = {3'b111, {OUTPUTS - 3{1'b0}}};
    (* syn_useioff, ioff_dir = "input" *) reg [DATA_BITS-1:0] inputs_q;
    reg drive_q = 0;

    wire [DATA_BITS-1:0] driven;

    always @(posedge clk_i) begin
        outputs_q <= {command_i, bank_i, address_i, mask_i, data_i};
        inputs_q  <= data_io;
        drive_q   <= drive_i;
    end

    assign {command_o, bank_o, address_o, mask_o, driven} = outputs_q;
    assign data_io = drive_i || drive_q ? driven : {DATA_BITS{1'bz}};
    assign data_o = inputs_q;
endmodule

`default_nettype wire
