/* What the firmware counts. docs/reference/firmware-counters.md says what each means. */
#ifndef PLATTER_FIRMWARE_COUNTERS_H
#define PLATTER_FIRMWARE_COUNTERS_H

/* X(identifier, its name in results) */
#define FIRMWARE_COUNTERS(X)                                                                       \
    X(HANDOVERS, "firmware.handovers")                                                             \
    X(TABLE_OPERATIONS, "firmware.table_operations")                                               \
    X(SOFTWARE_LOOKUPS, "firmware.software_lookups")                                               \
    X(EVICTIONS, "cache.evictions")                                                                \
    X(EVICTIONS_REFUSED, "cache.evictions_refused")                                                \
    X(CHAIN_EVICTIONS, "cache.chain_evictions")                                                    \
    X(ROOM_WAITS, "cache.room_waits")                                                              \
    X(BYPASSED_READS, "cache.bypassed_reads")                                                      \
    X(DROPPED_SECTORS, "cache.dropped_sectors")                                                    \
    X(READ_JOBS, "medium.reads")                                                                   \
    X(DEMANDED_SECTORS, "medium.demanded_sectors")                                                 \
    X(SHARED_READS, "medium.shared_reads")                                                         \
    X(SUPERSEDED_READS, "medium.superseded_reads")                                                 \
    X(RETRIES, "medium.retries")                                                                   \
    X(READ_ERRORS, "medium.read_errors")                                                           \
    X(WRITE_ERRORS, "medium.write_errors")                                                         \
    X(SYNC_ERRORS, "medium.sync_errors")                                                           \
    X(AHEAD_SECTORS, "prefetch.lookahead_sectors")                                                 \
    X(BEHIND_SECTORS, "prefetch.look_behind_sectors")                                              \
    X(PREFETCH_USED, "prefetch.used_sectors")                                                      \
    X(PREFETCH_WASTED, "prefetch.wasted_sectors")                                                  \
    X(ZERO_LATENCY_JOBS, "prefetch.zero_latency_jobs")                                             \
    X(EXTENSIONS, "prefetch.extensions")                                                           \
    X(RESTARTS, "prefetch.restarts")                                                               \
    X(JOINS, "prefetch.joins")                                                                     \
    X(PREEMPTIONS, "prefetch.preemptions")                                                         \
    X(MINIMUMS, "prefetch.minimums")                                                               \
    X(BAD_PREFETCHES, "prefetch.bad_sectors")                                                      \
    X(STREAMS, "streams.detected")                                                                 \
    X(SEQUENTIAL, "streams.sequential_reads")                                                      \
    X(NEAR_SEQUENTIAL, "streams.near_reads")                                                       \
    X(SKIP_SEQUENTIAL, "streams.skip_reads")                                                       \
    X(RECYCLED_SECTORS, "streams.recycled_sectors")                                                \
    X(HINT_STREAMING, "hints.streaming")                                                           \
    X(HINT_RANDOM, "hints.random")                                                                 \
    X(HINT_METADATA, "hints.metadata")                                                             \
    X(HINT_DO_NOT_CACHE, "hints.do_not_cache")                                                     \
    X(REORDERED, "queue.reordered")                                                                \
    X(AGED, "queue.aged")                                                                          \
    X(OVERLAP_WAITS, "queue.overlap_waits")                                                        \
    X(DESTAGE_JOBS, "destage.jobs")                                                                \
    X(DESTAGED_SECTORS, "destage.sectors")                                                         \
    X(REWRITTEN_SECTORS, "destage.rewritten_sectors")                                              \
    X(DESTAGE_IDLE, "destage.when_idle")                                                           \
    X(DESTAGE_ROOM, "destage.for_room")                                                            \
    X(DESTAGE_FLUSH, "destage.for_flush")                                                          \
    X(DESTAGE_THROUGH, "destage.for_write_through")                                                \
    X(DESTAGE_PERIODIC, "destage.periodic")                                                        \
    X(FLUSH_INTERVALS, "flush.intervals")                                                          \
    X(CLEANED, "cleaning.freed")                                                                   \
    X(RUNS, "firmware.runs")                                                                       \
    X(RESUMES, "firmware.resumes")

#define COUNTER_IDENTIFIER(identifier, name) COUNT_##identifier,
enum counter { FIRMWARE_COUNTERS(COUNTER_IDENTIFIER) COUNTERS };

const char *counter_name(enum counter counter);

#endif
