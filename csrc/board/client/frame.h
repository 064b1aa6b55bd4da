/* The frames of the serial protocol (docs/reference/serial.md): whole words and their CRC-32,
 * escaped. */
#ifndef PLATTER_BOARD_CLIENT_FRAME_H
#define PLATTER_BOARD_CLIENT_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FRAME_MAX_WORDS      126 /* without the CRC */
#define FRAME_MAX_BYTES      (4 * (FRAME_MAX_WORDS + 1))
#define FRAME_MAX_LINE_BYTES (2 * FRAME_MAX_BYTES + 2)

struct frame {
    uint32_t words[FRAME_MAX_WORDS];
    size_t count; /* at least 1 */
};

uint32_t frame_crc(const uint8_t *bytes, size_t count);

/* Returns how many bytes of `line` to send. */
size_t frame_encode(const struct frame *frame, uint8_t line[FRAME_MAX_LINE_BYTES]);

/* All zeros is a fresh one. */
struct frame_parser {
    uint8_t bytes[FRAME_MAX_BYTES];
    size_t count;
    bool escaped, too_long;
};

enum frame_step { FRAME_UNFINISHED, FRAME_INTACT, FRAME_DAMAGED };

/* Takes the line's next byte, whatever it is. Only FRAME_INTACT changes `frame`. */
enum frame_step frame_parse(struct frame_parser *parser, uint8_t byte, struct frame *frame);

#endif
