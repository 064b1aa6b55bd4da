#include "testbench/cosim/stimulus.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"
#include "interface/registers.h"
#include "model/table.h"

#define MAX_TAGS      2048
#define SCRIPT_PLACES 16
#define RUN_PAGES     4 /* tags come in runs, so that commands of several pages can hit */

/* How often each port acts, in percent of cycles. It changes every so often, to reach extremes. */
struct mood {
    unsigned command, probe, firmware, stray_read, transfer, done, completion, response, medium;
    unsigned evict, drain;    /* of the firmware's jobs */
    uint32_t first_tag, tags; /* the part of the pool in use */
    bool patient;  /* the host waits for the guards to open; else nearly all is handed over */
    unsigned runs; /* the share of the firmware's jobs that need CONTROL.RUNS */
    uint32_t cycles_left;
};

struct access {
    uint32_t value;
    uint8_t offset;
    bool write;
};

struct stimulus {
    struct geometry geometry;
    struct random random;
    struct mood mood;
    struct core_inputs in;
    struct core_outputs out; /* of the last cycle */
    uint64_t operations, cycles, lives;

    uint64_t tags[MAX_TAGS];
    uint32_t tag_count;

    /* The firmware's current job, one register access after another. */
    struct access script[SCRIPT_PLACES];
    unsigned script_length, script_done;
    bool runs; /* until the next reset, CONTROL.RUNS is mostly on, or mostly off */
    bool write_is_due, script_is_reading;
    uint32_t last_op, fresh_page, unlinked_page; /* for offering pages that are likely free */
    unsigned burst;                              /* commands that a patient host may still send */
};

static uint64_t below(struct stimulus *s, uint64_t limit)
{
    return random_below(&s->random, limit);
}

static bool chance(struct stimulus *s, unsigned percent)
{
    return random_percent(&s->random, percent);
}

static uint32_t any_word(struct stimulus *s)
{
    return (uint32_t)random_next(&s->random);
}

/*
 * Half the runs collide with an earlier one, some of them differing from it in few bits. The first
 * all collide, so as to overfill their chains.
 */
static void choose_tags(struct stimulus *s)
{
    uint64_t tag_mask = LBA_MASK >> s->geometry.index_bits;
    uint32_t wanted = 2 * RUN_PAGES + 2 * s->geometry.pages;
    s->tag_count = (wanted < MAX_TAGS ? wanted : MAX_TAGS) / RUN_PAGES * RUN_PAGES;
    for (uint32_t i = 0; i < s->tag_count; i += RUN_PAGES) {
        uint64_t tag = random_next(&s->random) & tag_mask;
        if (i > 0 && (i < 2 * RUN_PAGES * s->geometry.chain_limit || chance(s, 60))) {
            uint64_t other = s->tags[i - RUN_PAGES * (1 + below(s, i < 12 ? 1 : 3))];
            if (chance(s, 60))
                tag = other ^ UINT64_C(1) << below(s, LBA_BITS - s->geometry.index_bits);
            tag ^= model_hash(&s->geometry, tag) ^ model_hash(&s->geometry, other);
        } else if (chance(s, 10)) {
            tag |= tag_mask >> below(s, 32); /* so that the next tag carries a long way */
        }
        for (uint32_t j = 0; j < RUN_PAGES; j++)
            s->tags[i + j] = (tag + j) & tag_mask;
    }
}

static unsigned some_rate(struct stimulus *s)
{
    static const unsigned rates[] = {0, 3, 20, 60, 100, 100};
    return rates[below(s, sizeof rates / sizeof *rates)];
}

static void change_mood(struct stimulus *s)
{
    struct mood *mood = &s->mood;
    mood->command = some_rate(s);
    mood->probe = chance(s, 15) ? some_rate(s) : 1;
    mood->firmware = chance(s, 70) ? 100 : some_rate(s);
    mood->stray_read = some_rate(s) / 10;
    mood->transfer = 5 + some_rate(s);
    mood->done = 2 + some_rate(s);
    mood->completion = 5 + some_rate(s);
    mood->response = 30 + some_rate(s);
    mood->medium = 3 + some_rate(s);
    mood->runs = s->runs ? some_rate(s) / 2 : 2;
    mood->evict = some_rate(s) / 8;
    mood->drain = chance(s, 85) ? 50 : 2;
    mood->tags = chance(s, 30) ? s->tag_count : chance(s, 50) ? RUN_PAGES : 3 * RUN_PAGES;
    mood->first_tag = below(s, s->tag_count - mood->tags + 1);
    mood->patient = chance(s, 80);
    mood->cycles_left = 50 + below(s, mood->patient ? 4000 : 1000);
}

