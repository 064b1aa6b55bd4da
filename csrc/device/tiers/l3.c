#include "device/tiers/l3.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "interface/command.h"
#include "lib/tagmap.h"

/* An upper bound on the memory for one slot or page: its struct, and its share of a tagmap. */
#define BYTES_PER_INDEX 48

struct slot {
    bool filled;
    bool hit_late; /* it was hit when it was close to being overwritten */
};

struct page {
    bool noted;
    uint8_t use;  /* enum l3_use */
    bool readmit; /* its slot was hit late; that slot may have been reused since */
    bool in_run;  /* a neighbour in its run has already been evicted */
};

struct l3 {
    uint32_t slot_count, next_slot, late_age;
    uint32_t run_blocks;
    struct tagmap log, l2; /* from a block to its slot, and to its page */
    struct slot *slots;
    struct page *pages;
    struct l3_counters counters;
    struct arena arena;
};

struct l3 *l3_new(const struct l3_config *config, uint32_t block_sectors, uint32_t l2_pages)
{
    struct l3 *l3 = must_allocate(1, sizeof *l3);
    l3->slot_count = (uint32_t)(config->bytes / SECTOR_BYTES / block_sectors);
    l3->late_age =
        l3->slot_count - (uint32_t)((uint64_t)l3->slot_count * config->readmit_percent / 100);
    l3->run_blocks = MAX(2, howmany(config->run_sectors, block_sectors));
    l3->arena.size_bytes = ((size_t)l3->slot_count + l2_pages + 64) * BYTES_PER_INDEX;
    l3->arena.memory = must_allocate(1, l3->arena.size_bytes);
    tagmap_init(&l3->log, &l3->arena, l3->slot_count);
    tagmap_init(&l3->l2, &l3->arena, l2_pages);
    l3->slots = ARENA_NEW(&l3->arena, struct slot, l3->slot_count);
    l3->pages = ARENA_NEW(&l3->arena, struct page, l2_pages);
    return l3;
}

void l3_free(struct l3 *l3)
{
    if (l3)
        free(l3->arena.memory);
    free(l3);
}

const struct l3_counters *l3_counters(const struct l3 *l3)
{
    return &l3->counters;
}

/* The log */

uint32_t l3_find(const struct l3 *l3, uint64_t block)
{
    return tagmap_find(&l3->log, block);
}

uint32_t l3_hit(struct l3 *l3, uint64_t block)
{
    uint32_t slot = l3_find(l3, block);
    if (slot == NO_INDEX)
        return slot;
    uint32_t written_since = (l3->next_slot + l3->slot_count - 1 - slot) % l3->slot_count;
    l3->slots[slot].hit_late |= written_since >= l3->late_age;
    l3->counters.hits++;
    return slot;
}

/* Returns false if the slot was empty already. */
static bool empty_slot(struct l3 *l3, uint32_t slot)
{
    if (slot == NO_INDEX || !l3->slots[slot].filled)
        return false;
    tagmap_remove(&l3->log, slot);
    l3->slots[slot] = (struct slot){0};
    return true;
}

static uint32_t append(struct l3 *l3, uint64_t block)
{
    uint32_t slot = l3->next_slot;
    l3->next_slot = (slot + 1) % l3->slot_count;
    empty_slot(l3, l3_find(l3, block));
    empty_slot(l3, slot);
    tagmap_put(&l3->log, block, slot);
    l3->slots[slot].filled = true;
    return slot;
}

void l3_invalidate(struct l3 *l3, uint64_t first, uint64_t last)
{
    if (last - first < l3->slot_count) {
        for (uint64_t block = first; block <= last; block++)
            l3->counters.invalidated += empty_slot(l3, l3_find(l3, block));
        return;
    }
    for (uint32_t slot = 0; slot < l3->slot_count; slot++)
        if (l3->log.tags[slot] >= first && l3->log.tags[slot] <= last)
            l3->counters.invalidated += empty_slot(l3, slot);
}

/* What is known of L2 */

static void forget_page(struct l3 *l3, uint32_t page)
{
    if (page == NO_INDEX || !l3->pages[page].noted)
        return;
    tagmap_remove(&l3->l2, page);
    l3->pages[page] = (struct page){0};
}

void l3_note_use(struct l3 *l3, uint64_t block, uint32_t page, enum l3_use use)
{
    uint32_t known = tagmap_find(&l3->l2, block), slot = l3_find(l3, block);
    if (known != page) {
        forget_page(l3, known);
        forget_page(l3, page);
        tagmap_put(&l3->l2, block, page);
    }
    bool readmit = l3->pages[page].readmit || (slot != NO_INDEX && l3->slots[slot].hit_late);
    l3->pages[page] = (struct page){.noted = true, .use = use, .readmit = readmit};
}

static struct page *page_of(const struct l3 *l3, uint64_t block)
{
    uint32_t page = tagmap_find(&l3->l2, block);
    return page == NO_INDEX ? NULL : &l3->pages[page];
}

static bool is_in_run(const struct l3 *l3, uint64_t block)
{
    uint32_t length = 1;
    for (int64_t step = -1; step <= 1; step += 2) {
        const struct page *page;
        for (uint64_t at = block + step; (page = page_of(l3, at)); at += step)
            if (page->in_run || ++length >= l3->run_blocks)
                return true;
    }
    return false;
}

/* Eviction shortens a run. Mark the neighbours, so that its last blocks still count as a run. */
static void pass_run_on(struct l3 *l3, uint64_t block)
{
    for (int64_t step = -1; step <= 1; step += 2) {
        struct page *neighbour = page_of(l3, block + step);
        if (neighbour)
            neighbour->in_run = true;
    }
}

/* Returns the counter of the rule that admits the block, or NULL. */
static uint64_t *judge(struct l3 *l3, uint64_t block, const struct page *page)
{
    struct l3_counters *counters = &l3->counters;
    if (page->use == L3_USE_BYPASS) {
        counters->bypassed++;
        return NULL;
    }
    if (page->readmit)
        return &counters->readmitted;
    if (l3_find(l3, block) != NO_INDEX)
        return NULL;
    if (page->use == L3_USE_METADATA)
        return &counters->admitted_metadata;
    counters->refused_runs += page->in_run;
    return page->in_run ? NULL : &counters->admitted_data;
}

uint32_t l3_offer(struct l3 *l3, uint64_t block, bool whole, uint32_t *page)
{
    *page = tagmap_find(&l3->l2, block);
    if (*page == NO_INDEX) {
        l3->counters.refused_prefetched++;
        return NO_INDEX;
    }
    struct page known = l3->pages[*page];
    forget_page(l3, *page);
    known.in_run = known.in_run || is_in_run(l3, block);
    if (known.in_run)
        pass_run_on(l3, block);
    uint64_t *rule = whole ? judge(l3, block, &known) : NULL;
    if (!rule)
        return NO_INDEX;
    ++*rule;
    return append(l3, block);
}
