/*
 * The firmware's own operations on a page also set or clear its lock. So the few that are left, for
 * rare commands and for a full chain, wait until the sequencer is idle.
 */
#include "firmware/cache/sequenced_cache.h"

#include "firmware/cache/page_notes.h"
#include "firmware/cache/paged_cache.h"

/* Evictions wait until this share of the free pages is gone, so that they come in runs. */
#define REFILL_SHARE 4

static uint64_t last_tag(const struct firmware *firmware, uint64_t end)
{
    return (end - 1) >> firmware->config.cache.index_bits;
}

static enum cache_result let_leave(struct firmware *firmware, const struct task *task, uint64_t tag)
{
    if (!firmware->pages.leaving)
        return CACHE_DONE;
    return pages_let_leave(firmware, tag, last_tag(firmware, task->end), task->op == COMMAND_WRITE);
}

/* Dispatch serves whole pieces, so the read waits until all of its next one is valid. */
static enum cache_result send(struct firmware *firmware, struct task *task)
{
    struct piece piece = piece_of(firmware, task->lba, task->end);
    if (let_leave(firmware, task, piece.tag) != CACHE_DONE)
        return CACHE_BUSY;
    const struct found *found = pages_find(firmware, piece.tag);
    uint32_t missing = piece.sectors & ~found->valid;
    if (!missing) {
        firmware->pages.notes[found->page].awaited = true;
        tasks_resume(firmware, task->bit);
        return CACHE_ORDERED;
    }
    if (task->stalls < STALLS_BEFORE_REFETCH)
        task->lba += lowest_bit(missing) - piece.first;
    return CACHE_MISSING;
}

static uint32_t pages_below_limit(const struct firmware *firmware)
{
    uint32_t limit = pages_dirty_limit(firmware), busy = firmware->dirty.busy;
    return limit > busy ? limit - busy : 0;
}

/* How many free pages writes may have now. */
static uint32_t write_room(const struct firmware *firmware)
{
    uint32_t room = pages_below_limit(firmware);
    return room < firmware->pages.offer_target ? room : firmware->pages.offer_target;
}

/* A write goes on waiting for room while older ones will take all that there is. */
static bool still_lacks_room(const struct firmware *firmware)
{
    uint32_t room = pages_below_limit(firmware);
    return firmware->pages.offer_target &&
           (!room || (room <= firmware->pages.promised && firmware->dirty.by_age.count));
}

static void allow_writes(struct firmware *firmware, uint32_t room)
{
    core_allow(&firmware->core, firmware->pages.takes + room);
}

/* For a write that the free-page queue cannot serve: the firmware finds its next page itself. */
static enum cache_result obtain_for_write(struct firmware *firmware, uint64_t tag)
{
    struct pages *pages = &firmware->pages;
    if (!pages_may_dirty(firmware, tag))
        return CACHE_FULL;
    if (!runs_make_way(&firmware->run))
        return CACHE_LATER;
    enum cache_result result =
        pages_obtain(firmware, &(struct page_access){.tag = tag, .prefetch = true}, false, true);
    if (result == CACHE_DONE)
        pages->notes[pages->last.page].awaited = true;
    return result;
}

static uint32_t pages_left(const struct firmware *firmware, const struct task *task)
{
    return last_tag(firmware, task->end) - (task->lba >> firmware->config.cache.index_bits) + 1;
}

/* The writes that earlier passes resumed may not have taken their pages, or told of it. */
static uint32_t promised_earlier(struct firmware *firmware)
{
    uint32_t pages = 0;
    for (uint32_t tasks = firmware->queue.waiting[WAITING_HARDWARE]; tasks; tasks &= tasks - 1) {
        const struct task *task = first_task(firmware, tasks);
        pages += task->op == COMMAND_WRITE ? pages_left(firmware, task) : 0;
    }
    return pages;
}

/* Younger writes in this state would get the same answer, so this pass need not try them. */
static void turn_away_others(struct firmware *firmware, enum waiting waiting)
{
    if (!firmware->pages.leaving)
        firmware->queue.turned_away |= 1u << waiting;
}

static enum cache_result receive(struct firmware *firmware, struct task *task)
{
    /* Dispatch would complete the command, and this one must reach the medium first. */
    if (task->steps != STEP(RECEIVE))
        return runs_make_way(&firmware->run) ? paged_receive(firmware, task) : CACHE_LATER;

    struct pages *pages = &firmware->pages;
    uint64_t tag = task->lba >> firmware->config.cache.index_bits;
    enum cache_result result = let_leave(firmware, task, tag);
    if (result != CACHE_DONE)
        return result;
    if (!pages->promised)
        pages->promised = promised_earlier(firmware);
    if (task->waiting == WAITING_ROOM && still_lacks_room(firmware)) {
        if (firmware->dirty.by_age.count)
            turn_away_others(firmware, WAITING_ROOM);
        return CACHE_FULL;
    }
    uint32_t room = write_room(firmware), wanted = pages_left(firmware, task);
    /* An older write has this pass's pages. Its events will bring on another pass. */
    if (room && pages->promised >= room) {
        turn_away_others(firmware, WAITING_NOT);
        return CACHE_BUSY;
    }

