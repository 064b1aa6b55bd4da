// Stands in for the mover in the channel's proof. It keeps only what mover.v proves of the real one:
// a descriptor is taken at some time, and at some later time gets one done beat, good or bad.
`default_nettype none

module platter_mover #(
    parameter INDEX_BITS = 5, DATA_BITS = 32, ADDRESS_BITS = 32, BASE_ADDRESS = 0, MAX_BURST_BEATS = 256
) (
    input  wire        clk_i, rst_i,
    input  wire [39:0] s_axis_xfer_tdata,
    input  wire        s_axis_xfer_tvalid, m_axis_done_tready,
    output wire [ 7:0] m_axis_done_tdata,
    output wire        s_axis_xfer_tready, m_axis_done_tvalid,

    // The bytes, which the channel only passes on
    input wire m_axis_rdata_tready, m_axis_want_tready, s_axis_wdata_tdata, s_axis_wdata_tvalid,
        m_axi_awready, m_axi_wready, m_axi_bid, m_axi_bresp, m_axi_bvalid, m_axi_arready, m_axi_rid,
        m_axi_rdata, m_axi_rresp, m_axi_rlast, m_axi_rvalid,
    output wire idle_o, m_axis_rdata_tdata, m_axis_rdata_tid, m_axis_rdata_tlast,
        m_axis_rdata_tvalid, m_axis_want_tdata, m_axis_want_tvalid, s_axis_wdata_tready, m_axi_awid,
        m_axi_awaddr, m_axi_awlen, m_axi_awsize, m_axi_awburst, m_axi_awcache, m_axi_awprot,
        m_axi_awvalid, m_axi_wdata, m_axi_wstrb, m_axi_wlast, m_axi_wvalid, m_axi_bready,
        m_axi_arid, m_axi_araddr, m_axi_arlen, m_axi_arsize, m_axi_arburst, m_axi_arcache,
        m_axi_arprot, m_axi_arvalid, m_axi_rready
);
    reg  busy;
    wire takes, answers;  // undriven, and so free

    assign s_axis_xfer_tready = takes && s_axis_xfer_tvalid;
    assign m_axis_done_tvalid = answers && busy;

    always @(posedge clk_i) busy <= !rst_i && (s_axis_xfer_tready || busy && !(answers && m_axis_done_tready));
endmodule

`default_nettype wire
