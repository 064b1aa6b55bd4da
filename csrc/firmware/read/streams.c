#include "firmware/read/streams.h"

#include "firmware/state.h"

/* A stream outlasts a single read, until it has been silent for this many tables' worth of reads.
 */
#define PATIENCE 4

bool streams_create(struct firmware *firmware, struct arena *arena)
{
    struct streams *streams = &firmware->streams;
    uint32_t count = firmware->config.streams.count;
    streams->table = ARENA_NEW(arena, struct stream, count);
    streams->keys = ARENA_NEW(arena, struct stream_key, count);
    for (uint32_t row = 0; row < count && !arena->exhausted; row++)
        streams->keys[row].used = -PATIENCE * count;
    return !arena->exhausted;
}

static uint32_t nearest(struct firmware *firmware, uint64_t lba)
{
    const struct streams_config *config = &firmware->config.streams;
    const struct streams *streams = &firmware->streams;
    if (streams->table[streams->latest].end == lba && streams->table[streams->latest].reads) {
        charge(firmware, COST_PLAN);
        return streams->latest;
    }
    charge(firmware, COST_SEARCH);

    /* A stream is within reach if it ends in this window. The low bits rule out nearly all. */
    uint32_t reach = most(config->near_sectors, config->skip_sectors);
    uint32_t window = reach + config->near_sectors, from = (uint32_t)lba - reach;
    uint32_t best = NO_INDEX, best_distance = UINT32_MAX;
    const struct stream_key *keys = streams->keys;
    for (uint32_t row = 0, count = config->count; row < count; row++) {
        if (keys[row].end - from > window)
            continue;
        const struct stream *stream = &streams->table[row];
        uint64_t distance = lba > stream->end ? lba - stream->end : stream->end - lba;
        if (distance <= reach && distance < best_distance && stream->reads) {
            best = row;
            best_distance = distance;
        }
    }
    return best;
}

static uint32_t stalest(const struct firmware *firmware)
{
    const struct stream_key *keys = firmware->streams.keys;
    uint32_t best = 0, best_age = 0, now = firmware->streams.reads;
    for (uint32_t row = 0, count = firmware->config.streams.count; row < count; row++) {
        if (now - keys[row].used > best_age) {
            best = row;
            best_age = now - keys[row].used;
        }
    }
    return best;
}

static enum counter kind_of_step(const struct stream *stream, uint64_t lba, bool interleaved)
{
    if (lba > stream->end)
        return COUNT_SKIP_SEQUENTIAL;
    return lba < stream->end || interleaved ? COUNT_NEAR_SEQUENTIAL : COUNT_SEQUENTIAL;
}

struct stream *streams_note(struct firmware *firmware, uint64_t lba, uint32_t sectors,
                            uint32_t reads)
{
    struct streams *streams = &firmware->streams;
    uint32_t count = firmware->config.streams.count;
    if (!count)
        return NULL;
    uint64_t end = lba + sectors;
    streams->reads++;
    uint32_t row = nearest(firmware, lba);
    if (row == NO_INDEX) {
        row = stalest(firmware);
        streams->table[row] = (struct stream){lba, end, .sectors = sectors, .reads = 1};
    }
    struct stream *stream = &streams->table[row];
    if (lba < stream->last_lba || end > stream->last_end) { /* or else it is new, or a repeat */
        tally(firmware, kind_of_step(stream, lba, row != streams->latest), reads);
        tally(firmware, COUNT_STREAMS, stream->reads == 1);
        stream->reads = least((uint64_t)stream->reads + reads, UINT32_MAX);
        stream->sectors = least((uint64_t)stream->sectors + sectors, UINT32_MAX);
    }
    stream->last_lba = lba;
    stream->last_end = end;
    stream->end = most(stream->end, end);
    streams->keys[row] = (struct stream_key){
        stream->end, streams->reads - (stream->reads < 2 ? PATIENCE * count : 0)};
    streams->latest = row;
    return stream;
}

void streams_note_fetched(struct stream *stream, uint64_t lba, uint64_t end)
{
    /* The row may have passed to another stream since the job began. */
    if (stream && lba <= most(stream->end, stream->fetched_end) && end >= stream->end)
        stream->fetched_end = end;
}
