// What the parts of the SD card host share: the protocol's numbers, and the reasons for a failure.

// verilator lint_off UNUSEDPARAM

// Commands. SET_BUS_WIDTH and SD_SEND_OP_COND must follow APP_CMD.
localparam [5:0] GO_IDLE_STATE = 0, ALL_SEND_CID = 2, SEND_RELATIVE_ADDR = 3, SET_BUS_WIDTH = 6,
    SELECT_CARD = 7, SEND_IF_COND = 8, SEND_CSD = 9, STOP_TRANSMISSION = 12, SEND_STATUS = 13,
    SET_BLOCKLEN = 16, READ_MULTIPLE_BLOCK = 18, WRITE_MULTIPLE_BLOCK = 25, SD_SEND_OP_COND = 41,
    APP_CMD = 55;

// The card's status bits that fail a request: a wrong address or length, a protected or locked card,
// an uncorrectable sector, and its two internal errors. OUT_OF_RANGE is not among them, as a card
// may raise it after a correct transfer of its last sector. The host checks the range itself.
localparam [31:0] CARD_ERRORS = 32'h6638_0000;

// The card's states, in bits 12:9 of its status
localparam [3:0] CARD_TRANSFER = 4, CARD_SENDING = 5, CARD_RECEIVING = 6;

// Jobs for the data lines
localparam [1:0] RECEIVE_BLOCK = 0, SEND_BLOCK = 1, AWAIT_READY = 2;

// Why start-up or a request failed
localparam [2:0] NO_FAULT = 0, NO_RESPONSE = 1, BAD_RESPONSE = 2, BAD_DATA = 3, TIMED_OUT = 4,
    CARD_ERROR = 5, OUT_OF_RANGE = 6, UNSUPPORTED = 7;

// verilator lint_on UNUSEDPARAM
