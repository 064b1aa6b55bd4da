#include "firmware/cache/paged_cache.h"

#include "firmware/cache/page_notes.h"

/* A survey looks this far. The rest of a longer command is taken to be missing. */
#define SURVEY_PAGES 64u

/* The lowest run of a bitmap that is not empty. */
static struct piece run_of(uint64_t tag, uint32_t sectors)
{
    uint32_t first = lowest_bit(sectors), count = run_length(sectors, first);
    return (struct piece){tag, first, count, bit_run(first, count)};
}

static struct table_request request_for(enum core_op op, struct piece piece)
{
    return (struct table_request){
        .op = op, .tag = piece.tag, .first = piece.first, .count = piece.count};
}

static bool copy(struct firmware *firmware, uint32_t page, uint64_t tag, uint32_t sectors,
                 bool write)
{
    struct medium_transfer transfer = {lba_of(firmware, tag, 0), sectors, page, .write = write};
    return medium_move(&firmware->world.medium, &transfer, firmware->config.cache.index_bits);
}

static bool transfer(struct firmware *firmware, struct task *task, uint32_t page,
                     struct piece piece)
{
    if (!task_transfer(firmware, task, page * firmware->page_sectors + piece.first, piece.count))
        return false;
    struct page *notes = &firmware->pages.notes[page];
    notes->ticket = firmware->core.ticket;
    if (task->op == COMMAND_WRITE && !firmware->automated)
        firmware->table.entries[page].write_ticket = notes->ticket;
    return true;
}

/* The guards keep the hardware from writing here, so the task's pages are all resident. */
static enum cache_result paged_send(struct firmware *firmware, struct task *task)
{
    while (task->lba < task->end) {
        struct piece piece = piece_of(firmware, task->lba, task->end);
        if (firmware->pages.leaving &&
            pages_let_leave(firmware, piece.tag, piece.tag, false) != CACHE_DONE)
            return CACHE_BUSY;
        struct found found = *pages_find(firmware, piece.tag);
        uint32_t cached = run_length(found.valid, piece.first);
        if (!cached)
            return CACHE_MISSING;
        piece = piece_of(firmware, task->lba, task->lba + least(cached, piece.count));
        bool new_page = task->lba == task->first || piece.first == 0;
        if (!transfer(firmware, task, found.page, piece))
            return CACHE_BUSY;
        notes_read(firmware, found.page, piece.sectors, task->plan.use, new_page);
    }
    return CACHE_DONE;
}

enum cache_result paged_receive(struct firmware *firmware, struct task *task)
{
    struct pages *pages = &firmware->pages;
    while (task->lba < task->end) {
        struct piece piece = piece_of(firmware, task->lba, task->end);
        enum cache_result result =
            pages->leaving ? pages_let_leave(firmware, piece.tag, piece.tag, true) : CACHE_DONE;
        if (result != CACHE_DONE)
            return result;
        if (!pages_may_dirty(firmware, piece.tag))
            return CACHE_FULL;
        result = pages_obtain(firmware, &(struct page_access){.tag = piece.tag, .prefetch = true},
                              false, true);
        if (result != CACHE_DONE)
            return result;

        /* The descriptor goes first: sectors become dirty only once their bytes are sure to come.
         */
        uint32_t page = pages->last.page;
        if (!pages->notes[page].resident)
            return CACHE_BUSY; /* another write has just taken it, and its event is on the way */
        if (!transfer(firmware, task, page, piece))
            return CACHE_BUSY;
        table_operate(firmware, request_for(OP_WRITE, piece));
        pages->last.valid |= piece.sectors;
        notes_write(firmware, page, piece.sectors, task->plan.use);
    }
    return CACHE_DONE;
}

/*
 * The head passes over all up to the last missing sector, so the search is from the end. What it
 * finds is refreshed, so that fetching the rest does not evict it.
 */