    runs_offer(firmware, least(room, pages->promised + wanted));
    allow_writes(firmware, room);
    /* One stall may only mean that another write took the page, or that a run had it locked. */
    if (task->stalls > 1 || !room || !pages->offered) {
        result = obtain_for_write(firmware, tag);
        if (result != CACHE_DONE)
            return result;
    }
    pages->promised += wanted;
    firmware->queue.resuming |= task->bit;
    task_give_back(firmware, task);
    return CACHE_ORDERED;
}

static enum cache_result wait_for_sequencer(struct firmware *firmware)
{
    firmware->again |= !firmware->run.busy; /* only the tasks' turn was in the way */
    return CACHE_LATER;
}

static enum cache_result fill(struct firmware *firmware, struct fill *fill)
{
    struct pages *pages = &firmware->pages;
    struct run *run = &firmware->run;
    if (run->busy || run->wanted)
        return wait_for_sequencer(firmware);

    uint64_t tag = fill->lba >> firmware->config.cache.index_bits;
    uint32_t wanted = least(last_tag(firmware, fill->end) - tag + 1, RUN_PAGES);
    if (pages->offered < wanted)
        runs_offer(firmware, least(wanted, pages->offer_limit));

    /* The sequencer cannot make room in a full chain, nor say why there is no page. */
    if (!pages->offered || fill->refused) {
        struct page_access access = {tag, fill->access_ns, fill->stream, .prefetch = true};
        enum cache_result result = pages_obtain(firmware, &access, false, fill->needed);
        if (result != CACHE_DONE)
            return result;
        wanted = least(wanted, pages->offered + 1);
    } else {
        wanted = least(wanted, pages->offered);
    }
    fill->end = least(fill->end, lba_of(firmware, tag + wanted, 0));
    runs_fill(firmware, fill);
    return CACHE_ORDERED;
}

/* The retirement that frees a page may have come and gone since its run was refused. */
static bool is_being_written(struct firmware *firmware, uint32_t page)
{
    if (!firmware->dirty.units[page].refused)
        return false;
    table_operate(firmware,
                  (struct table_request){.op = OP_CLEAN, .tag = firmware->pages.notes[page].tag});
    return table_result(firmware).outcome == OUTCOME_REFUSED;
}

static enum cache_result claim(struct firmware *firmware, uint32_t first)
{
    if (firmware->run.busy || firmware->run.wanted)
        return wait_for_sequencer(firmware);
    if (is_being_written(firmware, first))
        return await_retirement(firmware);

    const struct unit *units = firmware->dirty.units;
    const struct page *notes = firmware->pages.notes;
    uint32_t last = first;
    for (uint32_t pages = 1; pages < RUN_PAGES; pages++) {
        uint32_t next = units[last].next_in_job;
        if (next == NO_INDEX || units[next].claimed || notes[next].tag != notes[last].tag + 1 ||
            unit_has_outgrown(&units[next]))
            break;
        last = next;
    }
    /* Writes that have left only marks may have dirtied more of the last page than its notes say.
     */
    uint64_t end = least(lba_of(firmware, notes[last].tag + 1, 0), job_demand_end(units[last].job));
    runs_destage(firmware, first, units[first].lba, end);
    return CACHE_ORDERED;
}

static enum cache_result drop(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    return runs_make_way(&firmware->run) ? paged_drop(firmware, lba, end) : CACHE_LATER;
}

static void housekeep(struct firmware *firmware)
{
    struct pages *pages = &firmware->pages;
    uint32_t room = write_room(firmware), target = room;
    if (firmware->fetches.active && target < RUN_PAGES) {
        uint64_t sectors = fetch_sectors_due(firmware) + firmware->page_sectors - 1;
        uint32_t due = least(sectors >> firmware->config.cache.index_bits, RUN_PAGES);
        target = most(target, least(due, pages->offer_limit));
    }
    if (pages->offered + target / REFILL_SHARE < target)
        runs_offer(firmware, target);
    allow_writes(firmware, room);
    pages_end_pass(firmware);
}

const struct cache_ops sequenced_ops = {
    .create = paged_create,
    .send = send,
    .receive = receive,
    .survey = paged_survey,
    .first_missing = paged_first_missing,
    .holds = paged_holds,
    .prefetch_room = paged_prefetch_room,
    .fill = fill,
    .drop = drop,
    .claim = claim,
    .release = paged_release,
    .redirty = paged_redirty,
    .evict = pages_evict,
    .housekeep = housekeep,
};
