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
