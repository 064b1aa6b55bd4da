/* The Verilated platter_sd_host, as pins that C can drive. The build defines TIMEOUT_MS. */
#ifndef PLATTER_TESTBENCH_CARD_HOST_H
#define PLATTER_TESTBENCH_CARD_HOST_H

#include "card.h"

#define HOST_CYCLE_NS 20

struct host_inputs {
    bool reset;
    uint64_t request;
    uint32_t store;
    bool request_valid, store_valid, load_ready, status_ready;
    struct card_pins lines;
};

struct host_outputs {
    bool request_ready, store_ready, load_valid, status_valid;
    uint32_t load;
    uint8_t status;
    bool started, setback;
    uint8_t startup_fault;
    uint32_t last_sector;
    struct card_pins pins;
};

/* Its registers power up at random. In a build with mutants, $MUTANT chooses one. */
struct host *host_new(int seed);
void host_free(struct host *host);

/* No output follows an input within a cycle, so these are the outputs for all of the next one. */
struct host_outputs host_cycle(struct host *host, const struct host_inputs *inputs);

#endif
