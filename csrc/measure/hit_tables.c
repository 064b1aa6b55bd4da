/* Finds the rate at which hits saturate, and then plays traffic at shares of that rate. */
#include "measure/hit_tables.h"

#include <math.h>
#include <stdlib.h>

#define SPARSE_HITS    32
#define BESIDE_PERCENT 25 /* a fill may take half of the memory's cycles */

static double mean_of(const struct distribution *distribution)
{
    return result_ratio(distribution->total_ns, (double)distribution->count);
}

static void put_latencies(cJSON *row, const struct statistics *statistics)
{
    result_number(row, "first_byte_mean", mean_of(&statistics->first_byte));
    result_number(row, "first_byte_p99",
                  ceil(distribution_percentile_ns(&statistics->first_byte, 99)));
    result_number(row, "completion_mean", mean_of(&statistics->completion));
    result_number(row, "completion_p99",
                  ceil(distribution_percentile_ns(&statistics->completion, 99)));
}

static void back_to_back(struct hit_bench *bench, const struct hardware *hardware,
                         struct traffic traffic, cJSON *result)
{
    for (traffic.hits = 1; traffic.hits <= hardware->link_tags; traffic.hits *= 2) {
        struct traffic_result played = hit_bench_play(bench, &traffic);
        cJSON *row = result_row(result, "back_to_back");
        result_count(row, "commands", traffic.hits);
        result_count(row, "first_byte_max", played.statistics->first_byte.max_ns);
        result_count(row, "completion_max", played.statistics->completion.max_ns);
        result_number(row, "cycles_per_hit", result_ratio((double)played.cycles, traffic.hits));
        free(played.statistics);
    }
}

static void by_offered_load(struct hit_bench *bench, const struct hardware *hardware,
                            struct traffic traffic, double hit_cycles, cJSON *result)
{
    static const unsigned percents[] = {10, 30, 50, 70, 80, 90, 100, 120};
    double clock_hz = (double)hardware->clock_hz;
    for (size_t i = 0; i < sizeof percents / sizeof *percents; i++) {
        traffic.gap_cycles = hit_cycles * 100 / percents[i];
        struct traffic_result played = hit_bench_play(bench, &traffic);
        cJSON *row = result_row(result, "by_offered_load");
        result_count(row, "percent", percents[i]);
        result_number(row, "offered_per_s", round(clock_hz / traffic.gap_cycles));
        result_number(row, "served_per_s", round(clock_hz * traffic.hits / (double)played.cycles));
        put_latencies(row, played.statistics);
        free(played.statistics);
    }
}

static void beside_runs(struct hit_bench *bench, struct traffic traffic, double hit_cycles,
                        cJSON *result)
{
    static const char *const names[] = {"nothing", "fill", "destage"};
    traffic.gap_cycles = hit_cycles * 100 / BESIDE_PERCENT;
    for (int background = BACKGROUND_NONE; background <= BACKGROUND_DESTAGE; background++) {
        traffic.background = background;
        struct statistics *statistics = hit_bench_play(bench, &traffic).statistics;
        cJSON *row = result_row(result, "beside"), *parts = result_row(result, "parts_beside");
        result_text(row, "running", names[background]);
        put_latencies(row, statistics);
        result_text(parts, "running", names[background]);
        for (int part = 0; part < HIT_PARTS; part++)
            result_number(parts, hit_part_names[part],
                          result_ratio((double)statistics->hit_parts[part], traffic.hits));
        free(statistics);
    }
}

void hit_tables_add(struct hit_bench *bench, const struct hardware *hardware,
                    struct traffic traffic, cJSON *result)
{
    struct traffic_result saturated = hit_bench_play(bench, &traffic);
    double hit_cycles = (double)saturated.cycles / traffic.hits;
    free(saturated.statistics);
    struct traffic sparse = {SPARSE_HITS, traffic.sectors, .gap_cycles = 100 * hit_cycles};
    struct statistics *alone = hit_bench_play(bench, &sparse).statistics;
    result_count(result, "quickest.first_byte", alone->first_byte.min_ns);
    result_count(result, "quickest.completion", alone->completion.min_ns);
    free(alone);
    result_count(result, "clock_hz", hardware->clock_hz);
    result_count(result, "saturation.bytes", (uint64_t)traffic.sectors * SECTOR_BYTES);
    result_number(result, "saturation.cycles_per_hit", result_ratio(hit_cycles, 1));
    result_number(result, "saturation.hits_per_s", round((double)hardware->clock_hz / hit_cycles));
    back_to_back(bench, hardware, traffic, result);
    by_offered_load(bench, hardware, traffic, hit_cycles, result);
    beside_runs(bench, traffic, hit_cycles, result);
}
