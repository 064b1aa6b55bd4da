/*
 * The soft CPU's instruction cache is 4 KiB and direct-mapped, and a miss costs about as much as 16
 * instructions. Functions that run for every page of a run are linked side by side, so that they
 * do not evict each other.
 */
#ifndef PLATTER_LIB_HOT_H
#define PLATTER_LIB_HOT_H

#define EACH_PAGE __attribute__((hot))

/* The same, for a loop that must not be merged into its much larger caller. */
#define PAGE_LOOP __attribute__((hot, noinline))

/* For what such a function rarely calls, to keep it short. */
#define RARELY __attribute__((cold, noinline))

#endif
