#include "device/tiers/file_prefetch.h"

#include <ctype.h>
#include <string.h>
#include <sys/param.h>

struct extent file_prefetch_metadata(struct file_prefetch *prefetch, const struct request *read)
{
    uint64_t end = read->lba + read->sectors, ahead = prefetch->config->metadata_prefetch_sectors;
    unsigned i = 0;
    while (i < FILE_PREFETCH_TRAILS && (!read->lba || prefetch->scans[i].next_lba != read->lba))
        i++;
    bool scanning = i < FILE_PREFETCH_TRAILS;
    if (!scanning) {
        i = prefetch->oldest_scan++ % FILE_PREFETCH_TRAILS;
        prefetch->scans[i].fetched_end = 0;
    }
    prefetch->scans[i].next_lba = end;

    /* Prefetch again only when half of the last prefetch is used, which keeps the fetches long. */
    uint64_t from = MAX(prefetch->scans[i].fetched_end, end);
    if (!scanning || from > end + ahead / 2)
        return (struct extent){0};
    prefetch->scans[i].fetched_end = end + ahead;
    return (struct extent){from, end + ahead - from};
}

static char *last_digit(const char *first, char *end)
{
    while (end > first && !isdigit((unsigned char)end[-1]))
        end--;
    return end > first ? end - 1 : NULL;
}

/* Finds the last digit of a file's number: the 7 in both "clip7.mp4" and "log.7". */
static char *number_in(char *name)
{
    char *base = strrchr(name, '/'), *dot = strrchr(name, '.'), *end = name + strlen(name);
    base = base ? base + 1 : name;
    bool has_extension = dot && dot > base && isalpha((unsigned char)dot[1]);
    return last_digit(base, has_extension ? dot : end);
}

bool name_after(const char *name, char next[PATH_MAX])
{
    if (snprintf(next, PATH_MAX, "%s", name) >= PATH_MAX - 1)
        return false;
    char *digit = number_in(next);
    if (!digit)
        return false;
    for (; *digit == '9'; digit--) {
        *digit = '0';
        if (digit == next || !isdigit((unsigned char)digit[-1])) {
            memmove(digit + 1, digit, strlen(digit) + 1);
            break;
        }
    }
    ++*digit;
    return true;
}

struct extent file_prefetch_next_file(struct file_prefetch *prefetch, const struct request *read)
{
    const struct file_directory *files = &prefetch->files;
    const char *name = files->name(files->context, read->file);
    unsigned found = FILE_PREFETCH_TRAILS;
    for (unsigned i = 0; i < FILE_PREFETCH_TRAILS; i++) {
        if (prefetch->series[i].file == read->file)
            return (struct extent){0};
        if (strcmp(prefetch->series[i].next_name, name) == 0)
            found = i;
    }
    char next_name[PATH_MAX];
    if (!name_after(name, next_name))
        return (struct extent){0};
    bool in_order = found < FILE_PREFETCH_TRAILS;
    if (!in_order)
        found = prefetch->oldest_series++ % FILE_PREFETCH_TRAILS;
    prefetch->series[found].file = read->file;
    memcpy(prefetch->series[found].next_name, next_name, strlen(next_name) + 1);

    struct extent next;
    if (!in_order || !files->find(files->context, next_name, &next.lba, &next.sectors))
        return (struct extent){0};
    next.sectors = MIN(next.sectors, prefetch->config->name_prefetch_sectors);
    return next;
}
