// A host, a memory and a scripted firmware written for release 1.0.0. They take a cached write, a
// hit, a probe, a miss and a destage through cache.v, and print "passed" or what went wrong.
`default_nettype none

module bench;
    parameter SEPARATE = 0;

    localparam [7:0] ID = 8'h00, GEOMETRY = 8'h04, DEPTHS = 8'h08, CONTROL = 8'h0c;
    localparam [7:0] GUARD_WRITES = 8'h18, LIMIT_LOW = 8'h1c, TAG_LOW = 8'h24, TRANSFER = 8'h2c;
    localparam [7:0] OP = 8'h30, RESULT = 8'h34, RESULT_DIRTY = 8'h3c, FREE = 8'h40, EVENT = 8'h44;
    localparam [7:0] EVENT_LBA_LOW = 8'h48, EVENT_SECTORS = 8'h50;
    localparam [7:0] READ_HITS = 8'h60, CACHED_WRITES = 8'h64, HANDOVERS = 8'h68;
    localparam [3:0] OP_INSERT = 1, OP_FILL = 3, OP_CLEAN = 4, OP_UNLINK = 6, OP_TRANSFER = 8;
    localparam [2:0] READ = 0, WRITE = 1, HIT = 1, TAKEN = 3, HANDOVER = 4;
    localparam [1:0] DONE = 1, INSERTED = 2, REFUSED = 3;
    localparam [31:0] ALL = ~32'd0, RESULT_BITS = 32'h3ffff;
    localparam BASE_BEAT = 'h8000 / 8, SECTOR_BEATS = 64, PAGE_BEATS = 4 * SECTOR_BEATS;

    reg clk = 0, rst = 1;
    always #1 clk = !clk;

    reg [7:0] address = 0;
    reg [31:0] wdata = 0;
    reg [87:0] command = 0;
    reg [55:0] probe = 0;
    reg writing = 0, reading = 0, command_valid = 0, probe_valid = 0;
    wire [63:0] found, read_data, memory_wdata;
    wire [31:0] rdata, completion;
    wire [19:0] awaddr, araddr;
    wire [15:0] want;
    wire [7:0] arlen;
    wire [1:0] bresp, rresp;
    wire awready, bvalid, arready, rvalid, command_ready, probe_ready, irq, idle;
    wire completed, found_valid, read_valid, want_valid, write_ready;
    wire memory_awvalid, memory_wvalid, memory_wlast, memory_bready, memory_arvalid, memory_rready;

    // The memory serves one burst at a time. A beat that was never written holds its own number.
    reg [63:0] memory[BASE_BEAT:BASE_BEAT+8*PAGE_BEATS-1];
    reg storing = 0, stored = 0;
    integer store_at = 0, load_at = BASE_BEAT, loads_left = 0, beat;

    initial for (beat = 0; beat < 8 * PAGE_BEATS; beat = beat + 1) memory[BASE_BEAT+beat] = beat;

    always @(posedge clk) if (!rst) begin
        if (memory_awvalid && !storing && !stored) {storing, store_at} <= {1'b1, 15'd0, awaddr[19:3]};
        if (memory_wvalid && storing) begin
            memory[store_at] <= memory_wdata;
            store_at <= store_at + 1;
            if (memory_wlast) {storing, stored} <= 2'b01;
        end
        if (stored && memory_bready) stored <= 0;
        if (memory_arvalid && loads_left == 0) begin
            load_at <= araddr[19:3];
            loads_left <= arlen + 1;
        end
        if (loads_left != 0 && memory_rready) begin
            load_at <= load_at + 1;
            loads_left <= loads_left - 1;
        end
    end

    // The host writes ascending numbers, and expects ascending numbers from `next_read` on.
    reg [63:0] next_written = 64'hda7a_0000_0000, next_read = 0;
    reg [31:0] last_completion = 0;
    integer beats_wanted = 0, completions = 0, commands = 0;
    wire write_beat = beats_wanted != 0 && write_ready;

    always @(posedge clk) if (!rst) begin
        beats_wanted <= beats_wanted + (want_valid ? want[13:8] * SECTOR_BEATS : 0) - write_beat;
        if (write_beat) next_written <= next_written + 1;
        if (read_valid) begin
            check("read data", read_data, next_read);
            next_read <= next_read + 1;
        end
        if (completed) {completions, last_completion} <= {completions + 32'd1, completion};
    end

    cache #(.SEPARATE(SEPARATE)) cache (
        .clk_i(clk), .rst_i(rst), .irq_o(irq), .idle_o(idle),
        .s_axil_awaddr(address), .s_axil_awvalid(writing), .s_axil_awready(awready),
        .s_axil_wdata(wdata), .s_axil_wstrb(4'hf), .s_axil_wvalid(writing),
        .s_axil_bresp(bresp), .s_axil_bvalid(bvalid), .s_axil_bready(1'b1),
        .s_axil_araddr(address), .s_axil_arvalid(reading), .s_axil_arready(arready),
        .s_axil_rdata(rdata), .s_axil_rresp(rresp), .s_axil_rvalid(rvalid), .s_axil_rready(1'b1),
        .s_axis_cmd_tdata(command), .s_axis_cmd_tvalid(command_valid),
        .s_axis_cmd_tready(command_ready),
        .m_axis_cpl_tdata(completion), .m_axis_cpl_tvalid(completed), .m_axis_cpl_tready(1'b1),
        .s_axis_probe_tdata(probe), .s_axis_probe_tvalid(probe_valid),
        .s_axis_probe_tready(probe_ready),
        .m_axis_found_tdata(found), .m_axis_found_tvalid(found_valid),
        .m_axis_rdata_tdata(read_data), .m_axis_rdata_tvalid(read_valid), .m_axis_rdata_tready(1'b1),
        .m_axis_want_tdata(want), .m_axis_want_tvalid(want_valid), .m_axis_want_tready(1'b1),
        .s_axis_wdata_tdata(next_written), .s_axis_wdata_tvalid(beats_wanted != 0),
        .s_axis_wdata_tready(write_ready),
        .m_axi_awaddr(awaddr), .m_axi_awvalid(memory_awvalid), .m_axi_awready(!storing && !stored),
        .m_axi_wdata(memory_wdata), .m_axi_wlast(memory_wlast), .m_axi_wvalid(memory_wvalid),
        .m_axi_wready(storing),
        .m_axi_bid(1'b0), .m_axi_bresp(2'd0), .m_axi_bvalid(stored), .m_axi_bready(memory_bready),
        .m_axi_araddr(araddr), .m_axi_arlen(arlen), .m_axi_arvalid(memory_arvalid),
        .m_axi_arready(loads_left == 0),
        .m_axi_rid(1'b0), .m_axi_rdata(memory[load_at]), .m_axi_rresp(2'd0),
        .m_axi_rlast(loads_left == 1), .m_axi_rvalid(loads_left != 0), .m_axi_rready(memory_rready)
    );

    task automatic check(input [8*16-1:0] what, input [63:0] actual, input [63:0] expected);
        if (actual !== expected) begin
            $display("%0s is %h, not %h, after command %0d", what, actual, expected, commands);
            $finish;
        end
    endtask

    task put(input [7:0] offset, input [31:0] word);
        begin
            {address, wdata, writing} <= {offset, word, 1'b1};
            @(posedge clk) while (awready !== 1) @(posedge clk);
            writing <= 0;
            while (bvalid !== 1) @(posedge clk);
            check("write response", {offset, bresp}, {offset, 2'd0});
        end
    endtask

    // Later releases may give a meaning to the bits outside `mask`.
    task expect_register(input [7:0] offset, input [31:0] mask, input [31:0] word);
        begin
            {address, reading} <= {offset, 1'b1};
            @(posedge clk) while (arready !== 1) @(posedge clk);
            reading <= 0;
            while (rvalid !== 1) @(posedge clk);
            check("offset, register", {rresp, offset, rdata & mask}, {2'd0, offset, word});
        end
    endtask

    task operate(input [3:0] code, input [15:0] page, input [4:0] first, input [5:0] count);
        put(OP, {code, 1'b0, count, first, page});
    endtask

    task issue(input [2:0] op, input [4:0] id, input [47:0] lba, input [23:0] sectors);
        begin
            commands = commands + 1;
            {command, command_valid} <= {5'd0, op, 3'd0, id, sectors, lba, 1'b1};
            @(posedge clk) while (command_ready !== 1) @(posedge clk);
            command_valid <= 0;
        end
    endtask

    task expect_event(input [2:0] kind, input [2:0] op, input [4:0] id, input [15:0] page,
                      input [31:0] lba, input [31:0] sectors);
        begin
            while (irq !== 1) @(posedge clk);
            expect_register(EVENT, ALL, {4'd0, op, id, 1'b1, kind, page});
            expect_register(EVENT_LBA_LOW, ALL, lba);
            expect_register(EVENT_SECTORS, ALL, sectors);
        end
    endtask

    task expect_completion(input [4:0] id, input automated);
        begin
            while (completions != commands) @(posedge clk);
            check("completion", last_completion & 32'h71f, {automated, 5'd0, id});
        end
    endtask

    initial begin
        repeat (4) @(posedge clk);
        rst <= 0;
        expect_register(ID, ALL, 32'h504c_0001);
        expect_register(GEOMETRY, 32'h11f7_ffff, 32'h0042_0007);
        expect_register(DEPTHS, ALL, 32'h0608_0408);
        put(LIMIT_LOW, 1000);
        put(CONTROL, 3);
        put(FREE, 5);
        repeat (4) @(posedge clk);

        // A cached write takes the free page.
        issue(WRITE, 1, 41, 2);
        expect_completion(1, 1);
        expect_event(TAKEN, WRITE, 1, 5, 41, 2);
        check("memory", memory[BASE_BEAT+5*PAGE_BEATS+SECTOR_BEATS], 64'hda7a_0000_0000);

        // A hit returns the same bytes, and a probe finds them.
        next_read = 64'hda7a_0000_0000;
        issue(READ, 2, 41, 2);
        expect_completion(2, 1);
        check("end of the hit", next_read, next_written);
        expect_event(HIT, READ, 2, 5, 41, 2);
        {probe, probe_valid} <= {8'd9, 48'd41, 1'b1};
        @(posedge clk) while (probe_ready !== 1) @(posedge clk);
        probe_valid <= 0;
        while (found_valid !== 1) @(posedge clk);
        check("probe", found[56:0], {1'b1, 8'd9, 16'd5, 32'b0110});

        // The firmware serves a miss from page 2.
        next_read = 2 * PAGE_BEATS;
        issue(READ, 3, 80, 1);
        expect_event(HANDOVER, READ, 3, 0, 80, 1);
        put(GUARD_WRITES, 0);
        put(TAG_LOW, 20);
        operate(OP_INSERT, 2, 0, 0);
        expect_register(RESULT, RESULT_BITS, {INSERTED, 16'd2});
        operate(OP_FILL, 0, 0, 4);
        put(TRANSFER, 1 << 6 | 3);
        operate(OP_TRANSFER, 2, 0, 1);
        expect_completion(3, 0);
        check("end of the miss", next_read, 2 * PAGE_BEATS + SECTOR_BEATS);

        // The written page can be evicted only after its destage.
        put(TAG_LOW, 10);
        operate(OP_UNLINK, 0, 0, 0);
        expect_register(RESULT, RESULT_BITS, {REFUSED, 16'd5});
        operate(OP_CLEAN, 0, 0, 4);
        expect_register(RESULT_DIRTY, ALL, 'b0110);
        operate(OP_UNLINK, 0, 0, 0);
        expect_register(RESULT, RESULT_BITS, {DONE, 16'd5});

        expect_register(READ_HITS, ALL, 1);
        expect_register(CACHED_WRITES, ALL, 1);
        expect_register(HANDOVERS, ALL, 1);
        repeat (8) @(posedge clk);
        check("idle, interrupt", {idle, irq}, 2'b10);
        $display("passed");
        $finish;
    end

    initial begin
        #20000 $display("stuck after command %0d", commands);
        $finish;
    end
endmodule

`default_nettype wire
