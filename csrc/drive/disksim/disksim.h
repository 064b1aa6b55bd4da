/* A drive from DiskSim's files: a .diskspecs with its .model and .seek, or a .model alone. */
#ifndef PLATTER_DRIVE_DISKSIM_DISKSIM_H
#define PLATTER_DRIVE_DISKSIM_DISKSIM_H

#include "disk/track_map.h"
#include "drive/disksim/spec.h"
#include "settings/settings.h"

struct disksim {
    struct spec spec;
    const struct spec_node *drive; /* the file's first disksim_disk or dm_disk */
    struct disk_model model;
    struct track_map map; /* the model's, if the layout is a dm_layout_g4 */
    char note[200];       /* for the user, once the settings are laid; it may be empty */
};

/* Reads the geometry and the mechanics. Free it even after an error. */
bool disksim_read(struct disksim *disksim, struct text *text, struct error *error);
void disksim_free(struct disksim *disksim);

/* Lays the drive's cache rules and overheads into LAYER_DRIVE. */
bool disksim_lay_settings(struct disksim *disksim, struct settings *settings, struct error *error);

#endif
