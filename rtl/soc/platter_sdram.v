// A controller for 32 MB of 16-bit SDR SDRAM (4 banks, 8192 rows, 512 columns), at 50 MHz.
//
// A word is a burst of two. Rows stay open, so a run of reads or of writes moves a word every other
// cycle, which is all that the chip can do. Requests are served in order; a read's word appears five
// cycles after it was taken, if its row is open.
//
// The chip's clock is the inverse of ours. It therefore samples our outputs in mid-cycle, and we
// sample its data on our falling edge: each way has about half a cycle of margin for the pads.
`default_nettype none

module platter_sdram #(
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

    // The chip
    output wire [ 2:0] command_o,  // RAS#, CAS#, WE#
    output reg  [ 1:0] bank_o,
    output reg  [12:0] address_o,
    output reg  [ 1:0] mask_o,
    output reg  [15:0] data_o,
    output reg         drive_o,
    input  wire [15:0] data_i
);
    localparam [2:0] LOAD_MODE = 3'b000, REFRESH = 3'b001, PRECHARGE = 3'b010, ACTIVATE = 3'b011,
        WRITE = 3'b100, READ = 3'b101, NOP = 3'b111;
    localparam [12:0] ALL_BANKS = 1 << 10;
    localparam [12:0] MODE = 13'h021;  // CAS latency 2, sequential bursts of 2

    // In cycles of 20 ns, each with some to spare for the slowest chip fitted to a ULX3S.
    localparam [2:0] GAP = 2;  // tRP and tRCD (20 ns), tMRD, and a burst
    localparam [2:0] REFRESH_GAP = 4;  // tRFC (70 ns)
    localparam [2:0] TURN = 5;  // before a precharge or a change of direction: tRAS, tWR, the bus
    localparam [8:0] REFRESH_PERIOD = 384;  // 7.68 us, of the 7.81 allowed
    localparam [4:0] POWER_UP_PERIODS = 27;  // 207 us
    localparam [3:0] POWER_UP_REFRESHES = 8;

    reg [2:0] command_n_q;  // inverted, so that it is a NOP from power-up
    reg [2:0] gap_q, turn_q;  // cycles until the next command may go, counting its own
    reg wrote_q;  // the last burst's direction

    reg [8:0] period_q;
    reg [4:0] power_up_q;
    reg [3:0] refreshes_q;  // owed
    reg configured_q;

    reg [3:0] open_q;
    reg [12:0] row_q[0:3];

    reg pending_q, write_q;
    reg [CLIENT_BITS-1:0] client_q;
    reg [22:0] address_q;
    reg [31:0] wdata_q;
    reg [3:0] wstrb_q;

    wire [12:0] row = address_q[22:10];
    wire [1:0] bank = address_q[9:8];
    wire [12:0] column = {4'd0, address_q[7:0], 1'b0};

    wire turned = turn_q <= 1;
    wire period_ends = period_q == REFRESH_PERIOD - 1;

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

    // The request stays for a cycle after its command, for the second half of a write. As the next
    // command is two cycles off, taking a new one then loses nothing.
    assign ready_o   = !pending_q;
    assign command_o = ~command_n_q;

    always @(posedge clk_i) begin
        if (ready_o) begin
            pending_q <= valid_i;
            {write_q, client_q, address_q, wdata_q, wstrb_q} <=
                {write_i, client_i, address_i, wdata_i, wstrb_i};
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
        bank_o      <= configured_q ? bank : 2'd0;
        address_o   <= refreshes_q != 0 ? ALL_BANKS : !configured_q ? MODE : open_q[bank] ? column : row;
        drive_o     <= command == WRITE || command_o == WRITE;
        data_o      <= command_o == WRITE ? wdata_q[31:16] : wdata_q[15:0];
        mask_o      <= command_o == WRITE ? ~wstrb_q[3:2] : command == WRITE ? ~wstrb_q[1:0] :
                       {2{!configured_q}};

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

    // ---- Read data

    reg [15:0] sampled_q;
    reg [4:0] reading_q;
    reg [5*CLIENT_BITS-1:0] reader_q;

    always @(negedge clk_i) sampled_q <= data_i;

    always @(posedge clk_i) begin
        rdata_o   <= {sampled_q, rdata_o[31:16]};
        reading_q <= rst_i ? 5'd0 : {reading_q[3:0], command == READ};
        reader_q  <= {reader_q[4*CLIENT_BITS-1:0], client_q};
    end

    assign rvalid_o = {{(1 << CLIENT_BITS) - 1{1'b0}}, reading_q[4]} << reader_q[4*CLIENT_BITS+:CLIENT_BITS];
endmodule

`default_nettype wire
