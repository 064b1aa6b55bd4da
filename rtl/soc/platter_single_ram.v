// A memory with a single port and 16-bit lanes, the shape of the UP5K's SPRAM.
//
// The output holds while the port is disabled, and is undefined after a write.
`default_nettype none

module platter_single_ram #(
    parameter LANES = 1,
    parameter WORDS = 256
) (
    input wire clk_i,

    input  wire                     enable_i,
    input  wire [        LANES-1:0] write_i,
    input  wire [$clog2(WORDS)-1:0] address_i,
    input  wire [     16*LANES-1:0] data_i,
    output wire [     16*LANES-1:0] data_o
);
    genvar lane;
    generate
        for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
            reg [15:0] words[0:WORDS-1];
            reg [15:0] data_q;

            always @(posedge clk_i) begin
                if (enable_i) begin
                    if (write_i[lane]) words[address_i] <= data_i[16*lane+:16];
                    else data_q <= words[address_i];
                end
            end

            assign data_o[16*lane+:16] = data_q;
        end
    endgenerate
endmodule

`default_nettype wire
