/* Allocates or ends the process, and finds how much memory there is. */
#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>

static void *checked(void *block)
{
    if (!block) {
        fputs("platter: out of memory\n", stderr);
        exit(2);
    }
    return block;
}

void *must_allocate(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size));
}

void *must_resize(void *block, size_t count, size_t size)
{
    return checked(reallocarray(block, count ? count : 1, size));
}

char *must_copy(const char *text)
{
    return checked(strdup(text));
}

void *must_map_stack(size_t bytes)
{
    void *stack =
        mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
    mprotect(checked(stack == MAP_FAILED ? NULL : stack), 1, PROT_NONE);
    return stack;
}

uint64_t memory_installed_bytes(void)
{
    struct sysinfo machine;
    if (sysinfo(&machine) != 0)
        return UINT64_MAX;
    return ((uint64_t)machine.totalram + machine.totalswap) * machine.mem_unit;
}

uint64_t memory_reservable_bytes(void)
{
    struct rlimit space, data;
    if (getrlimit(RLIMIT_AS, &space) != 0 || getrlimit(RLIMIT_DATA, &data) != 0)
        return UINT64_MAX;
    return MIN(space.rlim_cur, data.rlim_cur);
}
