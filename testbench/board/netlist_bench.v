// Drives the core at random and prints every beat that leaves it. Run once on the RTL and once on
// its netlist, it must print the same.
`default_nettype none
`include "platter_registers.vh"

module netlist_bench;
    localparam CYCLES = 8000;  // of which reset takes 2048

    reg clk = 0, rst = 1;
    reg [31:0] cycle = 0;
    reg [63:0] dice = 64'h9e3779b97f4a7c15;

    initial forever #5 clk = !clk;

    function [63:0] rolled(input [63:0] state);
        begin
            rolled = state ^ state << 13;
            rolled = rolled ^ rolled >> 7;
            rolled = rolled ^ rolled << 17;
        end
    endfunction

    // Sixteen tags that use the whole width. Multiples of the hash's polynomial share a chain.
    function [42:0] tag(input [3:0] number);
        tag = (number[0] ? 43'h803 : 43'd0) ^ (number[1] ? 43'h803 << 30 : 43'd0) ^
              (number[2] ? 43'h155_5555_5555 : 43'd0) ^ (number[3] ? 43'd1 : 43'd0);
    endfunction

    // ---- The firmware goes round a list of accesses: {write, offset, value}.

    reg [3:0] step = 0;
    reg [8:0] page = 0;
    reg [42:0] op_tag = 0;
    reg [40:0] access = 0;
    reg asking = 0, waiting = 0;

    wire [3:0] code = dice[3:0] % 4'd10;
    wire awready, arready, bvalid, rvalid;

    always @(posedge clk) begin
        if (awready || arready) asking <= 0;
        if (bvalid || rvalid) waiting <= 0;
        if (!waiting && !rst) begin
            {asking, waiting} <= 2'b11;
            step <= step == 15 ? 4'd2 : step + 1'b1;
            case (step)
                0: access <= {1'b1, `PLATTER_REG_LIMIT_HIGH, 32'h7ff};
                1: access <= {1'b1, `PLATTER_REG_CONTROL, 32'd7};
                2: access <= {1'b1, `PLATTER_REG_FREE, 23'd0, page};
                3: access <= {1'b1, `PLATTER_REG_TAG_LOW, op_tag[31:0]};
                4: access <= {1'b1, `PLATTER_REG_TAG_HIGH, 21'd0, op_tag[42:32]};
                5: access <= {1'b1, `PLATTER_REG_OP, code, 2'd0, dice[8:4], 1'b0, dice[12:9], 7'd0, ~page};
                6: access <= {1'b0, `PLATTER_REG_RESULT, 32'd0};
                7: access <= {1'b0, dice[0] ? `PLATTER_REG_RESULT_VALID : `PLATTER_REG_RESULT_DIRTY, 32'd0};
                8: access <= {1'b0, dice[5:0], 2'd0, 32'd0};
                9: access <= {1'b0, `PLATTER_REG_EVENT, 32'd0};
                10, 11, 12, 13: access <= {1'b0, `PLATTER_REG_EVENT_SECTORS, 32'd0};
                14: access <= {1'b1, `PLATTER_REG_GUARD_READS, 32'd0};
                default: begin
                    access <= {1'b1, `PLATTER_REG_GUARD_WRITES, 32'd0};
                    op_tag <= tag(dice[3:0]);
                    page   <= page + 1'b1;
                end
            endcase
        end
    end

    // ---- The host writes each tag's first sectors, and then mostly reads them.

    reg [87:0] command = 0;
    reg [55:0] probe = 0;
    reg [4:0] commands = 0;
    reg command_valid = 0, probe_valid = 0;

    wire command_ready, probe_ready;
    wire filling = !commands[4];
    wire [47:0] lba = filling ? {tag(commands[3:0]), 5'd0} : {tag(dice[23:20]), 2'd0, dice[26:24]};
    wire [23:0] sectors = filling ? 24'd32 : &dice[29:27] ? 24'd40 : 24'd8;

    always @(posedge clk) begin
        if (command_ready) command_valid <= 0;
        if (!command_valid && dice[35:31] == 0 && cycle > 2300) begin
            command       <= {7'd0, filling || &dice[37:36], 3'd0, dice[42:38], sectors, lba};
            command_valid <= 1;
            if (filling) commands <= commands + 1'b1;
        end
        if (probe_ready || !probe_valid) begin
            probe       <= {dice[50:43], tag(dice[54:51]), 5'd0};
            probe_valid <= dice[57:55] == 0 && !rst;
        end
    end

    // ---- What comes out

    wire [63:0] found;
    wire [39:0] descriptor;
    wire [31:0] rdata, completion;
    wire [1:0] bresp, rresp;
    wire found_valid, descriptor_valid, completion_valid, irq, idle, wready, done_ready;

    always @(posedge clk) begin
        dice  <= rolled(dice);
        cycle <= cycle + 1;
        rst   <= cycle < 2;
        if (!rst) begin
            if (bvalid) $display("%0d written %h", cycle, bresp);
            if (rvalid) $display("%0d read %h %h %b", cycle, rdata, rresp, {irq, idle, wready});
            if (found_valid) $display("%0d found %h", cycle, found);
            if (descriptor_valid && dice[58]) $display("%0d descriptor %h", cycle, descriptor);
            if (completion_valid && dice[59]) $display("%0d completion %h", cycle, completion);
        end
        if (cycle == CYCLES) $finish;
    end

    platter_core core (
        .clk_i              (clk),
        .rst_i              (rst),
        .s_axil_awaddr      (access[39:32]),
        .s_axil_awvalid     (asking && access[40]),
        .s_axil_awready     (awready),
        .s_axil_wdata       (access[31:0]),
        .s_axil_wstrb       (4'hf),
        .s_axil_wvalid      (asking && access[40]),
        .s_axil_wready      (wready),
        .s_axil_bresp       (bresp),
        .s_axil_bvalid      (bvalid),
        .s_axil_bready      (1'b1),
        .s_axil_araddr      (access[39:32]),
        .s_axil_arvalid     (asking && !access[40]),
        .s_axil_arready     (arready),
        .s_axil_rdata       (rdata),
        .s_axil_rresp       (rresp),
        .s_axil_rvalid      (rvalid),
        .s_axil_rready      (1'b1),
        .irq_o              (irq),
        .s_axis_cmd_tdata   (command),
        .s_axis_cmd_tvalid  (command_valid),
        .s_axis_cmd_tready  (command_ready),
        .m_axis_cpl_tdata   (completion),
        .m_axis_cpl_tvalid  (completion_valid),
        .m_axis_cpl_tready  (dice[59]),
        .m_axis_xfer_tdata  (descriptor),
        .m_axis_xfer_tvalid (descriptor_valid),
        .m_axis_xfer_tready (dice[58]),
        .s_axis_done_tdata  ({7'd0, &dice[63:61]}),
        .s_axis_done_tvalid (done_ready && dice[60]),
        .s_axis_done_tready (done_ready),
        .s_axis_probe_tdata (probe),
        .s_axis_probe_tvalid(probe_valid),
        .s_axis_probe_tready(probe_ready),
        .m_axis_found_tdata (found),
        .m_axis_found_tvalid(found_valid),
        .idle_o             (idle)
    );
endmodule

`default_nettype wire
