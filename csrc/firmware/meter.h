/*
 * Tells a meter on the soft CPU that an operation of costs.h begins.
 *
 * An ordinary call, even one that is never made, would have the compiler save registers all over
 * the firmware, and cost a tenth of its speed. So a meter is a routine that changes no register:
 * it takes the mark in t1, and returns through t0.
 */
#ifndef PLATTER_FIRMWARE_METER_H
#define PLATTER_FIRMWARE_METER_H

#include <stdint.h>

#include "firmware/costs.h"

/* In a mark: what follows is more of an earlier operation, and not another one. */
#define MARK_ADDED 0x100u

struct meter_routine;

__attribute__((always_inline)) static inline void meter_mark(const struct meter_routine *routine,
                                                             uint32_t mark)
{
#if defined __riscv && !__STDC_HOSTED__
    if (__builtin_expect(routine != 0, 0))
        __asm__ volatile("li t1, %1\n\tjalr t0, %0" : : "r"(routine), "i"(mark) : "t0", "t1");
#else
    (void)routine, (void)mark;
#endif
}

#endif
