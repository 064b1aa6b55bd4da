// The hash table and its chains of tags, walked by up to four lookups at once.
//
//             +-------------------- again, with the next page --------------------+
//             v                                                                   |
//   tag -> 0 read head -> 1 read entry -> 2 compare in slices -> 3 combine -> 4 answer
//
// A lookup takes four cycles for each entry that it visits. The ring never stalls: a lookup that
// must go on takes the place of a new one. So there is no enable to fan out, and a long chain delays
// nobody else.
//
// Linking and unlinking act on the last walk, which must have had the ring to itself.
`default_nettype none

module platter_chains #(
    parameter PAGES     = 512,
    parameter TAG_BITS  = 43,
    parameter HASH_BITS = 11,
    parameter HASH_MIX  = 1,
    parameter ID_BITS   = 8
) (
    input wire clk_i,
    input wire rst_i,

    // Stage 0. Start a walk only when `ready_o`.
    input  wire                start_i,
    input  wire [TAG_BITS-1:0] tag_i,
    input  wire [ ID_BITS-1:0] id_i,
    output wire                ready_o,

    // Stages 2 and 3, for the bitmaps to be read alongside.
    output wire                     comparing_o,
    output wire [$clog2(PAGES)-1:0] compared_page_o,
    output wire                     combining_o,

    // Stage 4. `hit_o` and `id_o` hold until the next walk gets there.
    output reg                done_o,
    output reg                hit_o,
    output reg  [ID_BITS-1:0] id_o,
    output wire               walking_o,  // a walk is in stages 1 to 3, or going round again

    // Changes
    input wire                     link_i,    // give `page_i` the tag that was missed
    input wire [$clog2(PAGES)-1:0] page_i,
    input wire                     unlink_i,  // drop the page that was hit
    input wire                     clear_i,   // empty one chain
    input wire [    HASH_BITS-1:0] clear_chain_i
);
    localparam PAGE_BITS = $clog2(PAGES);
    localparam PRESENT = PAGE_BITS;  // a pointer is this bit and a page number
    localparam SLICE_BITS = 8;  // two levels of four-input logic
    localparam SLICES = (TAG_BITS + SLICE_BITS - 1) / SLICE_BITS;

    reg [3:1] busy_q;
    reg [TAG_BITS-1:0] tag1_q, tag2_q, tag3_q, tag4_q;
    reg [ID_BITS-1:0] id1_q, id2_q, id3_q;
    reg again1_q, again4_q;
    reg [PAGE_BITS-1:0] page1_q, page4_q;
    reg [PAGE_BITS:0] pointer2_q, pointer3_q, next3_q, next4_q;
    reg [SLICES-1:0] equal3_q;

    // What the last walk learned for a change: its chain, that chain's head, and the page before.
    reg [HASH_BITS-1:0] chain1_q, chain_q;
    reg [PAGE_BITS:0] head_q, previous_q;

    wire [HASH_BITS-1:0] chain0;
    wire [PAGE_BITS:0] head1, next2;
    wire [TAG_BITS-1:0] entry_tag2;

    wire [PAGE_BITS:0] pointer1 = again1_q ? {1'b1, page1_q} : head1;
    wire [TAG_BITS-1:0] difference2 = entry_tag2 ^ tag2_q;
    wire hit3 = pointer3_q[PRESENT] && &equal3_q;
    wire again3 = pointer3_q[PRESENT] && !(&equal3_q) && next3_q[PRESENT];

    integer slice;

    always @(posedge clk_i) begin
        busy_q     <= {busy_q[2:1], start_i || again4_q};

        tag1_q     <= again4_q ? tag4_q : tag_i;
        id1_q      <= again4_q ? id_o : id_i;
        again1_q   <= again4_q;
        page1_q    <= next4_q[PAGE_BITS-1:0];
        chain1_q   <= chain0;

        tag2_q     <= tag1_q;
        id2_q      <= id1_q;
        pointer2_q <= pointer1;

        tag3_q     <= tag2_q;
        id3_q      <= id2_q;
        pointer3_q <= pointer2_q;
        next3_q    <= next2;
        for (slice = 0; slice < SLICES; slice = slice + 1)
            equal3_q[slice] <= (difference2 >> slice * SLICE_BITS << TAG_BITS - SLICE_BITS) == 0;

        again4_q <= busy_q[3] && again3;
        done_o   <= busy_q[3] && !again3;
        if (busy_q[3]) begin
            tag4_q  <= tag3_q;
            id_o    <= id3_q;
            hit_o   <= hit3;
            page4_q <= pointer3_q[PAGE_BITS-1:0];
            next4_q <= next3_q;
        end

        if (busy_q[1]) previous_q <= {again1_q, page4_q};
        if (busy_q[1] && !again1_q) begin
            chain_q <= chain1_q;
            head_q  <= head1;
        end

        if (rst_i) begin
            busy_q   <= 0;
            again4_q <= 0;
            done_o   <= 0;
        end
    end

    assign ready_o         = !again4_q;
    assign comparing_o     = busy_q[2];
    assign compared_page_o = pointer2_q[PAGE_BITS-1:0];
    assign combining_o     = busy_q[3];
    assign walking_o       = busy_q != 0 || again4_q;

    platter_hash #(
        .TAG_BITS (TAG_BITS),
        .HASH_BITS(HASH_BITS),
        .HASH_MIX (HASH_MIX)
    ) hash (
        .tag_i  (tag_i),
        .chain_o(chain0)
    );

    platter_ram #(
        .WIDTH(PAGE_BITS + 1),
        .WORDS(1 << HASH_BITS)
    ) heads (
        .clk_i          (clk_i),
        .write_i        (clear_i || link_i || (unlink_i && !previous_q[PRESENT])),
        .write_address_i(clear_i ? clear_chain_i : chain_q),
        .write_data_i   (clear_i ? {(PAGE_BITS + 1) {1'b0}} : link_i ? {1'b1, page_i} : next4_q),
        .read_address_i (chain0),
        .read_data_o    (head1)
    );

    platter_ram #(
        .WIDTH(TAG_BITS),
        .WORDS(PAGES)
    ) tags (
        .clk_i          (clk_i),
        .write_i        (link_i),
        .write_address_i(page_i),
        .write_data_i   (tag4_q),
        .read_address_i (pointer1[PAGE_BITS-1:0]),
        .read_data_o    (entry_tag2)
    );

    platter_ram #(
        .WIDTH(PAGE_BITS + 1),
        .WORDS(PAGES)
    ) nexts (
        .clk_i          (clk_i),
        .write_i        (link_i || (unlink_i && previous_q[PRESENT])),
        .write_address_i(link_i ? page_i : previous_q[PAGE_BITS-1:0]),
        .write_data_i   (link_i ? head_q : next4_q),
        .read_address_i (pointer1[PAGE_BITS-1:0]),
        .read_data_o    (next2)
    );
endmodule

`default_nettype wire
