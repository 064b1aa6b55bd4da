/* The driver of the core's registers. It leaves out writes that would change nothing. */
#ifndef PLATTER_FIRMWARE_CORE_H
#define PLATTER_FIRMWARE_CORE_H

#include "interface/command.h"
#include "interface/port.h"
#include "interface/registers.h"

struct core {
    struct core_port port;
    uint8_t index_bits;
    uint8_t free_places, transfer_places;
    bool has_sequencer;

    /* As last written. */
    uint64_t tag;
    uint32_t control, transfer, guard_reads, guard_writes, allowance;
    bool guards_stale; /* the core has set them, or may have ignored a write */

    uint32_t ticket;      /* the firmware's descriptors so far */
    uint32_t outstanding; /* at most this many of the latest are not retired */

    /* Within one pass of the main loop. */
    bool refreshed; /* STATUS has been read */
    bool retired;   /* it showed a retirement since it was last read */
    bool full;      /* a descriptor was refused */
    bool waiting;   /* something waits for a descriptor to retire */
    bool missed;    /* one did, and reading STATUS has cancelled the interrupt */
};

/* False unless it is a core with this page size, and at least this many pages. */
bool core_open(struct core *core, struct core_port port, uint32_t pages, uint8_t index_bits);

/* Lets the hardware serve commands within the medium's capacity. */
void core_automate(struct core *core, bool writes, bool runs, uint64_t capacity_sectors);

void core_begin_pass(struct core *core);

/* Asks for an interrupt at the next retirement, if anything waits for one. */
void core_end_pass(struct core *core);

/* Starts an operation. `operands` are the other fields of OP. */
void core_operate(struct core *core, enum core_op op, uint64_t tag, uint32_t operands);

/* Returns how many of the pages from the tag on went to the free-page queue. */
uint32_t core_evict(struct core *core, uint64_t tag, uint32_t pages);

/* Writes may take free pages until they have taken this many in all, modulo 256. */
void core_allow(struct core *core, uint8_t takes);

/* For OP_RECLAIM and OP_UNMARK. NO_INDEX if there is no such page. */
uint32_t core_take_page(struct core *core, enum core_op op);

/* False if the queue is full. Afterwards `core->ticket` names the descriptor. */
bool core_transfer(struct core *core, const struct transfer *transfer, uint8_t status);

bool core_is_retired(struct core *core, uint32_t ticket);

/* The guard bits that cover these sectors. */
uint32_t core_regions(uint64_t lba, uint64_t end);
void core_guard(struct core *core, uint32_t reads, uint32_t writes);

static inline uint32_t core_read(const struct core *core, uint32_t offset)
{
    if (!__STDC_HOSTED__)
        return core->port.registers[offset / sizeof(uint32_t)];
    return core->port.read(core->port.context, offset);
}

static inline void core_write(const struct core *core, uint32_t offset, uint32_t value)
{
    if (!__STDC_HOSTED__)
        core->port.registers[offset / sizeof(uint32_t)] = value;
    else
        core->port.write(core->port.context, offset, value);
}

#endif
