/* Finds sequential runs among the reads, several at once. */
#ifndef PLATTER_FIRMWARE_READ_STREAMS_H
#define PLATTER_FIRMWARE_READ_STREAMS_H

#include "lib/arena.h"

struct firmware;

/* Every read belongs to one. It counts as a stream from its second read on. */
struct stream {
    uint64_t last_lba, last_end; /* its latest read */
    uint64_t end;                /* its highest */
    uint64_t fetched_end;        /* how far the medium has been read for it */
    uint32_t sectors, reads;     /* so far */
};

/* What the searches look at, kept apart so that they touch little memory. */
struct stream_key {
    uint32_t end;  /* its low bits */
    uint32_t used; /* when, in reads; earlier by its handicap, if it has only one read */
};

struct streams {
    struct stream *table;
    struct stream_key *keys;
    uint32_t latest; /* the row of the last read */
    uint32_t reads;
};

bool streams_create(struct firmware *firmware, struct arena *arena);

/* The stream that so many adjacent reads continue, or begin. NULL where detection is off. */
struct stream *streams_note(struct firmware *firmware, uint64_t lba, uint32_t sectors,
                            uint32_t reads);

/* The medium has been read over this range. */
void streams_note_fetched(struct stream *stream, uint64_t lba, uint64_t end);

#endif
