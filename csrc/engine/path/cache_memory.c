/* Decides which port's beat moves in each cycle, and keeps the reads that are under way. */
#include "engine/path/cache_memory.h"

#include <sys/param.h>

static uint64_t after_refresh(const struct memory_timing *timing, uint64_t cycle)
{
    if (!timing->refresh_interval_cycles)
        return cycle;
    uint64_t left = timing->refresh_interval_cycles - cycle % timing->refresh_interval_cycles;
    return left <= timing->refresh_cycles ? cycle + left : cycle;
}

uint64_t cache_memory_next_cycle(const struct cache_memory *memory, enum memory_user user,
                                 uint64_t cycle)
{
    const struct memory_port *port = &memory->ports[user];
    if (port->has_write_beat)
        return after_refresh(&memory->timing, cycle);
    if (port->has_read_beat || port->reads_in == port->reads_out)
        return UINT64_MAX;
    return after_refresh(&memory->timing,
                         MAX(cycle, port->reads[port->reads_out % MEMORY_BURSTS].due_cycle));
}

static void move_beat(struct memory_port *port)
{
    if (port->has_write_beat) {
        port->has_write_beat = false;
        port->responses += port->write_ends_burst;
    } else {
        port->has_read_beat = true;
        port->reads_out += --port->reads[port->reads_out % MEMORY_BURSTS].beats == 0;
    }
}

void cache_memory_begin_cycle(struct cache_memory *memory, uint64_t cycle)
{
    enum memory_user user = memory->last_served;
    for (int asked = 0; asked < MEMORY_USERS; asked++) {
        user = (user + 1) % MEMORY_USERS;
        if (cache_memory_next_cycle(memory, user, cycle) != cycle)
            continue;
        move_beat(&memory->ports[user]);
        memory->last_served = user;
        if (memory->timing.shared)
            return;
    }
}

void cache_memory_show(const struct cache_memory *memory, enum memory_user user,
                       struct memory_port_pins *pins)
{
    const struct memory_port *port = &memory->ports[user];
    pins->r_valid = port->has_read_beat;
    pins->w_ready = !port->has_write_beat;
    pins->b_valid = port->responses != 0;
}

bool cache_memory_watch(struct cache_memory *memory, enum memory_user user, uint64_t cycle,
                        const struct memory_port_pins *pins)
{
    struct memory_port *port = &memory->ports[user];
    bool read = pins->r_valid && pins->r_ready, written = pins->w_valid && pins->w_ready;
    bool responded = pins->b_valid && pins->b_ready;
    if (pins->ar_valid) {
        uint32_t place = port->reads_in++ % MEMORY_BURSTS;
        port->reads[place].due_cycle = cycle + memory->timing.latency_cycles;
        port->reads[place].beats = pins->ar_length + 1u;
    }
    if (written) {
        port->has_write_beat = true;
        port->write_ends_burst = pins->w_last;
    }
    port->has_read_beat &= !read;
    port->responses -= responded;
    return read || written || responded || pins->ar_valid || pins->aw_valid;
}
