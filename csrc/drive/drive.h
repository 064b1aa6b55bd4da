/* The simulated drive that the settings describe. An array has one for each member disk. */
#ifndef PLATTER_DRIVE_DRIVE_H
#define PLATTER_DRIVE_DRIVE_H

#include "base/text_list.h"
#include "disk/datasheet.h"
#include "interface/command.h"
#include "interface/medium.h"
#include "settings/settings.h"

extern const struct setting_table drive_settings;

/* Reads the drive that drive.name names into LAYER_DRIVE, and checks the result. */
bool drive_lay_settings(struct settings *settings, struct error *error);

/*
 * The paths of the files that describe a drive, given a value of drive.name: the drive's own file,
 * then any that DiskSim's `source` and `Full seek curve` name. A faulty description lists the files
 * that were read up to the fault, and an unknown name lists none. Free it with text_list_free.
 */
struct text_list drive_input_files(const char *name);

struct disk;
struct drive;
struct flash;

/* The settings have been through settings_finish. NULL on an error. */
struct drive *drive_open(const struct settings *settings, struct error *error);
void drive_close(struct drive *drive);

/* The medium only keeps time. To move bytes, copy its ops and add load, store, discard and sync. */
struct medium drive_medium(struct drive *drive);

/* What is behind the medium. Whichever the drive is not gives NULL. */
const struct disk *drive_disk(const struct drive *drive);
const struct flash *drive_flash(const struct drive *drive);

/*
 * The bus.* overheads. Call the first as a command enters the controller, and the second as the
 * controller completes it: it returns when the host learns of that, which is `now_ns` or later.
 */
void drive_command_begins(struct drive *drive, uint64_t now_ns, const struct command *command);
uint64_t drive_command_ends(struct drive *drive, uint64_t now_ns, const struct command *command);

/* The drive as a board takes it. An error unless it is a disk given by its figures. */
bool drive_datasheet(const struct settings *settings, struct datasheet *sheet, struct error *error);

#endif
