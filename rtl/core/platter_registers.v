// The firmware's registers, as registers.toml lays them out.
`default_nettype none
`include "platter_registers.vh"

module platter_registers #(
    parameter PAGES         = 512,
    parameter INDEX_BITS    = 5,
    parameter HASH_BITS     = 11,
    parameter HASH_MIX      = 1,
    parameter EVENT_BITS    = 5,
    parameter FREE_BITS     = 5,
    parameter TRANSFER_BITS = 2,
    parameter CHAIN_LIMIT   = 0,
    parameter SEQUENCER     = 0
) (
    input wire clk_i,
    input wire rst_i,

    // Accesses
    input  wire        write_i,
    input  wire [ 7:0] write_address_i,
    input  wire [31:0] write_data_i,
    input  wire [ 3:0] write_strobe_i,
    output reg         write_error_o,
    input  wire        read_i,
    input  wire [ 7:0] read_address_i,
    output reg  [31:0] read_data_o,
    output reg         read_error_o,
    output wire        irq_o,

    // Dispatch
    output reg                    reads_o,
    output reg                    writes_o,
    output reg  [           31:0] guard_reads_o,
    output reg  [           31:0] guard_writes_o,
    output reg  [47-INDEX_BITS:0] limit_o,
    input  wire                   guards_held_i,     // writes to the guards are ignored
    input  wire                   hand_over_i,       // or a resumed write stalls
    input  wire [            2:0] hand_over_op_i,
    input  wire [           15:0] hand_over_lba_i,   // its low bits
    input  wire [           23:0] hand_over_size_i,  // in sectors

    // What runs turn on
    output reg  runs_o,
    output wire resume_o,
    output wire may_take_o,  // a write may take a free page
    input  wire take_i,      // one does
    input  wire marked_i,    // some page is marked

    // The operator
    output reg  [47-INDEX_BITS:0] tag_o,
    input  wire                   next_tag_i,
    output wire                   op_start_o,
    input  wire [           31:0] result_i,
    input  wire [           31:0] result_valid_i,
    input  wire [           31:0] result_dirty_i,

    // The descriptor queue
    output reg  [            4:0] transfer_id_o,
    output reg                    transfer_write_o,
    output reg                    transfer_last_o,
    output reg  [            1:0] transfer_status_o,
    input  wire [TRANSFER_BITS:0] transfer_level_i,
    input  wire                   retire_i,

    // The free-page queue
    output wire               free_push_o,
    input  wire               free_full_i,
    input  wire [FREE_BITS:0] free_level_i,

    // The event queue
    input  wire                event_valid_i,
    input  wire [        31:0] event_i,
    input  wire [        47:0] event_lba_i,
    input  wire [        23:0] event_sectors_i,
    output wire                event_pop_o,
    input  wire [         7:0] event_level_i,

    // The counters
    input wire [31:0] read_hits_i,
    input wire [31:0] cached_writes_i,
    input wire [31:0] handovers_i,
    input wire [31:0] probe_cycles_i,
    input wire [31:0] dispatch_cycles_i,
    input wire [31:0] bin_count_i
);
    localparam HIGH_BITS = 16 - INDEX_BITS;  // of a tag, beyond the low word
    localparam [31:0] LAST_PAGE = PAGES - 1;

    localparam [2:0] READ = 0, FLUSH = 2;
    localparam SHIFT = `PLATTER_REGION_SHIFT;

    reg wake_q, retired_q;
    reg [7:0] allowance_q, takes_q;

    wire [7:0] takes_left = allowance_q - takes_q;
    assign may_take_o = !runs_o || (takes_left != 0 && !takes_left[7]);

    // The guard bits that a handover sets.
    function [31:0] regions(input [15:0] lba, input [23:0] sectors);
        reg [15:0] last;
        begin
            last = lba + sectors[15:0] - 1'b1;
            if (!runs_o || sectors > 1 << SHIFT) regions = ~32'd0;
            else regions = 32'd1 << (lba >> SHIFT) | 32'd1 << (last >> SHIFT);
            if (runs_o && hand_over_op_i == FLUSH) regions = 0;
        end
    endfunction

    wire writing = write_i && &write_strobe_i;
    wire free_fits = !free_full_i && {16'd0, write_data_i[`PLATTER_FREE_PAGE_BITS]} < PAGES;

    assign op_start_o  = writing && write_address_i == `PLATTER_REG_OP;
    assign free_push_o = writing && write_address_i == `PLATTER_REG_FREE && free_fits;
    assign resume_o    = writing && write_address_i == `PLATTER_REG_RESUME && runs_o;
    assign event_pop_o = read_i && event_valid_i && (read_address_i == `PLATTER_REG_EVENT_SECTORS ||
        (read_address_i == `PLATTER_REG_EVENT_MOVED && runs_o));
    assign irq_o       = event_valid_i || marked_i || (wake_q && retired_q);

    always @* begin
        case (write_address_i)
            `PLATTER_REG_CONTROL, `PLATTER_REG_GUARD_READS, `PLATTER_REG_GUARD_WRITES,
            `PLATTER_REG_LIMIT_LOW, `PLATTER_REG_LIMIT_HIGH, `PLATTER_REG_TAG_LOW,
            `PLATTER_REG_TAG_HIGH, `PLATTER_REG_TRANSFER, `PLATTER_REG_OP:
            write_error_o = !writing;
            `PLATTER_REG_RESUME, `PLATTER_REG_ALLOWANCE: write_error_o = !writing || !runs_o;
            default: write_error_o = !free_push_o;
        endcase
    end

    wire guards_open = writing && !guards_held_i;
    wire [31:0] guard_reads_d =
        guards_open && write_address_i == `PLATTER_REG_GUARD_READS ? write_data_i : guard_reads_o;
    wire [31:0] guard_writes_d =
        guards_open && write_address_i == `PLATTER_REG_GUARD_WRITES ? write_data_i : guard_writes_o;

    always @(posedge clk_i) begin
        if (writing) begin
            case (write_address_i)
                `PLATTER_REG_CONTROL: begin
                    reads_o  <= write_data_i[`PLATTER_CONTROL_READS_BITS];
                    writes_o <= write_data_i[`PLATTER_CONTROL_WRITES_BITS];
                    wake_q   <= write_data_i[`PLATTER_CONTROL_WAKE_BITS];
                    runs_o   <= write_data_i[`PLATTER_CONTROL_RUNS_BITS] && SEQUENCER != 0;
                end
                `PLATTER_REG_ALLOWANCE:    if (runs_o) allowance_q <= write_data_i[`PLATTER_ALLOWANCE_TAKES_BITS];
                `PLATTER_REG_GUARD_READS:  guard_reads_o <= guard_reads_d;
                `PLATTER_REG_GUARD_WRITES: guard_writes_o <= guard_writes_d;
                `PLATTER_REG_LIMIT_LOW:    limit_o[31:0] <= write_data_i;
                `PLATTER_REG_LIMIT_HIGH:   limit_o[32+:HIGH_BITS] <= write_data_i[HIGH_BITS-1:0];
                `PLATTER_REG_TAG_LOW:      tag_o[31:0] <= write_data_i;
                `PLATTER_REG_TAG_HIGH:     tag_o[32+:HIGH_BITS] <= write_data_i[HIGH_BITS-1:0];
                `PLATTER_REG_TRANSFER: begin
                    transfer_id_o     <= write_data_i[`PLATTER_TRANSFER_ID_BITS];
                    transfer_write_o  <= write_data_i[`PLATTER_TRANSFER_WRITE_BITS];
                    transfer_last_o   <= write_data_i[`PLATTER_TRANSFER_LAST_BITS];
                    transfer_status_o <= write_data_i[`PLATTER_TRANSFER_STATUS_BITS];
                end
                default: ;
            endcase
        end

        if (hand_over_i) begin
            guard_writes_o <= guard_writes_d | regions(hand_over_lba_i, hand_over_size_i);
            if (hand_over_op_i != READ)
                guard_reads_o <= guard_reads_d | regions(hand_over_lba_i, hand_over_size_i);
        end
        if (next_tag_i) tag_o <= tag_o + 1'b1;
        if (take_i) takes_q <= takes_q + 1'b1;

        if (read_i && read_address_i == `PLATTER_REG_STATUS) retired_q <= 0;
        if (retire_i) retired_q <= 1;

        if (rst_i) begin
            reads_o           <= 0;
            writes_o          <= 0;
            wake_q            <= 0;
            runs_o            <= 0;
            allowance_q       <= 0;
            takes_q           <= 0;
            retired_q         <= 0;
            guard_reads_o     <= 0;
            guard_writes_o    <= 0;
            limit_o           <= 0;
            tag_o             <= 0;
            transfer_id_o     <= 0;
            transfer_write_o  <= 0;
            transfer_last_o   <= 0;
            transfer_status_o <= 0;
        end
    end

    wire in_histogram = read_address_i >= `PLATTER_REG_HISTOGRAM && read_address_i[1:0] == 0;

    always @* begin
        read_data_o  = 0;
        read_error_o = 0;
        case (read_address_i)
            `PLATTER_REG_ID: begin
                read_data_o[`PLATTER_ID_MAGIC_BITS]   = `PLATTER_MAGIC;
                read_data_o[`PLATTER_ID_VERSION_BITS] = `PLATTER_MAP_VERSION;
            end
            `PLATTER_REG_GEOMETRY: begin
                read_data_o[`PLATTER_GEOMETRY_LAST_PAGE_BITS]  = LAST_PAGE[15:0];
                read_data_o[`PLATTER_GEOMETRY_INDEX_BITS_BITS] = INDEX_BITS[2:0];
                read_data_o[`PLATTER_GEOMETRY_HASH_BITS_BITS]  = HASH_BITS[4:0];
                read_data_o[`PLATTER_GEOMETRY_HASH_MIX_BITS]   = HASH_MIX != 0;
                read_data_o[`PLATTER_GEOMETRY_SEQUENCER_BITS]  = SEQUENCER != 0;
            end
            `PLATTER_REG_DEPTHS: begin
                read_data_o[`PLATTER_DEPTHS_EVENTS_BITS]    = 8'd1 << EVENT_BITS;
                read_data_o[`PLATTER_DEPTHS_FREE_BITS]      = 8'd1 << FREE_BITS;
                read_data_o[`PLATTER_DEPTHS_TRANSFERS_BITS] = 8'd1 << TRANSFER_BITS;
                read_data_o[`PLATTER_DEPTHS_CHAIN_BITS]     = CHAIN_LIMIT[7:0];
            end
            `PLATTER_REG_CONTROL: begin
                read_data_o[`PLATTER_CONTROL_READS_BITS]  = reads_o;
                read_data_o[`PLATTER_CONTROL_WRITES_BITS] = writes_o;
                read_data_o[`PLATTER_CONTROL_WAKE_BITS]   = wake_q;
                read_data_o[`PLATTER_CONTROL_RUNS_BITS]   = runs_o;
            end
            `PLATTER_REG_STATUS: begin
                read_data_o[`PLATTER_STATUS_EVENTS_BITS] = event_level_i;
                read_data_o[`PLATTER_STATUS_FREE_BITS] = {{(7 - FREE_BITS) {1'b0}}, free_level_i};
                read_data_o[`PLATTER_STATUS_TRANSFERS_BITS] = {{(7 - TRANSFER_BITS) {1'b0}}, transfer_level_i};
                read_data_o[`PLATTER_STATUS_RETIRED_BITS] = retired_q;
            end
            `PLATTER_REG_TRANSFER: begin
                read_data_o[`PLATTER_TRANSFER_ID_BITS]     = transfer_id_o;
                read_data_o[`PLATTER_TRANSFER_WRITE_BITS]  = transfer_write_o;
                read_data_o[`PLATTER_TRANSFER_LAST_BITS]   = transfer_last_o;
                read_data_o[`PLATTER_TRANSFER_STATUS_BITS] = transfer_status_o;
            end
            `PLATTER_REG_EVENT: begin
                if (event_valid_i) read_data_o = event_i;
                else if (marked_i) read_data_o[`PLATTER_EVENT_KIND_BITS] = `PLATTER_KIND_MARKED;
            end
            `PLATTER_REG_EVENT_MOVED: begin
                if (runs_o && event_valid_i) read_data_o = event_lba_i[31:0];
                read_error_o = !runs_o;
            end
            `PLATTER_REG_ALLOWANCE: begin
                if (runs_o) read_data_o[`PLATTER_ALLOWANCE_TAKES_BITS] = allowance_q;
                read_error_o = !runs_o;
            end
            `PLATTER_REG_GUARD_READS:     read_data_o = guard_reads_o;
            `PLATTER_REG_GUARD_WRITES:    read_data_o = guard_writes_o;
            `PLATTER_REG_LIMIT_LOW:       read_data_o = limit_o[31:0];
            `PLATTER_REG_LIMIT_HIGH:      read_data_o[HIGH_BITS-1:0] = limit_o[32+:HIGH_BITS];
            `PLATTER_REG_TAG_LOW:         read_data_o = tag_o[31:0];
            `PLATTER_REG_TAG_HIGH:        read_data_o[HIGH_BITS-1:0] = tag_o[32+:HIGH_BITS];
            `PLATTER_REG_RESULT:          read_data_o = result_i;
            `PLATTER_REG_RESULT_VALID:    read_data_o = result_valid_i;
            `PLATTER_REG_RESULT_DIRTY:    read_data_o = result_dirty_i;
            `PLATTER_REG_EVENT_LBA_LOW:   if (event_valid_i) read_data_o = event_lba_i[31:0];
            `PLATTER_REG_EVENT_LBA_HIGH:  if (event_valid_i) read_data_o[15:0] = event_lba_i[47:32];
            `PLATTER_REG_EVENT_SECTORS:   if (event_valid_i) read_data_o[23:0] = event_sectors_i;
            `PLATTER_REG_READ_HITS:       read_data_o = read_hits_i;
            `PLATTER_REG_CACHED_WRITES:   read_data_o = cached_writes_i;
            `PLATTER_REG_HANDOVERS:       read_data_o = handovers_i;
            `PLATTER_REG_PROBE_CYCLES:    read_data_o = probe_cycles_i;
            `PLATTER_REG_DISPATCH_CYCLES: read_data_o = dispatch_cycles_i;
            default: begin
                if (in_histogram) read_data_o = bin_count_i;
                read_error_o = !in_histogram;
            end
        endcase
    end
endmodule

`default_nettype wire
