/*
 * Many formats are five or six plain numbers, so a row that parses proves little. A file with no
 * header is taken for a format only if its values also make sense in that format.
 */
#include "trace/formats/published.h"

#include "base/units.h"

#define EARLIEST_DATE_S 1e9 /* 2001, counted from 1970 */
#define TELLING_ROWS    4   /* one odd size or flag in fewer rows is no evidence */
#define MD5_DIGITS      32
#define SPC_MAX_COLUMNS 8 /* SPC allows optional fields, but no published file has many */

/* The columns of fio's logs. With no offset, the fifth is the priority. */
enum { FIO_TIME, FIO_VALUE, FIO_DIRECTION, FIO_BYTES, FIO_OFFSET, FIO_MAX_COLUMNS = 7 };

static const struct column_profile *column(const struct evidence *evidence, enum role role)
{
    return &evidence->profile->columns[evidence->layout->column[role]];
}

static bool most(const struct evidence *evidence, unsigned count)
{
    return profile_most(evidence->profile, count);
}

/* A user who names a unit has said why the values are unusual. */
static bool has_dates(const struct evidence *evidence)
{
    double unit_s = (double)evidence->layout->unit[ROLE_TIME] / NS_PER_S;
    double seconds = column(evidence, ROLE_TIME)->max * unit_s;
    return evidence->choices->time_unit_ns || (seconds >= EARLIEST_DATE_S && seconds <= UINT32_MAX);
}

static bool has_size_unit(const struct evidence *evidence)
{
    return evidence->choices->size_unit_bytes || evidence->choices->address_unit_bytes;
}

static bool has_sizes_in_bytes(const struct evidence *evidence)
{
    return has_size_unit(evidence) || most(evidence, column(evidence, ROLE_SIZE)->aligned);
}

static const char *doubt_devices(const struct evidence *evidence)
{
    return most(evidence, column(evidence, ROLE_DEVICE)->small)
               ? NULL
               : "its device numbers are too large";
}

static const char *doubt_msr(const struct evidence *evidence)
{
    return most(evidence, column(evidence, ROLE_TIME)->wholes) ? doubt_devices(evidence)
                                                               : "its times are not whole ticks";
}

static const char *doubt_spc(const struct evidence *evidence)
{
    bool has_fractions = most(evidence, column(evidence, ROLE_TIME)->fractions);
    /* One more column may be the fraction of a time with a decimal comma, which gets a warning. */
    if (evidence->profile->width >
        (has_fractions ? SPC_MAX_COLUMNS : evidence->layout->columns + 1))
        return "it has more columns";
    if (!has_sizes_in_bytes(evidence) && !has_fractions)
        return "its sizes are not multiples of 512 bytes";
    return doubt_devices(evidence);
}

/* For formats whose times count from 1970 and whose sizes are bytes. Either will do. */
static const char *doubt_dated_bytes(const struct evidence *evidence)
{
    if (has_dates(evidence))
        return NULL;
    return has_sizes_in_bytes(evidence) ? doubt_devices(evidence)
                                        : "its sizes are not multiples of 512 bytes";
}

static const char *doubt_alibaba(const struct evidence *evidence)
{
    return most(evidence, column(evidence, ROLE_TIME)->wholes)
               ? doubt_dated_bytes(evidence)
               : "its times are not whole microseconds";
}

static const char *doubt_cloudphysics(const struct evidence *evidence)
{
    if (evidence->profile->columns[0].distinct > 2)
        return "its first column is not a version";
    return has_sizes_in_bytes(evidence) ? NULL : "its sizes are not multiples of 512 bytes";
}

static const char *doubt_tencent(const struct evidence *evidence)
{
    const struct column_profile *sizes = column(evidence, ROLE_SIZE);
    if (!most(evidence, column(evidence, ROLE_TIME)->wholes) || !has_dates(evidence))
        return "its times are not whole seconds since 1970";
    bool like_bytes = evidence->profile->rows >= TELLING_ROWS &&
                      sizes->aligned == evidence->profile->rows && sizes->max >= 4096;
    if (!has_size_unit(evidence) && (like_bytes || !most(evidence, sizes->small)))
        return "its sizes are too large for sectors";
    return NULL;
}

static bool is_fio_log(const struct profile *profile, const char *first_row)
{
    const struct column_profile *at = profile->columns, *bytes = &at[FIO_BYTES];
    for (unsigned i = FIO_TIME; i <= FIO_BYTES; i++)
        if (!profile_most(profile, at[i].wholes) || at[i].wholes < at[i].numbers)
            return false;
    /* A latency could be taken for DiskSim's device only if it is small; fio also writes ", ". */
    bool has_values = !profile_most(profile, at[FIO_VALUE].zeros) &&
                      (at[FIO_VALUE].max > UINT8_MAX || strstr(first_row, ", "));
    return profile->width <= FIO_MAX_COLUMNS && has_values && at[FIO_DIRECTION].max <= 2 &&
           (bytes->max >= SECTOR_BYTES || bytes->max == 0);
}

