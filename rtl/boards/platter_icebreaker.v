// The iCEBreaker (iCE40 UP5K): the core behind the UART, at 24 MHz. The firmware runs on the PC.
//
// The core takes all 30 block RAMs, which is why it has half the usual chain heads. The link and the
// engine port use the four SPRAMs.
`default_nettype none

module platter_icebreaker #(
    parameter CHAIN_LIMIT = 0  // the core's
) (
    input  wire clk_12mhz_i,
    input  wire button_n_i,
    input  wire rx_i,
    output wire tx_o,
    output wire red_n_o,    // an event waits for the firmware
    output wire green_n_o   // the link is answering
);
    localparam CLOCK_MHZ = 24;

    wire clk, locked, rst;

    // 12 MHz * 64 / 2^5
    SB_PLL40_PAD #(
        .FEEDBACK_PATH("SIMPLE"),
        .DIVR         (4'd0),
        .DIVF         (7'd63),
        .DIVQ         (3'd5),
        .FILTER_RANGE (3'd1)
    ) pll (
        .PACKAGEPIN  (clk_12mhz_i),
        .PLLOUTGLOBAL(clk),
        .LOCK        (locked),
        .RESETB      (1'b1),
        .BYPASS      (1'b0)
    );

    platter_reset reset (
        .clk_i    (clk),
        .release_i(locked && button_n_i),
        .rst_o    (rst)
    );

    wire valid, write, ready, busy, irq;
    wire [23:0] address;
    wire [31:0] wdata, rdata;

    assign red_n_o   = !irq;
    assign green_n_o = !busy;

    platter_link #(
        .CLOCK_MHZ(CLOCK_MHZ)
    ) link (
        .clk_i        (clk),
        .rst_i        (rst),
        .rx_i         (rx_i),
        .tx_o         (tx_o),
        .busy_o       (busy),
        .bus_valid_o  (valid),
        .bus_write_o  (write),
        .bus_address_o(address),
        .bus_wdata_o  (wdata),
        .bus_rdata_i  (rdata),
        .bus_ready_i  (ready)
    );

    wire unused_attached, unused_cmd_tready, unused_cpl_tvalid, unused_xfer_tvalid, unused_done_tready;
    wire [31:0] unused_cpl_tdata;
    wire [39:0] unused_xfer_tdata;
    wire [103:0] unused_medium_tdata;
    wire unused_medium_tvalid, unused_moved_tready;
    wire unused_address = ^address[23:12];

    platter_bus_core #(
        .PAGES      (512),
        .HASH_BITS  (10),
        .CHAIN_LIMIT(CHAIN_LIMIT),
        .BOARD      (0),
        .CLOCK_MHZ  (CLOCK_MHZ)
    ) core (
        .clk_i               (clk),
        .rst_i               (rst),
        .bus_valid_i         (valid),
        .bus_write_i         (write),
        .bus_address_i       (address[11:0]),
        .bus_wdata_i         (wdata),
        .bus_rdata_o         (rdata),
        .bus_ready_o         (ready),
        .attached_o          (unused_attached),
        .irq_o               (irq),
        .s_axis_cmd_tdata    (88'd0),
        .s_axis_cmd_tvalid   (1'b0),
        .s_axis_cmd_tready   (unused_cmd_tready),
        .m_axis_cpl_tdata    (unused_cpl_tdata),
        .m_axis_cpl_tvalid   (unused_cpl_tvalid),
        .m_axis_cpl_tready   (1'b0),
        .m_axis_xfer_tdata   (unused_xfer_tdata),
        .m_axis_xfer_tvalid  (unused_xfer_tvalid),
        .m_axis_xfer_tready  (1'b0),
        .s_axis_done_tdata   (8'd0),
        .s_axis_done_tvalid  (1'b0),
        .s_axis_done_tready  (unused_done_tready),
        .m_axis_medium_tdata (unused_medium_tdata),
        .m_axis_medium_tvalid(unused_medium_tvalid),
        .m_axis_medium_tready(1'b0),
        .s_axis_moved_tdata  (8'd0),
        .s_axis_moved_tvalid (1'b0),
        .s_axis_moved_tready (unused_moved_tready)
    );
endmodule

`default_nettype wire
