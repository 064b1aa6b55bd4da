// Random reads and masked writes through the SDRAM controller, checked against a plain array.
`default_nettype none

module sdram_bench #(
    parameter DATA_BITS = 16
);
    localparam CYCLES = 20000;  // of which power-up takes 10400

    reg clk = 0, rst = 1;
    initial forever #10 clk = !clk;

    // Four columns of two rows of each bank, so that rows both hit and clash.
    reg [31:0] words[0:31];
    reg [31:0] expected[0:7];
    reg [2:0] asked = 0, answered = 0;
    reg [5:0] filled = 0;
    reg [31:0] cycle = 0, reads = 0, dice = 0, wdata = 0;

    wire filling = !filled[5];
    wire [4:0] word = filling ? filled[4:0] : dice[4:0];
    wire write = filling || dice[5];
    wire [3:0] wstrb = filling ? 4'hf : dice[9:6];
    wire [31:0] mask = {{8{wstrb[3]}}, {8{wstrb[2]}}, {8{wstrb[1]}}, {8{wstrb[0]}}};
    wire valid = !rst && dice[13:10] != 0;
    wire [31:0] rdata;
    wire [1:0] rvalid;
    wire ready;

    always @(posedge clk) begin
        cycle <= cycle + 1;
        rst   <= cycle < 2;
        dice  <= $random;
        wdata <= $random;
        if (valid && ready && write) words[word] <= filling ? wdata : words[word] & ~mask | wdata & mask;
        if (valid && ready && filling) filled <= filled + 1'b1;
        if (valid && ready && !write) begin
            expected[asked] <= words[word];
            asked           <= asked + 1'b1;
        end
        if (!rst && rvalid != 0) begin
            if (rdata !== expected[answered] || !rvalid[answered[0]]) $display("wrong at %0d", cycle);
            answered <= answered + 1'b1;
            reads    <= reads + 1;
        end
        if (cycle == CYCLES) begin
            $display("%0d reads", reads);
            $finish;
        end
    end

    wire [2:0] command;
    wire [1:0] ba;
    wire [DATA_BITS/8-1:0] dqm;
    wire [12:0] a;
    wire [DATA_BITS-1:0] dq;
    wire unused_dice = ^dice[31:14];

    platter_sdram #(
        .DATA_BITS(DATA_BITS)
    ) controller (
        .clk_i    (clk),
        .rst_i    (rst),
        .valid_i  (valid),
        .ready_o  (ready),
        .write_i  (write),
        .address_i({12'd0, word[4:2], 6'd0, word[1:0]}),
        .wdata_i  (wdata),
        .wstrb_i  (wstrb),
        .client_i (asked[0]),
        .rvalid_o (rvalid),
        .rdata_o  (rdata),
        .command_o(command),
        .bank_o   (ba),
        .address_o(a),
        .mask_o   (dqm),
        .data_io  (dq)
    );

    sdram_model #(
        .DATA_BITS(DATA_BITS),
        .ROW_BITS (1)
    ) chip (
        .clk_i    (!clk),
        .cke_i    (1'b1),
        .cs_n_i   (rst),
        .command_i(command),
        .ba_i     (ba),
        .a_i      (a),
        .dqm_i    (dqm),
        .dq_io    (dq)
    );
endmodule

`default_nettype wire
