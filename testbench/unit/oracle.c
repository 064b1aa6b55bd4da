#include "oracle.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "unit.h"

#define MAX_CACHES 16
#define MAX_DRIVES 16
#define ID_BITS    32 /* a stamp is the write's version, above the sector's number in the map */
#define GARBAGE    UINT64_MAX

/* A growing hash map that numbers its keys from 0. */
struct numbering {
    uint64_t *keys;
    uint32_t *slots; /* a number plus one */
    uint32_t count, capacity;
};

struct sector {
    uint32_t newest;    /* the version of the last write or discard issued */
    uint32_t discarded; /* of the last discard */
    uint32_t durable;   /* of the newest write stored and synced */
};

struct stamps {
    uint64_t *items;
    size_t count, capacity;
};

struct issued {
    struct request request;
    uint32_t version;
    uint32_t *oldest_allowed; /* for each sector of a read */
    uint8_t *moved;           /* likewise: how often */
    size_t acknowledged_before;
    struct issued *earlier;
};

struct oracle {
    struct oracle_tally tally;
    unsigned index_bits;
    uint32_t version;
    struct issued *last_issued;

    struct numbering addresses;
    struct sector *sectors;
    struct stamps acknowledged; /* every sector of every write that has succeeded */
    size_t known_durable;       /* so many of those have been checked */

    struct stamps caches[MAX_CACHES];
    struct numbering places; /* on the drives */
    struct stamps stored;
    struct stamps unsynced[MAX_DRIVES];
    bool sync_fails;
    const struct simulator *clock;
    uint64_t destroyed_ns[MAX_DRIVES]; /* 0 for never */
};

static uint32_t *slot_of(const struct numbering *numbering, uint64_t key)
{
    uint32_t mask = 2 * numbering->capacity - 1, at = (key * 0x9e3779b97f4a7c15u) >> 32 & mask;
    while (numbering->slots[at] && numbering->keys[numbering->slots[at] - 1] != key)
        at = (at + 1) & mask;
    return &numbering->slots[at];
}

static void grow(struct numbering *numbering)
{
    numbering->capacity = MAX(1024, 2 * numbering->capacity);
    numbering->keys = must_resize(numbering->keys, numbering->capacity, sizeof(uint64_t));
    free(numbering->slots);
    numbering->slots = must_allocate(2 * numbering->capacity, sizeof(uint32_t));
    for (uint32_t i = 0; i < numbering->count; i++)
        *slot_of(numbering, numbering->keys[i]) = i + 1;
}

static uint32_t number_of(struct numbering *numbering, uint32_t unit, uint64_t lba)
{
    if (numbering->count == numbering->capacity)
        grow(numbering);
    uint64_t key = (uint64_t)unit << LBA_BITS | lba;
    uint32_t *slot = slot_of(numbering, key);
    if (!*slot) {
        numbering->keys[numbering->count] = key;
        *slot = ++numbering->count;
    }
    return *slot - 1;
}

static uint64_t *stamp_at(struct stamps *stamps, size_t index, uint64_t initial)
{
    if (index >= stamps->capacity) {
        stamps->capacity = 2 * index + 64;
        stamps->items = must_resize(stamps->items, stamps->capacity, sizeof(uint64_t));
    }
    while (stamps->count <= index)
        stamps->items[stamps->count++] = initial;
    return &stamps->items[index];
}

static void append(struct stamps *stamps, uint64_t stamp)
{
    stamp_at(stamps, stamps->count, stamp);
}

static uint32_t sector_id(struct oracle *oracle, uint32_t lun, uint64_t lba)
{
    uint32_t known = oracle->addresses.count, capacity = oracle->addresses.capacity;
    uint32_t id = number_of(&oracle->addresses, lun, lba);
    if (oracle->addresses.capacity != capacity)
        oracle->sectors =
            must_resize(oracle->sectors, oracle->addresses.capacity, sizeof *oracle->sectors);
    if (id == known)
        oracle->sectors[id] = (struct sector){0};
    return id;
}

static uint64_t stamp_of(uint32_t version, uint32_t id)
{
    return (uint64_t)version << ID_BITS | id;
}

static uint64_t *in_cache(struct oracle *oracle, unsigned cache, uint32_t cache_sector)
{
    assert_in_range(cache, 0, MAX_CACHES - 1);
    return stamp_at(&oracle->caches[cache], cache_sector, GARBAGE);
}

static uint64_t *on_drive(struct oracle *oracle, unsigned drive, uint64_t lba)
{
    return stamp_at(&oracle->stored, number_of(&oracle->places, drive, lba), 0);
}

static bool is_destroyed(const struct oracle *oracle, unsigned drive)
{
    return drive < MAX_DRIVES && oracle->destroyed_ns[drive] &&
           simulator_now_ns(oracle->clock) > oracle->destroyed_ns[drive];
}

