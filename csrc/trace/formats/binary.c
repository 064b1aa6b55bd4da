/* Tells a binary file of a format that is not read from text that is damaged. */
#include "trace/formats/formats.h"

/* A binary file hardly begins with a line of so many printable bytes, or with twice as many. */
#define SHORTEST_LINE ((size_t)8)

static const struct {
    const char *magic;
    const char *description;
} kinds[] = {
    {"PERFILE2", "perf's recording; give Platter what `perf script` prints"},
    {"\x17\x08\x44tracing", "trace-cmd's recording; give Platter what `trace-cmd report` prints"},
    {"PAR1", "a Parquet table; export it as CSV"},
    {"SQLite format 3", "an SQLite database; export the table as CSV"},
    {"\xd0\xcf\x11\xe0", "a spreadsheet or other Office document; save it as CSV"},
    {"7z\xbc\xaf", "a 7-Zip archive; unpack it"},
    {"Rar!", "a RAR archive; unpack it"},
    {"\x04\x22\x4d\x18", "compressed with LZ4; unpack it"},
};

static bool begins_as_text(const uint8_t *head, size_t size)
{
    bool has_line = false;
    size_t i = 0;
    for (; i < size && head[i]; i++) {
        if (head[i] < ' ' && !strchr("\t\n\v\f\r\x1b", head[i]))
            return false;
        has_line |= i >= SHORTEST_LINE && (head[i] == '\n' || head[i] == '\r');
    }
    return has_line || i >= 2 * SHORTEST_LINE;
}

static const char *describe(const struct source *source, const uint8_t *head, size_t size)
{
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (size >= strlen(kinds[i].magic) &&
            memcmp(head, kinds[i].magic, strlen(kinds[i].magic)) == 0)
            return kinds[i].description;
    if (size > 4 && (memcmp(head + 1, "tae", 3) == 0 || memcmp(head, "eat", 3) == 0))
        return "blktrace's, of a version after 8; give Platter what `blkparse` prints";
    const char *extension = strrchr(source_name(source), '.');
    if (extension && strcasecmp(extension, ".etl") == 0)
        return "a Windows event trace; give Platter the text that `xperf -a dumper` writes";
    return "of a format that is not known; only blktrace's and vscsi's are read, so convert it to "
           "CSV";
}

bool binary_refuse(const struct source *source, struct error *error)
{
    size_t size;
    const uint8_t *head = source_peek(source, &size);
    if (!memchr(head, '\0', size) || text_is_wide(source) || begins_as_text(head, size))
        return false;
    return !error_set(error, "%s: it is a binary file, %s", source_name(source),
                      describe(source, head, size));
}
