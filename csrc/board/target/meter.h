/* Bills the time from the start of one firmware operation to the start of the next. */
#ifndef PLATTER_BOARD_TARGET_METER_H
#define PLATTER_BOARD_TARGET_METER_H

#include "board/mailbox.h"
#include "firmware/meter.h"

struct meter {
    struct mailbox_meter *totals;
    enum cost running;
    uint32_t since_ns;
    uint32_t own_ns; /* what the meter itself adds to each operation */
};

/* NULL for METER_OFF. The mark COSTS stands for no operation. */
const struct meter_routine *meter_start(struct meter *meter, enum mailbox_metering metering,
                                        struct mailbox_meter *totals);

#endif
