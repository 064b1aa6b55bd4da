/* The data path's side of the story: cache memory's two AXI4 ports, and the beats on the link. */
#ifndef PLATTER_WAVE_PATH_STORY_H
#define PLATTER_WAVE_PATH_STORY_H

#include "engine/path/data_path.h"
#include "wave/story.h"

enum port_pin { AR_VALID, R_VALID, R_READY, AW_VALID, W_VALID, W_READY, B_VALID, PORT_PINS };

struct path_story {
    struct story *story;
    struct story_signal *pins[MEMORY_USERS][PORT_PINS];
    struct story_signal *beat, *beats;
    uint64_t beat_count; /* since the mover was last idle */
};

/* Adds the signals, and has the data path fill them in. `path_story` must stay in place. */
void path_story_init(struct path_story *path_story, struct story *story, struct data_path *path);

#endif
