#include "firmware/write/dirty.h"

bool dirty_create(struct dirty_set *set, struct arena *arena, uint32_t units)
{
    set->capacity = units;
    set->root = NO_INDEX;
    set->units = ARENA_NEW(arena, struct unit, units);
    set->address_links = ARENA_NEW(arena, struct link, units);
    set->age_links = ARENA_NEW(arena, struct link, units);
    set->write_links = ARENA_NEW(arena, struct link, units);
    return !arena->exhausted;
}

/* A parent outranks its children. Ranks that look random keep the tree shallow. */
static uint32_t rank(uint32_t unit)
{
    uint32_t mixed = (unit + 1) * 0x9e3779b1u;
    return (mixed ^ mixed >> 15) * 0x85ebca6bu;
}

static uint32_t *child_toward(struct dirty_set *set, uint32_t parent, uint64_t lba)
{
    struct unit *node = &set->units[parent];
    return lba < node->lba ? &node->below : &node->above;
}

static void tree_insert(struct dirty_set *set, uint32_t unit)
{
    struct unit *node = &set->units[unit];
    uint32_t *place = &set->root;
    while (*place != NO_INDEX && rank(*place) > rank(unit))
        place = child_toward(set, *place, node->lba);

    /* What hung there is split between the new node's two sides. */
    uint32_t *below = &node->below, *above = &node->above;
    for (uint32_t rest = *place; rest != NO_INDEX;) {
        if (set->units[rest].lba < node->lba) {
            *below = rest;
            below = &set->units[rest].above;
            rest = *below;
        } else {
            *above = rest;
            above = &set->units[rest].below;
            rest = *above;
        }
    }
    *below = *above = NO_INDEX;
    *place = unit;
}

static void tree_remove(struct dirty_set *set, uint32_t unit)
{
    const struct unit *node = &set->units[unit];
    uint32_t *place = &set->root;
    while (*place != unit)
        place = child_toward(set, *place, node->lba);

    uint32_t below = node->below, above = node->above;
    while (below != NO_INDEX && above != NO_INDEX) {
        if (rank(below) > rank(above)) {
            *place = below;
            place = &set->units[below].above;
            below = *place;
        } else {
            *place = above;
            place = &set->units[above].below;
            above = *place;
        }
    }
    *place = below != NO_INDEX ? below : above;
}

uint32_t dirty_from(const struct dirty_set *set, uint64_t lba)
{
    uint32_t found = NO_INDEX;
    for (uint32_t unit = set->root; unit != NO_INDEX;) {
        const struct unit *node = &set->units[unit];
        if (unit_end(node) > lba)
            found = unit;
        unit = found == unit ? node->below : node->above;
    }
    return found;
}

static void insert_by_address(struct dirty_set *set, uint32_t unit)
{
    struct list *list = &set->by_address;
    uint32_t next = dirty_from(set, set->units[unit].lba), first = list_first(list);
    if (next == NO_INDEX) {
        list_push_last(list, set->address_links, unit);
    } else {
        /* A list is a ring: its last place is just before whichever item is called first. */
        list->first = next;
        list_push_last(list, set->address_links, unit);
        list->first = next == first ? unit : first;
    }
    tree_insert(set, unit);
}

static void set_state(struct dirty_set *set, uint32_t unit, enum unit_state state)
{
    struct unit *node = &set->units[unit];
    if (node->state == UNIT_DIRTY) {
        tree_remove(set, unit);
        list_remove(&set->by_address, set->address_links, unit);
        list_remove(&set->by_age, set->age_links, unit);
        list_remove(&set->by_write, set->write_links, unit);
    } else if (node->state == UNIT_STUCK) {
        list_remove(&set->stuck, set->age_links, unit);
    }
    set->busy -= unit_is_busy(node);
    node->state = state;
    set->busy += unit_is_busy(node);
}

void dirty_mark(struct dirty_set *set, uint32_t unit, uint64_t lba, uint32_t sectors)
{
    struct unit *node = &set->units[unit];
    node->lba = lba;
    node->sectors = sectors;
    if (node->state == UNIT_DIRTY) {
        list_remove(&set->by_write, set->write_links, unit);
    } else {
        set_state(set, unit, UNIT_DIRTY);
        node->since = ++set->sequence;
        insert_by_address(set, unit);
        list_push_last(&set->by_age, set->age_links, unit);
    }
    list_push_last(&set->by_write, set->write_links, unit);
}

void dirty_clear(struct dirty_set *set, uint32_t unit)
{
    set_state(set, unit, UNIT_CLEAN);
}

void dirty_set_in_job(struct dirty_set *set, uint32_t unit, bool in_job)
{
    struct unit *node = &set->units[unit];
    set->busy -= unit_is_busy(node);
    node->in_job = in_job;
    node->claimed = node->failed = false;
    set->busy += unit_is_busy(node);
}

void dirty_set_aside(struct dirty_set *set, uint32_t unit)
{
    set_state(set, unit, UNIT_STUCK);
    list_push_last(&set->stuck, set->age_links, unit);
}

void dirty_revive(struct dirty_set *set)
{
    while (set->stuck.count) {
        uint32_t unit = list_first(&set->stuck);
        set_state(set, unit, UNIT_DIRTY);
        set->units[unit].since = 0;
        insert_by_address(set, unit);
        list_push_first(&set->by_age, set->age_links, unit);
        list_push_first(&set->by_write, set->write_links, unit);
    }
}
