// A controller for SDR SDRAM of 16 or 32 bits, at up to 50 MHz: 4 banks of up to 8192 rows of 1 KiB.
//
// A word is one burst. Rows stay open, so a run of reads or of writes moves a word every other cycle,
// which is all that a 16-bit chip can do. Requests are served in order; a read's word appears six
// cycles after it was taken (five at 32 bits), if its row is open.
`default_nettype none

module platter_sdram #(
    parameter CLOCK_MHZ   = 50,
    parameter DATA_BITS   = 16,
    parameter ROW_BITS    = 13,  // at least 11
    parameter CLIENT_BITS = 1
) (
    input wire clk_i,
    input wire rst_i,

    // Requests
    input  wire                        valid_i,
    output wire                        ready_o,
    input  wire                        write_i,
    input  wire [                22:0] address_i,  // in words: row, bank, column
    input  wire [                31:0] wdata_i,
    input  wire [                 3:0] wstrb_i,
    input  wire [     CLIENT_BITS-1:0] client_i,   // to which a read's word goes
    output wire [(1<<CLIENT_BITS)-1:0] rvalid_o,
    output reg  [                31:0] rdata_o,

    // The chip, whose clock must suit platter_sdram_pads
    output wire [            2:0] command_o,  // RAS#, CAS#, WE#
    output wire [            1:0] bank_o,
    output wire [   ROW_BITS-1:0] address_o,
    output wire [DATA_BITS/8-1:0] mask_o,
    inout  wire [  DATA_BITS-1:0] data_io
);
    localparam [2:0] LOAD_MODE = 3'b000, REFRESH = 3'b001, PRECHARGE = 3'b010, ACTIVATE = 3'b011,
        WRITE = 3'b100, READ = 3'b101, NOP = 3'b111;
    localparam BEATS = 32 / DATA_BITS, LANES = DATA_BITS / 8;
    localparam [ROW_BITS-1:0] ALL_BANKS = 1 << 10;
    localparam [ROW_BITS-1:0] MODE = BEATS == 2 ? 'h21 : 'h20;  // CAS latency 2, sequential bursts of a word

    // In cycles of 20 ns, each with some to spare for the slowest chip fitted to a ULX3S.
    localparam [2:0] GAP = 2;  // tRP and tRCD (20 ns), tMRD, and a burst
    localparam [2:0] REFRESH_GAP = 4;  // tRFC (70 ns)
    localparam [2:0] TURN = 5;  // before a precharge or a change of direction: tRAS, tWR, the bus
    localparam REFRESH_PERIOD = CLOCK_MHZ * 768 / 100;  // 7.68 us, of the 7.81 allowed
    localparam [4:0] POWER_UP_PERIODS = 27;  // 207 us
    localparam [3:0] POWER_UP_REFRESHES = 8;

    reg [2:0] command_n_q = 0;  // inverted, so that it is a NOP from power-up
    reg [1:0] bank_q;
    reg [ROW_BITS-1:0] pins_q;
    reg [LANES-1:0] mask_q;
    reg [DATA_BITS-1:0] data_q;
    reg drive_q;

    reg [2:0] gap_q, turn_q;  // cycles until the next command may go, counting its own
    reg wrote_q;  // the last burst's direction

    reg [8:0] period_q;
    reg [4:0] power_up_q;
    reg [3:0] refreshes_q;  // owed
    reg configured_q;

    reg [3:0] open_q;
    reg [ROW_BITS-1:0] row_q[0:3];

    reg pending_q, write_q;
    reg [CLIENT_BITS-1:0] client_q;
    reg [ROW_BITS+9:0] address_q;
    reg [31:0] wdata_q;
    reg [3:0] wstrb_q;

    wire [ROW_BITS-1:0] row = address_q[10+:ROW_BITS];
    wire [1:0] bank = address_q[9:8];
    wire [ROW_BITS-1:0] column = {{ROW_BITS - 8{1'b0}}, address_q[7:0]} << BEATS - 1;
    wire unused_address = ^address_i;

    wire turned = turn_q <= 1;
    wire period_ends = period_q == REFRESH_PERIOD[8:0] - 1'b1;

    reg [2:0] command;
    always @* begin
        if (power_up_q != 0 || gap_q > 1) command = NOP;
        else if (refreshes_q != 0) command = open_q == 0 ? REFRESH : turned ? PRECHARGE : NOP;
        else if (!configured_q) command = LOAD_MODE;
        else if (!pending_q) command = NOP;
        else if (!open_q[bank]) command = ACTIVATE;
        else if (row_q[bank] != row) command = turned ? PRECHARGE : NOP;
        else if (write_q != wrote_q && !turned) command = NOP;
        else command = write_q ? WRITE : READ;
    end

    wire bursting = command == READ || command == WRITE;
    wire second_beat = ~command_n_q == WRITE;

    // The request stays for a cycle after its command, for the second half of a write. As the next
    // command is two cycles off, taking a new one then loses nothing.
    assign ready_o = !pending_q;

    always @(posedge clk_i) begin
        if (ready_o) begin
            pending_q <= valid_i;
            {write_q, client_q, address_q, wdata_q, wstrb_q} <=
                {write_i, client_i, address_i[ROW_BITS+9:0], wdata_i, wstrb_i};
        end
        if (bursting) pending_q <= 0;

        period_q <= period_ends ? 9'd0 : period_q + 1'b1;
        if (period_ends && power_up_q != 0) power_up_q <= power_up_q - 1'b1;
        refreshes_q <= refreshes_q + {3'd0, period_ends && configured_q} - {3'd0, command == REFRESH};
        if (command == LOAD_MODE) configured_q <= 1;

        if (gap_q != 0) gap_q <= gap_q - 1'b1;
        if (command != NOP) gap_q <= command == REFRESH ? REFRESH_GAP : GAP;
        if (turn_q != 0) turn_q <= turn_q - 1'b1;
        if (bursting || command == ACTIVATE) turn_q <= TURN;
        if (bursting) wrote_q <= write_q;

        if (command == ACTIVATE) begin
            open_q[bank] <= 1;
            row_q[bank]  <= row;
        end
        if (command == PRECHARGE) open_q <= refreshes_q != 0 ? 4'd0 : open_q & ~(4'd1 << bank);

        command_n_q <= ~command;
        bank_q      <= configured_q ? bank : 2'd0;
        pins_q      <= refreshes_q != 0 ? ALL_BANKS : !configured_q ? MODE : open_q[bank] ? column : row;
        drive_q     <= command == WRITE || second_beat;
        data_q      <= second_beat ? wdata_q[31-:DATA_BITS] : wdata_q[0+:DATA_BITS];
        mask_q      <= second_beat && BEATS == 2 ? ~wstrb_q[3-:LANES] :
                       command == WRITE ? ~wstrb_q[0+:LANES] : {LANES{!configured_q}};

        if (rst_i) begin
            command_n_q  <= ~NOP;
            gap_q        <= 0;
            turn_q       <= 0;
            wrote_q      <= 0;
            period_q     <= 0;
            power_up_q   <= POWER_UP_PERIODS;
            refreshes_q  <= POWER_UP_REFRESHES;
            configured_q <= 0;
            open_q       <= 4'hf;  // unknown, so all are precharged first
            pending_q    <= 0;
        end
    end

    // ---- The pads, and read data

    localparam LATENCY = 4 + BEATS;

    wire [DATA_BITS-1:0] sampled;
    wire [DATA_BITS+31:0] beats = {sampled, rdata_o};
    wire unused_beat = ^beats[DATA_BITS-1:0];

    reg [LATENCY-1:0] reading_q;
    reg [LATENCY*CLIENT_BITS-1:0] reader_q;

    always @(posedge clk_i) begin
        rdata_o   <= beats[DATA_BITS+:32];
        reading_q <= rst_i ? {LATENCY{1'b0}} : {reading_q[LATENCY-2:0], command == READ};
        reader_q  <= {reader_q[(LATENCY-1)*CLIENT_BITS-1:0], client_q};
    end

    assign rvalid_o = {{(1 << CLIENT_BITS) - 1{1'b0}}, reading_q[LATENCY-1]} <<
        reader_q[(LATENCY-1)*CLIENT_BITS+:CLIENT_BITS];

    platter_sdram_pads #(
        .DATA_BITS(DATA_BITS),
        .ROW_BITS (ROW_BITS)
    ) pads (
        .clk_i    (clk_i),
        .command_i(~command_n_q),
        .bank_i   (bank_q),
        .address_i(pins_q),
        .mask_i   (mask_q),
        .data_i   (data_q),
        .drive_i  (drive_q),
        .data_o   (sampled),
        .command_o(command_o),
        .bank_o   (bank_o),
        .address_o(address_o),
        .mask_o   (mask_o),
        .data_io  (data_io)
    );
endmodule

`default_nettype wire
