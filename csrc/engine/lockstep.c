/* The RTL and the model on the same inputs, compared in every cycle. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/wave_file.h"
#include "engine/cores.h"

#define CYCLES_BEFORE 256 /* of the waveform around a difference */
#define CYCLES_AFTER  16

struct pair {
    struct clocked rtl, model, witness;
    struct geometry geometry;
    struct error *fault;
    uint64_t cycles, tables_due;
    bool idle;
    struct core_inputs history[CYCLES_BEFORE];
};

/* The witness is closed, since only then is its file whole. */
static bool leave_waveform(struct pair *pair, struct error *error)
{
    struct wave_file *file = wave_file_open(LOCKSTEP_WAVE, error);
    if (!file)
        return false;
    struct clocked witness = pair->witness;
    struct core_outputs ignored;
    uint64_t first = pair->cycles > CYCLES_BEFORE ? pair->cycles - CYCLES_BEFORE : 0;
    witness.ops->record(witness.core, wave_file_draft(file), true);
    for (uint64_t cycle = first; cycle < pair->cycles; cycle++)
        witness.ops->tick(witness.core, &pair->history[cycle % CYCLES_BEFORE], &ignored);
    for (int cycle = 0; cycle < CYCLES_AFTER; cycle++)
        witness.ops->tick(witness.core, &(struct core_inputs){0}, &ignored);
    witness.ops->close(witness.core);
    pair->witness.ops = NULL;
    return wave_file_close(file, true, error);
}

/* Where what was compared is worked out. */
struct part {
    const char *rtl, *model;
};

static const struct part BUS = {"platter_axil.v", "core.c"};
static const struct part REGISTERS = {"platter_registers.v", "registers.c"};
static const struct part DISPATCH = {"platter_dispatch.v", "dispatch.c"};
static const struct part DESCRIPTORS = {"platter_transfers.v", "descriptors.c"};
static const struct part PIPELINE = {"platter_table.v", "schedule.c"};
static const struct part SEQUENCER = {"platter_sequencer.v", "sequencer.c"};
static const struct part TOP = {"platter_cache.v", "core.c"};
static const struct part HASH = {"platter_hash.v", "table.c"};
static const struct part CHAINS = {"platter_chains.v", "table.c"};
static const struct part BITMAPS = {"platter_bitmaps.v", "table.c"};

static void report(struct pair *pair, struct part part, const char *what, int64_t index,
                   uint64_t rtl, uint64_t model)
{
    if (pair->fault->check_failed)
        return;
    char where[32] = "", wave[256] = "";
    if (index >= 0)
        snprintf(where, sizeof where, " %" PRId64, index);
    if (pair->witness.ops) {
        struct error error;
        if (leave_waveform(pair, &error))
            snprintf(wave, sizeof wave, "; %s has the RTL until %d cycles later", LOCKSTEP_WAVE,
                     CYCLES_AFTER);
        else
            snprintf(wave, sizeof wave, "; %.250s", error.text);
    }
    error_check_failed(pair->fault,
                       "cycle %" PRIu64 ": %s%s is 0x%" PRIx64 " in the RTL and 0x%" PRIx64
                       " in the model; compare rtl/core/%s with model/%s%s",
                       pair->cycles, what, where, rtl, model, part.rtl, part.model, wave);
}

#define COMPARE(part, field, what, index)                                                          \
    (rtl->field == model->field ? (void)0                                                          \
                                : report(pair, part, what, index, rtl->field, model->field))

static void compare_outputs(struct pair *pair, const struct core_outputs *rtl,
                            const struct core_outputs *model)
{
    COMPARE(BUS, aw_ready, "s_axil_awready", -1);
    COMPARE(BUS, w_ready, "s_axil_wready", -1);
    COMPARE(BUS, b_valid, "s_axil_bvalid", -1);
    COMPARE(BUS, ar_ready, "s_axil_arready", -1);
    COMPARE(BUS, r_valid, "s_axil_rvalid", -1);
    COMPARE(DISPATCH, command_ready, "s_axis_cmd_tready", -1);
    COMPARE(DESCRIPTORS, completion_valid, "m_axis_cpl_tvalid", -1);
    COMPARE(DISPATCH, transfer_valid, "m_axis_xfer_tvalid", -1);
    COMPARE(DESCRIPTORS, done_ready, "s_axis_done_tready", -1);
    COMPARE(PIPELINE, probe_ready, "s_axis_probe_tready", -1);
    COMPARE(PIPELINE, found_valid, "m_axis_found_tvalid", -1);
    COMPARE(SEQUENCER, medium_valid, "m_axis_medium_tvalid", -1);
    COMPARE(SEQUENCER, moved_ready, "s_axis_moved_tready", -1);
    COMPARE(TOP, irq, "irq_o", -1);
    COMPARE(TOP, idle, "idle_o", -1);
    if (model->b_valid)
        COMPARE(REGISTERS, b_response, "s_axil_bresp", -1);
    if (model->r_valid) {
        COMPARE(REGISTERS, r_response, "s_axil_rresp", -1);
        COMPARE(REGISTERS, read_data, "s_axil_rdata", -1);
    }
    if (model->completion_valid)
        COMPARE(DESCRIPTORS, completion, "m_axis_cpl_tdata", -1);
    if (model->transfer_valid)
        COMPARE(DISPATCH, transfer, "m_axis_xfer_tdata", -1);
    if (model->found_valid)
        COMPARE(PIPELINE, found, "m_axis_found_tdata", -1);
    if (model->medium_valid) {
        COMPARE(SEQUENCER, medium.lba, "the LBA in m_axis_medium_tdata", -1);
        COMPARE(SEQUENCER, medium.page, "the page in m_axis_medium_tdata", -1);
        COMPARE(SEQUENCER, medium.sectors, "the bitmap in m_axis_medium_tdata", -1);
        COMPARE(SEQUENCER, medium.write, "the write bit in m_axis_medium_tdata", -1);
        COMPARE(SEQUENCER, medium.last, "the last bit in m_axis_medium_tdata", -1);
    }
}

