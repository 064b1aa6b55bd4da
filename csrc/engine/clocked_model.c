/* The model as a clocked core. */
#include <stdlib.h>

#include "engine/cores.h"
#include "model/core.h"
#include "sim/memory.h"

static void tick(void *core, const struct core_inputs *in, struct core_outputs *out)
{
    model_tick(core, in, out);
}

static bool access_at_once(void *core, bool write, uint8_t offset, uint32_t *value,
                           struct core_outputs *out)
{
    return model_access_at_once(core, write, offset, value, out);
}

static uint32_t head(void *core, uint32_t chain)
{
    return model_tables(core)->heads[chain];
}

static struct model_entry entry(void *core, uint32_t page)
{
    return model_tables(core)->entries[page];
}

struct clocked clocked_model(const struct geometry *geometry)
{
    static const struct clocked_ops ops = {tick, head, entry, NULL, free, access_at_once};
    return (struct clocked){&ops, model_init(must_allocate(1, model_bytes(geometry)), geometry)};
}