struct survey paged_survey(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    if (end - lba >= MANY_PAGES * firmware->page_sectors)
        pages_note_long_miss(&firmware->pages);
    struct survey survey = {.fetch_end = end};
    for (uint32_t looked = 0; looked < SURVEY_PAGES; looked++) {
        uint64_t first = most(lba, page_start(firmware, end - 1));
        struct piece piece = piece_of(firmware, first, end);
        const struct found *found = pages_find(firmware, piece.tag);
        uint32_t missing = piece.sectors & ~found->valid;
        if (missing != piece.sectors) {
            survey.partial = true;
            if (firmware->pages.notes[found->page].resident)
                policy_use(firmware->pages.policy, found->page,
                           &(struct page_access){.tag = piece.tag, .prefetch = true});
        }
        if (missing || first == lba) {
            survey.fetch_end =
                missing ? lba_of(firmware, piece.tag, highest_bit(missing) + 1) : lba + 1;
            break;
        }
        survey.fetch_end = end = first;
    }
    return survey;
}

uint64_t paged_first_missing(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    while (lba < end) {
        struct piece piece = piece_of(firmware, lba, end);
        uint32_t missing = piece.sectors & ~pages_find(firmware, piece.tag)->valid;
        if (missing)
            return lba_of(firmware, piece.tag, lowest_bit(missing));
        lba += piece.count;
    }
    return end;
}

bool paged_holds(struct firmware *firmware, uint64_t lba)
{
    struct piece piece = piece_of(firmware, lba, lba + 1);
    table_operate_uncharged(firmware, request_for(OP_LOOKUP, piece));
    return table_valid(firmware) & piece.sectors;
}

uint32_t paged_prefetch_room(struct firmware *firmware, uint32_t sectors)
{
    (void)sectors;
    uint32_t taken = firmware->dirty.busy + firmware->pages.offered;
    return excess(firmware->config.cache.pages, taken) / 2 * firmware->page_sectors;
}

static enum cache_result paged_fill(struct firmware *firmware, struct fill *fill)
{
    struct pages *pages = &firmware->pages;
    struct piece piece = piece_of(firmware, fill->lba, fill->end);
    struct page_access access = {piece.tag, fill->access_ns, fill->stream, .prefetch = true};
    enum cache_result result =
        pages_obtain(firmware, &access, firmware->world.medium.ops->load != NULL, fill->needed);
    if (result != CACHE_DONE)
        return result;

    /* A sector that is valid is at least as new as the medium's. */
    uint32_t page = pages->last.page, fresh = piece.sectors & ~pages->last.valid;
    if (!copy(firmware, page, piece.tag, fresh, false)) {
        table_operate_uncharged(firmware, (struct table_request){.op = OP_FILL, .tag = piece.tag});
        fill->end = fill->lba + piece.count;
        return CACHE_FAILED;
    }
    table_operate(firmware, request_for(OP_FILL, piece));
    pages->last.valid |= piece.sectors;
    notes_fill(firmware, page, fresh, fill);
    pages->notes[page].awaited |= fill->needed;
    fill->was_cached = fresh != piece.sectors;
    fill->lba += piece.count;
    return CACHE_DONE;
}

static enum cache_result drop_piece(struct firmware *firmware, uint32_t page, struct piece piece)
{
    struct page *notes = &firmware->pages.notes[page];
    if (firmware->dirty.units[page].in_job)
        return CACHE_BUSY;
    table_operate(firmware, request_for(OP_DISCARD, piece));
    if (table_result(firmware).outcome == OUTCOME_REFUSED)
        return await_retirement(firmware);
    pages_forget_last(&firmware->pages);

    uint32_t dropped = bit_count(notes->valid & piece.sectors);
    tally(firmware, COUNT_DROPPED_SECTORS, dropped);
    tally(firmware, COUNT_PREFETCH_WASTED, bit_count(notes->unused & piece.sectors));
    firmware->statistics.usage.valid_sectors -= dropped;
    notes->valid &= ~piece.sectors;
    notes->unused &= ~piece.sectors;
    if (notes->dirty & piece.sectors) {
        notes_set_dirty(firmware, page, notes->dirty & ~piece.sectors);
        /* Another task may be waiting for room, and no destage is left to bring on a pass. */
        firmware->again |= !firmware->dirty.by_age.count && firmware->queue.count > 1;
    }
    if (!notes->valid)
        policy_demote(firmware->pages.policy, page);
    return CACHE_DONE;
}

