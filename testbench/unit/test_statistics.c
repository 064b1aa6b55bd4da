/* The summaries of fixed size, against the exact answers. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"
#include "base/units.h"
#include "sim/statistics.h"
#include "unit.h"

#define SAMPLES 5000

static int ascending(const void *a, const void *b)
{
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

static void percentiles_are_within_a_twentieth_of_a_percent(void **state)
{
    (void)state;
    struct distribution *distribution = must_allocate(1, sizeof *distribution);
    uint64_t samples[SAMPLES];
    struct random random = {1};
    for (int i = 0; i < SAMPLES; i++) {
        samples[i] = random_next(&random) >> random_below(&random, 64);
        distribution_add(distribution, samples[i]);
    }
    qsort(samples, SAMPLES, sizeof *samples, ascending);
    for (unsigned percent = 1; percent <= 100; percent++) {
        uint64_t exact = samples[SAMPLES * percent / 100 - 1];
        double error_ns = distribution_percentile_ns(distribution, percent) - (double)exact;
        assert_true(fabs(error_ns) <= (double)exact * 0.0005);
    }
    free(distribution);
}

static const cJSON *at(const cJSON *result, const char *group, const char *name)
{
    return cJSON_GetObjectItem(cJSON_GetObjectItem(result, group), name);
}

static void a_long_series_keeps_its_size_and_its_totals(void **state)
{
    (void)state;
    struct series series;
    series_init(&series);
    const uint64_t hour_ns = UINT64_C(3600) * NS_PER_S;
    for (uint64_t hour = 0; hour < 1000; hour++) {
        series_add_read(&series, hour * hour_ns, hour % 2);
        series_set_dirty_ratio(&series, hour * hour_ns, hour < 250 ? 0.8 : 0);
    }
    cJSON *result = cJSON_CreateObject();
    series_report(&series, 1000 * hour_ns, result);
    const cJSON *points = at(result, "detail", "series");
    const cJSON *hits = cJSON_GetObjectItem(points, "read_hits");
    assert_in_range(cJSON_GetArraySize(hits), SERIES_POINTS / 2, SERIES_POINTS);
    double total = 0;
    for (const cJSON *point = hits->child; point; point = point->next)
        total += point->valuedouble;
    assert_int_equal(total, 500);
    assert_float_equal(cJSON_GetObjectItem(points, "dirty_ratio")->child->valuedouble, 0.8, 1e-6);
    assert_float_equal(at(result, "dirty_ratio", "mean")->valuedouble, 0.2, 1e-6);
    cJSON_Delete(result);
}

static void with_no_samples_there_are_nulls(void **state)
{
    (void)state;
    struct statistics *statistics = statistics_new();
    cJSON *result = cJSON_CreateObject();
    statistics_report(statistics, result);
    assert_true(cJSON_IsNull(at(result, "response_ms", "p99")));
    assert_true(cJSON_IsNull(at(result, "hit_cycles", "mean")));
    assert_true(cJSON_IsNull(cJSON_GetObjectItem(result, "read_hit_ratio")));
    cJSON_Delete(result);
    free(statistics);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(percentiles_are_within_a_twentieth_of_a_percent),
        cmocka_unit_test(a_long_series_keeps_its_size_and_its_totals),
        cmocka_unit_test(with_no_samples_there_are_nulls),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
