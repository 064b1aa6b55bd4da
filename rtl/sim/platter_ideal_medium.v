// The timing of a medium port that is never the limit: a beat in every cycle. It stores nothing.
`default_nettype none

module platter_ideal_medium #(
    parameter [15:0] SECTOR_BEATS = 4
) (
    input wire clk_i,
    input wire rst_i,

    // Requests and stored data are always taken.
    input  wire [63:0] s_axis_request_tdata,
    input  wire        s_axis_request_tvalid,
    input  wire        s_axis_store_tvalid,
    output wire        m_axis_load_tvalid,
    input  wire        m_axis_load_tready,
    output wire        m_axis_status_tvalid,
    input  wire        m_axis_status_tready
);
    reg [15:0] beats_q;
    reg busy_q, write_q;

    assign m_axis_load_tvalid   = busy_q && beats_q != 0 && !write_q;
    assign m_axis_status_tvalid = busy_q && beats_q == 0;

    always @(posedge clk_i) begin
        if (s_axis_store_tvalid || m_axis_load_tvalid && m_axis_load_tready) beats_q <= beats_q - 1'b1;
        if (m_axis_status_tvalid && m_axis_status_tready) busy_q <= 0;
        if (s_axis_request_tvalid) begin
            beats_q <= {10'd0, s_axis_request_tdata[53:48]} * SECTOR_BEATS;
            write_q <= s_axis_request_tdata[56];
            busy_q  <= 1;
        end
        if (rst_i) busy_q <= 0;
    end

    wire unused_request = ^s_axis_request_tdata;
endmodule

`default_nettype wire
