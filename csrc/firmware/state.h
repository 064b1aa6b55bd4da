/* All of the firmware's state, and what its parts share. Nothing outside includes this. */
#ifndef PLATTER_FIRMWARE_STATE_H
#define PLATTER_FIRMWARE_STATE_H

#include "firmware/arm.h"
#include "firmware/cache/page_pool.h"
#include "firmware/cache/runs.h"
#include "firmware/cache/segments.h"
#include "firmware/cache/table.h"
#include "firmware/core.h"
#include "firmware/events.h"
#include "firmware/firmware.h"
#include "firmware/jobs.h"
#include "firmware/queue.h"
#include "firmware/read/fetch.h"
#include "firmware/read/fill.h"
#include "firmware/read/prefetch.h"
#include "firmware/read/streams.h"
#include "firmware/scheduler.h"
#include "firmware/write/destage.h"
#include "firmware/write/dirty.h"
#include "firmware/write/log.h"
#include "firmware/write/periodic.h"
#include "lib/hot.h"
#include "lib/numbers.h"

/* How many pages a pass handles that no command waits for, before it looks for commands again. */
#define BACKGROUND_PAGES 4

/* From this length on, a transfer's pages cost the firmware more than the transfer itself. */
#define MANY_PAGES 4u

typedef bool medium_copy(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector);

struct firmware {
    uint64_t clock_ns;
    uint64_t wake_ns; /* the earliest that this pass has asked for */
    bool again;       /* this pass has made work for another */
    bool automated;   /* the hardware has the table, and serves what it can */
    bool sequenced;   /* it also walks runs of pages, and keeps commands waiting */
    uint32_t page_sectors;
    uint32_t units_in_use;
    const struct cache_ops *cache;
    struct firmware_world world;

    uint64_t arrival_ns; /* of the latest command */
    struct latest latest;

    struct core core;
    struct run run;
    struct arm arm;
    struct fetches fetches;
    struct destage destage;
    struct dirty_set dirty;
    struct table table;
    struct pages pages;
    struct segments segments;
    struct streams streams;
    struct prefetch prefetch;
    struct periodic periodic;
    struct flush_log log;

    struct firmware_statistics statistics;
    struct queue queue;
    struct firmware_config config;
#if __STDC_HOSTED__
    uint32_t next_cost_ns[COSTS];
    struct activity_log *activities; /* or NULL */
#endif
};

#if __STDC_HOSTED__
/* It makes no call, which would have every operation save registers even with no log. */
__attribute__((always_inline)) static inline void log_activity(struct firmware *firmware,
                                                               uint32_t cost)
{
    struct activity_log *log = firmware->activities;
    if (__builtin_expect(!log, 1))
        return;
    log->count += log->count < ACTIVITY_PLACES;
    log->entries[log->count - 1] =
        (struct activity){firmware->clock_ns, cost, firmware->dirty.busy};
}
#endif

/* Every operation starts here. A simulator charges its cost; on a bare processor, time is real. */
__attribute__((always_inline)) static inline void charge(struct firmware *firmware, enum cost cost)
{
#if __STDC_HOSTED__
    log_activity(firmware, cost);
    firmware->clock_ns += firmware->next_cost_ns[cost];
    firmware->next_cost_ns[cost] = firmware->config.repeat_ns[cost];
#endif
    meter_mark(firmware->world.hooks.meter, cost);
}

/* For an operation that is done so many times in a row. */
__attribute__((always_inline)) static inline void charge_times(struct firmware *firmware,
                                                               enum cost cost, uint32_t times)
{
#if __STDC_HOSTED__
    if (!times)
        return;
    charge(firmware, cost);
    firmware->clock_ns += (uint64_t)(times - 1) * firmware->config.repeat_ns[cost];
#else
    for (; times; times--)
        charge(firmware, cost);
#endif
}

static inline void charge_for_waking(struct firmware *firmware)
{
#if __STDC_HOSTED__
    __builtin_memcpy(firmware->next_cost_ns, firmware->config.cost_ns,
                     sizeof firmware->next_cost_ns);
#endif
    charge(firmware, COST_WAKE);
}

