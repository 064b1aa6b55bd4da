/*
 * The firmware's settings. device/firmware_settings.c gives each its key, default and meaning.
 * They are plain integers, laid out alike on the PC and the board, so they can be sent as bytes.
 */
#ifndef PLATTER_FIRMWARE_CONFIG_H
#define PLATTER_FIRMWARE_CONFIG_H

#include <stdbool.h>
#include <stdint.h>

#include "firmware/costs.h"

#define MAX_SEGMENTS    1024
#define MAX_STREAMS     64
#define MAX_HINT_RANGES 8
#define MAX_CANDIDATES  64

enum organization { ORGANIZATION_PAGED, ORGANIZATION_SEGMENTED, ORGANIZATION_CIRCULAR };
enum write_mode { WRITE_BACK, WRITE_THROUGH };
enum fit { FIT_FIRST, FIT_BEST };
enum bad_prefetch { BAD_PREFETCH_STOP, BAD_PREFETCH_SKIP };
enum scheduler { SCHEDULER_FCFS, SCHEDULER_SSTF, SCHEDULER_CLOOK, SCHEDULER_SPTF };
enum flush_mode { FLUSH_OFF, FLUSH_FIXED, FLUSH_ADAPTIVE };

struct cache_config {
    uint32_t pages; /* the core's, or fewer */
    uint8_t index_bits;
    bool enabled;
    uint8_t organization; /* enum organization */
    uint8_t write;        /* enum write_mode */
    bool automation, sequencer;
    bool static_max;
    uint8_t free_pages;
};

struct segments_config {
    uint32_t count;
    uint32_t size_sectors; /* 0 shares out the whole cache */
    uint32_t max_writing;  /* 0 for no limit */
    bool dedicated_write;
    bool read_written;
    bool keep_request;
    bool overrun;
    bool drop_whole;
    uint32_t circular_count;
    uint8_t fit; /* enum fit */
};

struct prefetch_config {
    bool enabled;
    bool zero_latency;
    bool extension;
    bool on_hit;
    bool adaptive;
    uint8_t on_error; /* enum bad_prefetch */
    uint32_t lookahead_sectors;
    uint32_t look_behind_sectors;
    uint32_t minimum_sectors;
};

struct streams_config {
    uint32_t count;
    uint32_t near_sectors;
    uint32_t skip_sectors;
    uint32_t reuse_sectors; /* 0 for no reuse */
};

struct hint_range {
    uint64_t lba, end;
    uint8_t hint; /* enum hint */
};

struct hints_config {
    bool enabled;
    uint8_t range_count;
    struct hint_range ranges[MAX_HINT_RANGES];
};

struct queue_config {
    uint64_t max_wait_ns;
    uint32_t seek_margin_ns;
    uint8_t scheduler; /* enum scheduler */
    uint8_t window, plan_ahead;
    uint8_t retries;
    bool write_answers_reads;
};

struct destage_config {
    uint64_t idle_ns;
    uint32_t max_sectors;
    uint32_t gap_sectors;
    uint32_t max_writes; /* 0 for no limit */
    uint8_t log_areas;   /* 0 for no log */
    uint8_t candidates;
    uint8_t dirty_limit_percent, reserve_percent, eager_percent;
    bool when_idle;
    bool zero_latency;
};

struct flush_config {
    uint64_t interval_ns;
    uint8_t mode; /* enum flush_mode */
    uint8_t high_percent, low_percent;
    uint8_t share_percent, min_share_percent, initial_share_percent;
    uint32_t tolerance_thousandths, aggressiveness_thousandths;
};

struct cleaning_rule {
    uint8_t threshold_percent, share_percent;
};

struct cleaning_config {
    uint64_t interval_ns;
    bool enabled;
    uint8_t hit_ratio_percent;
    struct cleaning_rule cold, hot; /* below that hit ratio, and from it up */
};

struct firmware_config {
    struct cache_config cache;
    struct segments_config segments;
    struct prefetch_config prefetch;
    struct streams_config streams;
    struct hints_config hints;
    struct queue_config queue;
    struct destage_config destage;
    struct flush_config flush;
    struct cleaning_config cleaning;

    /* The simulator charges these, and the scheduler allows for them. */
    uint32_t cost_ns[COSTS];
    uint32_t repeat_ns[COSTS]; /* later in the same pass, with the code in the processor's cache */
};

#endif
