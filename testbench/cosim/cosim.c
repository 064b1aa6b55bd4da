/*
 * Runs the RTL against the model on random inputs, from a random power-on state.
 *
 *   cosim OPERATIONS SEED [--waves] PAGES-INDEX_BITS-HASH_BITS-HASH_MIX-CHAIN_LIMIT...
 *
 * Each geometry gets that many operations. With --waves, a difference leaves a waveform.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/cores.h"
#include "interface/registers.h"
#include "testbench/cosim/stimulus.h"

/* What the run reached. A run that reaches none of something proves too little, and fails. */
struct tally {
    uint64_t cycles, probe_hits, automated, from_firmware, resets, idle, full_chains;
    uint64_t fills, destages;
    uint64_t kinds[KIND_MARKED + 1];
    uint64_t outcomes[OUTCOME_REFUSED + 1];
};

static void count(struct tally *tally, const struct core_inputs *in, const struct core_outputs *out,
                  int read_offset, uint32_t op)
{
    tally->cycles++;
    tally->resets += in->reset;
    tally->idle += out->idle;
    tally->probe_hits += out->found_valid && out->found >> FOUND_HIT_SHIFT;
    if (out->completion_valid && in->completion_ready)
        ++*(completion_from_beat(out->completion).automated ? &tally->automated
                                                            : &tally->from_firmware);
    if (out->medium_valid)
        ++*(out->medium.write ? &tally->destages : &tally->fills);
    if (read_offset == REG_EVENT)
        tally->kinds[FIELD_GET(EVENT_KIND, out->read_data)]++;
    if (read_offset != REG_RESULT)
        return;
    uint32_t outcome = FIELD_GET(RESULT_OUTCOME, out->read_data);
    tally->outcomes[outcome]++;
    /* Nothing else makes a refused INSERT name a page. */
    tally->full_chains +=
        op == OP_INSERT && outcome == OUTCOME_REFUSED && FIELD_GET(RESULT_PAGE, out->read_data);
}

static bool reached_everything(const struct tally *tally, bool limited, struct error *error)
{
    if (limited != (tally->full_chains != 0))
        return error_check_failed(error, limited ? "no chain was ever full"
                                                 : "a chain with no limit was full");
    bool reached = tally->probe_hits && tally->automated && tally->from_firmware && tally->idle &&
                   tally->fills && tally->destages;
    for (int kind = 0; kind <= KIND_MARKED; kind++)
        reached = reached && tally->kinds[kind];
    for (int outcome = 0; outcome <= OUTCOME_REFUSED; outcome++)
        reached = reached && tally->outcomes[outcome];
    return reached || error_check_failed(error, "some kind of result never happened");
}

static bool parse_geometry(const char *text, struct geometry *geometry, struct error *error)
{
    unsigned pages, index_bits, hash_bits, hash_mix, limit;
    if (sscanf(text, "%u-%u-%u-%u-%u", &pages, &index_bits, &hash_bits, &hash_mix, &limit) != 5)
        return error_set(error, "not a geometry, such as 512-5-11-1-8");
    *geometry = (struct geometry){pages, index_bits, hash_bits, hash_mix, .chain_limit = limit};
    return true;
}

static bool run(const char *name, uint64_t operations, int seed, bool waves, struct error *error)
{
    struct geometry geometry = {0};
    struct clocked rtl, witness = {0};
    if (!parse_geometry(name, &geometry, error) ||
        !clocked_rtl(&rtl, &geometry, false, seed, error) ||
        (waves && !clocked_rtl(&witness, &geometry, true, seed, error)))
        return false;

    struct clocked pair =
        clocked_lockstep(rtl, clocked_model(&geometry), witness, &geometry, error);
    struct stimulus *stimulus = stimulus_new(&geometry, seed);
    struct core_outputs out = {0};
    struct tally tally = {0};
    uint32_t op = OP_LOOKUP, written_op = OP_LOOKUP;
    while (stimulus_operations(stimulus) < operations && !error->check_failed) {
        const struct core_inputs *in = stimulus_next(stimulus, &out);
        int read_offset = out.ar_ready && !in->reset ? in->read_address : -1;
        bool starts = out.aw_ready && in->write_address == REG_OP && in->write_strobe == 0xf;
        pair.ops->tick(pair.core, in, &out);
        count(&tally, in, &out, read_offset, op);
        /* A read in the cycle of the write, or the next, still shows the operation before. */
        op = written_op;
        if (starts)
            written_op = FIELD_GET(OP_CODE, in->write_data);
    }
    pair.ops->close(pair.core);
    stimulus_free(stimulus);

    printf("%-16s %" PRIu64 " cycles, %" PRIu64 " resets, %" PRIu64 " automated commands, %" PRIu64
           " firmware inserts, %" PRIu64 " refusals, %" PRIu64 " for full chains\n",
           name, tally.cycles, tally.resets, tally.automated, tally.outcomes[OUTCOME_INSERTED],
           tally.outcomes[OUTCOME_REFUSED], tally.full_chains);
    return !error->check_failed && reached_everything(&tally, geometry.chain_limit, error);
}

int main(int argc, char **argv)
{
    if (argc < 4) {
        fprintf(stderr, "usage: cosim OPERATIONS SEED [--waves] GEOMETRY...\n");
        return 2;
    }
    uint64_t operations = strtoull(argv[1], NULL, 10);
    int seed = (int)strtol(argv[2], NULL, 10);
    bool waves = strcmp(argv[3], "--waves") == 0;

    int passed = 0, failed = 0;
    for (int i = 3 + waves; i < argc; i++) {
        struct error error = {0};
        if (run(argv[i], operations, seed, waves, &error)) {
            passed++;
        } else {
            failed++;
            printf("%s: %s\nto see it: %s %s %d --waves %s\n", argv[i], error.text, argv[0],
                   argv[1], seed, argv[i]);
        }
    }
    printf("cosim: %d passed, %d failed\n", passed, failed);
    return failed != 0;
}
