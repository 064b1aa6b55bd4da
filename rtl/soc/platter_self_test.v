// The hardware of `platter board test`: a test of the SDRAM at its full rate, and LEDs for the verdicts.
//
// It fills the memory with pseudo-random words and reads them back, and then does so again with every
// bit inverted. No word repeats, so a wrong address shows too. docs/reference/serial.md lists the registers.
`default_nettype none

module platter_self_test (
    input wire clk_i,
    input wire rst_i,
    input wire allowed_i,  // nothing else is using the memory

    output reg [2:0] verdicts_o,

    // The bus
    input  wire        bus_valid_i,
    input  wire        bus_write_i,
    input  wire [ 1:0] bus_address_i,  // in words
    input  wire [22:0] bus_wdata_i,
    output reg  [31:0] bus_rdata_o,
    output reg         bus_ready_o,

    // The memory
    output wire        valid_o,
    input  wire        ready_i,
    output wire        write_o,
    output reg  [22:0] address_o,
    output wire [31:0] wdata_o,
    input  wire        rvalid_i,
    input  wire [31:0] rdata_i
);
    localparam [1:0] CONTROL = 0, WRONG_BITS = 1, VERDICTS = 3;  // 2 is the first wrong word
    localparam [31:0] SEED = 32'h5a3c_96e1, TAPS = 32'ha300_0000;  // the period is 2^32 - 1

    reg running_q, asking_q;
    reg [1:0] pass_q;  // bit 0: reading; bit 1: inverted
    reg [22:0] last_q, word_q, first_wrong_q;
    reg [31:0] pattern_q, wrong_bits_q;

    wire writes = bus_valid_i && bus_write_i && !bus_ready_o;
    wire starts = writes && bus_address_i == CONTROL;
    wire advances = running_q && (write_o ? valid_o && ready_i : rvalid_i);
    wire ends_pass = advances && word_q == last_q;

    assign valid_o = running_q && asking_q;
    assign write_o = !pass_q[0];
    assign wdata_o = pattern_q ^ {32{pass_q[1]}};

    always @(posedge clk_i) begin
        if (valid_o && ready_i) begin
            address_o <= address_o + 1'b1;
            asking_q  <= address_o != last_q;
        end
        if (advances) begin
            word_q    <= word_q + 1'b1;
            pattern_q <= pattern_q >> 1 ^ (pattern_q[0] ? TAPS : 32'd0);
        end
        if (advances && !write_o) begin
            wrong_bits_q <= wrong_bits_q | rdata_i ^ wdata_o;
            if (wrong_bits_q == 0) first_wrong_q <= word_q;
        end

        if (ends_pass) begin
            pass_q    <= pass_q + 1'b1;
            running_q <= !(&pass_q);
        end
        if (starts) begin
            last_q       <= bus_wdata_i;
            wrong_bits_q <= 0;
            pass_q       <= 0;
            running_q    <= 1;
        end
        if (starts || ends_pass) begin
            address_o <= 0;
            word_q    <= 0;
            pattern_q <= SEED;
            asking_q  <= 1;
        end
        if (rst_i || !allowed_i) running_q <= 0;

        if (writes && bus_address_i == VERDICTS) verdicts_o <= bus_wdata_i[2:0];
        if (rst_i) verdicts_o <= 0;

        bus_ready_o <= bus_valid_i && !bus_ready_o;
        bus_rdata_o <= bus_address_i == CONTROL ? {31'd0, running_q} :
                       bus_address_i == WRONG_BITS ? wrong_bits_q :
                       bus_address_i == VERDICTS ? {29'd0, verdicts_o} : {9'd0, first_wrong_q};
    end
endmodule

`default_nettype wire
