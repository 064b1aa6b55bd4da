#include "board/target/meter.h"

#include <stddef.h>

#include "board/target/bus.h"

enum { TRIALS = 64 };

_Static_assert(MARK_ADDED == CLOCK_MARK_ADDED, "marks.S stores a mark as it is");

/* From marks.S. */
extern const struct meter_routine mark_for_simulator, mark_in_mailbox;
void meter_switch(struct meter *meter, uint32_t mark);

__attribute__((used)) void meter_switch(struct meter *meter, uint32_t mark)
{
    uint32_t now_ns = bus_read(CLOCK_NS_LOW), cost = mark & ~MARK_ADDED;
    meter->totals->counts[cost] += !(mark & MARK_ADDED);
    meter->totals->total_ns[meter->running] += now_ns - meter->since_ns - meter->own_ns;
    meter->running = cost;
    __asm__ volatile("" ::: "memory"); /* the bookkeeping stays between the two readings */
    meter->since_ns = bus_read(CLOCK_NS_LOW);
}

static void idle(const struct meter_routine *routine)
{
    meter_mark(routine, COSTS);
    __asm__ volatile("" ::: "memory");
}

static void calibrate(struct meter *meter, struct mailbox_meter *totals)
{
    *meter = (struct meter){.totals = totals, .running = COSTS};
    __asm__ volatile("mv tp, %0" : : "r"(meter) : "memory"); /* where marks.S finds it */
    idle(&mark_in_mailbox);
    *totals = (struct mailbox_meter){0};
    idle(&mark_in_mailbox);
    totals->total_ns[COSTS] = 0;
    for (int i = 0; i < TRIALS; i++)
        idle(&mark_in_mailbox);
    meter->own_ns = totals->total_ns[COSTS] / TRIALS;
}

const struct meter_routine *meter_start(struct meter *meter, enum mailbox_metering metering,
                                        struct mailbox_meter *totals)
{
    if (metering == METER_OFF)
        return NULL;
    if (metering == METER_IN_MAILBOX) {
        calibrate(meter, totals);
        return &mark_in_mailbox;
    }
    /* Marks with nothing between them show the simulator what a mark itself takes. */
    for (int i = 0; i < TRIALS; i++) {
        idle(&mark_for_simulator);
        idle(&mark_for_simulator);
    }
    return &mark_for_simulator;
}
