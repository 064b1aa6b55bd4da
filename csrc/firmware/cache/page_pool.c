#include "firmware/cache/page_pool.h"

#include "firmware/cache/page_notes.h"

/* Offered and free pages hold nothing, so a small cache keeps few. */
#define PAGES_PER_OFFER 4
#define PAGES_PER_FREE  16

/* What long reads keep clean: one run being sent, and the next being filled. */
#define PASSING_PAGES 16

bool pages_create(struct firmware *firmware, struct arena *arena)
{
    const struct firmware_config *config = &firmware->config;
    struct pages *pages = &firmware->pages;
    uint32_t count = config->cache.pages;
    struct policy_config policy = {count, firmware->world.medium.worst_access_ns,
                                   config->cache.static_max};
    pages->notes = ARENA_NEW(arena, struct page, count);
    pages->links = ARENA_NEW(arena, struct link, count);
    pages->policy = policy_create(arena, firmware->world.policies.replacement, &policy);
    if (!pages->policy)
        return false;
    for (uint32_t page = 0; page < count; page++)
        list_push_last(&pages->free, pages->links, page);

    /* One page is always left for reads to pass through. */
    pages->dirty_limit =
        most(1, least(count * config->destage.dirty_limit_percent / 100, count - 1));
    pages->passing_limit =
        least(pages->dirty_limit, count - least(PASSING_PAGES, count / PAGES_PER_FREE));
    pages->reserving_limit =
        least(pages->passing_limit, most(1, count * (100 - config->destage.reserve_percent) / 100));
    if (firmware->automated && config->cache.write == WRITE_BACK)
        pages->offer_target = least(least(config->cache.free_pages, firmware->core.free_places),
                                    count / PAGES_PER_OFFER);
    pages->offer_limit = most(1, least(firmware->core.free_places, count / PAGES_PER_OFFER));
    pages_forget_last(pages);
    return true;
}

static struct table_result ask(struct firmware *firmware, struct table_request request)
{
    table_operate(firmware, request);
    struct table_result result = table_result(firmware);
    firmware->pages.last = (struct found){
        .tag = request.tag,
        .page = result.outcome == OUTCOME_ABSENT ? NO_PAGE : result.page,
        .valid = result.outcome == OUTCOME_DONE ? table_valid(firmware) : 0,
    };
    return result;
}

const struct found *pages_find(struct firmware *firmware, uint64_t tag)
{
    if (firmware->pages.last.tag != tag)
        ask(firmware, (struct table_request){.op = OP_LOOKUP, .tag = tag});
    return &firmware->pages.last;
}

RARELY static void tell_of_eviction(struct firmware *firmware, const struct page *notes)
{
    const struct firmware_hooks *hooks = &firmware->world.hooks;
    if (notes->valid)
        hooks->evicted(hooks->context, lba_of(firmware, notes->tag, 0), notes->valid);
}

PAGE_LOOP void pages_forget(struct firmware *firmware, const uint16_t *evicted, uint32_t count)
{
    struct pages *pages = &firmware->pages;
    uint32_t valid = 0, wasted = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct page *notes = &pages->notes[evicted[i]];
        if (firmware->world.hooks.evicted)
            tell_of_eviction(firmware, notes);
        if (pages->leaving == notes)
            pages->leaving = NULL;
        if (notes->stored)
            firmware->dirty.units[evicted[i]].stored_epoch = 0;
        valid += bit_count(notes->valid);
        wasted += bit_count(notes->unused);
        notes->valid = notes->unused = 0;
        notes->stored = notes->resident = notes->second_chance = notes->refused = false;
        notes->awaited = notes->stale = false;
    }
    pages_forget_last(pages);
    tally(firmware, COUNT_EVICTIONS, count);
    tally(firmware, COUNT_PREFETCH_WASTED, wasted);
    firmware->units_in_use -= count;
    firmware->statistics.usage.valid_sectors -= valid;
    firmware->statistics.usage.allocated_sectors -= count * firmware->page_sectors;
}

static void free_page(struct firmware *firmware, uint32_t page)
{
    pages_forget(firmware, &(uint16_t){page}, 1);
    list_push_last(&firmware->pages.free, firmware->pages.links, page);
}

RARELY void pages_refuse(struct firmware *firmware, uint32_t page)
{
    struct pages *pages = &firmware->pages;
    tally(firmware, COUNT_EVICTIONS_REFUSED, 1);
    pages->notes[page].refused = true;
    list_push_last(&pages->refused, pages->links, page);
    pages_update_hold(firmware, page);
}

