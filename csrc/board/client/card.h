/* What a board's SD card host says about its card. */
#ifndef PLATTER_BOARD_CLIENT_CARD_H
#define PLATTER_BOARD_CLIENT_CARD_H

#include "board/client/identity.h"

/* As in rtl/sd/platter_sd.vh. */
enum card_fault {
    CARD_NO_FAULT,
    CARD_NO_RESPONSE,
    CARD_BAD_RESPONSE,
    CARD_BAD_DATA,
    CARD_TIMED_OUT,
    CARD_ERROR,
    CARD_OUT_OF_RANGE,
    CARD_UNSUPPORTED,
};

struct board_card {
    enum card_fault fault; /* of start-up, or else of the latest request that failed */
    uint32_t retries;      /* attempts that failed, since it was selected */
    uint64_t sectors;      /* 0 unless it has started */
};

/* All zeros unless the running firmware has selected the card. */
bool board_read_card(const struct board *board, struct board_card *card, struct error *error);

/* The cause, and what to try. */
const char *card_fault_text(enum card_fault fault);

#endif
