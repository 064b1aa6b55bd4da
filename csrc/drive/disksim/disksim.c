/* Reads the geometry and the mechanics of the first drive in a DiskSim file. */
#include "drive/disksim/disksim.h"

#include <math.h>
#include <stdlib.h>

#include "drive/disksim/disksim_layout.h"
#include "drive/disksim/disksim_seek.h"
#include "interface/command.h"
#include "lib/numbers.h"

#define NS_PER_MINUTE 6e10

static int32_t read_ns(struct spec *spec, const struct spec_node *block, const char *key,
                       double least_ms)
{
    struct spec_range range = {least_ms, DISKSIM_MAX_MS, false};
    return lround(spec_number(spec, block, key, range) * NS_PER_MS);
}

static void read_layout(struct disksim *disksim, const struct spec_node *disk)
{
    static const struct spec_range any_size = {0, (double)((uint64_t)1 << LBA_BITS), true};
    struct spec *spec = &disksim->spec;
    struct disk_model *model = &disksim->model;
    const struct spec_node *layout = spec_get(spec, disk, "Layout Model", SPEC_BLOCK);
    if (spec_has_type(layout, "dm_layout_g1")) {
        disksim_zones_read(spec, layout, model);
    } else if (spec_has_type(layout, "dm_layout_g4")) {
        disksim_map_read(spec, layout, &disksim->map, model);
        /* A map may go on into the spares at the drive's end, or stop short of the count. */
        uint64_t blocks = spec_optional(spec, disk, "Block count", any_size);
        if (blocks)
            model->capacity_sectors = least(model->capacity_sectors, blocks);
    } else {
        spec_fail(spec, layout,
                  "'Layout Model' is a %.80s; only dm_layout_g1 and dm_layout_g4 can be read",
                  layout->token->phrase);
    }
}

static void read_model(struct disksim *disksim, const struct spec_node *disk)
{
    struct spec *spec = &disksim->spec;
    struct disk_model *model = &disksim->model;
    static const char *const access_types[] = {"trackSwitchPlusRotation", "averageRotation", NULL};
    static const struct spec_range speeds = {DISK_MIN_RPM, DISK_MAX_RPM, false};
    const struct spec_node *mechanics =
        spec_get_block(spec, disk, "Mechanical Model", "dm_mech_g1");
    /* The model always uses the true rotation, so averageRotation is listed as having no effect. */
    if (spec_choice(spec, mechanics, "Access time type", access_types))
        spec_find(mechanics, "Access time type")->used = false;
    model->revolution_ns =
        lround(NS_PER_MINUTE / spec_number(spec, mechanics, "Rotation speed (in rpms)", speeds));
    model->head_switch_ns = read_ns(spec, mechanics, "Head switch time", 0);
    model->write_settle_ns = read_ns(spec, mechanics, "Add. write settling delay", -DISKSIM_MAX_MS);
    model->heads = spec_whole(spec, disk, "Number of data surfaces", 1, DISK_MAX_HEADS);
    read_layout(disksim, disk);
    if (!spec->failed)
        model->seek = disksim_seek_read(spec, mechanics, model->cylinders);
}

static const struct spec_node *first_of_type(const struct spec *spec, const char *type)
{
    const struct spec_node *node = spec->nodes->first;
    while (node && !spec_has_type(node, type))
        node = node->next;
    return node;
}

bool disksim_read(struct disksim *disksim, struct text *text, struct error *error)
{
    static const struct spec_range flag = {0, 1, true};
    *disksim = (struct disksim){0};
    struct spec *spec = &disksim->spec;
    if (!spec_read(spec, text, error))
        return false;
    if ((disksim->drive = first_of_type(spec, "disksim_disk"))) {
        read_model(disksim, spec_get_block(spec, disksim->drive, "Model", "dm_disk"));
        disksim->model.stops_in_sector =
            spec_optional(spec, disksim->drive, "Stop prefetch in sector", flag);
    } else if ((disksim->drive = first_of_type(spec, "dm_disk"))) {
        read_model(disksim, disksim->drive);
    } else {
        spec_fail(spec, spec->nodes, "expected disksim_disk NAME { ... } or dm_disk NAME { ... }");
    }
    return !spec->failed;
}

void disksim_free(struct disksim *disksim)
{
    disksim_zones_free(&disksim->model);
    disksim_map_free(&disksim->map);
    free((void *)disksim->model.seek.points);
    spec_free(&disksim->spec);
}
