#include "sim/placement.h"

#include <inttypes.h>
#include <sys/param.h>

/* Scaling moves regions of 16 MiB whole, so that sequential runs stay sequential. */
#define REGION_SECTORS    32768u
#define ALIGNMENT_SECTORS 2048u

const char *const address_fit_names[] = {"refuse", "wrap", "scale", NULL};

bool placement_init(struct placement *placement, struct trace *trace,
                    const struct simulator *simulator, enum address_fit fit, struct error *error)
{
    *placement = (struct placement){trace, simulator, fit, .luns = simulator_luns(simulator)};
    return fit != ADDRESS_SCALE || trace_span(trace, &placement->span_sectors, error);
}

static uint64_t scale(uint64_t lba, uint64_t span_sectors, uint64_t capacity_sectors)
{
    uint64_t offset = lba % REGION_SECTORS;
    uint64_t last_start = capacity_sectors - MIN(capacity_sectors, REGION_SECTORS);
    uint64_t region = (uint64_t)((unsigned __int128)(lba - offset) * last_start / span_sectors);
    return region - region % ALIGNMENT_SECTORS + offset;
}

static bool refuse(const struct placement *placement, const struct trace_record *record,
                   const struct request *request, uint64_t capacity_sectors, struct error *error)
{
    bool too_long = request->sectors > capacity_sectors;
    return error_set(error,
                     "%s:%" PRIu64 ": sectors %" PRIu64 " to %" PRIu64
                     " run past the end of the %s, which has %" PRIu64 "%s; use %s",
                     trace_name(placement->trace), record->line, request->lba,
                     request->lba + request->sectors - 1, placement->luns ? "LUN" : "drive",
                     capacity_sectors,
                     !placement->luns && record->device ? " for all devices, laid end to end" : "",
                     too_long ? "a larger --drive" : "--fit wrap, --fit scale or a larger --drive");
}

static bool fit(struct placement *placement, const struct trace_record *record,
                struct request *request, struct error *error)
{
    uint64_t capacity = simulator_capacity_sectors(placement->simulator, request->lun);
    bool shrink = placement->span_sectors > capacity;
    if (!shrink && request->lba + request->sectors <= capacity)
        return true;

    uint64_t lba = request->lba;
    if (shrink)
        lba = scale(lba, placement->span_sectors, capacity);
    if (placement->fit != ADDRESS_REFUSE)
        lba %= capacity;
    if (request->op == COMMAND_DISCARD) {
        uint64_t room = capacity - MIN(lba, capacity);
        placement->clipped_discards += request->sectors > room;
        request->sectors = MIN(request->sectors, room);
        request->lba = room ? lba : 0;
        return true;
    }
    if (placement->fit == ADDRESS_REFUSE || request->sectors > capacity)
        return refuse(placement, record, request, capacity, error);
    lba = MIN(lba, capacity - request->sectors);
    placement->moved += lba != request->lba;
    request->lba = lba;
    return true;
}

/* A device takes the LUN with its own number if it can, and else the first that is free. */
static void give_lun(struct placement *placement, uint32_t device)
{
    uint64_t lun;
    struct error not_a_number;
    if (!units_parse(VALUE_COUNT, trace_device_name(placement->trace, device), &lun,
                     &not_a_number) ||
        lun >= placement->luns || placement->lun_taken[lun])
        for (lun = 0; placement->lun_taken[lun];)
            lun++;
    placement->lun_taken[lun] = true;
    placement->lun_of[device] = (uint8_t)lun;
}

static bool choose_lun(struct placement *placement, const struct trace_record *record,
                       struct request *request, struct error *error)
{
    if (record->device >= placement->luns)
        return error_set(error,
                         "%s:%" PRIu64 ": device %s needs a LUN, and all %u are taken; raise "
                         "array.luns, or pick one with --device",
                         trace_name(placement->trace), record->line,
                         trace_device_name(placement->trace, record->device), placement->luns);
    while (placement->devices <= record->device)
        give_lun(placement, placement->devices++);
    request->lun = placement->lun_of[record->device];
    request->lba = record->lba;
    return true;
}

bool placement_place(struct placement *placement, const struct trace_record *record,
                     struct request *request, struct error *error)
{
    request->sectors = record->sectors;
    bool ok = placement->luns ? choose_lun(placement, record, request, error)
                              : trace_place(placement->trace, record, &request->lba, error);
    if (request->op == COMMAND_FLUSH)
        request->lba = 0;
    return ok && (request->op == COMMAND_FLUSH || fit(placement, record, request, error));
}