static uint64_t some_tag(struct stimulus *s)
{
    return s->tags[s->mood.first_tag + below(s, s->mood.tags)];
}

static uint64_t some_lba(struct stimulus *s)
{
    return some_tag(s) << s->geometry.index_bits | below(s, 1u << s->geometry.index_bits);
}

static uint32_t some_page(struct stimulus *s)
{
    return chance(s, 3) ? any_word(s) & 0xffff : below(s, s->geometry.pages);
}

static uint32_t likely_free_page(struct stimulus *s)
{
    uint32_t page = s->unlinked_page;
    s->unlinked_page = MODEL_NO_PAGE;
    if (page != MODEL_NO_PAGE)
        return page;
    return s->fresh_page < s->geometry.pages && chance(s, 90) ? s->fresh_page++ : some_page(s);
}

static struct command_beat some_command(struct stimulus *s)
{
    uint32_t page_sectors = 1u << s->geometry.index_bits;
    struct command command = {.lba = some_lba(s), .id = below(s, COMMAND_IDS), .hint = below(s, 8)};
    command.op = chance(s, 3) ? below(s, 8) : chance(s, 60) ? COMMAND_READ : COMMAND_WRITE;
    command.fua = chance(s, 2);
    command.sectors = 1 + below(s, chance(s, 75) ? page_sectors / 2 : 3 * page_sectors);
    if (chance(s, 2))
        command.sectors = (any_word(s) & COMMAND_MAX_SECTORS) >> below(s, 25);
    struct command_beat beat = command_to_beat(&command);
    beat.high |= any_word(s) & 0x80e000; /* the reserved bits */
    return beat;
}

static void will_write(struct stimulus *s, uint8_t offset, uint32_t value)
{
    s->script[s->script_length++] = (struct access){value, offset, true};
}

static void will_read(struct stimulus *s, uint8_t offset)
{
    s->script[s->script_length++] = (struct access){0, offset, false};
}

static void will_set_tag(struct stimulus *s)
{
    uint64_t tag = some_tag(s);
    will_write(s, REG_TAG_LOW, (uint32_t)tag);
    will_write(s, REG_TAG_HIGH, tag >> 32);
}

static void will_operate(struct stimulus *s, uint32_t op, bool whole_page)
{
    uint32_t page_sectors = 1u << s->geometry.index_bits;
    uint32_t first = whole_page ? 0 : below(s, chance(s, 5) ? 32 : page_sectors);
    uint32_t count = whole_page ? page_sectors : below(s, chance(s, 5) ? 64 : page_sectors + 1);
    uint32_t page = op == OP_INSERT && whole_page ? likely_free_page(s) : some_page(s);
    will_write(s, REG_OP,
               FIELD_PUT(OP_CODE, op) | FIELD_PUT(OP_PAGE, page) | FIELD_PUT(OP_FIRST, first) |
                   FIELD_PUT(OP_COUNT, count) | FIELD_PUT(OP_LOCK, chance(s, 5)));
    will_read(s, REG_RESULT);
    if (chance(s, 30)) {
        will_read(s, REG_RESULT_VALID);
        will_read(s, REG_RESULT_DIRTY);
    }
}

static void will_take_events(struct stimulus *s)
{
    for (int i = 0; i < (s->out.irq ? 6 : 1); i++) {
        if (chance(s, 30))
            will_read(s, REG_EVENT + 4 * below(s, 3));
        will_read(s, chance(s, s->runs ? 50 : 5) ? REG_EVENT_MOVED : REG_EVENT_SECTORS);
    }
    will_write(s, REG_GUARD_READS, chance(s, 90) ? 0 : any_word(s));
    will_write(s, REG_GUARD_WRITES, chance(s, 90) ? 0 : any_word(s));
}

