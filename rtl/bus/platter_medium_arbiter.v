// Shares the medium channel between the sequencer and the firmware's own, direct descriptors.
//
// The channel takes one descriptor at a time, and is always ready when it has none. Its answer goes
// to whoever asked; the answer's data needs no steering. The firmware goes first, as it is waiting.
`default_nettype none

module platter_medium_arbiter (
    input wire clk_i,
    input wire rst_i,

    // The sequencer
    input  wire [103:0] s_axis_run_tdata,
    input  wire         s_axis_run_tvalid,
    output wire         s_axis_run_tready,
    output wire         m_axis_run_moved_tvalid,
    input  wire         m_axis_run_moved_tready,

    // The firmware
    input  wire [103:0] s_axis_direct_tdata,
    input  wire         s_axis_direct_tvalid,
    output wire         s_axis_direct_tready,
    output wire         m_axis_direct_moved_tvalid,
    input  wire         m_axis_direct_moved_tready,
    output reg          direct_o,                    // the channel's descriptor is the firmware's

    // The channel
    output wire [103:0] m_axis_medium_tdata,
    output wire         m_axis_medium_tvalid,
    input  wire         m_axis_medium_tready,
    input  wire         s_axis_moved_tvalid,
    output wire         s_axis_moved_tready
);
    assign m_axis_medium_tdata        = s_axis_direct_tvalid ? s_axis_direct_tdata : s_axis_run_tdata;
    assign m_axis_medium_tvalid       = s_axis_direct_tvalid || s_axis_run_tvalid;
    assign s_axis_direct_tready       = m_axis_medium_tready;
    assign s_axis_run_tready          = m_axis_medium_tready && !s_axis_direct_tvalid;

    assign m_axis_direct_moved_tvalid = s_axis_moved_tvalid && direct_o;
    assign m_axis_run_moved_tvalid    = s_axis_moved_tvalid && !direct_o;
    assign s_axis_moved_tready        = direct_o ? m_axis_direct_moved_tready : m_axis_run_moved_tready;

    always @(posedge clk_i) begin
        if (m_axis_medium_tready) direct_o <= s_axis_direct_tvalid;
        if (rst_i) direct_o <= 0;
    end
endmodule

`default_nettype wire
