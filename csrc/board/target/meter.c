#include "board/target/meter.h"

#include "board/target/bus.h"

__attribute__((noinline)) void meter_switch(void *context, enum cost cost, bool added)
{
    uint32_t now_ns = bus_read(CLOCK_NS_LOW);
    struct meter *meter = context;
    meter->totals->counts[cost] += !added;
    meter->totals->total_ns[meter->running] += now_ns - meter->since_ns - meter->own_ns;
    meter->running = cost;
    __asm__ volatile("" ::: "memory"); /* the bookkeeping stays between the two readings */
    meter->since_ns = bus_read(CLOCK_NS_LOW);
}

void meter_init(struct meter *meter, struct mailbox_meter *totals)
{
    enum { TRIALS = 64 };
    *meter = (struct meter){.totals = totals, .running = COSTS};
    meter_switch(meter, COSTS, false);
    *totals = (struct mailbox_meter){0};
    meter_switch(meter, COSTS, false);
    totals->total_ns[COSTS] = 0;
    for (int i = 0; i < TRIALS; i++)
        meter_switch(meter, COSTS, false);
    meter->own_ns = totals->total_ns[COSTS] / TRIALS;
}