const char *published_fio_log_fault(const struct profile *profile, const char *first_row)
{
    if (!is_fio_log(profile, first_row))
        return NULL;
    if (profile->columns[FIO_BYTES].max == 0)
        return "its sizes are all 0, since each row is an average; run fio with log_offset=1 and "
               "without log_avg_msec";
    /* A priority is 0 or 1, or hexadecimal under log_prio. */
    const struct column_profile *fifth = &profile->columns[FIO_OFFSET];
    if (profile->width <= FIO_OFFSET + 1 && (fifth->max <= 1 || fifth->hex > 0))
        return "it has no offsets; run fio with log_offset=1, or with write_iolog";
    return NULL;
}

static const char *doubt_fio_log(const struct evidence *evidence)
{
    return is_fio_log(evidence->profile, evidence->first_row)
               ? NULL
               : "its values are not a latency, a direction and a size in bytes";
}

static const char *doubt_disksim(const struct evidence *evidence)
{
    const struct column_profile *sizes = column(evidence, ROLE_SIZE);
    if (is_fio_log(evidence->profile, evidence->first_row))
        return "its values are those of a fio log";
    if (evidence->profile->rows < TELLING_ROWS)
        return doubt_devices(evidence);
    if (!most(evidence, sizes->small) && !has_sizes_in_bytes(evidence) &&
        sizes->distinct >= TELLING_ROWS)
        return "its sizes are too large";
    if (column(evidence, ROLE_OP)->distinct > PROFILE_VALUES)
        return "its last column has too many values to be flags";
    if (column(evidence, ROLE_OFFSET)->max <= 2 && sizes->distinct > PROFILE_VALUES)
        return "its addresses are all 0, 1 or 2";
    return doubt_devices(evidence);
}

static const char *doubt_validation(const struct evidence *evidence)
{
    return most(evidence, evidence->profile->columns[1].numbers)
               ? "its second column is no action such as Hit or Miss"
               : NULL;
}

static const char *doubt_fiu(const struct evidence *evidence)
{
    const struct column_profile *at = evidence->profile->columns;
    const struct column_profile *sums = &at[evidence->layout->columns - 1];
    struct span process = at[evidence->layout->elastic].values[0];
    if (!most(evidence, at[1].wholes) || !most(evidence, column(evidence, ROLE_MAJOR)->small))
        return "it has no process ids or major numbers";
    bool has_names = evidence->layout->delimiter == ' ' && !is_digit(*process.text);
    return sums->values[0].length >= MD5_DIGITS || (has_names && sums->fractions == 0)
               ? NULL
               : "its last column is no MD5 sum";
}

static const char *doubt_diskmon(const struct evidence *evidence)
{
    const struct column_profile *at = evidence->profile->columns;
    return most(evidence, at[0].wholes) && most(evidence, at[2].numbers)
               ? doubt_devices(evidence)
               : "it has no row numbers or durations";
}

static const char *doubt_snoop(const struct evidence *evidence)
{
    const struct column_profile *at = evidence->profile->columns;
    const struct column_profile *devices = column(evidence, ROLE_DEVICE);
    bool has_devices = !most(evidence, devices->numbers) &&
                       (devices->distinct > 1 || !span_is(devices->values[0], "?"));
    return has_devices && most(evidence, at[evidence->layout->elastic + 1].wholes) &&
                   most(evidence, at[evidence->layout->columns - 1].fractions)
               ? NULL
               : "it has no process ids, disks' names or latencies";
}

static const char *doubt_blkreplay(const struct evidence *evidence)
{
    const struct column_profile *at = evidence->profile->columns;
    return evidence->layout->delimiter == ';' && most(evidence, at[0].fractions) &&
                   most(evidence, at[4].fractions) && most(evidence, at[5].fractions)
               ? NULL
               : "its times and delays are not fractions between semicolons";
}

static const char *doubt_arc(const struct evidence *evidence)
{
    (void)evidence;
    return "nothing in four plain numbers shows what they mean";
}

#define SNOOP     (TRAIT_NAMED_DEVICES | TRAIT_PROSE | TRAIT_NO_SECTOR)
#define SNOOP_END (SNOOP | TRAIT_COMPLETION_TIMES)
#define BLKREPLAY (TRAIT_PROSE | TRAIT_PARTS_FOLLOW)

