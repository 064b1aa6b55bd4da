/* Tests a board's serial link, its SDRAM and, only reading it, its card. */
#ifndef PLATTER_MEASURE_BOARD_TEST_H
#define PLATTER_MEASURE_BOARD_TEST_H

#include "board/client/identity.h"
#include "settings/settings.h"

struct board_test_options {
    const struct settings *settings; /* for the firmware that reads the card */
    uint64_t memory_bytes;           /* the most to test */
    bool needs_card;                 /* an empty socket is a failure */
};

/*
 * Flushes and stops the firmware, and overwrites the SDRAM. It stops at the first part that fails,
 * which is a failed check. Each part that it reaches has a "verdict" in the result.
 */
bool board_test(struct board *board, const struct board_test_options *options, cJSON *result,
                struct error *error);

#endif