/* For the meter: what follows belongs to an operation that was charged earlier. */
__attribute__((always_inline)) static inline void bill_to(struct firmware *firmware, enum cost cost)
{
    meter_mark(firmware->world.hooks.meter, cost | MARK_ADDED);
}

/* Call it wherever a stale time would flatter the firmware, such as before a job starts. */
static inline void read_clock(struct firmware *firmware)
{
    if (firmware->world.hooks.now_ns)
        firmware->clock_ns = firmware->world.hooks.now_ns(firmware->world.hooks.context);
}

static inline void tally(struct firmware *firmware, enum counter counter, uint32_t amount)
{
    firmware->statistics.counters[counter] += amount;
}

static inline void tally_prefetch(struct firmware *firmware, const struct fill *fill,
                                  uint32_t sectors)
{
    tally(firmware, fill->lba < fill->asked_lba ? COUNT_BEHIND_SECTORS : COUNT_AHEAD_SECTORS,
          sectors);
}

static inline void wake_at(struct firmware *firmware, uint64_t time_ns)
{
    firmware->wake_ns = least(firmware->wake_ns, time_ns);
}

static inline enum cache_result await_retirement(struct firmware *firmware)
{
    firmware->core.waiting = true;
    return CACHE_BUSY;
}

static inline uint64_t page_start(const struct firmware *firmware, uint64_t lba)
{
    return lba & ~(uint64_t)(firmware->page_sectors - 1);
}

/* Of a set of tasks, by id. */
static inline struct task *first_task(struct firmware *firmware, uint32_t tasks)
{
    return &firmware->queue.tasks[lowest_bit(tasks)];
}

/* Tells the policy whether the page may go, after its unit has changed. */
static inline void pages_update_hold(struct firmware *firmware, uint32_t page)
{
    policy_hold(firmware->pages.policy, page,
                unit_is_busy(&firmware->dirty.units[page]) || firmware->pages.notes[page].refused);
}

static inline void set_waiting(struct firmware *firmware, struct task *task, enum waiting waiting)
{
    firmware->queue.waiting[task->waiting] &= ~task->bit;
    firmware->queue.waiting[waiting] |= task->bit;
    task->waiting = waiting;
}

/* The tasks that cannot go on until the arm has done something new. */
static inline uint32_t tasks_needing_arm(const struct firmware *firmware)
{
    const uint32_t *waiting = firmware->queue.waiting;
    return waiting[WAITING_ARM] | waiting[WAITING_DESTAGE] | waiting[WAITING_ROOM];
}

/* Those of these tasks that the scheduler may choose. */
static inline uint32_t in_view(const struct firmware *firmware, uint32_t tasks)
{
    return firmware->arm.short_sighted ? tasks & ~scheduler_hidden_tasks(firmware) : tasks;
}

/* Whether the task is a flush that the log settles. */
static inline bool log_serves(const struct firmware *firmware, const struct task *task)
{
    return task->op == COMMAND_FLUSH && firmware->log.area_sectors;
}

/* How many pages may be busy with writes. */
static inline uint32_t pages_dirty_limit(const struct firmware *firmware)
{
    const struct pages *pages = &firmware->pages;
    const struct dirty_set *dirty = &firmware->dirty;
    uint32_t limit = pages->reserve_commands   ? pages->reserving_limit
                     : pages->passing_commands ? pages->passing_limit
                                               : pages->dirty_limit;
    if (!dirty->max_writes)
        return limit;
    uint32_t free_writes =
        dirty->max_writes > dirty->writes ? dirty->max_writes - dirty->writes : 0;
    return least(limit, dirty->busy + free_writes);
}

static inline void medium_poll(struct firmware *firmware, struct medium_job *job)
{
    const struct medium *medium = &firmware->world.medium;
    if (job->done)
        return;
    charge(firmware, COST_POLL);
    medium->ops->poll(medium->context, firmware->clock_ns, job);
}

static inline void medium_poll_if_due(struct firmware *firmware, struct medium_job *job)
{
    if (job->wake_ns <= firmware->clock_ns || job->wake_ns == NEVER_NS)
        medium_poll(firmware, job);
}

#endif
