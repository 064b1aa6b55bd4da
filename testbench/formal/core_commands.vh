// Every command is answered once, and its descriptors name the right sectors of the right pages.

localparam [2:0] IDLE = 0, PLAN = 1, ASK = 2, WAIT = 3, SERVE = 4, HAND_OVER = 5, RECALL = 6, LOAD = 7;

wire [2:0] dispatch_state = dut.dispatch.state_q;
wire serving = dispatch_state == SERVE;
wire has_command = dispatch_state >= PLAN && dispatch_state <= HAND_OVER;

// The part of dispatch's command that has no descriptor yet.
reg [47:0] rest_lba;
reg [23:0] rest_sectors;
reg [4:0] rest_id;
reg [2:0] rest_op;
reg rest_resumed;

// The proof's memory keeps only our waiting command, and makes up the others.
wire rest_is_real = !rest_resumed || rest_id == our_command_id;

wire [INDEX_BITS-1:0] new_first = dut.transfers.first_i;
wire [INDEX_BITS:0] new_count = dut.transfers.count_i;
wire [SECTORS-1:0] new_sectors = ((1 << new_count) - 1) << new_first;

always @(posedge clk) begin
    if (command_valid && command_ready)
        {rest_resumed, rest_op, rest_id, rest_sectors, rest_lba} <= {1'b0, command[82:80], command[76:0]};
    if (dispatch_state == LOAD)
        {rest_resumed, rest_op, rest_id, rest_sectors, rest_lba} <=
            {3'b100, dut.recalled[75], dut.id, dut.recalled[71:0]};
    if (serving) {rest_lba, rest_sectors} <= {rest_lba + new_count, rest_sectors - new_count};
end

// Our command is answered when the host takes its completion, or the firmware its handover.
// core_waiting.vh follows it from there.
reg command_owed;

wire our_command_offered = command_valid && command[76:72] == our_command_id;
wire our_completion = completion_valid && completion[10] && completion[4:0] == our_command_id;
wire our_handover = irq && dut.event_valid &&
    dut.event_word[`PLATTER_EVENT_KIND_BITS] == `PLATTER_KIND_HANDOVER &&
    dut.event_word[`PLATTER_EVENT_ID_BITS] == our_command_id;
wire completed = our_completion && completion_ready;
wire handed_over = our_handover && arvalid && arready &&
    (araddr == `PLATTER_REG_EVENT_SECTORS || araddr == `PLATTER_REG_EVENT_MOVED && dut.runs);

always @(posedge clk) begin
    if (our_command_offered && command_ready) command_owed <= 1;
    if (completed || handed_over || rst) command_owed <= 0;
end

// Where it, or its answer, can be meanwhile.
wire in_dispatch = has_command && !rest_resumed && dut.dispatch.id_o == our_command_id;
wire [TRANSFERS-1:0] in_transfers;
wire [EVENTS-1:0] handovers, stalled_writes, in_events;

for (genvar slot = 0; slot < TRANSFERS; slot++) begin : transfer_slot
    assign in_transfers[slot] = transfer_used[slot] && transfer_ids[slot*5+:5] == our_command_id &&
        dut.transfers.last_q[slot] && dut.transfers.automated_q[slot];
end

for (genvar slot = 0; slot < EVENTS; slot++) begin : event_slot
    wire [EVENT_WIDTH-1:0] word = dut.events.queue.ram.words[slot*EVENT_WIDTH+:EVENT_WIDTH];
    assign handovers[slot] = event_used[slot] && word[EVENT_KIND+:3] == `PLATTER_KIND_HANDOVER;
    assign stalled_writes[slot] =
        event_used[slot] && word[EVENT_KIND+:3] == `PLATTER_KIND_STALLED && word[EVENT_OP+:3] == 1;
    assign in_events[slot] = handovers[slot] && word[EVENT_ID+:5] == our_command_id;
end

wire serving_ours = serving && rest_lba[47:INDEX_BITS] == our_tag;

always @* if (started) begin
    no_answer_comes_twice: assert (our_completion + our_handover <= {1'b0, command_owed});
    no_command_is_lost: assert (
        $countones({in_dispatch, in_transfers, in_events, our_completion}) == command_owed);

    if (serving && rest_is_real) descriptors_tile_the_command: assert (
        dut.transfers.push_i && dut.transfers.id_i == rest_id && dut.transfers.write_i == rest_op &&
        new_first == rest_lba[INDEX_BITS-1:0] && new_count != 0 && new_first + new_count <= SECTORS &&
        new_count <= rest_sectors && dut.transfers.last_i == (new_count == rest_sectors));
    if (dispatch_state == HAND_OVER) a_handover_has_the_rest: assert (
        {dut.events.op_i, dut.events.id_i, dut.events.sectors_i, dut.events.lba_i} ==
        {rest_op, rest_id, rest_sectors, rest_lba});
    if (serving_ours) begin
        hits_are_valid: assert (
            stored && dut.transfers.page_i == stored_page && (new_sectors & ~stored_valid) == 0);
        if (rest_op == 1) writes_are_dirty: assert (!stored_lock && (new_sectors & ~stored_dirty) == 0);
    end
    if (serving && dut.taken)
        taken_pages_leave_the_free_queue: assert (dut.free_pages.pop_i && dut.free_page == dut.page);

    a_read_is_completed: cover (completed && rest_op == 0 && rest_id == our_command_id);
    a_write_takes_a_second_page: cover (serving_ours && dut.taken && !dut.first && dut.last);
    a_command_is_handed_over_midway: cover (handed_over && !dut.event_word[`PLATTER_EVENT_FIRST_BITS]);
end

// Dispatch, the operator and the sequencer take turns, and dispatch keeps the room and the page that
// it saw.
localparam [1:0] OPERATOR_WAIT = 2, OPERATOR_PAUSE = 3;

wire operator_waits = dut.operator.state_q == OPERATOR_WAIT;
wire [2:0] askers = {dut.stepping, dut.run_steps, dut.op_asks || operator_waits};

always @* if (started) begin
    one_asker_at_a_time: assert ($onehot0(askers));

    assert (asked == (dispatch_state == WAIT || operator_waits || run_state == RUN_WAIT));
    if (dispatch_state != IDLE) assert (dut.resumed == (rest_resumed || !has_command));
    if (has_command && rest_resumed) assert (rest_op <= 1 && (rest_sectors != 0 || !rest_is_real));
    if (has_command)
        assert ({dut.op, dut.id, dut.sectors, dut.lba} == {rest_op, rest_id, rest_sectors, rest_lba});
    if (dut.stepping) assert (!dut.events.brimming && dut.two_transfers_free);
    if (dispatch_state == ASK || dispatch_state == WAIT) begin
        assert (rest_op <= 1 && (rest_sectors != 0 || !rest_is_real) && dut.count == dut.dispatch.count);
        assert (dut.last == dut.dispatch.ends_here);
        assert (dut.mask == (((1 << dut.count) - 1) << rest_lba[INDEX_BITS-1:0]));
    end
    if (dispatch_state == WAIT) begin
        assert ((rest_op == 1 ? writes : looks_up) && asked_sectors == dut.mask);
        assert (asked_ours == (rest_lba[47:INDEX_BITS] == our_tag));
    end
    if (asked && !operator_waits && asked_offer) assert (dut.free_valid && dut.free_page == asked_page);
end
