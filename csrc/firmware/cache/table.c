#include "firmware/cache/table.h"

#include "firmware/state.h"

bool table_create(struct firmware *firmware, struct arena *arena)
{
    if (firmware->automated)
        return true;
    struct table *table = &firmware->table;
    table->entries = ARENA_NEW(arena, struct table_entry, firmware->config.cache.pages);
    return tagmap_init(&table->tags, arena, firmware->config.cache.pages);
}

/* Locks keep the hardware out, so a table that it never sees needs none. */
static bool change_entry(struct firmware *firmware, uint32_t page, struct table_request request)
{
    struct table_entry *entry = &firmware->table.entries[page];
    const struct page *notes = &firmware->pages.notes[page];
    uint32_t sectors = request.count ? bit_run(request.first, request.count) : 0;
    switch (request.op) {
    case OP_WRITE:
        entry->dirty |= sectors;
        entry->valid |= sectors;
        return true;
    case OP_FILL:
        entry->valid |= sectors;
        return true;
    case OP_CLEAN:
        if (!core_is_retired(&firmware->core, entry->write_ticket))
            return false;
        entry->dirty &= ~sectors;
        return true;
    case OP_DISCARD:
        if (!core_is_retired(&firmware->core, notes->ticket))
            return false;
        entry->dirty &= ~sectors;
        entry->valid &= ~sectors;
        return true;
    case OP_UNLINK:
        if (entry->dirty || !core_is_retired(&firmware->core, notes->ticket))
            return false;
        entry->valid = 0;
        tagmap_remove(&firmware->table.tags, page);
        return true;
    default:
        return true;
    }
}

static void operate_in_software(struct firmware *firmware, struct table_request request)
{
    struct table *table = &firmware->table;
    uint32_t page = tagmap_find(&table->tags, request.tag);
    enum core_outcome outcome = OUTCOME_ABSENT;
    table->valid = table->dirty = 0;
    if (page != NO_PAGE) {
        table->valid = table->entries[page].valid;
        table->dirty = table->entries[page].dirty;
        outcome = change_entry(firmware, page, request) ? OUTCOME_DONE : OUTCOME_REFUSED;
    } else if (request.op == OP_INSERT) {
        page = request.page;
        tagmap_put(&table->tags, request.tag, page);
        outcome = OUTCOME_INSERTED;
    }
    table->result = FIELD_PUT(RESULT_PAGE, page) | FIELD_PUT(RESULT_OUTCOME, outcome);
}

void table_operate_uncharged(struct firmware *firmware, struct table_request request)
{
    if (!firmware->automated) {
        operate_in_software(firmware, request);
        return;
    }
    core_operate(&firmware->core, request.op, request.tag,
                 FIELD_PUT(OP_PAGE, request.page) | FIELD_PUT(OP_FIRST, request.first) |
                     FIELD_PUT(OP_COUNT, request.count) | FIELD_PUT(OP_LOCK, request.lock));
}

void table_operate(struct firmware *firmware, struct table_request request)
{
    if (firmware->automated)
        charge(firmware, COST_TABLE);
    else
        charge(firmware, COST_LOOKUP);
    tally(firmware, firmware->automated ? COUNT_TABLE_OPERATIONS : COUNT_SOFTWARE_LOOKUPS, 1);
    table_operate_uncharged(firmware, request);
}

struct table_result table_result(const struct firmware *firmware)
{
    uint32_t result =
        firmware->automated ? core_read(&firmware->core, REG_RESULT) : firmware->table.result;
    return (struct table_result){FIELD_GET(RESULT_PAGE, result), FIELD_GET(RESULT_OUTCOME, result)};
}

uint32_t table_valid(const struct firmware *firmware)
{
    return firmware->automated ? core_read(&firmware->core, REG_RESULT_VALID)
                               : firmware->table.valid;
}

uint32_t table_dirty(const struct firmware *firmware)
{
    return firmware->automated ? core_read(&firmware->core, REG_RESULT_DIRTY)
                               : firmware->table.dirty;
}
