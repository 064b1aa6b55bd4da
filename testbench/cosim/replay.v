// Drives the core with the pins that record.c writes, from stdin, and stops at the first output that
// differs. In a four-state simulator an X differs from everything.
`default_nettype none

module replay #(
    parameter PAGES       = 512,
    parameter INDEX_BITS  = 5,
    parameter HASH_BITS   = 11,
    parameter HASH_MIX    = 1,
    parameter CHAIN_LIMIT = 0,
    parameter SEQUENCER   = 1
) (
`ifdef VERILATOR
    input wire clk
`endif
);
`ifndef VERILATOR
    reg clk = 0;
    always #1 clk = !clk;
`endif
    localparam INPUT_BITS = 216, OUTPUT_BITS = 296, ROW_BYTES = (INPUT_BITS + OUTPUT_BITS) / 8;

    reg [INPUT_BITS+OUTPUT_BITS-1:0] row, next_row;
    integer recording  /*verilator public*/;  // or it is optimized away
    integer cycle = -1;

    wire [87:0] command;
    wire [55:0] probe;
    wire [31:0] wdata;
    wire [7:0] awaddr, araddr;
    wire [3:0] wstrb;
    wire rst, awvalid, wvalid, bready, arvalid, rready, command_valid, completion_ready;
    wire descriptor_ready, done_valid, done_error, probe_valid, medium_ready, moved_valid, moved_error;
    wire [4:0] unused_padding;

    assign {unused_padding, medium_ready, moved_valid, moved_error,
            command, probe, wdata, awaddr, araddr, wstrb, rst, awvalid, wvalid, bready, arvalid, rready,
            command_valid, completion_ready, descriptor_ready, done_valid, done_error,
            probe_valid} = row[OUTPUT_BITS+:INPUT_BITS];

    wire [103:0] medium_beat;
    wire [39:0] descriptor;
    wire [63:0] found;
    wire [31:0] completion, rdata;
    wire [1:0] bresp, rresp;
    wire awready, wready, bvalid, arready, rvalid, command_ready, completion_valid, descriptor_valid;
    wire done_ready, probe_ready, found_valid, medium_valid, moved_ready, irq, idle;

    wire [OUTPUT_BITS-1:0] outputs = {
        medium_beat, descriptor, found, completion, rdata, 5'd0, medium_valid, moved_ready,
        bresp, rresp, awready, wready, bvalid, arready, rvalid,
        command_ready, completion_valid, descriptor_valid, done_ready, probe_ready, found_valid, irq, idle
    };
    wire [OUTPUT_BITS-1:0] meaningful = {
        {104{medium_valid}}, {40{descriptor_valid}}, {64{found_valid}}, {32{completion_valid}}, {32{rvalid}},
        5'd0, 2'b11, {2{bvalid}}, {2{rvalid}}, {13{1'b1}}
    };

    initial recording = $fopen("/dev/stdin", "rb");

    // Note that Verilator 5.006 may split this block, and so repeat a $fread that is part of a condition.
    always @(posedge clk) begin : step
        integer got;
        got = $fread(next_row, recording);
        if (cycle > 0 && ((outputs ^ row[OUTPUT_BITS-1:0]) & meaningful) !== 0) begin
            $display("replay: cycle %0d differs\n  RTL   %h\n  model %h", cycle, outputs & meaningful,
                     row[OUTPUT_BITS-1:0] & meaningful);
            $finish;
        end else if (got != ROW_BYTES) begin
            $display("replay: %0d cycles agree", cycle + 1);
            $finish;
        end
        row   <= next_row;
        cycle <= cycle + 1;
    end

`ifdef MUTANTS
    reg [15:0] mutant;
    initial if (!$value$plusargs("mutant=%d", mutant)) mutant = 0;

    platter_cache core (
        .mutant_i           (mutant),
`else
    platter_cache #(
        .PAGES      (PAGES),
        .INDEX_BITS (INDEX_BITS),
        .HASH_BITS  (HASH_BITS),
        .HASH_MIX   (HASH_MIX),
        .CHAIN_LIMIT(CHAIN_LIMIT),
        .SEQUENCER  (SEQUENCER)
    ) core (
`endif
        .clk_i              (clk),
        .rst_i              (rst),
        .s_axil_awaddr      (awaddr),
        .s_axil_awvalid     (awvalid),
        .s_axil_awready     (awready),
        .s_axil_wdata       (wdata),
        .s_axil_wstrb       (wstrb),
        .s_axil_wvalid      (wvalid),
        .s_axil_wready      (wready),
        .s_axil_bresp       (bresp),
        .s_axil_bvalid      (bvalid),
        .s_axil_bready      (bready),
        .s_axil_araddr      (araddr),
        .s_axil_arvalid     (arvalid),
        .s_axil_arready     (arready),
        .s_axil_rdata       (rdata),
        .s_axil_rresp       (rresp),
        .s_axil_rvalid      (rvalid),
        .s_axil_rready      (rready),
        .irq_o              (irq),
        .s_axis_cmd_tdata   (command),
        .s_axis_cmd_tvalid  (command_valid),
        .s_axis_cmd_tready  (command_ready),
        .m_axis_cpl_tdata   (completion),
        .m_axis_cpl_tvalid  (completion_valid),
        .m_axis_cpl_tready  (completion_ready),
        .m_axis_xfer_tdata  (descriptor),
        .m_axis_xfer_tvalid (descriptor_valid),
        .m_axis_xfer_tready (descriptor_ready),
        .s_axis_done_tdata  ({7'd0, done_error}),
        .s_axis_done_tvalid (done_valid),
        .s_axis_done_tready (done_ready),
        .s_axis_probe_tdata (probe),
        .s_axis_probe_tvalid(probe_valid),
        .s_axis_probe_tready(probe_ready),
        .m_axis_found_tdata (found),
        .m_axis_found_tvalid(found_valid),
        .m_axis_medium_tdata (medium_beat),
        .m_axis_medium_tvalid(medium_valid),
        .m_axis_medium_tready(medium_ready),
        .s_axis_moved_tdata ({7'd0, moved_error}),
        .s_axis_moved_tvalid(moved_valid),
        .s_axis_moved_tready(moved_ready),
        .idle_o             (idle)
    );
endmodule

`default_nettype wire
