// Each page's valid and dirty bitmaps, its lock, and whether it is in a chain.
//
//   cycle 0: `page_i`    cycle 1: `linked_o`, and `hold_i` to keep the page    cycle 2: the held page
//
// An update starts from the held page, or from nothing.
`default_nettype none

module platter_bitmaps #(
    parameter PAGES   = 512,
    parameter SECTORS = 32
) (
    input wire clk_i,

    // Reading
    input  wire [$clog2(PAGES)-1:0] page_i,
    output wire                     linked_o,
    input  wire                     hold_i,
    output reg  [$clog2(PAGES)-1:0] page_o,
    output reg  [      SECTORS-1:0] valid_o,
    output reg  [      SECTORS-1:0] dirty_o,
    output wire                     any_dirty_o,
    output reg                      locked_o,

    // Updating
    input wire                     update_i,
    input wire [$clog2(PAGES)-1:0] update_page_i,
    input wire                     keep_i,       // start from the held bitmaps
    input wire [      SECTORS-1:0] valid_mask_i, // the bits to change
    input wire [      SECTORS-1:0] dirty_mask_i,
    input wire                     value_i,      // what they become
    input wire                     locked_i,
    input wire                     linked_i
);
    localparam HALF = SECTORS / 2;

    wire [SECTORS-1:0] valid, dirty;
    wire locked;
    reg [$clog2(PAGES)-1:0] page_q;
    reg [1:0] half_dirty_q;  // in halves, because block RAM is too slow to feed the whole OR

    always @(posedge clk_i) begin
        page_q <= page_i;
        if (hold_i) begin
            page_o       <= page_q;
            valid_o      <= valid;
            dirty_o      <= dirty;
            locked_o     <= locked;
            half_dirty_q <= {dirty[SECTORS-1:HALF] != 0, dirty[HALF-1:0] != 0};
        end
    end

    assign any_dirty_o = half_dirty_q != 0;

    function [SECTORS-1:0] updated(input [SECTORS-1:0] old, input [SECTORS-1:0] mask, input keep,
                                   input value);
        updated = (old & {SECTORS{keep}} & ~mask) | ({SECTORS{value}} & mask);
    endfunction

    platter_ram #(
        .WIDTH(2 * SECTORS + 2),
        .WORDS(PAGES)
    ) ram (
        .clk_i(clk_i),
        .write_i(update_i),
        .write_address_i(update_page_i),
        .write_data_i({
            linked_i,
            locked_i,
            updated(dirty_o, dirty_mask_i, keep_i, value_i),
            updated(valid_o, valid_mask_i, keep_i, value_i)
        }),
        .read_address_i(page_i),
        .read_data_o({linked_o, locked, dirty, valid})
    );
endmodule

`default_nettype wire
