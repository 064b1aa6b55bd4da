/* The hash table of chunks behind a footprint, and the halving of it when it is full. */
#include "trace/footprint.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"

#define BLOCK_SECTORS 8
#define CHUNK_BLOCKS  64
#define SLOTS         (1u << 18)
#define MAX_CHUNKS    (SLOTS / 4 * 3)

struct chunk {
    uint64_t hash;   /* of the device and the chunk's number; no two chunks share one */
    uint64_t blocks; /* 0 in a free slot */
};

static void mark(struct footprint *footprint, uint64_t hash, uint64_t blocks)
{
    /* The hash's high bits decide whether a chunk is kept, and its low bits pick the slot. */
    if (hash > UINT64_MAX >> footprint->halvings)
        return;
    struct chunk *chunk = &footprint->chunks[hash % SLOTS];
    while (chunk->blocks && chunk->hash != hash)
        chunk = &footprint->chunks[(size_t)(chunk + 1 - footprint->chunks) % SLOTS];
    footprint->count += chunk->blocks == 0;
    *chunk = (struct chunk){hash, chunk->blocks | blocks};
}

static void halve(struct footprint *footprint)
{
    struct chunk *old = footprint->chunks;
    *footprint = (struct footprint){must_allocate(SLOTS, sizeof *old), 0, footprint->halvings + 1};
    for (uint32_t i = 0; i < SLOTS; i++)
        if (old[i].blocks)
            mark(footprint, old[i].hash, old[i].blocks);
    free(old);
}

void footprint_add(struct footprint *footprint, const struct trace_record *record)
{
    if (!footprint->chunks)
        footprint->chunks = must_allocate(SLOTS, sizeof *footprint->chunks);
    uint64_t first = record->lba / BLOCK_SECTORS;
    uint64_t last = (record->lba + record->sectors - 1) / BLOCK_SECTORS;
    for (uint64_t chunk = first / CHUNK_BLOCKS; chunk <= last / CHUNK_BLOCKS; chunk++) {
        uint64_t blocks = UINT64_MAX;
        if (chunk == first / CHUNK_BLOCKS)
            blocks <<= first % CHUNK_BLOCKS;
        if (chunk == last / CHUNK_BLOCKS)
            blocks &= UINT64_MAX >> (CHUNK_BLOCKS - 1 - last % CHUNK_BLOCKS);
        struct random mixer = {(uint64_t)record->device << LBA_BITS | chunk};
        mark(footprint, random_next(&mixer), blocks);
        while (footprint->count > MAX_CHUNKS)
            halve(footprint);
    }
}

uint64_t footprint_bytes(const struct footprint *footprint)
{
    uint64_t blocks = 0;
    for (uint32_t i = 0; footprint->chunks && i < SLOTS; i++)
        if (footprint->chunks[i].blocks)
            blocks += (uint64_t)__builtin_popcountll(footprint->chunks[i].blocks);
    return blocks * BLOCK_SECTORS * SECTOR_BYTES << footprint->halvings;
}

void footprint_release(struct footprint *footprint)
{
    free(footprint->chunks);
}
