// The controller as a bus device: the core with its engine port, the mover and the medium channel.
//
// Its memory ports are AXI4, less what never varies: bursts increment, fill the width and do not fail.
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
    parameter [ 7:0] BOARD        = 1,    // these four describe the board to the PC
    parameter [95:0] NAME         = "",
    parameter [ 7:0] MEMORY_MIB   = 0,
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

    // The medium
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

    // Cache memory: the mover's port in the lower half of each, and the channel's in the upper
    output wire [2*ADDRESS_BITS-1:0] m_axi_awaddr,
    output wire [              15:0] m_axi_awlen,
    output wire [               1:0] m_axi_awvalid,
    input  wire [               1:0] m_axi_awready,
    output wire [   2*DATA_BITS-1:0] m_axi_wdata,
    output wire [               1:0] m_axi_wlast,
    output wire [               1:0] m_axi_wvalid,
    input  wire [               1:0] m_axi_wready,
    input  wire [               1:0] m_axi_bvalid,
    output wire [               1:0] m_axi_bready,
    output wire [2*ADDRESS_BITS-1:0] m_axi_araddr,
    output wire [              15:0] m_axi_arlen,
    output wire [               1:0] m_axi_arvalid,
    input  wire [               1:0] m_axi_arready,
    input  wire [   2*DATA_BITS-1:0] m_axi_rdata,
    input  wire [               1:0] m_axi_rvalid,
    output wire [               1:0] m_axi_rready
);
    wire [39:0] xfer_tdata;
    wire [103:0] run_tdata, direct_tdata, medium_tdata;
    wire [7:0] done_tdata, moved_tdata;
    wire xfer_tvalid, xfer_tready, done_tvalid, done_tready;
    wire run_tvalid, run_tready, direct_tvalid, direct_tready, medium_tvalid, medium_tready;
    wire run_moved_tvalid, run_moved_tready, direct_moved, moved_tvalid, moved_tready;

    wire [31:0] core_rdata, direct_rdata;
    wire core_ready, direct_ready;

    wire detached = rst_i || !attached_o;
    wire to_direct = !bus_address_i[11] && &bus_address_i[6:5];

    assign bus_rdata_o  = direct_ready ? direct_rdata : core_rdata;
    assign bus_ready_o  = direct_ready || core_ready;
    assign descriptor_o = xfer_tvalid;

    platter_bus_core #(
        .PAGES      (PAGES),
        .INDEX_BITS (INDEX_BITS),
        .HASH_BITS  (HASH_BITS),
        .HASH_MIX   (HASH_MIX),
        .CHAIN_LIMIT(CHAIN_LIMIT),
        .BOARD      (BOARD),
        .NAME       (NAME),
        .MEMORY_MIB (MEMORY_MIB),
        .CLOCK_MHZ  (CLOCK_MHZ),
        .ENGINE_PORT(ENGINE_PORT),
        .SEQUENCER  (1)
    ) core (
        .clk_i               (clk_i),
        .rst_i               (rst_i),
        .bus_valid_i         (bus_valid_i && !to_direct),
        .bus_write_i         (bus_write_i),
        .bus_address_i       (bus_address_i),
        .bus_wdata_i         (bus_wdata_i),
        .bus_rdata_o         (core_rdata),
        .bus_ready_o         (core_ready),
        .attached_o          (attached_o),
        .irq_o               (irq_o),
        .s_axis_cmd_tdata    (s_axis_cmd_tdata),
        .s_axis_cmd_tvalid   (s_axis_cmd_tvalid),
        .s_axis_cmd_tready   (s_axis_cmd_tready),
        .m_axis_cpl_tdata    (m_axis_cpl_tdata),
        .m_axis_cpl_tvalid   (m_axis_cpl_tvalid),
        .m_axis_cpl_tready   (m_axis_cpl_tready),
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

    // ---- The host's bytes

    wire unused_idle, unused_channel_idle, unused_tlast, unused_want_valid;
    wire [4:0] unused_tid;
    wire [15:0] unused_want;
    wire [1:0] unused_awid, unused_arid;
    wire [2:0] unused_awsize[0:1], unused_arsize[0:1], unused_awprot[0:1], unused_arprot[0:1];
    wire [1:0] unused_awburst[0:1], unused_arburst[0:1];
    wire [3:0] unused_awcache[0:1], unused_arcache[0:1];
    wire [DATA_BITS/8-1:0] unused_wstrb[0:1];

    platter_mover #(
        .INDEX_BITS  (INDEX_BITS),
        .DATA_BITS   (DATA_BITS),
        .ADDRESS_BITS(ADDRESS_BITS),
        .BASE_ADDRESS(BASE_ADDRESS)
    ) mover (
        .clk_i              (clk_i),
        .rst_i              (detached),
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
        .m_axi_awid         (unused_awid[0]),
        .m_axi_awaddr       (m_axi_awaddr[0+:ADDRESS_BITS]),
        .m_axi_awlen        (m_axi_awlen[0+:8]),
        .m_axi_awsize       (unused_awsize[0]),
        .m_axi_awburst      (unused_awburst[0]),
        .m_axi_awcache      (unused_awcache[0]),
        .m_axi_awprot       (unused_awprot[0]),
        .m_axi_awvalid      (m_axi_awvalid[0]),
        .m_axi_awready      (m_axi_awready[0]),
        .m_axi_wdata        (m_axi_wdata[0+:DATA_BITS]),
        .m_axi_wstrb        (unused_wstrb[0]),
        .m_axi_wlast        (m_axi_wlast[0]),
        .m_axi_wvalid       (m_axi_wvalid[0]),
        .m_axi_wready       (m_axi_wready[0]),
        .m_axi_bid          (1'b0),
        .m_axi_bresp        (2'b00),
        .m_axi_bvalid       (m_axi_bvalid[0]),
        .m_axi_bready       (m_axi_bready[0]),
        .m_axi_arid         (unused_arid[0]),
        .m_axi_araddr       (m_axi_araddr[0+:ADDRESS_BITS]),
        .m_axi_arlen        (m_axi_arlen[0+:8]),
        .m_axi_arsize       (unused_arsize[0]),
        .m_axi_arburst      (unused_arburst[0]),
        .m_axi_arcache      (unused_arcache[0]),
        .m_axi_arprot       (unused_arprot[0]),
        .m_axi_arvalid      (m_axi_arvalid[0]),
        .m_axi_arready      (m_axi_arready[0]),
        .m_axi_rid          (1'b0),
        .m_axi_rdata        (m_axi_rdata[0+:DATA_BITS]),
        .m_axi_rresp        (2'b00),
        .m_axi_rlast        (1'b0),
        .m_axi_rvalid       (m_axi_rvalid[0]),
        .m_axi_rready       (m_axi_rready[0])
    );

    // ---- The medium's bytes

    wire [DATA_BITS-1:0] cached;
    wire is_direct, zeros;

    assign m_axis_store_tdata = is_direct && zeros ? {DATA_BITS{1'b0}} : cached;

    platter_direct direct (
        .clk_i               (clk_i),
        .rst_i               (detached),
        .bus_valid_i         (bus_valid_i && to_direct),
        .bus_write_i         (bus_write_i),
        .bus_address_i       (bus_address_i[1:0]),
        .bus_wdata_i         (bus_wdata_i),
        .bus_rdata_o         (direct_rdata),
        .bus_ready_o         (direct_ready),
        .m_axis_direct_tdata (direct_tdata),
        .m_axis_direct_tvalid(direct_tvalid),
        .m_axis_direct_tready(direct_tready),
        .moved_i             (direct_moved),
        .failed_i            (moved_tdata[0]),
        .zeros_o             (zeros)
    );

    platter_medium_arbiter arbiter (
        .clk_i                     (clk_i),
        .rst_i                     (detached),
        .s_axis_run_tdata          (run_tdata),
        .s_axis_run_tvalid         (run_tvalid),
        .s_axis_run_tready         (run_tready),
        .m_axis_run_moved_tvalid   (run_moved_tvalid),
        .m_axis_run_moved_tready   (run_moved_tready),
        .s_axis_direct_tdata       (direct_tdata),
        .s_axis_direct_tvalid      (direct_tvalid),
        .s_axis_direct_tready      (direct_tready),
        .m_axis_direct_moved_tvalid(direct_moved),
        .m_axis_direct_moved_tready(1'b1),
        .direct_o                  (is_direct),
        .m_axis_medium_tdata       (medium_tdata),
        .m_axis_medium_tvalid      (medium_tvalid),
        .m_axis_medium_tready      (medium_tready),
        .s_axis_moved_tvalid       (moved_tvalid),
        .s_axis_moved_tready       (moved_tready)
    );

    platter_medium_channel #(
        .INDEX_BITS  (INDEX_BITS),
        .DATA_BITS   (DATA_BITS),
        .ADDRESS_BITS(ADDRESS_BITS),
        .BASE_ADDRESS(BASE_ADDRESS)
    ) channel (
        .clk_i                (clk_i),
        .rst_i                (detached),
        .idle_o               (unused_channel_idle),
        .s_axis_medium_tdata  (medium_tdata),
        .s_axis_medium_tvalid (medium_tvalid),
        .s_axis_medium_tready (medium_tready),
        .m_axis_moved_tdata   (moved_tdata),
        .m_axis_moved_tvalid  (moved_tvalid),
        .m_axis_moved_tready  (moved_tready),
        .m_axis_request_tdata (m_axis_request_tdata),
        .m_axis_request_tvalid(m_axis_request_tvalid),
        .m_axis_request_tready(m_axis_request_tready),
        .m_axis_store_tdata   (cached),
        .m_axis_store_tvalid  (m_axis_store_tvalid),
        .m_axis_store_tready  (m_axis_store_tready),
        .s_axis_load_tdata    (s_axis_load_tdata),
        .s_axis_load_tvalid   (s_axis_load_tvalid),
        .s_axis_load_tready   (s_axis_load_tready),
        .s_axis_status_tdata  (s_axis_status_tdata),
        .s_axis_status_tvalid (s_axis_status_tvalid),
        .s_axis_status_tready (s_axis_status_tready),
        .m_axi_awid           (unused_awid[1]),
        .m_axi_awaddr         (m_axi_awaddr[ADDRESS_BITS+:ADDRESS_BITS]),
        .m_axi_awlen          (m_axi_awlen[8+:8]),
        .m_axi_awsize         (unused_awsize[1]),
        .m_axi_awburst        (unused_awburst[1]),
        .m_axi_awcache        (unused_awcache[1]),
        .m_axi_awprot         (unused_awprot[1]),
        .m_axi_awvalid        (m_axi_awvalid[1]),
        .m_axi_awready        (m_axi_awready[1]),
        .m_axi_wdata          (m_axi_wdata[DATA_BITS+:DATA_BITS]),
        .m_axi_wstrb          (unused_wstrb[1]),
        .m_axi_wlast          (m_axi_wlast[1]),
        .m_axi_wvalid         (m_axi_wvalid[1]),
        .m_axi_wready         (m_axi_wready[1]),
        .m_axi_bid            (1'b0),
        .m_axi_bresp          (2'b00),
        .m_axi_bvalid         (m_axi_bvalid[1]),
        .m_axi_bready         (m_axi_bready[1]),
        .m_axi_arid           (unused_arid[1]),
        .m_axi_araddr         (m_axi_araddr[ADDRESS_BITS+:ADDRESS_BITS]),
        .m_axi_arlen          (m_axi_arlen[8+:8]),
        .m_axi_arsize         (unused_arsize[1]),
        .m_axi_arburst        (unused_arburst[1]),
        .m_axi_arcache        (unused_arcache[1]),
        .m_axi_arprot         (unused_arprot[1]),
        .m_axi_arvalid        (m_axi_arvalid[1]),
        .m_axi_arready        (m_axi_arready[1]),
        .m_axi_rid            (1'b0),
        .m_axi_rdata          (m_axi_rdata[DATA_BITS+:DATA_BITS]),
        .m_axi_rresp          (2'b00),
        .m_axi_rlast          (1'b0),
        .m_axi_rvalid         (m_axi_rvalid[1]),
        .m_axi_rready         (m_axi_rready[1])
    );
endmodule

`default_nettype wire
