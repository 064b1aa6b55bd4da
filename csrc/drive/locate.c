/* Finds a drive's file, and tells an INI file from a DiskSim one. */
#include "drive/locate.h"

#include <string.h>
#include <sys/stat.h>

#include "base/paths.h"
#include "base/text.h"

/* A built-in name wins over a file of that name, which "./NAME" still reaches. */
static bool find_plain_file(const char *name, char path[PATH_MAX])
{
    char shipped[PATH_MAX];
    snprintf(shipped, sizeof shipped, "csrc/disk/drives/%s.ini", name);
    if (!strchr(name, '/') && path_of_shipped(shipped, path))
        return true;
    struct stat status;
    return snprintf(path, PATH_MAX, "%s", name) < PATH_MAX && stat(path, &status) == 0 &&
           S_ISREG(status.st_mode);
}

static bool find(const struct settings *settings, char path[PATH_MAX], struct error *error)
{
    const char *name = settings_find(settings, "drive.name")->text;
    struct stat status;
    if (find_plain_file(name, path))
        return true;
    if (stat(name, &status) == 0)
        return settings_refuse(settings, "drive.name", NULL, error, "that is not a plain file");
    if (!path_of_shipped("csrc/disk/drives", path))
        return settings_refuse(settings, "drive.name", NULL, error,
                               "no such file, and the built-in drives are missing; set "
                               "PLATTER_HOME to the checkout or the installation's prefix");
    return settings_refuse(
        settings, "drive.name", NULL, error,
        "no such drive or file; use desktop-7200, server-15k, laptop-5400, "
        "nearline-8t, consumer-2t, flash, or the path of an INI or DiskSim file");
}

static bool starts_with(const char *text, const char *start)
{
    return strncasecmp(text, start, strlen(start)) == 0;
}

/* The content decides: DiskSim's files open a block or source another before any [section]. */
static bool detect(struct drive_file *file, struct error *error)
{
    struct text *text = text_open(file->path, error);
    if (!text)
        return false;
    struct text_line line;
    enum text_step step = TEXT_END;
    file->is_disksim = false;
    while (!file->is_disksim && (step = text_next(text, &line, error)) == TEXT_LINE) {
        const char *start = line.text + strspn(line.text, " \t");
        if (*start == '[')
            break;
        file->is_disksim = starts_with(start, "disksim_") || starts_with(start, "dm_") ||
                           starts_with(start, "source ") || start[strcspn(start, "#;{")] == '{';
    }
    text_close(text);
    return step != TEXT_ERROR;
}

bool drive_file_locate(const struct settings *settings, struct drive_file *file,
                       struct error *error)
{
    return find(settings, file->path, error) && detect(file, error);
}

bool drive_file_named(const char *name, struct drive_file *file)
{
    struct error ignored;
    if (!find_plain_file(name, file->path))
        return false;
    file->is_disksim = detect(file, &ignored) && file->is_disksim;
    return true;
}
