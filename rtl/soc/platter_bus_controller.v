// The controller as a bus device: the core with its engine port, and the mover.
//
// Its memory port is AXI4, less what never varies: bursts increment, fill the width and do not fail.
// Its host takes and sends bytes in the order of the descriptors.
`default_nettype none

module platter_bus_controller #(
    parameter        PAGES        = 512,  // these five are the core's
    parameter        INDEX_BITS   = 5,
    parameter        HASH_BITS    = 11,
    parameter        HASH_MIX     = 1,
    parameter        CHAIN_LIMIT  = 0,
    parameter        DATA_BITS    = 32,   // these three are the mover's
    parameter        ADDRESS_BITS = 25,
    parameter [63:0] BASE_ADDRESS = 0,
    parameter        CLOCK_MHZ    = 50,
    parameter        ENGINE_PORT  = 1
) (
    input  wire clk_i,
    input  wire rst_i,
    output wire attached_o,
    output wire irq_o,
    output wire descriptor_o,  // one is on offer to the mover

    // The bus
    input  wire        bus_valid_i,
    input  wire        bus_write_i,
    input  wire [11:0] bus_address_i,  // in words
    input  wire [31:0] bus_wdata_i,
    output wire [31:0] bus_rdata_o,
    output wire        bus_ready_o,

    // The host
    input  wire [         87:0] s_axis_cmd_tdata,
    input  wire                 s_axis_cmd_tvalid,
    output wire                 s_axis_cmd_tready,
    output wire [         31:0] m_axis_cpl_tdata,
    output wire                 m_axis_cpl_tvalid,
    input  wire                 m_axis_cpl_tready,
    output wire [DATA_BITS-1:0] m_axis_rdata_tdata,
    output wire                 m_axis_rdata_tvalid,
    input  wire                 m_axis_rdata_tready,
    input  wire [DATA_BITS-1:0] s_axis_wdata_tdata,
    input  wire                 s_axis_wdata_tvalid,
    output wire                 s_axis_wdata_tready,

    // Cache memory
    output wire [ADDRESS_BITS-1:0] m_axi_awaddr,
    output wire [             7:0] m_axi_awlen,
    output wire                    m_axi_awvalid,
    input  wire                    m_axi_awready,
    output wire [   DATA_BITS-1:0] m_axi_wdata,
    output wire                    m_axi_wlast,
    output wire                    m_axi_wvalid,
    input  wire                    m_axi_wready,
    input  wire                    m_axi_bvalid,
    output wire                    m_axi_bready,
    output wire [ADDRESS_BITS-1:0] m_axi_araddr,
    output wire [             7:0] m_axi_arlen,
    output wire                    m_axi_arvalid,
    input  wire                    m_axi_arready,
    input  wire [   DATA_BITS-1:0] m_axi_rdata,
    input  wire                    m_axi_rvalid,
    output wire                    m_axi_rready
);
    wire [39:0] xfer_tdata;
    wire [7:0] done_tdata;
    wire xfer_tvalid, xfer_tready, done_tvalid, done_tready;

    assign descriptor_o = xfer_tvalid;

    platter_bus_core #(
        .PAGES      (PAGES),
        .INDEX_BITS (INDEX_BITS),
        .HASH_BITS  (HASH_BITS),
        .HASH_MIX   (HASH_MIX),
        .CHAIN_LIMIT(CHAIN_LIMIT),
        .BOARD      (1),
        .CLOCK_MHZ  (CLOCK_MHZ),
        .ENGINE_PORT(ENGINE_PORT)
    ) core (
        .clk_i             (clk_i),
        .rst_i             (rst_i),
        .bus_valid_i       (bus_valid_i),
        .bus_write_i       (bus_write_i),
        .bus_address_i     (bus_address_i),
        .bus_wdata_i       (bus_wdata_i),
        .bus_rdata_o       (bus_rdata_o),
        .bus_ready_o       (bus_ready_o),
        .attached_o        (attached_o),
        .irq_o             (irq_o),
        .s_axis_cmd_tdata  (s_axis_cmd_tdata),
        .s_axis_cmd_tvalid (s_axis_cmd_tvalid),
        .s_axis_cmd_tready (s_axis_cmd_tready),
        .m_axis_cpl_tdata  (m_axis_cpl_tdata),
        .m_axis_cpl_tvalid (m_axis_cpl_tvalid),
        .m_axis_cpl_tready (m_axis_cpl_tready),
        .m_axis_xfer_tdata (xfer_tdata),
        .m_axis_xfer_tvalid(xfer_tvalid),
        .m_axis_xfer_tready(xfer_tready),
        .s_axis_done_tdata (done_tdata),
        .s_axis_done_tvalid(done_tvalid),
        .s_axis_done_tready(done_tready)
    );

    wire unused_idle, unused_tlast, unused_want_valid, unused_awid, unused_arid;
    wire [4:0] unused_tid;
    wire [15:0] unused_want;
    wire [2:0] unused_awsize, unused_arsize, unused_awprot, unused_arprot;
    wire [1:0] unused_awburst, unused_arburst;
    wire [3:0] unused_awcache, unused_arcache;
    wire [DATA_BITS/8-1:0] unused_wstrb;

    platter_mover #(
        .INDEX_BITS  (INDEX_BITS),
        .DATA_BITS   (DATA_BITS),
        .ADDRESS_BITS(ADDRESS_BITS),
        .BASE_ADDRESS(BASE_ADDRESS)
    ) mover (
        .clk_i              (clk_i),
        .rst_i              (rst_i || !attached_o),
        .idle_o             (unused_idle),
        .s_axis_xfer_tdata  (xfer_tdata),
        .s_axis_xfer_tvalid (xfer_tvalid),
        .s_axis_xfer_tready (xfer_tready),
        .m_axis_done_tdata  (done_tdata),
        .m_axis_done_tvalid (done_tvalid),
        .m_axis_done_tready (done_tready),
        .m_axis_rdata_tdata (m_axis_rdata_tdata),
        .m_axis_rdata_tid   (unused_tid),
        .m_axis_rdata_tlast (unused_tlast),
        .m_axis_rdata_tvalid(m_axis_rdata_tvalid),
        .m_axis_rdata_tready(m_axis_rdata_tready),
        .m_axis_want_tdata  (unused_want),
        .m_axis_want_tvalid (unused_want_valid),
        .m_axis_want_tready (1'b1),
        .s_axis_wdata_tdata (s_axis_wdata_tdata),
        .s_axis_wdata_tvalid(s_axis_wdata_tvalid),
        .s_axis_wdata_tready(s_axis_wdata_tready),
        .m_axi_awid         (unused_awid),
        .m_axi_awaddr       (m_axi_awaddr),
        .m_axi_awlen        (m_axi_awlen),
        .m_axi_awsize       (unused_awsize),
        .m_axi_awburst      (unused_awburst),
        .m_axi_awcache      (unused_awcache),
        .m_axi_awprot       (unused_awprot),
        .m_axi_awvalid      (m_axi_awvalid),
        .m_axi_awready      (m_axi_awready),
        .m_axi_wdata        (m_axi_wdata),
        .m_axi_wstrb        (unused_wstrb),
        .m_axi_wlast        (m_axi_wlast),
        .m_axi_wvalid       (m_axi_wvalid),
        .m_axi_wready       (m_axi_wready),
        .m_axi_bid          (1'b0),
        .m_axi_bresp        (2'b00),
        .m_axi_bvalid       (m_axi_bvalid),
        .m_axi_bready       (m_axi_bready),
        .m_axi_arid         (unused_arid),
        .m_axi_araddr       (m_axi_araddr),
        .m_axi_arlen        (m_axi_arlen),
        .m_axi_arsize       (unused_arsize),
        .m_axi_arburst      (unused_arburst),
        .m_axi_arcache      (unused_arcache),
        .m_axi_arprot       (unused_arprot),
        .m_axi_arvalid      (m_axi_arvalid),
        .m_axi_arready      (m_axi_arready),
        .m_axi_rid          (1'b0),
        .m_axi_rdata        (m_axi_rdata),
        .m_axi_rresp        (2'b00),
        .m_axi_rlast        (1'b0),
        .m_axi_rvalid       (m_axi_rvalid),
        .m_axi_rready       (m_axi_rready)
    );
endmodule

`default_nettype wire
