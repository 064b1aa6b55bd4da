// Brings a card from any state to four-bit transfers, and finds its size. It runs once, after reset.
//
// The card keeps its power when the FPGA is reset or loaded, so it may be in mid-transfer. It is
// therefore stopped, and left to finish programming, before it is reset. Any setback starts over.
`default_nettype none

module platter_sd_startup #(
    parameter TIMEOUT_MS = 5000,
    parameter ATTEMPTS   = 4
) (
    input wire clk_i,
    input wire rst_i,
    input wire millisecond_i,

    output wire        finished_o,
    output reg  [ 2:0] fault_o,           // once finished
    output reg  [31:0] last_sector_o,
    output reg         byte_addressed_o,  // SDSC. SDHC and SDXC count sectors
    output reg  [15:0] card_address_o,

    // The clock
    output wire waking_o,  // it must run, with no command
    output wire fast_o,

    // The command line
    output wire         command_valid_o,
    output reg  [  5:0] index_o,
    output reg  [ 31:0] argument_o,
    input  wire         command_done_i,
    input  wire         silent_i,
    input  wire         garbled_i,
    input  wire [ 31:0] response_i,
    input  wire [127:8] csd_i,

    // The data lines
    output wire await_ready_o,
    input  wire ready_i
);
    `include "platter_sd.vh"

    // In the order in which they are taken
    localparam [3:0] WAKE = 0, STOP = 1, SETTLE = 2, RESET = 3, VOLTAGE = 4, POWER_PREFIX = 5, POWER = 6,
        IDENTIFY = 7, ADDRESS = 8, SIZE = 9, SELECT = 10, SELECTED = 11, WIDTH_PREFIX = 12, WIDTH = 13,
        LENGTH = 14, FINISHED = 15;
    localparam [11:0] VOLTAGE_CHECK = 12'h1aa;  // 2.7 to 3.6 V, and a pattern for the card to echo
    localparam [23:0] VOLTAGE_WINDOW = 24'h30_0000;  // 3.2 to 3.4 V
    localparam WAITED_BITS = $clog2(TIMEOUT_MS + 2), ATTEMPT_BITS = $clog2(ATTEMPTS + 1);

    reg [3:0] step_q;
    reg [WAITED_BITS-1:0] waited_ms_q;
    reg [ATTEMPT_BITS-1:0] attempt_q;
    reg version_2_q;

    wire late = waited_ms_q > TIMEOUT_MS[WAITED_BITS-1:0];
    wire powered = response_i[31];

    assign finished_o      = step_q == FINISHED;
    assign waking_o        = step_q == WAKE;
    assign fast_o          = step_q > ADDRESS;
    assign await_ready_o   = step_q == SETTLE || step_q == SELECTED;
    assign command_valid_o = !waking_o && !await_ready_o && !finished_o;

    always @* begin
        case (step_q)
            STOP:     {index_o, argument_o} = {STOP_TRANSMISSION, 32'd0};
            RESET:    {index_o, argument_o} = {GO_IDLE_STATE, 32'd0};
            VOLTAGE:  {index_o, argument_o} = {SEND_IF_COND, 20'd0, VOLTAGE_CHECK};
            POWER:    {index_o, argument_o} = {SD_SEND_OP_COND, 1'b0, version_2_q, 6'd0, VOLTAGE_WINDOW};
            IDENTIFY: {index_o, argument_o} = {ALL_SEND_CID, 32'd0};
            ADDRESS:  {index_o, argument_o} = {SEND_RELATIVE_ADDR, 32'd0};
            SIZE:     {index_o, argument_o} = {SEND_CSD, card_address_o, 16'd0};
            SELECT:   {index_o, argument_o} = {SELECT_CARD, card_address_o, 16'd0};
            WIDTH:    {index_o, argument_o} = {SET_BUS_WIDTH, 32'd2};
            LENGTH:   {index_o, argument_o} = {SET_BLOCKLEN, 32'd512};
            POWER_PREFIX, WIDTH_PREFIX: {index_o, argument_o} = {APP_CMD, card_address_o, 16'd0};
            default:  {index_o, argument_o} = 0;
        endcase
    end

    // An SDSC card has (C_SIZE + 1) * 2^(C_SIZE_MULT + 2) blocks of 2^READ_BL_LEN bytes, which is
    // 512, 1024 or 2048. The others have (C_SIZE + 1) * 1024 sectors.
    wire [1:0] structure = csd_i[127:126];
    wire [3:0] sdsc_shift = {1'b0, csd_i[49:47]} + {2'd0, csd_i[81:80]} + 1'b1;
    wire [22:0] sdsc_last = ~(~{11'd0, csd_i[73:62]} << sdsc_shift);
    wire unused_csd = ^{csd_i[125:82], csd_i[79:74], csd_i[46:8]};

    reg [2:0] setback;
    always @* begin
        if (await_ready_o) setback = late ? TIMED_OUT : NO_FAULT;
        else if (!command_done_i || step_q <= RESET) setback = NO_FAULT;
        else if (garbled_i) setback = BAD_RESPONSE;
        else if (silent_i) setback = step_q == VOLTAGE ? NO_FAULT : NO_RESPONSE;  // as version 1 is
        else if (step_q == VOLTAGE && response_i[11:0] != VOLTAGE_CHECK) setback = UNSUPPORTED;
        else if (step_q == POWER && !powered && late) setback = TIMED_OUT;
        else if (step_q == SIZE && structure > 1) setback = UNSUPPORTED;
        else if (step_q >= SELECT && (response_i & CARD_ERRORS) != 0) setback = CARD_ERROR;
        else setback = NO_FAULT;
    end

    always @(posedge clk_i) begin
        if (millisecond_i && !late) waited_ms_q <= waited_ms_q + 1'b1;
        if (command_done_i || ready_i || waking_o && waited_ms_q == 2) step_q <= step_q + 1'b1;

        if (command_done_i && !finished_o) begin
            if (step_q != POWER_PREFIX && step_q != POWER) waited_ms_q <= 0;
            if (step_q == RESET) card_address_o <= 0;
            if (step_q == VOLTAGE) version_2_q <= !silent_i;
            if (step_q == POWER && !powered) step_q <= POWER_PREFIX;
            if (step_q == ADDRESS) card_address_o <= response_i[31:16];

            // The response to SD_SEND_OP_COND tells the kind of card too, but no CRC protects it.
            if (step_q == SIZE) begin
                byte_addressed_o <= structure == 0;
                last_sector_o    <= structure == 0 ? {9'd0, sdsc_last} : {csd_i[69:48], 10'h3ff};
            end
        end

        if (finished_o) begin
            step_q <= FINISHED;
        end else if (setback != NO_FAULT) begin
            attempt_q   <= attempt_q + 1'b1;
            waited_ms_q <= 0;
            step_q      <= WAKE;
            if (attempt_q == ATTEMPTS[ATTEMPT_BITS-1:0]) begin
                fault_o <= setback;
                step_q  <= FINISHED;
            end
        end

        if (rst_i) begin
            step_q      <= WAKE;
            waited_ms_q <= 0;
            attempt_q   <= 1;
            fault_o     <= NO_FAULT;
        end
    end
endmodule

`default_nettype wire
