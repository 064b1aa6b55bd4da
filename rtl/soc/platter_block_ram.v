// The firmware's block RAM as a bus device: two cycles for a word, and one for each further word of
// a cache line.
`default_nettype none

module platter_block_ram #(
    parameter WORDS = 12288
) (
    input wire clk_i,
    input wire rst_i,

    input  wire                     bus_valid_i,
    input  wire                     bus_write_i,
    input  wire                     bus_line_i,
    input  wire [$clog2(WORDS)-1:0] bus_address_i,
    input  wire [             31:0] bus_wdata_i,
    input  wire [              3:0] bus_wstrb_i,
    output reg  [             31:0] bus_rdata_o,
    output reg                      bus_ready_o
);
    localparam BITS = $clog2(WORDS);

    (* no_rw_check *)
    reg [31:0] words[0:WORDS-1];

    wire starts = bus_valid_i && !bus_ready_o;
    wire ends = !bus_line_i || &bus_address_i[2:0];
    wire [BITS-1:0] address = {bus_address_i[BITS-1:3], bus_address_i[2:0] + {2'd0, bus_ready_o}};

    integer lane;
    always @(posedge clk_i) begin
        for (lane = 0; lane < 4; lane = lane + 1)
            if (starts && bus_write_i && bus_wstrb_i[lane]) words[address][8*lane+:8] <= bus_wdata_i[8*lane+:8];
        bus_rdata_o <= words[address];
        bus_ready_o <= (starts || bus_ready_o && !ends) && !rst_i;
    end
endmodule

`default_nettype wire
