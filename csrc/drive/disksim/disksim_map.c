/*
 * Reads a dm_layout_g4 block: track patterns (TP), nodes that repeat tracks or other nodes (IDX),
 * slips and remaps. It refuses a map in which any address would have no place.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "drive/disksim/disksim_layout.h"
#include "drive/disksim/disksim_seek.h"
#include "interface/command.h"
#include "lib/numbers.h"

#define MAX_SLOTS        ((int64_t)1 << LBA_BITS)
#define MAX_TURNS        1e6
#define PATTERN_VALUES   3
#define LEAST_RUN_VALUES 10
#define SLIP_VALUES      2
#define REMAP_VALUES     6

struct pattern {
    uint32_t first_sector, last_sector, track_sectors;
};

/* What a track or a node covers, relative to its own start. */
struct extent {
    uint64_t slots;
    int64_t lowest_cylinder, highest_cylinder;
};

struct reader {
    struct spec *spec;
    struct track_map *map;
    struct disk_model *model;
    struct pattern *patterns;
    uint32_t pattern_count;
    struct extent *extents; /* by node */

    const struct spec_node *last, *next; /* in the list that is being read */
};

static void begin_list(struct reader *reader, const struct spec_node *list)
{
    reader->last = list;
    reader->next = list->first;
}

static bool has_more(const struct reader *reader)
{
    return reader->next && !reader->spec->failed;
}

/* After a fault it returns some node, whose value no longer matters. */
static const struct spec_node *take(struct reader *reader, const char *name)
{
    if (!reader->next) {
        spec_fail(reader->spec, reader->last, "the list ends before this entry's %s", name);
        return reader->last;
    }
    reader->last = reader->next;
    reader->next = reader->next->next;
    return reader->last;
}

static int64_t take_whole(struct reader *reader, const char *name, int64_t min, int64_t max)
{
    struct spec_range range = {(double)min, (double)max, true};
    return (int64_t)spec_value(reader->spec, take(reader, name), name, range);
}

static int32_t take_cylinders(struct reader *reader, const char *name)
{
    return (int32_t)take_whole(reader, name, -DISKSIM_MAX_CYLINDERS, DISKSIM_MAX_CYLINDERS);
}

static uint32_t take_angle(struct reader *reader, const char *name)
{
    static const struct spec_range turns = {-MAX_TURNS, MAX_TURNS, false};
    return disksim_angle(spec_value(reader->spec, take(reader, name), name, turns));
}

static uint32_t take_head(struct reader *reader)
{
    return take_whole(reader, "head", 0, reader->model->heads - 1);
}

static void read_patterns(struct reader *reader, const struct spec_node *list)
{
    reader->patterns = must_allocate(list->count / PATTERN_VALUES + 1, sizeof *reader->patterns);
    for (begin_list(reader, list); has_more(reader);) {
        struct pattern *pattern = &reader->patterns[reader->pattern_count++];
        pattern->first_sector =
            take_whole(reader, "first sector", 0, DISKSIM_MAX_TRACK_SECTORS - 1);
        pattern->last_sector =
            take_whole(reader, "last sector", pattern->first_sector, DISKSIM_MAX_TRACK_SECTORS - 1);
        pattern->track_sectors = take_whole(reader, "sectors a track", pattern->last_sector + 1,
                                            DISKSIM_MAX_TRACK_SECTORS);
    }
}

/* TRACK, pattern, head; or IDX, node. A node names only earlier ones, so there is no loop. */
static struct extent read_child(struct reader *reader, struct map_run *run)
{
    static const char *const kinds[] = {"TRACK", "IDX", NULL};
    bool is_node = spec_word(reader->spec, take(reader, "kind"), "kind", kinds);
    uint32_t known = is_node ? reader->map->node_count - 1 : reader->pattern_count;
    uint32_t child = take_whole(reader, "child", 0, UINT32_MAX);
    if (child >= known) {
        spec_fail(reader->spec, reader->last,
                  is_node ? "IDX %u is not listed before this node" : "TP has no pattern %u",
                  child);
        return (struct extent){0};
    }
    if (is_node) {
        run->node = &reader->map->nodes[child];
        return reader->extents[child];
    }
    const struct pattern *pattern = &reader->patterns[child];
    run->head = take_head(reader);
    run->first_sector = pattern->first_sector;
    run->format = track_format_of(pattern->track_sectors, reader->model->revolution_ns);
    return (struct extent){.slots = pattern->last_sector + 1 - pattern->first_sector};
}

