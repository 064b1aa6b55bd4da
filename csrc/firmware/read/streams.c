#include "firmware/read/streams.h"

#include "firmware/state.h"

/* A stream outlasts a non-sequential read, until it has been silent for this many tables' worth of
 * reads. */
#define PATIENCE 4

bool streams_create(struct firmware *firmware, struct arena *arena)
{
    firmware->streams.table = ARENA_NEW(arena, struct stream, firmware->config.streams.count);
    return !arena->exhausted;
}

static struct stream *nearest(struct firmware *firmware, uint64_t lba)
{
    const struct streams_config *config = &firmware->config.streams;
    uint32_t reach = most(config->near_sectors, config->skip_sectors);
    struct stream *best = NULL;
    uint64_t best_distance = UINT64_MAX;
    for (uint32_t i = 0; i < config->count; i++) {
        struct stream *stream = &firmware->streams.table[i];
        if (lba > stream->end + reach || lba + config->near_sectors < stream->end || !stream->reads)
            continue;
        uint64_t distance = lba > stream->end ? lba - stream->end : stream->end - lba;
        if (distance < best_distance) {
            best = stream;
            best_distance = distance;
        }
    }
    return best;
}

static struct stream *stalest(struct firmware *firmware)
{
    uint32_t count = firmware->config.streams.count;
    struct stream *best = firmware->streams.table;
    uint32_t best_age = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct stream *stream = &firmware->streams.table[i];
        uint32_t age = firmware->streams.reads - stream->used;
        if (stream->reads < 2)
            age += PATIENCE * count;
        if (age > best_age) {
            best = stream;
            best_age = age;
        }
    }
    return best;
}

static enum counter kind_of_step(const struct firmware *firmware, const struct stream *stream,
                                 uint64_t lba)
{
    if (lba > stream->end)
        return COUNT_SKIP_SEQUENTIAL;
    bool interleaved = stream->used + 1 != firmware->streams.reads;
    return lba < stream->end || interleaved ? COUNT_NEAR_SEQUENTIAL : COUNT_SEQUENTIAL;
}

struct stream *streams_note(struct firmware *firmware, uint64_t lba, uint32_t sectors)
{
    if (!firmware->config.streams.count)
        return NULL;
    uint64_t end = lba + sectors;
    firmware->streams.reads++;
    struct stream *stream = nearest(firmware, lba);
    if (!stream) {
        stream = stalest(firmware);
        *stream = (struct stream){.sectors = sectors, .reads = 1};
    } else if (lba < stream->last_lba || end > stream->last_end) { /* or else it is a repeat */
        tally(firmware, kind_of_step(firmware, stream, lba), 1);
        tally(firmware, COUNT_STREAMS, stream->reads == 1);
        stream->reads += stream->reads < UINT32_MAX;
        stream->sectors = least((uint64_t)stream->sectors + sectors, UINT32_MAX);
    }
    stream->last_lba = lba;
    stream->last_end = end;
    stream->end = most(stream->end, end);
    stream->used = firmware->streams.reads;
    return stream;
}

void streams_note_fetched(struct stream *stream, uint64_t lba, uint64_t end)
{
    /* The row may have passed to another stream since the job began. */
    if (stream && lba <= most(stream->end, stream->fetched_end) && end >= stream->end)
        stream->fetched_end = end;
}
