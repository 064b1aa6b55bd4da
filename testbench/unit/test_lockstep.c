/* The check engine must notice a difference: here the model is given other inputs than the RTL. */
#include "unit.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/cores.h"
#include "interface/registers.h"

static const struct engine_options options = {ENGINE_CHECK, .geometry = {512, 5, 11, true, 8}};

static struct clocked model;
static uint8_t spoiled_register;

static void spoiled_tick(void *core, const struct core_inputs *in, struct core_outputs *out)
{
    struct core_inputs spoiled = *in;
    if (in->write_address == spoiled_register)
        spoiled.write_data ^= 1;
    model.ops->tick(core, &spoiled, out);
}

static struct engine *open_spoiled(uint8_t offset)
{
    static struct clocked_ops ops;
    struct clocked rtl, witness;
    struct error error;
    assert_true(clocked_rtl(&rtl, &options.geometry, true, 0, &error));
    assert_true(clocked_rtl(&witness, &options.geometry, true, 0, &error));
    model = clocked_model(&options.geometry);
    ops = *model.ops;
    ops.tick = spoiled_tick;
    spoiled_register = offset;

    struct engine *engine = pin_driver_new(&options);
    pin_driver_start(engine, clocked_lockstep(rtl, (struct clocked){&ops, model.core}, witness,
                                              &options.geometry, &engine->fault));
    assert_false(engine->broken);
    return engine;
}

static void expect_fault(struct engine *engine, const char *text)
{
    assert_true(engine->broken && engine->fault.check_failed);
    assert_non_null(strstr(engine->fault.text, text));
    engine->ops->close(engine);

    struct stat wave;
    assert_int_equal(stat(LOCKSTEP_WAVE, &wave), 0);
    assert_true(wave.st_size > 1000);
    unlink(LOCKSTEP_WAVE);
}

static void a_different_output_stops_the_engine(void **state)
{
    (void)state;
    struct engine *engine = open_spoiled(REG_LIMIT_LOW);
    engine->port.write(engine, REG_LIMIT_LOW, 0x40);
    engine->port.read(engine, REG_LIMIT_LOW);
    assert_int_equal(engine->port.read(engine, REG_ID), 0);
    expect_fault(engine, "s_axil_rdata is 0x40 in the RTL and 0x41 in the model; compare "
                         "rtl/core/platter_registers.v with model/registers.c");
}

static void so_does_a_table_bit_that_no_output_shows(void **state)
{
    (void)state;
    struct engine *engine = open_spoiled(REG_OP);
    engine->port.write(engine, REG_OP, FIELD_PUT(OP_CODE, OP_INSERT) | FIELD_PUT(OP_PAGE, 6u));
    for (int i = 0; i < 2000; i++) {
        engine->port.read(engine, REG_ID);
        engine->ops->settle(engine);
    }
    expect_fault(engine, "the head of chain 0 is 0x6 in the RTL and 0x7 in the model");
}

static void the_waveform_follows_a_link(void **state)
{
    (void)state;
    struct stat link;
    assert_int_equal(symlink("far.fst", LOCKSTEP_WAVE), 0);
    struct engine *engine = open_spoiled(REG_LIMIT_LOW);
    engine->port.write(engine, REG_LIMIT_LOW, 0x40);
    engine->port.read(engine, REG_LIMIT_LOW);
    assert_true(lstat(LOCKSTEP_WAVE, &link) == 0 && S_ISLNK(link.st_mode));
    expect_fault(engine, LOCKSTEP_WAVE " has the RTL");
    assert_int_equal(unlink("far.fst"), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_different_output_stops_the_engine),
        cmocka_unit_test(so_does_a_table_bit_that_no_output_shows),
        cmocka_unit_test(the_waveform_follows_a_link),
    };
    char folder[] = "/tmp/platter-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return 1;
    int failures = cmocka_run_group_tests_name("lockstep", tests, NULL, NULL);
    rmdir(folder);
    return failures;
}
