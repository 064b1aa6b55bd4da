/* Says before a read whether it will hit, and learns from how long it then took. */
#ifndef PLATTER_PREDICTOR_PREDICTOR_H
#define PLATTER_PREDICTOR_PREDICTOR_H

#include "interface/request.h"
#include "predictor/history.h"
#include "predictor/profile.h"

struct predictor {
    const struct profile *profile;
    struct history history;
};

/* The profile outlives the predictor. */
void predictor_init(struct predictor *predictor, const struct profile *profile);
void predictor_free(struct predictor *predictor);

enum request_outcome predictor_decide(const struct predictor *predictor, uint64_t lba,
                                      uint64_t sectors);

/* All that a host knows of a command, once it is done. */
struct observation {
    uint64_t lba, sectors;
    uint64_t response_ns;
    uint8_t op; /* enum command_op */
};

void predictor_learn(struct predictor *predictor, const struct observation *seen);

#endif
