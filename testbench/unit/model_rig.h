/* A small model core, and the steps that its directed tests share. */
#ifndef PLATTER_UNIT_MODEL_RIG_H
#define PLATTER_UNIT_MODEL_RIG_H

#include "unit.h"

#include "engine/engine.h"
#include "interface/registers.h"

#define PAGE_SECTORS 8u
#define CHAINS       4u /* hashed by the low bits, so tags CHAINS apart collide */
#define LOCK         FIELD_PUT(OP_LOCK, 1u)

static struct engine *engine;

static inline uint32_t get(uint32_t offset)
{
    return engine->port.read(engine->port.context, offset);
}

static inline void put(uint32_t offset, uint32_t value)
{
    engine->port.write(engine->port.context, offset, value);
}

static inline uint32_t span(uint32_t first, uint32_t count)
{
    return FIELD_PUT(OP_FIRST, first) | FIELD_PUT(OP_COUNT, count);
}

/* `fields` is the rest of the OP register; a page number needs no shifting. */
static inline uint32_t operate(uint32_t op, uint32_t tag, uint32_t fields)
{
    put(REG_TAG_LOW, tag);
    put(REG_OP, FIELD_PUT(OP_CODE, op) | fields);
    return FIELD_GET(RESULT_OUTCOME, get(REG_RESULT));
}

static inline uint32_t result_page(void)
{
    return FIELD_GET(RESULT_PAGE, get(REG_RESULT));
}

static inline void cache_page(uint32_t tag, uint32_t page)
{
    assert_int_equal(operate(OP_INSERT, tag, page), OUTCOME_INSERTED);
    assert_int_equal(operate(OP_FILL, tag, span(0, PAGE_SECTORS)), OUTCOME_DONE);
}

static inline void submit(enum command_op op, uint64_t lba, uint32_t sectors)
{
    struct command command = {.lba = lba, .sectors = sectors, .id = 9, .op = op};
    assert_true(engine->ops->submit(engine, &command));
}

static inline void expect_event(enum core_kind kind, uint64_t lba, uint32_t sectors)
{
    assert_int_equal(FIELD_GET(EVENT_KIND, get(REG_EVENT)), kind);
    assert_int_equal(get(REG_EVENT_LBA_LOW), lba);
    assert_int_equal(get(REG_EVENT_SECTORS), sectors);
}

/* Returns the cycles from the start of the call that led to it. */
static inline uint32_t expect_transfer(uint32_t page, uint32_t first, uint32_t count, bool last)
{
    struct transfer transfer;
    uint32_t delay_cycles;
    assert_true(engine->ops->next_transfer(engine, &transfer, &delay_cycles));
    assert_int_equal(transfer.page, page);
    assert_int_equal(transfer.first, first);
    assert_int_equal(transfer.count, count);
    assert_int_equal(transfer.last, last);
    return delay_cycles;
}

static inline struct completion retire_last(bool bus_error)
{
    struct completion completion;
    engine->ops->retire(engine, bus_error);
    assert_true(engine->ops->next_completion(engine, &completion));
    return completion;
}

/* A test's state, if it has one, is the chain limit. */
static inline int open_model(void **state)
{
    struct geometry geometry = {40, 3, 2, .chain_limit = *state ? *(uint8_t *)*state : 0};
    struct error error;
    engine = engine_open(&(struct engine_options){ENGINE_MODEL, .geometry = geometry}, &error);
    put(REG_CONTROL, FIELD_PUT(CONTROL_READS, 1u) | FIELD_PUT(CONTROL_WRITES, 1u));
    put(REG_LIMIT_LOW, 100000);
    return 0;
}

static inline int close_model(void **state)
{
    (void)state;
    bool broken = engine->broken;
    engine->ops->close(engine);
    return broken;
}

#define ON_MODEL(test) cmocka_unit_test_setup_teardown(test, open_model, close_model)

#endif
