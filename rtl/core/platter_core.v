// The core without its sequencer and medium channel: the firmware then moves the medium's bytes, a
// page at a time. It fits an iCE40 UP5K. platter_cache.v has the design.
`default_nettype none

module platter_core #(
    parameter PAGES         = 512,
    parameter INDEX_BITS    = 5,    // a page holds 2^this sectors
    parameter HASH_BITS     = 11,   // there are 2^this chains
    parameter HASH_MIX      = 1,    // 0 hashes by the tag's low bits
    parameter EVENT_BITS    = 5,    // the event queue has 2^this places,
    parameter FREE_BITS     = 5,    // and so on for the free-page queue
    parameter TRANSFER_BITS = 2,    // and the descriptor queue
    parameter CHAIN_LIMIT   = 0     // a chain holds at most this many pages; 0 for any number
) (
    input wire clk_i,
    input wire rst_i,

    // The firmware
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
    output wire        irq_o,

    // The host
    input  wire [87:0] s_axis_cmd_tdata,
    input  wire        s_axis_cmd_tvalid,
    output wire        s_axis_cmd_tready,
    output wire [31:0] m_axis_cpl_tdata,
    output wire        m_axis_cpl_tvalid,
    input  wire        m_axis_cpl_tready,

    // The mover
    output wire [39:0] m_axis_xfer_tdata,
    output wire        m_axis_xfer_tvalid,
    input  wire        m_axis_xfer_tready,
    input  wire [ 7:0] s_axis_done_tdata,
    input  wire        s_axis_done_tvalid,
    output wire        s_axis_done_tready,

    // Whoever wants to know what is cached
    input  wire [55:0] s_axis_probe_tdata,
    input  wire        s_axis_probe_tvalid,
    output wire        s_axis_probe_tready,
    output wire [63:0] m_axis_found_tdata,
    output wire        m_axis_found_tvalid,

    output wire idle_o
);
    wire [103:0] unused_medium;
    wire unused_medium_valid, unused_moved_ready;

    platter_cache #(
        .PAGES        (PAGES),
        .INDEX_BITS   (INDEX_BITS),
        .HASH_BITS    (HASH_BITS),
        .HASH_MIX     (HASH_MIX),
        .EVENT_BITS   (EVENT_BITS),
        .FREE_BITS    (FREE_BITS),
        .TRANSFER_BITS(TRANSFER_BITS),
        .CHAIN_LIMIT  (CHAIN_LIMIT),
        .SEQUENCER    (0)
    ) cache (
        .clk_i               (clk_i),
        .rst_i               (rst_i),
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
        .irq_o               (irq_o),
        .s_axis_cmd_tdata    (s_axis_cmd_tdata),
        .s_axis_cmd_tvalid   (s_axis_cmd_tvalid),
        .s_axis_cmd_tready   (s_axis_cmd_tready),
        .m_axis_cpl_tdata    (m_axis_cpl_tdata),
        .m_axis_cpl_tvalid   (m_axis_cpl_tvalid),
        .m_axis_cpl_tready   (m_axis_cpl_tready),
        .m_axis_xfer_tdata   (m_axis_xfer_tdata),
        .m_axis_xfer_tvalid  (m_axis_xfer_tvalid),
        .m_axis_xfer_tready  (m_axis_xfer_tready),
        .s_axis_done_tdata   (s_axis_done_tdata),
        .s_axis_done_tvalid  (s_axis_done_tvalid),
        .s_axis_done_tready  (s_axis_done_tready),
        .s_axis_probe_tdata  (s_axis_probe_tdata),
        .s_axis_probe_tvalid (s_axis_probe_tvalid),
        .s_axis_probe_tready (s_axis_probe_tready),
        .m_axis_found_tdata  (m_axis_found_tdata),
        .m_axis_found_tvalid (m_axis_found_tvalid),
        .m_axis_medium_tdata (unused_medium),
        .m_axis_medium_tvalid(unused_medium_valid),
        .m_axis_medium_tready(1'b0),
        .s_axis_moved_tdata  (8'd0),
        .s_axis_moved_tvalid (1'b0),
        .s_axis_moved_tready (unused_moved_ready),
        .idle_o              (idle_o)
    );
endmodule

`default_nettype wire
