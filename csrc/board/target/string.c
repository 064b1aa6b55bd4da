/* The functions that GCC calls even in freestanding code. */
#include <stddef.h>
#include <stdint.h>

typedef uint32_t __attribute__((may_alias)) word;

void *memset(void *to, int value, size_t size);
void *memcpy(void *restrict to, const void *restrict from, size_t size);

void *memset(void *to, int value, size_t size)
{
    unsigned char *at = to, *end = at + size;
    if ((uintptr_t)at % sizeof(word) == 0)
        for (; (size_t)(end - at) >= sizeof(word); at += sizeof(word))
            *(word *)at = (unsigned char)value * 0x01010101u;
    while (at != end)
        *at++ = (unsigned char)value;
    return to;
}

void *memcpy(void *restrict to, const void *restrict from, size_t size)
{
    unsigned char *at = to, *end = at + size;
    const unsigned char *source = from;
    if (((uintptr_t)at | (uintptr_t)source) % sizeof(word) == 0)
        for (; (size_t)(end - at) >= sizeof(word); at += sizeof(word), source += sizeof(word))
            *(word *)at = *(const word *)source;
    while (at != end)
        *at++ = *source++;
    return to;
}
