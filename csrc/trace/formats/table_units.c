/*
 * Settles a table's units. A flag comes first, then the header, then the format's documents, and
 * last a guess from the values. The user is told the outcome, and of any reason to doubt it.
 */
#include <stdio.h>

#include "base/units.h"
#include "trace/formats/serial_date.h"
#include "trace/formats/table.h"
#include "trace/number.h"

/* Fewer rows than this may be multiples of 512 by chance. */
#define TELLING_ROWS 8

/* From 1970, this is 1985: a later time is taken for a date. */
#define DATED_NS      5e17
#define TICKS_TO_1970 1.16e17

/* What the sample holds, before any unit is applied. */
struct unit_evidence {
    unsigned rows;
    uint64_t first_time, last_time;
    uint64_t offset_bits, size_bits; /* all of them, ORed */
    bool clock_times;
    unsigned split_times; /* rows whose time may have been split in two at a decimal comma */
    bool times_ambiguous; /* each reads with either decimal mark, and some differently */
    struct serial_dates serial_dates;
};

static struct unit_evidence gather(const struct sample *sample, struct layout layout)
{
    struct unit_evidence evidence = {0};
    bool marks_differ = false, mark_proved = false;
    for (int role = 0; role < ROLES; role++)
        layout.unit[role] = 1;
    for (unsigned i = 0; i < sample->count; i++) {
        struct fields row;
        struct event event = {0};
        struct error ignored;
        layout_split(&layout, sample->lines[i].text, &row);
        if (table_parse_row(&layout, &row, &event, &ignored) != READ_EVENT)
            continue;
        if (evidence.rows++ == 0)
            evidence.first_time = event.time_ns;
        evidence.last_time = event.time_ns;
        evidence.offset_bits |= event.offset_bytes;
        evidence.size_bits |= event.bytes;

        uint64_t other_time;
        struct span time = layout_field(&layout, &row, ROLE_TIME);
        evidence.split_times +=
            layout.delimiter == ',' && layout.column[ROLE_TIME] + 1 == (int)layout.columns &&
            row.filled == layout.columns + 1 && is_digit(*row.at[layout.columns].text) &&
            !memchr(time.text, '.', time.length);
        serial_dates_add(&evidence.serial_dates, time, layout.decimal);
        evidence.clock_times |= memchr(time.text, ':', time.length) != NULL;
        if (number_time(time, layout.decimal == '.' ? ',' : '.', 1, &other_time))
            mark_proved = true;
        else
            marks_differ |= other_time != event.time_ns;
    }
    if (evidence.rows == 0 && layout.filter.count > 0) { /* --where's rows may all come later */
        layout.filter.count = 0;
        return gather(sample, layout);
    }
    evidence.times_ambiguous = marks_differ && !mark_proved;
    return evidence;
}

/* A count from 1970, or from 1601 on Windows, shows its unit by its size. */
static uint64_t guess_time_unit(const struct unit_evidence *evidence)
{
    double time = (double)evidence->first_time;
    if (time >= DATED_NS)
        return 1;
    if (time >= TICKS_TO_1970)
        return TICK_NS;
    if (time >= DATED_NS / NS_PER_US)
        return NS_PER_US;
    return time >= DATED_NS / NS_PER_MS ? NS_PER_MS : NS_PER_S;
}

/* Some copies of CloudPhysics have whole seconds: small numbers that hardly move. */
static bool seems_whole_seconds(const struct unit_evidence *evidence)
{
    return evidence->rows > 1 && evidence->last_time <= UINT32_MAX &&
           evidence->last_time - evidence->first_time < 20 * (uint64_t)evidence->rows;
}

static void settle_time(const struct choices *choices, const struct layout *usual,
                        const struct unit_evidence *evidence, struct table *table)
{
    uint64_t *unit = table->layout.unit;
    for (enum role role = ROLE_SERVICE; role <= ROLE_GAP; role++)
        if (choices->time_unit_ns || !unit[role])
            unit[role] = choices->time_unit_ns ? choices->time_unit_ns
                         : usual->unit[role]   ? usual->unit[role]
                                               : NS_PER_S;
    if (choices->time_unit_ns || evidence->clock_times)
        unit[ROLE_TIME] = evidence->clock_times ? NS_PER_S : choices->time_unit_ns;
    if (unit[ROLE_TIME])
        return;

    const char *format = table->layout.format;
    bool cloudphysics = strcmp(format, "cloudphysics") == 0;
    unit[ROLE_TIME] = usual->unit[ROLE_TIME] ? usual->unit[ROLE_TIME] : guess_time_unit(evidence);
    if (cloudphysics && seems_whole_seconds(evidence))
        unit[ROLE_TIME] = NS_PER_S;
    /* A header's format is a guess, as is one that should have dates, unless the time is a date. */
    bool is_undated_guess = table->titled || strcmp(format, "alibaba") == 0;
    bool dated = (double)evidence->first_time * (double)unit[ROLE_TIME] >= DATED_NS;
    table->time_unit_guessed = !usual->format || (is_undated_guess && !dated) || cloudphysics ||
                               strcmp(format, "disksim") == 0;
}

