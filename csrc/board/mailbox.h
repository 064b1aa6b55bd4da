/*
 * What the PC and the soft CPU tell each other, at BOARD_MAILBOX. The PC loads the firmware that it
 * was built with, so this layout need not last; `size_bytes` catches a stale image.
 */
#ifndef PLATTER_BOARD_MAILBOX_H
#define PLATTER_BOARD_MAILBOX_H

#include "disk/datasheet.h"
#include "firmware/config.h"

enum mailbox_state {
    MAILBOX_STARTING,
    MAILBOX_RUNNING,
    MAILBOX_STALE,   /* the image expects orders of another size */
    MAILBOX_NO_ROOM, /* these settings need more memory than there is */
    MAILBOX_TRAPPED,
};

struct mailbox_orders {
    uint32_t size_bytes;
    uint32_t policy; /* its number */
    uint32_t metered;
    struct datasheet drive;
    struct firmware_config config;
};

/* The last is the time that is no operation's. */
struct mailbox_meter {
    uint32_t counts[COSTS + 1];
    uint32_t total_ns[COSTS + 1];
};

struct mailbox {
    uint32_t image_crc; /* of what is loaded; only the PC uses it */
    uint32_t state;     /* enum mailbox_state */
    uint32_t trap_address;
    uint32_t counters_address; /* of the firmware's COUNTERS counts, 64 bits each */
    uint64_t capacity_sectors;
    struct mailbox_orders orders;
    struct mailbox_meter meter;
};

#endif
