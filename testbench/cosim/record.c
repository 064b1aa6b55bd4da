/*
 * Writes the model's pins under the random stimulus to stdout, for replay.v to hold the RTL to.
 *
 *   record OPERATIONS SEED PAGES INDEX_BITS HASH_BITS HASH_MIX CHAIN_LIMIT SEQUENCER
 */
#include <stdio.h>
#include <stdlib.h>

#include "engine/cores.h"
#include "model/core.h"
#include "testbench/cosim/stimulus.h"

static void put(uint64_t value, int bytes)
{
    while (bytes--)
        putchar_unlocked((uint8_t)(value >> 8 * bytes));
}

/* In the order in which replay.v takes them apart. */
static void put_inputs(const struct core_inputs *in)
{
    put(in->medium_ready << 2 | in->moved_valid << 1 | in->moved_error, 1);
    put(in->command.high, 3);
    put(in->command.low, 8);
    put(in->probe, 7);
    put(in->write_data, 4);
    put(in->write_address, 1);
    put(in->read_address, 1);
    put(in->write_strobe << 12 | in->reset << 11 | in->aw_valid << 10 | in->w_valid << 9 |
            in->b_ready << 8 | in->ar_valid << 7 | in->r_ready << 6 | in->command_valid << 5 |
            in->completion_ready << 4 | in->transfer_ready << 3 | in->done_valid << 2 |
            in->done_error << 1 | in->probe_valid,
        2);
}

static void put_outputs(const struct core_outputs *out)
{
    put(out->medium.last << 1 | out->medium.write, 1);
    put(out->medium.sectors, 4);
    put(out->medium.page, 2);
    put(out->medium.lba, 6);
    put(out->transfer, 5);
    put(out->found, 8);
    put(out->completion, 4);
    put(out->read_data, 4);
    put(out->medium_valid << 18 | out->moved_ready << 17 | out->b_response << 15 |
            out->r_response << 13 | out->aw_ready << 12 | out->w_ready << 11 | out->b_valid << 10 |
            out->ar_ready << 9 | out->r_valid << 8 | out->command_ready << 7 |
            out->completion_valid << 6 | out->transfer_valid << 5 | out->done_ready << 4 |
            out->probe_ready << 3 | out->found_valid << 2 | out->irq << 1 | out->idle,
        3);
}

int main(int argc, char **argv)
{
    enum {
        OPERATIONS = 1,
        SEED,
        PAGES,
        INDEX_BITS,
        HASH_BITS,
        HASH_MIX,
        CHAIN_LIMIT,
        SEQUENCER,
        ARGUMENTS
    };
    if (argc != ARGUMENTS) {
        fprintf(stderr, "usage: record OPERATIONS SEED PAGES INDEX_BITS HASH_BITS HASH_MIX "
                        "CHAIN_LIMIT SEQUENCER\n");
        return 2;
    }
    uint32_t given[ARGUMENTS];
    for (int i = 1; i < ARGUMENTS; i++)
        given[i] = strtoul(argv[i], NULL, 10);

    struct geometry geometry = {given[PAGES], given[INDEX_BITS], given[HASH_BITS], given[HASH_MIX],
                                .chain_limit = given[CHAIN_LIMIT]};
    struct clocked model = clocked_model(&geometry);
    if (!given[SEQUENCER])
        model_leave_out_sequencer(clocked_as_model(model));
    struct stimulus *stimulus = stimulus_new(&geometry, given[SEED]);
    struct core_outputs out = {0};
    while (stimulus_operations(stimulus) < given[OPERATIONS]) {
        const struct core_inputs *in = stimulus_next(stimulus, &out);
        put_inputs(in);
        put_outputs(&out);
        model.ops->tick(model.core, in, &out);
    }
    model.ops->close(model.core);
    stimulus_free(stimulus);
    return fflush(stdout) != 0;
}
