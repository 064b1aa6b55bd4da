// The counters, and the histogram of hit latencies in block RAM. All wrap at 2^32.
//
// The histogram is busy for 32 cycles after reset, and for two with each read hit. At other times it
// shows a bin one cycle after it is asked.
`default_nettype none

module platter_counters (
    input wire clk_i,
    input wire rst_i,

    // What happened
    input wire        read_hit_i,
    input wire [15:0] cycles_i,
    input wire        cached_write_i,
    input wire        hand_over_i,
    input wire        dispatching_i,
    input wire        probe_asked_i,
    input wire        probe_answered_i,

    // The registers
    output reg  [31:0] read_hits_o,
    output reg  [31:0] cached_writes_o,
    output reg  [31:0] handovers_o,
    output reg  [31:0] probe_cycles_o,
    output reg  [31:0] dispatch_cycles_o,
    input  wire [ 4:0] bin_i,
    output wire [31:0] bin_count_o,
    output wire        busy_o
);
    reg clearing_q, adding_q;
    reg [4:0] bin_q;
    reg [2:0] probes_q;

    wire [4:0] hit_bin = cycles_i[15:5] != 0 ? 5'd31 : cycles_i[4:0];

    always @(posedge clk_i) begin
        if (read_hit_i) read_hits_o <= read_hits_o + 1;
        if (cached_write_i) cached_writes_o <= cached_writes_o + 1;
        if (hand_over_i) handovers_o <= handovers_o + 1;
        if (dispatching_i) dispatch_cycles_o <= dispatch_cycles_o + 1;
        if (probes_q != 0) probe_cycles_o <= probe_cycles_o + 1;
        probes_q   <= probes_q + {2'd0, probe_asked_i} - {2'd0, probe_answered_i};

        adding_q   <= read_hit_i;
        clearing_q <= clearing_q && !(&bin_q);
        bin_q      <= clearing_q ? bin_q + 1'b1 : hit_bin;

        if (rst_i) begin
            read_hits_o       <= 0;
            cached_writes_o   <= 0;
            handovers_o       <= 0;
            probe_cycles_o    <= 0;
            dispatch_cycles_o <= 0;
            probes_q          <= 0;
            adding_q          <= 0;
            clearing_q        <= 1;
            bin_q             <= 0;
        end
    end

    platter_ram #(
        .WIDTH(32),
        .WORDS(32)
    ) histogram (
        .clk_i          (clk_i),
        .write_i        (clearing_q || adding_q),
        .write_address_i(bin_q),
        .write_data_i   (clearing_q ? 32'd0 : bin_count_o + 1),
        .read_address_i (read_hit_i ? hit_bin : bin_i),
        .read_data_o    (bin_count_o)
    );

    assign busy_o = clearing_q || read_hit_i || adding_q;
endmodule

`default_nettype wire
