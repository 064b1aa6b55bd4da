/* platter latency: the cycles of a hit, and what they depend on. */
#include <stdlib.h>

#include "cli/cli.h"
#include "model/table.h"
#include "sim/latency.h"
#include "sim/memory.h"

#define DEEPEST_CHAIN 16
#define LARGEST_READ  2048 /* sectors */
#define STRIDED_PAGES 512  /* more would only make the worst strides slow to measure */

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

/* Adds the figures for the first `measured` of `loaded` tags, and leaves the table empty. */
static void try_tags(struct lab *lab, uint32_t loaded, uint32_t measured, struct latency *latency)
{
    latency_load(lab->engine, lab->tags, loaded);
    latency_measure(lab->engine, lab->tags, measured, &lab->random, latency);
    latency_unload(lab->engine, lab->tags, loaded);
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

/* Both hashes are linear and leave low tags alone, so a tag XOR its hash is in chain 0. */
static void by_depth(struct lab *lab)
{
    const struct geometry *geometry = &lab->engine->geometry;
    for (uint32_t depth = 1; depth <= at_most(geometry->pages, DEEPEST_CHAIN); depth *= 2) {
        for (uint64_t page = 0; page < depth; page++) {
            uint64_t tag = page << geometry->hash_bits;
            lab->tags[page] = tag ^ model_hash(geometry, tag);
        }
        struct latency latency = {0};
        try_tags(lab, depth, 1, &latency);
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
        uint32_t count = at_most(geometry->pages, STRIDED_PAGES);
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
    latency_load(lab->engine, lab->tags, pages);
    for (uint32_t sectors = 2; sectors <= pages << geometry->index_bits; sectors *= 4) {
        struct read_cycles cycles = latency_of_read(lab->engine, 0, sectors);
        cJSON *row = result_row(lab->result, "by_size");
        result_count(row, "bytes", sectors * SECTOR_BYTES);
        result_count(row, "first_descriptor", cycles.first);
        result_count(row, "last_descriptor", cycles.last);
    }
    latency_unload(lab->engine, lab->tags, pages);
}

static void everything(struct lab *lab)
{
    headline(lab);
    by_depth(lab);
    by_load(lab);
    by_size(lab);
    by_hash_and_stride(lab);
}

static bool on_engine(struct lab *lab, const struct engine_options *options,
                      void (*experiment)(struct lab *), struct error *error)
{
    lab->engine = engine_open(options, error);
    if (!lab->engine)
        return false;
    lab->tags = must_allocate(lab->engine->geometry.pages, sizeof *lab->tags);
    experiment(lab);
    bool sound = !lab->engine->broken;
    if (!sound)
        *error = lab->engine->fault;
    free(lab->tags);
    lab->engine->ops->close(lab->engine);
    return sound;
}

static bool run(const struct cli *cli, struct error *error)
{
    struct lab lab = {.trials = 8, .random = {1}};
    if (!cli_number(cli, "trials", SETTING_COUNT, 1, 100000, &lab.trials, error) ||
        !cli_number(cli, "seed", SETTING_COUNT, 0, UINT32_MAX, &lab.random.state, error))
        return false;

    bool brief = cli_flag(cli, "brief");
    struct engine_options other_hash = cli->engine;
    other_hash.geometry.hash_mix = !other_hash.geometry.hash_mix;
    bool has_other_hash = !brief && cli->engine.kind != ENGINE_BOARD;

    lab.result = result_new("latency");
    result_text(lab.result, "engine", engine_names[cli->engine.kind]);
    if (!on_engine(&lab, &cli->engine, brief ? headline : everything, error) ||
        (has_other_hash && !on_engine(&lab, &other_hash, by_hash_and_stride, error))) {
        cJSON_Delete(lab.result);
        return false;
    }
    result_config(lab.result, cli->settings);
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
                   "cycles_per_lookup and 'streamed' are for lookups sent back to back.",
    .groups = CLI_SETTINGS | CLI_ENGINE | CLI_JSON,
    .options = options,
    .run = run,
};
