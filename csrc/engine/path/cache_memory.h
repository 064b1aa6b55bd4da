/*
 * The timing of cache memory behind two AXI4 ports. Reads are pipelined and writes are posted. Each
 * port has a register for one beat either way, so a port that is kept waiting holds up no other.
 */
#ifndef PLATTER_ENGINE_PATH_CACHE_MEMORY_H
#define PLATTER_ENGINE_PATH_CACHE_MEMORY_H

#include "engine/path/movers.h"

/* A mover has four descriptors of 32 sectors in flight, and a sector is two bursts at most. */
#define MEMORY_BURSTS 256

enum memory_user { MEMORY_FOR_HOST, MEMORY_FOR_MEDIUM, MEMORY_USERS };

struct memory_timing {
    uint32_t latency_cycles;          /* from a read address to its first beat; at least 1 */
    uint32_t refresh_interval_cycles; /* 0 for none */
    uint32_t refresh_cycles;          /* at the end of each interval, no beat moves */
    bool shared;                      /* the two ports take turns, a beat at a time */
};

struct memory_port {
    struct {
        uint64_t due_cycle;
        uint32_t beats;
    } reads[MEMORY_BURSTS];
    uint32_t reads_in, reads_out;
    bool has_read_beat, has_write_beat, write_ends_burst;
    uint32_t responses;
};

struct cache_memory {
    struct memory_timing timing;
    struct memory_port ports[MEMORY_USERS];
    enum memory_user last_served;
};

/* Moves this cycle's beats within the memory. Then each port can show its pins, and watch them. */
void cache_memory_begin_cycle(struct cache_memory *memory, uint64_t cycle);
void cache_memory_show(const struct cache_memory *memory, enum memory_user user,
                       struct memory_port_pins *pins);

/* Returns whether anything was handed over. */
bool cache_memory_watch(struct cache_memory *memory, enum memory_user user, uint64_t cycle,
                        const struct memory_port_pins *pins);

/* The first cycle from this one on in which a beat could move for the user, or UINT64_MAX. */
uint64_t cache_memory_next_cycle(const struct cache_memory *memory, enum memory_user user,
                                 uint64_t cycle);

#endif
