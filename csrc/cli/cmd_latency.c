/* platter latency: the cycles of a hit, and what they depend on. */
#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "cli/cli.h"
#include "cli/latency_points.h"
#include "measure/hit_tables.h"
#include "measure/latency.h"
#include "model/table.h"

#define DEEPEST_CHAIN 16
#define LARGEST_READ  2048 /* sectors */
#define CROWDED_PAGES 512  /* more would only make the longest chains slow to measure */

struct lab {
    struct engine *engine;
    uint64_t *tags;
    struct random random;
    uint64_t trials, hits, bytes;
    cJSON *result;
};

static uint32_t at_most(uint32_t value, uint32_t limit)
{
    return value < limit ? value : limit;
}

/* Adds the figures for those of the tags that the core holds. */
static void try_tags(struct lab *lab, uint32_t offered, struct latency *latency)
{
    uint32_t held = latency_load(lab->engine, lab->tags, offered);
    latency_measure(lab->engine, lab->tags, held, &lab->random, latency);
    latency_unload(lab->engine, lab->tags, held);
}

/* Measures the first, which the others push to the end of the chain. */
static uint32_t try_colliding_tags(struct lab *lab, uint32_t count, struct latency *latency)
{
    for (uint32_t page = 0; page < count; page++)
        lab->tags[page] = model_colliding_tag(&lab->engine->geometry, page);
    uint32_t held = latency_load(lab->engine, lab->tags, count);
    latency_expect_one_chain(lab->engine, lab->tags, held);
    latency_measure(lab->engine, lab->tags, 1, &lab->random, latency);
    latency_unload(lab->engine, lab->tags, held);
    return held;
}

/* The page's number is in the upper bits, so that no two tags are equal. */
static void choose_random_tags(struct lab *lab, uint32_t count)
{
    unsigned random_bits = LBA_BITS - lab->engine->geometry.index_bits - 17;
    for (uint64_t page = 0; page < count; page++)
        lab->tags[page] = page << random_bits | random_below(&lab->random, 1u << random_bits);
}

static struct latency try_random_tags(struct lab *lab, uint32_t count)
{
    struct latency latency = {0};
    for (uint64_t trial = 0; trial < lab->trials; trial++) {
        choose_random_tags(lab, count);
        try_tags(lab, count, &latency);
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
        try_tags(lab, count, &latency);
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

/* It takes the engine over, so it comes last. */
static bool under_load(struct lab *lab, const struct hardware *hardware, struct error *error)
{
    choose_random_tags(lab, hardware->geometry.pages);
    struct hit_bench *bench = hit_bench_open(lab->engine, hardware, lab->tags, lab->random, error);
    if (!bench)
        return false;
    struct traffic traffic = {
        .hits = (uint32_t)lab->hits,
        .sectors = at_most((uint32_t)howmany(lab->bytes, SECTOR_BYTES),
                           1u << hardware->geometry.index_bits),
    };
    hit_tables_add(bench, hardware, traffic, lab->result);
    hit_bench_close(bench);
    return true;
}

static bool read_options(const struct cli *cli, struct lab *lab, struct hardware *hardware,
                         struct error *error)
{
    if (!hardware_from_settings(cli->settings, hardware, error))
        return false;
    if (cli->engine.kind == ENGINE_BOARD && !cli->engine.port)
        return error_set(error, "--engine board and --port DEVICE go together");
    if (cli->engine.kind == ENGINE_BOARD && hardware->data_path)
        return settings_refuse(
            cli->settings, "core.data_path", NULL, error,
            "--engine board gives its core one input at a time; use --engine rtl");
    return cli_number(cli, "trials", VALUE_COUNT, 1, 100000, &lab->trials, error) &&
           cli_number(cli, "seed", VALUE_COUNT, 0, UINT32_MAX, &lab->random.state, error) &&
           cli_number(cli, "hits", VALUE_COUNT, 100, 100000000, &lab->hits, error) &&
           cli_number(cli, "size", VALUE_BYTES, SECTOR_BYTES,
                      (uint64_t)SECTOR_BYTES << hardware->geometry.index_bits, &lab->bytes, error);
}

static cJSON *measure(const struct cli *cli, struct error *error)
{
    struct lab lab = {.trials = 8, .hits = 1000, .bytes = 4096, .random = {1}};
    struct hardware hardware;
    if (!read_options(cli, &lab, &hardware, error))
        return NULL;

    bool brief = cli_flag(cli, "brief");
    struct engine *own = engine_open(&cli->engine, error), *other = NULL;
    if (!own)
        return NULL;
    if (!brief && cli->engine.kind != ENGINE_BOARD) {
        other = open_other_hash(cli->engine, error);
        if (!other) {
            own->ops->close(own);
            return NULL;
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
    lab.engine = own;
    bool loads = !brief && own->timeline && hardware.timeline && !own->broken;
    bool ok = !loads || under_load(&lab, &hardware, error);
    free(lab.tags);

    ok &= close_engine(other, error);
    if (!close_engine(own, error) || !ok) {
        cJSON_Delete(lab.result);
        return NULL;
    }
    settings_report(cli->settings, lab.result);
    return lab.result;
}

static bool run(const struct cli *cli, struct error *error)
{
    cJSON *result =
        cli_flag(cli, "vary") ? latency_points(cli, measure, error) : measure(cli, error);
    if (result)
        cli_print(cli, result);
    return result != NULL;
}

static const struct cli_option options[] = {
    {"brief", NULL, "leave out the tables", 0},
    {"trials", "N", "sets of random tags to average over (8)", 0},
    {"seed", "N", "chooses the random tags (1)", 0},
    {"hits", "N", "reads for each row of the tables under load (1000)", 0},
    {"size", "BYTES", "of those reads, up to a page (4KiB)", 0},
    {"vary", "NAME=A,B,...", "a setting, with its values; repeat for a product", 0},
    {0},
};

const struct cli_command cmd_latency = {
    .name = "latency",
    .summary = "Measure hits in clock cycles, against chain depth, load, size, hash and stride",
    .description =
        "Every page is resident, under a random tag. A lookup runs from accepted to\n"
        "answered, and a hit from a one-page read accepted to its first descriptor.\n"
        "cycles_per_lookup and 'streamed' are for lookups sent back to back.\n"
        "worst_case is for tags chosen to collide, which cache.chain_limit bounds.\n"
        "From saturation on, cycles count from a read's being offered to its first byte\n"
        "and its completion. `platter report` plots what --json prints.\n\n"
        "  platter latency -s core.data_path=on --vary memory.data_bits=32,64,128",
    .groups = CLI_SETTINGS | CLI_ENGINE | CLI_JSON,
    .options = options,
    .run = run,
};
