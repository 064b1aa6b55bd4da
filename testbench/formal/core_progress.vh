// Everything ends within a bound. The only waits without one are for the queues, and then the core
// is offering the outside something to take. Each page of an EVICT_RUN counts as an operation.

localparam TURN_CYCLES = 2 * WALK_CYCLES + 3;  // the probes drain, and then a change walks
localparam STEP_CYCLES = TURN_CYCLES + 1;  // and its page is served
localparam OPERATION_CYCLES = STEP_CYCLES + TURN_CYCLES;  // behind a page
localparam PAGE_CYCLES = OPERATION_CYCLES + 1 + STEP_CYCLES;  // behind an operation

wire room = dut.dispatch.room_i;
wire evicts_a_page = dut.op_evicted || dut.operator.state_q == OPERATOR_PAUSE;

// The cycles for which each has been going.
reg [7:0] probe_age, request_age, turn_age, operation_age, page_age;

always @(posedge clk) begin
    probe_age     <= probe_owed ? probe_age + 1 : 1;
    request_age   <= asked ? request_age + 1 : 1;
    turn_age      <= (asking || asked) && !answered ? turn_age + 1 : 0;
    operation_age <= dut.op_busy && !evicts_a_page ? operation_age + 1 : 0;
    page_age      <= has_command && !serving && (room || dut.stepping) ? page_age + 1 : 0;
end

wire [7:0] step_age = asking || asked ? turn_age : TURN_CYCLES;

always @* if (started) begin
    if (probe_owed) probes_end: assert (probe_age <= WALK_CYCLES);
    if (dut.op_busy) operations_end: assert (operation_age < OPERATION_CYCLES);
    if (has_command) pages_end: assert (page_age < PAGE_CYCLES);
    if (dut.run_steps) sequencer_turns_end: assert (turn_age < TURN_CYCLES);
    if (dispatch_state == IDLE && (dut.awake == 0 || dut.resumed && !dut.write_awake))
        commands_wait_only_for_room: assert (command_ready == room);
    if (!room) full_queues_offer_work: assert (irq || descriptor_valid || done_ready || completion_valid);
    if (unretired != 0) descriptors_move_on: assert (descriptor_valid || done_ready || completion_valid);

    if (asking) assert (turn_age <= WALK_CYCLES);
    if (asked) assert (request_age <= WALK_CYCLES + 2 && turn_age <= WALK_CYCLES + request_age);
    if (dut.op_busy)
        assert (operation_age <= (dut.stepping || dut.run_steps ? step_age : STEP_CYCLES + turn_age));
    if (dispatch_state == PLAN) assert (
        page_age <= (dut.run_steps ? turn_age : dut.op_claims ? STEP_CYCLES + turn_age : OPERATION_CYCLES));
    if (dut.stepping) assert (page_age <= OPERATION_CYCLES + 1 + step_age);

    dispatch_waits_for_room: cover (dispatch_state == PLAN && !room);
end
