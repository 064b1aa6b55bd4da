// Holds reset from configuration until eight cycles after its release, such as a PLL's lock.
`default_nettype none

module platter_reset (
    input  wire clk_i,
    input  wire release_i,  // asynchronous
    output wire rst_o
);
    reg [7:0] released_q = 0;
    reg running_q = 0;

    always @(posedge clk_i) begin
        released_q <= {released_q[6:0], release_i};
        running_q  <= &released_q[7:1];
    end

    assign rst_o = !running_q;
endmodule

`default_nettype wire
