#include "firmware/cache/paged_cache.h"

#include "firmware/state.h"

/* A survey looks this far. The rest of a longer command is taken to be missing. */
#define SURVEY_PAGES 64u

/* The part of a range that lies in its first page. */
struct piece {
    uint64_t tag;
    uint32_t first, count;
    uint32_t sectors; /* as a bitmap */
};

static struct piece piece_of(const struct firmware *firmware, uint64_t lba, uint64_t end)
{
    uint32_t first = lba & (firmware->page_sectors - 1);
    uint32_t count = least(end - lba, firmware->page_sectors - first);
    return (struct piece){lba >> firmware->config.cache.index_bits, first, count,
                          bit_run(first, count)};
}

/* The lowest run of a bitmap that is not empty. */
static struct piece run_of(uint64_t tag, uint32_t sectors)
{
    uint32_t first = lowest_bit(sectors), count = run_length(sectors, first);
    return (struct piece){tag, first, count, bit_run(first, count)};
}

static uint64_t lba_of(const struct firmware *firmware, uint64_t tag, uint32_t sector)
{
    return (tag << firmware->config.cache.index_bits) + sector;
}

static struct table_request request_for(enum core_op op, struct piece piece)
{
    return (struct table_request){
        .op = op, .tag = piece.tag, .first = piece.first, .count = piece.count};
}

/* Moves the bytes of these sectors with the medium's `load` or `store`. */
static bool copy(struct firmware *firmware, medium_copy *move, uint32_t page, uint64_t tag,
                 uint32_t sectors)
{
    while (move && sectors) {
        struct piece run = run_of(tag, sectors);
        if (!move(firmware->world.medium.context, lba_of(firmware, tag, run.first), run.count,
                  page * firmware->page_sectors + run.first))
            return false;
        sectors &= ~run.sectors;
    }
    return true;
}

static void note_valid(struct firmware *firmware, struct page *notes, uint32_t sectors)
{
    firmware->statistics.usage.valid_sectors += bit_count(sectors & ~notes->valid);
    notes->valid |= sectors;
}

static void set_dirty(struct firmware *firmware, uint32_t page, uint32_t dirty)
{
    struct page *notes = &firmware->pages.notes[page];
    firmware->statistics.usage.dirty_sectors += bit_count(dirty) - bit_count(notes->dirty);
    notes->dirty = dirty;
    if (dirty)
        dirty_mark(&firmware->dirty, page, lba_of(firmware, notes->tag, lowest_bit(dirty)),
                   highest_bit(dirty) - lowest_bit(dirty) + 1);
    else
        dirty_clear(&firmware->dirty, page);
    pages_update_hold(firmware, page);
}

static void note_use(struct firmware *firmware, uint32_t page, struct data_use use)
{
    struct page *notes = &firmware->pages.notes[page];
    policy_use(firmware->pages.policy, page,
               &(struct page_access){.tag = notes->tag, .stream = use.stream});
    notes->second_chance = use.second_chance;
}

static void note_read(struct firmware *firmware, uint32_t page, struct piece piece,
                      struct data_use use)
{
    struct page *notes = &firmware->pages.notes[page];
    tally(firmware, COUNT_PREFETCH_USED, bit_count(notes->unused & piece.sectors));
    notes->unused &= ~piece.sectors;
    bool consumed = use.recycle && piece.first + piece.count == firmware->page_sectors;
    if (consumed)
        tally(firmware, COUNT_RECYCLED_SECTORS, firmware->page_sectors);
    if (consumed || use.evict_first)
        policy_demote(firmware->pages.policy, page);
}

static void note_write(struct firmware *firmware, uint32_t page, struct piece piece,
                       struct data_use use)
{
    struct page *notes = &firmware->pages.notes[page];
    tally(firmware, COUNT_REWRITTEN_SECTORS, bit_count(notes->dirty & piece.sectors));
    tally(firmware, COUNT_PREFETCH_WASTED, bit_count(notes->unused & piece.sectors));
    notes->unused &= ~piece.sectors;
    note_valid(firmware, notes, piece.sectors);
    note_use(firmware, page, use);
    set_dirty(firmware, page, notes->dirty | piece.sectors);
    if (use.evict_first)
        policy_demote(firmware->pages.policy, page);
}

