/* The medium's bytes: SDRAM holds its first BOARD_MEDIUM_SECTORS, and the rest only take time. */
#ifndef PLATTER_BOARD_TARGET_STORED_H
#define PLATTER_BOARD_TARGET_STORED_H

#include "interface/medium.h"

/* Sets load, store, discard and sync. */
void stored_add_ops(struct medium_ops *ops);

#endif