/* Whether any command may be waiting its turn: at dispatch, or for room for a descriptor. */
static bool may_be_held_up(struct firmware *firmware)
{
    return firmware->queue.waiting[WAITING_HARDWARE] ||
           !core_is_retired(&firmware->core, firmware->core.ticket);
}

/* A run also fills pages that no command reaches, so the note is only a hint. */
RARELY static bool is_still_awaited(const struct firmware *firmware, struct page *notes)
{
    const struct queue *queue = &firmware->queue;
    uint64_t lba = lba_of(firmware, notes->tag, 0), end = lba + firmware->page_sectors;
    notes->awaited = false;
    for (uint32_t i = 0; i < queue->count && !notes->awaited; i++) {
        const struct task *task = queue->by_age[i];
        notes->awaited = task->op != COMMAND_FLUSH && overlap(task->lba, task->end, lba, end);
    }
    return notes->awaited;
}

/* The table would let these go, and a command would then have to fetch them again. */
static bool is_in_use(struct firmware *firmware, struct page *notes)
{
    const struct run *run = &firmware->run;
    return (notes->awaited && may_be_held_up(firmware) && is_still_awaited(firmware, notes)) ||
           (run->busy && within(notes->tag, run->first_tag, run->end_tag)) ||
           (firmware->core.ticket - notes->ticket < firmware->core.outstanding &&
            !core_is_retired(&firmware->core, notes->ticket));
}

/* The table has the last word: hardware may be streaming the page, or may just have dirtied it. */
static bool unlink_page(struct firmware *firmware, uint32_t page)
{
    table_operate(firmware,
                  (struct table_request){.op = OP_UNLINK, .tag = firmware->pages.notes[page].tag});
    return table_result(firmware).outcome != OUTCOME_REFUSED;
}

EACH_PAGE uint32_t pages_next_victim(struct firmware *firmware)
{
    struct pages *pages = &firmware->pages;
    uint32_t page;
    while ((page = policy_victim(pages->policy)) != NO_PAGE) {
        struct page *notes = &pages->notes[page];
        if (notes->second_chance) {
            notes->second_chance = false;
            policy_use(pages->policy, page, &(struct page_access){.tag = notes->tag});
        } else if (is_in_use(firmware, notes)) {
            pages_refuse(firmware, page);
        } else {
            break;
        }
    }
    return page;
}

bool pages_evict(struct firmware *firmware)
{
    charge(firmware, COST_ALLOCATE);
    for (uint32_t page; (page = pages_next_victim(firmware)) != NO_PAGE;) {
        if (unlink_page(firmware, page)) {
            bill_to(firmware, COST_ALLOCATE);
            policy_evict(firmware->pages.policy, page);
            free_page(firmware, page);
            return true;
        }
        pages_refuse(firmware, page);
    }
    return false;
}

enum cache_result pages_displace(struct firmware *firmware, uint32_t page, bool needed)
{
    struct pages *pages = &firmware->pages;
    struct page *notes = &pages->notes[page];
    if (!notes->resident)
        return await_retirement(firmware); /* its event is still in the queue */
    bool busy = unit_is_busy(&firmware->dirty.units[page]);
    if (!busy && !notes->refused) {
        if (!is_in_use(firmware, notes) && unlink_page(firmware, page)) {
            tally(firmware, COUNT_CHAIN_EVICTIONS, 1);
            policy_forget(pages->policy, page);
            free_page(firmware, page);
            return CACHE_DONE;
        }
        pages_refuse(firmware, page);
    }
    if (needed && (!pages->leaving || pages->leaving == notes)) {
        uint64_t lba = notes->tag << firmware->config.cache.index_bits;
        pages->leaving = notes;
        pages->leaving_regions = core_regions(lba, lba + 1);
        pages->leaving_awaited = true;
    }
    return busy ? CACHE_FULL : await_retirement(firmware);
}

enum cache_result pages_let_leave(struct firmware *firmware, uint64_t first_tag, uint64_t last_tag,
                                  bool write)
{
    struct pages *pages = &firmware->pages;
    uint32_t page = pages->leaving - pages->notes;
    if (!within(pages->leaving->tag, first_tag, last_tag + 1) ||
        (!write && unit_is_busy(&firmware->dirty.units[page])))
        return CACHE_DONE;
    return pages_displace(firmware, page, true);
}