static void will_configure(struct stimulus *s)
{
    uint64_t limit = chance(s, 85) ? UINT64_MAX : some_tag(s);
    will_write(s, REG_CONTROL, chance(s, 85) ? 3 | FIELD_PUT(CONTROL_RUNS, s->runs) : any_word(s));
    will_write(s, REG_LIMIT_LOW, (uint32_t)limit);
    will_write(s, REG_LIMIT_HIGH, limit >> 32);
}

static void will_order_run(struct stimulus *s, uint32_t op)
{
    uint32_t page_sectors = 1u << s->geometry.index_bits;
    uint32_t pages = chance(s, 2) ? below(s, 300) : below(s, RUN_PAGES);
    uint32_t first = chance(s, 50) ? 0 : below(s, chance(s, 5) ? 32 : page_sectors);
    uint32_t end = chance(s, 50) ? page_sectors : below(s, chance(s, 5) ? 64 : page_sectors + 1);
    will_set_tag(s);
    will_write(s, REG_OP,
               FIELD_PUT(OP_CODE, op) | FIELD_PUT(OP_PAGE, pages) | FIELD_PUT(OP_FIRST, first) |
                   FIELD_PUT(OP_COUNT, end));
    will_read(s, chance(s, 80) ? REG_RESULT : REG_TAG_LOW);
}

static void will_use_runs(struct stimulus *s)
{
    unsigned pick = below(s, 100);
    if (pick < 45)
        will_order_run(s, pick < 20 ? OP_FILL_RUN : pick < 33 ? OP_DESTAGE_RUN : OP_EVICT_RUN);
    else if (pick < 60)
        will_write(s, REG_ALLOWANCE, any_word(s));
    else if (pick < 85)
        will_operate(s, OP_UNMARK, false);
    if (pick >= 85 || chance(s, 30))
        /* NOLINTNEXTLINE(misc-redundant-expression): each call draws another word */
        will_write(s, REG_RESUME, any_word(s) & any_word(s) & (chance(s, 70) ? any_word(s) : ~0u));
}

static void choose_job(struct stimulus *s)
{
    s->script_length = s->script_done = 0;
    unsigned pick = below(s, 100);
    if (chance(s, s->mood.drain)) {
        will_take_events(s);
    } else if (chance(s, s->mood.runs)) {
        will_use_runs(s);
    } else if (chance(s, s->mood.evict)) {
        will_set_tag(s);
        will_operate(s, chance(s, 70) ? OP_CLEAN : OP_DISCARD, true);
        will_operate(s, OP_UNLINK, false);
    } else if (pick < 40) {
        will_set_tag(s);
        will_operate(s, OP_INSERT, true);
        will_operate(s, OP_FILL, chance(s, 90));
    } else if (pick < 65) {
        will_set_tag(s);
        for (int i = 0; i < 3; i++)
            will_operate(s, below(s, chance(s, 5) ? 16 : OP_RECLAIM + 1), false);
    } else if (pick < 72) {
        will_write(s, REG_TRANSFER, any_word(s));
        will_operate(s, OP_TRANSFER, chance(s, 30));
    } else if (pick < 80) {
        for (int i = chance(s, 5) ? 12 : 1; i > 0; i--)
            will_write(s, REG_FREE, likely_free_page(s) | any_word(s) << 16);
    } else if (pick < 95) {
        will_operate(s, OP_RECLAIM, false);
        will_operate(s, OP_RECLAIM, false);
    } else if (pick < 98) {
        will_configure(s);
    } else {
        will_write(s, below(s, 256) & (chance(s, 80) ? 0x7c : 0xff), any_word(s));
    }
}

static void start_access(struct stimulus *s)
{
    if (s->script_done == s->script_length)
        choose_job(s);
    const struct access *access = &s->script[s->script_done];
    if (access->write) {
        s->in.write_address = access->offset;
        s->in.write_data = access->value;
        s->in.write_strobe = below(s, 200) ? 0xf : below(s, 16);
        s->write_is_due = true;
    } else if (!s->in.ar_valid) {
        s->in.read_address = access->offset;
        s->in.ar_valid = s->script_is_reading = true;
    }
}

