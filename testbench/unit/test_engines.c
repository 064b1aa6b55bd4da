/* The model engine skips cycles that the rtl engine runs. No caller may be able to tell. */
#include "unit.h"

#include "base/random.h"
#include "engine/engine.h"
#include "interface/registers.h"

#define STEPS 120000
#define TAGS  12

struct side {
    struct engine *engine;
    struct random random;
    bool medium_waits;
    unsigned unretired, automated, overlaps, most_events, kinds[KIND_MARKED + 1];
    uint64_t seen; /* a digest of all that the engine has said */
};

static void see(struct side *side, uint64_t value)
{
    side->seen = (side->seen ^ value) * 0x100000001b3u;
}

static uint32_t below(struct side *side, uint32_t limit)
{
    return (uint32_t)random_below(&side->random, limit);
}

static void put(struct side *side, uint32_t offset, uint32_t value)
{
    side->engine->port.write(side->engine->port.context, offset, value);
}

static uint32_t get(struct side *side, uint32_t offset)
{
    uint32_t value = side->engine->port.read(side->engine->port.context, offset);
    see(side, value);
    return value;
}

static void collect(struct side *side)
{
    struct engine *engine = side->engine;
    struct transfer transfer;
    struct medium_transfer medium;
    struct completion completion;
    uint32_t delay_cycles;
    see(side, engine->ops->settle(engine));
    for (; engine->ops->next_transfer(engine, &transfer, &delay_cycles); side->unretired++)
        see(side, (uint64_t)delay_cycles << 32 | transfer.page << 8 | transfer.count);
    while (engine->ops->next_completion(engine, &completion)) {
        see(side, completion.cycles << 8 | completion.id);
        side->automated += completion.automated;
    }
    if (engine->ops->next_medium_transfer(engine, &medium)) {
        see(side, medium.lba << 2 | medium.write << 1 | medium.last);
        see(side, (uint64_t)medium.page << 32 | medium.sectors);
        side->medium_waits = true;
    }
}

static void operate(struct side *side)
{
    uint32_t op = below(side, OP_UNMARK + 1), count = below(side, 9);
    uint32_t page = below(side, op >= OP_FILL_RUN ? 5 : 40);
    put(side, REG_TAG_LOW, below(side, TAGS));
    put(side, REG_OP, FIELD_PUT(OP_CODE, op) | FIELD_PUT(OP_COUNT, count) | page);
    if (below(side, 2))
        get(side, REG_RESULT);
}

/* Counts the answers after which dispatch and the sequencer both had work. */
static void answer_medium(struct side *side)
{
    collect(side);
    if (!side->medium_waits)
        return;
    unsigned unretired = side->unretired;
    side->medium_waits = false;
    side->engine->ops->moved(side->engine, below(side, 10) == 0);
    collect(side);
    side->overlaps += side->medium_waits && side->unretired > unretired;
    get(side, REG_DISPATCH_CYCLES);
}

static void take_event(struct side *side)
{
    uint32_t events = FIELD_GET(STATUS_EVENTS, get(side, REG_STATUS));
    side->most_events = events > side->most_events ? events : side->most_events;
    uint32_t word = get(side, REG_EVENT), kind = FIELD_GET(EVENT_KIND, word);
    side->kinds[kind]++;
    get(side, kind == KIND_MOVED ? REG_EVENT_MOVED : REG_EVENT_SECTORS);
    if (kind == KIND_HANDOVER || (kind == KIND_STALLED && below(side, 2)))
        put(side, REG_RESUME, 1u << FIELD_GET(EVENT_ID, word));
    put(side, REG_GUARD_READS, 0);
    put(side, REG_GUARD_WRITES, 0);
}

/* Forgets a page and orders it again, so that a full cache does not leave runs nothing to move. */
static void refill(struct side *side)
{
    put(side, REG_TAG_LOW, below(side, TAGS));
    put(side, REG_OP, FIELD_PUT(OP_CODE, OP_DISCARD) | FIELD_PUT(OP_COUNT, 8));
    put(side, REG_OP, FIELD_PUT(OP_CODE, OP_FILL_RUN) | FIELD_PUT(OP_COUNT, 8) | below(side, 5));
}

static void step(struct side *side, bool neglects_events)
{
    struct engine *engine = side->engine;
    uint32_t pick = below(side, 20);
    if (pick < 2) {
        struct command command = {.lba = below(side, 8 * TAGS)};
        command.id = below(side, 8);
        command.sectors = 1 + below(side, 1 + 40 * pick);
        command.op = below(side, 2);
        see(side, engine->ops->submit(engine, &command));
    } else if (pick < 6 && side->unretired) {
        side->unretired--;
        engine->ops->retire(engine, false);
    } else if (pick < 8) {
        collect(side);
    } else if (pick < 12) {
        for (uint32_t left = neglects_events ? 0 : below(side, 8); left; left--)
            take_event(side);
    } else if (pick < 14) {
        operate(side);
    } else if (pick < 15) {
        put(side, REG_FREE, below(side, 40));
    } else if (pick < 16) {
        get(side, 4 * below(side, 64));
    } else if (pick < 18) {
        answer_medium(side);
    } else if (pick < 19) {
        refill(side);
    } else {
        put(side, REG_ALLOWANCE, below(side, 256));
        put(side, REG_CONTROL, below(side, 10) ? UINT32_MAX : ~FIELD_PUT(CONTROL_RUNS, 1u));
    }
}

static void rtl_and_model_answer_alike(void **state)
{
    (void)state;
    struct side sides[2] = {0};
    for (int kind = ENGINE_RTL; kind <= ENGINE_MODEL; kind++) {
        struct error error;
        struct side *side = &sides[kind];
        side->engine =
            engine_open(&(struct engine_options){kind, .geometry = {40, 3, 3, 1}}, &error);
        assert_non_null(side->engine);
        put(side, REG_CONTROL, UINT32_MAX);
        put(side, REG_LIMIT_LOW, UINT32_MAX);
    }
    for (int i = 0; i < STEPS; i++) {
        bool neglects_events = i % 4000 >= 2800;
        step(&sides[ENGINE_RTL], neglects_events);
        step(&sides[ENGINE_MODEL], neglects_events);
        assert_int_equal(sides[ENGINE_RTL].seen, sides[ENGINE_MODEL].seen);
    }
    for (int kind = KIND_NONE; kind <= KIND_MARKED; kind++)
        assert_int_not_equal(sides[ENGINE_MODEL].kinds[kind], 0);
    assert_in_range(sides[ENGINE_MODEL].overlaps, 20, STEPS);
    assert_int_equal(sides[ENGINE_MODEL].most_events, 128);
    for (int kind = ENGINE_RTL; kind <= ENGINE_MODEL; kind++) {
        assert_false(sides[kind].engine->broken);
        assert_in_range(sides[kind].automated, 1000, STEPS);
        sides[kind].engine->ops->close(sides[kind].engine);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(rtl_and_model_answer_alike)};
    return cmocka_run_group_tests_name("engines", tests, NULL, NULL);
}
