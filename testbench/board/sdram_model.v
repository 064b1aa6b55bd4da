// An SDR SDRAM that stops the simulation at the first rule broken.
//
// The default times are the worst of the three chips fitted to the ULX3S. It knows one mode: CAS
// latency 2, and sequential bursts of 32 bits. A row has 256 such words.
`default_nettype none

module sdram_model #(
    parameter DATA_BITS   = 16,    // or 32
    parameter PERIOD_NS   = 20,
    parameter POWER_UP_NS = 200000,
    parameter RP_NS       = 20,
    parameter RCD_NS      = 20,
    parameter WR_NS       = 20,
    parameter RFC_NS      = 70,
    parameter RAS_NS      = 44,
    parameter RRD_NS      = 15,
    parameter REFRESH_NS  = 7812,  // on average; one refresh may be owed
    parameter MRD_CYCLES  = 2,
    parameter WTR_CYCLES  = 2,
    parameter BUS_CYCLES  = 2,     // from the last read data to the first write data
    parameter ROW_BITS    = 13     // that hold data; a small bench needs few
) (
    input wire        clk_i,
    input wire        cke_i,
    input wire        cs_n_i,
    input wire [ 2:0] command_i,  // RAS#, CAS#, WE#
    input wire [ 1:0] ba_i,
    input wire [12:0] a_i,

    input wire [DATA_BITS/8-1:0] dqm_i,
    inout wire [  DATA_BITS-1:0] dq_io
);
    localparam BEATS = 32 / DATA_BITS, COLUMN_BITS = 7 + BEATS, CELL_BITS = ROW_BITS + 2 + COLUMN_BITS;
    localparam [12:0] MODE = BEATS == 2 ? 13'h021 : 13'h020;
    localparam [2:0] LOAD_MODE = 3'b000, REFRESH = 3'b001, PRECHARGE = 3'b010, ACTIVATE = 3'b011,
        WRITE = 3'b100, READ = 3'b101, NOP = 3'b111;

    reg [DATA_BITS-1:0] cells[0:(1<<CELL_BITS)-1];
    reg [12:0] row[0:3];
    reg [3:0] open = 4'hf;  // unknown at power-up
    reg configured = 0;
    reg [1:0] early_refreshes = 0;

    // The earliest time at which each thing may next be done.
    reg [63:0] now_ns = 0, command_ns = POWER_UP_NS, any_activate_ns = 0, read_ns = 0, write_ns = 0;
    reg [63:0] activate_ns[0:3], burst_ns[0:3], ras_ns[0:3], recovery_ns[0:3];
    reg [63:0] refresh_due_ns = 0;

    reg [CELL_BITS-1:0] second;  // the last burst's second cell
    reg second_write = 0, second_read = 0;
    reg [DATA_BITS-1:0] fetched, driven;
    reg fetched_valid = 0, driving = 0;

    wire [2:0] command = cs_n_i ? NOP : command_i;
    wire [CELL_BITS-1:0] first = {row[ba_i][ROW_BITS-1:0], ba_i, a_i[COLUMN_BITS-1:0]};
    wire [CELL_BITS-1:0] cell_now = command == READ || command == WRITE ? first : second;

    reg [DATA_BITS-1:0] masked;
    integer lane;
    always @* for (lane = 0; lane < DATA_BITS / 8; lane = lane + 1) masked[8*lane+:8] = {8{dqm_i[lane]}};

    // Broken lines, for a test of the board's own test
    reg [DATA_BITS-1:0] stuck_data;
    reg [12:0] stuck_address;
    initial begin
        if (!$value$plusargs("stuck_data=%h", stuck_data)) stuck_data = 0;
        if (!$value$plusargs("stuck_address=%h", stuck_address)) stuck_address = 0;
    end

    assign dq_io = driving ? driven & ~stuck_data : {DATA_BITS{1'bz}};

    integer bank;
    initial
        for (bank = 0; bank < 4; bank = bank + 1)
            {activate_ns[bank], burst_ns[bank], ras_ns[bank], recovery_ns[bank]} = 0;

    task rule(input holds, input [8*24-1:0] name);
        if (!holds) begin
            $display("SDRAM violation at %0d ns: %0s", now_ns, name);
            $finish;
        end
    endtask

    always @(posedge clk_i) begin
        now_ns <= now_ns + PERIOD_NS;
        rule(cke_i, "clock disabled");
        rule(!configured || now_ns <= refresh_due_ns, "refresh overdue");
        if (command != NOP) rule(now_ns >= command_ns, "power-up, tRFC or tMRD");

        case (command)
            LOAD_MODE, REFRESH: begin
                rule(open == 0, "a bank is open");
                for (bank = 0; bank < 4; bank = bank + 1) rule(now_ns >= activate_ns[bank], "tRP");
                if (command == REFRESH) begin
                    command_ns      <= now_ns + RFC_NS;
                    refresh_due_ns  <= refresh_due_ns + REFRESH_NS;
                    early_refreshes <= {early_refreshes[0], 1'b1};
                    // Refreshing early earns no more than eight periods of credit.
                    if (refresh_due_ns > now_ns + 8 * REFRESH_NS) refresh_due_ns <= refresh_due_ns;
                end else begin
                    rule(early_refreshes[1], "two refreshes first");
                    rule(a_i == MODE && ba_i == 0, "unknown mode");
                    command_ns     <= now_ns + MRD_CYCLES * PERIOD_NS;
                    refresh_due_ns <= now_ns + 2 * REFRESH_NS;
                    configured     <= 1;
                end
            end
            PRECHARGE:
            for (bank = 0; bank < 4; bank = bank + 1)
                if (a_i[10] || ba_i == bank[1:0]) begin
                    rule(now_ns >= ras_ns[bank], "tRAS");
                    rule(now_ns >= recovery_ns[bank], "tWR");
                    rule(!second_read, "burst cut short");
                    open[bank]        <= 0;
                    activate_ns[bank] <= now_ns + RP_NS;
                end
            ACTIVATE: begin
                rule(configured, "no mode yet");
                rule(!open[ba_i], "the bank is open");
                rule(now_ns >= activate_ns[ba_i], "tRP");
                rule(now_ns >= any_activate_ns, "tRRD");
                open[ba_i]      <= 1;
                row[ba_i]       <= a_i & ~stuck_address;
                burst_ns[ba_i]  <= now_ns + RCD_NS;
                ras_ns[ba_i]    <= now_ns + RAS_NS;
                any_activate_ns <= now_ns + RRD_NS;
            end
            READ, WRITE: begin
                rule(configured && open[ba_i], "the bank is closed");
                rule(now_ns >= burst_ns[ba_i], "tRCD");
                rule(a_i[12:COLUMN_BITS] == 0, "auto-precharge or column");
                rule(!second_read && !second_write, "burst cut short");
                if (command == READ) begin
                    rule(now_ns >= read_ns, "tWTR");
                    write_ns <= now_ns + (1 + BEATS + BUS_CYCLES) * PERIOD_NS;
                end else begin
                    rule(now_ns >= write_ns, "bus turnaround");
                    read_ns           <= now_ns + (BEATS - 1 + WTR_CYCLES) * PERIOD_NS;
                    recovery_ns[ba_i] <= now_ns + (BEATS - 1) * PERIOD_NS + WR_NS;
                end
            end
            NOP: ;
            default: rule(0, "burst terminate");
        endcase

        second        <= first ^ 1;
        second_write  <= BEATS == 2 && command == WRITE;
        second_read   <= BEATS == 2 && command == READ;
        fetched_valid <= command == READ || second_read;
        driving       <= fetched_valid;
        driven        <= fetched;

        if (command == READ || second_read) begin
            rule(dqm_i == 0, "read masked");
            fetched <= cells[cell_now];
        end
        if (command == WRITE || second_write)
            cells[cell_now] <= cells[cell_now] & masked | dq_io & ~masked;
    end
endmodule

`default_nettype wire
