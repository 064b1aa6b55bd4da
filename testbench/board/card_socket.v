// A board's card socket, with its pull-ups. card/socket.c decides what is in it.
`default_nettype none

module card_socket (
    input wire       board_clk_i,
    input wire       clk_i,
    inout wire       cmd_io,
    inout wire [3:0] dat_io
);
    // Of CLK, CMD and DAT3 to DAT0, it returns the lines that the card pulls low.
    import "DPI-C" function int card_socket_step(input int lines);

    reg [5:0] lines_q = 0;
    reg [31:0] low_q = 0;

    wire [5:0] lines = {clk_i, cmd_io, dat_io};
    wire unused_low = ^low_q[31:5];

    always @(negedge board_clk_i) begin
        lines_q <= lines;
        if (lines != lines_q) low_q <= card_socket_step({26'd0, lines});
    end

    pullup (cmd_io);
    assign cmd_io = low_q[4] ? 1'b0 : 1'bz;

    for (genvar line = 0; line < 4; line = line + 1) begin : data
        pullup (dat_io[line]);
        assign dat_io[line] = low_q[line] ? 1'b0 : 1'bz;
    end
endmodule

`default_nettype wire
