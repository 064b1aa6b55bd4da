/* From a logical address to a place on the platters, down a map's nested runs. */
#include "disk/track_map.h"

#include <stddef.h>

#include "lib/numbers.h"

/* How many items of an ascending array begin at or below `key`. Each starts with a uint64_t. */
static uint32_t count_up_to(const void *items, uint32_t count, size_t item_bytes, uint64_t key)
{
    uint32_t low = 0, high = count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (*(const uint64_t *)((const char *)items + middle * item_bytes) <= key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Keeps the place's unbroken neighbours within [from, to), where the place itself is `at`. */
static void confine(struct disk_place *place, uint64_t from, uint64_t at, uint64_t to)
{
    place->before = least(place->before, at - from);
    place->after = least(place->after, to - at);
}

/* Returns the remap that holds the sector, or else keeps the place clear of those around it. */
static const struct map_remap *find_remap(const struct track_map *map, uint64_t lba,
                                          struct disk_place *place)
{
    uint32_t next = count_up_to(map->remaps, map->remap_count, sizeof *map->remaps, lba);
    uint64_t last_end = next ? map->remaps[next - 1].lba + map->remaps[next - 1].sectors : 0;
    if (lba < last_end)
        return &map->remaps[next - 1];
    confine(place, last_end, lba, next < map->remap_count ? map->remaps[next].lba : UINT64_MAX);
    return NULL;
}

static uint64_t slot_of(const struct track_map *map, uint64_t lba, struct disk_place *place)
{
    uint32_t next = count_up_to(map->slips, map->slip_count, sizeof *map->slips, lba);
    struct map_slip last = next ? map->slips[next - 1] : (struct map_slip){0};
    confine(place, last.lba, lba, next < map->slip_count ? map->slips[next].lba : UINT64_MAX);
    return lba + last.skipped;
}

static void descend(const struct disk_model *model, uint64_t slot, struct disk_place *place)
{
    const struct map_node *node = &model->map->nodes[model->map->node_count - 1];
    const struct map_run *run;
    uint32_t angle = 0;
    do {
        run = &node->runs[count_up_to(node->runs, node->count, sizeof *run, slot) - 1];
        slot -= run->first_slot;
        confine(place, 0, slot, run->slots);
        uint32_t repeat = slot / run->child_slots;
        slot %= run->child_slots;
        confine(place, 0, slot, run->child_slots);
        place->cylinder += run->cylinder + repeat * run->cylinder_step;
        angle += run->angle + repeat * run->angle_step;
    } while ((node = run->node));
    place->format = &run->format;
    place->head = run->head;
    place->sector = run->first_sector + slot;
    place->track_phase_ns = (uint64_t)angle * model->revolution_ns >> 32;
}

void track_map_locate(const struct disk_model *model, uint64_t lba, struct disk_place *place)
{
    *place = (struct disk_place){.before = UINT32_MAX, .after = UINT32_MAX};
    confine(place, 0, lba, model->capacity_sectors);
    const struct map_remap *remap = find_remap(model->map, lba, place);
    if (!remap) {
        descend(model, slot_of(model->map, lba, place), place);
        return;
    }
    confine(place, remap->lba, lba, remap->lba + remap->sectors);
    place->format = &remap->format;
    place->cylinder = remap->cylinder;
    place->head = remap->head;
    place->sector = remap->first_sector + (lba - remap->lba);
}
