/* The model as a clocked core. */
#include <stdlib.h>

#include "base/memory.h"
#include "engine/cores.h"
#include "model/core.h"

static void tick(void *core, const struct core_inputs *in, struct core_outputs *out)
{
    model_tick(core, in, out);
}

static uint32_t head(void *core, uint32_t chain)
{
    return model_tables(core)->heads[chain];
}

static struct model_entry entry(void *core, uint32_t page)
{
    return model_tables(core)->entries[page];
}

static bool is_planning(void *core)
{
    return model_is_planning(core);
}

static const struct clocked_ops ops = {tick, head, entry, NULL, free, is_planning};

struct clocked clocked_model(const struct geometry *geometry)
{
    return (struct clocked){&ops, model_init(must_allocate(1, model_bytes(geometry)), geometry)};
}

struct model *clocked_as_model(struct clocked clocked)
{
    return clocked.ops == &ops ? clocked.core : NULL;
}
