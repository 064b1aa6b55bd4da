#include "sim/latency.h"

#include "firmware/registers.h"

#define STREAM_LOOKUPS 1024 /* as many as a board can send back to back */

static uint32_t get(struct engine *engine, uint32_t offset)
{
    return engine->port.read(engine->port.context, offset);
}

static void put(struct engine *engine, uint32_t offset, uint32_t value)
{
    engine->port.write(engine->port.context, offset, value);
}

static void expect(struct engine *engine, bool holds, const char *what)
{
    if (!holds && !engine->broken)
        engine->broken = !error_check_failed(&engine->fault, "the core %s", what);
}

static void select_tag(struct engine *engine, uint64_t tag)
{
    put(engine, REG_TAG_LOW, (uint32_t)tag);
    put(engine, REG_TAG_HIGH, (uint32_t)(tag >> 32));
}

void latency_load(struct engine *engine, const uint64_t *tags, uint32_t count)
{
    uint32_t whole_page = FIELD_PUT(OP_COUNT, 1u << engine->geometry.index_bits);
    put(engine, REG_CONTROL, FIELD_PUT(CONTROL_READS, 1u));
    put(engine, REG_LIMIT_LOW, UINT32_MAX);
    put(engine, REG_LIMIT_HIGH, UINT32_MAX);
    for (uint32_t page = 0; page < count; page++) {
        select_tag(engine, tags[page]);
        put(engine, REG_OP, FIELD_PUT(OP_CODE, OP_INSERT) | FIELD_PUT(OP_PAGE, page));
        put(engine, REG_OP, FIELD_PUT(OP_CODE, OP_FILL) | whole_page);
    }
}

/* Newest first, so that each is at the head of its chain. */
void latency_unload(struct engine *engine, const uint64_t *tags, uint32_t count)
{
    while (count--) {
        select_tag(engine, tags[count]);
        put(engine, REG_OP, FIELD_PUT(OP_CODE, OP_UNLINK));
    }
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
    struct command command = {.lba = lba, .sectors = sectors, .op = COMMAND_READ};
    struct completion completion = {0};
    struct transfer transfer;
    uint32_t delay_cycles;

    engine->ops->submit(engine, &command);
    while (engine->ops->next_transfer(engine, &transfer, &delay_cycles)) {
        get(engine, REG_EVENT_SECTORS);
        engine->ops->retire(engine, false);
    }
    engine->ops->next_completion(engine, &completion);
    expect(engine, completion.automated, "did not serve a read of pages that it holds");
    return completion.cycles;
}

struct read_cycles latency_of_read(struct engine *engine, uint64_t lba, uint32_t sectors)
{
    uint32_t before = get(engine, REG_DISPATCH_CYCLES);
    uint32_t first = serve_read(engine, lba, sectors);
    /* Dispatch is busy from the cycle after it accepts until the one before the descriptor. */
    return (struct read_cycles){first, get(engine, REG_DISPATCH_CYCLES) - before + 1};
}

/* Returns the cycles since `counter` was last brought up to date. */
static uint32_t probe(struct engine *engine, const uint64_t *lbas, size_t count,
                      struct probe_result *results, uint32_t *counter)
{
    uint32_t before = *counter;
    engine->ops->probe(engine, lbas, count, results);
    *counter = get(engine, REG_PROBE_CYCLES);
    return *counter - before;
}

void latency_measure(struct engine *engine, const uint64_t *tags, uint32_t count,
                     struct random *random, struct latency *latency)
{
    unsigned index_bits = engine->geometry.index_bits;
    uint32_t counter = get(engine, REG_PROBE_CYCLES);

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
