/* What passes between the host and the controller. The values are those on the core's ports. */
#ifndef PLATTER_INTERFACE_COMMAND_H
#define PLATTER_INTERFACE_COMMAND_H

#include <stdbool.h>
#include <stdint.h>

#define SECTOR_BYTES        512u
#define LBA_BITS            48
#define COMMAND_IDS         32
#define COMMAND_MAX_SECTORS 0xffffffu

enum command_op { COMMAND_READ, COMMAND_WRITE, COMMAND_FLUSH, COMMAND_DISCARD };

enum hint { HINT_CONCURRENCY, HINT_STREAMING, HINT_RANDOM, HINT_METADATA, HINT_DO_NOT_CACHE };

enum command_status { STATUS_OK, STATUS_MEDIUM_ERROR, STATUS_BUS_ERROR, STATUS_INVALID };

struct command {
    uint64_t lba;
    uint32_t sectors;
    uint8_t id;   /* the queue tag: unique among the commands outstanding */
    uint8_t op;   /* enum command_op */
    uint8_t hint; /* enum hint */
    bool fua;
};

/* A descriptor: sectors of one page to move to or from the host. */
struct transfer {
    uint16_t page;
    uint8_t first;
    uint8_t count; /* 0 moves nothing, and only completes the command */
    uint8_t id;
    bool write; /* from the host to the cache */
    bool last;  /* the command completes when this is retired */
};

/* A medium descriptor: sectors of one page to move to or from the medium. */
struct medium_transfer {
    uint64_t lba;     /* of the page's sector 0 */
    uint32_t sectors; /* a bitmap */
    uint16_t page;
    bool write; /* from the cache to the medium */
    bool last;  /* of its run */
};

struct completion {
    uint8_t id;
    uint8_t status;  /* enum command_status */
    bool automated;  /* hardware served all of it */
    uint16_t cycles; /* if so, from command accepted to first descriptor valid */
};

#endif
