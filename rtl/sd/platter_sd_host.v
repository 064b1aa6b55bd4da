// An SD card (SDSC, SDHC or SDXC) as a medium, on four data lines at up to 25 MHz.
//
//                  startup ---+--> command <--> CMD
//                             |
//   medium port <--> transfer +--> data <-----> DAT
//                    (buffer)         clock --> CLK
//
// In reset it drives only the clock, low. It then starts the card, once: a card that was put in
// later may be another one, so every request fails until the next reset. The clock runs only while
// a line is in use, which is also how a slow port holds the card back.
`default_nettype none

module platter_sd_host #(
    parameter CLOCK_MHZ  = 50,    // rounded up
    parameter TIMEOUT_MS = 5000,  // for power-up and programming. A read has an eighth of it
    parameter ATTEMPTS   = 4      // at start-up, and at each sector
) (
    input wire clk_i,
    input wire rst_i,

    // The medium port. Bits 3:1 of a status are the reason for a failure, from platter_sd.vh.
    input  wire [63:0] s_axis_request_tdata,
    input  wire        s_axis_request_tvalid,
    output wire        s_axis_request_tready,
    input  wire [31:0] s_axis_store_tdata,
    input  wire        s_axis_store_tvalid,
    output wire        s_axis_store_tready,
    output wire [31:0] m_axis_load_tdata,
    output wire        m_axis_load_tvalid,
    input  wire        m_axis_load_tready,
    output wire [ 7:0] m_axis_status_tdata,
    output wire        m_axis_status_tvalid,
    input  wire        m_axis_status_tready,

    // The card
    output wire        started_o,        // start-up is over, and the next two are valid
    output wire [ 2:0] startup_fault_o,
    output wire [31:0] last_sector_o,
    output wire        setback_o,        // for one cycle: an attempt at a request has failed

    // Its lines, which need pull-ups
    output wire       sd_clk_o,
    output wire       sd_cmd_o,
    output wire       sd_cmd_drive_o,
    input  wire       sd_cmd_i,
    output wire [3:0] sd_dat_o,
    output wire       sd_dat_drive_o,
    input  wire [3:0] sd_dat_i
);
    `include "platter_sd.vh"

    wire tick, millisecond, waking, fast, byte_addressed;
    wire [15:0] card_address;

    wire startup_command_valid, transfer_command_valid, command_done, command_busy, silent, garbled;
    wire [5:0] startup_index, transfer_index;
    wire [31:0] startup_argument, transfer_argument, response;
    wire [127:8] csd;

    wire startup_job_valid, transfer_job_valid, job_done, data_busy, intact, received;
    wire [1:0] transfer_job;
    wire [6:0] word;
    wire [31:0] received_data, sent_data;

    platter_sd_clock #(
        .CLOCK_MHZ(CLOCK_MHZ)
    ) clock (
        .clk_i        (clk_i),
        .rst_i        (rst_i),
        .run_i        (waking || command_busy || data_busy),
        .fast_i       (fast),
        .tick_o       (tick),
        .millisecond_o(millisecond),
        .sd_clk_o     (sd_clk_o)
    );

    platter_sd_command command (
        .clk_i      (clk_i),
        .rst_i      (rst_i),
        .tick_i     (tick),
        .valid_i    (startup_command_valid || transfer_command_valid),
        .index_i    (started_o ? transfer_index : startup_index),
        .argument_i (started_o ? transfer_argument : startup_argument),
        .done_o     (command_done),
        .silent_o   (silent),
        .garbled_o  (garbled),
        .response_o (response),
        .register_o (csd),
        .busy_o     (command_busy),
        .cmd_o      (sd_cmd_o),
        .cmd_drive_o(sd_cmd_drive_o),
        .cmd_i      (sd_cmd_i)
    );

    platter_sd_data data (
        .clk_i          (clk_i),
        .rst_i          (rst_i),
        .tick_i         (tick),
        .valid_i        (startup_job_valid || transfer_job_valid),
        .job_i          (started_o ? transfer_job : AWAIT_READY),
        .done_o         (job_done),
        .intact_o       (intact),
        .busy_o         (data_busy),
        .word_o         (word),
        .received_o     (received),
        .received_data_o(received_data),
        .sent_data_i    (sent_data),
        .dat_o          (sd_dat_o),
        .dat_drive_o    (sd_dat_drive_o),
        .dat_i          (sd_dat_i)
    );

    platter_sd_startup #(
        .TIMEOUT_MS(TIMEOUT_MS),
        .ATTEMPTS  (ATTEMPTS)
    ) startup (
        .clk_i           (clk_i),
        .rst_i           (rst_i),
        .millisecond_i   (millisecond),
        .finished_o      (started_o),
        .fault_o         (startup_fault_o),
        .last_sector_o   (last_sector_o),
        .byte_addressed_o(byte_addressed),
        .card_address_o  (card_address),
        .waking_o        (waking),
        .fast_o          (fast),
        .command_valid_o (startup_command_valid),
        .index_o         (startup_index),
        .argument_o      (startup_argument),
        .command_done_i  (command_done),
        .silent_i        (silent),
        .garbled_i       (garbled),
        .response_i      (response),
        .csd_i           (csd),
        .await_ready_o   (startup_job_valid),
        .ready_i         (job_done && startup_job_valid)
    );

    platter_sd_transfer #(
        .TIMEOUT_MS(TIMEOUT_MS),
        .ATTEMPTS  (ATTEMPTS)
    ) transfer (
        .clk_i                (clk_i),
        .rst_i                (rst_i),
        .millisecond_i        (millisecond),
        .s_axis_request_tdata (s_axis_request_tdata),
        .s_axis_request_tvalid(s_axis_request_tvalid),
        .s_axis_request_tready(s_axis_request_tready),
        .s_axis_store_tdata   (s_axis_store_tdata),
        .s_axis_store_tvalid  (s_axis_store_tvalid),
        .s_axis_store_tready  (s_axis_store_tready),
        .m_axis_load_tdata    (m_axis_load_tdata),
        .m_axis_load_tvalid   (m_axis_load_tvalid),
        .m_axis_load_tready   (m_axis_load_tready),
        .m_axis_status_tdata  (m_axis_status_tdata),
        .m_axis_status_tvalid (m_axis_status_tvalid),
        .m_axis_status_tready (m_axis_status_tready),
        .setback_o            (setback_o),
        .started_i            (started_o),
        .startup_fault_i      (startup_fault_o),
        .last_sector_i        (last_sector_o),
        .byte_addressed_i     (byte_addressed),
        .card_address_i       (card_address),
        .command_valid_o      (transfer_command_valid),
        .index_o              (transfer_index),
        .argument_o           (transfer_argument),
        .command_done_i       (command_done),
        .silent_i             (silent),
        .garbled_i            (garbled),
        .response_i           (response),
        .job_valid_o          (transfer_job_valid),
        .job_o                (transfer_job),
        .job_done_i           (job_done),
        .intact_i             (intact),
        .word_i               (word),
        .received_i           (received),
        .received_data_i      (received_data),
        .sent_data_o          (sent_data)
    );
endmodule

`default_nettype wire
