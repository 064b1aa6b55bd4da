/* A core that is driven pin by pin: the Verilated RTL, the model, or a pair of them in lockstep. */
#ifndef PLATTER_ENGINE_CLOCKED_H
#define PLATTER_ENGINE_CLOCKED_H

#include "model/pins.h"
#include "model/table.h"

struct clocked_ops {
    /* One clock edge: this cycle's inputs in, the next cycle's outputs out. The first is a reset.
     */
    void (*tick)(void *core, const struct core_inputs *in, struct core_outputs *out);

    /* The table's memories, which are settled while the core is idle. */
    uint32_t (*head)(void *core, uint32_t chain);
    struct model_entry (*entry)(void *core, uint32_t page);

    /* Starts or pauses a waveform, opening `path` the first time. NULL if the core has none. */
    void (*record)(void *core, const char *path, bool on);

    void (*close)(void *core);

    /* Whether dispatch is waiting for its turn at the table, or takes it in this cycle. */
    bool (*is_planning)(void *core);
};

struct clocked {
    const struct clocked_ops *ops;
    void *core;
};

/* What a Verilated library exports. A seed other than 0 gives the core a random power-on state. */
#define CLOCKED_ENTRY_POINT "platter_open_core"
typedef void clocked_entry_point(struct clocked *clocked, int seed);

#endif
