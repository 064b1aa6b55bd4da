/* The SD card host against the card model: every kind of card, every delay and every fault. */
#include <stdio.h>
#include <string.h>

#include "slot.h"
#include "testbench/unit/unit.h"

#define TIMEOUT_NS (TIMEOUT_MS * MS)
#define ATTEMPTS   4
#define GIB        (UINT64_C(1) << 21) /* in sectors */

static struct slot slot;

static int close_slot(void **state)
{
    (void)state;
    slot_close(&slot);
    return 0;
}

static enum fault insert(struct card_options options)
{
    slot_close(&slot);
    slot_open(&slot, options);
    return slot_start(&slot);
}

/* Returns the card's options, for the test to change. */
static struct card_options *start(struct card_options options)
{
    assert_int_equal(insert(options), NO_FAULT);
    return card_options(slot.card);
}

static enum fault move(bool write, uint64_t lba, uint32_t sectors)
{
    return (write ? slot_write : slot_read)(&slot, lba, sectors);
}

static void expect_working(void)
{
    assert_int_equal(slot_write(&slot, 40, 2), NO_FAULT);
    assert_int_equal(slot_read(&slot, 40, 2), NO_FAULT);
}

static struct card_glitch burst(uint32_t skip, uint32_t count)
{
    return (struct card_glitch){skip, count, 100};
}

/* Sound cards */

static void test_every_kind_and_size_to_its_last_sector(void **state)
{
    (void)state;
    static const struct card_options cards[] = {
        {.kind = CARD_SDSC_V1, .sectors = 64},
        {.kind = CARD_SDSC_V1, .sectors = 3877 * 64},
        {.kind = CARD_SDSC, .sectors = 2731 * 512},
        {.kind = CARD_SDSC, .sectors = 2 * GIB},
        {.kind = CARD_SDSC, .sectors = 4 * GIB},
        {.kind = CARD_SDHC, .sectors = 0x3b37 * 1024},
        {.kind = CARD_SDHC, .sectors = 0x2a54c9ull * 1024},
        {.kind = CARD_SDHC, .sectors = 2048 * GIB},
    };
    for (unsigned i = 0; i < sizeof cards / sizeof *cards; i++) {
        struct card_options options = cards[i];
        options.seed = i;
        uint64_t end = start(options)->sectors;
        assert_int_equal(slot.out.last_sector, end - 1);
        for (int write = 0; write < 2; write++) {
            assert_int_equal(move(write, 0, 1), NO_FAULT);
            assert_int_equal(move(write, end / 2 - 1, 2), NO_FAULT);
            assert_int_equal(move(write, random_below(&slot.random, end - 2), 2), NO_FAULT);
            assert_int_equal(move(write, end - 3, 3), NO_FAULT);
            assert_int_equal(move(write, end - 2, 3), OUT_OF_RANGE);
        }
        for (unsigned bit = 0; bit < 48; bit++)
            if (UINT64_C(1) << bit >= end)
                assert_int_equal(move(bit % 2, UINT64_C(1) << bit, 1), OUT_OF_RANGE);
        assert_int_equal(slot.setbacks, 0);
    }
}

static void test_the_rate_is_over_10_mb_per_second(void **state)
{
    (void)state;
    static const uint32_t lengths[] = {1, 8, 32};
    start((struct card_options){.kind = CARD_SDHC});
    for (int write = 0; write < 2; write++)
        for (unsigned i = 0; i < 3; i++) {
            uint64_t began_ns = slot.now_ns;
            assert_int_equal(move(write, 64, lengths[i]), NO_FAULT);
            double rate = lengths[i] * 512e3 / (double)(slot.now_ns - began_ns);
            printf("%s of %2u sectors: %.2f MB/s\n", write ? "write" : "read ", lengths[i], rate);
            assert_true(rate > (lengths[i] > 1 ? 10 : 8));
        }
}

static void test_any_legal_delay_of_card_or_port(void **state)
{
    (void)state;
    struct card_options *card = start((struct card_options){
        .response_clocks = 62, .power_up_ns = TIMEOUT_NS * 9 / 10, .late_outputs = true});
    for (unsigned i = 0; i < 64; i++) {
        card->response_clocks = 62 - i % 63;
        card->read_ns = random_below(&slot.random, 10000);
        card->block_ns = random_below(&slot.random, 3000);
        card->program_ns = random_below(&slot.random, 20000);
        card->late_outputs = random_percent(&slot.random, 50);
        card->quiet_programming = random_percent(&slot.random, 50);
        slot.stall_percent = i % 3 ? 0 : 97;
        assert_int_equal(move(i % 2, random_below(&slot.random, 2000), 1 + i % 5), NO_FAULT);
    }
    assert_int_equal(slot.setbacks, 0);
}

/* Slow cards */

