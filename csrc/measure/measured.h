/* A measured trace: what a real drive was asked, one request at a time, and how long each took. */
#ifndef PLATTER_MEASURE_MEASURED_H
#define PLATTER_MEASURE_MEASURED_H

#include "base/text.h"

#define MEASURED_MAX_REQUESTS 10000000
#define MEASURED_MAX_SECTORS  (1u << 23)
#define MEASURED_MAX_SECONDS  1000

struct measured_request {
    uint64_t lba, line;
    uint64_t service_ns;
    uint64_t gap_ns; /* from its completion to the next one's issue */
    uint64_t simulated_ns;
    uint32_t sectors;
    bool write;
};

struct measured_units {
    uint64_t time_ns; /* of one unit in the file */
    bool in_bytes;    /* its addresses and sizes; otherwise in sectors */
};

struct measured {
    struct measured_request *requests;
    size_t count;
};

/* Lines of "R|W action address size service gap". Free `requests` even after an error. */
bool measured_read(struct measured *measured, struct text *text, struct measured_units units,
                   struct error *error);

#endif
