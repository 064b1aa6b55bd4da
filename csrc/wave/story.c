/* Keeps each signal's changes in the order of time. */
#include "wave/story.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "device/clock.h"

void story_init(struct story *story, uint64_t cycle_ps)
{
    bool in_ns = cycle_ps / 2 % PS_PER_NS == 0 && cycle_ps % 2 == 0;
    *story = (struct story){
        .units_per_ns = in_ns ? 1 : PS_PER_NS,
        .cycle_units = in_ns ? cycle_ps / PS_PER_NS : cycle_ps,
        .end = &story->first,
    };
}

void story_free(struct story *story)
{
    for (struct story_signal *signal = story->first, *next; signal; signal = next) {
        next = signal->next;
        free(signal->changes);
        free(signal);
    }
}

struct story_signal *story_add_number(struct story *story, const char *scope, const char *name,
                                      uint32_t bits)
{
    struct story_signal *signal = must_allocate(1, sizeof *signal);
    *signal = (struct story_signal){.name = name, .bits = bits, .count = 1, .capacity = 1};
    snprintf(signal->scope, sizeof signal->scope, "%s", scope);
    signal->changes = must_allocate(1, sizeof *signal->changes);
    signal->changes->value = STORY_BLANK;
    *story->end = signal;
    story->end = &signal->next;
    return signal;
}

struct story_signal *story_add_names(struct story *story, const char *scope, const char *name,
                                     const char *const *names)
{
    struct story_signal *signal = story_add_number(story, scope, name, 0);
    signal->names = names;
    return signal;
}

void story_set(const struct story *story, struct story_signal *signal, uint64_t time,
               uint64_t value)
{
    struct story_change *last = &signal->changes[signal->count - 1];
    if (story->is_over || value == last->value)
        return;
    if (time <= last->time) {
        last->value = value;
        signal->count -= signal->count > 1 && last[-1].value == value;
        return;
    }
    if (signal->count == signal->capacity) {
        signal->capacity *= 2;
        signal->changes = must_resize(signal->changes, signal->capacity, sizeof *last);
    }
    signal->changes[signal->count++] = (struct story_change){time, value};
}

void story_forget(struct story *story, uint64_t time)
{
    for (struct story_signal *signal = story->first; signal; signal = signal->next) {
        size_t past = 0;
        while (past + 1 < signal->count && signal->changes[past + 1].time <= time)
            past++;
        signal->count -= past;
        memmove(signal->changes, signal->changes + past, signal->count * sizeof *signal->changes);
    }
}