void paged_note_event(struct firmware *firmware, const struct event *event, struct data_use use)
{
    struct pages *pages = &firmware->pages;
    const struct page *notes = &pages->notes[event->page];
    struct piece piece = piece_of(firmware, event->rest.lba, event->rest.lba + event->rest.sectors);
    if (event->kind == KIND_TAKEN) {
        pages->offered--;
        pages_adopt(firmware, event->page,
                    &(struct page_access){.tag = piece.tag, .prefetch = true});
    }
    /* The page may have been evicted while its event was in the queue. */
    if (!notes->resident || notes->tag != piece.tag)
        return;
    if (event->kind == KIND_HIT) {
        note_use(firmware, event->page, use);
        note_read(firmware, event->page, piece, use);
    } else {
        pages_forget_last(pages);
        note_write(firmware, event->page, piece, use);
    }
}

static bool transfer(struct firmware *firmware, struct task *task, uint32_t page,
                     struct piece piece)
{
    if (!task_transfer(firmware, task, page * firmware->page_sectors + piece.first, piece.count))
        return false;
    struct page *notes = &firmware->pages.notes[page];
    notes->ticket = firmware->core.ticket;
    if (task->op == COMMAND_WRITE)
        notes->write_ticket = notes->ticket;
    return true;
}

/* A command that would keep the page from leaving its full chain sees it out first. */
static enum cache_result let_leave(struct firmware *firmware, uint64_t tag, bool write)
{
    struct pages *pages = &firmware->pages;
    uint32_t page = pages->leaving - pages->notes;
    if (pages->leaving->tag != tag || (!write && unit_is_busy(&firmware->dirty.units[page])))
        return CACHE_DONE;
    return pages_displace(firmware, page, true);
}

/* The guards keep the hardware from writing here, so the task's pages are all resident. */
static enum cache_result paged_send(struct firmware *firmware, struct task *task)
{
    while (task->lba < task->end) {
        struct piece piece = piece_of(firmware, task->lba, task->end);
        if (firmware->pages.leaving && let_leave(firmware, piece.tag, false) != CACHE_DONE)
            return CACHE_BUSY;
        struct found found = *pages_find(firmware, piece.tag);
        uint32_t cached = run_length(found.valid, piece.first);
        if (!cached)
            return CACHE_MISSING;
        piece = piece_of(firmware, task->lba, task->lba + least(cached, piece.count));
        bool new_page = task->lba == task->first || piece.first == 0;
        if (!transfer(firmware, task, found.page, piece))
            return CACHE_BUSY;
        if (new_page)
            note_use(firmware, found.page, task->plan.use);
        note_read(firmware, found.page, piece, task->plan.use);
    }
    return CACHE_DONE;
}

static enum cache_result paged_receive(struct firmware *firmware, struct task *task)
{
    struct pages *pages = &firmware->pages;
    while (task->lba < task->end) {
        struct piece piece = piece_of(firmware, task->lba, task->end);
        enum cache_result result =
            pages->leaving ? let_leave(firmware, piece.tag, true) : CACHE_DONE;
        if (result != CACHE_DONE)
            return result;
        if (firmware->dirty.busy >= pages_dirty_limit(pages)) {
            uint32_t page = pages_find(firmware, piece.tag)->page;
            if (page == NO_PAGE || !unit_is_busy(&firmware->dirty.units[page]))
                return CACHE_FULL;
        }
        result = pages_obtain(firmware, &(struct page_access){.tag = piece.tag, .prefetch = true},
                              false, true);
        if (result != CACHE_DONE)
            return result;

        /* The descriptor goes first: sectors become dirty only once their bytes are sure to come.
         */
        uint32_t page = pages->last.page;
        if (!transfer(firmware, task, page, piece))
            return CACHE_BUSY;
        table_operate(firmware, request_for(OP_WRITE, piece));
        pages->last.valid |= piece.sectors;
        note_write(firmware, page, piece, task->plan.use);
    }
    return CACHE_DONE;
}

/*
 * The head passes over all up to the last missing sector, so the search is from the end. What it
 * finds is refreshed, so that fetching the rest does not evict it.
 */
