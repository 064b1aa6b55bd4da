// The host, on the board: plays queued commands at their times, and logs when each began and ended.
//
// The PC keeps the queue filled and the log drained, so the serial line's speed stays out of the
// times. The commands' bytes pass through two more queues, or are thrown away and made up.
// docs/reference/serial.md lists the registers.
`default_nettype none

module platter_player (
    input wire clk_i,
    input wire rst_i,

    // The bus
    input  wire        bus_valid_i,
    input  wire        bus_write_i,
    input  wire [ 2:0] bus_address_i,  // in words
    input  wire [31:0] bus_wdata_i,
    output reg  [31:0] bus_rdata_o,
    output reg         bus_ready_o,

    // The core
    output wire [87:0] m_axis_cmd_tdata,
    output reg         m_axis_cmd_tvalid,
    input  wire        m_axis_cmd_tready,
    input  wire [31:0] s_axis_cpl_tdata,
    input  wire        s_axis_cpl_tvalid,
    output wire        s_axis_cpl_tready,
    input  wire        descriptor_i,       // one is on offer to the mover

    // The mover
    input  wire [31:0] s_axis_rdata_tdata,
    input  wire        s_axis_rdata_tvalid,
    output wire        s_axis_rdata_tready,
    output wire [31:0] m_axis_wdata_tdata,
    output wire        m_axis_wdata_tvalid,
    input  wire        m_axis_wdata_tready
);
    localparam [2:0] CONTROL = 0, QUEUES = 1, BYTES = 2, OVERHEAD = 3, COMMAND = 4, LOG = 5, DATA = 6;
    localparam PLACE_BITS = 9;  // of each queue
    localparam [31:0] BEGAN = 1 << 15;  // in the log; a bit that completions leave clear

    reg [5:0] depth_q;
    reg real_data_q;
    reg clear_q;  // empties the queues
    reg [95:0] staged_q;  // a command is four words,
    reg [1:0] staged_words_q;
    reg log_half_q;  // and an entry of the log is two

    wire writes = bus_valid_i && !bus_ready_o && bus_write_i;
    wire reads = bus_valid_i && !bus_ready_o && !bus_write_i;
    wire staging = writes && bus_address_i == COMMAND;

    // ---- Playing

    reg [31:0] now_q, waited_q, overhead_q;
    reg [31:0] busy_q;  // by id
    reg [5:0] outstanding_q;
    reg [4:0] id_q;
    reg due_q, timing_q;

    wire [31:0] gap;
    wire [6:0] flags;
    wire [71:0] extent;
    wire [63:0] entry;
    wire [PLACE_BITS:0] commands, entries, unread_words, unwritten_words;
    wire [31:0] read_word, written_word;
    wire command_waits, entry_waits, read_word_waits, written_word_waits;
    wire commands_full, log_full, reads_full, writes_full;

    wire playable = command_waits && outstanding_q < depth_q;
    wire log_has_room = !log_full && !(&entries[PLACE_BITS-1:1]);  // for a command on offer too
    wire began = m_axis_cmd_tvalid && m_axis_cmd_tready;
    wire ended = s_axis_cpl_tvalid && s_axis_cpl_tready;

    assign m_axis_cmd_tdata  = {1'b0, flags, 3'd0, id_q, extent};
    assign s_axis_cpl_tready = log_has_room && !began;

    always @(posedge clk_i) begin
        now_q <= now_q + 1;
        due_q <= playable && waited_q >= gap;
        if (playable && !due_q) waited_q <= waited_q + 1;

        if (busy_q[id_q]) id_q <= id_q + 1'b1;
        else if (due_q && log_has_room) m_axis_cmd_tvalid <= 1;

        if (timing_q) overhead_q <= overhead_q + 1;
        if (descriptor_i) timing_q <= 0;

        if (ended) begin
            busy_q[s_axis_cpl_tdata[4:0]] <= 0;
            outstanding_q                 <= outstanding_q - 1'b1;
        end
        if (began) begin
            busy_q[id_q]  <= 1;
            outstanding_q <= outstanding_q + 1'b1;
            timing_q      <= 1;
        end
        if (began || clear_q) begin
            m_axis_cmd_tvalid <= 0;
            due_q             <= 0;
            waited_q          <= 0;
            overhead_q        <= 0;
        end

        if (rst_i) begin
            now_q         <= 0;
            busy_q        <= 0;
            outstanding_q <= 0;
            id_q          <= 0;
            timing_q      <= 0;
        end
    end

    // ---- The registers

    always @(posedge clk_i) begin
        bus_ready_o <= bus_valid_i && !bus_ready_o;
        case (bus_address_i)
            QUEUES:   bus_rdata_o <= {6'd0, entries, 6'd0, commands};
            BYTES:    bus_rdata_o <= {6'd0, unread_words, 6'd0, unwritten_words};
            OVERHEAD: bus_rdata_o <= overhead_q;
            LOG:      bus_rdata_o <= log_half_q ? entry[63:32] : entry[31:0];
            DATA:     bus_rdata_o <= read_word;
            default:  bus_rdata_o <= {10'd0, outstanding_q, 7'd0, real_data_q, 2'd0, depth_q};
        endcase

        if (writes && bus_address_i == CONTROL) {real_data_q, depth_q} <= {bus_wdata_i[8], bus_wdata_i[5:0]};
        if (reads && bus_address_i == LOG) log_half_q <= !log_half_q;
        if (staging) begin
            staged_q       <= {bus_wdata_i, staged_q[95:32]};
            staged_words_q <= staged_words_q + 1'b1;
        end

        clear_q <= writes && bus_address_i == CONTROL && bus_wdata_i[9] || rst_i;
        if (clear_q) begin
            depth_q        <= 0;
            real_data_q    <= 0;
            log_half_q     <= 0;
            staged_words_q <= 0;
        end
    end

    // ---- The queues

    wire [3:0] unused_idle;
    wire unused_staged = ^{staged_q[95:87], staged_q[79:72]};

    platter_fifo #(
        .WIDTH     (111),
        .DEPTH_BITS(PLACE_BITS)
    ) command_queue (
        .clk_i       (clk_i),
        .rst_i       (clear_q),
        .push_i      (staging && staged_words_q == 3 && !commands_full),
        .data_i      ({bus_wdata_i, staged_q[86:80], staged_q[71:0]}),
        .full_o      (commands_full),
        .pop_i       (began),
        .head_valid_o(command_waits),
        .head_o      ({gap, flags, extent}),
        .level_o     (commands),
        .idle_o      (unused_idle[0])
    );

    platter_fifo #(
        .WIDTH     (64),
        .DEPTH_BITS(PLACE_BITS)
    ) log (
        .clk_i       (clk_i),
        .rst_i       (clear_q),
        .push_i      (began || ended),
        .data_i      ({now_q, began ? BEGAN | {27'd0, id_q} : s_axis_cpl_tdata}),
        .full_o      (log_full),
        .pop_i       (reads && bus_address_i == LOG && log_half_q && entry_waits),
        .head_valid_o(entry_waits),
        .head_o      (entry),
        .level_o     (entries),
        .idle_o      (unused_idle[1])
    );

    assign s_axis_rdata_tready = !real_data_q || !reads_full;

    platter_fifo #(
        .WIDTH     (32),
        .DEPTH_BITS(PLACE_BITS)
    ) read_queue (
        .clk_i       (clk_i),
        .rst_i       (clear_q),
        .push_i      (real_data_q && s_axis_rdata_tvalid && !reads_full),
        .data_i      (s_axis_rdata_tdata),
        .full_o      (reads_full),
        .pop_i       (reads && bus_address_i == DATA && read_word_waits),
        .head_valid_o(read_word_waits),
        .head_o      (read_word),
        .level_o     (unread_words),
        .idle_o      (unused_idle[2])
    );

    assign m_axis_wdata_tvalid = !real_data_q || written_word_waits;
    assign m_axis_wdata_tdata  = real_data_q ? written_word : 32'd0;

    platter_fifo #(
        .WIDTH     (32),
        .DEPTH_BITS(PLACE_BITS)
    ) write_queue (
        .clk_i       (clk_i),
        .rst_i       (clear_q),
        .push_i      (writes && bus_address_i == DATA && !writes_full),
        .data_i      (bus_wdata_i),
        .full_o      (writes_full),
        .pop_i       (written_word_waits && m_axis_wdata_tready),
        .head_valid_o(written_word_waits),
        .head_o      (written_word),
        .level_o     (unwritten_words),
        .idle_o      (unused_idle[3])
    );
endmodule

`default_nettype wire
