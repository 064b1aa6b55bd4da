/* Logs issues and completions cheaply, and searches the log only when a requeue comes. */
#include "trace/requeue.h"

static bool is_same_request(const struct request_mark *a, const struct request_mark *b)
{
    return a->end_bytes == b->end_bytes && a->device == b->device && a->op == b->op;
}

static bool is_in_flight(const struct requeues *requeues, const struct request_mark *request)
{
    int balance = 0;
    for (uint64_t age = 1; age <= requeues->recorded && age <= REQUEUE_HISTORY && balance <= 0;
         age++) {
        const struct request_mark *mark =
            &requeues->history[(requeues->recorded - age) % REQUEUE_HISTORY];
        if (is_same_request(mark, request))
            balance += mark->in_flight;
    }
    return balance > 0;
}

static void drop_waiting(struct requeues *requeues, uint32_t index)
{
    memmove(&requeues->waiting[index], &requeues->waiting[index + 1],
            (--requeues->waiting_count - index) * sizeof *requeues->waiting);
}

static bool take_waiting(struct requeues *requeues, const struct request_mark *request)
{
    for (uint32_t i = 0; i < requeues->waiting_count; i++) {
        if (is_same_request(&requeues->waiting[i], request)) {
            drop_waiting(requeues, i);
            return true;
        }
    }
    return false;
}

bool requeues_follow(struct requeues *requeues, uint32_t device, const struct event *event)
{
    if (event->stage == STAGE_QUEUE || event->stage == STAGE_INSERT)
        return false;
    bool has_extent = event->op != COMMAND_FLUSH && event->bytes > 0;
    struct request_mark request = {
        .end_bytes = has_extent ? event->offset_bytes + event->bytes : 0,
        .device = device,
        .op = has_extent ? event->op : COMMAND_FLUSH,
        .in_flight = event->stage == STAGE_ISSUE ? 1 : -1,
    };
    if (event->stage == STAGE_REQUEUE) {
        if (!is_in_flight(requeues, &request))
            return false;
        if (requeues->waiting_count == REQUEUE_WAITING)
            drop_waiting(requeues, 0);
        requeues->waiting[requeues->waiting_count++] = request;
    }
    /* A requeued request may fail, and so complete without another issue. */
    if (event->stage == STAGE_COMPLETE && requeues->waiting_count > 0 &&
        !is_in_flight(requeues, &request) && take_waiting(requeues, &request))
        return false;
    requeues->history[requeues->recorded++ % REQUEUE_HISTORY] = request;
    return event->stage == STAGE_ISSUE && take_waiting(requeues, &request);
}
