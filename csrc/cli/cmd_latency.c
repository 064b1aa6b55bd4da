/* platter latency: the cycles of a hit, and what they depend on. */
#include <stdlib.h>

#include "base/memory.h"
#include "cli/cli.h"
#include "measure/latency.h"
#include "model/table.h"

#define DEEPEST_CHAIN 16
#define LARGEST_READ  2048 /* sectors */
#define CROWDED_PAGES 512  /* more would only make the longest chains slow to measure */

struct lab {
    struct engine *engine;
    uint64_t *tags;
    struct random random;
    uint64_t trials;
    cJSON *result;
};

static uint32_t at_most(uint32_t value, uint32_t limit)
{
    return value < limit ? value : limit;
}

/* Adds the figures for the first `measured` tags. Returns how many of the `offered` were held. */
static uint32_t try_tags(struct lab *lab, uint32_t offered, uint32_t measured,
                         struct latency *latency)
{
    uint32_t held = latency_load(lab->engine, lab->tags, offered);
    latency_measure(lab->engine, lab->tags, at_most(measured, held), &lab->random, latency);
    latency_unload(lab->engine, lab->tags, held);
    return held;
}

/* Measures the first, which the others push to the end of the chain. */
static uint32_t try_colliding_tags(struct lab *lab, uint32_t count, struct latency *latency)
{
    for (uint32_t page = 0; page < count; page++)
        lab->tags[page] = model_colliding_tag(&lab->engine->geometry, page);
    return try_tags(lab, count, 1, latency);
}

/* The page's number is in the upper bits, so that no two tags are equal. */
static struct latency try_random_tags(struct lab *lab, uint32_t count)
{
    unsigned random_bits = LBA_BITS - lab->engine->geometry.index_bits - 17;
    struct latency latency = {0};
    for (uint64_t trial = 0; trial < lab->trials; trial++) {
        for (uint64_t page = 0; page < count; page++)
            lab->tags[page] = page << random_bits | random_below(&lab->random, 1u << random_bits);
        try_tags(lab, count, count, &latency);
    }
    return latency;
}

static void choose_strided_tags(struct lab *lab, uint32_t count, uint64_t stride_pages)
{
    for (uint32_t page = 0; page < count; page++)
        lab->tags[page] = page * stride_pages;
}

static void put_range(cJSON *range, const struct cycles *cycles)
{
    result_count(range, "min", cycles->min);
    result_number(range, "mean", result_ratio(cycles->total, cycles->count));
    result_count(range, "max", cycles->max);
}

static void put_means(cJSON *row, const struct latency *latency)
{
    result_number(row, "lookup_mean", result_ratio(latency->lookup.total, latency->lookup.count));
    result_count(row, "lookup_max", latency->lookup.max);
    result_number(row, "streamed", result_ratio(latency->streamed.total, latency->streamed.count));
    result_number(row, "hit_mean", result_ratio(latency->hit.total, latency->hit.count));
}

static void headline(struct lab *lab)
{
    struct latency latency = try_random_tags(lab, lab->engine->geometry.pages);
    result_count(lab->result, "pages", lab->engine->geometry.pages);
    put_range(result_object(lab->result, "lookup_cycles"), &latency.lookup);
    result_number(lab->result, "cycles_per_lookup",
                  result_ratio(latency.streamed.total, latency.streamed.count));
    put_range(result_object(lab->result, "hit_cycles"), &latency.hit);
}

/* The lab is a copy, so that this uses up none of the tables' random numbers. */
static void worst_case(struct lab lab)
{
    uint32_t offered = at_most(lab.engine->geometry.pages, CROWDED_PAGES);
    struct latency latency = {0};
    uint32_t held = try_colliding_tags(&lab, offered, &latency);
    cJSON *worst = result_object(lab.result, "worst_case");
    result_count(worst, "chain_limit", lab.engine->geometry.chain_limit);
    result_count(worst, "colliding_tags", offered);
    result_count(worst, "depth", held);
    result_count(worst, "lookup_cycles", latency.lookup.max);
    result_count(worst, "hit_cycles", latency.hit.max);
}

static void by_depth(struct lab *lab)
{
    const struct geometry *geometry = &lab->engine->geometry;
    for (uint32_t depth = 1; depth <= at_most(geometry->pages, DEEPEST_CHAIN); depth *= 2) {
        struct latency latency = {0};
        if (try_colliding_tags(lab, depth, &latency) < depth)
            break;
        cJSON *row = result_row(lab->result, "by_depth");
        result_count(row, "depth", depth);
        result_count(row, "lookup_cycles", latency.lookup.max);
        result_count(row, "hit_cycles", latency.hit.max);
    }
}

static void by_load(struct lab *lab)
{
    const struct geometry *geometry = &lab->engine->geometry;
    for (uint32_t quarters = 1; quarters <= 4; quarters++) {
        uint32_t pages = (geometry->pages * quarters + 3) / 4;
        struct latency latency = try_random_tags(lab, pages);
        cJSON *row = result_row(lab->result, "by_load");
        result_count(row, "pages", pages);
        result_number(row, "pages_per_chain", result_ratio(pages, 1u << geometry->hash_bits));
        put_means(row, &latency);
    }
}

