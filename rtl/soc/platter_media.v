// The board's two media behind one medium port: a part of the SDRAM, and the card once it is selected.
//
// Until then the card's lines are left alone. docs/reference/serial.md lists the registers.
`default_nettype none

module platter_media #(
    parameter        CLOCK_MHZ    = 50,
    parameter [15:0] FIRST_SECTOR = 0,   // these two are the SDRAM medium's
    parameter [15:0] SECTORS      = 0
) (
    input wire clk_i,
    input wire rst_i,

    // The bus
    input  wire        bus_valid_i,
    input  wire        bus_write_i,
    input  wire        bus_address_i,  // in words
    input  wire        bus_wdata_i,
    output reg  [31:0] bus_rdata_o,
    output reg         bus_ready_o,

    // The medium port
    input  wire [63:0] s_axis_request_tdata,
    input  wire        s_axis_request_tvalid,
    output wire        s_axis_request_tready,
    input  wire [31:0] s_axis_store_tdata,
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
    input  wire [31:0] rdata_i,

    // The card
    output reg        card_selected_o = 0,
    output wire       card_clk_o,
    inout  wire       card_cmd_io,
    inout  wire [3:0] card_dat_io
);
    localparam SDRAM = 0, CARD = 1;

    wire [1:0] request_tready, store_tready, load_tvalid, status_tvalid;
    wire [31:0] load_tdata[0:1];
    wire [7:0] status_tdata[0:1];

    assign s_axis_request_tready = request_tready[card_selected_o];
    assign s_axis_store_tready   = store_tready[card_selected_o];
    assign m_axis_load_tdata     = load_tdata[card_selected_o];
    assign m_axis_load_tvalid    = load_tvalid[card_selected_o];
    assign m_axis_status_tdata   = status_tdata[card_selected_o];
    assign m_axis_status_tvalid  = status_tvalid[card_selected_o];

    wire started, setback, cmd, cmd_drive, dat_drive;
    wire [2:0] startup_fault;
    wire [3:0] dat;
    wire [31:0] last_sector;

    reg [2:0] fault_q;  // of the latest request that failed
    reg [15:0] setbacks_q;

    always @(posedge clk_i) begin
        bus_ready_o <= bus_valid_i && !bus_ready_o;
        bus_rdata_o <= bus_address_i ? last_sector :
                       {setbacks_q, 5'd0, fault_q, 1'b0, startup_fault, 2'd0, started, card_selected_o};
        if (bus_valid_i && bus_write_i && !bus_address_i && bus_wdata_i) card_selected_o <= 1;

        if (status_tvalid[CARD] && status_tdata[CARD][0]) fault_q <= status_tdata[CARD][3:1];
        if (setback && !(&setbacks_q)) setbacks_q <= setbacks_q + 1'b1;

        if (!card_selected_o) begin
            fault_q    <= 0;
            setbacks_q <= 0;
        end
        if (rst_i) card_selected_o <= 0;
    end

    platter_sdram_medium #(
        .FIRST_SECTOR(FIRST_SECTOR),
        .SECTORS     (SECTORS)
    ) sdram (
        .clk_i                (clk_i),
        .rst_i                (rst_i || card_selected_o),
        .s_axis_request_tdata (s_axis_request_tdata),
        .s_axis_request_tvalid(s_axis_request_tvalid),
        .s_axis_request_tready(request_tready[SDRAM]),
        .s_axis_store_tvalid  (s_axis_store_tvalid),
        .s_axis_store_tready  (store_tready[SDRAM]),
        .m_axis_load_tdata    (load_tdata[SDRAM]),
        .m_axis_load_tvalid   (load_tvalid[SDRAM]),
        .m_axis_load_tready   (m_axis_load_tready),
        .m_axis_status_tdata  (status_tdata[SDRAM]),
        .m_axis_status_tvalid (status_tvalid[SDRAM]),
        .m_axis_status_tready (m_axis_status_tready),
        .valid_o              (valid_o),
        .ready_i              (ready_i),
        .write_o              (write_o),
        .address_o            (address_o),
        .rvalid_i             (rvalid_i),
        .rdata_i              (rdata_i)
    );

    assign card_cmd_io = cmd_drive ? cmd : 1'bz;
    assign card_dat_io = dat_drive ? dat : 4'bz;

    platter_sd_host #(
        .CLOCK_MHZ(CLOCK_MHZ)
    ) card (
        .clk_i                (clk_i),
        .rst_i                (!card_selected_o),
        .s_axis_request_tdata (s_axis_request_tdata),
        .s_axis_request_tvalid(s_axis_request_tvalid),
        .s_axis_request_tready(request_tready[CARD]),
        .s_axis_store_tdata   (s_axis_store_tdata),
        .s_axis_store_tvalid  (s_axis_store_tvalid),
        .s_axis_store_tready  (store_tready[CARD]),
        .m_axis_load_tdata    (load_tdata[CARD]),
        .m_axis_load_tvalid   (load_tvalid[CARD]),
        .m_axis_load_tready   (m_axis_load_tready),
        .m_axis_status_tdata  (status_tdata[CARD]),
        .m_axis_status_tvalid (status_tvalid[CARD]),
        .m_axis_status_tready (m_axis_status_tready),
        .started_o            (started),
        .startup_fault_o      (startup_fault),
        .last_sector_o        (last_sector),
        .setback_o            (setback),
        .sd_clk_o             (card_clk_o),
        .sd_cmd_o             (cmd),
        .sd_cmd_drive_o       (cmd_drive),
        .sd_cmd_i             (card_cmd_io),
        .sd_dat_o             (dat),
        .sd_dat_drive_o       (dat_drive),
        .sd_dat_i             (card_dat_io)
    );
endmodule

`default_nettype wire