static void violate(struct oracle *oracle, const struct issued *issued, uint64_t lba,
                    const char *what)
{
    static const char *const ops[] = {"read", "write", "flush", "discard"};
    const struct request *request = &issued->request;
    if (oracle->tally.violations++ == 0)
        snprintf(oracle->tally.first_violation, sizeof oracle->tally.first_violation,
                 "request %u (%s %" PRIu64 "+%" PRIu64 "), sector %" PRIu64 ": %s", issued->version,
                 ops[request->op], request->lba, request->sectors, lba, what);
}

struct request *oracle_issue(struct oracle *oracle, const struct request *request)
{
    struct issued *issued = must_allocate(1, sizeof *issued);
    *issued = (struct issued){*request, ++oracle->version,
                              .acknowledged_before = oracle->acknowledged.count,
                              .earlier = oracle->last_issued};
    oracle->last_issued = issued;
    oracle->tally.outstanding++;
    issued->request.context = issued;
    issued->oldest_allowed = must_allocate(request->sectors, sizeof *issued->oldest_allowed);
    issued->moved = must_allocate(request->sectors, sizeof *issued->moved);
    for (uint64_t i = 0; i < request->sectors; i++) {
        uint32_t id = sector_id(oracle, request->lun, request->lba + i);
        struct sector *sector = &oracle->sectors[id];
        issued->oldest_allowed[i] = sector->newest;
        if (request->op != COMMAND_READ)
            sector->newest = issued->version;
        if (request->op == COMMAND_DISCARD)
            sector->discarded = issued->version;
    }
    return &issued->request;
}

static void check_read(struct oracle *oracle, const struct issued *issued, uint64_t lba,
                       uint64_t stamp)
{
    uint32_t id = sector_id(oracle, issued->request.lun, lba);
    uint32_t oldest_allowed = issued->oldest_allowed[lba - issued->request.lba];
    uint32_t version = stamp ? stamp >> ID_BITS : oracle->sectors[id].discarded;
    oracle->tally.sectors_checked++;
    if (stamp && (uint32_t)stamp != id)
        violate(oracle, issued, lba, stamp == GARBAGE ? "garbage" : "another sector's data");
    else if (version < oldest_allowed)
        violate(oracle, issued, lba, stamp ? "an older write's data" : "zeros, after a write");
    else if (stamp && version > issued->version)
        oracle->tally.sectors_overtaken++;
}

static bool move(void *context, unsigned cache, struct request *request,
                 const struct transfer *transfer, uint64_t lba)
{
    struct oracle *oracle = context;
    uint32_t sectors = transfer->count;
    uint32_t cache_sector = (transfer->page << oracle->index_bits) + transfer->first;
    struct issued *issued = request->context;
    if (lba < request->lba || lba + sectors > request->lba + request->sectors) {
        violate(oracle, issued, lba, "moved, and not part of the request");
        return true;
    }
    for (uint32_t i = 0; i < sectors; i++) {
        uint64_t *stamp = in_cache(oracle, cache, cache_sector + i);
        issued->moved[lba + i - request->lba]++;
        if (request->op == COMMAND_WRITE)
            *stamp = stamp_of(issued->version, sector_id(oracle, request->lun, lba + i));
        else
            check_read(oracle, issued, lba + i, *stamp);
    }
    return true;
}

static bool load(void *context, unsigned cache, unsigned drive, uint64_t lba, uint32_t sectors,
                 uint32_t cache_sector)
{
    struct oracle *oracle = context;
    oracle->tally.loads++;
    for (uint32_t i = 0; i < sectors; i++)
        *in_cache(oracle, cache, cache_sector + i) =
            is_destroyed(oracle, drive) ? GARBAGE : *on_drive(oracle, drive, lba + i);
    return true;
}

static bool store(void *context, unsigned cache, unsigned drive, uint64_t lba, uint32_t sectors,
                  uint32_t cache_sector)
{
    struct oracle *oracle = context;
    oracle->tally.stores++;
    for (uint32_t i = 0; i < sectors && !is_destroyed(oracle, drive); i++) {
        uint64_t stamp = *in_cache(oracle, cache, cache_sector + i);
        *on_drive(oracle, drive, lba + i) = stamp;
        if (drive < MAX_DRIVES)
            append(&oracle->unsynced[drive], stamp);
    }
    return true;
}

static bool discard(void *context, unsigned drive, uint64_t lba, uint32_t sectors)
{
    for (uint32_t i = 0; i < sectors; i++)
        *on_drive(context, drive, lba + i) = 0;
    return true;
}