static void by_hash_and_stride(struct lab *lab)
{
    const struct geometry *geometry = &lab->engine->geometry;
    const char *hash = geometry->hash_mix ? "mix" : "low";

    struct latency latency = try_random_tags(lab, geometry->pages);
    cJSON *row = result_row(lab->result, "by_hash");
    result_text(row, "hash", hash);
    put_means(row, &latency);

    for (uint64_t stride = 1; stride <= 4096; stride *= 4) {
        uint32_t count = at_most(geometry->pages, CROWDED_PAGES);
        latency = (struct latency){0};
        choose_strided_tags(lab, count, stride);
        try_tags(lab, count, count, &latency);
        row = result_row(lab->result, "by_stride");
        result_text(row, "hash", hash);
        result_count(row, "stride_pages", stride);
        put_means(row, &latency);
    }
}

static void by_size(struct lab *lab)
{
    const struct geometry *geometry = &lab->engine->geometry;
    uint32_t pages = at_most(geometry->pages, LARGEST_READ >> geometry->index_bits);
    choose_strided_tags(lab, pages, 1);
    pages = latency_load(lab->engine, lab->tags, pages);
    for (uint32_t sectors = 2; sectors <= pages << geometry->index_bits; sectors *= 4) {
        struct read_cycles cycles = latency_of_read(lab->engine, 0, sectors);
        cJSON *row = result_row(lab->result, "by_size");
        result_count(row, "bytes", sectors * SECTOR_BYTES);
        result_count(row, "first_descriptor", cycles.first);
        result_count(row, "last_descriptor", cycles.last);
    }
    latency_unload(lab->engine, lab->tags, pages);
}

/* `other` has the other hash, or is NULL. One of the two has no limit, and shows every depth. */
static void tabulate(struct lab *lab, struct engine *other)
{
    struct engine *own = lab->engine;
    lab->engine = other && own->geometry.chain_limit ? other : own;
    by_depth(lab);
    lab->engine = own;
    by_load(lab);
    by_size(lab);
    by_hash_and_stride(lab);
    lab->engine = other;
    if (other)
        by_hash_and_stride(lab);
}

static bool close_engine(struct engine *engine, struct error *error)
{
    if (!engine)
        return true;
    bool sound = !engine->broken;
    if (!sound)
        *error = engine->fault;
    engine->ops->close(engine);
    return sound;
}

static struct engine *open_other_hash(struct engine_options options, struct error *error)
{
    struct geometry *geometry = &options.geometry;
    geometry->hash_mix = !geometry->hash_mix;
    geometry->chain_limit = geometry->any_limit ? geometry_default_chain_limit(geometry) : 0;
    options.wave_path = NULL;
    return engine_open(&options, error);
}

static bool run(const struct cli *cli, struct error *error)
{
    struct lab lab = {.trials = 8, .random = {1}};
    if (!cli_number(cli, "trials", VALUE_COUNT, 1, 100000, &lab.trials, error) ||
        !cli_number(cli, "seed", VALUE_COUNT, 0, UINT32_MAX, &lab.random.state, error))
        return false;

    bool brief = cli_flag(cli, "brief");
    struct engine *own = engine_open(&cli->engine, error), *other = NULL;
    if (!own)
        return false;
    if (!brief && cli->engine.kind != ENGINE_BOARD) {
        other = open_other_hash(cli->engine, error);
        if (!other) {
            own->ops->close(own);
            return false;
        }
    }

    lab.engine = own;
    lab.tags = must_allocate(own->geometry.pages, sizeof *lab.tags);
    lab.result = result_new("latency");
    result_text(lab.result, "engine", engine_names[cli->engine.kind]);
    headline(&lab);
    worst_case(lab);
    if (!brief)
        tabulate(&lab, other);
    free(lab.tags);

    bool other_sound = close_engine(other, error);
    if (!close_engine(own, error) || !other_sound) {
        cJSON_Delete(lab.result);
        return false;
    }
    settings_report(cli->settings, lab.result);
    cli_print(cli, lab.result);
    return true;
}

static const struct cli_option options[] = {
    {"brief", NULL, "leave out the tables", 0},
    {"trials", "N", "sets of random tags to average over (8)", 0},
    {"seed", "N", "chooses the random tags (1)", 0},
    {0},
};

const struct cli_command cmd_latency = {
    .name = "latency",
    .summary = "Measure hits in clock cycles, against chain depth, load, size, hash and stride",
    .description = "Every page is resident, under a random tag. A lookup runs from accepted to\n"
                   "answered, and a hit from a one-page read accepted to its first descriptor.\n"
                   "cycles_per_lookup and 'streamed' are for lookups sent back to back.\n"
                   "worst_case is for tags chosen to collide, which cache.chain_limit bounds.",
    .groups = CLI_SETTINGS | CLI_ENGINE | CLI_JSON,
    .options = options,
    .run = run,
};