/* Adds a run to its node's extent. A child that is shorter than its stated length ends the run. */
static void extend(struct reader *reader, struct map_run *run, struct extent child,
                   struct extent *extent)
{
    if (child.slots < run->child_slots)
        run->slots = least(run->slots, child.slots);
    if (!run->slots || !run->child_slots)
        return; /* a fault has been reported */
    uint64_t repeats = (run->slots - 1) / run->child_slots;
    if (run->first_slot != extent->slots)
        spec_fail(reader->spec, reader->last,
                  "this entry starts at block %" PRIu64
                  " of its node, but those before it end at %" PRIu64,
                  run->first_slot, extent->slots);
    if (repeats >= DISKSIM_MAX_CYLINDERS ||
        repeats * abs(run->cylinder_step) >= DISKSIM_MAX_CYLINDERS)
        spec_fail(reader->spec, reader->last, "this entry runs over more than %d cylinders",
                  DISKSIM_MAX_CYLINDERS);
    if (reader->spec->failed)
        return;
    int64_t travel = (int64_t)repeats * run->cylinder_step;
    int64_t lowest = run->cylinder + child.lowest_cylinder + (travel < 0 ? travel : 0);
    int64_t highest = run->cylinder + child.highest_cylinder + (travel > 0 ? travel : 0);
    if (!extent->slots || lowest < extent->lowest_cylinder)
        extent->lowest_cylinder = lowest;
    if (!extent->slots || highest > extent->highest_cylinder)
        extent->highest_cylinder = highest;
    extent->slots += run->slots;
}

static void read_run(struct reader *reader, struct map_run *run, struct extent *extent)
{
    run->first_slot = take_whole(reader, "block", 0, MAX_SLOTS - 1);
    run->cylinder = take_cylinders(reader, "cylinder");
    run->angle = take_angle(reader, "angle");
    run->child_slots = take_whole(reader, "length", 1, MAX_SLOTS);
    run->cylinder_step = take_cylinders(reader, "cylinder length");
    run->angle_step = take_angle(reader, "angle length");
    run->slots = take_whole(reader, "run length", 1, MAX_SLOTS - (int64_t)run->first_slot);
    if (take_cylinders(reader, "cylinder run length") < 0)
        run->cylinder_step = -run->cylinder_step;
    extend(reader, run, read_child(reader, run), extent);
}

/* Returns the root's extent. */
static struct extent read_nodes(struct reader *reader, const struct spec_node *lists)
{
    struct track_map *map = reader->map;
    map->nodes = must_allocate(lists->count, sizeof *map->nodes);
    reader->extents = must_allocate(lists->count, sizeof *reader->extents);
    struct extent *extent = reader->extents;
    for (const struct spec_node *list = lists->first; list; list = list->next) {
        extent = &reader->extents[map->node_count];
        struct map_node *node = &map->nodes[map->node_count++];
        if (list->kind != SPEC_LIST || !list->count)
            spec_fail(reader->spec, list, "each node of 'IDX' is a [list] of one or more entries");
        node->runs = must_allocate(list->count / LEAST_RUN_VALUES + 1, sizeof *node->runs);
        for (begin_list(reader, list); has_more(reader);)
            read_run(reader, &node->runs[node->count++], extent);
    }
    if (!lists->count)
        spec_fail(reader->spec, lists, "'IDX' takes at least one node");
    if (extent->lowest_cylinder < 0 || extent->highest_cylinder >= DISKSIM_MAX_CYLINDERS)
        spec_fail(reader->spec, lists,
                  "the cylinders run from %" PRId64 " to %" PRId64 "; they must be from 0 to %d",
                  extent->lowest_cylinder, extent->highest_cylinder, DISKSIM_MAX_CYLINDERS - 1);
    return *extent;
}

