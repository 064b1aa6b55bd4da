/* The titles and units that columns are known by, and layouts made from them. */
#include "trace/layout.h"

#include <ctype.h>

#include "base/units.h"
#include "trace/number.h"

#define KEY_BYTES    48
#define COUNT(array) (sizeof(array) / sizeof *(array))

struct unit {
    uint64_t size;
    const char *spellings[8]; /* the first is for messages */
};

static const struct unit time_units[] = {
    {UINT64_C(86400) * NS_PER_S, {"days"}},
    {NS_PER_S, {"seconds", "s", "sec", "secs", "second"}},
    {NS_PER_MS, {"milliseconds", "ms", "msec", "msecs", "millis"}},
    {NS_PER_US, {"microseconds", "us", "usec", "usecs", "micros"}},
    {TICK_NS, {"ticks of 100 ns", "ticks", "100ns"}},
    {1, {"nanoseconds", "ns", "nsec", "nsecs", "nanos"}},
    {0},
};

static const struct unit size_units[] = {
    {1, {"bytes", "b", "byte"}},
    {SECTOR_BYTES, {"sectors", "sector", "blocks", "block", "lba", "512b"}},
    {1024, {"KiB", "kib", "kb", "kbytes"}},
    {4096, {"blocks of 4 KiB", "4k", "4kib"}},
    {1 << 20, {"MiB", "mib", "mb"}},
    {0},
};

/* Where two columns could have a role, the one whose name comes first here gets it. */
static const struct name {
    enum role role;
    uint64_t implies; /* the unit, or an operation's coding */
    const char *spellings[16];
} names[] = {
    {ROLE_TIME, 0, {"inittime", "issuetime", "arrivaltime", "arrival", "starttime", "submittime"}},
    {ROLE_TIME, 0, {"timestamp", "time", "ts", "datetime", "requesttime", "clocktime", "t"}},
    {ROLE_TIME, NS_PER_S, {"seconds", "sec", "secs"}},
    {ROLE_TIME, NS_PER_MS, {"ms", "msec"}},
    {ROLE_TIME, NS_PER_US, {"us", "usec"}},
    {ROLE_TIME, 1, {"ns", "nsec"}},
    {ROLE_TIME, 0, {"start"}},
    {ROLE_OP,
     OP_WORD,
     {"op", "operation", "iotype", "opcode", "optype", "rw", "rwbs", "readwrite", "requesttype",
      "direction", "type", "request", "action", "cmd", "command"}},
    {ROLE_OP, OP_SCSI, {"scsi"}},
    {ROLE_OP, OP_DIRECTION, {"ddir"}},
    {ROLE_OP, OP_READ_BIT, {"isread", "read", "flags"}},
    {ROLE_OP, OP_WRITE_BIT, {"iswrite", "write"}},
    {ROLE_OFFSET, 1, {"byteoffset", "minoffset"}},
    {ROLE_OFFSET, 0, {"offset", "iooffset"}},
    {ROLE_OFFSET,
     SECTOR_BYTES,
     {"lba", "lbn", "sector", "startsector", "startlba", "slba", "sectornumber", "blkno", "block",
      "blockno", "blocknumber"}},
    {ROLE_OFFSET, 0, {"address", "addr", "position", "pos"}},
    {ROLE_SIZE, 0, {"size", "iosize", "requestsize", "length", "len", "transfersize"}},
    {ROLE_SIZE, 1, {"bytes", "nbytes", "bytecount"}},
    {ROLE_SIZE,
     SECTOR_BYTES,
     {"sectors", "nsectors", "nrsectors", "nrsector", "numsectors", "sectorcount", "blocks",
      "nblocks", "blockcount", "bcount"}},
    {ROLE_SIZE, 0, {"count"}},
    {ROLE_DEVICE,
     0,
     {"device", "deviceid", "devicenumber", "dev", "devno", "disk", "diskid", "disknumber",
      "disknum", "lun", "volume", "volumeid", "asu", "unit", "drive", "minor"}},
    {ROLE_HOST, 0, {"host", "hostname"}},
    {ROLE_MAJOR, 0, {"major"}},
    {ROLE_FILE, 0, {"file", "filename"}},
    {ROLE_HINT, 0, {"hint"}},
    {ROLE_FUA, 0, {"fua"}},
    {ROLE_SERVICE, 0, {"service"}},
    {ROLE_GAP, 0, {"gap"}},
};