static void compare_entries(struct pair *pair, uint32_t page, const struct model_entry *rtl,
                            const struct model_entry *model)
{
    COMPARE(BITMAPS, linked, "the link bit of page", page);
    COMPARE(CHAINS, tag, "the tag of page", page);
    COMPARE(CHAINS, next, "the next pointer of page", page);
    COMPARE(BITMAPS, valid, "the valid bitmap of page", page);
    COMPARE(BITMAPS, dirty, "the dirty bitmap of page", page);
    COMPARE(BITMAPS, locked, "the lock of page", page);
}

void lockstep_compare_tables(struct clocked clocked)
{
    struct pair *pair = clocked.core;
    if (!pair->idle)
        return;
    struct clocked rtl = pair->rtl, model = pair->model;
    uint32_t chains = 1u << pair->geometry.hash_bits;
    for (uint32_t chain = 0; chain < chains; chain++) {
        uint32_t in_rtl = rtl.ops->head(rtl.core, chain);
        uint32_t in_model = model.ops->head(model.core, chain);
        if (in_rtl != in_model)
            report(pair, HASH, "the head of chain", chain, in_rtl, in_model);
    }
    for (uint32_t page = 0; page < pair->geometry.pages; page++) {
        struct model_entry in_rtl = rtl.ops->entry(rtl.core, page);
        struct model_entry in_model = model.ops->entry(model.core, page);
        compare_entries(pair, page, &in_rtl, &in_model);
    }
    /* As often as costs about one word a cycle. */
    pair->tables_due = pair->cycles + chains + pair->geometry.pages;
}

static void tick(void *core, const struct core_inputs *in, struct core_outputs *out)
{
    struct pair *pair = core;
    struct core_outputs rtl_out;
    if (pair->witness.ops && !pair->fault->check_failed) {
        struct core_inputs *past = &pair->history[pair->cycles % CYCLES_BEFORE];
        if (pair->cycles >= CYCLES_BEFORE)
            pair->witness.ops->tick(pair->witness.core, past, &rtl_out);
        *past = *in;
    }

    pair->rtl.ops->tick(pair->rtl.core, in, &rtl_out);
    pair->model.ops->tick(pair->model.core, in, out);
    pair->cycles++;
    pair->idle = out->idle;
    compare_outputs(pair, &rtl_out, out);
    if (pair->cycles >= pair->tables_due)
        lockstep_compare_tables((struct clocked){.core = pair});
}

static void record(void *core, const char *path, bool on)
{
    struct pair *pair = core;
    pair->rtl.ops->record(pair->rtl.core, path, on);
}

static bool is_planning(void *core)
{
    const struct pair *pair = core;
    return pair->model.ops->is_planning(pair->model.core);
}

static void close_pair(void *core)
{
    struct pair *pair = core;
    pair->rtl.ops->close(pair->rtl.core);
    pair->model.ops->close(pair->model.core);
    if (pair->witness.ops)
        pair->witness.ops->close(pair->witness.core);
    free(pair);
}

struct clocked clocked_lockstep(struct clocked rtl, struct clocked model, struct clocked witness,
                                const struct geometry *geometry, struct error *fault)
{
    static const struct clocked_ops ops = {
        .tick = tick, .record = record, .close = close_pair, .is_planning = is_planning};
    struct pair *pair = must_allocate(1, sizeof *pair);
    pair->rtl = rtl;
    pair->model = model;
    pair->witness = witness;
    pair->geometry = *geometry;
    pair->fault = fault;
    return (struct clocked){&ops, pair};
}