/* A slip's position counts the slots that earlier ones skipped. Returns the slots left for data. */
static uint64_t read_slips(struct reader *reader, const struct spec_node *list, uint64_t slots)
{
    struct track_map *map = reader->map;
    map->slips = must_allocate(list->count / SLIP_VALUES + 1, sizeof *map->slips);
    struct map_slip slip = {0};
    int64_t position = 0;
    for (begin_list(reader, list); has_more(reader);) {
        position = take_whole(reader, "slipped block", position, MAX_SLOTS);
        slip.lba = most(slip.lba, excess(position, slip.skipped));
        slip.skipped += take_whole(reader, "slip count", 0, UINT32_MAX);
        map->slips[map->slip_count++] = slip;
    }
    if (slip.skipped >= slots)
        spec_fail(reader->spec, list, "the slips leave the drive no sectors");
    return slots - slip.skipped;
}

static int by_lba(const void *a, const void *b)
{
    const struct map_remap *first = a, *second = b;
    return (first->lba > second->lba) - (first->lba < second->lba);
}

static void read_remap(struct reader *reader, struct map_remap *remap)
{
    remap->lba = take_whole(reader, "remapped block", 0, MAX_SLOTS);
    remap->sectors = take_whole(reader, "remap count", 1, DISKSIM_MAX_TRACK_SECTORS);
    remap->cylinder = take_whole(reader, "cylinder", 0, DISKSIM_MAX_CYLINDERS - 1);
    remap->head = take_head(reader);
    remap->first_sector =
        take_whole(reader, "sector", 0, DISKSIM_MAX_TRACK_SECTORS - (int64_t)remap->sectors);
    uint32_t track_sectors =
        take_whole(reader, "sectors a track", remap->first_sector + (int64_t)remap->sectors,
                   DISKSIM_MAX_TRACK_SECTORS);
    remap->format = track_format_of(track_sectors, reader->model->revolution_ns);
    reader->model->cylinders = most(reader->model->cylinders, remap->cylinder + 1);
}

static void read_remaps(struct reader *reader, const struct spec_node *list)
{
    struct track_map *map = reader->map;
    map->remaps = must_allocate(list->count / REMAP_VALUES + 1, sizeof *map->remaps);
    for (begin_list(reader, list); has_more(reader);)
        read_remap(reader, &map->remaps[map->remap_count++]);
    qsort(map->remaps, map->remap_count, sizeof *map->remaps, by_lba);
    for (uint32_t i = 1; i < map->remap_count; i++)
        if (map->remaps[i].lba < map->remaps[i - 1].lba + map->remaps[i - 1].sectors)
            spec_fail(reader->spec, list, "block %" PRIu64 " is remapped twice",
                      map->remaps[i].lba);
}

void disksim_map_read(struct spec *spec, const struct spec_node *layout, struct track_map *map,
                      struct disk_model *model)
{
    struct reader reader = {.spec = spec, .map = map, .model = model};
    read_patterns(&reader, spec_get(spec, layout, "TP", SPEC_LIST));
    struct extent root = read_nodes(&reader, spec_get(spec, layout, "IDX", SPEC_LIST));
    model->map = map;
    model->cylinders = root.highest_cylinder + 1;
    model->capacity_sectors =
        read_slips(&reader, spec_optional_list(spec, layout, "Slips"), root.slots);
    read_remaps(&reader, spec_optional_list(spec, layout, "Remaps"));
    free(reader.patterns);
    free(reader.extents);
}

void disksim_map_free(struct track_map *map)
{
    for (uint32_t i = 0; i < map->node_count; i++)
        free(map->nodes[i].runs);
    free(map->nodes);
    free(map->slips);
    free(map->remaps);
}
