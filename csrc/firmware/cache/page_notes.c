#include "firmware/cache/page_notes.h"

static void note_valid(struct firmware *firmware, struct page *notes, uint32_t sectors)
{
    firmware->statistics.usage.valid_sectors += bit_count(sectors & ~notes->valid);
    notes->valid |= sectors;
}

static void note_use(struct firmware *firmware, uint32_t page, struct data_use use)
{
    struct page *notes = &firmware->pages.notes[page];
    policy_use(firmware->pages.policy, page,
               &(struct page_access){.tag = notes->tag, .stream = use.stream});
    notes->second_chance = use.second_chance;
    notes->awaited = false;
}

static void forget_unused(struct firmware *firmware, struct page *notes, uint32_t sectors,
                          enum counter counter)
{
    if (notes->unused & sectors) {
        tally(firmware, counter, bit_count(notes->unused & sectors));
        notes->unused &= ~sectors;
    }
}

__attribute__((noinline)) void notes_set_dirty(struct firmware *firmware, uint32_t page,
                                               uint32_t dirty)
{
    struct page *notes = &firmware->pages.notes[page];
    firmware->statistics.usage.dirty_sectors += bit_count(dirty) - bit_count(notes->dirty);
    notes->dirty = dirty;
    if (dirty) {
        uint32_t first = lowest_bit(dirty);
        dirty_mark(&firmware->dirty, page, lba_of(firmware, notes->tag, first),
                   highest_bit(dirty) - first + 1);
    } else {
        dirty_clear(&firmware->dirty, page);
    }
    if (!firmware->dirty.units[page].in_job)
        pages_update_hold(firmware, page);
}

uint32_t notes_refresh(struct firmware *firmware, uint32_t page)
{
    struct page *notes = &firmware->pages.notes[page];
    table_operate(firmware, (struct table_request){.op = OP_LOOKUP, .tag = notes->tag});
    note_valid(firmware, notes, table_valid(firmware));
    pages_forget_last(&firmware->pages);
    notes->stale = false;
    return table_dirty(firmware);
}

RARELY static void catch_up(struct firmware *firmware, uint32_t page)
{
    struct page *notes = &firmware->pages.notes[page];
    uint32_t dirty = notes_refresh(firmware, page);
    if (dirty) {
        charge(firmware, COST_DIRTY);
        notes_set_dirty(firmware, page, notes->dirty | dirty);
    }
    charge(firmware, COST_NOTE);
    note_use(firmware, page, (struct data_use){.second_chance = notes->second_chance});
    forget_unused(firmware, notes, dirty, COUNT_PREFETCH_WASTED);
    forget_unused(firmware, notes, UINT32_MAX, COUNT_PREFETCH_USED);
}

PAGE_LOOP void notes_adopt(struct firmware *firmware, uint32_t page,
                           const struct page_access *access)
{
    struct page *notes = &firmware->pages.notes[page];
    charge(firmware, COST_ADOPT);
    notes->tag = access->tag;
    notes->resident = true;
    policy_insert(firmware->pages.policy, page, access);
    firmware->units_in_use++;
    firmware->statistics.usage.allocated_sectors += firmware->page_sectors;
    if (notes->stale)
        catch_up(firmware, page);
}

PAGE_LOOP void notes_adopt_written(struct firmware *firmware, uint32_t page, uint64_t lba,
                                   uint32_t sectors, struct data_use use)
{
    struct page *notes = &firmware->pages.notes[page];
    struct cache_usage *usage = &firmware->statistics.usage;
    charge(firmware, COST_TAKE);
    notes->tag = lba >> firmware->config.cache.index_bits;
    notes->valid = notes->dirty = bit_run((uint32_t)lba & (firmware->page_sectors - 1), sectors);
    notes->resident = true;
    notes->second_chance = use.second_chance;
    firmware->units_in_use++;
    usage->allocated_sectors += firmware->page_sectors;
    usage->valid_sectors += sectors;
    usage->dirty_sectors += sectors;
    dirty_add(&firmware->dirty, page, lba, sectors);
    policy_insert_written(firmware->pages.policy, page, notes->tag);
    if (notes->stale)
        catch_up(firmware, page);
    if (use.evict_first)
        policy_demote(firmware->pages.policy, page);
}

EACH_PAGE void notes_read(struct firmware *firmware, uint32_t page, uint32_t sectors,
                          struct data_use use, bool new_page)
{
    if (new_page) {
        charge(firmware, COST_NOTE);
        note_use(firmware, page, use);
    }
    forget_unused(firmware, &firmware->pages.notes[page], sectors, COUNT_PREFETCH_USED);
    bool consumed = use.recycle && sectors >> (firmware->page_sectors - 1);
    if (consumed)
        tally(firmware, COUNT_RECYCLED_SECTORS, firmware->page_sectors);
    if (consumed || use.evict_first)
        policy_demote(firmware->pages.policy, page);
}

__attribute__((noinline)) void notes_write(struct firmware *firmware, uint32_t page,
                                           uint32_t sectors, struct data_use use)
{
    struct page *notes = &firmware->pages.notes[page];
    charge(firmware, COST_DIRTY);
    if (notes->dirty & sectors)
        tally(firmware, COUNT_REWRITTEN_SECTORS, bit_count(notes->dirty & sectors));
    forget_unused(firmware, notes, sectors, COUNT_PREFETCH_WASTED);
    note_valid(firmware, notes, sectors);
    note_use(firmware, page, use);
    notes_set_dirty(firmware, page, notes->dirty | sectors);
    if (use.evict_first)
        policy_demote(firmware->pages.policy, page);
}

void notes_fill(struct firmware *firmware, uint32_t page, uint32_t fresh, const struct fill *fill)
{
    struct page *notes = &firmware->pages.notes[page];
    charge(firmware, COST_FILL);
    note_valid(firmware, notes, fresh);
    if (fill->prefetch) {
        notes->unused |= fresh;
        tally_prefetch(firmware, fill, bit_count(fresh));
    }
}

/*
 * A mark shows the page as it is now, so it can run ahead of the page's events. Where one of those
 * would undo what the mark has taught, the page is left stale, and that event looks again.
 */
void notes_take_marks(struct firmware *firmware, uint32_t most_pages)
{
    for (; most_pages && firmware->sequenced; most_pages--) {
        charge(firmware, COST_EVENT);
        uint32_t page = core_take_page(&firmware->core, OP_UNMARK);
        if (page == NO_PAGE)
            return;
        struct page *notes = &firmware->pages.notes[page];
        const struct unit *unit = &firmware->dirty.units[page];
        if (notes->resident)
            catch_up(firmware, page);
        notes->stale = !notes->resident || (unit->in_job && !unit->claimed);
    }
}
