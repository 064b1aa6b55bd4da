/* A request's outcome is drawn from its arrival on, so its signals are written at the end. */
#include "wave/host_story.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "device/controller.h"

#define NUMBER_BITS 48
#define DEPTH_BITS  16

enum { OUTCOMES = REQUEST_MISS + 1, FLUSH = 2 * OUTCOMES, DISCARD, FAILED, UNFINISHED };

static const char *const outcome_names[] = {
    "read_hit",   "read_partial", "read_miss", "write_hit", "write_partial",
    "write_miss", "flush",        "discard",   "failed",    "unfinished",
};

enum { LINK_IDLE, LINK_TO_HOST, LINK_FROM_HOST };

static const char *const link_names[] = {"idle", "to_host", "from_host"};

void host_story_init(struct host_story *host, struct story *story)
{
    *host = (struct host_story){.story = story};
    host->request = story_add_number(story, "", "request", NUMBER_BITS);
    host->outcome = story_add_names(story, "", "outcome", outcome_names);
    host->lba = story_add_number(story, "", "lba", LBA_BITS);
    host->sectors = story_add_number(story, "", "sectors", LBA_BITS);
    host->queue_depth = story_add_number(story, "", "queue_depth", DEPTH_BITS);
    host->last_issued = story_add_number(story, "", "last_issued", NUMBER_BITS);
    host->last_completed = story_add_number(story, "", "last_completed", NUMBER_BITS);
    host->link = story_add_names(story, "", "link", link_names);
    story_set(story, host->queue_depth, 0, 0);
    story_set(story, host->link, 0, LINK_IDLE);
}

void host_story_free(struct host_story *host)
{
    free(host->shown);
}

/* Requests */

/* By its context, which the request that an array makes for it shares. NULL if it is not shown. */
static struct shown_request *find(const struct host_story *host, const struct request *request)
{
    for (size_t i = host->oldest; request && i < host->count; i++)
        if (!host->shown[i].request.done && host->shown[i].request.context == request->context)
            return &host->shown[i];
    return NULL;
}

void host_story_issue(struct host_story *host, uint64_t number, const struct request *request,
                      uint64_t now_ns, bool shown)
{
    uint64_t time = story_time_of_ns(host->story, now_ns);
    story_set(host->story, host->queue_depth, time, ++host->outstanding);
    if (number)
        story_set(host->story, host->last_issued, time, number);
    if (!shown)
        return;
    if (host->count == host->capacity) {
        host->capacity = 2 * host->capacity + 1;
        host->shown = must_resize(host->shown, host->capacity, sizeof *host->shown);
    }
    host->shown[host->count++] =
        (struct shown_request){number, *request, now_ns, 0, NO_MARKER, NO_MARKER};
}

void host_story_complete(struct host_story *host, uint64_t number, const struct request *request)
{
    uint64_t time = story_time_of_ns(host->story, request->done_ns);
    story_set(host->story, host->queue_depth, time, --host->outstanding);
    if (number)
        story_set(host->story, host->last_completed, time, number);
    struct shown_request *shown = find(host, request);
    if (shown)
        shown->request = *request;
    while (host->oldest < host->count && host->shown[host->oldest].request.done)
        host->oldest++;
}

static uint64_t outcome_of(const struct request *request)
{
    if (!request->done)
        return UNFINISHED;
    if (request->status != STATUS_OK)
        return FAILED;
    if (request->op > COMMAND_WRITE)
        return request->op == COMMAND_FLUSH ? FLUSH : DISCARD;
    return request->op * OUTCOMES + request->outcome;
}

/* NULL shows none. */
static void show(const struct host_story *host, uint64_t time_ns, const struct shown_request *shown)
{
    const struct story *story = host->story;
    uint64_t time = story_time_of_ns(story, time_ns);
    story_set(story, host->request, time, shown && shown->number ? shown->number : STORY_BLANK);
    story_set(story, host->outcome, time, shown ? outcome_of(&shown->request) : STORY_BLANK);
    story_set(story, host->lba, time, shown ? shown->request.lba : STORY_BLANK);
    story_set(story, host->sectors, time, shown ? shown->request.sectors : STORY_BLANK);
}

/* Where requests overlap, the oldest is shown. */
const struct shown_request *host_story_finish(struct host_story *host, uint64_t end_ns)
{
    const struct shown_request *slowest = host->shown;
    uint64_t free_ns = 0;
    for (struct shown_request *shown = host->shown; shown < host->shown + host->count; shown++) {
        struct request *request = &shown->request;
        request->done_ns = request->done ? request->done_ns : end_ns;
        if (request->done_ns > free_ns) {
            show(host, MAX(free_ns, request->arrival_ns), shown);
            show(host, free_ns = request->done_ns, NULL);
        }
        if (request->done_ns - request->arrival_ns >
            slowest->request.done_ns - slowest->request.arrival_ns)
            slowest = shown;
    }
    return slowest;
}

/* Pins */

static void start_oldest_transfer(struct host_story *host, uint64_t time)
{
    const struct transfer *transfer = &host->transfers[host->transfers_out % TIMELINE_PLACES];
    bool moves = host->transfers_out != host->transfers_in && transfer->count;
    uint64_t direction = transfer->write ? LINK_FROM_HOST : LINK_TO_HOST;
    story_set(host->story, host->link, time, moves ? direction : LINK_IDLE);
    host->transfer_time = time;
}

/* The data path does not time a write's first beat, so the start of its turn stands in. */
static void retire_oldest_transfer(struct host_story *host, const struct controller *controller)
{
    const struct transfer *transfer = &host->transfers[host->transfers_out++ % TIMELINE_PLACES];
    struct shown_request *shown = find(host, controller_request(controller, transfer->id));
    uint64_t cycle = controller_timeline(controller)->passages[transfer->id].first_byte;
    if (shown && transfer->count && shown->first_byte_time == NO_MARKER)
        shown->first_byte_time =
            cycle ? story_time_of_cycle(host->story, cycle) : host->transfer_time;
}

void host_story_watch_pins(struct host_story *host, const struct controller *controller,
                           uint64_t cycle, const struct core_inputs *in,
                           const struct core_outputs *out)
{
    uint64_t time = story_time_of_cycle(host->story, cycle);
    if (in->command_valid && out->command_ready) {
        uint8_t id = command_from_beat(in->command).id;
        struct shown_request *shown = find(host, controller_request(controller, id));
        if (shown && shown->command_time == NO_MARKER) {
            shown->command_id = id;
            shown->command_time = time;
        }
    }
    if (in->done_valid && out->done_ready) {
        retire_oldest_transfer(host, controller);
        start_oldest_transfer(host, time);
    }
    if (out->transfer_valid) {
        host->transfers[host->transfers_in++ % TIMELINE_PLACES] = transfer_from_beat(out->transfer);
        if (host->transfers_in - host->transfers_out == 1)
            start_oldest_transfer(host, time);
    }
}
