#include "measure/latency.h"

#include "firmware/core.h"

#define STREAM_LOOKUPS 1024 /* as many as a board can send back to back */
#define CHECKED_TAGS   16

static void expect(struct engine *engine, bool holds, const char *what)
{
    if (!holds && !engine->broken)
        engine->broken = !error_check_failed(&engine->fault, "the core %s", what);
}

/* The firmware's driver, told which tag the registers hold. */
static struct core driver_of(const struct engine *engine)
{
    struct core core = {.port = engine->port, .index_bits = engine->geometry.index_bits};
    core.tag = core_read(&core, REG_TAG_LOW);
    core.tag |= (uint64_t)core_read(&core, REG_TAG_HIGH) << 32;
    return core;
}

uint32_t latency_load(struct engine *engine, uint64_t *tags, uint32_t count)
{
    struct core core = driver_of(engine);
    core_automate(&core, false, false, UINT64_MAX);
    uint32_t held = 0;
    for (uint32_t i = 0; i < count; i++) {
        core_operate(&core, OP_INSERT, tags[i], FIELD_PUT(OP_PAGE, held));
        if (FIELD_GET(RESULT_OUTCOME, core_read(&core, REG_RESULT)) == OUTCOME_REFUSED)
            continue;
        core_operate(&core, OP_FILL, tags[i], FIELD_PUT(OP_COUNT, 1u << core.index_bits));
        tags[held++] = tags[i];
    }
    expect(engine, held == count || (held && engine->geometry.chain_limit),
           "refused a tag that it had room for");
    return held;
}

/* Newest first, so that each is at the head of its chain. */
void latency_unload(struct engine *engine, const uint64_t *tags, uint32_t count)
{
    struct core core = driver_of(engine);
    while (count--)
        core_operate(&core, OP_UNLINK, tags[count], 0);
}

static void add(struct cycles *cycles, uint32_t sample)
{
    if (cycles->count == 0 || sample < cycles->min)
        cycles->min = sample;
    if (sample > cycles->max)
        cycles->max = sample;
    cycles->total += sample;
    cycles->count++;
}

/* Plays the mover, and the firmware that takes the events. */
static uint32_t serve_read(struct engine *engine, uint64_t lba, uint32_t sectors)
{
    const struct core core = {.port = engine->port};
    struct command command = {.lba = lba, .sectors = sectors, .op = COMMAND_READ};
    struct completion completion = {0};
    struct transfer transfer;
    uint32_t delay_cycles;

    engine->ops->submit(engine, &command);
    while (engine->ops->next_transfer(engine, &transfer, &delay_cycles)) {
        core_read(&core, REG_EVENT_SECTORS);
        engine->ops->retire(engine, false);
    }
    engine->ops->next_completion(engine, &completion);
    expect(engine, completion.automated, "did not serve a read of pages that it holds");
    return completion.cycles;
}

struct read_cycles latency_of_read(struct engine *engine, uint64_t lba, uint32_t sectors)
{
    const struct core core = {.port = engine->port};
    uint32_t before = core_read(&core, REG_DISPATCH_CYCLES);
    uint32_t first = serve_read(engine, lba, sectors);
    /* Dispatch is busy from the cycle after it accepts until the one before the descriptor. */
    return (struct read_cycles){first, core_read(&core, REG_DISPATCH_CYCLES) - before + 1};
}

/* Returns the cycles since `counter` was last brought up to date. */
static uint32_t probe(struct engine *engine, const uint64_t *lbas, size_t count,
                      struct probe_result *results, uint32_t *counter)
{
    const struct core core = {.port = engine->port};
    uint32_t before = *counter;
    engine->ops->probe(engine, lbas, count, results);
    *counter = core_read(&core, REG_PROBE_CYCLES);
    return *counter - before;
}

void latency_expect_one_chain(struct engine *engine, const uint64_t *tags, uint32_t count)
{
    const struct core core = {.port = engine->port};
    uint32_t counter = core_read(&core, REG_PROBE_CYCLES), deeper_cycles = UINT32_MAX;
    bool collide = !engine->geometry.chain_limit || count <= engine->geometry.chain_limit;
    for (uint32_t page = 0; page < count && page < CHECKED_TAGS; page++) {
        uint64_t lba = tags[page] << engine->geometry.index_bits;
        uint32_t cycles = probe(engine, &lba, 1, NULL, &counter);
        collide &= cycles < deeper_cycles;
        deeper_cycles = cycles;
    }
    expect(engine, collide,
           "keeps apart tags that collide in the model, so its worst case cannot be measured; give "
           "rtl/core/platter_hash.v, and model_hash and model_colliding_tag in model/table.c, the "
           "same hash");
}

void latency_measure(struct engine *engine, const uint64_t *tags, uint32_t count,
                     struct random *random, struct latency *latency)
{
    const struct core core = {.port = engine->port};
    unsigned index_bits = engine->geometry.index_bits;
    uint32_t counter = core_read(&core, REG_PROBE_CYCLES);

    for (uint32_t page = 0; page < count && !engine->broken; page++) {
        uint64_t lba = tags[page] << index_bits;
        struct probe_result result = {0};
        add(&latency->lookup, probe(engine, &lba, 1, &result, &counter));
        expect(engine, result.hit && result.page == page, "did not find a tag that it holds");
        add(&latency->hit, serve_read(engine, lba, 1u << index_bits));
    }

    for (uint32_t sent = 0; sent < count; sent += STREAM_LOOKUPS) {
        uint64_t lbas[STREAM_LOOKUPS];
        for (int i = 0; i < STREAM_LOOKUPS; i++)
            lbas[i] = tags[random_below(random, count)] << index_bits;
        latency->streamed.total += probe(engine, lbas, STREAM_LOOKUPS, NULL, &counter);
        latency->streamed.count += STREAM_LOOKUPS;
    }
}
