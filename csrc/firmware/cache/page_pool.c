#include "firmware/cache/page_pool.h"

#include "firmware/state.h"

#define NO_TAG UINT64_MAX

/* Offered and free pages hold nothing, so a small cache keeps few. */
#define PAGES_PER_OFFER 4
#define PAGES_PER_FREE  16

bool pages_create(struct firmware *firmware, struct arena *arena)
{
    const struct firmware_config *config = &firmware->config;
    struct pages *pages = &firmware->pages;
    uint32_t count = config->cache.pages;
    struct policy_config policy = {count, firmware->world.medium.worst_access_ns,
                                   config->cache.static_max};
    pages->notes = ARENA_NEW(arena, struct page, count);
    pages->links = ARENA_NEW(arena, struct link, count);
    pages->policy = policy_create(arena, firmware->world.policy, &policy);
    if (!pages->policy)
        return false;
    for (uint32_t page = 0; page < count; page++)
        list_push_last(&pages->free, pages->links, page);

    /* One page is always left for reads to pass through. */
    pages->dirty_limit =
        most(1, least(count * config->destage.dirty_limit_percent / 100, count - 1));
    pages->reserving_limit =
        least(pages->dirty_limit, most(1, count * (100 - config->destage.reserve_percent) / 100));
    if (firmware->automated && config->cache.write == WRITE_BACK)
        pages->offer_target = least(least(config->cache.free_pages, firmware->core.free_places),
                                    count / PAGES_PER_OFFER);
    pages_forget_last(pages);
    return true;
}

void pages_forget_last(struct pages *pages)
{
    pages->last.tag = NO_TAG;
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

void pages_adopt(struct firmware *firmware, uint32_t page, const struct page_access *access)
{
    struct page *notes = &firmware->pages.notes[page];
    notes->tag = access->tag;
    notes->resident = true;
    policy_insert(firmware->pages.policy, page, access);
    firmware->units_in_use++;
    firmware->statistics.usage.allocated_sectors += firmware->page_sectors;
}

void pages_update_hold(struct firmware *firmware, uint32_t page)
{
    policy_hold(firmware->pages.policy, page,
                unit_is_busy(&firmware->dirty.units[page]) || firmware->pages.notes[page].refused);
}

static void free_page(struct firmware *firmware, uint32_t page)
{
    struct pages *pages = &firmware->pages;
    struct page *notes = &pages->notes[page];
    const struct firmware_hooks *hooks = &firmware->world.hooks;
    if (hooks->evicted && notes->valid)
        hooks->evicted(hooks->context, notes->tag << firmware->config.cache.index_bits,
                       notes->valid);
    if (pages->last.tag == notes->tag)
        pages_forget_last(pages);
    if (pages->leaving == notes)
        pages->leaving = NULL;
    tally(firmware, COUNT_EVICTIONS, 1);
    tally(firmware, COUNT_PREFETCH_WASTED, bit_count(notes->unused));
    firmware->statistics.usage.valid_sectors -= bit_count(notes->valid);
    firmware->units_in_use--;
    firmware->statistics.usage.allocated_sectors -= firmware->page_sectors;
    firmware->dirty.units[page].stored_epoch = 0;
    *notes = (struct page){0};
    list_push_last(&pages->free, pages->links, page);
}

/* The table has the last word: hardware may be streaming the page, or may just have dirtied it. */
static bool unlink_page(struct firmware *firmware, uint32_t page)
{
    struct pages *pages = &firmware->pages;
    struct page *notes = &pages->notes[page];
    if (core_is_retired(&firmware->core, notes->ticket)) {
        table_operate(firmware, (struct table_request){.op = OP_UNLINK, .tag = notes->tag});
        if (table_result(firmware).outcome != OUTCOME_REFUSED)
            return true;
    }
    tally(firmware, COUNT_EVICTIONS_REFUSED, 1);
    notes->refused = true;
    list_push_last(&pages->refused, pages->links, page);
    pages_update_hold(firmware, page);
    return false;
}

bool pages_evict(struct firmware *firmware)
{
    struct pages *pages = &firmware->pages;
    charge(firmware, COST_ALLOCATE);
    for (uint32_t page; (page = policy_victim(pages->policy)) != NO_PAGE;) {
        struct page *notes = &pages->notes[page];
        if (notes->second_chance) {
            notes->second_chance = false;
            policy_use(pages->policy, page, &(struct page_access){.tag = notes->tag});
        } else if (unlink_page(firmware, page)) {
            policy_evict(pages->policy, page);
            free_page(firmware, page);
            return true;
        }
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
    if (!busy && !notes->refused && unlink_page(firmware, page)) {
        tally(firmware, COUNT_CHAIN_EVICTIONS, 1);
        policy_forget(pages->policy, page);
        free_page(firmware, page);
        return CACHE_DONE;
    }
    if (needed && (!pages->leaving || pages->leaving == notes)) {
        uint64_t lba = notes->tag << firmware->config.cache.index_bits;
        pages->leaving = notes;
        pages->leaving_regions = core_regions(lba, lba + 1);
        pages->leaving_awaited = true;
    }
    return busy ? CACHE_FULL : await_retirement(firmware);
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
    uint32_t page = core_reclaim(&firmware->core);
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
        pages_adopt(firmware, list_pop_first(&pages->free, pages->links), access);
    if (result.outcome != OUTCOME_ABSENT)
        return CACHE_DONE;
    return pages->refused.count ? await_retirement(firmware) : CACHE_FULL;
}

static void offer_pages(struct firmware *firmware)
{
    struct pages *pages = &firmware->pages;
    while (pages->offered < pages->offer_target &&
           pages->offered + firmware->dirty.busy < pages_dirty_limit(pages) &&
           (pages->free.count || pages_evict(firmware))) {
        core_write(&firmware->core, REG_FREE, list_pop_first(&pages->free, pages->links));
        pages->offered++;
    }
}

static void free_ahead(struct firmware *firmware)
{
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
    struct pages *pages = &firmware->pages;
    /* While descriptors are held up, a clean page may be one that a command has yet to send. */
    if (!firmware->core.full) {
        offer_pages(firmware);
        free_ahead(firmware);
    }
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
