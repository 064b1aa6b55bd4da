// The handshakes, and the promise of `idle_o`, on which simulators skip cycles.

localparam ACCESS_CYCLES = OPERATION_CYCLES + 4;

reg aw_stalled, w_stalled, ar_stalled, b_stalled, r_stalled, completion_stalled, descriptor_stalled;
reg medium_stalled, was_reset, wrote, was_read, was_at_rest;
reg [7:0] last_araddr;
reg [1:0] last_bresp;
reg [33:0] last_r;
reg [31:0] last_completion;
reg [39:0] last_descriptor;
reg [103:0] last_medium;

always @(posedge clk) begin
    aw_stalled         <= !rst && awvalid && !awready;
    w_stalled          <= !rst && wvalid && !wready;
    ar_stalled         <= !rst && arvalid && !arready;
    b_stalled          <= !rst && bvalid && !bready;
    r_stalled          <= !rst && rvalid && !rready;
    completion_stalled <= !rst && completion_valid && !completion_ready;
    descriptor_stalled <= !rst && descriptor_valid && !descriptor_ready;
    medium_stalled     <= !rst && medium_valid && !medium_ready;
    wrote              <= !rst && awvalid && awready && wvalid && wready;
    was_read           <= !rst && arvalid && arready;
    was_reset          <= rst;

    {last_araddr, last_bresp, last_r} <= {araddr, bresp, rresp, rdata};
    {last_completion, last_descriptor, last_medium} <= {completion, descriptor, medium};
end

// How long an access has waited while its response channel was free, or since a page was evicted.
reg [7:0] write_age, read_age, hold_age;
wire ages = !rst && !evicts_a_page;

always @(posedge clk) begin
    write_age <= ages && awvalid && wvalid && !awready && (!bvalid || bready) ? write_age + 1 : 0;
    read_age  <= ages && arvalid && !arready && (!rvalid || rready) ? read_age + 1 : 0;
    hold_age  <= ages && dut.axil.hold_i ? hold_age + 1 : 0;
end

wire at_rest = idle &&
    !(rst || awvalid || wvalid || arvalid || command_valid || probe_valid || done_valid || moved_valid);
wire [5*32+1:0] shown = {
    irq, command_ready, dut.read_hits, dut.cached_writes, dut.handovers, dut.probe_cycles,
    dut.dispatch_cycles
};
reg [5*32+1:0] last_shown;

always @(posedge clk) {was_at_rest, last_shown} <= {at_rest, shown};

always @* if (started) begin
    if (b_stalled) write_responses_are_held: assert (bvalid && bresp == last_bresp);
    if (r_stalled) read_responses_are_held: assert (rvalid && {rresp, rdata} == last_r);
    if (completion_stalled) completions_are_held: assert (completion_valid && completion == last_completion);
    if (descriptor_stalled) descriptors_are_held: assert (descriptor_valid && descriptor == last_descriptor);
    if (medium_stalled) medium_descriptors_are_held: assert (medium_valid && medium == last_medium);
    if (was_reset) reset_drops_every_valid: assert (
        !(bvalid || rvalid || completion_valid || descriptor_valid || found_valid || medium_valid));

    each_write_has_one_response: assert (awready == wready && bvalid == wrote + {1'b0, b_stalled});
    each_read_has_one_response: assert (rvalid == was_read + {1'b0, r_stalled});
    accesses_end: assert (write_age <= ACCESS_CYCLES && read_age <= ACCESS_CYCLES);

    // The other memories' contents are checked, so a use of an undefined word would show there.
    if (dut.counters.adding_q || arready) histogram_reads_are_defined: assert (dut.counters.histogram.defined_q);

    if (was_at_rest) idle_means_at_rest: assert (idle && shown == last_shown);

    if (awready) assert (aw_stalled && w_stalled && !bvalid && !dut.op_busy);
    if (arready) assert (ar_stalled && !rvalid);
    if (!awready) assert (write_age <= hold_age);
    if (!arready) assert (read_age <= hold_age);
    if (dut.op_busy) assert (hold_age <= operation_age + 2);
    else if (dut.counters_busy && !dut.counters.clearing_q) assert (hold_age == dut.counters.adding_q);
    if (dut.counters.adding_q) assert (dispatch_state == IDLE);

    // Nothing can be asked of the table until the registers open, and by then it is clear.
    if (table_state[CLEARING]) assert (dut.counters.clearing_q && dut.counters.bin_q == dut.lookup.clear_q);
    if (dut.counters.clearing_q) begin
        assert (hold_age == dut.counters.bin_q && !awready && !arready && !dut.op_busy);
        assert (!dut.serve_reads && !dut.serve_writes && !asking && !asked && !serving);
        assert (!dut.running && dut.awake == 0 && !dut.resumed);
    end

    a_response_stalls: cover (b_stalled && r_stalled);
end
