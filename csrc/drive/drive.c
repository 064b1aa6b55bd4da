/* Opens the drive that the settings name, from its figures or from DiskSim files. */
#include "drive/drive.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "drive/bad_sectors.h"
#include "drive/bus.h"
#include "drive/disksim/disksim.h"
#include "drive/figures.h"
#include "drive/locate.h"

struct drive {
    /* The model comes from one of the first two, and the medium is one of the last two. */
    struct datasheet_model from_figures;
    struct disksim from_disksim;
    struct disk disk;
    struct flash flash;

    struct faults faults;
    struct bus bus;
    bool has_bus;
    struct medium medium;
};

static bool is_flash(const struct settings *settings)
{
    return settings_find(settings, "drive.type")->number == DRIVE_FLASH;
}

static bool read_disksim(const char *path, struct disksim *disksim, struct error *error)
{
    struct text *text = text_open(path, error);
    if (!text)
        return false;
    bool ok = disksim_read(disksim, text, error);
    text_close(text);
    return ok;
}

static const struct disk_model *read_model(struct drive *drive, const struct settings *settings,
                                           const struct drive_file *file, struct error *error)
{
    struct datasheet sheet;
    if (!file->is_disksim)
        return figures_of_disk(settings, &sheet, error)
                   ? datasheet_build(&drive->from_figures, &sheet)
                   : NULL;
    if (!figures_are_unset(settings, error) ||
        !read_disksim(file->path, &drive->from_disksim, error))
        return NULL;
    struct disk_model *model = &drive->from_disksim.model;
    model->first_switch_ns = settings_find(settings, "drive.first_switch")->number;
    model->ahead_end = settings_find(settings, "drive.lookahead_end")->number;
    return model;
}

static bool open_disk(struct drive *drive, const struct settings *settings,
                      const struct drive_file *file, struct error *error)
{
    const struct disk_model *model = read_model(drive, settings, file, error);
    if (!model || !bad_sectors_read(settings, model->capacity_sectors, &drive->faults, error))
        return false;
    disk_init(&drive->disk, model, &drive->faults);
    drive->medium = disk_medium(&drive->disk);
    return true;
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

static bool open_medium(struct drive *drive, const struct settings *settings,
                        const struct drive_file *file, struct error *error)
{
    return is_flash(settings) && !file->is_disksim ? open_flash(drive, settings, error)
                                                   : open_disk(drive, settings, file, error);
}

struct drive *drive_open(const struct settings *settings, struct error *error)
{
    struct drive *drive = must_allocate(1, sizeof *drive);
    struct drive_file file;
    if (!drive_file_locate(settings, &file, error) || !open_medium(drive, settings, &file, error)) {
        drive_close(drive);
        return NULL;
    }
    drive->has_bus = bus_init(&drive->bus, settings, &drive->medium,
                              drive->disk.mechanism.model ? &drive->disk : NULL);
    if (drive->has_bus)
        drive->medium = bus_medium(&drive->bus);
    return drive;
}

void drive_close(struct drive *drive)
{
    if (!drive)
        return;
    disksim_free(&drive->from_disksim);
    free((void *)drive->faults.list);
    free(drive);
}

static void forget_last_drive(struct settings *settings, struct error *error)
{
    for (size_t i = 0; i < settings->count; i++) {
        struct setting_value *value = &settings->values[i];
        if (value->layer != LAYER_DRIVE)
            continue;
        value->layer = LAYER_DEFAULT;
        settings_set(settings, LAYER_DEFAULT, NULL, value->setting->key, value->setting->initial,
                     error);
    }
}

/* Settings are laid many times over for an array or a sweep, and the notes are due only once. */
static void print_notes(const char *path, const struct disksim *disksim)
{
    static char noted[4 * PATH_MAX] = "\n";
    char entry[PATH_MAX + 2];
    size_t length = snprintf(entry, sizeof entry, "\n%s\n", path), used = strlen(noted);
    if (strstr(noted, entry))
        return;
    if (used + length <= sizeof noted)
        memcpy(noted + used, entry + 1, length);
    char *keys = spec_unused(disksim->drive);
    if (*keys)
        fprintf(stderr, "platter: %s: these keys have no effect here: %s\n", path, keys);
    free(keys);
    if (*disksim->note)
        fprintf(stderr, "platter: %s: %s\n", path, disksim->note);
}

bool drive_lay_settings(struct settings *settings, struct error *error)
{
    forget_last_drive(settings, error);
    struct drive_file file;
    if (!drive_file_locate(settings, &file, error) ||
        (!file.is_disksim && !settings_read_file(settings, LAYER_DRIVE, file.path, error)))
        return false;
    struct drive *drive = must_allocate(1, sizeof *drive);
    bool ok = open_medium(drive, settings, &file, error) &&
              (!file.is_disksim || disksim_lay_settings(&drive->from_disksim, settings, error));
    if (ok && file.is_disksim)
        print_notes(file.path, &drive->from_disksim);
    drive_close(drive);
    return ok;
}

struct text_list drive_input_files(const char *name)
{
    struct drive_file file;
    struct error ignored;
    if (!drive_file_named(name, &file))
        return text_list_of(NULL, 0);
    struct disksim disksim = {0};
    if (file.is_disksim)
        read_disksim(file.path, &disksim, &ignored);
    const struct spec_tokens *tokens = &disksim.spec.tokens;
    struct text_list list = tokens->file_count ? text_list_of(tokens->files, tokens->file_count)
                                               : text_list_of((char *[]){file.path}, 1);
    disksim_free(&disksim);
    return list;
}

struct medium drive_medium(struct drive *drive)
{
    return drive->medium;
}

const struct disk *drive_disk(const struct drive *drive)
{
    return drive->disk.mechanism.model ? &drive->disk : NULL;
}

const struct flash *drive_flash(const struct drive *drive)
{
    return drive_disk(drive) ? NULL : &drive->flash;
}

void drive_command_begins(struct drive *drive, uint64_t now_ns, const struct command *command)
{
    if (drive->has_bus)
        bus_command_begins(&drive->bus, now_ns, command);
}

uint64_t drive_command_ends(struct drive *drive, uint64_t now_ns, const struct command *command)
{
    return drive->has_bus ? bus_command_ends(&drive->bus, now_ns, command) : now_ns;
}

bool drive_datasheet(const struct settings *settings, struct datasheet *sheet, struct error *error)
{
    struct drive_file file;
    if (!drive_file_locate(settings, &file, error))
        return false;
    if (file.is_disksim || is_flash(settings))
        return settings_refuse(settings, "drive.name", NULL, error,
                               "a board takes only a disk that an INI file describes");
    return figures_of_disk(settings, sheet, error);
}
