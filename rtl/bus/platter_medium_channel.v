// Moves each medium descriptor's sectors between cache memory (AXI4) and the medium port.
//
//   IDLE -> SCAN -> REQUEST -> START -> MOVE -> SCAN ... -> ANSWER -> IDLE
//
// The bitmap is cut into runs of sectors. Each run is one request to the medium and one descriptor
// for a mover, and is over when both have answered. The first run that fails ends the descriptor.
// Besides the data's own cycles, it takes one for each sector up to the last, and about 7 for a run.
`default_nettype none

module platter_medium_channel #(
    parameter        INDEX_BITS      = 5,    // a page holds 2^this sectors, as in the core
    parameter        DATA_BITS       = 32,   // of memory and both streams: 8, 16, ... 1024
    parameter        ADDRESS_BITS    = 32,   // of memory: 12 to 64
    parameter [63:0] BASE_ADDRESS    = 0,    // of page 0: a multiple of 512
    parameter        MAX_BURST_BEATS = 256   // 2, 4, ... 256; a burst is also at most a sector
) (
    input  wire clk_i,
    input  wire rst_i,
    output wire idle_o,  // every descriptor taken has been answered

    // The core: descriptors, and a beat for each once it is moved (bit 0: it failed).
    input  wire [103:0] s_axis_medium_tdata,
    input  wire         s_axis_medium_tvalid,
    output wire         s_axis_medium_tready,
    output wire [  7:0] m_axis_moved_tdata,
    output wire         m_axis_moved_tvalid,
    input  wire         m_axis_moved_tready,

    // The medium: a request, then its bytes one way or the other, then its status (bit 0: it failed).
    output wire [         63:0] m_axis_request_tdata,
    output wire                 m_axis_request_tvalid,
    input  wire                 m_axis_request_tready,
    output wire [DATA_BITS-1:0] m_axis_store_tdata,
    output wire                 m_axis_store_tvalid,
    input  wire                 m_axis_store_tready,
    input  wire [DATA_BITS-1:0] s_axis_load_tdata,
    input  wire                 s_axis_load_tvalid,
    output wire                 s_axis_load_tready,
    input  wire [          7:0] s_axis_status_tdata,
    input  wire                 s_axis_status_tvalid,
    output wire                 s_axis_status_tready,

    // Cache memory.
    output wire                    m_axi_awid,
    output wire [ADDRESS_BITS-1:0] m_axi_awaddr,
    output wire [             7:0] m_axi_awlen,
    output wire [             2:0] m_axi_awsize,
    output wire [             1:0] m_axi_awburst,
    output wire [             3:0] m_axi_awcache,
    output wire [             2:0] m_axi_awprot,
    output wire                    m_axi_awvalid,
    input  wire                    m_axi_awready,
    output wire [   DATA_BITS-1:0] m_axi_wdata,
    output wire [ DATA_BITS/8-1:0] m_axi_wstrb,
    output wire                    m_axi_wlast,
    output wire                    m_axi_wvalid,
    input  wire                    m_axi_wready,
    input  wire                    m_axi_bid,
    input  wire [             1:0] m_axi_bresp,
    input  wire                    m_axi_bvalid,
    output wire                    m_axi_bready,
    output wire                    m_axi_arid,
    output wire [ADDRESS_BITS-1:0] m_axi_araddr,
    output wire [             7:0] m_axi_arlen,
    output wire [             2:0] m_axi_arsize,
    output wire [             1:0] m_axi_arburst,
    output wire [             3:0] m_axi_arcache,
    output wire [             2:0] m_axi_arprot,
    output wire                    m_axi_arvalid,
    input  wire                    m_axi_arready,
    input  wire                    m_axi_rid,
    input  wire [   DATA_BITS-1:0] m_axi_rdata,
    input  wire [             1:0] m_axi_rresp,
    input  wire                    m_axi_rlast,
    input  wire                    m_axi_rvalid,
    output wire                    m_axi_rready
);
    localparam SECTORS = 1 << INDEX_BITS;
    localparam [2:0] IDLE = 0, SCAN = 1, REQUEST = 2, START = 3, MOVE = 4, ANSWER = 5;

    reg [2:0] state_q;
    reg [15:0] page_q;
    reg write_q, last_q, failed_q;

    // The run, as far as it has been found. Bit 0 of rest_q is the sector after it.
    reg [47:0] lba_q;
    reg [5:0] first_q, count_q;
    reg [SECTORS-1:0] rest_q;

    reg status_due_q, done_due_q;

    wire xfer_ready, done_valid;
    wire [7:0] done;

    wire skips = state_q == SCAN && count_q == 0 && !rest_q[0];
    wire run_ends = state_q == MOVE && !status_due_q && !done_due_q;
    wire [5:0] step = skips ? 6'd1 : count_q;
    wire more = first_q + count_q == SECTORS && !last_q;

    always @(posedge clk_i) begin
        case (state_q)
            IDLE: begin
                {last_q, write_q} <= s_axis_medium_tdata[97:96];
                rest_q            <= s_axis_medium_tdata[64+:SECTORS];
                {page_q, lba_q}   <= s_axis_medium_tdata[63:0];
                first_q           <= 0;
                count_q           <= 0;
                failed_q          <= 0;
                if (s_axis_medium_tvalid) state_q <= SCAN;
            end
            SCAN:
            if (count_q != 0 && !rest_q[0]) begin
                state_q <= REQUEST;
            end else if (rest_q == 0 || failed_q) begin
                state_q <= ANSWER;
            end else begin
                rest_q <= rest_q >> 1;
                if (rest_q[0]) count_q <= count_q + 1'b1;
            end
            REQUEST: if (m_axis_request_tready) state_q <= START;
            START: begin
                status_due_q <= 1;
                done_due_q   <= 1;
                if (xfer_ready) state_q <= MOVE;
            end
            MOVE: begin
                if (s_axis_status_tvalid) status_due_q <= 0;
                if (done_valid) done_due_q <= 0;
                if (s_axis_status_tvalid && status_due_q && s_axis_status_tdata[0]) failed_q <= 1;
                if (done_valid && done[0]) failed_q <= 1;
                if (run_ends) state_q <= SCAN;
            end
            default: if (m_axis_moved_tready) state_q <= IDLE;
        endcase

        if (skips || run_ends) begin
            lba_q   <= lba_q + {42'd0, step};
            first_q <= first_q + step;
            count_q <= 0;
        end
        if (rst_i) state_q <= IDLE;
    end

    assign idle_o                = state_q == IDLE;
    assign s_axis_medium_tready  = state_q == IDLE;
    assign m_axis_request_tdata  = {6'd0, more, write_q, 2'd0, count_q, lba_q};
    assign m_axis_request_tvalid = state_q == REQUEST;
    assign s_axis_status_tready  = state_q == MOVE && status_due_q;
    assign m_axis_moved_tdata    = {7'd0, failed_q};
    assign m_axis_moved_tvalid   = state_q == ANSWER;

    // To the mover the medium is a host, so a write to the medium is a read of the cache.
    wire [39:0] xfer = {2'd0, !write_q, 5'd0, 2'd0, count_q, 3'd0, first_q[4:0], page_q};

    wire unused_idle, unused_tlast, unused_want_valid;
    wire [4:0] unused_tid;
    wire [15:0] unused_want;
    wire unused = ^{s_axis_medium_tdata, s_axis_status_tdata[7:1], done[7:1]};

    platter_mover #(
        .INDEX_BITS     (INDEX_BITS),
        .DATA_BITS      (DATA_BITS),
        .ADDRESS_BITS   (ADDRESS_BITS),
        .BASE_ADDRESS   (BASE_ADDRESS),
        .MAX_BURST_BEATS(MAX_BURST_BEATS)
    ) mover (
        .clk_i              (clk_i),
        .rst_i              (rst_i),
        .idle_o             (unused_idle),
        .s_axis_xfer_tdata  (xfer),
        .s_axis_xfer_tvalid (state_q == START),
        .s_axis_xfer_tready (xfer_ready),
        .m_axis_done_tdata  (done),
        .m_axis_done_tvalid (done_valid),
        .m_axis_done_tready (1'b1),
        .m_axis_rdata_tdata (m_axis_store_tdata),
        .m_axis_rdata_tvalid(m_axis_store_tvalid),
        .m_axis_rdata_tready(m_axis_store_tready),
        .m_axis_rdata_tid   (unused_tid),
        .m_axis_rdata_tlast (unused_tlast),
        .m_axis_want_tdata  (unused_want),
        .m_axis_want_tvalid (unused_want_valid),
        .m_axis_want_tready (1'b1),
        .s_axis_wdata_tdata (s_axis_load_tdata),
        .s_axis_wdata_tvalid(s_axis_load_tvalid),
        .s_axis_wdata_tready(s_axis_load_tready),
        .m_axi_awid         (m_axi_awid),
        .m_axi_awaddr       (m_axi_awaddr),
        .m_axi_awlen        (m_axi_awlen),
        .m_axi_awsize       (m_axi_awsize),
        .m_axi_awburst      (m_axi_awburst),
        .m_axi_awcache      (m_axi_awcache),
        .m_axi_awprot       (m_axi_awprot),
        .m_axi_awvalid      (m_axi_awvalid),
        .m_axi_awready      (m_axi_awready),
        .m_axi_wdata        (m_axi_wdata),
        .m_axi_wstrb        (m_axi_wstrb),
        .m_axi_wlast        (m_axi_wlast),
        .m_axi_wvalid       (m_axi_wvalid),
        .m_axi_wready       (m_axi_wready),
        .m_axi_bid          (m_axi_bid),
        .m_axi_bresp        (m_axi_bresp),
        .m_axi_bvalid       (m_axi_bvalid),
        .m_axi_bready       (m_axi_bready),
        .m_axi_arid         (m_axi_arid),
        .m_axi_araddr       (m_axi_araddr),
        .m_axi_arlen        (m_axi_arlen),
        .m_axi_arsize       (m_axi_arsize),
        .m_axi_arburst      (m_axi_arburst),
        .m_axi_arcache      (m_axi_arcache),
        .m_axi_arprot       (m_axi_arprot),
        .m_axi_arvalid      (m_axi_arvalid),
        .m_axi_arready      (m_axi_arready),
        .m_axi_rid          (m_axi_rid),
        .m_axi_rdata        (m_axi_rdata),
        .m_axi_rresp        (m_axi_rresp),
        .m_axi_rlast        (m_axi_rlast),
        .m_axi_rvalid       (m_axi_rvalid),
        .m_axi_rready       (m_axi_rready)
    );
endmodule

`default_nettype wire