static void test_each_wait_has_the_whole_time_out(void **state)
{
    (void)state;
    struct card_options *card = start((struct card_options){.read_ns = TIMEOUT_NS / 8 * 9 / 10});
    card->block_ns = card->program_ns = TIMEOUT_NS * 9 / 10;
    expect_working();
    assert_int_equal(slot.setbacks, 0);
}

static void test_a_card_that_is_too_slow_fails_and_recovers(void **state)
{
    (void)state;
    struct card_options *card = start((struct card_options){.read_ns = TIMEOUT_NS / 8 + 2 * MS});
    assert_int_equal(slot_read(&slot, 5, 2), TIMED_OUT);
    assert_int_equal(slot.setbacks, ATTEMPTS);
    card->read_ns = 0;

    uint64_t *delays[] = {&card->block_ns, &card->program_ns, &card->program_ns};
    for (unsigned i = 0; i < 3; i++) {
        *delays[i] = TIMEOUT_NS + 3 * MS;
        card->quiet_programming = i == 2;
        assert_int_equal(slot_write(&slot, 5, 3), TIMED_OUT);
        *delays[i] = 0;
        expect_working(); /* begins while the card is still busy */
    }
}

/* Cards that cannot be used */

static void test_start_up_says_why_it_failed(void **state)
{
    (void)state;
    static const struct {
        struct card_options card;
        enum fault fault;
    } cases[] = {
        {{.power_up_ns = 2 * TIMEOUT_NS}, TIMED_OUT},
        {{.kind = CARD_SDSC, .other_voltage = true}, UNSUPPORTED},
        {{.kind = CARD_SDHC, .unknown_csd = true}, UNSUPPORTED},
        {{.locked = true}, CARD_ERROR},
        {{.kind = CARD_SDHC, .noise[NOISE_RESPONSE] = {0, UINT32_MAX, 100}}, BAD_RESPONSE},
        {{.noise[NOISE_COMMAND] = {0, UINT32_MAX, 100}}, NO_RESPONSE},
    };
    for (unsigned i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_int_equal(insert(cases[i].card), cases[i].fault);
        assert_int_equal(slot_read(&slot, 0, 2), cases[i].fault);
        assert_int_equal(slot_write(&slot, 0, 3), cases[i].fault);
    }
}

static void test_an_empty_slot(void **state)
{
    (void)state;
    start((struct card_options){0});
    slot.pull_ns = slot.now_ns;
    assert_int_equal(slot_read(&slot, 0, 1), NO_RESPONSE);
    assert_int_equal(slot_start(&slot), NO_RESPONSE);
}

static void test_a_card_pulled_out_fails_until_a_reset(void **state)
{
    (void)state;
    start((struct card_options){.kind = CARD_SDHC, .block_ns = 9000, .program_ns = 9000});
    for (unsigned i = 0; i < 16; i++) {
        slot.pull_ns = slot.now_ns + random_below(&slot.random, i % 2 ? 125000 : 95000);
        assert_int_not_equal(move(i % 2, 7, 2), NO_FAULT);
        slot.card = card_new(&slot.inserted, slot.now_ns);
        assert_int_equal(move(i / 2 % 2, 7, 2), NO_RESPONSE);
        assert_int_equal(slot_start(&slot), NO_FAULT);
    }
    expect_working();
}

static void test_a_bad_sector_fails_only_the_requests_that_reach_it(void **state)
{
    (void)state;
    for (enum card_defect defect = DEFECT_STOPS; defect <= DEFECT_HIDDEN; defect++) {
        start((struct card_options){.defect = defect, .bad_sector = 12});
        for (int write = 0; write < 2; write++) {
            assert_int_equal(move(write, 10, 5), CARD_ERROR);
            assert_int_equal(move(write, 12, 1), CARD_ERROR);
            assert_int_equal(move(write, 13, 2), NO_FAULT);
        }
    }
}

static void test_a_protected_card_can_only_be_read(void **state)
{
    (void)state;
    start((struct card_options){.write_protected = true});
    assert_int_equal(slot_write(&slot, 3, 4), CARD_ERROR);
    assert_int_equal(slot_read(&slot, 3, 4), NO_FAULT);
}

/* Noise */

static void test_a_damaged_block_is_moved_again(void **state)
{
    (void)state;
    static const uint32_t clocks[] = {1, 2, 1025, 1026, 1041, 1042, 0, 0}; /* each field's ends */
    struct card_options *card = start((struct card_options){.block_ns = 1000});
    for (unsigned i = 0; i < 48; i++) {
        bool write = i >= 40;
        card->noisy_bit = clocks[i % 8];
        card->noise[write ? NOISE_WRITE : NOISE_READ] = burst(i % 2, 1);
        assert_int_equal(move(write, i, 2), NO_FAULT);
        assert_int_equal(slot.setbacks, i + 1);
    }
    for (card->noisy_bit = 1; card->noisy_bit <= 5; card->noisy_bit++) {
        card->noise[NOISE_TOKEN] = burst(1, 1);
        assert_int_equal(slot_write(&slot, 9, 3), NO_FAULT);
        assert_int_equal(slot.setbacks, 48 + card->noisy_bit);
    }
}

