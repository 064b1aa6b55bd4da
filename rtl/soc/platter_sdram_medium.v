// A part of the SDRAM as a medium. Sectors beyond it read as zeros and take any write, a word in every
// cycle, so that the disk model may be of any size. No request fails.
`default_nettype none

module platter_sdram_medium #(
    parameter [15:0] FIRST_SECTOR = 0,  // of the SDRAM
    parameter [15:0] SECTORS      = 0
) (
    input wire clk_i,
    input wire rst_i,

    // The medium port
    input  wire [63:0] s_axis_request_tdata,
    input  wire        s_axis_request_tvalid,
    output wire        s_axis_request_tready,
    input  wire        s_axis_store_tvalid,
    output wire        s_axis_store_tready,
    output wire [31:0] m_axis_load_tdata,
    output wire        m_axis_load_tvalid,
    input  wire        m_axis_load_tready,
    output wire [ 7:0] m_axis_status_tdata,
    output wire        m_axis_status_tvalid,
    input  wire        m_axis_status_tready,

    // The memory, to which the stored words go directly
    output wire        valid_o,
    input  wire        ready_i,
    output wire        write_o,
    output wire [22:0] address_o,
    input  wire        rvalid_i,
    input  wire [31:0] rdata_i
);
    localparam [1:0] IDLE = 0, ADDRESS = 1, DATA = 2, STATUS = 3;
    localparam [7:0] LAST_WORD = 127;

    reg [1:0] state_q;
    reg [15:0] sector_q;  // it stops at SECTORS, or starts beyond
    reg [5:0] left_q;
    reg [6:0] word_q;
    reg write_q, stored_q;

    wire awready, arready, wready, rvalid, unused_bvalid;
    wire [31:0] rdata;

    wire stored = sector_q < SECTORS;
    wire addressing = state_q == ADDRESS && stored;
    wire [24:0] address = {FIRST_SECTOR + sector_q, 9'd0};
    wire moves = s_axis_store_tvalid && s_axis_store_tready || m_axis_load_tvalid && m_axis_load_tready;

    always @(posedge clk_i) begin
        case (state_q)
            IDLE: begin
                sector_q <= s_axis_request_tdata[47:16] != 0 ? SECTORS : s_axis_request_tdata[15:0];
                left_q   <= s_axis_request_tdata[53:48];
                write_q  <= s_axis_request_tdata[56];
                word_q   <= 0;
                if (s_axis_request_tvalid) state_q <= ADDRESS;
            end
            ADDRESS: begin
                stored_q <= stored;
                if (!stored || (write_q ? awready : arready)) state_q <= DATA;
            end
            DATA:
            if (moves) begin
                word_q <= word_q + 1'b1;
                if (&word_q) begin
                    sector_q <= sector_q + {15'd0, stored_q};
                    left_q   <= left_q - 1'b1;
                    state_q  <= left_q == 1 ? STATUS : ADDRESS;
                end
            end
            default: if (m_axis_status_tready) state_q <= IDLE;
        endcase
        if (rst_i) state_q <= IDLE;
    end

    // The memory serves its requests in order, so a word that it has taken is as good as written.
    assign s_axis_request_tready = state_q == IDLE;
    assign s_axis_store_tready   = state_q == DATA && write_q && (wready || !stored_q);
    assign m_axis_load_tvalid    = state_q == DATA && !write_q && (rvalid || !stored_q);
    assign m_axis_load_tdata     = stored_q ? rdata : 32'd0;
    assign m_axis_status_tvalid  = state_q == STATUS;
    assign m_axis_status_tdata   = 0;

    wire unused_request = ^{s_axis_request_tdata[63:57], s_axis_request_tdata[55:54]};

    platter_bursts bursts (
        .clk_i        (clk_i),
        .rst_i        (rst_i),
        .s_axi_awaddr (address),
        .s_axi_awlen  (LAST_WORD),
        .s_axi_awvalid(addressing && write_q),
        .s_axi_awready(awready),
        .s_axi_wvalid (s_axis_store_tvalid),
        .s_axi_wready (wready),
        .s_axi_bvalid (unused_bvalid),
        .s_axi_bready (1'b1),
        .s_axi_araddr (address),
        .s_axi_arlen  (LAST_WORD),
        .s_axi_arvalid(addressing && !write_q),
        .s_axi_arready(arready),
        .s_axi_rdata  (rdata),
        .s_axi_rvalid (rvalid),
        .s_axi_rready (m_axis_load_tready),
        .valid_o      (valid_o),
        .ready_i      (ready_i),
        .write_o      (write_o),
        .address_o    (address_o),
        .rvalid_i     (rvalid_i),
        .rdata_i      (rdata_i)
    );
endmodule

`default_nettype wire
