#include "lib/arena.h"

static size_t aligned(size_t bytes)
{
    return (bytes + sizeof(uint64_t) - 1) & ~(sizeof(uint64_t) - 1);
}

void *arena_take(struct arena *arena, size_t count, size_t item_bytes)
{
    size_t room_bytes = (arena->size_bytes - arena->used_bytes) & ~(sizeof(uint64_t) - 1);
    size_t bytes;
    if (arena->exhausted || __builtin_mul_overflow(count, item_bytes, &bytes) ||
        bytes > room_bytes) {
        arena->exhausted = true;
        return NULL;
    }
    if (count <= 2 && bytes < arena->near_bytes) {
        arena->near += aligned(bytes);
        arena->near_bytes -= aligned(bytes);
        return arena->near - aligned(bytes);
    }
    void *start = (unsigned char *)arena->memory + arena->used_bytes;
    __builtin_memset(start, 0, bytes);
    arena->used_bytes += aligned(bytes);
    return start;
}

void arena_keep_near(struct arena *arena, size_t bytes)
{
    arena->near = arena_take(arena, aligned(bytes), 1);
    arena->near_bytes = arena->near ? aligned(bytes) : 0;
}
