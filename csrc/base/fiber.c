/*
 * makecontext starts a fiber, and the compiler's own jumps switch to and from it: swapcontext would
 * make a system call each time, and a simulated request switches about ten times.
 */
#include "base/fiber.h"

#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <ucontext.h>

#include "base/memory.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define __sanitizer_start_switch_fiber(...)  ((void)0) /* NOLINT */
#define __sanitizer_finish_switch_fiber(...) ((void)0) /* NOLINT */
#define ASAN_UNPOISON_MEMORY_REGION(...)     ((void)0)
#endif

/* Only the pages that are used take memory. */
#define STACK_BYTES (1u << 20)
#define JUMP_WORDS  5

struct fiber {
    void *inside[JUMP_WORDS], *outside[JUMP_WORDS];
    void (*run)(void *context);
    void *context;
    bool started;
    void *stack;
    const void *outer_stack; /* for AddressSanitizer */
    size_t outer_bytes;
    ucontext_t start;
};

static _Thread_local struct fiber *starting;

static void enter(void)
{
    struct fiber *fiber = starting;
    __sanitizer_finish_switch_fiber(NULL, &fiber->outer_stack, &fiber->outer_bytes);
    fiber->run(fiber->context);
    abort();
}

struct fiber *fiber_new(void (*run)(void *context), void *context)
{
    struct fiber *fiber = must_allocate(1, sizeof *fiber);
    *fiber = (struct fiber){.run = run, .context = context, .stack = must_map_stack(STACK_BYTES)};
    return fiber;
}

/* A built-in jump must not be in the function that it goes to. */
__attribute__((noinline, noreturn, no_sanitize_address)) static void jump(void **to)
{
    __builtin_longjmp(to, 1);
}

__attribute__((noinline, cold)) static void start(struct fiber *fiber)
{
    starting = fiber;
    fiber->started = true;
    getcontext(&fiber->start);
    fiber->start.uc_stack = (stack_t){.ss_sp = fiber->stack, .ss_size = STACK_BYTES};
    makecontext(&fiber->start, enter, 0);
    setcontext(&fiber->start);
    abort();
}

__attribute__((noinline, no_sanitize_address)) void fiber_resume(struct fiber *fiber)
{
    if (__builtin_setjmp(fiber->outside)) {
        __sanitizer_finish_switch_fiber(NULL, NULL, NULL);
        return;
    }
    __sanitizer_start_switch_fiber(&(void *){0}, fiber->stack, STACK_BYTES);
    if (!fiber->started)
        start(fiber);
    jump(fiber->inside);
}

__attribute__((noinline, no_sanitize_address)) void fiber_yield(struct fiber *fiber)
{
    if (__builtin_setjmp(fiber->inside)) {
        __sanitizer_finish_switch_fiber(NULL, &fiber->outer_stack, &fiber->outer_bytes);
        return;
    }
    __sanitizer_start_switch_fiber(&(void *){0}, fiber->outer_stack, fiber->outer_bytes);
    jump(fiber->outside);
}

void fiber_free(struct fiber *fiber)
{
    if (!fiber)
        return;
    ASAN_UNPOISON_MEMORY_REGION(fiber->stack, STACK_BYTES);
    munmap(fiber->stack, STACK_BYTES);
    free(fiber);
}
