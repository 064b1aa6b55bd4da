// The descriptor queue. A descriptor is queued, issued to the mover, and retired when moved.
//
// Retiring a command's last descriptor completes it, so no completion can pass its data.
`default_nettype none

module platter_transfers #(
    parameter PAGE_BITS  = 9,
    parameter INDEX_BITS = 5,
    parameter DEPTH_BITS = 2   // there are 2^this places
) (
    input wire clk_i,
    input wire rst_i,

    // Queueing, only when not full
    input  wire                  push_i,
    input  wire [ PAGE_BITS-1:0] page_i,
    input  wire [INDEX_BITS-1:0] first_i,
    input  wire [  INDEX_BITS:0] count_i,
    input  wire [           4:0] id_i,
    input  wire                  write_i,
    input  wire                  last_i,
    input  wire [           1:0] status_i,
    input  wire                  firmware_i,   // from the firmware, not from dispatch
    input  wire                  automated_i,  // its command has never waited
    input  wire [          15:0] cycles_i,
    output wire                  full_o,
    output wire                  two_free_o,
    output reg  [  DEPTH_BITS:0] firmware_level_o,

    // The mover
    output reg  [39:0] m_axis_xfer_tdata,
    output wire        m_axis_xfer_tvalid,
    input  wire        m_axis_xfer_tready,
    input  wire [ 7:0] s_axis_done_tdata,
    input  wire        s_axis_done_tvalid,
    output wire        s_axis_done_tready,
    output wire        retire_o,

    // The host
    output reg  [31:0] m_axis_cpl_tdata,
    output reg         m_axis_cpl_tvalid,
    input  wire        m_axis_cpl_tready
);
    localparam DEPTH = 1 << DEPTH_BITS;
    localparam [1:0] BUS_ERROR = 2;

    reg [PAGE_BITS-1:0] page_q[0:DEPTH-1];
    reg [INDEX_BITS-1:0] first_q[0:DEPTH-1];
    reg [INDEX_BITS:0] count_q[0:DEPTH-1];
    reg [4:0] id_q[0:DEPTH-1];
    reg [1:0] status_q[0:DEPTH-1];
    reg [15:0] cycles_q[0:DEPTH-1];
    reg [DEPTH-1:0] write_q, last_q, firmware_q, automated_q;

    reg [DEPTH_BITS:0] queued_q, issued_q, retired_q;
    reg [31:0] failed_q;  // by id: an earlier descriptor of the command had a bus error

    wire [DEPTH_BITS:0] level = queued_q - retired_q;
    wire [DEPTH_BITS-1:0] newest = queued_q[DEPTH_BITS-1:0];
    wire [DEPTH_BITS-1:0] next = issued_q[DEPTH_BITS-1:0];
    wire [DEPTH_BITS-1:0] oldest = retired_q[DEPTH_BITS-1:0];

    assign full_o             = level[DEPTH_BITS];
    assign two_free_o         = level < DEPTH - 1;
    assign m_axis_xfer_tvalid = issued_q != queued_q;
    assign s_axis_done_tready = retired_q != issued_q && !m_axis_cpl_tvalid;
    assign retire_o           = s_axis_done_tvalid && s_axis_done_tready;

    always @* begin
        m_axis_xfer_tdata                   = 0;
        m_axis_xfer_tdata[0+:PAGE_BITS]     = page_q[next];
        m_axis_xfer_tdata[16+:INDEX_BITS]   = first_q[next];
        m_axis_xfer_tdata[24+:INDEX_BITS+1] = count_q[next];
        m_axis_xfer_tdata[38:32]            = {last_q[next], write_q[next], id_q[next]};
    end

    wire [4:0] id = id_q[oldest];
    wire failed = failed_q[id] || s_axis_done_tdata[0];
    wire firmware_comes = push_i && firmware_i;
    wire firmware_goes = retire_o && firmware_q[oldest];

    always @(posedge clk_i) begin
        if (push_i) begin
            page_q[newest]      <= page_i;
            first_q[newest]     <= first_i;
            count_q[newest]     <= count_i;
            id_q[newest]        <= id_i;
            write_q[newest]     <= write_i;
            last_q[newest]      <= last_i;
            status_q[newest]    <= status_i;
            firmware_q[newest]  <= firmware_i;
            automated_q[newest] <= automated_i;
            cycles_q[newest]    <= cycles_i;
            queued_q            <= queued_q + 1'b1;
        end

        if (m_axis_xfer_tvalid && m_axis_xfer_tready) issued_q <= issued_q + 1'b1;

        if (m_axis_cpl_tready) m_axis_cpl_tvalid <= 0;
        if (retire_o) begin
            retired_q <= retired_q + 1'b1;
            failed_q[id] <= failed && !last_q[oldest];
            m_axis_cpl_tvalid <= last_q[oldest];
            m_axis_cpl_tdata <= {
                cycles_q[oldest], 5'd0, automated_q[oldest], failed ? BUS_ERROR : status_q[oldest], 3'd0, id
            };
        end

        if (firmware_comes && !firmware_goes) firmware_level_o <= firmware_level_o + 1'b1;
        if (firmware_goes && !firmware_comes) firmware_level_o <= firmware_level_o - 1'b1;

        if (rst_i) begin
            queued_q          <= 0;
            issued_q          <= 0;
            retired_q         <= 0;
            failed_q          <= 0;
            firmware_level_o  <= 0;
            m_axis_cpl_tvalid <= 0;
        end
    end

    wire unused_done = ^s_axis_done_tdata[7:1];
endmodule

`default_nettype wire
