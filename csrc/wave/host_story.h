/* The host's side of the story: the requests of the waveform, the queue and the link. */
#ifndef PLATTER_WAVE_HOST_STORY_H
#define PLATTER_WAVE_HOST_STORY_H

#include "engine/timeline.h"
#include "interface/request.h"
#include "wave/markers.h"
#include "wave/story.h"

/* A request of the waveform's range, or a flush or a discard among them. */
struct shown_request {
    uint64_t number;        /* 0 unless it reads or writes */
    struct request request; /* a copy, taken when it was issued and again when it was done */
    uint64_t issue_ns;
    uint32_t command_id;
    uint64_t command_time, first_byte_time; /* NO_MARKER until they come */
};

struct host_story {
    struct story *story;
    struct story_signal *request, *outcome, *lba, *sectors;
    struct story_signal *queue_depth, *last_issued, *last_completed, *link;
    uint32_t outstanding;

    struct shown_request *shown;
    size_t count, capacity;
    size_t oldest; /* all before it are done */

    /* The descriptors that the core has sent, oldest first. The link carries the oldest. */
    struct transfer transfers[TIMELINE_PLACES];
    uint32_t transfers_in, transfers_out;
    uint64_t transfer_time; /* when the oldest got its turn */
};

void host_story_init(struct host_story *host, struct story *story);
void host_story_free(struct host_story *host);

/* Call these two for every request, whether it is shown or not. */
void host_story_issue(struct host_story *host, uint64_t number, const struct request *request,
                      uint64_t now_ns, bool shown);
void host_story_complete(struct host_story *host, uint64_t number, const struct request *request);

struct controller;

/* Follows commands and descriptors on the core's pins. Call it for every cycle that runs. */
void host_story_watch_pins(struct host_story *host, const struct controller *controller,
                           uint64_t cycle, const struct core_inputs *in,
                           const struct core_outputs *out);

/* Writes the signals of the shown requests, of which there is at least one. Returns the slowest. */
const struct shown_request *host_story_finish(struct host_story *host, uint64_t end_ns);

#endif
