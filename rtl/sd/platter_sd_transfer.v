// Serves the medium port's requests with multiple-block transfers, and recovers from setbacks.
//
//   IDLE -> CHECK -> POLL -> OPEN -> MOVE <-> NEXT
//                    ^  |             |        |
//                    |  +-> DRAIN     v        |
//                  SETTLE <--------- STOP <----+
//
// Every decision is taken at POLL, from the state that the card reports. After a setback the transfer
// opens again at the first sector that has not been moved. A request succeeds only once the card,
// having stopped and finished programming, reports no error.
`default_nettype none

module platter_sd_transfer #(
    parameter TIMEOUT_MS = 5000,
    parameter ATTEMPTS   = 4,
    parameter WORD_BITS  = 7
) (
    input wire clk_i,
    input wire rst_i,
    input wire millisecond_i,

    // The medium port
    input  wire [63:0] s_axis_request_tdata,
    input  wire        s_axis_request_tvalid,
    output wire        s_axis_request_tready,
    input  wire [31:0] s_axis_store_tdata,
    input  wire        s_axis_store_tvalid,
    output wire        s_axis_store_tready,
    output wire [31:0] m_axis_load_tdata,
    output wire        m_axis_load_tvalid,
    input  wire        m_axis_load_tready,
    output wire [ 7:0] m_axis_status_tdata,
    output wire        m_axis_status_tvalid,
    input  wire        m_axis_status_tready,
    output wire        setback_o,

    // What start-up found
    input wire        started_i,
    input wire [ 2:0] startup_fault_i,
    input wire [31:0] last_sector_i,
    input wire        byte_addressed_i,
    input wire [15:0] card_address_i,

    // The command line
    output wire        command_valid_o,
    output wire [ 5:0] index_o,
    output wire [31:0] argument_o,
    input  wire        command_done_i,
    input  wire        silent_i,
    input  wire        garbled_i,
    input  wire [31:0] response_i,

    // The data lines
    output wire                 job_valid_o,
    output wire [          1:0] job_o,
    input  wire                 job_done_i,
    input  wire                 intact_i,
    input  wire [WORD_BITS-1:0] word_i,
    input  wire                 received_i,
    input  wire [         31:0] received_data_i,
    output wire [         31:0] sent_data_o
);
    `include "platter_sd.vh"

    localparam [3:0] IDLE = 0, CHECK = 1, POLL = 2, OPEN = 3, MOVE = 4, NEXT = 5, STOP = 6, SETTLE = 7,
        DRAIN = 8;
    localparam READ_TIMEOUT_MS = TIMEOUT_MS / 8;
    localparam WAITED_BITS = $clog2(TIMEOUT_MS + 2), ATTEMPT_BITS = $clog2(ATTEMPTS + 1);

    reg [3:0] state_q;
    reg write_q;
    reg [31:0] sector_q;  // the first that has not been moved
    reg [5:0] sectors_q;  // left to move
    reg beyond_q;  // the request's LBA has more than 32 bits
    reg opened_q;  // since the card last reported that it was at rest
    reg [2:0] fault_q;  // the first reason why this request has failed
    reg [ATTEMPT_BITS-1:0] attempt_q;  // at this sector
    reg [WAITED_BITS-1:0] waited_ms_q;

    wire starts = s_axis_request_tvalid && s_axis_request_tready;
    wire unused_request = ^{s_axis_request_tdata[63:57], s_axis_request_tdata[55:54]};
    wire may_move, drained;

    wire answered = command_done_i && !silent_i && !garbled_i;
    wire [3:0] card_state = response_i[12:9];
    wire late = waited_ms_q > TIMEOUT_MS[WAITED_BITS-1:0];
    wire block_late = write_q ? late : waited_ms_q > READ_TIMEOUT_MS[WAITED_BITS-1:0];
    wire moved = state_q == MOVE && job_done_i && intact_i;
    wire fits = !beyond_q && {1'b0, sector_q} + {27'd0, sectors_q} <= {1'b0, last_sector_i} + 1'b1;
    wire last_attempt = attempt_q == ATTEMPTS[ATTEMPT_BITS-1:0];

    // A setback is worth another attempt.
    reg [2:0] setback;
    always @* begin
        if (command_valid_o && command_done_i && silent_i) setback = NO_RESPONSE;
        else if (command_valid_o && command_done_i && garbled_i) setback = BAD_RESPONSE;
        else if (state_q == MOVE && job_done_i) setback = intact_i ? NO_FAULT : BAD_DATA;
        else if (state_q == MOVE && block_late) setback = TIMED_OUT;
        else setback = NO_FAULT;
    end

    // A fault fails the request. A card reports each error only once, so a damaged report is a
    // fault too: it may have been about sectors that have left the buffer.
    reg [2:0] fault;
    always @* begin
        if (state_q == CHECK && started_i)
            fault = startup_fault_i != NO_FAULT ? startup_fault_i : fits ? NO_FAULT : OUT_OF_RANGE;
        else if (answered && (opened_q || state_q == OPEN) && (response_i & CARD_ERRORS) != 0)
            fault = CARD_ERROR;
        else if (setback == BAD_RESPONSE && opened_q) fault = BAD_RESPONSE;
        else if (state_q == SETTLE && late) fault = TIMED_OUT;
        else fault = last_attempt ? setback : NO_FAULT;
    end

    wire failing = fault_q != NO_FAULT || fault != NO_FAULT;
    wire gives_up = setback != NO_FAULT && last_attempt;

    always @(posedge clk_i) begin
        if (millisecond_i && !late) waited_ms_q <= waited_ms_q + 1'b1;
        if (state_q == CHECK || state_q == NEXT) waited_ms_q <= 0;
        if (setback != NO_FAULT && !last_attempt) attempt_q <= attempt_q + 1'b1;
        if (fault_q == NO_FAULT) fault_q <= fault;
        if (moved) begin
            sector_q  <= sector_q + 1'b1;
            sectors_q <= sectors_q - 1'b1;
            attempt_q <= 1;
        end

        case (state_q)
            IDLE:
            if (starts) begin
                sector_q  <= s_axis_request_tdata[31:0];
                beyond_q  <= s_axis_request_tdata[47:32] != 0;
                sectors_q <= s_axis_request_tdata[53:48];
                write_q   <= s_axis_request_tdata[56];
                opened_q  <= 0;
                fault_q   <= NO_FAULT;
                attempt_q <= 1;
                state_q   <= CHECK;
            end
            CHECK: if (started_i) state_q <= failing ? DRAIN : POLL;
            POLL:
            if (answered && card_state == CARD_TRANSFER) begin
                opened_q    <= 0;
                waited_ms_q <= 0;
                state_q     <= failing || sectors_q == 0 ? DRAIN : OPEN;
            end else if (answered) begin
                state_q <= card_state == CARD_SENDING || card_state == CARD_RECEIVING ? STOP : SETTLE;
            end else if (gives_up) begin
                state_q <= DRAIN;
            end
            OPEN:
            if (command_done_i) begin
                opened_q <= 1;
                state_q  <= !answered || failing ? POLL : write_q ? NEXT : MOVE;
            end
            MOVE:  if (job_done_i || block_late) state_q <= moved ? NEXT : STOP;
            NEXT:  state_q <= sectors_q == 0 ? STOP : may_move ? MOVE : NEXT;
            STOP:  if (command_done_i) state_q <= answered ? SETTLE : gives_up ? DRAIN : POLL;
            SETTLE: if (job_done_i || late) state_q <= late ? DRAIN : POLL;
            default: if (m_axis_status_tvalid && m_axis_status_tready) state_q <= IDLE;
        endcase

        if (rst_i) state_q <= IDLE;
    end

    assign s_axis_request_tready = state_q == IDLE;
    assign m_axis_status_tdata = {4'd0, fault_q, fault_q != NO_FAULT};
    assign m_axis_status_tvalid = state_q == DRAIN && drained;
    assign setback_o = setback != NO_FAULT;

    assign command_valid_o = state_q == POLL || state_q == OPEN || state_q == STOP;
    assign index_o = state_q == POLL ? SEND_STATUS : state_q == STOP ? STOP_TRANSMISSION :
                     write_q ? WRITE_MULTIPLE_BLOCK : READ_MULTIPLE_BLOCK;
    assign argument_o = state_q != OPEN ? {card_address_i, 16'd0} :
                        byte_addressed_i ? sector_q << 9 : sector_q;

    // A read's first block may begin before the response has ended.
    assign job_valid_o = state_q == MOVE || state_q == SETTLE || state_q == OPEN && !write_q;
    assign job_o = state_q == SETTLE ? AWAIT_READY : write_q ? SEND_BLOCK : RECEIVE_BLOCK;

    platter_sd_buffer #(
        .WORD_BITS(WORD_BITS)
    ) buffer (
        .clk_i              (clk_i),
        .rst_i              (rst_i),
        .start_i            (starts),
        .sectors_i          (s_axis_request_tdata[53:48]),
        .write_i            (write_q),
        .drain_i            (state_q == DRAIN),
        .drained_o          (drained),
        .s_axis_store_tdata (s_axis_store_tdata),
        .s_axis_store_tvalid(s_axis_store_tvalid),
        .s_axis_store_tready(s_axis_store_tready),
        .m_axis_load_tdata  (m_axis_load_tdata),
        .m_axis_load_tvalid (m_axis_load_tvalid),
        .m_axis_load_tready (m_axis_load_tready),
        .card_may_move_o    (may_move),
        .card_moved_i       (moved),
        .word_i             (word_i),
        .received_i         (received_i),
        .received_data_i    (received_data_i),
        .sent_data_o        (sent_data_o)
    );
endmodule

`default_nettype wire
