/* Plays a trace to a simulated device. */
#ifndef PLATTER_SIM_REPLAY_H
#define PLATTER_SIM_REPLAY_H

#include "sim/placement.h"

#define REPLAY_MAX_QUEUE_DEPTH 4096

enum replay_mode {
    REPLAY_TIMED,  /* keeps the trace's clock */
    REPLAY_PACED,  /* keeps its gaps, but stops the clock while the queue is full */
    REPLAY_CLOSED, /* keeps the queue full */
};

extern const char *const replay_mode_names[]; /* ends with NULL */

/* A timed replay may use every tag. */
static inline uint32_t replay_default_depth(enum replay_mode mode)
{
    return mode == REPLAY_TIMED ? COMMAND_IDS : 4;
}

/*
 * Follows a replay request by request. `number` counts reads and writes from 1, and is 0 for
 * anything else. Any of the calls may be NULL.
 */
struct replay_watcher {
    struct medium (*open_medium)(void *context, struct drive *drive); /* as in device_hooks */
    void (*begin)(void *context, struct simulator *simulator);
    void (*issuing)(void *context, uint64_t number, const struct request *request);
    void (*done)(void *context, uint64_t number, const struct request *request);

    /* After the report, and before the simulator is closed. It returns the new `ok`. */
    bool (*end)(void *context, bool ok, struct error *error);
    bool (*closed)(void *context, bool ok, struct error *error); /* likewise, after it is closed */
    void *context;
    bool has_seen_enough; /* the watcher sets this to end the replay early */
};

struct replay_options {
    enum replay_mode mode;
    uint32_t queue_depth; /* at least 1 */
    enum address_fit fit;
    const char *requests_path; /* a CSV file to write, or NULL */
    struct engine_options engine;

    /* Any of these may be NULL. */
    const struct replay_watcher *watcher;
    void (*observe)(void *context, const struct request *request); /* as each is done */
    void *context;
    void (*progress)(double fraction, uint64_t count, const char *things);
    __attribute__((format(printf, 1, 2))) void (*note)(const char *format, ...);
};

/* Adds the simulator's report and the warnings to `result`. */
bool replay_trace(struct trace *trace, const struct settings *settings,
                  const struct replay_options *options, cJSON *result, struct error *error);

#endif
