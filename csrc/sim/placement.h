/* Where a trace's records fall on the simulated device. */
#ifndef PLATTER_SIM_PLACEMENT_H
#define PLATTER_SIM_PLACEMENT_H

#include "device/array/array_config.h"
#include "sim/simulator.h"
#include "trace/trace.h"

/* What becomes of an address past the end. */
enum address_fit { ADDRESS_REFUSE, ADDRESS_WRAP, ADDRESS_SCALE };

extern const char *const address_fit_names[]; /* ends with NULL */

struct placement {
    struct trace *trace;
    const struct simulator *simulator;
    enum address_fit fit;
    uint32_t luns;         /* an array's, which take the trace's devices; or 0 */
    uint64_t span_sectors; /* of the trace, under ADDRESS_SCALE */
    uint32_t devices;      /* that have been given a LUN */
    uint8_t lun_of[ARRAY_MAX_LUNS];
    bool lun_taken[ARRAY_MAX_LUNS];
    uint64_t moved, clipped_discards;
};

bool placement_init(struct placement *placement, struct trace *trace,
                    const struct simulator *simulator, enum address_fit fit, struct error *error);

/* Sets the request's `lun`, `lba` and `sectors`. A discard may be left with none. */
bool placement_place(struct placement *placement, const struct trace_record *record,
                     struct request *request, struct error *error);

#endif