/* For a range with more pages than the cache has. */
static enum cache_result drop_by_page(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    enum cache_result result = CACHE_DONE;
    notes_take_marks(firmware, firmware->config.cache.pages);
    for (uint32_t page = 0; page < firmware->config.cache.pages && result == CACHE_DONE; page++) {
        const struct page *notes = &firmware->pages.notes[page];
        uint64_t first = lba_of(firmware, notes->tag, 0);
        if (notes->resident && notes->valid &&
            overlap(lba, end, first, first + firmware->page_sectors))
            result = drop_piece(firmware, page, piece_of(firmware, most(lba, first), end));
    }
    return result;
}

enum cache_result paged_drop(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    if (end - lba > firmware->statistics.usage.capacity_sectors)
        return drop_by_page(firmware, lba, end);
    enum cache_result result = CACHE_DONE;
    while (lba < end && result == CACHE_DONE) {
        struct piece piece = piece_of(firmware, lba, end);
        const struct found *found = pages_find(firmware, piece.tag);
        if (found->valid & piece.sectors)
            result = drop_piece(firmware, found->page, piece);
        lba += piece.count;
    }
    return result;
}

/* A write that lands after the CLEAN makes its sectors dirty again, and they stay so. */
static enum cache_result paged_claim(struct firmware *firmware, uint32_t page)
{
    struct unit *unit = &firmware->dirty.units[page];
    struct piece span = piece_of(firmware, unit->lba, unit_end(unit));
    struct table_request clean = request_for(OP_CLEAN, span);
    clean.lock = firmware->world.medium.ops->store != NULL;
    table_operate(firmware, clean);
    if (table_result(firmware).outcome == OUTCOME_REFUSED)
        return await_retirement(firmware);

    unit->destaging = table_dirty(firmware) & span.sectors;
    notes_set_dirty(firmware, page, 0);
    tally(firmware, COUNT_DESTAGED_SECTORS, bit_count(unit->destaging));
    bool stored = copy(firmware, page, span.tag, unit->destaging, true);
    if (clean.lock)
        table_operate_uncharged(firmware, (struct table_request){.op = OP_FILL, .tag = span.tag});
    return stored ? CACHE_DONE : CACHE_FAILED;
}

RARELY static void make_dirty(struct firmware *firmware, uint32_t page, uint32_t sectors)
{
    const struct page *notes = &firmware->pages.notes[page];
    notes_set_dirty(firmware, page, notes->dirty | sectors);
    while (sectors) {
        struct piece run = run_of(notes->tag, sectors);
        table_operate(firmware, request_for(OP_WRITE, run));
        sectors &= ~run.sectors;
    }
}

EACH_PAGE void paged_release(struct firmware *firmware, uint32_t page, bool written)
{
    struct unit *unit = &firmware->dirty.units[page];
    firmware->pages.notes[page].stored = true;
    if (!written && unit->destaging)
        make_dirty(firmware, page, unit->destaging);
    unit->destaging = 0;
    pages_update_hold(firmware, page);
}

void paged_redirty(struct firmware *firmware, uint32_t page)
{
    make_dirty(firmware, page, pages_find(firmware, firmware->pages.notes[page].tag)->valid);
}

bool paged_create(struct firmware *firmware, struct arena *arena)
{
    uint32_t pages = firmware->config.cache.pages;
    firmware->statistics.usage.capacity_sectors = pages * firmware->page_sectors;
    return dirty_create(&firmware->dirty, arena, pages) && table_create(firmware, arena) &&
           pages_create(firmware, arena);
}

const struct cache_ops paged_ops = {
    .create = paged_create,
    .send = paged_send,
    .receive = paged_receive,
    .survey = paged_survey,
    .first_missing = paged_first_missing,
    .holds = paged_holds,
    .prefetch_room = paged_prefetch_room,
    .fill = paged_fill,
    .drop = paged_drop,
    .claim = paged_claim,
    .release = paged_release,
    .redirty = paged_redirty,
    .evict = pages_evict,
    .housekeep = pages_housekeep,
};
