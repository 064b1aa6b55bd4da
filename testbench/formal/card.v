// What the SD card host promises on the medium port, whatever the card answers and whenever.
//
// The command and data lines are free: any response, any block, good or bad, at any time or never.
// The proof follows one word of one sector, chosen freely, between the port and the data lines.
// The invariants at the bottom tie the promises to the host's state, which makes them inductive.
`default_nettype none

module card #(
    parameter WORD_BITS = 1
) (
    input wire clk,
    input wire reset,
    input wire millisecond,

    input wire [63:0] request,
    input wire [31:0] store,
    input wire request_valid, store_valid, load_ready, status_ready,

    input wire started, command_ends, silent, garbled, job_ends, intact, word_arrives,
    input wire [31:0] response, received_data,
    input wire [WORD_BITS-1:0] word_wanted
);
    `include "platter_sd.vh"

    localparam WORDS = 1 << WORD_BITS;
    localparam IDLE = 0, CHECK = 1, POLL = 2, OPEN = 3, MOVE = 4, NEXT = 5, STOP = 6, SETTLE = 7, DRAIN = 8;

    (* anyconst *) reg [2:0] startup_fault;
    (* anyconst *) reg [31:0] last_sector;
    (* anyconst *) reg byte_addressed;
    (* anyconst *) reg [4:0] followed_sector;  // of the request
    (* anyconst *) reg [WORD_BITS-1:0] followed_word;

    reg powered = 1'b0;
    always @(posedge clk) powered <= 1'b1;
    wire rst = reset || !powered;

    wire request_ready, store_ready, load_valid, status_valid, command_valid, job_valid;
    wire [31:0] load, argument, sent_data;
    wire [7:0] status;
    wire [5:0] index;
    wire [1:0] job;

    // ---- The lines. A block's words arrive in order, and no block ends before its command does.

    reg [WORD_BITS:0] arrived;
    wire receiving = job_valid && job == RECEIVE_BLOCK;
    wire received = word_arrives && receiving && arrived != WORDS;
    wire [WORD_BITS-1:0] word = receiving ? arrived : word_wanted;
    wire command_done = command_ends && command_valid;
    wire job_done = job_ends && job_valid && !command_valid && (!receiving || arrived == WORDS);

    always @(posedge clk) arrived <= receiving && !rst ? arrived + received : 0;

    platter_sd_transfer #(.TIMEOUT_MS(8), .ATTEMPTS(2), .WORD_BITS(WORD_BITS)) dut (
        .clk_i(clk), .rst_i(rst), .millisecond_i(millisecond),
        .s_axis_request_tdata(request), .s_axis_request_tvalid(request_valid),
        .s_axis_request_tready(request_ready),
        .s_axis_store_tdata(store), .s_axis_store_tvalid(store_valid), .s_axis_store_tready(store_ready),
        .m_axis_load_tdata(load), .m_axis_load_tvalid(load_valid), .m_axis_load_tready(load_ready),
        .m_axis_status_tdata(status), .m_axis_status_tvalid(status_valid),
        .m_axis_status_tready(status_ready),
        .started_i(started), .startup_fault_i(startup_fault), .last_sector_i(last_sector),
        .byte_addressed_i(byte_addressed), .card_address_i(16'h1234),
        .command_valid_o(command_valid), .index_o(index), .argument_o(argument),
        .command_done_i(command_done), .silent_i(silent), .garbled_i(garbled), .response_i(response),
        .job_valid_o(job_valid), .job_o(job), .job_done_i(job_done), .intact_i(intact),
        .word_i(word), .received_i(received), .received_data_i(received_data), .sent_data_o(sent_data)
    );

    // ---- The request in hand

    reg busy, write;
    reg [47:0] lba;
    reg [5:0] sectors, card_sectors;  // asked for, and moved on the lines
    reg [31:0] next_sector;
    reg [WORD_BITS+5:0] port_words;
    reg unconfirmed;  // a transfer was opened since the card last reported that it was at rest
    reg suspect;  // meanwhile it reported an error, or its report was damaged
    reg [31:0] followed_data;
    reg gave_wrong_word;

    wire taken = request_valid && request_ready;
    wire stored = store_valid && store_ready, loaded = load_valid && load_ready;
    wire block_moved = job_done && job != AWAIT_READY && intact;
    wire opening = command_valid && (index == READ_MULTIPLE_BLOCK || index == WRITE_MULTIPLE_BLOCK);
    wire answered = command_done && !silent && !garbled;
    wire port_at_followed = port_words == {followed_sector, followed_word};
    wire lines_at_followed = card_sectors == followed_sector && word == followed_word;
    wire [5:0] port_sectors = port_words >> WORD_BITS;

    always @(posedge clk) begin
        if (stored || loaded) port_words <= port_words + 1;
        if (block_moved) card_sectors <= card_sectors + 1;
        if (block_moved) next_sector <= next_sector + 1;
        if (opening && command_done) unconfirmed <= 1;
        if (answered && index == SEND_STATUS && response[12:9] == CARD_TRANSFER) unconfirmed <= 0;
        if (unconfirmed && command_done && !silent && (garbled || response & CARD_ERRORS)) suspect <= 1;

        if (stored && port_at_followed) followed_data <= store;
        if (received && lines_at_followed) followed_data <= received_data;
        if (loaded && port_at_followed && (card_sectors <= followed_sector || load != followed_data))
            gave_wrong_word <= 1;

        if (status_valid && status_ready) busy <= 0;
        if (taken) begin
            {busy, write, sectors, lba, next_sector} <= {1'b1, request[56], request[53:0], request[31:0]};
            {card_sectors, port_words, unconfirmed, suspect, gave_wrong_word} <= 0;
        end
        if (rst) busy <= 0;
    end

    always @* if (request_valid) assume(request[53:48] >= 1 && request[53:48] <= 32);

    // ---- The promises

    wire succeeds = status_valid && !status[0];
    wire sending = job_valid && job == SEND_BLOCK;

    always @(posedge clk) if (!rst) begin
        if ($past(load_valid && !load_ready && !rst)) load_held: assert(load_valid && $stable(load));
        if ($past(status_valid && !status_ready && !rst))
            status_held: assert(status_valid && $stable(status));
        if ($past(command_valid && !command_done && !rst))
            command_held: assert(command_valid && $stable({index, argument}));

        // A request has just its own beats, also when it fails, and then one status.
        one_at_a_time: assert(request_ready == !busy);
        if (store_ready || load_valid)
            no_stray_beat: assert(busy && port_sectors < sectors && store_ready == write && load_valid != write);
        if (status_valid) status_is_last: assert(busy && port_words == sectors << WORD_BITS);

        // The card is touched only for a request, only where it says, and written only for a write.
        if (command_valid || job_valid) only_when_asked: assert(busy && startup_fault == NO_FAULT);
        if (opening) begin
            addressed: assert(argument == (byte_addressed ? next_sector << 9 : next_sector));
            directed: assert((index == WRITE_MULTIPLE_BLOCK) == write);
            in_range: assert({1'b0, lba} + sectors <= {17'd0, last_sector} + 1);
        end
        if (sending || receiving) no_stray_block: assert(card_sectors < sectors && sending == write);

        // The bytes are the right ones, however often a block is moved again.
        if (sending && $past(sending && lines_at_followed && !rst))
            sends_what_was_stored: assert(port_sectors > followed_sector && sent_data == followed_data);
        if (succeeds) loads_what_was_received: assert(!gave_wrong_word);
        if (succeeds) truthful: assert(card_sectors == sectors && !unconfirmed && !suspect);

        // The assumptions leave room for the real thing.
        read_succeeds: cover(succeeds && !write && sectors == 3);
        write_succeeds: cover(succeeds && write && sectors == 3);
        second_attempt: cover(opening && card_sectors == 1);
        fails_midway: cover(status_valid && status[3:1] == BAD_DATA && card_sectors == 1);
    end

    // ---- The invariants

    wire [3:0] state = dut.state_q;
    wire failed = dut.fault_q != NO_FAULT;
    wire abandoned = state == DRAIN && failed;
    wire [5:0] filled = write ? port_sectors : card_sectors, emptied = write ? card_sectors : port_sectors;
    wire [1:0] whole = filled == emptied ? 0 : filled == emptied + 1 ? 1 << emptied[0] : 3;
    wire [31:0] kept = dut.buffer.ram.words >> 32 * {followed_sector[0], followed_word};
    wire followed_is_in = write ? port_words > {followed_sector, followed_word} :
        {card_sectors, {WORD_BITS{1'b0}}} + (receiving ? arrived : 0) > {followed_sector, followed_word};

    always @(posedge clk) if (!rst) begin
        assert(state <= DRAIN && busy == (state != IDLE) && arrived <= WORDS);
        if (!busy) assert(dut.buffer.port_sectors_q == 0);
        if (busy) begin
            assert(sectors >= 1 && sectors <= 32 && card_sectors <= sectors);
            assert(port_words <= sectors << WORD_BITS);
            assert(dut.write_q == write && dut.sector_q == next_sector);
            assert(dut.sectors_q == sectors - card_sectors && dut.opened_q == unconfirmed);
            assert(dut.buffer.port_sectors_q == sectors - port_sectors);
            assert(dut.buffer.port_word_q == port_words[WORD_BITS:0]);
            assert(dut.buffer.card_half_q == card_sectors[0]);
            if (load_valid) assert(load == dut.buffer.ram.words[32*port_words[WORD_BITS:0]+:32]);
            if (state == CHECK) assert(card_sectors == 0 && !unconfirmed && !failed);
            if (state == CHECK) assert(next_sector == lba[31:0] && dut.beyond_q == (lba[47:32] != 0));
            if (state != CHECK && state != DRAIN)
                assert(startup_fault == NO_FAULT && {1'b0, lba} + sectors <= {17'd0, last_sector} + 1);
            if (state == MOVE || state == NEXT) assert(unconfirmed);
            if (state == OPEN || state == MOVE) assert(card_sectors < sectors);
            if (state == DRAIN && !failed) assert(card_sectors == sectors && !unconfirmed);
            if (suspect || gave_wrong_word) assert(failed);
            if (gave_wrong_word) assert(state == DRAIN);
            if (!abandoned) begin
                assert(emptied <= filled && filled <= emptied + 2 && dut.buffer.whole_q == whole);
                if (port_words[WORD_BITS-1:0] != 0) assert(write ? whole != 3 : whole != 0);
                if (followed_is_in && emptied <= followed_sector) assert(kept == followed_data);
                if (state == MOVE) assert(write ? whole != 0 : whole != 3);
                if (!write && whole == 3) assert(state == NEXT || card_sectors == sectors);
            end
        end
    end
endmodule

`default_nettype wire