static void settle_extents(const struct choices *choices, const struct layout *usual,
                           const struct unit_evidence *evidence, struct layout *layout)
{
    uint64_t *offset = &layout->unit[ROLE_OFFSET], *size = &layout->unit[ROLE_SIZE];
    bool size_stated = *size != 0;
    if (!*offset)
        *offset = usual->format ? usual->unit[ROLE_OFFSET] : 1;
    if (choices->address_unit_bytes)
        *offset = choices->address_unit_bytes;

    /* Where a format has one unit for both, sizes follow addresses. Else sizes like 4096 are bytes.
     */
    if (!size_stated && usual->format)
        *size =
            usual->unit[ROLE_SIZE] == usual->unit[ROLE_OFFSET] ? *offset : usual->unit[ROLE_SIZE];
    else if (!size_stated)
        *size = evidence->size_bits % SECTOR_BYTES == 0 ? 1 : *offset;

    /* If the sizes do not fit the new unit, this copy of the trace changed only its addresses. */
    if (!size_stated && usual->format && *size != usual->unit[ROLE_SIZE] &&
        (evidence->size_bits % SECTOR_BYTES == 0) != (*size == 1))
        *size = usual->unit[ROLE_SIZE];
    if (choices->size_unit_bytes)
        *size = choices->size_unit_bytes;
}

static void doubt_extents(const struct choices *choices, const struct layout *stated,
                          const struct layout *layout, const struct unit_evidence *evidence,
                          struct notes *notes)
{
    if (choices->address_unit_bytes || choices->size_unit_bytes || evidence->size_bits == 0)
        return;
    bool whole_sectors = evidence->offset_bits != 0 && evidence->offset_bits % SECTOR_BYTES == 0;
    bool telling = evidence->rows >= TELLING_ROWS || (layout->unit[ROLE_SIZE] == SECTOR_BYTES &&
                                                      evidence->size_bits % SECTOR_BYTES == 0);
    if (!stated->unit[ROLE_OFFSET] && layout->unit[ROLE_OFFSET] == SECTOR_BYTES && whole_sectors &&
        telling)
        notes_add(notes, "warning: its first addresses are all multiples of 512, as "
                         "bytes would be; if they are bytes, use --address-unit bytes");
    if (!stated->unit[ROLE_OFFSET] && layout->unit[ROLE_OFFSET] == 1 &&
        evidence->offset_bits % SECTOR_BYTES != 0 && !layout_has(layout, ROLE_FILE))
        notes_add(notes, "warning: its addresses are not multiples of 512, as bytes on a disk "
                         "would be; if they are sectors, use --address-unit sectors");
    else if (!stated->unit[ROLE_SIZE] && layout->unit[ROLE_SIZE] == 1 &&
             evidence->size_bits < SECTOR_BYTES)
        notes_add(notes, "warning: its first sizes are all under 512 bytes; "
                         "if they are sectors, use --size-unit sectors");
}

static void describe(const struct table *table, struct notes *notes)
{
    static const char *const codings[] = {
        [OP_WORD] = "",
        [OP_SCSI] = "",
        [OP_READ_BIT] = ", 1 for a read",
        [OP_WRITE_BIT] = ", 0 for a read",
        [OP_DIRECTION] = ", 0 for a read",
    };
    const struct layout *layout = &table->layout;
    char times[96] = "no times, so all requests arrive at once (see --replay closed)";
    enum role role = layout_has(layout, ROLE_TIME) ? ROLE_TIME : ROLE_GAP;
    if (layout_has(layout, role))
        snprintf(times, sizeof times, "times %sin %s%s",
                 layout->traits & TRAIT_COMPLETION_TIMES ? "of completion " : "",
                 time_unit_name(layout->unit[role]),
                 table->time_unit_guessed ? " (assumed; see --time-unit)" : "");
    notes_add(notes, "read as %s: %s, addresses in %s, sizes in %s%s", layout->format, times,
              size_unit_name(layout->unit[ROLE_OFFSET]), size_unit_name(layout->unit[ROLE_SIZE]),
              !layout_has(layout, ROLE_OP) ? (layout->codes.reads ? ", all reads" : ", all writes")
              : op_codes_given(&layout->codes) ? ""
                                               : codings[layout->coding]);
}

/* Seconds that were only assumed could be a spreadsheet's days. */
static bool doubt_serial_dates(const struct table *table, const struct unit_evidence *evidence,
                               struct notes *notes, struct error *error)
{
    bool guessed = table->time_unit_guessed && table->layout.unit[ROLE_TIME] == NS_PER_S;
    enum serial_verdict verdict =
        guessed ? serial_dates_verdict(&evidence->serial_dates) : SERIAL_NO;
    if (verdict == SERIAL_PERHAPS)
        notes_add(notes, "warning: its times could also be a spreadsheet's serial dates; "
                         "if they are, use --time-unit days");
    return verdict != SERIAL_SURELY ||
           error_set(error,
                     "%s: its times look like a spreadsheet's serial dates, which count days from "
                     "1900; use --time-unit days, or --time-unit s if they are seconds",
                     notes->name);
}

bool table_settle_units(const struct sample *sample, const struct choices *choices,
                        const struct layout *usual, struct notes *notes, struct table *table,
                        struct error *error)
{
    struct layout stated = table->layout, *layout = &table->layout;
    struct unit_evidence evidence = gather(sample, stated);
    settle_time(choices, usual, &evidence, table);
    settle_extents(choices, usual, &evidence, layout);

    describe(table, notes);
    doubt_extents(choices, &stated, layout, &evidence, notes);
    if (evidence.split_times > 0)
        notes_add(notes, "warning: the number after its times is left out; if that is their "
                         "fraction, put them in quotes or use a decimal point");
    bool plain = layout->decimal == '.' && layout->delimiter != ';';
    if (evidence.times_ambiguous && !choices->decimal && !plain)
        notes_add(notes,
                  "warning: '%c' in its times is taken as the decimal mark; "
                  "if it groups thousands, use --decimal %s",
                  layout->decimal, layout->decimal == ',' ? "point" : "comma");
    return doubt_serial_dates(table, &evidence, notes, error);
}
