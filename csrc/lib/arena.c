#include "lib/arena.h"

void *arena_take(struct arena *arena, size_t count, size_t item_bytes)
{
    size_t room_bytes = (arena->size_bytes - arena->used_bytes) & ~(sizeof(uint64_t) - 1);
    size_t bytes;
    if (arena->exhausted || __builtin_mul_overflow(count, item_bytes, &bytes) ||
        bytes > room_bytes) {
        arena->exhausted = true;
        return NULL;
    }
    void *start = (unsigned char *)arena->memory + arena->used_bytes;
    __builtin_memset(start, 0, bytes);
    arena->used_bytes += (bytes + sizeof(uint64_t) - 1) & ~(sizeof(uint64_t) - 1);
    return start;
}
