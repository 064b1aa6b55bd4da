/* The card host with a card in its slot, and a user of its medium port who checks every byte. */
#ifndef PLATTER_TESTBENCH_CARD_SLOT_H
#define PLATTER_TESTBENCH_CARD_SLOT_H

#include "base/random.h"
#include "host.h"

#define MS UINT64_C(1000000)

/* As in rtl/sd/platter_sd.vh. */
enum fault {
    NO_FAULT,
    NO_RESPONSE,
    BAD_RESPONSE,
    BAD_DATA,
    TIMED_OUT,
    CARD_ERROR,
    OUT_OF_RANGE,
    UNSUPPORTED
};

struct slot {
    struct host *host;
    struct card *card; /* NULL if there is none */
    struct card_options inserted;
    struct host_inputs in;
    struct host_outputs out;
    struct random random;
    uint64_t now_ns;
    uint32_t setbacks;

    uint32_t pattern;       /* every word that is moved; 0 for random ones */
    uint32_t stall_percent; /* of the cycles on each of the port's streams */
    uint64_t pull_ns;       /* when the card is pulled out; 0 for never */
    uint64_t reset_ns;      /* when a request is abandoned, for a reset; 0 for never */

    /* May be NULL. It stands between host and card, and may break the protocol's rules. */
    struct card_pins (*tamper)(struct slot *slot, struct card_pins pins);
};

/* Makes the card's image, and 1 MiB of it unless the options give a size. */
void slot_open(struct slot *slot, struct card_options options);
void slot_close(struct slot *slot);

/* These fail the test if the card sees a rule broken, unless there is a `tamper`. */
enum fault slot_start(struct slot *slot);

/*
 * Each moves fresh random bytes. It fails the test if a request that succeeds has moved others, if
 * a sector is left with bytes that nobody gave it, or if the port's beats are not the request's.
 */
enum fault slot_read(struct slot *slot, uint64_t lba, uint32_t sectors);
enum fault slot_write(struct slot *slot, uint64_t lba, uint32_t sectors);

#endif
