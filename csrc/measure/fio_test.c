/* Reads the JSON that fio 2 and 3 write. */
#include "measure/fio_test.h"

#include <cjson/cJSON.h>
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "base/units.h"
#include "interface/command.h"

#define MAX_FILE_BYTES (16 << 20)
#define OPTION_PLACES  4
#define MAX_FIGURE     1e15

struct job {
    const cJSON *entry, *globals;
    const char *file;
    unsigned number; /* from 1 */
};

static const cJSON *member(const cJSON *object, const char *key)
{
    return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, key) : NULL;
}

/* 0 unless it is a number that fio could have written. */
static double figure(const cJSON *object, const char *key)
{
    double value = cJSON_GetNumberValue(member(object, key));
    return value > 0 && value < MAX_FIGURE ? value : 0;
}

/* As the user typed it, under either of its names; NULL if it was not given. */
static const char *option(const struct job *job, const char *name, const char *alias)
{
    const cJSON *own = member(job->entry, "job options");
    const cJSON *places[OPTION_PLACES] = {member(own, name), member(own, alias),
                                          member(job->globals, name), member(job->globals, alias)};
    for (size_t i = 0; i < OPTION_PLACES; i++)
        if (cJSON_IsString(places[i]))
            return places[i]->valuestring;
    return NULL;
}

/* An option with no value is on. */
static bool is_on(const char *text)
{
    return text && (!*text || strtod(text, NULL) != 0);
}

static bool refuse(const struct job *job, const char *reason, struct error *error)
{
    return error_set(error, "%s: job %u %s", job->file, job->number, reason);
}

static bool read_count(const struct job *job, const char *name, uint32_t *count,
                       struct error *error)
{
    const char *text = option(job, name, name);
    uint64_t value = 1;
    if (text && (!units_parse(VALUE_COUNT, text, &value, error) || !value || value > FIO_MAX_DEPTH))
        return error_set(error, "%s: job %u has %s=%.40s; use a number from 1 to %u", job->file,
                         job->number, name, text, FIO_MAX_DEPTH);
    *count = value;
    return true;
}

/* By default, fio takes "1g" as 2^30 and "1GiB" as 10^9. kb_base=1000 swaps them. */
static bool read_span(const struct job *job, uint64_t capacity_bytes, double *bytes,
                      struct error *error)
{
    static const char prefixes[] = "kmgtp";
    const char *text = option(job, "size", "filesize"),
               *kb_base = option(job, "kb_base", "kb_base");
    *bytes = (double)capacity_bytes;
    if (!text)
        return true;
    char *unit;
    double number = strtod(text, &unit);
    const char *prefix = *unit ? strchr(prefixes, tolower((unsigned char)*unit)) : NULL;
    if (*unit == '%') {
        *bytes *= number / 100;
    } else if (prefix) {
        bool decimal =
            (tolower((unsigned char)unit[1]) == 'i') != (kb_base && !strcmp(kb_base, "1000"));
        *bytes = number * pow(decimal ? 1000 : 1024, (double)(prefix - prefixes + 1));
    } else {
        *bytes = !*unit || strcasecmp(unit, "b") == 0 ? number : 0;
    }
    return *bytes >= SECTOR_BYTES ||
           error_set(error, "%s: job %u has size=%.40s; use a size such as 100g, or a percentage",
                     job->file, job->number, text);
}

/* The reason that a job says nothing plain about the drive, or NULL. */
static const char *why_useless(const struct job *job)
{
    bool reads = figure(member(job->entry, "read"), "iops") > 0;
    bool writes = figure(member(job->entry, "write"), "iops") > 0;
    if (figure(member(job->entry, "trim"), "iops") > 0)
        return "trims";
    if (reads && writes)
        return "mixes reads and writes";
    if (writes && (is_on(option(job, "fsync", "fsync")) || is_on(option(job, "fdatasync", ""))))
        return "flushes between its writes";
    if (is_on(option(job, "rate", "rate_iops")) || is_on(option(job, "thinktime", "thinktime")))
        return "holds its own rate down";
    return NULL;
}

/* Version 3 gives nanoseconds, and earlier ones microseconds. */
static double quickest_ns(const cJSON *figures)
{
    return fmax(fmax(figure(member(member(figures, "clat_ns"), "percentile"), "1.000000"),
                     figure(member(member(figures, "lat_ns"), "percentile"), "1.000000")),
                figure(member(member(figures, "clat"), "percentile"), "1.000000") * NS_PER_US);
}