static void note_result(struct stimulus *s, uint32_t result)
{
    if (s->last_op == OP_UNLINK && FIELD_GET(RESULT_OUTCOME, result) == OUTCOME_DONE)
        s->unlinked_page = FIELD_GET(RESULT_PAGE, result);
}

/* The firmware's script, with stray reads that cross it. Address and data may come apart. */
static void drive_registers(struct stimulus *s, const struct core_outputs *out)
{
    struct core_inputs *in = &s->in;
    if (in->aw_valid && s->out.aw_ready) {
        in->aw_valid = in->w_valid = s->write_is_due = false;
        if (in->write_address == REG_OP) {
            s->operations++;
            s->last_op = FIELD_GET(OP_CODE, in->write_data);
        }
        if (in->write_address == REG_GUARD_WRITES && !s->out.irq)
            s->burst = 1 + below(s, 4);
        s->script_done++;
    }
    if (in->ar_valid && s->out.ar_ready) {
        s->script_done += s->script_is_reading;
        if (in->read_address == REG_RESULT)
            note_result(s, out->read_data);
        in->ar_valid = s->script_is_reading = false;
    }

    if (!s->write_is_due && !s->script_is_reading && chance(s, s->mood.firmware))
        start_access(s);
    in->aw_valid |= s->write_is_due && chance(s, 90);
    in->w_valid |= s->write_is_due && chance(s, 90);
    if (!in->ar_valid) {
        in->read_address = below(s, 256) & (chance(s, 95) ? 0xfc : 0xff);
        in->ar_valid = chance(s, s->mood.stray_read);
    }
    in->b_ready = chance(s, s->mood.response);
    in->r_ready = chance(s, s->mood.response);
}

static void drive_streams(struct stimulus *s)
{
    struct core_inputs *in = &s->in;
    if (!in->command_valid || s->out.command_ready) {
        s->operations += in->command_valid;
        in->command_valid = (s->burst || !s->mood.patient) && chance(s, s->mood.command);
        s->burst -= s->burst && in->command_valid;
        in->command = some_command(s);
    }
    if (!in->probe_valid || s->out.probe_ready) {
        s->operations += in->probe_valid;
        in->probe_valid = chance(s, s->mood.probe);
        in->probe = some_lba(s) | below(s, 256) << PROBE_ID_SHIFT;
    }
    if (!in->done_valid || s->out.done_ready) {
        in->done_valid = chance(s, s->mood.done);
        in->done_error = chance(s, 5);
    }
    if (!in->moved_valid || s->out.moved_ready) {
        in->moved_valid = chance(s, s->mood.medium);
        in->moved_error = chance(s, 5);
    }
    in->medium_ready = chance(s, s->mood.medium);
    in->transfer_ready = chance(s, s->mood.transfer);
    in->completion_ready = chance(s, s->mood.completion);
}

static void reset(struct stimulus *s)
{
    s->in = (struct core_inputs){.reset = true};
    s->write_is_due = s->script_is_reading = false;
    s->script_length = s->script_done = 0;
    s->fresh_page = 0;
    s->runs = s->lives++ % 3 != 2;
    choose_tags(s);
    change_mood(s);
    will_configure(s);
}

const struct core_inputs *stimulus_next(struct stimulus *s, const struct core_outputs *out)
{
    /* Rarely enough for the table to fill in between. */
    uint64_t mean_life_cycles = 20000 + 400 * s->geometry.pages;
    if (s->cycles++ == 0 || below(s, mean_life_cycles) == 0) {
        reset(s);
        return &s->in;
    }
    s->in.reset = false;
    if (s->mood.cycles_left-- == 0)
        change_mood(s);
    drive_registers(s, out);
    drive_streams(s);
    s->out = *out;
    return &s->in;
}

uint64_t stimulus_operations(const struct stimulus *stimulus)
{
    return stimulus->operations;
}

struct stimulus *stimulus_new(const struct geometry *geometry, uint64_t seed)
{
    struct stimulus *stimulus = must_allocate(1, sizeof *stimulus);
    stimulus->geometry = *geometry;
    stimulus->random.state = seed;
    return stimulus;
}

void stimulus_free(struct stimulus *stimulus)
{
    free(stimulus);
}
