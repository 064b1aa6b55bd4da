// The lookup engine: the chains, the bitmaps and every operation on them.
//
// Cycles from request to answer, for a tag that is d entries down its chain (d >= 1, also for a miss):
//   LOOKUP         4d       one may start in every cycle, and answers may pass each other
//   FIND_DIRTY     3 + n    for n pages examined
//   the others     4d + 2
//
// All but LOOKUP have the table to themselves, from request to answer. So no lookup can see half of
// a change, and two inserts of one tag cannot both miss.
//
// With a CHAIN_LIMIT, d is never above it: an insert into a full chain is refused. The answer then
// shows the chain's last page, where the walk ended, for the firmware to evict.
`default_nettype none
`include "platter_registers.vh"

module platter_table #(
    parameter PAGES       = 512,
    parameter INDEX_BITS  = 5,    // a page holds 2^this sectors
    parameter HASH_BITS   = 11,   // there are 2^this chains
    parameter HASH_MIX    = 1,    // 0 hashes by the tag's low bits
    parameter ID_BITS     = 8,    // of the label that an answer carries back
    parameter PIN_BITS    = 2,    // there are at most 2^this pins
    parameter CHAIN_LIMIT = 0     // a chain holds at most this many pages: 2 to 255, or 0 for any
) (
    input wire clk_i,
    input wire rst_i,  // empties the table, in as many cycles as it has chains or pages

    // Requests
    input  wire                       request_i,
    output wire                       ready_o,
    input  wire [                3:0] op_i,
    input  wire [    47-INDEX_BITS:0] tag_i,
    input  wire [        ID_BITS-1:0] id_i,
    input  wire [(1<<INDEX_BITS)-1:0] sectors_i,
    input  wire                       lock_i,
    input  wire                       offer_i,    // `page_i` is given, and is below PAGES
    input  wire [  $clog2(PAGES)-1:0] page_i,

    // Answers. The page means something if INSERTED, and with the rest if `found_o`.
    output wire                       answer_o,
    output wire [        ID_BITS-1:0] id_o,       // a LOOKUP's; 0 for the others
    output wire [                1:0] outcome_o,
    output wire                       found_o,
    output wire [  $clog2(PAGES)-1:0] page_o,
    output wire [(1<<INDEX_BITS)-1:0] valid_o,
    output wire [(1<<INDEX_BITS)-1:0] dirty_o,
    output wire                       locked_o,

    // Pins, which come and go in order. None may come while a change is under way.
    input wire                     pin_i,
    input wire [$clog2(PAGES)-1:0] pin_page_i,
    input wire                     pin_moves_i,
    input wire                     pin_write_i,
    input wire                     unpin_i,

    output wire idle_o
);
    localparam PAGE_BITS = $clog2(PAGES);
    localparam SECTORS = 1 << INDEX_BITS;
    localparam CLEAR_BITS = HASH_BITS > PAGE_BITS ? HASH_BITS : PAGE_BITS;
    localparam [31:0] LAST_PAGE = PAGES - 1;
    localparam VISIT_BITS = CHAIN_LIMIT > 2 ? $clog2(CHAIN_LIMIT) : 1;
    localparam [31:0] LAST_VISIT = CHAIN_LIMIT - 1;

    // No such module exists: its name is the error message. An empty chain takes one visit too, so
    // the count of visits could not enforce a limit of 1.
    generate
        if (CHAIN_LIMIT != 0 && (CHAIN_LIMIT < 2 || CHAIN_LIMIT > 255)) begin : bad_limit
            CHAIN_LIMIT_must_be_0_or_from_2_to_255 stop ();
        end
    endgenerate

    // One-hot, since these bits steer wide registers.
    localparam CLEARING = 0, OPEN = 1, WALKING = 2, DECIDING = 3, SCANNING = 4, ANSWERING = 5;
    reg [5:0] state_q;

    // The change under way, decoded.
    reg inserts_q, writes_q, cleans_q, discards_q, unlinks_q;
    reg changes_valid_q, changes_dirty_q, sets_q, lock_q, offer_q;
    reg [SECTORS-1:0] sectors_q;
    reg [PAGE_BITS-1:0] page_q;

    // The entries that its walk has visited, and whether a chain may have no more.
    reg [VISIT_BITS-1:0] visits_q;
    reg at_limit_q;

    // What was decided.
    reg found_q, link_q, unlink_q, update_q, refused_q;

    reg [CLEAR_BITS-1:0] clear_q;

    wire ring_ready, walking, comparing, combining, walked, hit;
    wire [PAGE_BITS-1:0] compared_page, held_page;
    wire [ID_BITS-1:0] walked_id;
    wire linked, any_dirty, pinned, being_written;

    wire is_lookup = op_i == `PLATTER_OP_LOOKUP;
    wire is_scan = op_i == `PLATTER_OP_FIND_DIRTY;
    assign ready_o = state_q[OPEN] && (is_lookup ? ring_ready : !walking);
    wire accept = request_i && ready_o;

    // FIND_DIRTY reads a page in every cycle, and sees it two cycles later.
    reg [4:0] scanned_q;
    reg [1:0] scan_seen_q, scan_last_q;
    wire scan_found = scan_seen_q[1] && any_dirty && offer_q;
    wire scan_ends = scan_found || scan_last_q[1];

    wire refuse_found = (writes_q && locked_o) || (cleans_q && being_written) ||
        (discards_q && pinned) || (unlinks_q && (any_dirty || pinned || locked_o));
    wire chain_full = CHAIN_LIMIT != 0 && inserts_q && at_limit_q;
    wire can_link = !hit && inserts_q && offer_q && !chain_full;
    wire can_change = hit && !refuse_found;

    always @(posedge clk_i) begin
        state_q[CLEARING] <= state_q[CLEARING] && !(&clear_q);
        state_q[OPEN] <= (state_q[CLEARING] && &clear_q) || state_q[ANSWERING] ||
            (state_q[OPEN] && !(accept && !is_lookup));
        state_q[WALKING] <= (accept && !is_lookup && !is_scan) || (state_q[WALKING] && !walked);
        state_q[DECIDING] <= state_q[WALKING] && walked;
        state_q[SCANNING] <= (accept && is_scan) || (state_q[SCANNING] && !scan_ends);
        state_q[ANSWERING] <= state_q[DECIDING] || (state_q[SCANNING] && scan_ends);

        if (state_q[CLEARING]) clear_q <= clear_q + 1'b1;

        if (state_q[OPEN]) begin
            inserts_q <= op_i == `PLATTER_OP_INSERT || op_i == `PLATTER_OP_WRITE;
            writes_q <= op_i == `PLATTER_OP_WRITE;
            cleans_q <= op_i == `PLATTER_OP_CLEAN;
            discards_q <= op_i == `PLATTER_OP_DISCARD;
            unlinks_q <= op_i == `PLATTER_OP_UNLINK;
            sets_q <= op_i == `PLATTER_OP_WRITE || op_i == `PLATTER_OP_FILL;
            changes_valid_q <= op_i == `PLATTER_OP_WRITE || op_i == `PLATTER_OP_FILL ||
                op_i == `PLATTER_OP_DISCARD;
            changes_dirty_q <= op_i == `PLATTER_OP_WRITE || op_i == `PLATTER_OP_CLEAN ||
                op_i == `PLATTER_OP_DISCARD;
            lock_q <= lock_i && op_i != `PLATTER_OP_WRITE && op_i != `PLATTER_OP_UNLINK;
            sectors_q <= sectors_i;
            page_q <= page_i;
        end

        // The offered page's entry is read just before each of the walk's own. With an `if`, the
        // block RAM would drive this flip-flop's clock enable, and that path would set the clock.
        offer_q <= state_q[OPEN] ? offer_i : offer_q && !(state_q[WALKING] && comparing && linked);

        if (state_q[OPEN]) visits_q <= 0;
        else if (combining) visits_q <= visits_q + 1'b1;
        if (combining) at_limit_q <= visits_q == LAST_VISIT[VISIT_BITS-1:0];

        scanned_q   <= 0;
        scan_seen_q <= 0;
        scan_last_q <= 0;
        if (state_q[SCANNING]) begin
            page_q      <= page_q + 1'b1;
            scanned_q   <= scanned_q + 1'b1;
            scan_seen_q <= {scan_seen_q[0], 1'b1};
            scan_last_q <= {scan_last_q[0], &scanned_q || page_q == LAST_PAGE[PAGE_BITS-1:0] || !offer_q};
        end

        found_q   <= state_q[SCANNING] ? scan_found : hit || chain_full;
        link_q    <= state_q[DECIDING] && can_link;
        unlink_q  <= state_q[DECIDING] && can_change && unlinks_q;
        update_q  <= state_q[DECIDING] && (can_link || can_change);
        refused_q <= state_q[DECIDING] && (hit ? refuse_found : (inserts_q && !offer_q) || chain_full);

        if (rst_i) begin
            state_q  <= 1 << CLEARING;
            clear_q  <= 0;
            link_q   <= 0;
            unlink_q <= 0;
            sets_q   <= 0;
            lock_q   <= 0;
        end
    end

    assign answer_o = state_q[ANSWERING] || (state_q[OPEN] && walked);
    assign id_o = state_q[ANSWERING] ? 0 : walked_id;
    assign found_o = state_q[ANSWERING] ? found_q : hit;
    assign page_o = link_q ? page_q : held_page;
    assign outcome_o = refused_q ? `PLATTER_OUTCOME_REFUSED :
        link_q ? `PLATTER_OUTCOME_INSERTED : found_o ? `PLATTER_OUTCOME_DONE : `PLATTER_OUTCOME_ABSENT;
    assign idle_o = state_q[OPEN] && !walking && !walked;

    platter_chains #(
        .PAGES    (PAGES),
        .TAG_BITS (48 - INDEX_BITS),
        .HASH_BITS(HASH_BITS),
        .HASH_MIX (HASH_MIX),
        .ID_BITS  (ID_BITS)
    ) chains (
        .clk_i          (clk_i),
        .rst_i          (rst_i),
        .start_i        (accept && !is_scan),
        .tag_i          (tag_i),
        .id_i           (id_i),
        .ready_o        (ring_ready),
        .comparing_o    (comparing),
        .compared_page_o(compared_page),
        .combining_o    (combining),
        .done_o         (walked),
        .hit_o          (hit),
        .id_o           (walked_id),
        .walking_o      (walking),
        .link_i         (link_q),
        .page_i         (page_q),
        .unlink_i       (unlink_q),
        .clear_i        (state_q[CLEARING]),
        .clear_chain_i  (clear_q[HASH_BITS-1:0])
    );

    wire stays = !state_q[CLEARING] && !unlink_q;

    platter_bitmaps #(
        .PAGES  (PAGES),
        .SECTORS(SECTORS)
    ) bitmaps (
        .clk_i        (clk_i),
        .page_i       (comparing ? compared_page : page_q),
        .linked_o     (linked),
        .hold_i       (combining || (state_q[SCANNING] && !scan_found)),
        .page_o       (held_page),
        .valid_o      (valid_o),
        .dirty_o      (dirty_o),
        .any_dirty_o  (any_dirty),
        .locked_o     (locked_o),
        .update_i     (update_q || state_q[CLEARING]),
        .update_page_i(state_q[CLEARING] ? clear_q[PAGE_BITS-1:0] : page_o),
        .keep_i       (stays && !link_q),
        .valid_mask_i (sectors_q & {SECTORS{changes_valid_q}}),
        .dirty_mask_i (sectors_q & {SECTORS{changes_dirty_q}}),
        .value_i      (sets_q),
        .locked_i     (lock_q),
        .linked_i     (stays)
    );

    platter_pins #(
        .PAGE_BITS (PAGE_BITS),
        .DEPTH_BITS(PIN_BITS)
    ) pins (
        .clk_i       (clk_i),
        .rst_i       (rst_i),
        .push_i      (pin_i),
        .push_page_i (pin_page_i),
        .push_moves_i(pin_moves_i),
        .push_write_i(pin_write_i),
        .pop_i       (unpin_i),
        .page_i      (held_page),
        .pinned_o    (pinned),
        .written_o   (being_written)
    );
endmodule

`default_nettype wire