static bool read_figures(const struct job *job, struct fio_test *test, struct error *error)
{
    test->write = figure(member(job->entry, "write"), "iops") > 0;
    const cJSON *figures = member(job->entry, test->write ? "write" : "read");
    test->iops = figure(figures, "iops");
    test->requests = (uint64_t)figure(figures, "total_ios");
    test->quickest_ns = quickest_ns(figures);
    if (test->iops == 0 || !test->requests)
        return refuse(job, "has no reads and no writes: iops or total_ios is not above 0", error);

    /* Before version 3 there was no io_kbytes, and io_bytes counted KiB. */
    double kib = figure(figures, member(figures, "io_kbytes") ? "io_kbytes" : "io_bytes");
    double bytes = round(kib * 1024 / (double)test->requests / SECTOR_BYTES) * SECTOR_BYTES;
    if (bytes < SECTOR_BYTES || bytes > FIO_MAX_REQUEST_BYTES)
        return refuse(job, "has requests of under a sector or over 64MiB; use bs=4k", error);
    test->request_bytes = (uint32_t)bytes;
    return true;
}

/* Such as "read", "randwrite" or "rw:8". */
static bool is_pattern(const char *text)
{
    text += strncmp(text, "rand", 4) == 0 ? 4 : 0;
    return !strncmp(text, "read", 4) || !strncmp(text, "write", 5) || !strncmp(text, "rw", 2);
}

/* `copies` is how many of the file's entries numjobs has made of this job. */
static bool read_job(const struct job *job, unsigned copies, uint64_t capacity_bytes,
                     struct fio_test *test, struct error *error)
{
    if (!member(job->entry, "job options") && !job->globals)
        return refuse(job, "does not list its options; use fio 3", error);
    const char *pattern = option(job, "rw", "readwrite"), *buffered = option(job, "buffered", "");
    if (pattern && !is_pattern(pattern))
        return error_set(error, "%s: job %u has rw=%.40s, which is not one of fio's patterns",
                         job->file, job->number, pattern);
    *test = (struct fio_test){
        .file = job->file,
        .random = pattern && strncmp(pattern, "rand", 4) == 0,
        .direct = is_on(option(job, "direct", "direct")) || (buffered && !is_on(buffered)),
        .warm = is_on(option(job, "ramp_time", "ramp_time")),
    };
    uint32_t jobs = 1;
    double span_bytes;
    if (!read_figures(job, test, error) || !read_count(job, "iodepth", &test->depth, error) ||
        !read_count(job, "numjobs", &jobs, error) ||
        !read_span(job, capacity_bytes, &span_bytes, error))
        return false;

    /* A synchronous engine ignores iodepth. */
    if (figure(member(job->entry, "iodepth_level"), "1") > 99)
        test->depth = 1;
    test->depth *= copies > 1 ? 1 : jobs; /* group_reporting makes one entry of them all */
    if (!option(job, "filename", "filename"))
        span_bytes *= jobs; /* each has a file of its own */
    test->span_bytes = (uint64_t)fmin(span_bytes, (double)capacity_bytes);
    return test->span_bytes >= test->request_bytes ||
           refuse(job, "has requests that are larger than its size or the drive", error);
}

static bool ran_together(const cJSON *entry, const cJSON *other)
{
    return figure(entry, "groupid") == figure(other, "groupid");
}

static unsigned copies_of(const cJSON *entry, const cJSON *first, const cJSON *end)
{
    unsigned copies = 0;
    for (const cJSON *other = first; other != end && copies < 2; other = other->next)
        copies += cJSON_Compare(member(entry, "jobname"), member(other, "jobname"), true);
    return copies;
}

static bool add_beside(struct fio_test *test, const struct fio_test *other)
{
    test->depth += other->depth;
    test->iops += other->iops;
    test->requests += other->requests;
    return test->write == other->write && test->random == other->random &&
           test->request_bytes == other->request_bytes;
}

