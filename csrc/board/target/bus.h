/* The board's bus, as the soft CPU sees it. */
#ifndef PLATTER_BOARD_TARGET_BUS_H
#define PLATTER_BOARD_TARGET_BUS_H

#include <stdint.h>

#include "board/mailbox.h"
#include "board/map.h"

#define UNCACHED 0x80000000u

extern struct mailbox mailbox; /* from firmware.ld */

static inline void *bus_pointer(uint32_t address)
{
    return (void *)(uintptr_t)address; /* NOLINT(performance-no-int-to-ptr) */
}

static inline uint32_t bus_read(uint32_t address)
{
    return *(volatile uint32_t *)bus_pointer(UNCACHED + address);
}

static inline void bus_write(uint32_t address, uint32_t value)
{
    *(volatile uint32_t *)bus_pointer(UNCACHED + address) = value;
}

#endif
