// The board's SDRAM, shared by the bus and three movers. The bus goes first.
//
// A mover keeps its turn until it pauses, since each change of row or direction costs several words.
`default_nettype none

module platter_memory #(
    parameter CLOCK_MHZ = 50,
    parameter DATA_BITS = 16,
    parameter ROW_BITS  = 13
) (
    input wire clk_i,
    input wire rst_i,

    // The bus
    input  wire        bus_valid_i,
    input  wire        bus_write_i,
    input  wire        bus_line_i,
    input  wire [22:0] bus_address_i,
    input  wire [31:0] bus_wdata_i,
    input  wire [ 3:0] bus_wstrb_i,
    output wire [31:0] bus_rdata_o,
    output wire        bus_ready_o,

    // The movers, side by side
    input  wire [     2:0] mover_valid_i,
    output wire [     2:0] mover_ready_o,
    input  wire [     2:0] mover_write_i,
    input  wire [3*23-1:0] mover_address_i,
    input  wire [3*32-1:0] mover_wdata_i,
    output wire [     2:0] mover_rvalid_o,
    output wire [    31:0] mover_rdata_o,

    // The chip
    output wire [            2:0] sdram_command_o,
    output wire [            1:0] sdram_bank_o,
    output wire [   ROW_BITS-1:0] sdram_address_o,
    output wire [DATA_BITS/8-1:0] sdram_mask_o,
    inout  wire [  DATA_BITS-1:0] sdram_data_io
);
    wire ends = !bus_line_i || &bus_address_i[2:0];

    // A line's eight reads are asked for without waiting for their words.
    reg busy_q, asking_q, write_q, line_q, written_q;
    reg [22:0] address_q;

    wire ready, rvalid;

    always @(posedge clk_i) begin
        written_q <= asking_q && ready && write_q;
        if (!busy_q) begin
            busy_q    <= bus_valid_i;
            asking_q  <= bus_valid_i;
            write_q   <= bus_write_i;
            line_q    <= bus_line_i;
            address_q <= bus_address_i;
        end else if (asking_q && ready) begin
            asking_q       <= line_q && !(&address_q[2:0]);
            address_q[2:0] <= address_q[2:0] + 1'b1;
        end
        if (written_q || rvalid && ends) busy_q <= 0;

        if (rst_i) begin
            busy_q   <= 0;
            asking_q <= 0;
        end
    end

    assign bus_ready_o   = written_q || rvalid;
    assign bus_rdata_o   = mover_rdata_o;

    // ---- The movers

    localparam [1:0] BUS = 3;

    reg [1:0] turn_q;

    wire [1:0] next = turn_q == 2 ? 2'd0 : turn_q + 1'b1;
    wire [1:0] previous = turn_q == 0 ? 2'd2 : turn_q - 1'b1;

    always @(posedge clk_i) begin
        if (!mover_valid_i[turn_q] && mover_valid_i != 0) turn_q <= mover_valid_i[next] ? next : previous;
        if (rst_i) turn_q <= 0;
    end

    wire [22:0] mover_address = turn_q[1] ? mover_address_i[46+:23] : turn_q[0] ? mover_address_i[23+:23] :
                                mover_address_i[0+:23];

    assign mover_ready_o = {2'd0, ready && !asking_q} << turn_q;

    platter_sdram #(
        .CLOCK_MHZ  (CLOCK_MHZ),
        .DATA_BITS  (DATA_BITS),
        .ROW_BITS   (ROW_BITS),
        .CLIENT_BITS(2)
    ) sdram (
        .clk_i    (clk_i),
        .rst_i    (rst_i),
        .valid_i  (asking_q || mover_valid_i[turn_q]),
        .ready_o  (ready),
        .write_i  (asking_q ? write_q : mover_write_i[turn_q]),
        .address_i(asking_q ? address_q : mover_address),
        .wdata_i  (asking_q ? bus_wdata_i : mover_wdata_i[32*turn_q+:32]),
        .wstrb_i  (asking_q ? bus_wstrb_i : 4'hf),
        .client_i (asking_q ? BUS : turn_q),
        .rvalid_o ({rvalid, mover_rvalid_o}),
        .rdata_o  (mover_rdata_o),
        .command_o(sdram_command_o),
        .bank_o   (sdram_bank_o),
        .address_o(sdram_address_o),
        .mask_o   (sdram_mask_o),
        .data_io  (sdram_data_io)
    );
endmodule

`default_nettype wire