/* Reads the jobs up to `end`, which ran side by side. */
static bool read_group(struct fio_tests *tests, struct job *job, const cJSON *end,
                       uint64_t capacity_bytes, struct error *error)
{
    const cJSON *first = job->entry;
    const char *useless = NULL;
    struct fio_test test = {0}, part;
    for (; job->entry != end; job->entry = job->entry->next) {
        if (++job->number > FIO_MAX_DEPTH)
            return refuse(job, "is too many; use group_reporting", error);
        if (cJSON_GetNumberValue(member(job->entry, "error")) > 0)
            return refuse(job, "ended with an error; run it again", error);
        if (useless || (useless = why_useless(job)))
            continue;
        if (!read_job(job, copies_of(job->entry, first, end), capacity_bytes, &part, error))
            return false;
        if (job->entry == first)
            test = part;
        else if (!add_beside(&test, &part))
            useless = "ran beside a job of another kind, with no stonewall";
        if (test.depth > FIO_MAX_DEPTH)
            return refuse(job, "has more than 4096 requests outstanding", error);
    }
    if (useless)
        snprintf(tests->left_out, sizeof tests->left_out, "job %u %s", job->number, useless);
    else if (tests->count == FIO_MAX_TESTS)
        return refuse(job, "is one test too many; give 64 at most", error);
    else
        tests->list[tests->count++] = test;
    return true;
}

static bool read_jobs(struct fio_tests *tests, const cJSON *root, const char *name,
                      uint64_t capacity_bytes, struct error *error)
{
    const cJSON *jobs = member(root, "jobs");
    if (!member(root, "fio version") || !cJSON_IsArray(jobs) || !jobs->child)
        return error_set(error, "%s: this JSON is not a result of fio's: it has no %s", name,
                         member(root, "fio version") ? "jobs" : "\"fio version\"");
    struct job job = {jobs->child, member(root, "global options"), name, 0};
    while (job.entry) {
        const cJSON *end = job.entry->next;
        while (end && ran_together(job.entry, end))
            end = end->next;
        if (!read_group(tests, &job, end, capacity_bytes, error))
            return false;
    }
    return true;
}

/* From the first line that opens an object, since fio puts its warnings in the same file. */
static char *read_from_brace(struct text *text, uint64_t *first_line, struct error *error)
{
    char *json;
    size_t length;
    FILE *out = open_memstream(&json, &length);
    struct text_line line;
    enum text_step step;
    while ((step = text_next(text, &line, error)) == TEXT_LINE && ftell(out) < MAX_FILE_BYTES) {
        if (!*first_line && line.text[strspn(line.text, " \t")] == '{')
            *first_line = line.number;
        if (*first_line)
            fprintf(out, "%s\n", line.text);
    }
    fclose(out);
    if (step != TEXT_ERROR)
        return json;
    free(json);
    return NULL;
}

static unsigned long long line_of(const char *json, const char *place, uint64_t line)
{
    for (; json < place && *json; json++)
        line += *json == '\n' && json[1];
    return line;
}

bool fio_tests_read(struct fio_tests *tests, struct text *text, const char *name,
                    uint64_t capacity_bytes, struct error *error)
{
    uint64_t first_line = 0;
    char *json = read_from_brace(text, &first_line, error);
    if (!json)
        return false;
    const char *end = json;
    cJSON *root = cJSON_ParseWithOpts(json, &end, false);
    bool ok = false;
    *tests->left_out = '\0';
    if (!first_line)
        error_set(error, "%s: this is not fio's JSON; run fio with --output-format=json", name);
    else if (!root)
        error_set(error, "%s:%llu: the JSON is broken or cut short; give the file as fio wrote it",
                  name, line_of(json, end, first_line));
    else if (strstr(end, "\"fio version\""))
        error_set(error,
                  "%s: this holds several reports; give each in a file of its own, and "
                  "run fio without --status-interval",
                  name);
    else
        ok = read_jobs(tests, root, name, capacity_bytes, error);
    cJSON_Delete(root);
    free(json);
    return ok;
}

const char *fio_test_title(const struct fio_test *test, char title[FIO_TITLE_SIZE])
{
    char size[UNITS_TEXT_SIZE];
    snprintf(title, FIO_TITLE_SIZE, "%s %s %s at depth %u", test->random ? "random" : "sequential",
             units_format(VALUE_BYTES, test->request_bytes, size), test->write ? "writes" : "reads",
             test->depth);
    return title;
}
