/*
 * What the PC and the soft CPU tell each other, at BOARD_MAILBOX. The PC loads the firmware that it
 * was built with, so this layout need not last; `size_bytes` catches a stale image.
 */
#ifndef PLATTER_BOARD_MAILBOX_H
#define PLATTER_BOARD_MAILBOX_H

#include "disk/datasheet.h"
#include "firmware/config.h"
#include "interface/command.h"

#define MAILBOX_ASKED UINT32_MAX

enum mailbox_state {
    MAILBOX_STARTING,
    MAILBOX_RUNNING,
    MAILBOX_STALE,   /* the image expects orders of another size */
    MAILBOX_NO_ROOM, /* these settings need more memory than there is */
    MAILBOX_TRAPPED,
    MAILBOX_NO_CARD, /* CARD_STATUS says why */
};

enum mailbox_metering {
    METER_OFF,
    METER_IN_MAILBOX, /* the CPU keeps the totals */
    METER_BY_MARKS,   /* it writes each operation to CLOCK_MARK, and a simulator keeps them */
};

struct mailbox_orders {
    uint32_t size_bytes;
    uint32_t policy;        /* its number */
    uint32_t metering;      /* enum mailbox_metering */
    uint32_t timing_only;   /* the medium has no bytes */
    uint32_t sdram_sectors; /* that the SDRAM stores of it */
    uint32_t card;          /* its bytes are the card's, and not the SDRAM's */
    uint32_t no_delays;     /* it is as quick as they are, and `drive` is not used */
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
    uint32_t statistics_address; /* of struct firmware_statistics */
    uint64_t capacity_sectors;
    uint32_t report_addresses[COMMAND_IDS]; /* of each id's struct command_report */
    uint32_t memory_bytes;                  /* the end of what the firmware uses */

    /* Set to MAILBOX_ASKED, it is filled in when the CPU is next woken with nothing to do. */
    uint32_t duplicated_sectors;

    struct mailbox_orders orders;
    struct mailbox_meter meter;
};

#endif
