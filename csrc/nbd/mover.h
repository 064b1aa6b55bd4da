/* The Verilated mover and medium channel, between the cache's memory and the caller's buffers. */
#ifndef PLATTER_NBD_MOVER_H
#define PLATTER_NBD_MOVER_H

#include <stddef.h>

#include "interface/command.h"
#include "interface/geometry.h"

struct mover;

/* `memory` holds the geometry's pages, and outlives the mover. */
struct mover *mover_open(uint8_t *memory, const struct geometry *geometry);
void mover_close(struct mover *mover);

/* Clocks one descriptor through, to or from `data`. False is a bus error. */
bool mover_move(struct mover *mover, const struct transfer *transfer, uint8_t *data);

/* Clocks sectors through the channel: from the cache to `data` if the medium is written, or back.
 */
bool mover_move_medium(struct mover *mover, bool write, uint64_t lba, uint32_t sectors,
                       uint32_t cache_sector, uint8_t *data);

/* The bytes that have crossed the channel's data streams, and the mover's. */
uint64_t mover_channel_bytes(const struct mover *mover);
uint64_t mover_bytes(const struct mover *mover);

#endif
