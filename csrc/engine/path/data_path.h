/* What moves a core's bytes, beat by beat: the mover, the medium channel, cache memory and the
 * link. */
#ifndef PLATTER_ENGINE_PATH_DATA_PATH_H
#define PLATTER_ENGINE_PATH_DATA_PATH_H

#include "base/error.h"
#include "engine/path/cache_memory.h"
#include "interface/passage.h"

struct data_path_options {
    uint32_t data_bits;
    struct memory_timing memory;
    uint64_t cycle_ps;
    uint64_t beat_ps; /* on the host link; 0 for a host that is always ready */
};

/* What it tells the core in one cycle. */
struct data_path_answers {
    bool done, moved;
};

struct data_path;

/* NULL on an error. */
struct data_path *data_path_open(const struct data_path_options *options, struct error *error);
void data_path_close(struct data_path *path);

/* Sees the pins after each cycle that is run. */
struct data_path_observer {
    void (*ran)(void *context, uint64_t cycle, const struct mover_pins *mover,
                const struct channel_pins *channel);
    void *context;
};

void data_path_observe(struct data_path *path, struct data_path_observer observer);

/* Each is on offer from the next cycle that is run. */
void data_path_add_descriptor(struct data_path *path, uint64_t beat);
void data_path_add_medium_descriptor(struct data_path *path,
                                     const struct medium_transfer *transfer);

/*
 * Runs one cycle, and notes the beats in the passages, which are by id. Returns the next cycle that
 * must be run, or UINT64_MAX.
 */
uint64_t data_path_run(struct data_path *path, uint64_t cycle, struct passage *passages,
                       struct data_path_answers *answers);

#endif
