// Stands in for platter_ram in proofs, and promises no more than it does: reading the word that is
// being written, or one past the end, gives whatever hurts most.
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
    (* anyseq *) wire [WIDTH-1:0] anything;

    // A large memory remembers one word, which the solver picks. The others read as anything.
    localparam LARGE = WORDS >= 32, KEPT = LARGE ? 1 : WORDS;
    (* anyconst *) wire [$clog2(WORDS)-1:0] any_address;
    wire [$clog2(WORDS)-1:0] first_kept = LARGE ? any_address : 0;

    reg [KEPT*WIDTH-1:0] words;
    reg defined_q;  // `read_data_o` is the word that was asked for

    wire collides = write_i && write_address_i == read_address_i;

    always @(posedge clk_i) begin
        read_data_o <= anything;
        defined_q   <= read_address_i < WORDS && !collides;
        for (integer word = 0; word < KEPT; word++) begin
            if (read_address_i == first_kept + word && !collides) read_data_o <= words[word*WIDTH+:WIDTH];
            if (write_i && write_address_i == first_kept + word) words[word*WIDTH+:WIDTH] <= write_data_i;
        end
    end
endmodule

`default_nettype wire
