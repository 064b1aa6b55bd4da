// What the mover promises on its ports, to a core, host and memory that obey AXI and may do
// anything else: stall for ever, fail any response, or reset it at any time.
//
// The promises speak only of the ports, and follow one descriptor, chosen freely, from end to end.
// The invariants at the bottom tie them to the mover's state, which makes the whole inductive.
`default_nettype none

module mover #(
    parameter DATA_BITS       = 32,
    parameter MAX_BURST_BEATS = 256
) (
    input wire clk,
    input wire reset,
    input wire follow,  // picks the descriptor being taken

    input wire [39:0] xfer,
    input wire xfer_valid, done_ready,
    input wire [DATA_BITS-1:0] host_wdata, memory_rdata,
    input wire want_ready, wdata_valid, rdata_ready,
    input wire awready, wready, bvalid, arready, rvalid,
    input wire [1:0] bresp, rresp
);

    localparam INDEX_BITS   = 5;
    localparam ADDRESS_BITS = 32;
    localparam BASE_ADDRESS = 'he00;  // so that page 0 straddles a 4 KB boundary
    localparam SECTOR_BEATS = 4096 / DATA_BITS;
    localparam BURST_BEATS  = SECTOR_BEATS < MAX_BURST_BEATS ? SECTOR_BEATS : MAX_BURST_BEATS;
    localparam SPLIT        = SECTOR_BEATS / BURST_BEATS;
    localparam COUNT_BITS   = 8 + $clog2(SPLIT);

    reg started = 1'b0;
    always @(posedge clk) started <= 1'b1;
    wire rst = reset || !started;

    wire idle, xfer_ready, done_valid, want_valid, wdata_ready, rdata_valid, rdata_last;
    wire awvalid, wvalid, wlast, bready, arvalid, rready, rlast;
    wire [7:0] done, awlen, arlen;
    wire [2:0] awsize, arsize;
    wire [4:0] rdata_id;
    wire [15:0] want;
    wire [ADDRESS_BITS-1:0] awaddr, araddr;
    wire [DATA_BITS-1:0] host_rdata, memory_wdata;

    platter_mover #(
        .INDEX_BITS(INDEX_BITS), .DATA_BITS(DATA_BITS), .ADDRESS_BITS(ADDRESS_BITS),
        .BASE_ADDRESS(BASE_ADDRESS), .MAX_BURST_BEATS(MAX_BURST_BEATS)
    ) dut (
        .clk_i(clk), .rst_i(rst), .idle_o(idle),
        .s_axis_xfer_tdata(xfer), .s_axis_xfer_tvalid(xfer_valid), .s_axis_xfer_tready(xfer_ready),
        .m_axis_done_tdata(done), .m_axis_done_tvalid(done_valid), .m_axis_done_tready(done_ready),
        .m_axis_want_tdata(want), .m_axis_want_tvalid(want_valid), .m_axis_want_tready(want_ready),
        .m_axis_rdata_tdata(host_rdata), .m_axis_rdata_tid(rdata_id),
        .m_axis_rdata_tlast(rdata_last), .m_axis_rdata_tvalid(rdata_valid),
        .m_axis_rdata_tready(rdata_ready),
        .s_axis_wdata_tdata(host_wdata), .s_axis_wdata_tvalid(wdata_valid),
        .s_axis_wdata_tready(wdata_ready),
        .m_axi_awaddr(awaddr), .m_axi_awlen(awlen), .m_axi_awsize(awsize),
        .m_axi_awvalid(awvalid), .m_axi_awready(awready),
        .m_axi_wdata(memory_wdata), .m_axi_wlast(wlast),
        .m_axi_wvalid(wvalid), .m_axi_wready(wready),
        .m_axi_bid(1'b0), .m_axi_bresp(bresp), .m_axi_bvalid(bvalid), .m_axi_bready(bready),
        .m_axi_araddr(araddr), .m_axi_arlen(arlen), .m_axi_arsize(arsize),
        .m_axi_arvalid(arvalid), .m_axi_arready(arready),
        .m_axi_rid(1'b0), .m_axi_rdata(memory_rdata), .m_axi_rresp(rresp), .m_axi_rlast(rlast),
        .m_axi_rvalid(rvalid), .m_axi_rready(rready)
    );

    wire [5:0] count = xfer[29:24];
    wire [4:0] id    = xfer[36:32];
    wire write       = xfer[37];
    wire [COUNT_BITS-1:0] bursts = count * SPLIT;

    wire taken    = xfer_valid && xfer_ready;
    wire finished = done_valid && done_ready;
    wire aw = awvalid && awready, w = wvalid && wready, b = bvalid && bready;
    wire ar = arvalid && arready, r = rvalid && rready;
    wire answer = b || r && rlast;

    // ---- What is outstanding

    reg [2:0] descriptors;
    reg [COUNT_BITS-1:0] unaddressed, unsent, unanswered;  // bursts of the descriptors taken
    reg [$clog2(BURST_BEATS)-1:0] write_beat, read_beat;
    reg writing;  // the direction of the newest descriptor

    assign rlast = read_beat == arlen;

    always @(posedge clk) begin
        descriptors <= descriptors + taken - finished;
        unaddressed <= unaddressed + (taken ? bursts : 0) - (aw || ar);
        unsent      <= unsent + (taken && write ? bursts : 0) - (w && wlast);
        unanswered  <= unanswered + (taken ? bursts : 0) - answer;
        if (taken) writing <= write;
        if (w) write_beat <= wlast ? 0 : write_beat + 1;
        if (r) read_beat <= rlast ? 0 : read_beat + 1;
        if (rst) {descriptors, unaddressed, unsent, unanswered} <= 0;
        if (rst) {write_beat, read_beat, writing} <= 0;
    end

    wire owes_write = writing && unanswered > unaddressed && unanswered > unsent;
    wire owes_read  = !writing && unanswered > unaddressed;

    // ---- The descriptor followed

    reg following, followed_write, followed_failed, followed_newest;
    reg [4:0] followed_id;
    reg [2:0] descriptors_ahead;
    reg [COUNT_BITS-1:0] bursts_ahead, own_bursts;
    reg [ADDRESS_BITS-1:0] next_address;

    wire its_turn = following && bursts_ahead == 0 && own_bursts != 0;
    wire its_done = following && descriptors_ahead == 0 && done_valid;

    always @(posedge clk) begin
        if (taken) followed_newest <= 1'b0;
        if (aw || ar) next_address <= next_address + BURST_BEATS * DATA_BITS / 8;
        if (answer && bursts_ahead != 0) bursts_ahead <= bursts_ahead - 1;
        if (answer && its_turn) own_bursts <= own_bursts - 1;
        if (its_turn && (b && bresp[1] || r && rresp[1])) followed_failed <= 1'b1;
        if (finished) descriptors_ahead <= descriptors_ahead - 1;
        if (its_done && done_ready) following <= 1'b0;
        if (taken && follow && !following) begin
            {following, followed_newest, followed_failed} <= 3'b110;
            {followed_id, followed_write} <= {id, write};
            descriptors_ahead <= descriptors - finished;
            bursts_ahead      <= unanswered - answer;
            own_bursts        <= bursts;
            next_address      <= BASE_ADDRESS + 512 * ((xfer[15:0] << INDEX_BITS) + xfer[20:16]);
        end
        if (rst) following <= 1'b0;
    end

    // ---- Assumptions

    `define HELD(valid, ready, payload) \
        (!$past(valid && !ready && !rst) || valid && $stable(payload))

    always @(posedge clk) if (!rst) begin
        assume(`HELD(xfer_valid, xfer_ready, xfer));
        assume(`HELD(wdata_valid, wdata_ready, host_wdata));
        assume(`HELD(bvalid, bready, bresp));
        assume(`HELD(rvalid, rready, {rresp, memory_rdata}));
        assume(!bvalid || owes_write);
        assume(!rvalid || owes_read);
    end

    // ---- Promises

    wire active = done_valid || awvalid || arvalid || unsent != 0 ||
                  owes_write && bready || owes_read && (rdata_valid || !rvalid);

    always @(posedge clk) if (!rst) begin
        // An offer stands, unchanged, until it is taken.
        aw_held:    assert(`HELD(awvalid, awready, {awaddr, awlen, awsize}));
        ar_held:    assert(`HELD(arvalid, arready, {araddr, arlen, arsize}));
        w_held:     assert(`HELD(wvalid, wready, {memory_wdata, wlast}));
        rdata_held: assert(`HELD(rdata_valid, rdata_ready, {host_rdata, rdata_id, rdata_last}));
        want_held:  assert(`HELD(want_valid, want_ready, want));
        done_held:  assert(`HELD(done_valid, done_ready, done));
        if ($past(rst)) quiet: assert(idle && !(awvalid || arvalid || wvalid || rdata_valid));

        // Every beat passes through once, unchanged.
        writes_pass: assert(memory_wdata == host_wdata && w == (wdata_valid && wdata_ready));
        reads_pass:  assert(host_rdata == memory_rdata && r == (rdata_valid && rdata_ready));

        // Bursts are well formed, and just those asked for. No valid waits for a ready.
        if (awvalid) aw_within_4k: assert(awaddr[11:0] + (awlen + 1 << awsize) <= 4096);
        if (arvalid) ar_within_4k: assert(araddr[11:0] + (arlen + 1 << arsize) <= 4096);
        if (wvalid) last_marked: assert(wlast == (write_beat == awlen));
        aw_offered: assert(awvalid == (unaddressed != 0 && writing));
        ar_offered: assert(arvalid == (unaddressed != 0 && !writing));
        w_offered:  assert(wvalid == (unsent != 0 && wdata_valid));

        // Reads and writes are never outstanding together, so the memory cannot reorder them.
        if (taken && write != writing) in_order: assert(unanswered == 0);

        // The host is asked once for each write that has sectors.
        if ($past(taken && write && count != 0 && !rst))
            asked: assert(want_valid && want == $past({2'd0, count, 3'd0, id}));
        else if (want_valid) asked_once: assert($past(want_valid && !want_ready));

        // A descriptor gets its own addresses, its own packet, and then one truthful done beat.
        if (following && followed_newest && (awvalid || arvalid))
            addressed: assert((awvalid ? awaddr : araddr) == next_address);
        if (its_turn && rdata_valid)
            labelled: assert(rdata_id == followed_id && rdata_last == (rlast && own_bursts == 1));
        if (its_done) truthful: assert(own_bursts == 0 && done == followed_failed);
        if (done_valid) done_once: assert(descriptors != 0);
        idle_is_exact: assert(idle == (descriptors == 0 && !want_valid));

        // No deadlock: with work in hand, it is never two clocks without offering or listening.
        if (descriptors != 0 && $past(descriptors != 0 && !rst))
            progress: assert(active || $past(active));
        if (idle && xfer_valid) welcoming: assert(xfer_ready);

        // The assumptions leave room for the real thing.
        failed_write: cover(its_done && followed_write && followed_failed);
        failed_read: cover(its_done && !followed_write && followed_failed);
        queue_full: cover(descriptors == 5);
        across_4k: cover(ar && araddr == 'h1000 && $past(ar && araddr < 'h1000));
        back_to_back: cover(r && rdata_id != $past(rdata_id) && $past(r));
        data_before_address: cover(w && wlast && awvalid && unaddressed == unanswered);
    end

    // ---- Invariants

    wire [10:0] slots[0:3];
    assign {slots[0], slots[1]} = {dut.queue_q[0], dut.queue_q[1]};
    assign {slots[2], slots[3]} = {dut.queue_q[2], dut.queue_q[3]};

    wire [2:0] queued = dut.tail_q - dut.head_q;
    wire [2:0] followed_place = descriptors_ahead - done_valid;

    // The bursts to be answered before each slot's descriptor is finished. Relating each slot to
    // its neighbour spares the solver a sum of four, which takes it minutes.
    wire [COUNT_BITS-1:0] due[0:3];

    for (genvar n = 0; n < 4; n = n + 1) begin : g_slot
        reg [COUNT_BITS-1:0] due_q;
        assign due[n] = due_q;
        always @(posedge clk)
            due_q <= (taken && dut.tail_q[1:0] == n ? unanswered + bursts : due_q) - answer;

        wire [1:0] place = n - dut.head_q[1:0];
        wire [COUNT_BITS-1:0] ahead = place == 0 ? 0 : due[(n+3)%4];
        wire [COUNT_BITS-1:0] own   = slots[n][5:0] * SPLIT - (place == 0 ? dut.burst_q - 1 : 0);

        always @(posedge clk) if (!rst && place < queued) begin
            assert(due_q == ahead + own && due_q >= ahead && due_q <= (place + 1) * 63 * SPLIT);
            if (place == queued - 1) assert(unanswered == due_q);
            if (following && !its_done && followed_place == place) begin
                assert(followed_id == slots[n][10:6] && followed_write == writing);
                assert(bursts_ahead == ahead && own_bursts == own);
                assert(followed_failed == (place == 0 && dut.failed_q));
            end
        end
    end

    always @(posedge clk) if (!rst) begin
        assert(queued <= 4 && descriptors == queued + done_valid);
        assert(unaddressed == dut.unaddressed_q&& unsent == dut.unsent_q);
        assert(writing == dut.writing_q&& (writing ? read_beat : write_beat | unsent) == 0);
        assert(dut.beat_q== (write_beat | read_beat));
        assert(unanswered >= unaddressed && unanswered >= unsent);
        if (write_beat != 0) assert(unsent != 0);
        if (read_beat != 0) assert(owes_read);
        if (queued == 0) assert(unanswered == 0);
        if (queued == 0 || dut.head_count == 0) assert(dut.burst_q== 1 && !dut.failed_q);
        else assert(dut.burst_q>= 1 && dut.burst_q<= dut.head_count * SPLIT);
        if (unaddressed != 0) assert(awaddr[$clog2(BURST_BEATS*DATA_BITS/8)-1:0] == 0);
        if (following) assert(descriptors_ahead < descriptors);
        if (its_done) assert(bursts_ahead == 0);
    end

endmodule

`default_nettype wire