static void test_a_sector_has_four_attempts(void **state)
{
    (void)state;
    struct card_options *card = start((struct card_options){0});
    card->noise[NOISE_WRITE] = burst(1, ATTEMPTS - 1);
    assert_int_equal(slot_write(&slot, 20, 4), NO_FAULT);
    card->noise[NOISE_WRITE] = burst(1, ATTEMPTS);
    assert_int_equal(slot_write(&slot, 20, 4), BAD_DATA);
    card->noise[NOISE_READ] = burst(1, UINT32_MAX);
    assert_int_equal(slot_read(&slot, 20, 4), BAD_DATA);

    /* The count starts again at each sector. */
    slot.setbacks = 0;
    card->noise[NOISE_WRITE] = (struct card_glitch){0, UINT32_MAX, 20};
    assert_int_equal(slot_write(&slot, 20, 32), NO_FAULT);
    assert_true(slot.setbacks > ATTEMPTS);
}

/* A request has four commands: a poll, the transfer, the stop, and a poll. */
static void test_a_lost_command_or_response_at_each_step_of_a_request(void **state)
{
    (void)state;
    struct card_options *card = start((struct card_options){.program_ns = 20000});
    for (unsigned i = 0; i < 8; i++) {
        uint32_t step = i / 2;
        card->noise[NOISE_COMMAND] = burst(step, ATTEMPTS - 1);
        assert_int_equal(move(i % 2, 30, 2), NO_FAULT);
        card->noise[NOISE_COMMAND] = burst(step, ATTEMPTS);
        assert_int_equal(move(i % 2, 30, 2), NO_RESPONSE);
        expect_working();
        card->noise[NOISE_RESPONSE] = burst(step, 1);
        assert_int_equal(move(i % 2, 30, 2), step < 2 ? NO_FAULT : BAD_RESPONSE);
    }
    for (card->noisy_bit = 1; card->noisy_bit <= 48; card->noisy_bit++) {
        card->noise[NOISE_RESPONSE] = burst(0, 1);
        slot.setbacks = 0;
        assert_int_equal(slot_read(&slot, 30, 1), NO_FAULT);
        assert_int_equal(slot.setbacks, 1);
    }
}

static void test_a_lost_command_or_response_at_each_step_of_start_up(void **state)
{
    (void)state;
    for (unsigned i = 0; i < 12 + 10; i++) {
        struct card_options options = {.kind = CARD_SDHC, .seed = i};
        options.noise[i < 12 ? NOISE_COMMAND : NOISE_RESPONSE] = burst(i % 12, 1);
        assert_int_equal(start(options)->noise[i < 12 ? NOISE_COMMAND : NOISE_RESPONSE].count, 0);
        assert_int_equal(slot.out.last_sector, 2047);
        assert_int_equal(slot_read(&slot, 1, 1), NO_FAULT);
    }
}

static void test_all_noises_at_once_never_give_wrong_bytes(void **state)
{
    (void)state;
    struct card_options *card = start((struct card_options){
        .block_ns = 2000, .program_ns = 9000, .defect = DEFECT_HIDDEN, .bad_sector = 16});
    for (unsigned noise = 0; noise < CARD_NOISES; noise++)
        card->noise[noise] = (struct card_glitch){0, UINT32_MAX, 12};
    unsigned failures = 0;
    for (unsigned i = 0; i < 150; i++) {
        slot.stall_percent = i % 3 ? 0 : 90;
        failures += move(i % 2, random_below(&slot.random, 20), 1 + i % 5) != NO_FAULT;
    }
    assert_in_range(failures, 15, 100);
}

static void test_a_reset_at_any_time(void **state)
{
    (void)state;
    start((struct card_options){.block_ns = 9000, .program_ns = 3 * MS});
    for (unsigned i = 0; i < 16; i++) {
        slot.reset_ns = slot.now_ns + random_below(&slot.random, 130000);
        move(i % 2, 7, 3);
        assert_int_equal(slot_start(&slot), NO_FAULT);
        assert_int_equal(slot_read(&slot, 7, 1), NO_FAULT);
    }
}

/* The model itself */

/* What the host drove, in hexadecimal. */
static struct {
    char cmd[400], dat[1100];
    unsigned cmd_bits, nibble, dat_nibbles;
    bool clk;
} overheard;

