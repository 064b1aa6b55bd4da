/* Plays the host, the link and the least of firmware around a timeline. */
#include "measure/hit_traffic.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "device/link.h"
#include "engine/timeline.h"
#include "firmware/core.h"
#include "measure/latency.h"

#define RUN_PAGES 8u

struct hit_bench {
    struct engine *engine;
    struct timeline *timeline;
    struct core core;
    struct clock clock;
    struct link link;
    struct random seed, random; /* each play starts from the seed, so that plays can be compared */
    uint8_t link_tags;
    uint32_t run_pages; /* their tags start at 0 */
    const uint64_t *read_tags;
    uint32_t read_pages;

    struct traffic traffic;
    struct statistics *statistics;
    uint32_t unoffered, uncompleted;
    double arrival_cycle;
    uint64_t last_cycle;
};

static void offer(struct hit_bench *bench, uint8_t id, uint64_t cycle)
{
    uint64_t tag = bench->read_tags[random_below(&bench->random, bench->read_pages)];
    struct command command = {tag << bench->core.index_bits, bench->traffic.sectors, id,
                              .op = COMMAND_READ};
    timeline_offer(bench->timeline, &command, MAX(cycle, (uint64_t)bench->arrival_cycle));
    bench->unoffered--;
    double uniform = ldexp((double)(random_next(&bench->random) >> 11), -53);
    bench->arrival_cycle -= bench->traffic.gap_cycles * log1p(-uniform);
}

static uint64_t take_descriptor(void *context, struct transfer transfer, uint64_t cycle)
{
    struct hit_bench *bench = context;
    link_push(&bench->link, clock_ns_of(&bench->clock, cycle), &transfer, 0);
    return clock_cycle_from(&bench->clock, bench->link.free_ns);
}

static bool retire_descriptor(void *context)
{
    return link_pop(&((struct hit_bench *)context)->link) != NULL;
}

static void complete(void *context, const struct completion *completion, uint64_t cycle)
{
    struct hit_bench *bench = context;
    struct request request = {.automated = completion->automated, .cycles = completion->cycles};
    request_time_hit(&request, &bench->timeline->passages[completion->id], cycle);
    statistics_add(bench->statistics, &request);
    bench->last_cycle = cycle;
    bench->uncompleted--;
    if (bench->unoffered)
        offer(bench, completion->id, cycle);
}

static enum medium_answer serve_medium(void *context, const struct medium_transfer *transfer)
{
    (void)context, (void)transfer;
    return MEDIUM_MOVED;
}

static uint32_t read_register(void *context, uint32_t offset)
{
    return timeline_read(context, 0, offset);
}

static void write_register(void *context, uint32_t offset, uint32_t value)
{
    timeline_write(context, 0, offset, value);
}

/* Gives the run's pages something to move, and orders it. */
static void order_run(struct hit_bench *bench)
{
    bool fills = bench->traffic.background == BACKGROUND_FILL;
    uint32_t sectors = FIELD_PUT(OP_COUNT, 1u << bench->core.index_bits);
    for (uint32_t tag = 0; tag < bench->run_pages; tag++)
        core_operate(&bench->core, fills ? OP_DISCARD : OP_WRITE, tag, sectors);
    core_operate(&bench->core, fills ? OP_FILL_RUN : OP_DESTAGE_RUN, 0,
                 sectors | FIELD_PUT(OP_PAGE, bench->run_pages - 1));
}

/* Returns the next event's word, or 0 if there will never be one. */
static uint32_t take_event(struct hit_bench *bench)
{
    uint64_t cycle = timeline_sleep(bench->timeline, 0, NEVER_CYCLE);
    if (cycle == NEVER_CYCLE)
        return 0;
    uint32_t word = timeline_read(bench->timeline, cycle, REG_EVENT);
    if (FIELD_GET(EVENT_KIND, word) == KIND_MARKED)
        core_take_page(&bench->core, OP_UNMARK);
    else
        core_read(&bench->core, REG_EVENT_SECTORS);
    return word;
}

struct traffic_result hit_bench_play(struct hit_bench *bench, const struct traffic *traffic)
{
    uint64_t first_cycle = bench->timeline->cycle =
        1000 + MAX(bench->last_cycle, bench->timeline->cycle);
    bench->traffic = *traffic;
    bench->random = bench->seed;
    bench->statistics = statistics_new();
    bench->unoffered = bench->uncompleted = traffic->hits;
    bench->arrival_cycle = (double)first_cycle;
    for (uint8_t id = 0; id < bench->link_tags && bench->unoffered; id++)
        offer(bench, id, first_cycle);

    if (traffic->background != BACKGROUND_NONE)
        order_run(bench);
    for (uint32_t word; (word = take_event(bench));)
        if (FIELD_GET(EVENT_KIND, word) == KIND_MOVED && FIELD_GET(EVENT_LAST, word) &&
            bench->uncompleted)
            order_run(bench);
    if (bench->uncompleted && !bench->engine->broken)
        bench->engine->broken = !error_check_failed(
            &bench->engine->fault, "the core did not serve a read of pages that it holds");
    return (struct traffic_result){bench->statistics, bench->last_cycle - first_cycle};
}

struct hit_bench *hit_bench_open(struct engine *engine, const struct hardware *hardware,
                                 uint64_t *tags, struct random random, struct error *error)
{
    struct hit_bench *bench = must_allocate(1, sizeof *bench);
    bench->engine = engine;
    bench->clock = clock_at(hardware->clock_hz);
    bench->link.sector_ps = sector_ps_at(hardware->link_bytes_per_s);
    bench->link_tags = hardware->link_tags;
    bench->seed = random;

    /* The run's pages come first, so that no full chain refuses them. */
    uint32_t pages = engine->geometry.pages;
    bench->run_pages = MIN(RUN_PAGES, pages / 2);
    if (engine->geometry.chain_limit) /* or they might fill every chain */
        bench->run_pages = MIN(bench->run_pages, engine->geometry.chain_limit);
    for (uint32_t tag = 0; tag < bench->run_pages; tag++)
        tags[tag] = tag;
    bench->read_tags = tags + bench->run_pages;
    bench->read_pages = latency_load(engine, tags, pages) - bench->run_pages;

    struct timeline_partner partner = {take_descriptor, retire_descriptor, complete, serve_medium,
                                       .context = bench};
    bench->timeline = hardware_take_timeline(hardware, engine, &partner, error);
    if (!bench->timeline) {
        free(bench);
        return NULL;
    }
    bench->core = (struct core){.port = {read_register, write_register, .context = bench->timeline},
                                .index_bits = engine->geometry.index_bits,
                                .tag = UINT64_MAX};
    core_automate(&bench->core, false, true, UINT64_MAX);
    timeline_restart(bench->timeline);
    return bench;
}

void hit_bench_close(struct hit_bench *bench)
{
    timeline_release(bench->timeline);
    free(bench);
}