/* Keeps a name's letters and digits, in lower case, without colour codes. Micro becomes 'u'. */
static const char *key_of(struct span name, char key[KEY_BYTES])
{
    size_t length = 0;
    bool in_colour_code = false;
    for (size_t i = 0; i < name.length && length < KEY_BYTES - 1; i++) {
        unsigned char c = (unsigned char)name.text[i];
        bool greek_mu = i > 0 && name.text[i - 1] == '\xce' && (c == 0xbc || c == 0x9c);
        if (c == '\x1b' || in_colour_code)
            in_colour_code = !isalpha(c);
        else if (c == 0xb5 || greek_mu)
            key[length++] = 'u';
        else if (isascii(c) && isalnum(c))
            key[length++] = (char)tolower(c);
    }
    key[length] = '\0';
    return key;
}

static uint64_t unit_named(const struct unit *units, const char *key)
{
    for (; units->size; units++)
        for (const char *const *spelling = units->spellings; *spelling; spelling++)
            if (*key == **spelling && strcmp(key, *spelling) == 0)
                return units->size;
    return 0;
}

static const char *unit_name(const struct unit *units, uint64_t size)
{
    while (units->size && units->size != size)
        units++;
    return units->spellings[0];
}

uint64_t time_unit_named(const char *name)
{
    char key[KEY_BYTES];
    return unit_named(time_units, key_of(span_of(name), key));
}

uint64_t size_unit_named(const char *name)
{
    char key[KEY_BYTES];
    return unit_named(size_units, key_of(span_of(name), key));
}

const char *time_unit_name(uint64_t ns)
{
    return unit_name(time_units, ns);
}

const char *size_unit_name(uint64_t bytes)
{
    return unit_name(size_units, bytes);
}

/* What may follow a name: "ms" or "inbytes". */
static uint64_t unit_after(enum role role, const char *suffix)
{
    if (strncmp(suffix, "in", 2) == 0)
        suffix += 2;
    if (role == ROLE_TIME || role == ROLE_SERVICE || role == ROLE_GAP)
        return unit_named(time_units, suffix);
    return role == ROLE_OFFSET || role == ROLE_SIZE ? unit_named(size_units, suffix) : 0;
}

struct meaning {
    enum role role;
    uint64_t implies;
    unsigned rank;
};

static bool look_up(const char *key, bool with_unit, struct meaning *meaning)
{
    for (size_t i = 0; i < COUNT(names); i++) {
        const struct name *name = &names[i];
        for (size_t j = 0; j < COUNT(name->spellings) && name->spellings[j]; j++) {
            if (*key != *name->spellings[j]) /* detection looks up thousands of titles */
                continue;
            size_t length = strlen(name->spellings[j]);
            if (strncmp(key, name->spellings[j], length) != 0)
                continue;
            uint64_t implies = with_unit ? unit_after(name->role, key + length) : name->implies;
            *meaning = (struct meaning){name->role, implies, i * COUNT(name->spellings) + j};
            if (with_unit ? implies != 0 : key[length] == '\0')
                return true;
        }
    }
    return false;
}

static bool meaning_of(struct span name, struct meaning *meaning)
{
    char key[KEY_BYTES];
    key_of(name, key);
    return !is_digit(*key) && (look_up(key, false, meaning) || look_up(key, true, meaning));
}

static void clear(struct layout *layout, unsigned columns)
{
    *layout = (struct layout){.format = "csv", .columns = columns, .elastic = NO_COLUMN};
    for (int role = 0; role < ROLES; role++)
        layout->column[role] = NO_COLUMN;
}

static void assign(struct layout *layout, const struct meaning *meaning, unsigned column)
{
    layout->column[meaning->role] = (int)column;
    if (meaning->role == ROLE_OP)
        layout->coding = (enum op_coding)meaning->implies;
    else
        layout->unit[meaning->role] = meaning->implies;
}

enum role layout_lack(const struct layout *layout)
{
    if (!layout_has(layout, ROLE_OP) && !op_codes_cover_all(&layout->codes))
        return ROLE_OP;
    if (!layout_has(layout, ROLE_OFFSET))
        return ROLE_OFFSET;
    return layout_has(layout, ROLE_SIZE) ? ROLES : ROLE_SIZE;
}

enum role layout_role_of_column(const struct layout *layout, unsigned column)
{
    enum role role = 0;
    while (role < ROLES && layout->column[role] != (int)column)
        role++;
    return role;
}

enum role layout_role_of_title(struct span title)
{
    struct meaning meaning;
    return meaning_of(title, &meaning) ? meaning.role : ROLES;
}