/* clang-format off */
const struct published published_by_position[] = {
    {"msr", "time_ticks,host,disk,op,offset_bytes,size_bytes,-", ',', 0, doubt_msr,
     {"Hostname", "DiskNumber"}},
    {"spc", "unit,lba,size_bytes,op,time_s,...", ',', 0, doubt_spc, {"ASU", "Opcode"}},
    {"systor", "time_s,-,op,lun,offset_bytes,size_bytes", ',', 0, doubt_dated_bytes,
     {"IOType", "LUN"}},
    {"cloudphysics", "-,time_us,scsi,size_bytes,lbn", ',', 0, doubt_cloudphysics,
     {"version", "lbn"}},
    {"alibaba", "device,op,offset_bytes,size_bytes,time_us", ',', 0, doubt_alibaba,
     {"device_id", "opcode"}},
    {"tencent", "time_s,lba,sectors,is_write,volume", ',', 0, doubt_tencent,
     {"IOType", "VolumeID"}},
    {"disksim", "time_ms,device,lba,sectors,flags", ' ', 0, doubt_disksim, {0}},
    {"disksim-validation", "op,-,lba,sectors,service_us,gap_us", ' ', 0, doubt_validation, {0}},
    {"fiu", "time_ns,-,*,lba,sectors,op,major,minor,-", ' ', 0, doubt_fiu, {0}},
    {"diskmon", "-,time_s,-,disk,op,lba,sectors", '\t', 0, doubt_diskmon, {0}},
    {"fio-lat", "time_ms,-,ddir,bytes,offset_bytes,...", ',', TRAIT_COMPLETION_TIMES,
     doubt_fio_log, {0}},
    {"biosnoop", "time_s,*,-,disk,op,lba,bytes,-", ' ', SNOOP_END, doubt_snoop, {0}},
    {"biosnoop", "time_s,*,-,disk,op,lba,bytes,-,-", ' ', SNOOP_END, doubt_snoop, {0}},
    {"iosnoop", "time_s,*,-,op,device,lba,bytes,-", ' ', SNOOP, doubt_snoop, {0}},
    {"iosnoop", "*,-,op,device,lba,bytes,-", ' ', SNOOP, doubt_snoop, {0}},
    {"blkreplay", "time_s,lba,sectors,op,-,-", ';', BLKREPLAY, doubt_blkreplay, {0}},
    {"arc", "lba,sectors,-,-", ' ', 0, doubt_arc, {0}},
    {0},
};

#define BIOSNOOP_TITLES  "*=COMM,-=PID,disk=DISK,op=T,lba=SECTOR,bytes=BYTES"
#define IOSNOOP_TITLES   "*=COMM,-=PID,op=TYPE,device=DEV,lba=BLOCK,bytes=BYTES"
#define BLKREPLAY_TITLES "lba=sector,sectors=length,op=op"

const struct published published_by_title[] = {
    {"biosnoop", "time_s=TIME(s)," BIOSNOOP_TITLES, .traits = SNOOP_END},
    {"biosnoop", "time_s=TIMESTAMP," BIOSNOOP_TITLES, .traits = SNOOP_END},
    {"iosnoop", "time_s=STARTs," IOSNOOP_TITLES, .traits = SNOOP},
    {"iosnoop", "time_s=ENDs," IOSNOOP_TITLES, .traits = SNOOP_END},
    {"iosnoop", "-=LATms," IOSNOOP_TITLES, .traits = SNOOP},
    {"blkreplay", "time_s=start," BLKREPLAY_TITLES, ';', .traits = BLKREPLAY},
    {"blkreplay", "time_s=start,-=replay_delay=0," BLKREPLAY_TITLES, .traits = BLKREPLAY},
    {"blkreplay", "time_s=orig_start," BLKREPLAY_TITLES, .traits = BLKREPLAY},
    {0},
};
/* clang-format on */

bool published_layout(const struct published *published, const struct fields *header,
                      struct layout *layout)
{
    struct error unused;
    if (!layout_from_list(published->columns, header, layout, &unused))
        return false;
    layout->format = published->format;
    layout->traits = published->traits;
    layout->numbered = !(published->traits & TRAIT_NAMED_DEVICES);
    if (!layout_has(layout, ROLE_OP))
        layout->codes.reads = "all";
    if (header) {
        layout->columns = header->filled;
        layout->open_ended = layout->elastic == NO_COLUMN;
    }
    return true;
}

/* Times are nearly in order. If another column is in order instead, the columns are not these. */
static const char *doubt_order(const struct evidence *evidence)
{
    const struct layout *layout = evidence->layout;
    const struct profile *profile = evidence->profile;
    if (!layout_has(layout, ROLE_TIME))
        return NULL;
    bool unordered = profile_is_unordered(profile, (unsigned)layout->column[ROLE_TIME]);
    for (unsigned i = 0; i < profile->width; i++) {
        enum role role = layout_role_of_column(layout, i);
        if (!profile_is_ascending(profile, i) || profile_is_row_number(profile, i))
            continue;
        if (role == ROLE_DEVICE || (unordered && role != ROLE_OFFSET))
            return "another column looks like the time";
    }
    return NULL;
}

const char *published_doubt(const struct published *published, const struct evidence *evidence)
{
    if (!most(evidence, column(evidence, ROLE_OFFSET)->numbers))
        return "its addresses are not numbers";
    if (column(evidence, ROLE_SIZE)->max == 0)
        return "its sizes are all 0";
    const char *doubt = published->doubt(evidence);
    return doubt ? doubt : doubt_order(evidence);
}