void oracle_lose_unsynced(struct oracle *oracle)
{
    struct stamps *unsynced = &oracle->unsynced[0];
    for (size_t i = 0; i < unsynced->count; i++)
        *on_drive(oracle, 0, oracle->addresses.keys[(uint32_t)unsynced->items[i]]) = GARBAGE;
    unsynced->count = 0;
    oracle->sync_fails = true;
}

static bool sync_drive(void *context, unsigned drive)
{
    struct oracle *oracle = context;
    if (oracle->sync_fails) {
        oracle->sync_fails = false;
        return false;
    }
    assert_in_range(drive, 0, MAX_DRIVES - 1);
    struct stamps *unsynced = &oracle->unsynced[drive];
    for (size_t i = 0; i < unsynced->count; i++) {
        uint64_t stamp = unsynced->items[i];
        if (stamp && stamp != GARBAGE)
            oracle->sectors[(uint32_t)stamp].durable = stamp >> ID_BITS;
    }
    unsynced->count = 0;
    return true;
}

static void check_durable(struct oracle *oracle, const struct issued *issued, uint64_t stamp)
{
    const struct sector *sector = &oracle->sectors[(uint32_t)stamp];
    if (MAX(sector->durable, sector->discarded) < stamp >> ID_BITS)
        violate(oracle, issued, oracle->addresses.keys[(uint32_t)stamp],
                "acknowledged as safe, and not on the medium");
}

static void check_sectors(struct oracle *oracle, const struct issued *issued)
{
    const struct request *request = &issued->request;
    for (uint64_t i = 0; i < request->sectors; i++) {
        if (issued->moved[i] != 1)
            violate(oracle, issued, request->lba + i, "not moved exactly once");
        if (request->op != COMMAND_WRITE)
            continue;
        uint64_t stamp =
            stamp_of(issued->version, sector_id(oracle, request->lun, request->lba + i));
        append(&oracle->acknowledged, stamp);
        if (request->fua)
            check_durable(oracle, issued, stamp);
    }
}

static void done(void *context, struct request *request)
{
    struct oracle *oracle = context;
    const struct issued *issued = request->context;
    oracle->tally.outstanding--;
    if (request->status != STATUS_OK)
        oracle->tally.failed_requests++;
    else if (request->op <= COMMAND_WRITE)
        check_sectors(oracle, issued);
    else if (request->op == COMMAND_FLUSH)
        while (oracle->known_durable < issued->acknowledged_before)
            check_durable(oracle, issued, oracle->acknowledged.items[oracle->known_durable++]);
}

struct device_hooks oracle_hooks(struct oracle *oracle)
{
    return (struct device_hooks){.done = done,
                                 .move = move,
                                 .load = load,
                                 .store = store,
                                 .discard = discard,
                                 .sync = sync_drive,
                                 .context = oracle};
}

struct oracle *oracle_new(unsigned index_bits)
{
    struct oracle *oracle = must_allocate(1, sizeof *oracle);
    oracle->index_bits = index_bits;
    return oracle;
}

void oracle_free(struct oracle *oracle)
{
    for (struct issued *issued; (issued = oracle->last_issued); free(issued)) {
        oracle->last_issued = issued->earlier;
        free(issued->oldest_allowed);
        free(issued->moved);
    }
    for (int i = 0; i < MAX_CACHES; i++)
        free(oracle->caches[i].items);
    for (int i = 0; i < MAX_DRIVES; i++)
        free(oracle->unsynced[i].items);
    free(oracle->addresses.keys);
    free(oracle->addresses.slots);
    free(oracle->places.keys);
    free(oracle->places.slots);
    free(oracle->sectors);
    free(oracle->acknowledged.items);
    free(oracle->stored.items);
    free(oracle);
}

const struct oracle_tally *oracle_tally(const struct oracle *oracle)
{
    return &oracle->tally;
}

uint64_t oracle_stamp_on_drive(struct oracle *oracle, unsigned drive, uint64_t lba)
{
    return *on_drive(oracle, drive, lba);
}

uint64_t oracle_newest_stamp(struct oracle *oracle, uint32_t lun, uint64_t lba)
{
    uint32_t id = sector_id(oracle, lun, lba);
    const struct sector *sector = &oracle->sectors[id];
    return sector->newest == sector->discarded ? 0 : stamp_of(sector->newest, id);
}

void oracle_destroy_drive(struct oracle *oracle, unsigned drive, const struct simulator *simulator,
                          uint64_t at_ns)
{
    oracle->clock = simulator;
    oracle->destroyed_ns[drive] = at_ns;
}

void oracle_assert_clean(const struct oracle *oracle, const char *case_name)
{
    if (oracle->tally.violations)
        fail_msg("%s: %" PRIu64 " violations; the first: %s", case_name, oracle->tally.violations,
                 oracle->tally.first_violation);
}
