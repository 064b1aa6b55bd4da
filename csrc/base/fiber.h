/* A function with a stack of its own, which can stop part-way and be resumed later. */
#ifndef PLATTER_BASE_FIBER_H
#define PLATTER_BASE_FIBER_H

struct fiber;

/* `run` starts at the first fiber_resume, and must never return. */
struct fiber *fiber_new(void (*run)(void *context), void *context);

/* Runs the fiber until it yields. */
void fiber_resume(struct fiber *fiber);
void fiber_yield(struct fiber *fiber);

/* It may be stopped anywhere, or NULL. */
void fiber_free(struct fiber *fiber);

#endif
