/* How good the predictions were, and what they were worth to a host that polls or sleeps. */
#ifndef PLATTER_PREDICTOR_SCORE_H
#define PLATTER_PREDICTOR_SCORE_H

#include "interface/request.h"
#include "predictor/host_settings.h"

#define OUTCOMES (REQUEST_MISS + 1)

/* The tables are indexed by the prediction, and then by the true outcome. */
struct score {
    uint64_t reads[OUTCOMES][OUTCOMES];
    uint64_t response_ns[OUTCOMES][OUTCOMES];
};

void score_add(struct score *score, enum request_outcome predicted, enum request_outcome actual,
               uint64_t response_ns);
uint64_t score_reads(const struct score *score);

/* The score must hold at least one read. */
void score_report(const struct score *score, const struct host_config *config, cJSON *result);

#endif
