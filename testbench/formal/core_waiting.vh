// Only a command that the firmware has resumed passes the guards, and such a command is never forgotten.
// Nothing passes a resumed write: new commands wait for it, and if it stalls, it sets the guards.

wire [31:0] parked = dut.full_rate.waiting.parked_q, dozing = dut.full_rate.waiting.dozing_q;

// The last command to stop short under our id. From when the firmware resumes it, the core owes the
// firmware an event: for its last page, or to say that it has stalled.
reg ours_parked, ours_resumed;
reg [72:0] our_rest;

wire ours_in_hand = has_command && rest_id == our_command_id;
wire ours_stops = ours_in_hand && dispatch_state == HAND_OVER;
wire tells_firmware = dut.events.push_i;
wire resumes_ours = awready && wstrb == 4'hf && awaddr == `PLATTER_REG_RESUME && dut.runs && wdata[our_command_id];

always @(posedge clk) begin
    if (resumes_ours && ours_parked) {ours_parked, ours_resumed} <= 2'b01;
    if (ours_stops) our_rest <= {rest_op[0], rest_sectors, rest_lba};
    if (ours_stops && tells_firmware) {ours_parked, ours_resumed} <= {rest_op <= 1 && rest_sectors != 0, 1'b0};
    if (ours_in_hand && rest_resumed && serving && dut.last && tells_firmware) ours_resumed <= 0;
    if (rst) {ours_parked, ours_resumed} <= 0;
end

wire ours_awake = dut.awake[our_command_id];
wire our_write_resumed = ours_resumed && our_rest[72];
wire loading_ours = dispatch_state == LOAD && dut.id == our_command_id;
wire [75:0] our_word = dut.full_rate.waiting.commands.words;

// The guards, seen from any one sector of a command.
(* anyconst *) wire [23:0] our_sector;
wire [15:0] our_lba = rest_lba[15:0] + our_sector[15:0];
wire [31:0] our_region = 1 << our_lba[`PLATTER_REGION_SHIFT+:5];
wire [4:0] rest_region = rest_lba[`PLATTER_REGION_SHIFT+:5];
wire barred = rest_lba[47:INDEX_BITS] >= dut.limit || (rest_op == 0 ?
    !dut.serve_reads || dut.guard_reads[rest_region] : !dut.serve_writes || dut.guard_writes[rest_region]);

wire guards_needed = (handovers | stalled_writes) != 0 || (our_write_resumed && has_command && !rest_resumed);

reg was_barred, page_ended;
reg [31:0] due_guard_reads, due_guard_writes;

always @(posedge clk) begin
    was_barred <= dispatch_state == PLAN && barred;
    page_ended <= dut.run_reports;

    {due_guard_reads, due_guard_writes} <= guards_needed ? {dut.guard_reads, dut.guard_writes} : 0;
    if (dispatch_state == HAND_OVER && (!rest_resumed || rest_op == 1) && our_sector < rest_sectors && rest_op != 2)
        {due_guard_reads, due_guard_writes} <= {rest_op == 0 ? 32'd0 : our_region, our_region};
    if (rst) {due_guard_reads, due_guard_writes} <= 0;
end

always @* if (started) begin
    if (was_barred && dispatch_state == ASK) only_resumed_commands_pass_the_guards: assert (rest_resumed);
    handovers_are_guarded: assert (
        (due_guard_reads & ~dut.guard_reads) == 0 && (due_guard_writes & ~dut.guard_writes) == 0);

    no_resumed_command_is_lost: assert (ours_resumed == $countones(
        {ours_awake, dozing[our_command_id], loading_ours, ours_in_hand && rest_resumed}));
    if (loading_ours) a_resumed_command_has_the_rest: assert ({dut.recalled[75], dut.recalled[71:0]} == our_rest);
    if (our_write_resumed) new_commands_wait_for_a_resumed_write: assert (!command_ready);
    no_wake_up_is_lost: assert (dozing == 0 || dut.running && !page_ended);
    if (dut.awake != 0 && idle) awake_commands_wait_only_for_room: assert (!room);

    assert (dut.events.handovers_q == $countones(handovers | stalled_writes));
    assert ((dozing & dut.full_rate.waiting.writes_q) == 0);
    assert (parked[our_command_id] == ours_parked && !(ours_parked && ours_resumed));
    if (ours_parked || ours_resumed) assert ({our_word[75], our_word[71:0]} == our_rest && our_rest[71:48] != 0);
    if (ours_parked || ours_resumed) assert (dut.full_rate.waiting.writes_q[our_command_id] == our_rest[72]);
    if (dispatch_state == RECALL) assert (dut.awake[dut.id]);

    a_resumed_read_is_served: cover (serving_ours && ours_in_hand && rest_resumed && rest_op == 0 && dut.last);
    a_command_dozes: cover (dozing[our_command_id]);
end
