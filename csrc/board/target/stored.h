/* The medium's bytes: SDRAM holds its first BOARD_MEDIUM_SECTORS, and the rest only take time. */
#ifndef PLATTER_BOARD_TARGET_STORED_H
#define PLATTER_BOARD_TARGET_STORED_H

#include "interface/medium.h"

/* Sets load, store, discard and sync. */
/* Makes the card the medium, and waits for it to start. False if it does not. */
bool stored_select_card(void);

/* Sectors beyond these only take time. */
uint64_t stored_sectors(void);

void stored_add_ops(struct medium_ops *ops);

#endif
