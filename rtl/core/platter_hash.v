// Chooses a tag's chain.
//
// The mixing hash is the tag's remainder modulo x^HASH_BITS + x + 1 over GF(2). Any HASH_BITS
// neighbouring tag bits map one to one onto the chains, so no power-of-two stride collides, and the
// three terms keep it to two levels of logic at the default size.
`default_nettype none

module platter_hash #(
    parameter TAG_BITS  = 43,
    parameter HASH_BITS = 11,
    parameter HASH_MIX  = 1
) (
    input  wire [ TAG_BITS-1:0] tag_i,
    output wire [HASH_BITS-1:0] chain_o
);
    localparam [TAG_BITS-1:0] LOW = ~({TAG_BITS{1'b1}} << HASH_BITS);

    // A fold replaces x^HASH_BITS by x + 1, which shortens the tag by HASH_BITS - 1 bits.
    localparam FOLDS = HASH_MIX != 0 ? (TAG_BITS - 2) / (HASH_BITS - 1) : 0;

    reg     [TAG_BITS-1:0] rest;
    integer                fold;

    always @* begin
        rest = tag_i;
        for (fold = 0; fold < FOLDS; fold = fold + 1)
            rest = (rest & LOW) ^ (rest >> HASH_BITS) ^ (rest >> HASH_BITS << 1);
    end

    assign chain_o = rest[HASH_BITS-1:0];

    wire unused_rest = ^rest;
endmodule

`default_nettype wire
