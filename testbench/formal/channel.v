// What the medium channel promises, to a core, a medium and a mover that may stall for ever, fail
// anything, or be reset at any time: each wanted sector is asked for once, of medium and mover alike,
// and the answer comes after theirs and tells the truth.
`default_nettype none

module channel #(
    parameter INDEX_BITS = 5
) (
    input wire clk,
    input wire reset,

    input wire [103:0] descriptor,
    input wire [7:0] status,
    input wire descriptor_valid, moved_ready, request_ready, status_valid
);
    localparam SECTORS = 1 << INDEX_BITS;

    reg started = 1'b0;
    always @(posedge clk) started <= 1'b1;
    wire rst = reset || !started;

    wire idle, descriptor_ready, moved_valid, request_valid, status_ready;
    wire [7:0] moved;
    wire [63:0] request;

    platter_medium_channel #(.INDEX_BITS(INDEX_BITS)) dut (
        .clk_i(clk), .rst_i(rst), .idle_o(idle),
        .s_axis_medium_tdata(descriptor), .s_axis_medium_tvalid(descriptor_valid),
        .s_axis_medium_tready(descriptor_ready),
        .m_axis_moved_tdata(moved), .m_axis_moved_tvalid(moved_valid), .m_axis_moved_tready(moved_ready),
        .m_axis_request_tdata(request), .m_axis_request_tvalid(request_valid),
        .m_axis_request_tready(request_ready),
        .s_axis_status_tdata(status), .s_axis_status_tvalid(status_valid), .s_axis_status_tready(status_ready)
    );

    wire [39:0] xfer = dut.mover.s_axis_xfer_tdata;
    wire xfer_valid  = dut.mover.s_axis_xfer_tvalid;
    wire xfer_ready  = dut.mover.s_axis_xfer_tready;
    wire moving      = dut.mover.busy;
    wire done_failed = dut.done_valid && dut.done[0];

    function [SECTORS-1:0] span(input [5:0] first, input [5:0] count);
        span = ~({SECTORS{1'b1}} << count) << first;
    endfunction

    // ---- The descriptor in hand, and what has been done for it

    reg busy, write, last, failed, status_due, xfer_due;
    reg [47:0] lba;
    reg [15:0] page;
    reg [SECTORS-1:0] wanted, asked;
    reg [5:0] asked_first, asked_count, quiet_cycles;

    wire [47:0] first = request[47:0] - lba;
    wire [5:0] count = request[53:48];
    wire [SECTORS-1:0] run = span(first[5:0], count);
    wire waiting = request_valid || xfer_valid || moved_valid || moving || status_ready;

    always @(posedge clk) begin
        if (descriptor_valid && descriptor_ready) begin
            {last, write, page, lba} <= {descriptor[97:96], descriptor[63:0]};
            wanted <= descriptor[64+:SECTORS];
            {busy, failed} <= 2'b10;
            asked <= 0;
        end
        if (request_valid && request_ready) begin
            asked <= asked | run;
            {asked_first, asked_count} <= {first[5:0], count};
            {status_due, xfer_due} <= 2'b11;
        end
        if (xfer_valid && xfer_ready) xfer_due <= 0;
        if (status_valid && status_ready) status_due <= 0;
        if (status_valid && status_ready && status[0] || done_failed) failed <= 1;
        if (moved_valid && moved_ready) busy <= 0;
        quiet_cycles <= busy && !waiting ? quiet_cycles + 1 : 0;
        if (rst) {busy, status_due, xfer_due, quiet_cycles} <= 0;
    end

    always @(posedge clk) if (!rst) assume(!status_valid || status_due);

    // ---- Promises

    `define HELD(valid, ready, payload) \
        (!$past(valid && !ready && !rst) || valid && $stable(payload))

    always @(posedge clk) if (!rst) begin
        request_held: assert(`HELD(request_valid, request_ready, request));
        xfer_held:    assert(`HELD(xfer_valid, xfer_ready, xfer));
        moved_held:   assert(`HELD(moved_valid, moved_ready, moved));
        welcoming:    assert(descriptor_ready == !busy && idle == !busy);

        if (request_valid) begin
            right_sectors: assert(busy && first < SECTORS && count != 0 && first + count <= SECTORS &&
                                  (run & ~(wanted & ~asked)) == 0);
            whole_run: assert(((run << 1 | run >> 1) & ~run & wanted) == 0);
            right_flags: assert(request[63:54] == {run[SECTORS-1] && !last, write, 2'd0});
            one_at_a_time: assert(!status_due && !xfer_due && !moving);
            stops_at_a_failure: assert(!failed);
        end

        // The mover is given each request's sectors once, and only after the medium has taken it.
        if (xfer_valid)
            same_sectors: assert(xfer_due && xfer == {!write, 7'd0, asked_count, 2'd0, asked_first, page});

        if (moved_valid) begin
            all_answered: assert(busy && !status_due && !xfer_due && !moving);
            truthful: assert(moved == failed);
            complete: assert(failed || asked == wanted);
        end

        progress: assert(quiet_cycles <= SECTORS + 2);

        two_runs: cover(moved_valid && !failed && wanted == 5);
        ended_early: cover(moved_valid && asked != wanted);
        status_first: cover(moving && !status_due);
        done_first: cover(status_due && !xfer_due && !moving);
    end

    // ---- Invariants

    wire scanning = dut.state_q == 1, in_move = dut.state_q == 4;
    wire in_run = request_valid || xfer_valid || in_move;
    wire [6:0] found = dut.first_q + dut.count_q;
    wire [SECTORS-1:0] own = span(dut.first_q, dut.count_q);
    wire after_wanted = dut.first_q != 0 && wanted[dut.first_q-1];

    always @(posedge clk) if (!rst) begin
        assert(dut.state_q <= 5 && xfer_due == xfer_valid);
        assert(status_due == (xfer_valid || in_move && dut.status_due_q));
        assert(moving == (in_move && dut.done_due_q));
        if (busy) assert({last, write, page, failed} == {dut.last_q, dut.write_q, dut.page_q, dut.failed_q});
        if (scanning || in_run) begin
            assert(found <= SECTORS && dut.lba_q == lba + dut.first_q && dut.rest_q == wanted >> found);
            assert((own & ~wanted) == 0 && !(after_wanted && (dut.count_q != 0 || dut.rest_q[0])));
            assert(asked == (wanted & span(0, dut.first_q) | (xfer_valid || in_move ? own : 0)));
            assert(!failed || in_move || dut.count_q == 0);
        end
        if (in_run) assert(dut.count_q != 0 && !dut.rest_q[0]);
        if (xfer_valid) assert({asked_first, asked_count} == {dut.first_q, dut.count_q});
        if (scanning) assert(quiet_cycles <= found);
        if (!busy || in_move) assert(quiet_cycles == 0);
    end
endmodule

`default_nettype wire
