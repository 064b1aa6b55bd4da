// The core behind a UART: all that a board needs if its firmware runs on the PC.
`default_nettype none

module platter_serial_core #(
    parameter [8*12-1:0] NAME        = "board",  // what `platter board info` calls it
    parameter            CLOCK_MHZ   = 24,
    parameter            MEGABAUD    = 3,
    parameter            PAGES       = 512,      // these four are the core's
    parameter            HASH_BITS   = 11,
    parameter            CHAIN_LIMIT = 0,
    parameter            SEQUENCER   = 1
) (
    input wire clk_i,
    input wire rst_i,

    input  wire rx_i,
    output wire tx_o,

    output wire link_busy_o,
    output wire irq_o
);
    wire valid, write, ready;
    wire [23:0] address;
    wire [31:0] wdata, rdata;

    platter_link #(
        .CLOCK_MHZ(CLOCK_MHZ),
        .MEGABAUD (MEGABAUD)
    ) link (
        .clk_i        (clk_i),
        .rst_i        (rst_i),
        .rx_i         (rx_i),
        .tx_o         (tx_o),
        .busy_o       (link_busy_o),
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
        .PAGES      (PAGES),
        .HASH_BITS  (HASH_BITS),
        .CHAIN_LIMIT(CHAIN_LIMIT),
        .SEQUENCER  (SEQUENCER),
        .BOARD      (0),
        .NAME       (NAME),
        .CLOCK_MHZ  (CLOCK_MHZ)
    ) core (
        .clk_i               (clk_i),
        .rst_i               (rst_i),
        .bus_valid_i         (valid),
        .bus_write_i         (write),
        .bus_address_i       (address[11:0]),
        .bus_wdata_i         (wdata),
        .bus_rdata_o         (rdata),
        .bus_ready_o         (ready),
        .attached_o          (unused_attached),
        .irq_o               (irq_o),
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
