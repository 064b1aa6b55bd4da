#include "firmware/core.h"

#include "lib/index.h"

#define REGIONS 32u

bool core_open(struct core *core, struct core_port port, uint32_t pages, uint8_t index_bits)
{
    core->port = port;
    core->index_bits = index_bits;
    uint32_t id = core_read(core, REG_ID);
    uint32_t geometry = core_read(core, REG_GEOMETRY);
    uint32_t depths = core_read(core, REG_DEPTHS);
    core->free_places = FIELD_GET(DEPTHS_FREE, depths);
    core->transfer_places = FIELD_GET(DEPTHS_TRANSFERS, depths);
    core->has_sequencer = FIELD_GET(GEOMETRY_SEQUENCER, geometry);
    return FIELD_GET(ID_MAGIC, id) == CORE_MAGIC &&
           FIELD_GET(GEOMETRY_INDEX_BITS, geometry) == index_bits &&
           FIELD_GET(GEOMETRY_LAST_PAGE, geometry) + 1 >= pages;
}

static void update(struct core *core, uint32_t offset, uint32_t *shadow, uint32_t value)
{
    if (*shadow != value)
        core_write(core, offset, value);
    *shadow = value;
}

void core_automate(struct core *core, bool writes, bool runs, uint64_t capacity_sectors)
{
    uint64_t limit = capacity_sectors >> core->index_bits;
    core_write(core, REG_LIMIT_LOW, (uint32_t)limit);
    core_write(core, REG_LIMIT_HIGH, limit >> 32);
    update(core, REG_CONTROL, &core->control,
           FIELD_PUT(CONTROL_READS, 1) | FIELD_PUT(CONTROL_WRITES, writes) |
               FIELD_PUT(CONTROL_RUNS, runs));
}

static void refresh(struct core *core)
{
    uint32_t status = core_read(core, REG_STATUS);
    core->outstanding = FIELD_GET(STATUS_TRANSFERS, status);
    core->retired |= FIELD_GET(STATUS_RETIRED, status);
    core->missed = core->waiting && FIELD_GET(STATUS_RETIRED, status);
    core->refreshed = true;
}

void core_begin_pass(struct core *core)
{
    core->retired = core->missed;
    core->refreshed = core->full = core->waiting = core->missed = false;
    if (FIELD_GET(CONTROL_WAKE, core->control))
        refresh(core);
}

void core_end_pass(struct core *core)
{
    uint32_t others = core->control & ~FIELD_PUT(CONTROL_WAKE, 1);
    update(core, REG_CONTROL, &core->control, others | FIELD_PUT(CONTROL_WAKE, core->waiting));
}

void core_operate(struct core *core, enum core_op op, uint64_t tag, uint32_t operands)
{
    if ((uint32_t)tag != (uint32_t)core->tag)
        core_write(core, REG_TAG_LOW, (uint32_t)tag);
    if (tag >> 32 != core->tag >> 32)
        core_write(core, REG_TAG_HIGH, tag >> 32);
    core->tag = tag;
    core_write(core, REG_OP, FIELD_PUT(OP_CODE, op) | operands);
}

uint32_t core_evict(struct core *core, uint64_t tag, uint32_t pages)
{
    core_operate(core, OP_EVICT_RUN, tag, FIELD_PUT(OP_PAGE, pages));
    uint32_t evicted = pages - FIELD_GET(RESULT_PAGE, core_read(core, REG_RESULT));
    core->tag += evicted;
    return evicted;
}

void core_allow(struct core *core, uint8_t takes)
{
    update(core, REG_ALLOWANCE, &core->allowance, takes);
}

uint32_t core_take_page(struct core *core, enum core_op op)
{
    core_write(core, REG_OP, FIELD_PUT(OP_CODE, op));
    uint32_t result = core_read(core, REG_RESULT);
    return FIELD_GET(RESULT_OUTCOME, result) == OUTCOME_ABSENT ? NO_INDEX
                                                               : FIELD_GET(RESULT_PAGE, result);
}

bool core_transfer(struct core *core, const struct transfer *transfer, uint8_t status)
{
    update(core, REG_TRANSFER, &core->transfer,
           FIELD_PUT(TRANSFER_ID, transfer->id) | FIELD_PUT(TRANSFER_WRITE, transfer->write) |
               FIELD_PUT(TRANSFER_LAST, transfer->last) | FIELD_PUT(TRANSFER_STATUS, status));
    core_write(core, REG_OP,
               FIELD_PUT(OP_CODE, OP_TRANSFER) | FIELD_PUT(OP_PAGE, transfer->page) |
                   FIELD_PUT(OP_FIRST, transfer->first) | FIELD_PUT(OP_COUNT, transfer->count));
    if (FIELD_GET(RESULT_OUTCOME, core_read(core, REG_RESULT)) == OUTCOME_REFUSED) {
        core->full = core->waiting = true;
        return false;
    }
    core->ticket++;
    core->outstanding += core->outstanding < core->transfer_places;
    return true;
}

bool core_is_retired(struct core *core, uint32_t ticket)
{
    uint32_t newer = core->ticket - ticket;
    if (newer < core->outstanding && !core->refreshed)
        refresh(core);
    return newer >= core->outstanding;
}

uint32_t core_regions(uint64_t lba, uint64_t end)
{
    if (end <= lba)
        return 0;
    uint64_t count = ((end - 1) >> CORE_REGION_SHIFT) - (lba >> CORE_REGION_SHIFT) + 1;
    if (count >= REGIONS)
        return UINT32_MAX;
    uint32_t bits = (1u << count) - 1, first = (lba >> CORE_REGION_SHIFT) % REGIONS;
    return bits << first | bits >> (REGIONS - first) % REGIONS;
}

void core_guard(struct core *core, uint32_t reads, uint32_t writes)
{
    if (core->guards_stale) {
        core->guard_reads = ~reads;
        core->guard_writes = ~writes;
        core->guards_stale = false;
    }
    update(core, REG_GUARD_READS, &core->guard_reads, reads);
    update(core, REG_GUARD_WRITES, &core->guard_writes, writes);
}
