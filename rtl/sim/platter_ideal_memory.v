// The timing of an AXI4 memory that is never the limit: a beat in every cycle, from the cycle after
// the address. It stores nothing.
`default_nettype none

module platter_ideal_memory (
    input  wire clk_i,
    input  wire rst_i,
    output wire busy_o,  // something is handed over in this cycle

    // Addresses and write data are always taken.
    input  wire       s_axi_awvalid,
    input  wire       s_axi_wlast,
    input  wire       s_axi_wvalid,
    output wire       s_axi_bvalid,
    input  wire       s_axi_bready,
    input  wire [7:0] s_axi_arlen,
    input  wire       s_axi_arvalid,
    output wire       s_axi_rvalid,
    input  wire       s_axi_rready
);
    reg [15:0] beats_owed_q, responses_owed_q;

    wire read = s_axi_rvalid && s_axi_rready;
    wire responded = s_axi_bvalid && s_axi_bready;

    assign s_axi_rvalid = beats_owed_q != 0;
    assign s_axi_bvalid = responses_owed_q != 0;
    assign busy_o       = s_axi_awvalid || s_axi_wvalid || responded || s_axi_arvalid || read;

    always @(posedge clk_i) begin
        beats_owed_q     <= beats_owed_q + (s_axi_arvalid ? {8'd0, s_axi_arlen} + 16'd1 : 16'd0) - {15'd0, read};
        responses_owed_q <= responses_owed_q + {15'd0, s_axi_wvalid && s_axi_wlast} - {15'd0, responded};
        if (rst_i) begin
            beats_owed_q     <= 0;
            responses_owed_q <= 0;
        end
    end
endmodule

`default_nettype wire
