/* The Verilated mover, between the cache's memory and a client's buffers. */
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

/* The bytes that have crossed its data streams. */
uint64_t mover_bytes(const struct mover *mover);

#endif
