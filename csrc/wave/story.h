/*
 * The signals of a waveform that are not in the RTL: the request, the firmware, the arm and so on.
 *
 * The parts of a simulation do not learn things in the order of time: the firmware runs ahead, and
 * a job's course is known only when it is over. So each signal keeps its own list of changes.
 */
#ifndef PLATTER_WAVE_STORY_H
#define PLATTER_WAVE_STORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define STORY_SCOPE "story"
#define STORY_BLANK UINT64_MAX /* a value that is drawn as nothing */

struct story_change {
    uint64_t time, value;
};

struct story_signal {
    char scope[16]; /* within STORY_SCOPE, or empty */
    const char *name;
    uint32_t bits;            /* of a number; 0 if the values are names */
    const char *const *names; /* by value */
    struct story_change *changes;
    size_t count, capacity;
    struct story_signal *next;
};

/* Times are in the file's unit: 1 ns if that can show both edges of the clock, and else 1 ps. */
struct story {
    uint64_t units_per_ns, cycle_units;
    bool is_over; /* later changes are ignored */
    struct story_signal *first, **end;
};

void story_init(struct story *story, uint64_t cycle_ps);
void story_free(struct story *story);

/* A new signal is blank. The name and the names outlive the story. */
struct story_signal *story_add_number(struct story *story, const char *scope, const char *name,
                                      uint32_t bits);
struct story_signal *story_add_names(struct story *story, const char *scope, const char *name,
                                     const char *const *names);

/* A change replaces the signal's last one unless it is later. */
void story_set(const struct story *story, struct story_signal *signal, uint64_t time,
               uint64_t value);

/* Drops the changes that no longer show at `time`. */
void story_forget(struct story *story, uint64_t time);

static inline uint64_t story_time_of_ns(const struct story *story, uint64_t ns)
{
    return ns * story->units_per_ns;
}

static inline uint64_t story_time_of_cycle(const struct story *story, uint64_t cycle)
{
    return cycle * story->cycle_units;
}

#endif
