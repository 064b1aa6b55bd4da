// The reads and writes that dispatch could not finish, each kept under its id.
//
//   parked --the firmware resumes it--> awake --dispatch takes it up--> finished, or
//     ^                                   ^                             stuck again
//     |                                   +-- the sequencer ends a page -- dozing <-+ a read, during a run
//     +-----------------------------------------------------------------------------+ otherwise
`default_nettype none

module platter_waiting (
    input wire clk_i,
    input wire rst_i,

    // Dispatch. `command_o` follows `id_i` by a cycle.
    input  wire [ 4:0] id_i,
    input  wire        store_i,
    input  wire        resumable_i,  // it is a read or a write, with sectors
    input  wire        doze_i,
    input  wire [75:0] command_i,
    input  wire        recall_i,
    output wire [75:0] command_o,
    output reg  [31:0] awake_o,
    output wire        write_awake_o,

    // The firmware and the sequencer
    input wire        resume_i,
    input wire [31:0] ids_i,
    input wire        wake_i
);
    reg [31:0] parked_q, dozing_q, writes_q;

    assign write_awake_o = (awake_o & writes_q) != 0;

    always @(posedge clk_i) begin
        if (resume_i || wake_i) begin
            awake_o <= awake_o | (resume_i ? ids_i & parked_q : 32'd0) | (wake_i ? dozing_q : 32'd0);
            if (resume_i) parked_q <= parked_q & ~ids_i;
            if (wake_i) dozing_q <= 0;
        end
        if (recall_i) awake_o[id_i] <= 0;
        if (store_i) begin
            parked_q[id_i] <= resumable_i && !doze_i;
            dozing_q[id_i] <= doze_i;
            writes_q[id_i] <= command_i[75];
            awake_o[id_i]  <= 0;
        end
        if (rst_i) begin
            parked_q <= 0;
            dozing_q <= 0;
            awake_o  <= 0;
        end
    end

    platter_ram #(
        .WIDTH(76),
        .WORDS(32)
    ) commands (
        .clk_i          (clk_i),
        .write_i        (store_i),
        .write_address_i(id_i),
        .write_data_i   (command_i),
        .read_address_i (id_i),
        .read_data_o    (command_o)
    );
endmodule

`default_nettype wire
