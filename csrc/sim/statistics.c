#include "sim/statistics.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "base/units.h"

const char *const time_part_names[TIME_PARTS] = {
    "host_queue", "controller", "wait", "seek", "rotation", "medium", "link",
};

const char *const hit_part_names[HIT_PARTS] = {
    "dispatch", "firmware", "walk", "queue", "transfers", "memory", "data",
};

struct statistics *statistics_new(void)
{
    struct statistics *statistics = must_allocate(1, sizeof *statistics);
    series_init(&statistics->series);
    return statistics;
}

static void add_read(struct statistics *statistics, const struct request *request)
{
    statistics->read_outcomes[request->outcome]++;
    series_add_read(&statistics->series, request->done_ns, request->outcome == REQUEST_HIT);
    if (!request->automated)
        return;
    statistics->hit_cycles[MIN(request->cycles, STATISTICS_CYCLES - 1)]++;
    statistics->total_hit_cycles += request->cycles;
    statistics->max_hit_cycles = MAX(statistics->max_hit_cycles, request->cycles);
    distribution_add(&statistics->first_byte, request->hit.first_byte);
    distribution_add(&statistics->completion, request->hit.completion);
    for (int part = 0; part < HIT_PARTS; part++)
        statistics->hit_parts[part] += request->hit.parts[part];
}

void statistics_add(struct statistics *statistics, const struct request *request)
{
    statistics->ops[request->op]++;
    statistics->sectors[request->op] += request->sectors;
    statistics->errors += request->status != STATUS_OK;
    statistics->last_done_ns = MAX(statistics->last_done_ns, request->done_ns);
    if (request->op > COMMAND_WRITE)
        return;
    distribution_add(&statistics->response[request->op], request->done_ns - request->arrival_ns);
    for (int part = 0; part < TIME_PARTS; part++)
        statistics->time_ns[part] += (double)(int64_t)request->time_ns[part];
    if (request->op == COMMAND_READ)
        add_read(statistics, request);
}

static void report_counts(const struct statistics *statistics, cJSON *result)
{
    const uint64_t *ops = statistics->ops, *outcomes = statistics->read_outcomes;
    result_count(result, "requests", ops[COMMAND_READ] + ops[COMMAND_WRITE]);
    result_count(result, "reads", ops[COMMAND_READ]);
    result_count(result, "writes", ops[COMMAND_WRITE]);
    result_count(result, "flushes", ops[COMMAND_FLUSH]);
    result_count(result, "discards", ops[COMMAND_DISCARD]);
    result_count(result, "errors", statistics->errors);
    result_count(result, "bytes_read", statistics->sectors[COMMAND_READ] * SECTOR_BYTES);
    result_count(result, "bytes_written", statistics->sectors[COMMAND_WRITE] * SECTOR_BYTES);
    result_count(result, "read_hits", outcomes[REQUEST_HIT]);
    result_count(result, "read_partial", outcomes[REQUEST_PARTIAL]);
    result_count(result, "read_misses", outcomes[REQUEST_MISS]);
    result_number(result, "read_hit_ratio",
                  result_ratio((double)outcomes[REQUEST_HIT], (double)ops[COMMAND_READ]));
}

static void report_times(const struct statistics *statistics, cJSON *result)
{
    result_number(result, "duration_s", (double)statistics->last_done_ns / NS_PER_S);
    result_ms(result, "service_total_ms", (double)statistics->busy_ns);

    struct distribution *all = must_allocate(1, sizeof *all);
    distribution_merge(all, &statistics->response[COMMAND_READ]);
    distribution_merge(all, &statistics->response[COMMAND_WRITE]);
    distribution_report(all, result_object(result, "response_ms"));
    distribution_report(&statistics->response[COMMAND_READ], result_object(result, "read_ms"));
    distribution_report(&statistics->response[COMMAND_WRITE], result_object(result, "write_ms"));
    distribution_report_buckets(all, result_object(result, "detail.response"));
    free(all);

    for (int part = 0; part < TIME_PARTS; part++)
        result_ms(result_object(result, "time_ms"), time_part_names[part],
                  statistics->time_ns[part]);
}

static void report_hit_cycles(const struct statistics *statistics, cJSON *result)
{
    cJSON *values = result_array(result, "detail.hit_cycles.cycles");
    cJSON *counts = result_array(result, "detail.hit_cycles.count");
    uint64_t hits = 0;
    double min = NAN;
    for (unsigned cycles = 0; cycles < STATISTICS_CYCLES; cycles++) {
        if (!statistics->hit_cycles[cycles])
            continue;
        min = fmin(min, cycles);
        hits += statistics->hit_cycles[cycles];
        result_append(values, cycles);
        result_append(counts, (double)statistics->hit_cycles[cycles]);
    }
    result_count(result, "automated_hits", hits);
    result_number(result, "hit_cycles.min", min);
    result_number(result, "hit_cycles.mean",
                  result_ratio((double)statistics->total_hit_cycles, (double)hits));
    result_number(result, "hit_cycles.max", hits ? (double)statistics->max_hit_cycles : NAN);
}

void statistics_report_hits(const struct statistics *statistics, cJSON *result)
{
    distribution_report_cycles(&statistics->first_byte, result_object(result, "first_byte_cycles"),
                               result_object(result, "detail.first_byte_cycles"));
    distribution_report_cycles(&statistics->completion, result_object(result, "completion_cycles"),
                               result_object(result, "detail.completion_cycles"));
    for (int part = 0; part < HIT_PARTS; part++)
        result_count(result_object(result, "hit_parts"), hit_part_names[part],
                     statistics->hit_parts[part]);
}

void statistics_report(struct statistics *statistics, cJSON *result)
{
    report_counts(statistics, result);
    report_times(statistics, result);
    report_hit_cycles(statistics, result);
    series_report(&statistics->series, statistics->last_done_ns, result);
}
