#include "predictor/score.h"

#include <math.h>

static const char *const outcomes[OUTCOMES] = {"hit", "partial", "miss"};

enum strategy { BY_PREDICTION, ALWAYS_POLL, ALWAYS_SLEEP, ORACLE, STRATEGIES };

void score_add(struct score *score, enum request_outcome predicted, enum request_outcome actual,
               uint64_t response_ns)
{
    score->reads[predicted][actual]++;
    score->response_ns[predicted][actual] += response_ns;
}

uint64_t score_reads(const struct score *score)
{
    uint64_t reads = 0;
    for (int predicted = 0; predicted < OUTCOMES; predicted++)
        for (int actual = 0; actual < OUTCOMES; actual++)
            reads += score->reads[predicted][actual];
    return reads;
}

/* The host sleeps through a partial hit as through a miss, so accuracy counts the two as one. */
static void report_accuracy(const struct score *score, cJSON *result)
{
    double reads = (double)score_reads(score), right = 0, exact = 0, hits = 0;
    for (int predicted = 0; predicted < OUTCOMES; predicted++) {
        for (int actual = 0; actual < OUTCOMES; actual++) {
            double count = (double)score->reads[predicted][actual];
            right += (predicted == REQUEST_HIT) == (actual == REQUEST_HIT) ? count : 0;
            exact += predicted == actual ? count : 0;
            hits += actual == REQUEST_HIT ? count : 0;
        }
    }
    result_count(result, "reads", score_reads(score));
    result_number(result, "accuracy", right / reads);
    result_number(result, "majority_accuracy", fmax(hits, reads - hits) / reads);
    result_number(result, "three_way_accuracy", exact / reads);
}

static void report_confusion(const struct score *score, cJSON *result)
{
    for (int predicted = 0; predicted < OUTCOMES; predicted++) {
        cJSON *row = result_row(result, "confusion");
        result_text(row, "predicted", outcomes[predicted]);
        for (int actual = 0; actual < OUTCOMES; actual++)
            result_count(row, outcomes[actual], score->reads[predicted][actual]);
    }
}

static void report_strategy(const struct score *score, const struct host_config *config,
                            enum strategy strategy, cJSON *row)
{
    static const char *const names[] = {"predicted", "always_poll", "always_sleep", "oracle"};
    double latency_ns = 0, cpu_ns = 0;
    for (int predicted = 0; predicted < OUTCOMES; predicted++) {
        for (int actual = 0; actual < OUTCOMES; actual++) {
            const bool polls[STRATEGIES] = {predicted == REQUEST_HIT, true, false,
                                            actual == REQUEST_HIT};
            double sleeps = polls[strategy] ? 0 : (double)score->reads[predicted][actual];
            double response_ns = (double)score->response_ns[predicted][actual];
            latency_ns += response_ns + sleeps * (double)config->wake_ns;
            cpu_ns += polls[strategy] ? response_ns : sleeps * (double)config->sleep_cpu_ns;
        }
    }
    double reads = (double)score_reads(score);
    result_text(row, "strategy", names[strategy]);
    result_number(row, "latency_us", latency_ns / reads / NS_PER_US);
    result_number(row, "cpu_us", cpu_ns / reads / NS_PER_US);
}

void score_report(const struct score *score, const struct host_config *config, cJSON *result)
{
    report_accuracy(score, result);
    report_confusion(score, result);
    for (enum strategy strategy = 0; strategy < STRATEGIES; strategy++)
        report_strategy(score, config, strategy, result_row(result, "waiting"));
}
