// The whole controller with its medium port: platter_cache, the mover and the medium channel.
//
// docs/hardware/integration.md describes the ports and their handshakes.
`default_nettype none

module platter_disk_controller #(
    parameter        PAGES           = 512,  // in the cache: 2 to 65536
    parameter        INDEX_BITS      = 5,    // a page holds 2^this sectors: 1 to 5
    parameter        HASH_BITS       = 11,   // there are 2^this chain heads: 2 to 18
    parameter        HASH_MIX        = 1,    // the mixing hash, rather than the tag's low bits
    parameter        EVENT_BITS      = 5,    // the event queue has 2^this places: 1 to 6,
    parameter        FREE_BITS       = 5,    // and so on for the free-page queue
    parameter        TRANSFER_BITS   = 2,    // and the descriptor queue
    parameter        DATA_BITS       = 32,   // of memory and the data streams: 8, 16, ... 1024
    parameter        ADDRESS_BITS    = 32,   // of memory: 12 to 64
    parameter [63:0] BASE_ADDRESS    = 0,    // of page 0: a multiple of 512
    parameter        MAX_BURST_BEATS = 256,  // 2, 4, ... 256; a burst is also at most a sector
    parameter        CHAIN_LIMIT     = 0     // the most pages in a chain: 2 to 255, or 0 for any
) (
    // Vivado infers the AXI interfaces from their names. These attributes tell it the rest.
    (* X_INTERFACE_INFO = "xilinx.com:signal:clock:1.0 clk_i CLK" *)
    (* X_INTERFACE_PARAMETER = "ASSOCIATED_RESET rst_i, ASSOCIATED_BUSIF s_axil:s_axis_cmd:m_axis_cpl:s_axis_probe:m_axis_found:m_axis_rdata:m_axis_want:s_axis_wdata:s_axis_direct:m_axis_direct_moved:m_axis_request:m_axis_store:s_axis_load:s_axis_status:m_axi_medium:m_axi" *)
    input  wire clk_i,
    (* X_INTERFACE_INFO = "xilinx.com:signal:reset:1.0 rst_i RST" *)
    (* X_INTERFACE_PARAMETER = "POLARITY ACTIVE_HIGH" *)
    input  wire rst_i,
    (* X_INTERFACE_INFO = "xilinx.com:signal:interrupt:1.0 irq_o INTERRUPT" *)
    (* X_INTERFACE_PARAMETER = "SENSITIVITY LEVEL_HIGH" *)
    output wire irq_o,
    output wire idle_o,  // nothing will change until an input does, and no data is on its way

    // The firmware: registers.
    input  wire [ 7:0] s_axil_awaddr,
    input  wire        s_axil_awvalid,
    output wire        s_axil_awready,
    input  wire [31:0] s_axil_wdata,
    input  wire [ 3:0] s_axil_wstrb,
    input  wire        s_axil_wvalid,
    output wire        s_axil_wready,
    output wire [ 1:0] s_axil_bresp,
    output wire        s_axil_bvalid,
    input  wire        s_axil_bready,
    input  wire [ 7:0] s_axil_araddr,
    input  wire        s_axil_arvalid,
    output wire        s_axil_arready,
    output wire [31:0] s_axil_rdata,
    output wire [ 1:0] s_axil_rresp,
    output wire        s_axil_rvalid,
    input  wire        s_axil_rready,

    // The host: commands and completions.
    input  wire [87:0] s_axis_cmd_tdata,
    input  wire        s_axis_cmd_tvalid,
    output wire        s_axis_cmd_tready,
    output wire [31:0] m_axis_cpl_tdata,
    output wire        m_axis_cpl_tvalid,
    input  wire        m_axis_cpl_tready,

    // Bare lookups. Tie s_axis_probe_tvalid low if nothing needs them.
    input  wire [55:0] s_axis_probe_tdata,
    input  wire        s_axis_probe_tvalid,
    output wire        s_axis_probe_tready,
    output wire [63:0] m_axis_found_tdata,
    output wire        m_axis_found_tvalid,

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

    // The firmware's own medium descriptors, and their answers. Tie s_axis_direct_tvalid low if none.
    input  wire [103:0] s_axis_direct_tdata,
    input  wire         s_axis_direct_tvalid,
    output wire         s_axis_direct_tready,
    output wire [  7:0] m_axis_direct_moved_tdata,
    output wire         m_axis_direct_moved_tvalid,
    input  wire         m_axis_direct_moved_tready,

    // The medium.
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

    // Cache memory, for the medium's bytes.
    output wire                    m_axi_medium_awid,
    output wire [ADDRESS_BITS-1:0] m_axi_medium_awaddr,
    output wire [             7:0] m_axi_medium_awlen,
    output wire [             2:0] m_axi_medium_awsize,
    output wire [             1:0] m_axi_medium_awburst,
    output wire [             3:0] m_axi_medium_awcache,
    output wire [             2:0] m_axi_medium_awprot,
    output wire                    m_axi_medium_awvalid,
    input  wire                    m_axi_medium_awready,
    output wire [   DATA_BITS-1:0] m_axi_medium_wdata,
    output wire [ DATA_BITS/8-1:0] m_axi_medium_wstrb,
    output wire                    m_axi_medium_wlast,
    output wire                    m_axi_medium_wvalid,
    input  wire                    m_axi_medium_wready,
    input  wire                    m_axi_medium_bid,
    input  wire [             1:0] m_axi_medium_bresp,
    input  wire                    m_axi_medium_bvalid,
    output wire                    m_axi_medium_bready,
    output wire                    m_axi_medium_arid,
    output wire [ADDRESS_BITS-1:0] m_axi_medium_araddr,
    output wire [             7:0] m_axi_medium_arlen,
    output wire [             2:0] m_axi_medium_arsize,
    output wire [             1:0] m_axi_medium_arburst,
    output wire [             3:0] m_axi_medium_arcache,
    output wire [             2:0] m_axi_medium_arprot,
    output wire                    m_axi_medium_arvalid,
    input  wire                    m_axi_medium_arready,
    input  wire                    m_axi_medium_rid,
    input  wire [   DATA_BITS-1:0] m_axi_medium_rdata,
    input  wire [             1:0] m_axi_medium_rresp,
    input  wire                    m_axi_medium_rlast,
    input  wire                    m_axi_medium_rvalid,
    output wire                    m_axi_medium_rready,

    // Cache memory, for the host's bytes.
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

    localparam [63:0] LAST_ADDRESS = BASE_ADDRESS + (64'd512 << INDEX_BITS) * PAGES - 1;

    generate
        if (LAST_ADDRESS >> ADDRESS_BITS != 0 || LAST_ADDRESS < BASE_ADDRESS) begin : g_bad_fit
            the_cache_must_fit_between_BASE_ADDRESS_and_the_end_of_ADDRESS_BITS stop ();
        end
    endgenerate

    wire [39:0] xfer_tdata;
    wire xfer_tvalid, xfer_tready;
    wire [7:0] done_tdata;
    wire done_tvalid, done_tready;
    wire [103:0] run_tdata, medium_tdata;
    wire run_tvalid, run_tready, medium_tvalid, medium_tready;
    wire [7:0] moved_tdata;
    wire run_moved_tvalid, run_moved_tready, moved_tvalid, moved_tready;
    wire core_idle, mover_idle, channel_idle, unused_direct;

    assign idle_o = core_idle && mover_idle && channel_idle && !xfer_tvalid;
    assign m_axis_direct_moved_tdata = moved_tdata;

    platter_cache #(
        .PAGES        (PAGES),
        .INDEX_BITS   (INDEX_BITS),
        .HASH_BITS    (HASH_BITS),
        .HASH_MIX     (HASH_MIX),
        .CHAIN_LIMIT  (CHAIN_LIMIT),
        .EVENT_BITS   (EVENT_BITS),
        .FREE_BITS    (FREE_BITS),
        .TRANSFER_BITS(TRANSFER_BITS)
    ) core (
        .clk_i               (clk_i),
        .rst_i               (rst_i),
        .irq_o               (irq_o),
        .idle_o              (core_idle),
        .s_axil_awaddr       (s_axil_awaddr),
        .s_axil_awvalid      (s_axil_awvalid),
        .s_axil_awready      (s_axil_awready),
        .s_axil_wdata        (s_axil_wdata),
        .s_axil_wstrb        (s_axil_wstrb),
        .s_axil_wvalid       (s_axil_wvalid),
        .s_axil_wready       (s_axil_wready),
        .s_axil_bresp        (s_axil_bresp),
        .s_axil_bvalid       (s_axil_bvalid),
        .s_axil_bready       (s_axil_bready),
        .s_axil_araddr       (s_axil_araddr),
        .s_axil_arvalid      (s_axil_arvalid),
        .s_axil_arready      (s_axil_arready),
        .s_axil_rdata        (s_axil_rdata),
        .s_axil_rresp        (s_axil_rresp),
        .s_axil_rvalid       (s_axil_rvalid),
        .s_axil_rready       (s_axil_rready),
        .s_axis_cmd_tdata    (s_axis_cmd_tdata),
        .s_axis_cmd_tvalid   (s_axis_cmd_tvalid),
        .s_axis_cmd_tready   (s_axis_cmd_tready),
        .m_axis_cpl_tdata    (m_axis_cpl_tdata),
        .m_axis_cpl_tvalid   (m_axis_cpl_tvalid),
        .m_axis_cpl_tready   (m_axis_cpl_tready),
        .s_axis_probe_tdata  (s_axis_probe_tdata),
        .s_axis_probe_tvalid (s_axis_probe_tvalid),
        .s_axis_probe_tready (s_axis_probe_tready),
        .m_axis_found_tdata  (m_axis_found_tdata),
        .m_axis_found_tvalid (m_axis_found_tvalid),
        .m_axis_xfer_tdata   (xfer_tdata),
        .m_axis_xfer_tvalid  (xfer_tvalid),
        .m_axis_xfer_tready  (xfer_tready),
        .s_axis_done_tdata   (done_tdata),
        .s_axis_done_tvalid  (done_tvalid),
        .s_axis_done_tready  (done_tready),
        .m_axis_medium_tdata (run_tdata),
        .m_axis_medium_tvalid(run_tvalid),
        .m_axis_medium_tready(run_tready),
        .s_axis_moved_tdata  (moved_tdata),
        .s_axis_moved_tvalid (run_moved_tvalid),
        .s_axis_moved_tready (run_moved_tready)
    );

    platter_mover #(
        .INDEX_BITS     (INDEX_BITS),
        .DATA_BITS      (DATA_BITS),
        .ADDRESS_BITS   (ADDRESS_BITS),
        .BASE_ADDRESS   (BASE_ADDRESS),
        .MAX_BURST_BEATS(MAX_BURST_BEATS)
    ) mover (
        .clk_i              (clk_i),
        .rst_i              (rst_i),
        .idle_o             (mover_idle),
        .s_axis_xfer_tdata  (xfer_tdata),
        .s_axis_xfer_tvalid (xfer_tvalid),
        .s_axis_xfer_tready (xfer_tready),
        .m_axis_done_tdata  (done_tdata),
        .m_axis_done_tvalid (done_tvalid),
        .m_axis_done_tready (done_tready),
        .m_axis_rdata_tdata (m_axis_rdata_tdata),
        .m_axis_rdata_tid   (m_axis_rdata_tid),
        .m_axis_rdata_tlast (m_axis_rdata_tlast),
        .m_axis_rdata_tvalid(m_axis_rdata_tvalid),
        .m_axis_rdata_tready(m_axis_rdata_tready),
        .m_axis_want_tdata  (m_axis_want_tdata),
        .m_axis_want_tvalid (m_axis_want_tvalid),
        .m_axis_want_tready (m_axis_want_tready),
        .s_axis_wdata_tdata (s_axis_wdata_tdata),
        .s_axis_wdata_tvalid(s_axis_wdata_tvalid),
        .s_axis_wdata_tready(s_axis_wdata_tready),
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

    platter_medium_arbiter arbiter (
        .clk_i                     (clk_i),
        .rst_i                     (rst_i),
        .s_axis_run_tdata          (run_tdata),
        .s_axis_run_tvalid         (run_tvalid),
        .s_axis_run_tready         (run_tready),
        .m_axis_run_moved_tvalid   (run_moved_tvalid),
        .m_axis_run_moved_tready   (run_moved_tready),
        .s_axis_direct_tdata       (s_axis_direct_tdata),
        .s_axis_direct_tvalid      (s_axis_direct_tvalid),
        .s_axis_direct_tready      (s_axis_direct_tready),
        .m_axis_direct_moved_tvalid(m_axis_direct_moved_tvalid),
        .m_axis_direct_moved_tready(m_axis_direct_moved_tready),
        .direct_o                  (unused_direct),
        .m_axis_medium_tdata       (medium_tdata),
        .m_axis_medium_tvalid      (medium_tvalid),
        .m_axis_medium_tready      (medium_tready),
        .s_axis_moved_tvalid       (moved_tvalid),
        .s_axis_moved_tready       (moved_tready)
    );

    platter_medium_channel #(
        .INDEX_BITS     (INDEX_BITS),
        .DATA_BITS      (DATA_BITS),
        .ADDRESS_BITS   (ADDRESS_BITS),
        .BASE_ADDRESS   (BASE_ADDRESS),
        .MAX_BURST_BEATS(MAX_BURST_BEATS)
    ) channel (
        .clk_i                (clk_i),
        .rst_i                (rst_i),
        .idle_o               (channel_idle),
        .s_axis_medium_tdata  (medium_tdata),
        .s_axis_medium_tvalid (medium_tvalid),
        .s_axis_medium_tready (medium_tready),
        .m_axis_moved_tdata   (moved_tdata),
        .m_axis_moved_tvalid  (moved_tvalid),
        .m_axis_moved_tready  (moved_tready),
        .m_axis_request_tdata (m_axis_request_tdata),
        .m_axis_request_tvalid(m_axis_request_tvalid),
        .m_axis_request_tready(m_axis_request_tready),
        .m_axis_store_tdata   (m_axis_store_tdata),
        .m_axis_store_tvalid  (m_axis_store_tvalid),
        .m_axis_store_tready  (m_axis_store_tready),
        .s_axis_load_tdata    (s_axis_load_tdata),
        .s_axis_load_tvalid   (s_axis_load_tvalid),
        .s_axis_load_tready   (s_axis_load_tready),
        .s_axis_status_tdata  (s_axis_status_tdata),
        .s_axis_status_tvalid (s_axis_status_tvalid),
        .s_axis_status_tready (s_axis_status_tready),
        .m_axi_awid           (m_axi_medium_awid),
        .m_axi_awaddr         (m_axi_medium_awaddr),
        .m_axi_awlen          (m_axi_medium_awlen),
        .m_axi_awsize         (m_axi_medium_awsize),
        .m_axi_awburst        (m_axi_medium_awburst),
        .m_axi_awcache        (m_axi_medium_awcache),
        .m_axi_awprot         (m_axi_medium_awprot),
        .m_axi_awvalid        (m_axi_medium_awvalid),
        .m_axi_awready        (m_axi_medium_awready),
        .m_axi_wdata          (m_axi_medium_wdata),
        .m_axi_wstrb          (m_axi_medium_wstrb),
        .m_axi_wlast          (m_axi_medium_wlast),
        .m_axi_wvalid         (m_axi_medium_wvalid),
        .m_axi_wready         (m_axi_medium_wready),
        .m_axi_bid            (m_axi_medium_bid),
        .m_axi_bresp          (m_axi_medium_bresp),
        .m_axi_bvalid         (m_axi_medium_bvalid),
        .m_axi_bready         (m_axi_medium_bready),
        .m_axi_arid           (m_axi_medium_arid),
        .m_axi_araddr         (m_axi_medium_araddr),
        .m_axi_arlen          (m_axi_medium_arlen),
        .m_axi_arsize         (m_axi_medium_arsize),
        .m_axi_arburst        (m_axi_medium_arburst),
        .m_axi_arcache        (m_axi_medium_arcache),
        .m_axi_arprot         (m_axi_medium_arprot),
        .m_axi_arvalid        (m_axi_medium_arvalid),
        .m_axi_arready        (m_axi_medium_arready),
        .m_axi_rid            (m_axi_medium_rid),
        .m_axi_rdata          (m_axi_medium_rdata),
        .m_axi_rresp          (m_axi_medium_rresp),
        .m_axi_rlast          (m_axi_medium_rlast),
        .m_axi_rvalid         (m_axi_medium_rvalid),
        .m_axi_rready         (m_axi_medium_rready)
    );
endmodule

`default_nettype wire
