/*
 * Walks an FST file's blocks. Each is a type byte, a length that counts itself, and a body; numbers
 * are 64-bit and big-endian. A block's length counts only the bytes that reached the disk, so the
 * parts that can be cut short are measured too: the times, the signals' widths and their names.
 */
#include "base/fst_check.h"

#include <endian.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

#define NUMBER_BYTES     sizeof(uint64_t)
#define VARINT_GOES_ON   0x80
#define LZ4_LONG_LENGTH  15
#define LZ4_MIN_MATCH    4
#define LZ4_OFFSET_BYTES 2

enum block_type {
    BLOCK_CHANGES = 1,
    BLOCK_GEOMETRY = 3,
    BLOCK_HIERARCHY = 4,
    BLOCK_CHANGES_ALIASED = 5,
    BLOCK_HIERARCHY_LZ4 = 6,
    BLOCK_HIERARCHY_LZ4_TWICE = 7,
    BLOCK_CHANGES_ALIASED_2 = 8,
    BLOCK_UNFINISHED = 255,
};

/* Varints, which are compressed by zlib unless that would not have made them smaller. */
struct table {
    uint64_t start, stored_bytes, plain_bytes, entries;
};

static bool read_at(FILE *file, uint64_t place, void *bytes, size_t size)
{
    return fseeko(file, (off_t)place, SEEK_SET) == 0 && fread(bytes, 1, size, file) == size;
}

/* 0 past the end. */
static uint64_t number_at(FILE *file, uint64_t place)
{
    uint64_t number;
    return read_at(file, place, &number, sizeof number) ? be64toh(number) : 0;
}

static bool has_every_entry(FILE *file, struct table table)
{
    bool compressed = table.stored_bytes != table.plain_bytes;
    uint8_t *stored = malloc(table.stored_bytes + 1);
    uint8_t *plain = compressed ? malloc(table.plain_bytes + 1) : stored;
    uLongf size = table.plain_bytes;
    bool ok = stored && plain && read_at(file, table.start, stored, table.stored_bytes) &&
              (!compressed || uncompress(plain, &size, stored, table.stored_bytes) == Z_OK);
    uint64_t entries = 0;
    for (uLongf i = 0; ok && i < size; i++)
        entries += !(plain[i] & VARINT_GOES_ON);
    if (compressed)
        free(plain);
    free(stored);
    return ok && entries == table.entries;
}

/* The table ends the block, but for its plain size, its stored size and its count. */
static bool has_every_time(FILE *file, uint64_t body, uint64_t end)
{
    uint64_t sizes = end - 3 * NUMBER_BYTES, stored_bytes = number_at(file, sizes + NUMBER_BYTES);
    return sizes >= body && stored_bytes <= sizes - body &&
           has_every_entry(file, (struct table){sizes - stored_bytes, stored_bytes,
                                                number_at(file, sizes),
                                                number_at(file, sizes + 2 * NUMBER_BYTES)});
}

/* The body is the table's plain size, its count, and the table. */
static bool has_every_width(FILE *file, uint64_t body, uint64_t end)
{
    uint64_t start = body + 2 * NUMBER_BYTES;
    return start <= end &&
           has_every_entry(file, (struct table){start, end - start, number_at(file, body),
                                                number_at(file, body + NUMBER_BYTES)});
}

static uint64_t lz4_length(FILE *file, unsigned nibble)
{
    uint64_t length = nibble;
    for (int more = nibble == LZ4_LONG_LENGTH ? UINT8_MAX : 0; more == UINT8_MAX;)
        length += (uint8_t)(more = fgetc(file));
    return length;
}

/*
 * The body is a plain size and an LZ4 block, whose lengths must add up to it. Each of its sequences
 * is a token of two lengths, the literals, and except in the last, a match's offset.
 */
static bool has_every_name(FILE *file, uint64_t body, uint64_t end)
{
    uint64_t expected = number_at(file, body), plain_bytes = 0;
    for (int token; (token = fgetc(file)) != EOF;) {
        uint64_t literals = lz4_length(file, token >> 4), place = ftello(file) + literals;
        plain_bytes += literals;
        if (place >= end)
            return place == end && plain_bytes == expected;
        fseeko(file, (off_t)place + LZ4_OFFSET_BYTES, SEEK_SET);
        plain_bytes += LZ4_MIN_MATCH + lz4_length(file, token & LZ4_LONG_LENGTH);
    }
    return false;
}

static bool is_whole_block(FILE *file, uint8_t type, uint64_t body, uint64_t end)
{
    if (type == BLOCK_CHANGES || type == BLOCK_CHANGES_ALIASED || type == BLOCK_CHANGES_ALIASED_2)
        return has_every_time(file, body, end);
    if (type == BLOCK_HIERARCHY_LZ4)
        return has_every_name(file, body, end);
    return type == BLOCK_GEOMETRY ? has_every_width(file, body, end) : type != BLOCK_UNFINISHED;
}

/* The writer adds the geometry and then the hierarchy when it closes the file. */
static bool has_every_block(FILE *file, uint64_t size)
{
    bool has_geometry = false;
    uint8_t type = BLOCK_UNFINISHED;
    for (uint64_t at = 0, length; at < size; at += 1 + length) {
        length = number_at(file, at + 1);
        if (length < NUMBER_BYTES || length > size - at - 1 || !read_at(file, at, &type, 1) ||
            !is_whole_block(file, type, at + 1 + NUMBER_BYTES, at + 1 + length))
            return false;
        has_geometry |= type == BLOCK_GEOMETRY;
    }
    return has_geometry && (type == BLOCK_HIERARCHY || type == BLOCK_HIERARCHY_LZ4 ||
                            type == BLOCK_HIERARCHY_LZ4_TWICE);
}

bool fst_is_whole(const char *path)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    bool whole = fseeko(file, 0, SEEK_END) == 0 && has_every_block(file, ftello(file));
    fclose(file);
    return whole;
}
