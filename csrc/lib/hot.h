/*
 * The soft CPU's instruction cache is 4 KiB and direct-mapped, and a miss costs about as much as 16
 * instructions. Functions that run for every page of a run are linked side by side, so that they
 * do not evict each other.
 */
#ifndef PLATTER_LIB_HOT_H
#define PLATTER_LIB_HOT_H

#if __STDC_HOSTED__ /* a large processor is better left to its compiler */
#define EACH_PAGE
#define PAGE_LOOP
#define RARELY __attribute__((noinline))
#else
#define EACH_PAGE __attribute__((hot))
#define PAGE_LOOP __attribute__((hot, noinline))  /* and not merged into its much larger caller */
#define RARELY    __attribute__((cold, noinline)) /* called by such a function, and kept out of it */
#endif

#endif
