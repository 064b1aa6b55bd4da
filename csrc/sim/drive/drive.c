#include "sim/drive/drive.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "disk/disk.h"
#include "sim/drive/bad_sectors.h"
#include "sim/drive/figures.h"
#include "sim/memory.h"
#include "sim/paths.h"

struct drive {
    struct datasheet_model from_figures;
    struct faults faults;
    struct disk disk;
    struct flash flash;
    struct medium medium;
};

/* A built-in name wins over a file of that name, which "./NAME" still reaches. */
static bool find_file(const struct settings *settings, char path[PATH_MAX], struct error *error)
{
    const char *name = settings_find(settings, "drive.name")->text;
    char shipped[PATH_MAX];
    snprintf(shipped, sizeof shipped, "csrc/disk/drives/%s.ini", name);
    if (!strchr(name, '/') && path_of_shipped(shipped, path))
        return true;
    if (snprintf(path, PATH_MAX, "%s", name) < PATH_MAX && access(path, F_OK) == 0)
        return true;
    if (!path_of_shipped("csrc/disk/drives", path))
        return settings_refuse(settings, "drive.name", NULL, error,
                               "no such file, and the built-in drives are missing; set "
                               "PLATTER_HOME to the checkout or the installation's prefix");
    return settings_refuse(settings, "drive.name", NULL, error,
                           "no such drive or file; use desktop-7200, server-15k, laptop-5400, "
                           "flash, or the path of an INI or DiskSim file");
}

static bool is_flash(const struct settings *settings)
{
    return settings_find(settings, "drive.type")->number == DRIVE_FLASH;
}

static bool open_flash(struct drive *drive, const struct settings *settings, struct error *error)
{
    struct flash_model model;
    if (!figures_of_flash(settings, &model, error) ||
        !bad_sectors_read(settings, model.capacity_sectors, &drive->faults, error))
        return false;
    flash_init(&drive->flash, &model, &drive->faults);
    drive->medium = flash_medium(&drive->flash);
    return true;
}

static bool open_disk(struct drive *drive, const struct settings *settings, struct error *error)
{
    struct datasheet sheet;
    if (!figures_of_disk(settings, &sheet, error))
        return false;
    const struct disk_model *model = datasheet_build(&drive->from_figures, &sheet);
    if (!bad_sectors_read(settings, model->capacity_sectors, &drive->faults, error))
        return false;
    disk_init(&drive->disk, model, &drive->faults);
    drive->medium = disk_medium(&drive->disk);
    return true;
}

struct drive *drive_open(const struct settings *settings, struct error *error)
{
    struct drive *drive = must_allocate(1, sizeof *drive);
    if ((is_flash(settings) ? open_flash : open_disk)(drive, settings, error))
        return drive;
    drive_close(drive);
    return NULL;
}

void drive_close(struct drive *drive)
{
    if (!drive)
        return;
    free((void *)drive->faults.list);
    free(drive);
}

bool drive_lay_settings(struct settings *settings, struct error *error)
{
    char path[PATH_MAX];
    if (!find_file(settings, path, error) ||
        !settings_read_file(settings, LAYER_DRIVE, path, error))
        return false;
    struct drive *drive = drive_open(settings, error);
    bool opened = drive != NULL;
    drive_close(drive);
    return opened;
}

struct medium drive_medium(struct drive *drive)
{
    return drive->medium;
}

void drive_command_begins(struct drive *drive, uint64_t now_ns, const struct command *command)
{
    (void)drive, (void)now_ns, (void)command;
}

uint64_t drive_command_ends(struct drive *drive, uint64_t now_ns, const struct command *command)
{
    (void)drive, (void)command;
    return now_ns;
}

bool drive_datasheet(const struct settings *settings, struct datasheet *sheet, struct error *error)
{
    if (is_flash(settings))
        return settings_refuse(settings, "drive.name", NULL, error,
                               "a board takes only a disk that an INI file describes");
    return figures_of_disk(settings, sheet, error);
}
