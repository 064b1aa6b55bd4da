/* Parses and checks the list in drive.bad_sectors. */
#include "drive/bad_sectors.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "interface/command.h"
#include "lib/numbers.h"

#define KEY        "drive.bad_sectors"
#define SEPARATORS ", \t"

static bool take_number(const char **text, uint64_t *number)
{
    if (!isdigit((unsigned char)**text))
        return false;
    char *end;
    *number = strtoull(*text, &end, 10);
    *text = end;
    return true;
}

/* The number after `mark`, if the text goes on with one. */
static bool take_marked(const char **text, char mark, uint64_t *number)
{
    if (**text != mark)
        return true;
    ++*text;
    return take_number(text, number);
}

/* Reads FIRST[-LAST][:RETRIES]. Returns what is wrong with it, or NULL. */
static const char *take_fault(const char **text, struct fault *fault)
{
    bool has_first = take_number(text, &fault->lba);
    uint64_t last = fault->lba, retries = FAULT_FOR_GOOD;
    if (!has_first || !take_marked(text, '-', &last) || !take_marked(text, ':', &retries) ||
        !strchr(SEPARATORS, **text))
        return "write 1000, 1000-1007 or 1000:2";
    if (last < fault->lba)
        return "the range ends before it starts";
    if (retries < 1 || retries > FAULT_FOR_GOOD)
        return "the retries after the colon must be from 1 to 4294967295";
    /* No drive reaches 2^LBA_BITS, so a range that is cut there is still refused as too long. */
    fault->sectors = least(last - fault->lba, (uint64_t)1 << LBA_BITS) + 1;
    fault->retries = retries;
    return NULL;
}

static int by_lba(const void *a, const void *b)
{
    const struct fault *first = a, *second = b;
    return (first->lba > second->lba) - (first->lba < second->lba);
}

static bool check(const struct settings *settings, uint64_t capacity_sectors,
                  const struct faults *faults, struct error *error)
{
    uint64_t end = 0;
    for (const struct fault *fault = faults->list; fault < faults->list + faults->count; fault++) {
        if (fault->lba < end)
            return settings_refuse(settings, KEY, NULL, error, "%" PRIu64 " is listed twice",
                                   fault->lba);
        end = fault->lba + fault->sectors;
        if (fault->lba >= capacity_sectors || end > capacity_sectors)
            return settings_refuse(settings, KEY, NULL, error,
                                   "the drive's last sector is %" PRIu64, capacity_sectors - 1);
    }
    return true;
}

bool bad_sectors_read(const struct settings *settings, uint64_t capacity_sectors,
                      struct faults *faults, struct error *error)
{
    const char *text = settings_find(settings, KEY)->text;
    struct fault *list = must_allocate(strlen(text) / 2 + 1, sizeof *list);
    *faults = (struct faults){list, 0};
    while (*(text += strspn(text, SEPARATORS))) {
        const char *word = text;
        const char *cause = take_fault(&text, &list[faults->count++]);
        if (cause)
            return settings_refuse(settings, KEY, NULL, error, "cannot read '%.*s'; %s",
                                   (int)strcspn(word, SEPARATORS), word, cause);
    }
    qsort(list, faults->count, sizeof *list, by_lba);
    return check(settings, capacity_sectors, faults, error);
}
