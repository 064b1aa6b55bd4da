/* Bills the time from the start of one firmware operation to the start of the next. */
#ifndef PLATTER_BOARD_TARGET_METER_H
#define PLATTER_BOARD_TARGET_METER_H

#include "board/mailbox.h"

struct meter {
    struct mailbox_meter *totals;
    enum cost running;
    uint32_t since_ns;
    uint32_t own_ns; /* what the meter itself adds to each operation */
};

void meter_init(struct meter *meter, struct mailbox_meter *totals);

/* The firmware's hook. COSTS stands for no operation. */
void meter_switch(void *context, enum cost cost, bool added);

#endif