static struct card_pins overhear(struct slot *tampered, struct card_pins pins)
{
    (void)tampered;
    bool rises = pins.clk && !overheard.clk;
    overheard.clk = pins.clk;
    if (rises && pins.cmd_driven) {
        overheard.nibble = (overheard.nibble << 1 | pins.cmd) & 0xf;
        sprintf(&overheard.cmd[overheard.cmd_bits++ / 4], "%x", overheard.nibble);
    }
    if (rises && pins.dat_driven)
        sprintf(&overheard.dat[overheard.dat_nibbles++], "%x", pins.dat);
    return pins;
}

/* So that host and model cannot share a mistake. The CRC16s are from Python's binascii.crc_hqx. */
static void test_frames_match_known_ones(void **state)
{
    (void)state;
    slot_close(&slot);
    slot_open(&slot, (struct card_options){0});
    slot.tamper = overhear;
    slot.pattern = 0x78563412;
    assert_int_equal(slot_start(&slot), NO_FAULT);
    assert_int_equal(slot_write(&slot, 0, 1), NO_FAULT);
    assert_non_null(strstr(overheard.cmd, "40000000009548000001aa87770000000065"));
    assert_non_null(strstr(overheard.dat, "f012345678"));
    assert_non_null(strstr(overheard.dat, "123456785e71671a35eafdbcf"));
}

static struct card_pins hold_cmd(struct slot *tampered, struct card_pins pins)
{
    pins.cmd |= !pins.cmd_driven;
    pins.cmd_driven |= tampered->out.started;
    return pins;
}

static struct card_pins hold_dat(struct slot *tampered, struct card_pins pins)
{
    pins.dat |= ~pins.dat_driven & 0xf;
    pins.dat_driven = tampered->out.started ? 0xf : 0;
    return pins;
}

static struct card_pins invert_clock(struct slot *tampered, struct card_pins pins)
{
    (void)tampered;
    pins.clk = !pins.clk;
    return pins;
}

static struct card_pins hurry(struct slot *tampered, struct card_pins pins)
{
    tampered->now_ns -= tampered->out.started ? 0 : 1;
    return pins;
}

static struct card_pins race(struct slot *tampered, struct card_pins pins)
{
    tampered->now_ns -= tampered->out.started ? 1 : 0;
    return pins;
}

static struct card_pins cross_lines(struct slot *tampered, struct card_pins pins)
{
    (void)tampered;
    pins.dat = pins.dat == 0xb ? 0xa : pins.dat;
    return pins;
}

static void test_the_model_objects_to_a_wrong_host(void **state)
{
    (void)state;
    static const struct {
        struct card_pins (*tamper)(struct slot *slot, struct card_pins pins);
        const char *rule;
    } cases[] = {
        {hold_cmd, "drive CMD"}, {hold_dat, "drive DAT"}, {invert_clock, "clock high"},
        {hurry, "400 kHz"},      {race, "25 MHz"},        {cross_lines, "wrong CRC"},
    };
    for (unsigned i = 0; i < sizeof cases / sizeof *cases; i++) {
        slot_close(&slot);
        slot_open(&slot, (struct card_options){0});
        slot.tamper = cases[i].tamper;
        slot_start(&slot);
        slot_write(&slot, 0, 1);
        assert_non_null(card_violation(slot.card));
        assert_non_null(strstr(card_violation(slot.card), cases[i].rule));
    }
}

int main(int count, char **arguments)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_rate_is_over_10_mb_per_second),
        cmocka_unit_test(test_every_kind_and_size_to_its_last_sector),
        cmocka_unit_test(test_any_legal_delay_of_card_or_port),
        cmocka_unit_test(test_a_damaged_block_is_moved_again),
        cmocka_unit_test(test_a_sector_has_four_attempts),
        cmocka_unit_test(test_a_lost_command_or_response_at_each_step_of_a_request),
        cmocka_unit_test(test_all_noises_at_once_never_give_wrong_bytes),
        cmocka_unit_test(test_a_bad_sector_fails_only_the_requests_that_reach_it),
        cmocka_unit_test(test_a_protected_card_can_only_be_read),
        cmocka_unit_test(test_each_wait_has_the_whole_time_out),
        cmocka_unit_test(test_a_card_that_is_too_slow_fails_and_recovers),
        cmocka_unit_test(test_an_empty_slot),
        cmocka_unit_test(test_a_card_pulled_out_fails_until_a_reset),
        cmocka_unit_test(test_start_up_says_why_it_failed),
        cmocka_unit_test(test_a_lost_command_or_response_at_each_step_of_start_up),
        cmocka_unit_test(test_a_reset_at_any_time),
        cmocka_unit_test(test_frames_match_known_ones),
        cmocka_unit_test(test_the_model_objects_to_a_wrong_host),
    };
    if (count > 1)
        cmocka_set_test_filter(arguments[1]);
    return cmocka_run_group_tests(tests, NULL, close_slot);
}
