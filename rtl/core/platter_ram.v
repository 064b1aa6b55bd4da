// A memory with one write port and one synchronous read port, which maps to block RAM.
//
// Reading the word that is being written gives an undefined value. No user depends on that case,
// so synthesis is told not to spend logic on it.
`default_nettype none

module platter_ram #(
    parameter WIDTH = 8,
    parameter WORDS = 256
) (
    input wire clk_i,

    input wire                     write_i,
    input wire [$clog2(WORDS)-1:0] write_address_i,
    input wire [        WIDTH-1:0] write_data_i,

    input  wire [$clog2(WORDS)-1:0] read_address_i,
    output reg  [        WIDTH-1:0] read_data_o
);
    (* no_rw_check *)
    reg [WIDTH-1:0] words[0:WORDS-1];

    always @(posedge clk_i) begin
        read_data_o <= words[read_address_i];
        if (write_i) words[write_address_i] <= write_data_i;
    end
endmodule

`default_nettype wire
