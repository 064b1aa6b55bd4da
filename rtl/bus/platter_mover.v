// Moves each descriptor's sectors between cache memory (AXI4) and the host (AXI4-Stream).
//
// Descriptors are served and answered strictly in order. Addresses run up to four descriptors ahead
// of the data, so a run of reads, or of writes, moves one beat a clock. A change of direction waits
// for every earlier response, because AXI does not order reads against writes.
//
// Bursts have one size, which divides a sector, and are aligned to it: none can cross 4 KB.
`default_nettype none

module platter_mover #(
    parameter        INDEX_BITS      = 5,    // a page holds 2^this sectors, as in the core
    parameter        DATA_BITS       = 32,   // of memory and both streams: 8, 16, ... 1024
    parameter        ADDRESS_BITS    = 32,   // of memory: 12 to 64
    parameter [63:0] BASE_ADDRESS    = 0,    // of page 0: a multiple of 512
    parameter        MAX_BURST_BEATS = 256   // 2, 4, ... 256; a burst is also at most a sector
) (
    input  wire clk_i,
    input  wire rst_i,
    output wire idle_o,  // every descriptor taken has been answered

    // The core: descriptors, and a beat for each once it is moved (bit 0: bus error).
    input  wire [39:0] s_axis_xfer_tdata,
    input  wire        s_axis_xfer_tvalid,
    output wire        s_axis_xfer_tready,
    output wire [ 7:0] m_axis_done_tdata,
    output wire        m_axis_done_tvalid,
    input  wire        m_axis_done_tready,

    // The host, reading: one packet for each descriptor, with its command's id.
    output wire [DATA_BITS-1:0] m_axis_rdata_tdata,
    output wire [          4:0] m_axis_rdata_tid,
    output wire                 m_axis_rdata_tlast,
    output wire                 m_axis_rdata_tvalid,
    input  wire                 m_axis_rdata_tready,

    // The host, writing: it is asked for a command's next sectors (4:0 id, 13:8 how many), and
    // sends them in the order asked.
    output wire [         15:0] m_axis_want_tdata,
    output wire                 m_axis_want_tvalid,
    input  wire                 m_axis_want_tready,
    input  wire [DATA_BITS-1:0] s_axis_wdata_tdata,
    input  wire                 s_axis_wdata_tvalid,
    output wire                 s_axis_wdata_tready,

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

    // A byte's address splits, from the bottom, into its lane in a beat, its beat in a burst, its
    // burst in a sector, and its sector.
    localparam SECTOR_BITS  = 9;
    localparam LANE_BITS    = $clog2(DATA_BITS / 8);
    localparam SECTOR_BEATS = 1 << (SECTOR_BITS - LANE_BITS);
    localparam BURST_BEATS  = SECTOR_BEATS < MAX_BURST_BEATS ? SECTOR_BEATS : MAX_BURST_BEATS;
    localparam BEAT_BITS    = $clog2(BURST_BEATS);
    localparam SPLIT_BITS   = SECTOR_BITS - LANE_BITS - BEAT_BITS;
    localparam BURSTS_BITS  = 6 + SPLIT_BITS;  // enough to count one descriptor's bursts
    localparam QUEUE_BITS   = 2;

    localparam [63:0] BURST_BYTES = 64'd1 << (LANE_BITS + BEAT_BITS);
    localparam [31:0] BURST_LEN   = BURST_BEATS - 1;
    localparam [ 1:0] BURST_INCR  = 2'b01;
    // Not bufferable: once a write is answered, the firmware's own port must see it too.
    localparam [ 3:0] CACHE_NORMAL = 4'b0010;
    localparam [ 2:0] PROT_DATA    = 3'b010;

    generate
        if (DATA_BITS != 8 << LANE_BITS || DATA_BITS > 1024) begin : g_bad_data_bits
            DATA_BITS_must_be_a_power_of_two_from_8_to_1024 stop ();
        end
        if (MAX_BURST_BEATS != 1 << $clog2(MAX_BURST_BEATS) ||
            MAX_BURST_BEATS < 2 || MAX_BURST_BEATS > 256) begin : g_bad_burst
            MAX_BURST_BEATS_must_be_a_power_of_two_from_2_to_256 stop ();
        end
        if (ADDRESS_BITS < 12 || ADDRESS_BITS > 64) begin : g_bad_address_bits
            ADDRESS_BITS_must_be_from_12_to_64 stop ();
        end
        if (BASE_ADDRESS[SECTOR_BITS-1:0] != 0) begin : g_bad_base
            BASE_ADDRESS_must_be_a_multiple_of_512 stop ();
        end
    endgenerate

    function [BURSTS_BITS-1:0] bursts_in(input [5:0] sectors);
        begin
            bursts_in = 0;
            bursts_in[SPLIT_BITS+:6] = sectors;
        end
    endfunction

    // ---- Taking descriptors

    wire [15:0] xfer_page  = s_axis_xfer_tdata[15:0];
    wire [ 4:0] xfer_first = s_axis_xfer_tdata[20:16];
    wire [ 5:0] xfer_count = s_axis_xfer_tdata[29:24];
    wire [ 4:0] xfer_id    = s_axis_xfer_tdata[36:32];
    wire        xfer_write = s_axis_xfer_tdata[37];

    wire [63:0] xfer_sector  = {48'd0, xfer_page} << INDEX_BITS | {59'd0, xfer_first};
    wire [63:0] xfer_address = BASE_ADDRESS + (xfer_sector << SECTOR_BITS);

    // The descriptors in flight, which all go one way.
    reg [10:0] queue_q[0:(1<<QUEUE_BITS)-1];
    reg [QUEUE_BITS:0] head_q, tail_q;
    reg writing_q;

    wire [4:0] head_id;
    wire [5:0] head_count;
    assign {head_id, head_count} = queue_q[head_q[QUEUE_BITS-1:0]];

    wire empty = head_q == tail_q;
    wire full  = (head_q ^ tail_q) == 1 << QUEUE_BITS;

    wire take = s_axis_xfer_tvalid && !full && (empty || xfer_write == writing_q) &&
                !m_axi_awvalid && !m_axi_arvalid && !m_axis_want_tvalid;
    wire take_data = take && xfer_count != 0;

    assign s_axis_xfer_tready = take;

    always @(posedge clk_i) begin
        if (take) begin
            queue_q[tail_q[QUEUE_BITS-1:0]] <= {xfer_id, xfer_count};
            tail_q    <= tail_q + 1'b1;
            writing_q <= xfer_write;
        end
        if (rst_i) begin
            tail_q    <= 0;
            writing_q <= 1'b0;
        end
    end

    // ---- Addresses

    reg [ADDRESS_BITS-1:0] address_q;
    reg [BURSTS_BITS-1:0] unaddressed_q;  // bursts of the newest descriptor

    wire addressed = m_axi_awvalid && m_axi_awready || m_axi_arvalid && m_axi_arready;

    always @(posedge clk_i) begin
        if (take) begin
            address_q     <= xfer_address[ADDRESS_BITS-1:0];
            unaddressed_q <= bursts_in(xfer_count);
        end else if (addressed) begin
            address_q     <= address_q + BURST_BYTES[ADDRESS_BITS-1:0];
            unaddressed_q <= unaddressed_q - 1'b1;
        end
        if (rst_i) unaddressed_q <= 0;
    end

    assign m_axi_awvalid = unaddressed_q != 0 && writing_q;
    assign m_axi_arvalid = unaddressed_q != 0 && !writing_q;
    assign {m_axi_awid, m_axi_arid}       = 2'b00;
    assign {m_axi_awaddr, m_axi_araddr}   = {2{address_q}};
    assign {m_axi_awlen, m_axi_arlen}     = {2{BURST_LEN[7:0]}};
    assign {m_axi_awsize, m_axi_arsize}   = {2{LANE_BITS[2:0]}};
    assign {m_axi_awburst, m_axi_arburst} = {2{BURST_INCR}};
    assign {m_axi_awcache, m_axi_arcache} = {2{CACHE_NORMAL}};
    assign {m_axi_awprot, m_axi_arprot}   = {2{PROT_DATA}};

    // ---- Data

    reg [BEAT_BITS-1:0] beat_q;
    reg [QUEUE_BITS+BURSTS_BITS-1:0] unsent_q;  // write bursts, of all the descriptors in flight
    reg [15:0] want_q;
    reg want_valid_q;

    wire read_beat  = m_axi_rvalid && m_axi_rready;
    wire write_beat = m_axi_wvalid && m_axi_wready;
    wire burst_ends = &beat_q;
    wire ask        = take_data && xfer_write;

    wire [QUEUE_BITS+BURSTS_BITS-1:0] unsent =
        write_beat && burst_ends ? unsent_q - 1'b1 : unsent_q;

    always @(posedge clk_i) begin
        if (read_beat || write_beat) beat_q <= beat_q + 1'b1;
        unsent_q <= ask ? unsent + {{QUEUE_BITS{1'b0}}, bursts_in(xfer_count)} : unsent;
        if (ask) want_q <= {2'd0, xfer_count, 3'd0, xfer_id};
        want_valid_q <= ask || want_valid_q && !m_axis_want_tready;
        if (rst_i) begin
            beat_q       <= 0;
            unsent_q     <= 0;
            want_valid_q <= 1'b0;
        end
    end

    assign m_axis_want_tdata  = want_q;
    assign m_axis_want_tvalid = want_valid_q;

    // Write data does not wait for its address to be taken: a memory may want to see both first.
    assign m_axi_wdata         = s_axis_wdata_tdata;
    assign m_axi_wstrb         = {DATA_BITS / 8{1'b1}};
    assign m_axi_wlast         = burst_ends;
    assign m_axi_wvalid        = unsent_q != 0 && s_axis_wdata_tvalid;
    assign s_axis_wdata_tready = unsent_q != 0 && m_axi_wready;

    // ---- Responses

    reg [BURSTS_BITS-1:0] burst_q;  // which of the oldest descriptor's is answered next, from 1
    reg failed_q, done_failed_q, done_valid_q;

    // The response that finishes a descriptor waits until there is room for its done beat.
    wire finishing = burst_q == bursts_in(head_count) && (writing_q || burst_ends);
    wire listening = !empty && head_count != 0 && !(finishing && done_valid_q);

    wire write_response = m_axi_bvalid && m_axi_bready;
    wire failed = failed_q || write_response && m_axi_bresp[1] || read_beat && m_axi_rresp[1];
    wire finish = (write_response || read_beat) && finishing ||
                  !empty && head_count == 0 && !done_valid_q;

    always @(posedge clk_i) begin
        if (write_response || read_beat && burst_ends) burst_q <= burst_q + 1'b1;
        failed_q     <= failed;
        done_valid_q <= finish || done_valid_q && !m_axis_done_tready;
        if (finish) begin
            head_q        <= head_q + 1'b1;
            done_failed_q <= failed;
        end
        if (finish || rst_i) begin
            burst_q  <= 1;
            failed_q <= 1'b0;
        end
        if (rst_i) begin
            head_q       <= 0;
            done_valid_q <= 1'b0;
        end
    end

    assign m_axi_bready        = listening && writing_q;
    assign m_axi_rready        = listening && !writing_q && m_axis_rdata_tready;
    assign m_axis_rdata_tvalid = listening && !writing_q && m_axi_rvalid;
    assign m_axis_rdata_tdata  = m_axi_rdata;
    assign m_axis_rdata_tid    = head_id;
    assign m_axis_rdata_tlast  = finishing;

    assign m_axis_done_tdata  = {7'd0, done_failed_q};
    assign m_axis_done_tvalid = done_valid_q;
    assign idle_o             = empty && !done_valid_q && !want_valid_q;

    wire unused = &{s_axis_xfer_tdata, xfer_address, m_axi_bid, m_axi_bresp[0], m_axi_rid,
                    m_axi_rresp[0], m_axi_rlast};

endmodule

`default_nettype wire
