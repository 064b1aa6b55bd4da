// The lookup engine with a register on every pin, so that its figures do not depend on the pads.
`default_nettype none

module registered_table #(
    parameter PAGES     = 512,
    parameter HASH_BITS = 11
) (
    input  wire                          clk_i,
    input  wire [2*$clog2(PAGES)+90:0] pins_i,
    output reg  [  $clog2(PAGES)+74:0] pins_o
);
    localparam PAGE_BITS = $clog2(PAGES);

    reg rst_q, request_q, lock_q, offer_q, pin_q, pin_moves_q, pin_write_q, unpin_q;
    reg [3:0] op_q, id_q;
    reg [42:0] tag_q;
    reg [31:0] sectors_q;
    reg [PAGE_BITS-1:0] page_q, pin_page_q;

    wire ready, answer, found, locked, idle;
    wire [3:0] id;
    wire [1:0] outcome;
    wire [PAGE_BITS-1:0] page;
    wire [31:0] valid, dirty;

    always @(posedge clk_i) begin
        {rst_q, request_q, op_q, id_q, lock_q, offer_q, page_q, tag_q, sectors_q,
         pin_q, pin_moves_q, pin_write_q, unpin_q, pin_page_q} <= pins_i;
        pins_o <= {ready, answer, found, locked, idle, id, outcome, page, valid, dirty};
    end

    platter_table #(
        .PAGES      (PAGES),
        .HASH_BITS  (HASH_BITS),
        .ID_BITS    (4),
        .CHAIN_LIMIT(8)
    ) lookup (
        .clk_i      (clk_i),
        .rst_i      (rst_q),
        .request_i  (request_q),
        .ready_o    (ready),
        .op_i       (op_q),
        .tag_i      (tag_q),
        .id_i       (id_q),
        .sectors_i  (sectors_q),
        .lock_i     (lock_q),
        .offer_i    (offer_q),
        .page_i     (page_q),
        .answer_o   (answer),
        .id_o       (id),
        .outcome_o  (outcome),
        .found_o    (found),
        .page_o     (page),
        .valid_o    (valid),
        .dirty_o    (dirty),
        .locked_o   (locked),
        .pin_i      (pin_q),
        .pin_page_i (pin_page_q),
        .pin_moves_i(pin_moves_q),
        .pin_write_i(pin_write_q),
        .unpin_i    (unpin_q),
        .idle_o     (idle)
    );
endmodule

`default_nettype wire
