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

/* The firmware's hook, whose context is the meter. COSTS stands for no operation. */
typedef void meter_hook(void *context, enum cost cost, bool added);

/* NULL for METER_OFF. */
meter_hook *meter_start(struct meter *meter, enum mailbox_metering metering,
                        struct mailbox_meter *totals);

#endif
