/* Hits under load: streams of reads on a core's timeline, with no firmware but what a run needs. */
#ifndef PLATTER_MEASURE_HIT_TRAFFIC_H
#define PLATTER_MEASURE_HIT_TRAFFIC_H

#include "base/random.h"
#include "device/hardware.h"
#include "engine/engine.h"
#include "sim/statistics.h"

/* Runs that follow one another without a pause, from a medium that is never the limit. */
enum background { BACKGROUND_NONE, BACKGROUND_FILL, BACKGROUND_DESTAGE };

struct traffic {
    uint32_t hits, sectors;
    double gap_cycles; /* the mean, of Poisson arrivals; 0 offers each as soon as a tag is free */
    enum background background;
};

struct traffic_result {
    struct statistics *statistics; /* for free() */
    uint64_t cycles;               /* from the first offer to the last completion */
};

struct hit_bench;

/*
 * Takes over an engine with an empty table, and gives each page one of the tags, which are as many
 * as the pages. They and the engine must outlive the bench. NULL on an error.
 */
struct hit_bench *hit_bench_open(struct engine *engine, const struct hardware *hardware,
                                 uint64_t *tags, struct random random, struct error *error);
void hit_bench_close(struct hit_bench *bench);

/* A failure breaks the engine. */
struct traffic_result hit_bench_play(struct hit_bench *bench, const struct traffic *traffic);

#endif
