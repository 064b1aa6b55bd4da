/*
 * A board's bus, over a serial port. Accesses are gathered into frames, and each is done exactly
 * once and in order. After a failure they do nothing, and reads give 0.
 */
#ifndef PLATTER_BOARD_CLIENT_LINK_H
#define PLATTER_BOARD_CLIENT_LINK_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

struct board_link;

/* Opens and locks the port, and greets the board. `port` outlives the link. NULL on an error. */
struct board_link *link_open(const char *port, struct error *error);
void link_close(struct board_link *link);

const char *link_port(const struct board_link *link);

/* How often a request was sent again after the greeting, for want of an answer. */
uint64_t link_repeats(const struct board_link *link);

/* Whether a row of words has rising addresses, or all the same one. */
enum link_stride { LINK_MEMORY, LINK_QUEUE };

void link_write(struct board_link *link, uint32_t address, uint32_t value);
void link_write_words(struct board_link *link, uint32_t address, enum link_stride stride,
                      const void *words, size_t count);

/* The words are there after the next link_sync or link_read. */
void link_read_words(struct board_link *link, uint32_t address, enum link_stride stride,
                     void *words, size_t count);
uint32_t link_read(struct board_link *link, uint32_t address);

/* Sends what has been gathered. False if this or any earlier access failed. */
bool link_sync(struct board_link *link, struct error *error);

#endif
