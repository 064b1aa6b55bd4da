#include "firmware/cache/runs.h"

#include "firmware/cache/page_notes.h"

#define EVICTION_PAGES 16

static void order(struct firmware *firmware, enum core_op op)
{
    struct run *run = &firmware->run;
    uint32_t index_bits = firmware->config.cache.index_bits, in_page = firmware->page_sectors - 1;
    uint64_t last = run->fill.end - 1;
    charge(firmware, COST_RUN);
    tally(firmware, COUNT_RUNS, 1);
    run->busy = true;
    run->destage = op == OP_DESTAGE_RUN;
    run->first_tag = run->fill.lba >> index_bits;
    run->access = (struct page_access){run->first_tag, run->fill.access_ns, run->fill.stream,
                                       .prefetch = true};
    run->end_tag = (last >> index_bits) + 1;
    core_operate(&firmware->core, op, run->first_tag,
                 FIELD_PUT(OP_PAGE, (uint32_t)(run->end_tag - run->first_tag) - 1) |
                     FIELD_PUT(OP_FIRST, (uint32_t)run->fill.lba & in_page) |
                     FIELD_PUT(OP_COUNT, ((uint32_t)last & in_page) + 1));
}

void runs_fill(struct firmware *firmware, const struct fill *fill)
{
    firmware->run.fill = *fill;
    order(firmware, OP_FILL_RUN);
}

void runs_destage(struct firmware *firmware, uint32_t unit, uint64_t lba, uint64_t end)
{
    firmware->run.fill.lba = lba;
    firmware->run.fill.end = end;
    firmware->run.unit = unit;
    order(firmware, OP_DESTAGE_RUN);
}

static uint32_t note_filled(struct firmware *firmware, uint32_t event, uint32_t moved)
{
    uint32_t page = FIELD_GET(EVENT_PAGE, event), fresh = bit_count(moved);
    struct page *notes = &firmware->pages.notes[page];
    charge(firmware, COST_FILLED);
    if (FIELD_GET(EVENT_TAKEN, event)) {
        firmware->pages.offered--;
        notes_adopt(firmware, page, &firmware->run.access);
    }
    if (notes->valid & moved) /* a mark has shown them already */
        firmware->statistics.usage.valid_sectors -= bit_count(notes->valid & moved);
    notes->valid |= moved;
    if (firmware->run.fill.prefetch)
        notes->unused |= moved;
    notes->awaited |= firmware->run.fill.needed;
    return fresh;
}

/* After a failure the sectors are still dirty, in the table and in the notes. */
static uint32_t note_destaged(struct firmware *firmware, uint32_t event, uint32_t moved,
                              uint32_t covered)
{
    uint32_t page = firmware->run.unit;
    struct page *notes = &firmware->pages.notes[page];
    struct unit *unit = &firmware->dirty.units[page];
    charge(firmware, COST_CLEANED);
    unit_claim(unit, FIELD_GET(EVENT_FAILED, event), firmware->destage.epoch);
    firmware->run.unit = unit->next_in_job;
    if (unit->failed)
        return 0;
    unit->destaging = moved;
    uint32_t written_since = notes->stale ? notes_refresh(firmware, page) : 0;
    uint32_t dirty = (notes->dirty & ~covered) | written_since;
    if (dirty) {
        notes_set_dirty(firmware, page, dirty);
    } else {
        firmware->statistics.usage.dirty_sectors -= bit_count(notes->dirty);
        notes->dirty = 0;
        dirty_clear(&firmware->dirty, page);
    }
    return bit_count(moved);
}

static void note_progress(struct firmware *firmware, uint32_t event, uint32_t passed,
                          uint32_t moved)
{
    struct run *run = &firmware->run;
    struct fill *fill = &run->fill;
    run->busy = !FIELD_GET(EVENT_LAST, event);
    run->failed = FIELD_GET(EVENT_FAILED, event);
    fill->refused = FIELD_GET(EVENT_REFUSED, event);
    if (run->destage) {
        tally(firmware, COUNT_DESTAGED_SECTORS, moved);
        if (fill->refused)
            firmware->dirty.units[run->unit].refused = true;
    } else {
        pages_forget_last(&firmware->pages);
        firmware->statistics.usage.valid_sectors += moved;
        fill->was_cached |= moved != passed;
        if (fill->prefetch)
            tally_prefetch(firmware, fill, moved);
    }
    fill->lba += passed;
    if (run->failed)
        fill->end = fill->lba + piece_of(firmware, fill->lba, fill->end).count;
}