bool pages_may_dirty(struct firmware *firmware, uint64_t tag)
{
    if (firmware->dirty.busy < pages_dirty_limit(firmware))
        return true;
    uint32_t page = pages_find(firmware, tag)->page;
    return page != NO_PAGE && unit_is_busy(&firmware->dirty.units[page]);
}

uint32_t pages_to_destage(const struct firmware *firmware)
{
    const struct pages *pages = &firmware->pages;
    if (!pages->leaving)
        return NO_PAGE;
    uint32_t page = pages->leaving - pages->notes;
    const struct unit *unit = &firmware->dirty.units[page];
    return unit->state == UNIT_DIRTY && !unit->in_job ? page : NO_PAGE;
}

static void reclaim(struct firmware *firmware)
{
    struct pages *pages = &firmware->pages;
    charge(firmware, COST_TABLE);
    uint32_t page = core_take_page(&firmware->core, OP_RECLAIM);
    if (page != NO_PAGE) {
        pages->offered--;
        list_push_last(&pages->free, pages->links, page);
    }
}

enum cache_result pages_obtain(struct firmware *firmware, const struct page_access *access,
                               bool lock, bool needed)
{
    struct pages *pages = &firmware->pages;
    if (pages->last.tag == access->tag && pages->last.page != NO_PAGE) {
        if (lock) {
            table_operate_uncharged(
                firmware, (struct table_request){.op = OP_FILL, .tag = access->tag, .lock = true});
            pages->last.valid = table_valid(firmware);
        }
        return CACHE_DONE;
    }
    if (!pages->free.count && !pages_evict(firmware) && pages->offered)
        reclaim(firmware);

    /* One INSERT both looks and links, so the hardware cannot slip in a second copy. */
    struct table_request request = {.op = pages->free.count ? OP_INSERT : OP_FILL,
                                    .tag = access->tag,
                                    .page = pages->free.first,
                                    .lock = lock};
    struct table_result result;
    while ((result = ask(firmware, request)).outcome == OUTCOME_REFUSED) {
        /* The page offered is free, so the tag's chain is full, and this is its oldest. */
        pages_forget_last(pages);
        enum cache_result room = pages_displace(firmware, result.page, needed);
        if (room != CACHE_DONE)
            return room;
    }
    if (result.outcome == OUTCOME_INSERTED)
        notes_adopt(firmware, list_pop_first(&pages->free, pages->links), access);
    if (result.outcome != OUTCOME_ABSENT)
        return CACHE_DONE;
    /* An offered page that could not be reclaimed has been taken, and its event is on the way. */
    return pages->refused.count || pages->offered ? await_retirement(firmware) : CACHE_FULL;
}

static void offer_pages(struct firmware *firmware)
{
    struct pages *pages = &firmware->pages;
    while (pages->offered < pages->offer_target &&
           pages->offered + firmware->dirty.busy < pages_dirty_limit(firmware) &&
           (pages->free.count || pages_evict(firmware))) {
        core_write(&firmware->core, REG_FREE, list_pop_first(&pages->free, pages->links));
        pages->offered++;
    }
}

static void free_ahead(struct firmware *firmware)
{
    if (!firmware->fetches.active)
        return;
    struct pages *pages = &firmware->pages;
    uint64_t sectors = fetch_sectors_due(firmware) + firmware->page_sectors - 1;
    uint32_t due = least(sectors >> firmware->config.cache.index_bits,
                         firmware->config.cache.pages / PAGES_PER_FREE);
    for (uint32_t freed = 0; pages->free.count < due && pages_evict(firmware);)
        if (++freed == BACKGROUND_PAGES) {
            firmware->again = true;
            return;
        }
}

void pages_housekeep(struct firmware *firmware)
{
    offer_pages(firmware);
    free_ahead(firmware);
    pages_end_pass(firmware);
}

void pages_end_pass(struct firmware *firmware)
{
    struct pages *pages = &firmware->pages;
    pages->promised = 0;
    while (pages->refused.count) {
        uint32_t page = list_pop_first(&pages->refused, pages->links);
        pages->notes[page].refused = false;
        pages_update_hold(firmware, page);
    }
    if (pages->leaving_regions) {
        if (!pages->leaving || !pages->leaving_awaited) {
            pages->leaving = NULL;
            pages->leaving_regions = 0;
        }
        pages->leaving_awaited = false;
    }
}
