/*
 * Several cycles in one call, for speed. Each call starts in `cycle` and leaves the core as the
 * clock would have, provided that its partner is always ready and that no other input falls inside.
 *
 * They go between model_pause_clock and model_resume_clock. Of `out` they keep `idle`, the streams'
 * ready signals, and what the core sends.
 */
#ifndef PLATTER_MODEL_SHORTCUTS_H
#define PLATTER_MODEL_SHORTCUTS_H

#include "model/core.h"

/* From offering a register access to being able to offer the next. */
#define ACCESS_CYCLES 2

/* False unless the core is between two turns at the table. What `out` offers counts as taken. */
bool model_pause_clock(struct model *model, struct core_outputs *out);
void model_resume_clock(struct model *model, uint64_t cycle, struct core_outputs *out);

/* Makes the present cycle number 0. The core must be idle. */
void model_restart_clock(struct model *model);

/* The first cycle from this one on in which irq_o is high, if nothing else happens; or UINT64_MAX.
 */
uint64_t model_interrupt_cycle(const struct model *model, uint64_t cycle);

/* Whether an idle core answers accesses at once, and no read can set it going. */
bool model_is_quiet(const struct model *model, uint64_t cycle);

/* These need a quiet core, and take ACCESS_CYCLES. A write says if it may have ended the quiet. */
uint32_t model_read(struct model *model, uint64_t cycle, uint8_t offset);
bool model_write(struct model *model, uint64_t cycle, uint8_t offset, uint32_t value,
                 struct core_outputs *out);

/* These need an idle core whose stream is ready, and take one cycle. */
void model_accept(struct model *model, uint64_t cycle, struct command_beat command,
                  struct core_outputs *out);
void model_retire(struct model *model, uint64_t cycle, bool bus_error, struct core_outputs *out);

/* Whether the firmware's operation keeps register accesses waiting. */
bool model_is_operating(const struct model *model);

enum medium_answer { MEDIUM_SILENT, MEDIUM_MOVED, MEDIUM_FAILED };

struct model_medium {
    /* NULL unless the medium always answers as soon as it is asked. */
    enum medium_answer (*move)(void *context, const struct medium_transfer *transfer);
    void *context;
    enum medium_answer answer; /* to the latest medium descriptor that `out` showed */
};

/*
 * Does the next piece of work: a page of dispatch's, an operation, or a step of the sequencer's.
 * With a medium to ask, that may be many whole pages, but none after one that raises the interrupt.
 * Returns the cycle after the work; or `cycle`, having done nothing, if that would be after `bound`
 * or the work is not alone.
 */
uint64_t model_work(struct model *model, uint64_t cycle, uint64_t bound,
                    const struct model_medium *medium, struct core_outputs *out);

#endif
