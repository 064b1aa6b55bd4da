// The PC's way into a board: each request frame is a list of bus reads and writes.
//
// Nothing is done until the whole request has passed its CRC. The answer is kept, so a request that
// is sent again is answered again but not done again. docs/reference/serial.md specifies the protocol.
`default_nettype none

module platter_link #(
    parameter CLOCK_MHZ = 24,
    parameter MEGABAUD  = 3
) (
    input wire clk_i,
    input wire rst_i,

    input  wire rx_i,
    output wire tx_o,
    output wire busy_o,

    // The bus. An access is held until bus_ready_i.
    output wire        bus_valid_o,
    output reg         bus_write_o,
    output reg  [23:0] bus_address_o,  // in words
    output wire [31:0] bus_wdata_o,
    input  wire [31:0] bus_rdata_i,
    input  wire        bus_ready_i
);
    localparam [7:0] REQUEST = "Q", ANSWER = "A", VERSION = 1;
    localparam [1:0] DONE = 0, WRONG_VERSION = 1, OUT_OF_STEP = 2;
    localparam [3:0] RECEIVE = 0, JUDGE = 1, NEXT = 2, FETCH = 3, DECODE = 4, ACCESS = 5, STORE = 6,
        HEADER = 7, BODY = 8;

    reg [3:0] state_q;
    reg [9:0] at_q;  // a byte of the request or the answer; bit 9 stops a frame that is too long
    reg [6:0] request_words_q;  // less the CRC
    reg [8:0] answer_bytes_q;  // less the header
    reg [7:0] sequence_q, answered_q;
    reg is_request_q, same_version_q, in_step_q;
    reg [1:0] verdict_q;

    reg [31:0] word_q;
    reg [6:0] accesses_q;  // left in this operation
    reg fixed_q;  // they all have one address
    reg fetched_q;  // buffer_q is the byte at at_q

    wire [7:0] rx_data;
    wire rx_valid, rx_end, rx_intact, tx_taken;

    // The request is in the lower half, and the answer in the upper. One port suits the UP5K's SPRAM.
    reg [7:0] buffer[0:1023];
    reg [7:0] buffer_q;

    wire storing = state_q == STORE;
    wire receiving = state_q == RECEIVE && rx_valid && !at_q[9];
    wire [9:0] address = storing ? {1'b1, answer_bytes_q} : {state_q == BODY, at_q[8:0]};

    always @(posedge clk_i) begin
        if (storing || receiving) buffer[address] <= storing ? word_q[7:0] : rx_data;
        else buffer_q <= buffer[address];
    end

    wire well_formed = rx_intact && is_request_q && at_q[8:3] != 0 && at_q[1:0] == 0 && !at_q[9];
    wire bodiless = verdict_q != DONE || answer_bytes_q == 0;
    wire [31:0] header = {6'd0, verdict_q, sequence_q, VERSION, ANSWER};
    wire tx_last = state_q == HEADER ? at_q[1:0] == 3 && bodiless : at_q[8:0] + 1'b1 == answer_bytes_q;

    always @(posedge clk_i) begin
        fetched_q <= 0;

        case (state_q)
            RECEIVE: begin
                if (receiving) at_q <= at_q + 1'b1;
                if (receiving && at_q == 0) is_request_q <= rx_data == REQUEST;
                if (receiving && at_q == 1) same_version_q <= rx_data == VERSION;
                if (receiving && at_q == 2) sequence_q <= rx_data;
                request_words_q <= at_q[8:2] - 1'b1;
                if (rx_end) at_q <= 0;
                if (rx_end && well_formed) state_q <= JUDGE;
            end
            JUDGE: begin
                verdict_q  <= DONE;
                accesses_q <= 0;
                state_q    <= HEADER;
                if (!same_version_q) begin
                    verdict_q <= WRONG_VERSION;
                end else if (request_words_q == 1 || in_step_q && sequence_q == answered_q + 1'b1) begin
                    in_step_q      <= 1;
                    answered_q     <= sequence_q;
                    answer_bytes_q <= 0;
                    at_q           <= 4;
                    state_q        <= NEXT;
                end else if (!in_step_q || sequence_q != answered_q) begin
                    verdict_q <= OUT_OF_STEP;
                end
            end
            NEXT:
            if (accesses_q != 0 && !bus_write_o) begin
                state_q <= ACCESS;
            end else if (at_q[8:2] != request_words_q) begin
                state_q <= FETCH;
            end else begin
                at_q    <= 0;
                state_q <= HEADER;
            end
            FETCH: begin
                fetched_q <= !fetched_q;
                if (fetched_q) begin
                    word_q <= {buffer_q, word_q[31:8]};
                    at_q   <= at_q + 1'b1;
                    if (at_q[1:0] == 3) state_q <= accesses_q == 0 ? DECODE : ACCESS;
                end
            end
            DECODE: begin
                {bus_write_o, fixed_q} <= word_q[31:30];
                accesses_q             <= {1'b0, word_q[29:24]} + 1'b1;
                bus_address_o          <= word_q[23:0];
                state_q                <= NEXT;
            end
            ACCESS:
            if (bus_ready_i) begin
                word_q     <= bus_rdata_i;
                accesses_q <= accesses_q - 1'b1;
                if (!fixed_q) bus_address_o <= bus_address_o + 1'b1;
                state_q <= bus_write_o ? NEXT : STORE;
            end
            STORE: begin
                word_q         <= {buffer_q, word_q[31:8]};
                answer_bytes_q <= answer_bytes_q + 1'b1;
                if (answer_bytes_q[1:0] == 3) state_q <= NEXT;
            end
            default: begin  // HEADER and BODY
                fetched_q <= !tx_taken;
                if (tx_taken) begin
                    at_q <= at_q + 1'b1;
                    if (tx_last || state_q == HEADER && at_q[1:0] == 3) begin
                        at_q    <= 0;
                        state_q <= tx_last ? RECEIVE : BODY;
                    end
                end
            end
        endcase

        if (rst_i) begin
            state_q   <= RECEIVE;
            at_q      <= 0;
            in_step_q <= 0;
        end
    end

    assign bus_valid_o = state_q == ACCESS;
    assign bus_wdata_o = word_q;
    assign busy_o      = state_q != RECEIVE;

    platter_framer #(
        .CLOCK_MHZ(CLOCK_MHZ),
        .MEGABAUD (MEGABAUD)
    ) framer (
        .clk_i      (clk_i),
        .rst_i      (rst_i),
        .rx_i       (rx_i),
        .tx_o       (tx_o),
        .rx_data_o  (rx_data),
        .rx_valid_o (rx_valid),
        .rx_end_o   (rx_end),
        .rx_intact_o(rx_intact),
        .tx_data_i  (state_q == BODY ? buffer_q : header[8*at_q[1:0]+:8]),
        .tx_valid_i (fetched_q && state_q != FETCH),
        .tx_last_i  (tx_last),
        .tx_taken_o (tx_taken)
    );
endmodule

`default_nettype wire
