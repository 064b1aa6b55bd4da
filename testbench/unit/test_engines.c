/* The model engine skips cycles that the rtl engine runs. No caller may be able to tell. */
#include "unit.h"

#include "base/random.h"
#include "engine/engine.h"
#include "interface/registers.h"

#define STEPS 60000
#define TAGS  12

struct side {
    struct engine *engine;
    struct random random;
    unsigned unretired, automated;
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

static void get(struct side *side, uint32_t offset)
{
    see(side, side->engine->port.read(side->engine->port.context, offset));
}

static void collect(struct side *side)
{
    struct engine *engine = side->engine;
    struct transfer transfer;
    struct completion completion;
    uint32_t delay_cycles;
    see(side, engine->ops->settle(engine));
    for (; engine->ops->next_transfer(engine, &transfer, &delay_cycles); side->unretired++)
        see(side, (uint64_t)delay_cycles << 32 | transfer.page << 8 | transfer.count);
    while (engine->ops->next_completion(engine, &completion)) {
        see(side, completion.cycles << 8 | completion.id);
        side->automated += completion.automated;
    }
}

static void operate(struct side *side)
{
    uint32_t op = below(side, OP_RECLAIM + 1), page = below(side, 40), count = below(side, 9);
    put(side, REG_TAG_LOW, below(side, TAGS));
    put(side, REG_OP, FIELD_PUT(OP_CODE, op) | FIELD_PUT(OP_COUNT, count) | page);
    if (below(side, 2))
        get(side, REG_RESULT);
}

static void step(struct side *side)
{
    struct engine *engine = side->engine;
    uint32_t pick = below(side, 16);
    if (pick < 2) {
        struct command command = {.lba = below(side, 8 * TAGS)};
        command.sectors = 1 + below(side, 1 + 40 * pick);
        command.op = below(side, 2);
        see(side, engine->ops->submit(engine, &command));
    } else if (pick < 6 && side->unretired) {
        side->unretired--;
        engine->ops->retire(engine, false);
    } else if (pick < 8) {
        collect(side);
    } else if (pick < 12) {
        get(side, REG_EVENT);
        get(side, REG_EVENT_SECTORS);
        put(side, REG_GUARD_READS, 0);
        put(side, REG_GUARD_WRITES, 0);
    } else if (pick < 14) {
        operate(side);
    } else if (pick < 15) {
        put(side, REG_FREE, below(side, 40));
    } else {
        get(side, 4 * below(side, 64));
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
        step(&sides[ENGINE_RTL]);
        step(&sides[ENGINE_MODEL]);
        assert_int_equal(sides[ENGINE_RTL].seen, sides[ENGINE_MODEL].seen);
    }
    for (int kind = ENGINE_RTL; kind <= ENGINE_MODEL; kind++) {
        assert_false(sides[kind].engine->broken);
        assert_true(sides[kind].automated > 1000);
        sides[kind].engine->ops->close(sides[kind].engine);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(rtl_and_model_answer_alike)};
    return cmocka_run_group_tests_name("engines", tests, NULL, NULL);
}
