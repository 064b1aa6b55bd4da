// Two sectors between the medium port and the card, so that one fills while the other empties.
//
// A sector changes hands only when it is whole and good. So a damaged one can be received again
// before the port sees any of it, and a refused one can be sent again.
`default_nettype none

module platter_sd_buffer #(
    parameter WORD_BITS = 7  // a sector has 2^this words; only a proof has fewer
) (
    input wire clk_i,
    input wire rst_i,

    // A request
    input  wire       start_i,
    input  wire [5:0] sectors_i,
    input  wire       write_i,    // from the cycle after its start
    input  wire       drain_i,    // the card has finished or failed, so the port need not wait for it
    output wire       drained_o,

    // The medium port
    input  wire [31:0] s_axis_store_tdata,
    input  wire        s_axis_store_tvalid,
    output wire        s_axis_store_tready,
    output wire [31:0] m_axis_load_tdata,
    output wire        m_axis_load_tvalid,
    input  wire        m_axis_load_tready,

    // The card's side
    output wire                 card_may_move_o,  // it has a sector to send, or room for one
    input  wire                 card_moved_i,
    input  wire [WORD_BITS-1:0] word_i,
    input  wire                 received_i,
    input  wire [         31:0] received_data_i,
    output wire [         31:0] sent_data_o
);
    reg [5:0] port_sectors_q;  // left to move
    reg [WORD_BITS:0] port_word_q;  // its top bit is the half
    reg card_half_q;
    reg [1:0] whole_q;  // a bit for each half

    wire port_half = port_word_q[WORD_BITS];
    wire port_may_move = !drained_o && (drain_i || whole_q[port_half] != write_i);
    wire stores = s_axis_store_tvalid && s_axis_store_tready;
    wire port_moves = stores || m_axis_load_tvalid && m_axis_load_tready;
    wire [WORD_BITS:0] port_word_d = port_moves ? port_word_q + 1'b1 : port_word_q;
    wire [WORD_BITS:0] card_word = {card_half_q, word_i};

    assign drained_o           = port_sectors_q == 0;
    assign s_axis_store_tready = port_may_move && write_i;
    assign m_axis_load_tvalid  = port_may_move && !write_i;
    assign m_axis_load_tdata   = sent_data_o;
    assign card_may_move_o     = whole_q[card_half_q] == write_i;

    always @(posedge clk_i) begin
        port_word_q <= port_word_d;
        if (port_moves && &port_word_q[WORD_BITS-1:0]) begin
            port_sectors_q     <= port_sectors_q - 1'b1;
            whole_q[port_half] <= write_i;
        end
        if (card_moved_i) begin
            card_half_q          <= !card_half_q;
            whole_q[card_half_q] <= !write_i;
        end

        if (start_i) begin
            port_sectors_q <= sectors_i;
            port_word_q    <= 0;
            card_half_q    <= 0;
            whole_q        <= 0;
        end
        if (rst_i) port_sectors_q <= 0;
    end

    platter_ram #(
        .WIDTH(32),
        .WORDS(2 << WORD_BITS)
    ) ram (
        .clk_i          (clk_i),
        .write_i        (write_i ? stores : received_i),
        .write_address_i(write_i ? port_word_q : card_word),
        .write_data_i   (write_i ? s_axis_store_tdata : received_data_i),
        .read_address_i (write_i ? card_word : port_word_d),
        .read_data_o    (sent_data_o)
    );
endmodule

`default_nettype wire
