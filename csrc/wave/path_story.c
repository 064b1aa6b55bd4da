/* Copies the movers' pins into the story. They stand still in the cycles that are skipped. */
#include "wave/path_story.h"

#define BEAT_COUNT_BITS 32

static void show_port(const struct story *story, struct story_signal *const *signals, uint64_t time,
                      const struct memory_port_pins *pins)
{
    const bool values[PORT_PINS] = {pins->ar_valid, pins->r_valid, pins->r_ready, pins->aw_valid,
                                    pins->w_valid,  pins->w_ready, pins->b_valid};
    for (int pin = 0; pin < PORT_PINS; pin++)
        story_set(story, signals[pin], time, values[pin]);
}

static void note_cycle(void *context, uint64_t cycle, const struct mover_pins *mover,
                       const struct channel_pins *channel)
{
    struct path_story *path = context;
    const struct story *story = path->story;
    uint64_t time = story_time_of_cycle(story, cycle), next = story_time_of_cycle(story, cycle + 1);
    show_port(story, path->pins[MEMORY_FOR_HOST], time, &mover->memory);
    show_port(story, path->pins[MEMORY_FOR_MEDIUM], time, &channel->memory);
    if ((mover->sending || mover->receiving) && mover->beat_allowed) {
        story_set(story, path->beats, time, ++path->beat_count);
        story_set(story, path->beat, time, 1);
        story_set(story, path->beat, next, 0);
    } else if (mover->idle) {
        story_set(story, path->beats, time, path->beat_count = 0);
    }
}

static struct story_signal *add_zero(struct story *story, const char *scope, const char *name,
                                     uint32_t bits)
{
    struct story_signal *signal = story_add_number(story, scope, name, bits);
    story_set(story, signal, 0, 0);
    return signal;
}

void path_story_init(struct path_story *path_story, struct story *story, struct data_path *path)
{
    static const char *const scopes[MEMORY_USERS] = {"memory", "medium_port"};
    static const char *const names[PORT_PINS] = {"arvalid", "rvalid", "rready", "awvalid",
                                                 "wvalid",  "wready", "bvalid"};
    *path_story = (struct path_story){.story = story};
    path_story->beat = add_zero(story, "", "beat", 1);
    path_story->beats = add_zero(story, "", "beats", BEAT_COUNT_BITS);
    for (int user = 0; user < MEMORY_USERS; user++)
        for (int pin = 0; pin < PORT_PINS; pin++)
            path_story->pins[user][pin] = add_zero(story, scopes[user], names[pin], 1);
    data_path_observe(path, (struct data_path_observer){note_cycle, path_story});
}
