#include "interface/request.h"

#include <string.h>
#include <sys/param.h>

void request_reset(struct request *request)
{
    request->done = request->automated = false;
    request->status = STATUS_OK;
    request->outcome = REQUEST_HIT;
    request->cycles = 0;
    memset(request->time_ns, 0, sizeof request->time_ns);
}

void request_take_result(struct request *request, const struct request *inner)
{
    if (inner->status != STATUS_OK)
        request->status = inner->status;
    request->outcome = inner->outcome;
    request->automated = inner->automated;
    request->cycles = inner->cycles;
    request->hit = inner->hit;
    for (int part = 0; part < TIME_PARTS; part++)
        request->time_ns[part] += inner->time_ns[part];
}

uint64_t request_overlap(const struct request *request, uint64_t lba, uint64_t sectors)
{
    uint64_t first = MAX(request->lba, lba);
    uint64_t end = MIN(request->lba + request->sectors, lba + sectors);
    return end > first ? end - first : 0;
}

static uint64_t take(uint64_t *part_ns, uint64_t left_ns)
{
    *part_ns = MIN(*part_ns, left_ns);
    return left_ns - *part_ns;
}

static uint64_t excess(uint64_t a, uint64_t b)
{
    return a > b ? a - b : 0;
}

/* The core's own count runs from `accepted` to `described`, and leaves out waits for room. */
void request_time_hit(struct request *request, const struct passage *passage, uint64_t completed)
{
    struct hit_cycles *hit = &request->hit;
    uint64_t *parts = hit->parts;
    uint64_t started = MAX(passage->described, passage->link_free);
    hit->first_byte = passage->first_byte - passage->offered;
    hit->completion = completed - passage->offered;
    parts[HIT_DISPATCH] = excess(passage->accepted - passage->offered, passage->full_cycles);
    parts[HIT_WALK] = MIN(passage->described + 1 - passage->planned, request->cycles);
    parts[HIT_FIRMWARE] = request->cycles - parts[HIT_WALK];
    parts[HIT_QUEUE] =
        excess(passage->described - passage->offered, parts[HIT_DISPATCH] + request->cycles);
    parts[HIT_TRANSFERS] = started - passage->described;
    parts[HIT_MEMORY] = excess(passage->first_fetched, started) + passage->gap_cycles;
    uint64_t left = hit->completion;
    for (int part = 0; part < HIT_DATA; part++)
        left = take(&parts[part], left);
    parts[HIT_DATA] = left;
}

void request_finish(struct request *request, uint64_t now_ns)
{
    uint64_t *parts = request->time_ns, left_ns = now_ns - request->arrival_ns;
    left_ns = take(&parts[TIME_HOST_QUEUE], left_ns);
    left_ns = take(&parts[TIME_SEEK], left_ns);
    left_ns = take(&parts[TIME_ROTATION], left_ns);
    left_ns = take(&parts[TIME_MEDIUM], left_ns);
    left_ns = take(&parts[TIME_CONTROLLER], left_ns);
    parts[TIME_WAIT] = take(&parts[TIME_LINK], left_ns);
    request->done = true;
    request->done_ns = now_ns;
}
