/*
 * A measured drive's command overheads and bus, as a shell around the controller. The controller
 * runs as if both took no time. The shell holds its medium jobs back until the command and its
 * data would be there, and works out when the host would see each completion.
 */
#ifndef PLATTER_DRIVE_BUS_H
#define PLATTER_DRIVE_BUS_H

#include "disk/disk.h"
#include "interface/command.h"
#include "settings/settings.h"

extern const struct setting_table bus_settings;

/* Reads and writes each have a set of these. The index is whether the command before was a write.
 */
struct bus_times {
    uint32_t hit_ns[2], miss_ns[2];
    uint32_t sector_ns, reconnect_ns, completion_ns;
};

struct bus_config {
    struct bus_times read, write;
    uint32_t data_setup_ns, flush_ns;
    uint32_t scattered_write_ns, scattered_reconnect_ns, write_disconnect_ns;
    uint32_t write_data_delay_ns, write_seek_delay_ns, write_positioning_ns;
    uint32_t watermark_sectors, write_watermark_sectors;
    uint8_t watermark_percent;
};

struct bus_command {
    uint64_t lba, end;
    uint64_t issued_ns;
    bool after_write;
    bool scattered; /* a write to which bus.scattered_write applies */
    bool cached; /* a write that is acknowledged from the cache, or a read that began with a hit */

    /* A read's sectors up to `fetched` are timed. It has the bus from `data_ns` on. */
    uint64_t fetched;
    uint64_t seek_ns; /* when a write may move the arm */
    uint64_t data_ns, data_end_ns;
    bool missed;
};

struct bus {
    struct bus_config config;
    bool write_back;
    struct medium inner;
    struct disk *disk; /* behind `inner`; NULL for flash */

    struct bus_command commands[COMMAND_IDS];
    uint32_t reads, writes; /* bits by id: reads outstanding, and writes that can hold a job back */
    uint64_t free_ns;
    uint64_t last_end; /* of the latest command */
    bool last_wrote;
};

/* False if no bus.* key is set, so that there is no need of a shell. */
bool bus_init(struct bus *bus, const struct settings *settings, const struct medium *inner,
              struct disk *disk);

struct medium bus_medium(struct bus *bus);

void bus_command_begins(struct bus *bus, uint64_t now_ns, const struct command *command);
uint64_t bus_command_ends(struct bus *bus, uint64_t now_ns, const struct command *command);

#endif
