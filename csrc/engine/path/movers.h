/* The Verilated mover and medium channel, as their shared library offers them. No bytes cross. */
#ifndef PLATTER_ENGINE_PATH_MOVERS_H
#define PLATTER_ENGINE_PATH_MOVERS_H

#include "model/pins.h"

/* An AXI4 port in one cycle. The memory takes every address at once. */
struct memory_port_pins {
    bool r_valid, w_ready, b_valid; /* the memory's; the rest are the master's */
    bool r_ready, w_valid, w_last, b_ready, ar_valid, aw_valid;
    uint8_t ar_length;
};

struct mover_pins {
    uint64_t transfer;
    bool transfer_valid;
    bool beat_allowed; /* the host link takes or gives a beat */
    struct memory_port_pins memory;

    bool transfer_ready, done_valid, idle;
    bool sending, receiving; /* it would move a beat */
    uint8_t id;              /* of the command whose beat it is sending */
};

/* The medium at its other end takes and gives a beat in every cycle. */
struct channel_pins {
    struct medium_transfer transfer;
    bool transfer_valid;
    struct memory_port_pins memory;

    bool transfer_ready, moved_valid, idle;
};

/* Each runs one cycle: it reads the inputs among the pins, and fills in that same cycle's outputs.
 */
struct movers {
    void (*mover_cycle)(struct movers *movers, struct mover_pins *pins);
    void (*channel_cycle)(struct movers *movers, struct channel_pins *pins);
    void (*close)(struct movers *movers);
};

/* They come fresh from reset. */
#define MOVERS_ENTRY_POINT "platter_open_movers"
typedef struct movers *movers_entry_point(void);

#endif
