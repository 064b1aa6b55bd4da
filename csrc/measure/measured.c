/* Reads a trace that has a real drive's response times, in DiskSim's validation format. */
#include "measure/measured.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/units.h"
#include "interface/command.h"

#define GAPS " \t;\""

enum field { OPERATION, ACTION, ADDRESS, SIZE, SERVICE, GAP, FIELDS };

static size_t count_words(const char *text)
{
    size_t count = 0;
    for (; *(text += strspn(text, GAPS)); text += strcspn(text, GAPS))
        count++;
    return count;
}

/* Returns the number of fields. Commas part them, unless something else already does. */
static size_t split(char *text, char *fields[FIELDS])
{
    text[strcspn(text, "#")] = '\0';
    const char *first = text + strspn(text, GAPS);
    bool commas = count_words(text) != FIELDS || memchr(first, ',', strcspn(first, GAPS));
    size_t count = 0;
    for (char *rest, *field; (field = strtok_r(text, commas ? GAPS "," : GAPS, &rest)); text = NULL)
        if (count++ < FIELDS)
            fields[count - 1] = field;
    return count;
}

static bool parse_operation(const char *text, bool *write)
{
    *write = strcasecmp(text, "W") == 0 || strcasecmp(text, "write") == 0;
    return *write || strcasecmp(text, "R") == 0 || strcasecmp(text, "read") == 0;
}

static bool parse_sectors(const char *text, bool in_bytes, uint64_t max, uint64_t *sectors)
{
    uint64_t number = strtoull(text, NULL, 10);
    *sectors = in_bytes ? number / SECTOR_BYTES : number;
    return !text[strspn(text, "0123456789")] && *sectors <= max &&
           !(in_bytes && number % SECTOR_BYTES);
}

static bool parse_time(char *text, uint64_t unit_ns, uint64_t *ns)
{
    char *end = strchr(text, ',');
    if (end)
        *end = '.';
    double time_ns = strtod(text, &end) * (double)unit_ns;
    bool ok =
        end > text && !*end && time_ns >= 0 && time_ns <= (double)MEASURED_MAX_SECONDS * NS_PER_S;
    *ns = ok ? llround(time_ns) : 0;
    return ok;
}

/* NULL, or what is wrong. */
static const char *parse_request(char *fields[FIELDS], size_t count, struct measured_units units,
                                 struct measured_request *request)
{
    uint64_t sectors;
    if (count != FIELDS || !parse_operation(fields[OPERATION], &request->write))
        return "expected R|W action address size service_time gap";
    if (!parse_sectors(fields[ADDRESS], units.in_bytes, UINT64_MAX >> (64 - LBA_BITS),
                       &request->lba))
        return "the address must be a whole sector below 2^48";
    if (!parse_sectors(fields[SIZE], units.in_bytes, MEASURED_MAX_SECTORS, &sectors) || !sectors)
        return "the size must be whole sectors, from one to 4 GiB";
    if (!parse_time(fields[SERVICE], units.time_ns, &request->service_ns) ||
        !parse_time(fields[GAP], units.time_ns, &request->gap_ns))
        return "the two times must be numbers, from 0 to 1000 s";
    request->sectors = sectors;
    return NULL;
}

/* Above the first request, a line that neither names an operation nor has an address is a title. */
static bool is_title(char *fields[FIELDS], size_t count)
{
    bool write;
    return !parse_operation(fields[OPERATION], &write) &&
           (count != FIELDS || !strchr("0123456789", fields[ADDRESS][0]));
}

bool measured_read(struct measured *measured, struct text *text, struct measured_units units,
                   struct error *error)
{
    *measured = (struct measured){0};
    struct text_line line;
    enum text_step step;
    while ((step = text_next(text, &line, error)) == TEXT_LINE) {
        char *fields[FIELDS];
        size_t count = split(line.text, fields);
        if (count == 0 || (measured->count == 0 && is_title(fields, count)))
            continue;
        struct measured_request request = {.line = line.number};
        const char *fault = measured->count == MEASURED_MAX_REQUESTS
                                ? "a measured trace may have at most 10 million requests"
                                : parse_request(fields, count, units, &request);
        if (fault)
            return error_set(error, "%s:%" PRIu64 ": %s", text_name(text), line.number, fault);
        if ((measured->count & (measured->count - 1)) == 0)
            measured->requests =
                must_resize(measured->requests, 2 * measured->count + 1, sizeof request);
        measured->requests[measured->count++] = request;
    }
    if (step == TEXT_END && measured->count == 0)
        return error_set(error, "%s:1: no line reads R|W action address size service_time gap",
                         text_name(text));
    return step == TEXT_END;
}
