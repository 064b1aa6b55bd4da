/* What the host saw, summed over requests in fixed memory. */
#ifndef PLATTER_SIM_STATISTICS_H
#define PLATTER_SIM_STATISTICS_H

#include "interface/request.h"
#include "sim/distribution.h"
#include "sim/series.h"

#define STATISTICS_CYCLES 256 /* the last also counts slower hits */

struct statistics {
    uint64_t ops[COMMAND_DISCARD + 1];
    uint64_t sectors[COMMAND_DISCARD + 1];
    uint64_t read_outcomes[REQUEST_MISS + 1];
    uint64_t errors;
    uint64_t last_done_ns;
    uint64_t busy_ns; /* with a request outstanding; the simulator keeps it */
    double time_ns[TIME_PARTS];

    uint64_t hit_cycles[STATISTICS_CYCLES], total_hit_cycles, max_hit_cycles;
    uint64_t hit_parts[HIT_PARTS];
    struct distribution first_byte, completion; /* in cycles */
    struct series series;
    struct distribution response[COMMAND_WRITE + 1];
};

extern const char *const time_part_names[TIME_PARTS];
extern const char *const hit_part_names[HIT_PARTS];

struct statistics *statistics_new(void); /* for free() */
void statistics_add(struct statistics *statistics, const struct request *request);
void statistics_report(struct statistics *statistics, cJSON *result);

/* Adds first_byte_cycles, completion_cycles and hit_parts, with histograms under detail. */
void statistics_report_hits(const struct statistics *statistics, cJSON *result);

#endif
