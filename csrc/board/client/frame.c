#include "board/client/frame.h"

#include <endian.h>
#include <string.h>

enum { FLAG = 0x7e, ESCAPE = 0x7d, FLIP = 0x20 };

uint32_t frame_crc(const uint8_t *bytes, size_t count)
{
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < count; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xedb88320u : 0);
    }
    return ~crc;
}

static void put_word(uint8_t *bytes, uint32_t word)
{
    word = htole32(word);
    memcpy(bytes, &word, sizeof word);
}

static uint32_t get_word(const uint8_t *bytes)
{
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return le32toh(word);
}

size_t frame_encode(const struct frame *frame, uint8_t line[FRAME_MAX_LINE_BYTES])
{
    uint8_t bytes[FRAME_MAX_BYTES] = {0};
    size_t count = 4 * frame->count;
    for (size_t i = 0; i < frame->count; i++)
        put_word(&bytes[4 * i], frame->words[i]);
    put_word(&bytes[count], frame_crc(bytes, count));

    size_t length = 0;
    line[length++] = FLAG;
    for (size_t i = 0; i < count + 4; i++) {
        bool special = bytes[i] == FLAG || bytes[i] == ESCAPE;
        if (special)
            line[length++] = ESCAPE;
        line[length++] = special ? bytes[i] ^ FLIP : bytes[i];
    }
    line[length++] = FLAG;
    return length;
}

static enum frame_step judge(const struct frame_parser *parser, struct frame *frame)
{
    if (parser->count == 0 && !parser->escaped)
        return FRAME_UNFINISHED; /* between one frame's flag and the next's */
    if (parser->escaped || parser->too_long || parser->count < 8 || parser->count % 4 != 0)
        return FRAME_DAMAGED;
    size_t count = parser->count - 4;
    if (get_word(&parser->bytes[count]) != frame_crc(parser->bytes, count))
        return FRAME_DAMAGED;

    frame->count = count / 4;
    for (size_t i = 0; i < frame->count; i++)
        frame->words[i] = get_word(&parser->bytes[4 * i]);
    return FRAME_INTACT;
}

enum frame_step frame_parse(struct frame_parser *parser, uint8_t byte, struct frame *frame)
{
    if (byte == FLAG) {
        enum frame_step step = judge(parser, frame);
        parser->count = 0;
        parser->escaped = parser->too_long = false;
        return step;
    }
    if (byte != ESCAPE) {
        if (parser->count == sizeof parser->bytes)
            parser->too_long = true;
        else
            parser->bytes[parser->count++] = parser->escaped ? byte ^ FLIP : byte;
    }
    parser->escaped = byte == ESCAPE;
    return FRAME_UNFINISHED;
}
