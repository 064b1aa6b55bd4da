#include "board/target/meter.h"

#include <stddef.h>

#include "board/target/bus.h"

enum { TRIALS = 64 };

__attribute__((noinline)) static void meter_switch(void *context, enum cost cost, bool added)
{
    uint32_t now_ns = bus_read(CLOCK_NS_LOW);
    struct meter *meter = context;
    meter->totals->counts[cost] += !added;
    meter->totals->total_ns[meter->running] += now_ns - meter->since_ns - meter->own_ns;
    meter->running = cost;
    __asm__ volatile("" ::: "memory"); /* the bookkeeping stays between the two readings */
    meter->since_ns = bus_read(CLOCK_NS_LOW);
}

static void calibrate(struct meter *meter, struct mailbox_meter *totals)
{
    *meter = (struct meter){.totals = totals, .running = COSTS};
    meter_switch(meter, COSTS, false);
    *totals = (struct mailbox_meter){0};
    meter_switch(meter, COSTS, false);
    totals->total_ns[COSTS] = 0;
    for (int i = 0; i < TRIALS; i++)
        meter_switch(meter, COSTS, false);
    meter->own_ns = totals->total_ns[COSTS] / TRIALS;
}

static void mark(void *context, enum cost cost, bool added)
{
    (void)context;
    bus_write(CLOCK_MARK, cost | added * CLOCK_MARK_ADDED);
}

meter_hook *meter_start(struct meter *meter, enum mailbox_metering metering,
                        struct mailbox_meter *totals)
{
    if (metering == METER_OFF)
        return NULL;
    if (metering == METER_IN_MAILBOX) {
        calibrate(meter, totals);
        return meter_switch;
    }
    /* Marks with nothing between them show the simulator what a mark itself takes. */
    meter_hook *volatile hook = mark;
    for (int i = 0; i < TRIALS; i++) {
        hook(meter, COSTS, false);
        hook(meter, COSTS, false);
    }
    return mark;
}