int layout_column_titled(const struct fields *header, struct span title)
{
    char wanted[KEY_BYTES], key[KEY_BYTES];
    key_of(title, wanted);
    for (unsigned i = 0; header && i < header->filled; i++)
        if (strcmp(wanted, key_of(header->at[i], key)) == 0)
            return (int)i;
    return NO_COLUMN;
}

void layout_from_header(const struct fields *header, struct layout *layout)
{
    unsigned rank[ROLES] = {0};
    clear(layout, header->filled);
    for (unsigned i = 0; i < header->filled; i++) {
        struct meaning meaning;
        if (meaning_of(header->at[i], &meaning) &&
            (!layout_has(layout, meaning.role) || meaning.rank < rank[meaning.role])) {
            assign(layout, &meaning, i);
            rank[meaning.role] = meaning.rank;
        }
    }
    if (layout_column_titled(header, span_of("Min Offset")) != NO_COLUMN)
        layout->format = "wpa";
}

int layout_column_named(const struct fields *header, struct span name)
{
    uint64_t number;
    if (number_whole(name, '.', 1, &number))
        return layout_column_titled(header, name);
    return number >= 1 && number <= MAX_FIELDS ? (int)number - 1 : NO_COLUMN;
}

static bool add_item(struct layout *layout, struct span item, int column,
                     const struct fields *header, struct error *error)
{
    char quoted[QUOTED_BYTES];
    const char *equals = memchr(item.text, '=', item.length);
    if (equals) {
        struct span where = {equals + 1, (size_t)(item.text + item.length - equals - 1)};
        item.length = (size_t)(equals - item.text);
        column = layout_column_named(header, where);
        layout->open_ended = true;
        if (column == NO_COLUMN)
            return error_set(error,
                             "--columns: there is no column '%s'; give a title from the "
                             "header, or a number from 1 to %d",
                             span_quote(where, quoted), MAX_FIELDS);
    }
    if ((unsigned)column >= layout->columns)
        layout->columns = (unsigned)column + 1;
    if (span_is(item, "*"))
        layout->elastic = column;
    if (item.length == 0 || span_is(item, "-") || span_is(item, "*"))
        return true;
    struct meaning meaning;
    if (!meaning_of(item, &meaning))
        return error_set(error,
                         "--columns: '%s' means nothing here; use time, op, offset, lba, size, "
                         "sectors and device, as in time_us,op,-,lba,sectors, with - for a column "
                         "to leave out",
                         span_quote(item, quoted));
    if (layout_has(layout, meaning.role))
        return error_set(error,
                         "--columns: '%s' says again what another column holds; "
                         "write - for one of them",
                         span_quote(item, quoted));
    assign(layout, &meaning, (unsigned)column);
    return true;
}

bool layout_from_list(const char *list, const struct fields *header, struct layout *layout,
                      struct error *error)
{
    struct fields items;
    fields_split(list, ',', &items);
    clear(layout, 0);
    if (items.rest)
        return error_set(error, "--columns: the list is longer than the limit of %d columns",
                         MAX_FIELDS);
    for (unsigned i = 0; i < items.count; i++) {
        if (span_is(items.at[i], "..."))
            layout->open_ended = true;
        else if (!add_item(layout, items.at[i], (int)i, header, error))
            return false;
    }
    return true;
}

/*
 * Between blanks an empty field leaves no trace. If a number stands where the disk's name should,
 * it is the process's id, and the disk is missing. A process's name may be missing too.
 */
static void restore_empty_fields(const struct layout *layout, struct fields *row)
{
    unsigned after_device = layout->columns - 1 - (unsigned)layout->column[ROLE_DEVICE];
    if (row->filled <= after_device || row->count == MAX_FIELDS)
        return;
    unsigned last = row->filled - after_device - 1;
    if (span_is_digits(row->at[last]))
        fields_insert(row, last + 1, span_of("?"));
    if (row->filled + 1 == layout->columns)
        fields_insert(row, (unsigned)layout->elastic, span_of(""));
}

void layout_split(const struct layout *layout, const char *line, struct fields *row)
{
    fields_split(line, layout->delimiter, row);
    if (layout->elastic == NO_COLUMN)
        return;
    if (layout->delimiter == ' ' && row->filled < layout->columns)
        fields_split_words(line, row);
    if (layout->delimiter == ' ' && layout->traits & TRAIT_NO_SECTOR &&
        layout->column[ROLE_DEVICE] > layout->elastic + 1)
        restore_empty_fields(layout, row);
    if (row->filled > layout->columns && !row->rest)
        fields_join(row, (unsigned)layout->elastic, row->filled - layout->columns + 1);
}
