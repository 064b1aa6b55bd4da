/* After any noise on the serial line the next frame gets through, and any words can be sent. */
#include "fuzz.h"

#include "board/client/frame.h"

static void check_delivery(struct frame_parser *parser, const struct frame *sent)
{
    uint8_t line[FRAME_MAX_LINE_BYTES];
    struct frame got = {0};
    size_t length = frame_encode(sent, line);
    /* The first flag ends the noise, which may be judged either way. */
    frame_parse(parser, line[0], &got);
    for (size_t i = 1; i < length; i++)
        REQUIRE(frame_parse(parser, line[i], &got) ==
                (i + 1 < length ? FRAME_UNFINISHED : FRAME_INTACT));
    REQUIRE(got.count == sent->count);
    REQUIRE(memcmp(got.words, sent->words, sent->count * sizeof *sent->words) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct frame_parser parser = {0};
    struct frame frame = {0};
    for (size_t i = 0; i < size; i++)
        if (frame_parse(&parser, data[i], &frame) == FRAME_INTACT)
            REQUIRE(frame.count >= 1 && frame.count <= FRAME_MAX_WORDS);

    size_t bytes = size < sizeof frame.words ? size : sizeof frame.words;
    frame.count = bytes < sizeof *frame.words ? 1 : bytes / sizeof *frame.words;
    memcpy(frame.words, data, bytes);
    check_delivery(&parser, &frame);
    return 0;
}
