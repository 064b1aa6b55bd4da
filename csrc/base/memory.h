/* Allocation for set-up code, where running out of memory leaves nothing better to do than stop. */
#ifndef PLATTER_BASE_MEMORY_H
#define PLATTER_BASE_MEMORY_H

#include <stddef.h>
#include <stdint.h>

__attribute__((returns_nonnull)) void *must_allocate(size_t count, size_t size); /* zeroed */
__attribute__((returns_nonnull)) void *must_resize(void *block, size_t count, size_t size);
__attribute__((returns_nonnull)) char *must_copy(const char *text);

/* For munmap. Its lowest page faults, so that an overflow does no harm. */
__attribute__((returns_nonnull)) void *must_map_stack(size_t bytes);

/* What the machine has, swap included; and what this process may reserve, used or not. */
uint64_t memory_installed_bytes(void);
uint64_t memory_reservable_bytes(void);

#endif
