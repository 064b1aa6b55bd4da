// The packaged VexRiscv (RV32IM, 4 KiB caches), sharing one bus with the serial link.
//
// It takes no interrupts: to sleep, it is kept off the bus, which leaves the bus to the link. Address
// bit 31 bypasses the data cache. A master keeps the bus to the end of its access, or of its cache line.
`default_nettype none

module platter_cpu (
    input wire clk_i,
    input wire rst_i,
    input wire run_i,    // low holds the CPU in reset
    input wire sleep_i,  // its next load or store waits

    // The link
    input  wire        link_valid_i,
    input  wire        link_write_i,
    input  wire [23:0] link_address_i,
    input  wire [31:0] link_wdata_i,
    output wire        link_ready_o,

    // The bus
    output wire        bus_valid_o,
    output wire        bus_write_o,
    output wire        bus_line_o,     // this read is one of the eight of a cache line, in order
    output wire [23:0] bus_address_o,  // in words
    output wire [31:0] bus_wdata_o,
    output wire [ 3:0] bus_wstrb_o,
    input  wire [31:0] bus_rdata_i,
    input  wire        bus_ready_i
);
    localparam [31:0] RESET_VECTOR = 32'h2000;  // as in csrc/board/target/firmware.ld
    localparam [1:0] DATA = 0, CODE = 1, LINK = 2;
    localparam [2:0] SINGLE = 3'b000, MORE_FOLLOW = 3'b010;  // Wishbone's cycle types

    wire code_valid, data_wanted, data_write;
    wire [29:0] code_address, data_address;
    wire [2:0] code_cycle, data_cycle;
    wire [31:0] data_wdata;
    wire [3:0] data_wstrb;

    reg [1:0] owner_q;

    wire data_valid = data_wanted && !sleep_i;
    wire [2:0] cycle = owner_q == DATA ? data_cycle : owner_q == CODE ? code_cycle : SINGLE;

    assign bus_valid_o = owner_q == DATA ? data_valid : owner_q == CODE ? code_valid : link_valid_i;
    assign bus_write_o = owner_q == DATA ? data_write : owner_q == LINK && link_write_i;
    assign bus_line_o = cycle != SINGLE;
    assign bus_address_o = owner_q == DATA ? data_address[23:0] :
                           owner_q == CODE ? code_address[23:0] : link_address_i;
    assign bus_wdata_o = owner_q == LINK ? link_wdata_i : data_wdata;
    assign bus_wstrb_o = owner_q == LINK ? 4'hf : data_wstrb;
    assign link_ready_o = owner_q == LINK && bus_ready_i;

    // The bus rests with the data port, whose accesses are the commonest.
    always @(posedge clk_i) begin
        if (!bus_valid_o || bus_ready_i && cycle != MORE_FOLLOW) begin
            if (link_valid_i && owner_q != LINK) owner_q <= LINK;
            else if (code_valid && owner_q != CODE) owner_q <= CODE;
            else owner_q <= DATA;
        end
        if (rst_i) owner_q <= DATA;
    end

    wire unused_code_cyc, unused_code_we, unused_data_cyc;
    wire [31:0] unused_code_wdata;
    wire [3:0] unused_code_sel;
    wire [1:0] unused_code_bte, unused_data_bte;
    wire unused_addresses = ^{code_address[29:24], data_address[29:24]};

    VexRiscv cpu (
        .clk                   (clk_i),
        .reset                 (!run_i),
        .externalResetVector   (RESET_VECTOR),
        .timerInterrupt        (1'b0),
        .softwareInterrupt     (1'b0),
        .externalInterruptArray(32'd0),
        .iBusWishbone_CYC      (unused_code_cyc),
        .iBusWishbone_STB      (code_valid),
        .iBusWishbone_ACK      (owner_q == CODE && bus_ready_i),
        .iBusWishbone_WE       (unused_code_we),
        .iBusWishbone_ADR      (code_address),
        .iBusWishbone_DAT_MISO (bus_rdata_i),
        .iBusWishbone_DAT_MOSI (unused_code_wdata),
        .iBusWishbone_SEL      (unused_code_sel),
        .iBusWishbone_ERR      (1'b0),
        .iBusWishbone_CTI      (code_cycle),
        .iBusWishbone_BTE      (unused_code_bte),
        .dBusWishbone_CYC      (unused_data_cyc),
        .dBusWishbone_STB      (data_wanted),
        .dBusWishbone_ACK      (owner_q == DATA && bus_ready_i),
        .dBusWishbone_WE       (data_write),
        .dBusWishbone_ADR      (data_address),
        .dBusWishbone_DAT_MISO (bus_rdata_i),
        .dBusWishbone_DAT_MOSI (data_wdata),
        .dBusWishbone_SEL      (data_wstrb),
        .dBusWishbone_ERR      (1'b0),
        .dBusWishbone_CTI      (data_cycle),
        .dBusWishbone_BTE      (unused_data_bte)
    );
endmodule

`default_nettype wire