static struct survey paged_survey(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    struct survey survey = {.fetch_end = end};
    for (uint32_t looked = 0; looked < SURVEY_PAGES; looked++) {
        uint64_t first = most(lba, page_start(firmware, end - 1));
        struct piece piece = piece_of(firmware, first, end);
        const struct found *found = pages_find(firmware, piece.tag);
        uint32_t missing = piece.sectors & ~found->valid;
        if (missing != piece.sectors) {
            survey.partial = true;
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

static uint64_t paged_first_missing(struct firmware *firmware, uint64_t lba, uint64_t end)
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

static bool paged_holds(struct firmware *firmware, uint64_t lba)
{
    struct piece piece = piece_of(firmware, lba, lba + 1);
    table_operate_uncharged(firmware, request_for(OP_LOOKUP, piece));
    return table_valid(firmware) & piece.sectors;
}

static uint32_t paged_prefetch_room(struct firmware *firmware, uint32_t sectors)
{
    (void)sectors;
    uint32_t taken = firmware->dirty.busy + firmware->pages.offered;
    return excess(firmware->config.cache.pages, taken) / 2 * firmware->page_sectors;
}

static enum cache_result paged_fill(struct firmware *firmware, struct fill *fill)
{
    struct pages *pages = &firmware->pages;
    medium_copy *load = firmware->world.medium.ops->load;
    struct piece piece = piece_of(firmware, fill->lba, fill->end);
    struct page_access access = {piece.tag, fill->access_ns, fill->stream, .prefetch = true};
    enum cache_result result = pages_obtain(firmware, &access, load != NULL, fill->needed);
    if (result != CACHE_DONE)
        return result;

    /* A sector that is valid is at least as new as the medium's. */
    uint32_t page = pages->last.page, fresh = piece.sectors & ~pages->last.valid;
    if (!copy(firmware, load, page, piece.tag, fresh)) {
        table_operate_uncharged(firmware, (struct table_request){.op = OP_FILL, .tag = piece.tag});
        fill->end = fill->lba + piece.count;
        return CACHE_FAILED;
    }
    table_operate(firmware, request_for(OP_FILL, piece));
    pages->last.valid |= piece.sectors;
    note_valid(firmware, &pages->notes[page], fresh);
    if (fill->prefetch) {
        pages->notes[page].unused |= fresh;
        tally_prefetch(firmware, fill, bit_count(fresh));
    }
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
        set_dirty(firmware, page, notes->dirty & ~piece.sectors);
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
    for (uint32_t page = 0; page < firmware->config.cache.pages && result == CACHE_DONE; page++) {
        const struct page *notes = &firmware->pages.notes[page];
        uint64_t first = lba_of(firmware, notes->tag, 0);
        if (notes->resident && notes->valid &&
            overlap(lba, end, first, first + firmware->page_sectors))
            result = drop_piece(firmware, page, piece_of(firmware, most(lba, first), end));
    }
    return result;
}

static enum cache_result paged_drop(struct firmware *firmware, uint64_t lba, uint64_t end)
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
    struct page *notes = &firmware->pages.notes[page];
    const struct unit *unit = &firmware->dirty.units[page];
    medium_copy *store = firmware->world.medium.ops->store;
    struct piece span = piece_of(firmware, unit->lba, unit_end(unit));
    struct table_request clean = request_for(OP_CLEAN, span);
    clean.lock = store != NULL;
    table_operate(firmware, clean);
    if (table_result(firmware).outcome == OUTCOME_REFUSED)
        return await_retirement(firmware);

    notes->destaging = table_dirty(firmware) & span.sectors;
    set_dirty(firmware, page, 0);
    tally(firmware, COUNT_DESTAGED_SECTORS, bit_count(notes->destaging));
    bool stored = copy(firmware, store, page, span.tag, notes->destaging);
    if (clean.lock)
        table_operate_uncharged(firmware, (struct table_request){.op = OP_FILL, .tag = span.tag});
    return stored ? CACHE_DONE : CACHE_FAILED;
}

static void make_dirty(struct firmware *firmware, uint32_t page, uint32_t sectors)
{
    const struct page *notes = &firmware->pages.notes[page];
    set_dirty(firmware, page, notes->dirty | sectors);
    while (sectors) {
        struct piece run = run_of(notes->tag, sectors);
        table_operate(firmware, request_for(OP_WRITE, run));
        sectors &= ~run.sectors;
    }
}

static void paged_release(struct firmware *firmware, uint32_t page, bool written)
{
    struct page *notes = &firmware->pages.notes[page];
    if (!written)
        make_dirty(firmware, page, notes->destaging);
    notes->destaging = 0;
    pages_update_hold(firmware, page);
}

static void paged_redirty(struct firmware *firmware, uint32_t page)
{
    make_dirty(firmware, page, pages_find(firmware, firmware->pages.notes[page].tag)->valid);
}

static bool paged_create(struct firmware *firmware, struct arena *arena)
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
