/* Joins the Verilated movers to the memory and the link, and skips the cycles in which they only
 * wait. */
#include "engine/path/data_path.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "engine/libraries.h"
#include "engine/path/link_pacer.h"

#define DESCRIPTOR_PLACES 64

/* With no handshake for so long, the mover will not change until an input does. */
#define SETTLING_CYCLES 2

struct data_path {
    struct movers *movers;
    struct mover_pins mover;
    struct channel_pins channel;
    struct cache_memory memory;
    struct link_pacer link;

    uint64_t descriptors[DESCRIPTOR_PLACES]; /* as they would wait in the core */
    uint32_t descriptors_in, descriptors_out;

    uint64_t last_cycle; /* that the mover ran */
    uint32_t still_cycles;
    struct beat_watch watch;
    struct data_path_observer observer;
};

struct data_path *data_path_open(const struct data_path_options *options, struct error *error)
{
    char name[32], what[48];
    snprintf(name, sizeof name, "movers-%u.so", options->data_bits);
    snprintf(what, sizeof what, "the data path of %u bits", options->data_bits);
    void *symbol =
        library_symbol(&(struct library){name, "csrc/engine/path/build-movers.sh",
                                         MOVERS_ENTRY_POINT, what, "set core.data_path=off"},
                       error);
    if (!symbol)
        return NULL;
    struct data_path *path = must_allocate(1, sizeof *path);
    path->movers = ((movers_entry_point *)symbol)();
    path->memory.timing = options->memory;
    path->link.cycle_ps = (int64_t)options->cycle_ps;
    path->link.beat_ps = (int64_t)options->beat_ps;
    path->mover.idle = path->channel.idle = true;
    return path;
}

void data_path_close(struct data_path *path)
{
    if (path)
        path->movers->close(path->movers);
    free(path);
}

void data_path_observe(struct data_path *path, struct data_path_observer observer)
{
    path->observer = observer;
}

void data_path_add_descriptor(struct data_path *path, uint64_t beat)
{
    path->descriptors[path->descriptors_in++ % DESCRIPTOR_PLACES] = beat;
    path->mover.idle = false;
}

void data_path_add_medium_descriptor(struct data_path *path, const struct medium_transfer *transfer)
{
    path->channel.transfer = *transfer;
    path->channel.transfer_valid = true;
    path->channel.idle = false;
}

static bool run_mover(struct data_path *path, uint64_t cycle, struct passage *passages)
{
    struct mover_pins *pins = &path->mover;
    pins->transfer_valid = path->descriptors_in != path->descriptors_out;
    pins->transfer = path->descriptors[path->descriptors_out % DESCRIPTOR_PLACES];
    link_pacer_pass(&path->link, cycle - 1 - path->last_cycle);
    pins->beat_allowed = !path->link.beat_ps || link_pacer_allows_beat(&path->link);
    link_pacer_pass(&path->link, 1);
    path->last_cycle = cycle;
    cache_memory_show(&path->memory, MEMORY_FOR_HOST, &pins->memory);

    path->movers->mover_cycle(path->movers, pins);

    bool wanted = pins->sending || pins->receiving, moved = wanted && pins->beat_allowed;
    bool taken = pins->transfer_valid && pins->transfer_ready;
    bool accessed = cache_memory_watch(&path->memory, MEMORY_FOR_HOST, cycle, &pins->memory);
    link_pacer_watch(&path->link, wanted, moved);
    beat_watch_note(&path->watch, cycle, pins->sending ? &passages[pins->id] : NULL, moved);
    path->descriptors_out += taken;
    pins->idle &= path->descriptors_in == path->descriptors_out;
    path->still_cycles = taken || accessed || pins->done_valid ? 0 : path->still_cycles + 1;
    return pins->done_valid;
}

static bool run_channel(struct data_path *path, uint64_t cycle)
{
    struct channel_pins *pins = &path->channel;
    cache_memory_show(&path->memory, MEMORY_FOR_MEDIUM, &pins->memory);
    path->movers->channel_cycle(path->movers, pins);
    cache_memory_watch(&path->memory, MEMORY_FOR_MEDIUM, cycle, &pins->memory);
    pins->transfer_valid &= !pins->transfer_ready;
    return pins->moved_valid;
}

static uint64_t next_cycle(const struct data_path *path, uint64_t cycle)
{
    if (path->channel.idle && path->mover.idle)
        return UINT64_MAX;
    if (!path->channel.idle || path->still_cycles < SETTLING_CYCLES)
        return cycle + 1;
    uint64_t left = link_pacer_cycles_left(&path->link);
    return MIN(left == UINT64_MAX ? left : cycle + left + 1,
               cache_memory_next_cycle(&path->memory, MEMORY_FOR_HOST, cycle + 1));
}

uint64_t data_path_run(struct data_path *path, uint64_t cycle, struct passage *passages,
                       struct data_path_answers *answers)
{
    cache_memory_begin_cycle(&path->memory, cycle);
    answers->done = !path->mover.idle && run_mover(path, cycle, passages);
    answers->moved = !path->channel.idle && run_channel(path, cycle);
    if (path->observer.ran)
        path->observer.ran(path->observer.context, cycle, &path->mover, &path->channel);
    return next_cycle(path, cycle);
}
