/* The serial protocol's frames. */
#include "unit.h"

#include "base/random.h"
#include "board/client/frame.h"

/* Returns how many intact frames the bytes hold, and leaves the last in `frame`. */
static int parse_all(struct frame_parser *parser, const uint8_t *line, size_t length,
                     struct frame *frame)
{
    int intact = 0;
    for (size_t i = 0; i < length; i++)
        intact += frame_parse(parser, line[i], frame) == FRAME_INTACT;
    return intact;
}

static void assert_parses(struct frame_parser *parser, const struct frame *sent)
{
    uint8_t line[FRAME_MAX_LINE_BYTES];
    struct frame received = {0};
    assert_int_equal(parse_all(parser, line, frame_encode(sent, line), &received), 1);
    assert_int_equal(received.count, sent->count);
    assert_memory_equal(received.words, sent->words, sent->count * sizeof *sent->words);
}

static void test_the_manuals_example(void **state)
{
    (void)state;
    static const uint8_t expected[] = {0x7e, 0x51, 0x01, 0x7d, 0x5e, 0x00, 0x00, 0x00,
                                       0x80, 0x00, 0x7f, 0xd3, 0x72, 0x50, 0x7e};
    uint8_t line[FRAME_MAX_LINE_BYTES];
    assert_int_equal(frame_encode(&(struct frame){{0x007e0151, 0x00800000}, 2}, line),
                     sizeof expected);
    assert_memory_equal(line, expected, sizeof expected);
}

static void test_frames_of_every_length_come_through(void **state)
{
    (void)state;
    struct random random = {1};
    struct frame_parser parser = {0};
    for (struct frame frame = {.count = 1}; frame.count <= FRAME_MAX_WORDS; frame.count++) {
        for (size_t i = 0; i < frame.count; i++)
            frame.words[i] = random_percent(&random, 50) ? 0x7e7d7d7e : random_next(&random);
        assert_parses(&parser, &frame);
    }
}

static void test_any_lost_or_changed_byte_costs_only_its_frame(void **state)
{
    (void)state;
    const struct frame frame = {{0x7e7d0151, 0, 0xffffffff, 0x5e5d207d}, 4};
    uint8_t line[FRAME_MAX_LINE_BYTES];
    size_t length = frame_encode(&frame, line);
    struct frame_parser parser = {0};
    struct frame received;

    for (size_t at = 1; at < length - 1; at++) {
        assert_int_equal(parse_all(&parser, line, at, &received), 0);
        assert_int_equal(parse_all(&parser, &line[at + 1], length - at - 1, &received), 0);
        assert_parses(&parser, &frame);

        for (unsigned change = 1; change < 256; change++) {
            line[at] ^= change;
            assert_int_equal(parse_all(&parser, line, length, &received), 0);
            line[at] ^= change;
            assert_parses(&parser, &frame);
        }
    }
}

static void test_a_full_frame_with_more_after_it_is_damaged(void **state)
{
    (void)state;
    struct frame frame = {.count = FRAME_MAX_WORDS};
    uint8_t line[FRAME_MAX_LINE_BYTES];
    size_t length = frame_encode(&frame, line);
    struct frame_parser parser = {0};
    assert_int_equal(parse_all(&parser, line, length - 1, &frame), 0);
    assert_int_equal(frame_parse(&parser, 0, &frame), FRAME_UNFINISHED);
    assert_int_equal(frame_parse(&parser, line[length - 1], &frame), FRAME_DAMAGED);
    assert_parses(&parser, &frame);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_manuals_example),
        cmocka_unit_test(test_frames_of_every_length_come_through),
        cmocka_unit_test(test_any_lost_or_changed_byte_costs_only_its_frame),
        cmocka_unit_test(test_a_full_frame_with_more_after_it_is_damaged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
