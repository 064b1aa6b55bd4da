// A whole drive: controller, processor and SDRAM, with a host that the PC programs over a serial line.
//
//   link --> processor --+--> player <--> controller <--> media
//                        +------------------^  |            |
//                        +--> memory <---------+------------+
//
// Until the PC sets CONTROL.ATTACH, the CPU and all that moves bytes are held in reset.
`default_nettype none

module platter_system #(
    parameter [8*12-1:0] NAME           = "board",  // what `platter board info` calls it
    parameter            CLOCK_MHZ      = 50,       // at most
    parameter            MEGABAUD       = 3,
    parameter            PAGES          = 512,      // these three are the core's; a page is 16 KiB
    parameter            HASH_BITS      = 11,
    parameter            CHAIN_LIMIT    = 0,
    parameter            FAST_KIB       = 48,       // of block RAM, for the firmware and its state
    parameter            SDRAM_BITS     = 16,       // or 32
    parameter            SDRAM_ROW_BITS = 13        // 11, 12 or 13, for 8, 16 or 32 MiB
) (
    input wire clk_i,
    input wire rst_i,

    input  wire rx_i,
    output wire tx_o,

    output wire       link_busy_o,
    output wire       attached_o,
    output wire       irq_o,
    output wire [2:0] verdicts_o,   // of `platter board test`: memory passed, card passed, failed

    // The card, whose lines need pull-ups
    output wire       card_selected_o,
    output wire       card_clk_o,
    inout  wire       card_cmd_io,
    inout  wire [3:0] card_dat_io,

    // The SDRAM, whose clock must lag ours by a quarter of a period
    output wire [               2:0] sdram_command_o,  // RAS#, CAS#, WE#
    output wire [               1:0] sdram_bank_o,
    output wire [SDRAM_ROW_BITS-1:0] sdram_address_o,
    output wire [  SDRAM_BITS/8-1:0] sdram_mask_o,
    inout  wire [    SDRAM_BITS-1:0] sdram_data_io
);
    // The SDRAM holds the firmware, the cache, and a medium in what is left.
    localparam MEMORY_MIB = 1 << SDRAM_ROW_BITS - 8;
    localparam [63:0] CACHE_ADDRESS = 2 << 20;
    localparam MEDIUM_FIRST_SECTOR = CACHE_ADDRESS[31:0] / 512 + 32 * PAGES;
    localparam MEDIUM_SECTORS = 2048 * MEMORY_MIB - MEDIUM_FIRST_SECTOR;

    // Release 1.0's programs take a board of kind 1 to have the ULX3S's memory, and refuse kind 2.
    localparam [7:0] BOARD = MEMORY_MIB == 32 && PAGES == 512 ? 1 : 2;

    // ---- The bus

    wire link_valid, link_write, link_ready;
    wire [23:0] link_address, address;
    wire [31:0] link_wdata, link_rdata, wdata;
    wire [31:0] memory_rdata, controller_rdata, player_rdata, test_rdata, media_rdata;
    wire [3:0] wstrb;
    wire memory_valid, controller_valid, peripheral_valid, write, line;
    wire memory_ready, controller_ready, player_ready, test_ready, media_ready;

    wire to_player = !address[5], to_test = address[5] && !address[3], to_media = address[5] && address[3];
    wire [31:0] rdata = memory_ready ? memory_rdata : player_ready ? player_rdata :
                        test_ready ? test_rdata : media_ready ? media_rdata : controller_rdata;

    // A cycle need not be whole nanoseconds. The rest is counted in 1/CLOCK_MHZ of one.
    localparam CYCLE_NS = 1000 / CLOCK_MHZ, CYCLE_REST = 1000 % CLOCK_MHZ;

    reg [63:0] now_ns_q;
    reg [6:0] rest_q;

    wire carries = CYCLE_REST != 0 && rest_q >= CLOCK_MHZ[6:0];

    always @(posedge clk_i) begin
        now_ns_q <= attached_o ? now_ns_q + {32'd0, CYCLE_NS[31:0]} + {63'd0, carries} : 64'd0;
        rest_q   <= attached_o ? rest_q + CYCLE_REST[6:0] - (carries ? CLOCK_MHZ[6:0] : 7'd0) : 7'd0;
    end

    platter_link #(
        .CLOCK_MHZ(CLOCK_MHZ),
        .MEGABAUD (MEGABAUD)
    ) link (
        .clk_i        (clk_i),
        .rst_i        (rst_i),
        .rx_i         (rx_i),
        .tx_o         (tx_o),
        .busy_o       (link_busy_o),
        .bus_valid_o  (link_valid),
        .bus_write_o  (link_write),
        .bus_address_o(link_address),
        .bus_wdata_o  (link_wdata),
        .bus_rdata_i  (link_rdata),
        .bus_ready_i  (link_ready)
    );

    platter_processor #(
        .FAST_KIB(FAST_KIB)
    ) processor (
        .clk_i             (clk_i),
        .rst_i             (rst_i),
        .run_i             (attached_o),
        .now_ns_i          (now_ns_q),
        .irq_i             (irq_o),
        .link_valid_i      (link_valid),
        .link_write_i      (link_write),
        .link_address_i    (link_address),
        .link_wdata_i      (link_wdata),
        .link_rdata_o      (link_rdata),
        .link_ready_o      (link_ready),
        .memory_valid_o    (memory_valid),
        .controller_valid_o(controller_valid),
        .player_valid_o    (peripheral_valid),
        .bus_write_o       (write),
        .bus_line_o        (line),
        .bus_address_o     (address),
        .bus_wdata_o       (wdata),
        .bus_wstrb_o       (wstrb),
        .bus_rdata_i       (rdata),
        .bus_ready_i       (memory_ready || controller_ready || player_ready || test_ready || media_ready)
    );

    // ---- The controller and its host

    wire [87:0] cmd_tdata;
    wire [31:0] cpl_tdata, rdata_tdata, wdata_tdata;
    wire cmd_tvalid, cmd_tready, cpl_tvalid, cpl_tready, descriptor;
    wire rdata_tvalid, rdata_tready, wdata_tvalid, wdata_tready;

    wire [63:0] request_tdata;
    wire [31:0] store_tdata, load_tdata;
    wire [7:0] status_tdata;
    wire request_tvalid, request_tready, store_tvalid, store_tready;
    wire load_tvalid, load_tready, status_tvalid, status_tready;

    wire [49:0] awaddr, araddr;
    wire [15:0] awlen, arlen;
    wire [63:0] axi_wdata, axi_rdata;
    wire [1:0] awvalid, awready, wvalid, wready, bvalid, bready, arvalid, arready, rvalid, rready;
    wire [1:0] unused_wlast;
    wire unused_address = address[23];

    platter_bus_controller #(
        .PAGES       (PAGES),
        .HASH_BITS   (HASH_BITS),
        .CHAIN_LIMIT (CHAIN_LIMIT),
        .BASE_ADDRESS(CACHE_ADDRESS),
        .BOARD       (BOARD),
        .NAME        (NAME),
        .MEMORY_MIB  (MEMORY_MIB[7:0]),
        .CLOCK_MHZ   (CLOCK_MHZ)
    ) controller (
        .clk_i                (clk_i),
        .rst_i                (rst_i),
        .attached_o           (attached_o),
        .irq_o                (irq_o),
        .descriptor_o         (descriptor),
        .bus_valid_i          (controller_valid),
        .bus_write_i          (write),
        .bus_address_i        (address[11:0]),
        .bus_wdata_i          (wdata),
        .bus_rdata_o          (controller_rdata),
        .bus_ready_o          (controller_ready),
        .s_axis_cmd_tdata     (cmd_tdata),
        .s_axis_cmd_tvalid    (cmd_tvalid),
        .s_axis_cmd_tready    (cmd_tready),
        .m_axis_cpl_tdata     (cpl_tdata),
        .m_axis_cpl_tvalid    (cpl_tvalid),
        .m_axis_cpl_tready    (cpl_tready),
        .m_axis_rdata_tdata   (rdata_tdata),
        .m_axis_rdata_tvalid  (rdata_tvalid),
        .m_axis_rdata_tready  (rdata_tready),
        .s_axis_wdata_tdata   (wdata_tdata),
        .s_axis_wdata_tvalid  (wdata_tvalid),
        .s_axis_wdata_tready  (wdata_tready),
        .m_axis_request_tdata (request_tdata),
        .m_axis_request_tvalid(request_tvalid),
        .m_axis_request_tready(request_tready),
        .m_axis_store_tdata   (store_tdata),
        .m_axis_store_tvalid  (store_tvalid),
        .m_axis_store_tready  (store_tready),
        .s_axis_load_tdata    (load_tdata),
        .s_axis_load_tvalid   (load_tvalid),
        .s_axis_load_tready   (load_tready),
        .s_axis_status_tdata  (status_tdata),
        .s_axis_status_tvalid (status_tvalid),
        .s_axis_status_tready (status_tready),
        .m_axi_awaddr         (awaddr),
        .m_axi_awlen          (awlen),
        .m_axi_awvalid        (awvalid),
        .m_axi_awready        (awready),
        .m_axi_wdata          (axi_wdata),
        .m_axi_wlast          (unused_wlast),
        .m_axi_wvalid         (wvalid),
        .m_axi_wready         (wready),
        .m_axi_bvalid         (bvalid),
        .m_axi_bready         (bready),
        .m_axi_araddr         (araddr),
        .m_axi_arlen          (arlen),
        .m_axi_arvalid        (arvalid),
        .m_axi_arready        (arready),
        .m_axi_rdata          (axi_rdata),
        .m_axi_rvalid         (rvalid),
        .m_axi_rready         (rready)
    );

    platter_player player (
        .clk_i              (clk_i),
        .rst_i              (!attached_o),
        .bus_valid_i        (peripheral_valid && to_player),
        .bus_write_i        (write),
        .bus_address_i      (address[2:0]),
        .bus_wdata_i        (wdata),
        .bus_rdata_o        (player_rdata),
        .bus_ready_o        (player_ready),
        .m_axis_cmd_tdata   (cmd_tdata),
        .m_axis_cmd_tvalid  (cmd_tvalid),
        .m_axis_cmd_tready  (cmd_tready),
        .s_axis_cpl_tdata   (cpl_tdata),
        .s_axis_cpl_tvalid  (cpl_tvalid),
        .s_axis_cpl_tready  (cpl_tready),
        .descriptor_i       (descriptor),
        .s_axis_rdata_tdata (rdata_tdata),
        .s_axis_rdata_tvalid(rdata_tvalid),
        .s_axis_rdata_tready(rdata_tready),
        .m_axis_wdata_tdata (wdata_tdata),
        .m_axis_wdata_tvalid(wdata_tvalid),
        .m_axis_wdata_tready(wdata_tready)
    );

    // ---- Memory: its three movers are the host's, the medium channel's and the medium itself

    wire [31:0] word_rdata;
    wire [3*23-1:0] word_address;
    wire [2:0] word_valid, word_ready, word_write, word_rvalid;

    platter_bursts bursts[1:0] (
        .clk_i        (clk_i),
        .rst_i        (!attached_o),
        .s_axi_awaddr (awaddr),
        .s_axi_awlen  (awlen),
        .s_axi_awvalid(awvalid),
        .s_axi_awready(awready),
        .s_axi_wvalid (wvalid),
        .s_axi_wready (wready),
        .s_axi_bvalid (bvalid),
        .s_axi_bready (bready),
        .s_axi_araddr (araddr),
        .s_axi_arlen  (arlen),
        .s_axi_arvalid(arvalid),
        .s_axi_arready(arready),
        .s_axi_rdata  (axi_rdata),
        .s_axi_rvalid (rvalid),
        .s_axi_rready (rready),
        .valid_o      (word_valid[1:0]),
        .ready_i      (word_ready[1:0]),
        .write_o      (word_write[1:0]),
        .address_o    (word_address[0+:46]),
        .rvalid_i     (word_rvalid[1:0]),
        .rdata_i      (word_rdata)
    );

    // While the medium is in reset, the self-test has its place at the memory.
    wire [22:0] medium_address, test_address;
    wire [31:0] test_wdata;
    wire medium_valid, medium_write, test_valid, test_write;

    assign word_valid[2]        = attached_o ? medium_valid : test_valid;
    assign word_write[2]        = attached_o ? medium_write : test_write;
    assign word_address[46+:23] = attached_o ? medium_address : test_address;

    platter_self_test test (
        .clk_i        (clk_i),
        .rst_i        (rst_i),
        .allowed_i    (!attached_o),
        .verdicts_o   (verdicts_o),
        .bus_valid_i  (peripheral_valid && to_test),
        .bus_write_i  (write),
        .bus_address_i(address[1:0]),
        .bus_wdata_i  (wdata[22:0]),
        .bus_rdata_o  (test_rdata),
        .bus_ready_o  (test_ready),
        .valid_o      (test_valid),
        .ready_i      (word_ready[2]),
        .write_o      (test_write),
        .address_o    (test_address),
        .wdata_o      (test_wdata),
        .rvalid_i     (word_rvalid[2]),
        .rdata_i      (word_rdata)
    );

    platter_media #(
        .CLOCK_MHZ   (CLOCK_MHZ),
        .FIRST_SECTOR(MEDIUM_FIRST_SECTOR[15:0]),
        .SECTORS     (MEDIUM_SECTORS[15:0])
    ) media (
        .clk_i                (clk_i),
        .rst_i                (!attached_o),
        .bus_valid_i          (peripheral_valid && to_media),
        .bus_write_i          (write),
        .bus_address_i        (address[0]),
        .bus_wdata_i          (wdata[0]),
        .bus_rdata_o          (media_rdata),
        .bus_ready_o          (media_ready),
        .s_axis_request_tdata (request_tdata),
        .s_axis_request_tvalid(request_tvalid),
        .s_axis_request_tready(request_tready),
        .s_axis_store_tdata   (store_tdata),
        .s_axis_store_tvalid  (store_tvalid),
        .s_axis_store_tready  (store_tready),
        .m_axis_load_tdata    (load_tdata),
        .m_axis_load_tvalid   (load_tvalid),
        .m_axis_load_tready   (load_tready),
        .m_axis_status_tdata  (status_tdata),
        .m_axis_status_tvalid (status_tvalid),
        .m_axis_status_tready (status_tready),
        .valid_o              (medium_valid),
        .ready_i              (word_ready[2]),
        .write_o              (medium_write),
        .address_o            (medium_address),
        .rvalid_i             (word_rvalid[2]),
        .rdata_i              (word_rdata),
        .card_selected_o      (card_selected_o),
        .card_clk_o           (card_clk_o),
        .card_cmd_io          (card_cmd_io),
        .card_dat_io          (card_dat_io)
    );

    platter_memory #(
        .CLOCK_MHZ(CLOCK_MHZ),
        .DATA_BITS(SDRAM_BITS),
        .ROW_BITS (SDRAM_ROW_BITS)
    ) memory (
        .clk_i          (clk_i),
        .rst_i          (rst_i),
        .bus_valid_i    (memory_valid),
        .bus_write_i    (write),
        .bus_line_i     (line),
        .bus_address_i  (address[22:0]),
        .bus_wdata_i    (wdata),
        .bus_wstrb_i    (wstrb),
        .bus_rdata_o    (memory_rdata),
        .bus_ready_o    (memory_ready),
        .mover_valid_i  (word_valid),
        .mover_ready_o  (word_ready),
        .mover_write_i  (word_write),
        .mover_address_i(word_address),
        .mover_wdata_i  ({attached_o ? store_tdata : test_wdata, axi_wdata}),
        .mover_rvalid_o (word_rvalid),
        .mover_rdata_o  (word_rdata),
        .sdram_command_o(sdram_command_o),
        .sdram_bank_o   (sdram_bank_o),
        .sdram_address_o(sdram_address_o),
        .sdram_mask_o   (sdram_mask_o),
        .sdram_data_io  (sdram_data_io)
    );
endmodule

`default_nettype wire