PAGE_LOOP void runs_take_events(struct firmware *firmware, uint32_t event)
{
    struct run *run = &firmware->run;
    uint32_t first = (uint32_t)run->fill.lba & (firmware->page_sectors - 1);
    uint32_t left = (uint32_t)run->fill.end - (uint32_t)run->fill.lba, passed = 0, moved = 0;
    for (;;) {
        uint32_t bitmap = core_read(&firmware->core, REG_EVENT_MOVED);
        if (FIELD_GET(EVENT_REFUSED, event))
            break;
        uint32_t count = firmware->page_sectors - first;
        if (count > left - passed)
            count = left - passed;
        moved += run->destage ? note_destaged(firmware, event, bitmap, bit_run(first, count))
                              : note_filled(firmware, event, bitmap);
        passed += FIELD_GET(EVENT_FAILED, event) ? 0 : count;
        run->access.tag++;
        first = 0;
        if (FIELD_GET(EVENT_LAST, event))
            break;
        uint32_t next = core_read(&firmware->core, REG_EVENT);
        if (FIELD_GET(EVENT_KIND, next) != KIND_MOVED)
            break;
        event = next;
    }
    bill_to(firmware, COST_EVENT);
    note_progress(firmware, event, passed, moved);
}

/* Victims with consecutive tags, which the policy has already let go of. */
struct victims {
    uint32_t count;
    uint32_t demoted; /* as bits */
    uint16_t pages[EVICTION_PAGES];
};

RARELY static void take_back(struct firmware *firmware, uint32_t page, bool demoted)
{
    struct pages *pages = &firmware->pages;
    policy_insert(pages->policy, page, &(struct page_access){.tag = pages->notes[page].tag});
    if (demoted)
        policy_demote(pages->policy, page);
    pages_refuse(firmware, page);
}

PAGE_LOOP static void evict(struct firmware *firmware, struct victims *victims)
{
    struct pages *pages = &firmware->pages;
    for (uint32_t i = 0; i < victims->count; i++) {
        charge(firmware, COST_EVICT);
        tally(firmware, COUNT_TABLE_OPERATIONS, 1);
        uint32_t evicted =
            core_evict(&firmware->core, pages->notes[victims->pages[i]].tag, victims->count - i);
        bill_to(firmware, COST_VICTIM);
        pages->offered += evicted;
        pages_forget(firmware, &victims->pages[i], evicted);
        i += evicted;
        if (i < victims->count)
            take_back(firmware, victims->pages[i], victims->demoted >> i & 1);
    }
    victims->count = victims->demoted = 0;
}

PAGE_LOOP void runs_offer(struct firmware *firmware, uint32_t wanted)
{
    struct pages *pages = &firmware->pages;
    for (; pages->offered < wanted && pages->free.count; pages->offered++)
        core_write(&firmware->core, REG_FREE, list_pop_first(&pages->free, pages->links));

    struct victims victims;
    victims.count = victims.demoted = 0;
    uint64_t next_tag = 0;
    for (uint32_t page; pages->offered < wanted;) {
        if (pages->offered + victims.count == wanted || victims.count == EVICTION_PAGES) {
            evict(firmware, &victims);
            continue;
        }
        charge(firmware, COST_VICTIM);
        if ((page = pages_next_victim(firmware)) == NO_PAGE)
            break;
        bool demoted = policy_is_demoted(pages->policy, page);
        policy_evict(pages->policy, page);
        if (pages->notes[page].tag != next_tag && victims.count)
            evict(firmware, &victims);
        next_tag = pages->notes[page].tag + 1;
        victims.demoted |= demoted << victims.count;
        victims.pages[victims.count++] = page;
    }
    evict(firmware, &victims);
}
