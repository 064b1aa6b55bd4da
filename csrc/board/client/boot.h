/* Loads, starts and stops the firmware on a board's own CPU. */
#ifndef PLATTER_BOARD_CLIENT_BOOT_H
#define PLATTER_BOARD_CLIENT_BOOT_H

#include "board/client/identity.h"
#include "board/mailbox.h"
#include "firmware/counters.h"

/* Stops the firmware and empties the core. It flushes first, so the medium keeps every write. */
bool board_reset(struct board *board, struct error *error);

/* Resets, and starts the firmware: under new orders, or with NULL under the last ones. */
bool board_start(struct board *board, const struct mailbox_orders *orders, struct error *error);

/* The next start loads the image again. */
void board_forget_image(const struct board *board);

/* These need the firmware running. The drive may have more sectors than it stores. */
bool board_read_stored(const struct board *board, uint64_t *sectors, struct error *error);
bool board_flush(const struct board *board, struct error *error);
bool board_read_capacity(const struct board *board, uint64_t *sectors, struct error *error);
bool board_read_counters(const struct board *board, uint64_t counters[COUNTERS],
                         struct error *error);
bool board_read_meter(const struct board *board, struct mailbox_meter *meter, struct error *error);

/* `image` has room for all from BOARD_IMAGE to BOARD_CACHE. */
bool board_read_image(const char *path, uint8_t *image, size_t *size, struct error *error);

#endif
