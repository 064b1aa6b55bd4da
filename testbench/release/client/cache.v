// A user's wrapper round the controller, or round a separate core and mover. It names every port
// and parameter of release 1.0.0, and no later one.
`default_nettype none

module cache #(
    parameter SEPARATE = 0
) (
    input  wire        clk_i, rst_i, s_axil_awvalid, s_axil_wvalid, s_axil_bready, s_axil_arvalid,
                       s_axil_rready, s_axis_cmd_tvalid, m_axis_cpl_tready, s_axis_probe_tvalid,
                       m_axis_rdata_tready, m_axis_want_tready, s_axis_wdata_tvalid, m_axi_awready,
                       m_axi_wready, m_axi_bid, m_axi_bvalid, m_axi_arready, m_axi_rid,
                       m_axi_rlast, m_axi_rvalid,
    input  wire  [1:0] m_axi_bresp, m_axi_rresp,
    input  wire  [3:0] s_axil_wstrb,
    input  wire  [7:0] s_axil_awaddr, s_axil_araddr,
    input  wire [31:0] s_axil_wdata,
    input  wire [55:0] s_axis_probe_tdata,
    input  wire [63:0] s_axis_wdata_tdata, m_axi_rdata,
    input  wire [87:0] s_axis_cmd_tdata,
    output wire        irq_o, idle_o, s_axil_awready, s_axil_wready, s_axil_bvalid, s_axil_arready,
                       s_axil_rvalid, s_axis_cmd_tready, m_axis_cpl_tvalid, s_axis_probe_tready,
                       m_axis_found_tvalid, m_axis_rdata_tlast, m_axis_rdata_tvalid,
                       m_axis_want_tvalid, s_axis_wdata_tready, m_axi_awid, m_axi_awvalid,
                       m_axi_wlast, m_axi_wvalid, m_axi_bready, m_axi_arid, m_axi_arvalid,
                       m_axi_rready,
    output wire  [1:0] s_axil_bresp, s_axil_rresp, m_axi_awburst, m_axi_arburst,
    output wire  [2:0] m_axi_awsize, m_axi_awprot, m_axi_arsize, m_axi_arprot,
    output wire  [3:0] m_axi_awcache, m_axi_arcache,
    output wire  [4:0] m_axis_rdata_tid,
    output wire  [7:0] m_axi_awlen, m_axi_wstrb, m_axi_arlen,
    output wire [15:0] m_axis_want_tdata,
    output wire [19:0] m_axi_awaddr, m_axi_araddr,
    output wire [31:0] s_axil_rdata, m_axis_cpl_tdata,
    output wire [63:0] m_axis_found_tdata, m_axis_rdata_tdata, m_axi_wdata
);
    generate
        if (SEPARATE) begin : g_separate
            wire [39:0] xfer_tdata;
            wire [7:0] done_tdata;
            wire xfer_tvalid, xfer_tready, done_tvalid, done_tready, core_idle, mover_idle;

            assign idle_o = core_idle && mover_idle && !xfer_tvalid;

            platter_core #(
                .PAGES(8), .INDEX_BITS(2), .HASH_BITS(4), .HASH_MIX(0), .EVENT_BITS(3),
                .FREE_BITS(2), .TRANSFER_BITS(3), .CHAIN_LIMIT(6)
            ) core (
                .clk_i(clk_i), .rst_i(rst_i), .s_axil_awaddr(s_axil_awaddr),
                .s_axil_awvalid(s_axil_awvalid), .s_axil_awready(s_axil_awready),
                .s_axil_wdata(s_axil_wdata), .s_axil_wstrb(s_axil_wstrb),
                .s_axil_wvalid(s_axil_wvalid), .s_axil_wready(s_axil_wready),
                .s_axil_bresp(s_axil_bresp), .s_axil_bvalid(s_axil_bvalid),
                .s_axil_bready(s_axil_bready), .s_axil_araddr(s_axil_araddr),
                .s_axil_arvalid(s_axil_arvalid), .s_axil_arready(s_axil_arready),
                .s_axil_rdata(s_axil_rdata), .s_axil_rresp(s_axil_rresp),
                .s_axil_rvalid(s_axil_rvalid), .s_axil_rready(s_axil_rready), .irq_o(irq_o),
                .s_axis_cmd_tdata(s_axis_cmd_tdata), .s_axis_cmd_tvalid(s_axis_cmd_tvalid),
                .s_axis_cmd_tready(s_axis_cmd_tready), .m_axis_cpl_tdata(m_axis_cpl_tdata),
                .m_axis_cpl_tvalid(m_axis_cpl_tvalid), .m_axis_cpl_tready(m_axis_cpl_tready),
                .m_axis_xfer_tdata(xfer_tdata), .m_axis_xfer_tvalid(xfer_tvalid),
                .m_axis_xfer_tready(xfer_tready), .s_axis_done_tdata(done_tdata),
                .s_axis_done_tvalid(done_tvalid), .s_axis_done_tready(done_tready),
                .s_axis_probe_tdata(s_axis_probe_tdata), .s_axis_probe_tvalid(s_axis_probe_tvalid),
                .s_axis_probe_tready(s_axis_probe_tready), .m_axis_found_tdata(m_axis_found_tdata),
                .m_axis_found_tvalid(m_axis_found_tvalid), .idle_o(core_idle)
            );

            platter_mover #(
                .INDEX_BITS(2),
                .DATA_BITS(64), .ADDRESS_BITS(20), .BASE_ADDRESS(64'h8000), .MAX_BURST_BEATS(16)
            ) mover (
                .clk_i(clk_i), .rst_i(rst_i), .idle_o(mover_idle), .s_axis_xfer_tdata(xfer_tdata),
                .s_axis_xfer_tvalid(xfer_tvalid), .s_axis_xfer_tready(xfer_tready),
                .m_axis_done_tdata(done_tdata), .m_axis_done_tvalid(done_tvalid),
                .m_axis_done_tready(done_tready), .m_axis_rdata_tdata(m_axis_rdata_tdata),
                .m_axis_rdata_tid(m_axis_rdata_tid), .m_axis_rdata_tlast(m_axis_rdata_tlast),
                .m_axis_rdata_tvalid(m_axis_rdata_tvalid),
                .m_axis_rdata_tready(m_axis_rdata_tready), .m_axis_want_tdata(m_axis_want_tdata),
                .m_axis_want_tvalid(m_axis_want_tvalid), .m_axis_want_tready(m_axis_want_tready),
                .s_axis_wdata_tdata(s_axis_wdata_tdata), .s_axis_wdata_tvalid(s_axis_wdata_tvalid),
                .s_axis_wdata_tready(s_axis_wdata_tready), .m_axi_awid(m_axi_awid),
                .m_axi_awaddr(m_axi_awaddr), .m_axi_awlen(m_axi_awlen),
                .m_axi_awsize(m_axi_awsize), .m_axi_awburst(m_axi_awburst),
                .m_axi_awcache(m_axi_awcache), .m_axi_awprot(m_axi_awprot),
                .m_axi_awvalid(m_axi_awvalid), .m_axi_awready(m_axi_awready),
                .m_axi_wdata(m_axi_wdata), .m_axi_wstrb(m_axi_wstrb), .m_axi_wlast(m_axi_wlast),
                .m_axi_wvalid(m_axi_wvalid), .m_axi_wready(m_axi_wready), .m_axi_bid(m_axi_bid),
                .m_axi_bresp(m_axi_bresp), .m_axi_bvalid(m_axi_bvalid),
                .m_axi_bready(m_axi_bready), .m_axi_arid(m_axi_arid), .m_axi_araddr(m_axi_araddr),
                .m_axi_arlen(m_axi_arlen), .m_axi_arsize(m_axi_arsize),
                .m_axi_arburst(m_axi_arburst), .m_axi_arcache(m_axi_arcache),
                .m_axi_arprot(m_axi_arprot), .m_axi_arvalid(m_axi_arvalid),
                .m_axi_arready(m_axi_arready), .m_axi_rid(m_axi_rid), .m_axi_rdata(m_axi_rdata),
                .m_axi_rresp(m_axi_rresp), .m_axi_rlast(m_axi_rlast), .m_axi_rvalid(m_axi_rvalid),
                .m_axi_rready(m_axi_rready)
            );
        end else begin : g_whole
            platter_controller #(
                .PAGES(8), .INDEX_BITS(2), .HASH_BITS(4), .HASH_MIX(0), .EVENT_BITS(3),
                .FREE_BITS(2), .TRANSFER_BITS(3), .CHAIN_LIMIT(6),
                .DATA_BITS(64), .ADDRESS_BITS(20), .BASE_ADDRESS(64'h8000), .MAX_BURST_BEATS(16)
            ) controller (
                .clk_i(clk_i), .rst_i(rst_i), .irq_o(irq_o), .idle_o(idle_o),
                .s_axil_awaddr(s_axil_awaddr), .s_axil_awvalid(s_axil_awvalid),
                .s_axil_awready(s_axil_awready), .s_axil_wdata(s_axil_wdata),
                .s_axil_wstrb(s_axil_wstrb), .s_axil_wvalid(s_axil_wvalid),
                .s_axil_wready(s_axil_wready), .s_axil_bresp(s_axil_bresp),
                .s_axil_bvalid(s_axil_bvalid), .s_axil_bready(s_axil_bready),
                .s_axil_araddr(s_axil_araddr), .s_axil_arvalid(s_axil_arvalid),
                .s_axil_arready(s_axil_arready), .s_axil_rdata(s_axil_rdata),
                .s_axil_rresp(s_axil_rresp), .s_axil_rvalid(s_axil_rvalid),
                .s_axil_rready(s_axil_rready), .s_axis_cmd_tdata(s_axis_cmd_tdata),
                .s_axis_cmd_tvalid(s_axis_cmd_tvalid), .s_axis_cmd_tready(s_axis_cmd_tready),
                .m_axis_cpl_tdata(m_axis_cpl_tdata), .m_axis_cpl_tvalid(m_axis_cpl_tvalid),
                .m_axis_cpl_tready(m_axis_cpl_tready), .s_axis_probe_tdata(s_axis_probe_tdata),
                .s_axis_probe_tvalid(s_axis_probe_tvalid),
                .s_axis_probe_tready(s_axis_probe_tready), .m_axis_found_tdata(m_axis_found_tdata),
                .m_axis_found_tvalid(m_axis_found_tvalid), .m_axis_rdata_tdata(m_axis_rdata_tdata),
                .m_axis_rdata_tid(m_axis_rdata_tid), .m_axis_rdata_tlast(m_axis_rdata_tlast),
                .m_axis_rdata_tvalid(m_axis_rdata_tvalid),
                .m_axis_rdata_tready(m_axis_rdata_tready), .m_axis_want_tdata(m_axis_want_tdata),
                .m_axis_want_tvalid(m_axis_want_tvalid), .m_axis_want_tready(m_axis_want_tready),
                .s_axis_wdata_tdata(s_axis_wdata_tdata), .s_axis_wdata_tvalid(s_axis_wdata_tvalid),
                .s_axis_wdata_tready(s_axis_wdata_tready), .m_axi_awid(m_axi_awid),
                .m_axi_awaddr(m_axi_awaddr), .m_axi_awlen(m_axi_awlen),
                .m_axi_awsize(m_axi_awsize), .m_axi_awburst(m_axi_awburst),
                .m_axi_awcache(m_axi_awcache), .m_axi_awprot(m_axi_awprot),
                .m_axi_awvalid(m_axi_awvalid), .m_axi_awready(m_axi_awready),
                .m_axi_wdata(m_axi_wdata), .m_axi_wstrb(m_axi_wstrb), .m_axi_wlast(m_axi_wlast),
                .m_axi_wvalid(m_axi_wvalid), .m_axi_wready(m_axi_wready), .m_axi_bid(m_axi_bid),
                .m_axi_bresp(m_axi_bresp), .m_axi_bvalid(m_axi_bvalid),
                .m_axi_bready(m_axi_bready), .m_axi_arid(m_axi_arid), .m_axi_araddr(m_axi_araddr),
                .m_axi_arlen(m_axi_arlen), .m_axi_arsize(m_axi_arsize),
                .m_axi_arburst(m_axi_arburst), .m_axi_arcache(m_axi_arcache),
                .m_axi_arprot(m_axi_arprot), .m_axi_arvalid(m_axi_arvalid),
                .m_axi_arready(m_axi_arready), .m_axi_rid(m_axi_rid), .m_axi_rdata(m_axi_rdata),
                .m_axi_rresp(m_axi_rresp), .m_axi_rlast(m_axi_rlast), .m_axi_rvalid(m_axi_rvalid),
                .m_axi_rready(m_axi_rready)
            );
        end
    endgenerate
endmodule

`default_nettype wire
