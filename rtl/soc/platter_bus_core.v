// The core as a bus device: its registers, and an engine port through which the PC plays host,
// mover and medium channel. With CONTROL.ATTACH set, the board's own have the streams instead.
//
// An access to the engine port first waits until the core is at rest, as an engine's calls do.
// docs/reference/serial.md lists the registers.
`default_nettype none

module platter_bus_core #(
    parameter        PAGES       = 512,  // at most 32768
    parameter        HASH_BITS   = 11,
    parameter [ 7:0] BOARD       = 0,    // its kind, as in csrc/board/map.h
    parameter [95:0] NAME        = "",
    parameter [ 7:0] MEMORY_MIB  = 0,
    parameter        CLOCK_MHZ   = 24,
    parameter        CHAIN_LIMIT = 0,
    parameter        INDEX_BITS  = 5,
    parameter        HASH_MIX    = 1,
    parameter        SEQUENCER   = 0,
    parameter        ENGINE_PORT = 1     // 0 leaves it out, and is always attached
) (
    input wire clk_i,
    input wire rst_i,

    // The bus
    input  wire        bus_valid_i,
    input  wire        bus_write_i,
    input  wire [11:0] bus_address_i,  // in words
    input  wire [31:0] bus_wdata_i,
    output reg  [31:0] bus_rdata_o,
    output wire        bus_ready_o,

    // The board's own firmware, host and mover
    output wire        attached_o,
    output wire        irq_o,
    input  wire [87:0] s_axis_cmd_tdata,
    input  wire        s_axis_cmd_tvalid,
    output wire        s_axis_cmd_tready,
    output wire [31:0] m_axis_cpl_tdata,
    output wire        m_axis_cpl_tvalid,
    input  wire        m_axis_cpl_tready,
    output wire [39:0] m_axis_xfer_tdata,
    output wire        m_axis_xfer_tvalid,
    input  wire        m_axis_xfer_tready,
    input  wire [ 7:0] s_axis_done_tdata,
    input  wire        s_axis_done_tvalid,
    output wire        s_axis_done_tready,

    // Its medium channel
    output wire [103:0] m_axis_medium_tdata,
    output wire         m_axis_medium_tvalid,
    input  wire         m_axis_medium_tready,
    input  wire [  7:0] s_axis_moved_tdata,
    input  wire         s_axis_moved_tvalid,
    output wire         s_axis_moved_tready
);
    localparam [2:0] IDENTITY = 0, STATUS = 1, MEDIUM_LOW = 4, MEDIUM_MIDDLE = 5,
        MEDIUM_HIGH = 6;  // read; any other is COMPLETION
    localparam [2:0] CONTROL = 0, RETIRE = 1, PROBE = 2, MOVED = 3, COMMAND_LOW = 4,
        COMMAND_MIDDLE = 5, COMMAND_HIGH = 6;  // written
    localparam [127:0] DESCRIPTION = {24'd0, MEMORY_MIB, NAME};
    localparam CAN_ATTACH = BOARD != 0;
    localparam HAS_MEDIUM = SEQUENCER != 0;

    wire [2:0] register = bus_address_i[2:0];
    wire to_slots = ENGINE_PORT && bus_address_i[11];
    wire to_core = !ENGINE_PORT || !to_slots && !bus_address_i[6];

    // ---- The core's registers

    reg asked_q;
    wire [31:0] core_rdata;
    wire [1:0] unused_bresp, unused_rresp;
    wire awready, arready, bvalid, rvalid, unused_wready;
    wire asking = bus_valid_i && to_core && !asked_q;

    always @(posedge clk_i) asked_q <= (asked_q || awready || arready) && !bus_ready_o && !rst_i;

    // ---- The engine port: an access waits, then acts for a cycle, and is ready two later.

    reg [2:0] step_q;
    reg attached_q, reset_q, command_valid_q, done_valid_q, taken_q, at_rest_q, completed_q;
    reg [31:0] completion_q;  // a retirement completes at most one command
    reg [55:0] command_q;
    reg [13:0] cycles_q;  // since the last access that could lead to a descriptor
    reg [2:0] issued_q;
    reg [10:0] unasked_q;
    reg probe_valid_q, probing_q, keeping_q;
    reg [9:0] probe_slot_q;

    wire idle, probe_ready, found_valid;
    wire [63:0] found;

    assign attached_o = !ENGINE_PORT || attached_q;

    wire acting = ENGINE_PORT && step_q[0];
    wire writes = acting && bus_write_i && !to_slots;
    wire logging = m_axis_xfer_tvalid && !attached_o;
    wire asked = probe_valid_q && probe_ready;

    always @(posedge clk_i) begin
        at_rest_q <= attached_o || idle && !logging && !probing_q && !reset_q;
        step_q    <= {step_q[1:0], bus_valid_i && !to_core && at_rest_q && step_q == 0};

        reset_q   <= writes && register == CONTROL || rst_i;
        if (writes && register == CONTROL) attached_q <= CAN_ATTACH && bus_wdata_i[0];
        if (writes && register == COMMAND_LOW) command_q[31:0] <= bus_wdata_i;
        if (writes && register == COMMAND_MIDDLE) command_q[55:32] <= bus_wdata_i[23:0];

        // At rest, a core that is not ready now never will be.
        command_valid_q <= writes && register == COMMAND_HIGH && s_axis_cmd_tready;
        done_valid_q    <= writes && register == RETIRE && s_axis_done_tready;
        if (writes) taken_q <= s_axis_cmd_tready;

        if (m_axis_cpl_tvalid) completion_q <= m_axis_cpl_tdata;
        completed_q <= m_axis_cpl_tvalid || completed_q && !writes;

        if (!(&cycles_q)) cycles_q <= cycles_q + 1'b1;
        if (writes || awready || arready) cycles_q <= 0;
        if (logging) issued_q <= issued_q + 1'b1;

        probe_valid_q <= probing_q && unasked_q != {10'd0, asked};
        probing_q     <= unasked_q != 0;
        if (asked) begin
            unasked_q    <= unasked_q - 1'b1;
            probe_slot_q <= probe_slot_q + 1'b1;
        end
        if (writes && register == PROBE) begin
            unasked_q    <= bus_wdata_i[10:0];
            keeping_q    <= bus_wdata_i[16];
            probe_slot_q <= 1;
        end

        if (reset_q) begin
            issued_q      <= 0;
            completed_q   <= 0;
            unasked_q     <= 0;
            keeping_q     <= 0;
            probe_valid_q <= 0;
            probing_q     <= 0;
        end
        if (rst_i) begin
            attached_q <= 0;
            step_q     <= 0;
        end
    end

    // ---- The medium descriptor that the PC has yet to answer

    reg [97:0] medium_q;
    reg medium_waits_q, moved_valid_q;

    always @(posedge clk_i) begin
        moved_valid_q <= writes && register == MOVED && medium_waits_q;
        if (m_axis_medium_tvalid) medium_q <= m_axis_medium_tdata[97:0];
        if (m_axis_medium_tvalid) medium_waits_q <= !attached_o;
        if (moved_valid_q || reset_q) medium_waits_q <= 0;
    end

    wire [2:0] medium_flags = HAS_MEDIUM && medium_waits_q ? {medium_q[97:96], 1'b1} : 3'd0;

    // ---- The slots: LBAs on their way to the probe port, or what came out of the core.

    wire [47:0] slot_data;
    wire keeping = keeping_q && found_valid;
    wire bus_fills = acting && bus_write_i && to_slots;
    wire [47:0] descriptor = {
        cycles_q, m_axis_xfer_tdata[38:32], m_axis_xfer_tdata[29:24], m_axis_xfer_tdata[20:0]
    };

    // The memory's output is the probe on offer, so it reads only when that is taken.
    platter_single_ram #(
        .LANES(3),
        .WORDS(1024)
    ) slots (
        .clk_i(clk_i),
        .enable_i(!probe_valid_q || probe_ready),
        .write_i({3{logging || keeping}} | {3{bus_fills}} & (bus_address_i[0] ? 3'b100 : 3'b011)),
        .address_i(probe_valid_q ? probe_slot_q :
                   logging ? {7'd0, issued_q} : step_q[1:0] != 0 ? bus_address_i[10:1] : 10'd0),
        .data_i(logging ? descriptor :
                keeping ? {found[56], found[46:0]} : {bus_wdata_i[15:0], bus_wdata_i}),
        .data_o(slot_data)
    );

    always @* begin
        if (to_core) bus_rdata_o = core_rdata;
        else if (to_slots) bus_rdata_o = bus_address_i[0] ? {16'd0, slot_data[47:32]} : slot_data[31:0];
        else if (bus_address_i[3]) bus_rdata_o = DESCRIPTION[32*bus_address_i[1:0]+:32];
        else if (register == IDENTITY) bus_rdata_o = {14'd0, 1'b1, HAS_MEDIUM, CLOCK_MHZ[7:0], BOARD};
        else if (register == STATUS)
            bus_rdata_o = {21'd0, issued_q, 1'b0, medium_flags, attached_o, completed_q, taken_q, irq_o};
        else if (HAS_MEDIUM && register == MEDIUM_LOW) bus_rdata_o = medium_q[31:0];
        else if (HAS_MEDIUM && register == MEDIUM_MIDDLE) bus_rdata_o = medium_q[63:32];
        else if (HAS_MEDIUM && register == MEDIUM_HIGH) bus_rdata_o = medium_q[95:64];
        else bus_rdata_o = completion_q;
    end

    assign bus_ready_o = step_q[2] || bvalid || rvalid;

    platter_cache #(
        .PAGES      (PAGES),
        .INDEX_BITS (INDEX_BITS),
        .HASH_BITS  (HASH_BITS),
        .HASH_MIX   (HASH_MIX),
        .CHAIN_LIMIT(CHAIN_LIMIT),
        .SEQUENCER  (SEQUENCER)
    ) core (
        .clk_i               (clk_i),
        .rst_i               (reset_q),
        .s_axil_awaddr       ({bus_address_i[5:0], 2'b00}),
        .s_axil_awvalid      (asking && bus_write_i),
        .s_axil_awready      (awready),
        .s_axil_wdata        (bus_wdata_i),
        .s_axil_wstrb        (4'hf),
        .s_axil_wvalid       (asking && bus_write_i),
        .s_axil_wready       (unused_wready),
        .s_axil_bresp        (unused_bresp),
        .s_axil_bvalid       (bvalid),
        .s_axil_bready       (1'b1),
        .s_axil_araddr       ({bus_address_i[5:0], 2'b00}),
        .s_axil_arvalid      (asking && !bus_write_i),
        .s_axil_arready      (arready),
        .s_axil_rdata        (core_rdata),
        .s_axil_rresp        (unused_rresp),
        .s_axil_rvalid       (rvalid),
        .s_axil_rready       (1'b1),
        .irq_o               (irq_o),
        .s_axis_cmd_tdata    (attached_o ? s_axis_cmd_tdata : {bus_wdata_i, command_q}),
        .s_axis_cmd_tvalid   (attached_o ? s_axis_cmd_tvalid : command_valid_q),
        .s_axis_cmd_tready   (s_axis_cmd_tready),
        .m_axis_cpl_tdata    (m_axis_cpl_tdata),
        .m_axis_cpl_tvalid   (m_axis_cpl_tvalid),
        .m_axis_cpl_tready   (!attached_o || m_axis_cpl_tready),
        .m_axis_xfer_tdata   (m_axis_xfer_tdata),
        .m_axis_xfer_tvalid  (m_axis_xfer_tvalid),
        .m_axis_xfer_tready  (!attached_o || m_axis_xfer_tready),
        .s_axis_done_tdata   (attached_o ? s_axis_done_tdata : {7'd0, bus_wdata_i[0]}),
        .s_axis_done_tvalid  (attached_o ? s_axis_done_tvalid : done_valid_q),
        .s_axis_done_tready  (s_axis_done_tready),
        .s_axis_probe_tdata  ({8'd0, slot_data}),
        .s_axis_probe_tvalid (probe_valid_q),
        .s_axis_probe_tready (probe_ready),
        .m_axis_found_tdata  (found),
        .m_axis_found_tvalid (found_valid),
        .m_axis_medium_tdata (m_axis_medium_tdata),
        .m_axis_medium_tvalid(m_axis_medium_tvalid),
        .m_axis_medium_tready(!attached_o || m_axis_medium_tready),
        .s_axis_moved_tdata  (attached_o ? s_axis_moved_tdata : {7'd0, bus_wdata_i[0]}),
        .s_axis_moved_tvalid (attached_o ? s_axis_moved_tvalid : moved_valid_q),
        .s_axis_moved_tready (s_axis_moved_tready),
        .idle_o              (idle)
    );

    wire unused_found = ^{found[63:57], found[55:47]};
endmodule

`default_nettype wire
