#include "firmware/write/dirty.h"
#include "lib/hot.h"

/* The tree takes one unit of a streak in this many. A longer step than the second ends a streak. */
#define STREAK_UNITS 32
#define STEP_SECTORS 1024

bool dirty_create(struct dirty_set *set, struct arena *arena, uint32_t units)
{
    set->capacity = units;
    set->root = set->latest = NO_INDEX;
    set->branches = ARENA_NEW(arena, struct branches, units);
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
    struct branches *branches = &set->branches[parent];
    return lba < set->units[parent].lba ? &branches->below : &branches->above;
}

__attribute__((noinline)) static void tree_insert(struct dirty_set *set, uint32_t unit)
{
    struct unit *node = &set->units[unit];
    uint32_t *place = &set->root;
    while (*place != NO_INDEX && rank(*place) > rank(unit))
        place = child_toward(set, *place, node->lba);

    /* What hung there is split between the new node's two sides. */
    uint32_t *below = &set->branches[unit].below, *above = &set->branches[unit].above;
    for (uint32_t rest = *place; rest != NO_INDEX;) {
        if (set->units[rest].lba < node->lba) {
            *below = rest;
            below = &set->branches[rest].above;
            rest = *below;
        } else {
            *above = rest;
            above = &set->branches[rest].below;
            rest = *above;
        }
    }
    *below = *above = NO_INDEX;
    *place = unit;
    node->in_tree = true;
}

__attribute__((noinline)) static void tree_remove(struct dirty_set *set, uint32_t unit)
{
    struct unit *node = &set->units[unit];
    uint32_t *place = &set->root;
    node->in_tree = false;
    while (*place != unit)
        place = child_toward(set, *place, node->lba);

    uint32_t below = set->branches[unit].below, above = set->branches[unit].above;
    while (below != NO_INDEX && above != NO_INDEX) {
        if (rank(below) > rank(above)) {
            *place = below;
            place = &set->branches[below].above;
            below = *place;
        } else {
            *place = above;
            place = &set->branches[above].below;
            above = *place;
        }
    }
    *place = below != NO_INDEX ? below : above;
}

uint32_t dirty_from(const struct dirty_set *set, uint64_t lba)
{
    uint32_t before = NO_INDEX;
    for (uint32_t unit = set->root; unit != NO_INDEX;) {
        if (unit_end(&set->units[unit]) <= lba)
            before = unit;
        unit = before == unit ? set->branches[unit].above : set->branches[unit].below;
    }
    uint32_t found = before == NO_INDEX ? list_first(&set->by_address) : dirty_next(set, before);
    while (found != NO_INDEX && unit_end(&set->units[found]) <= lba)
        found = dirty_next(set, found);
    return found;
}

uint32_t dirty_leap(const struct dirty_set *set, uint32_t unit, bool upward)
{
    uint64_t lba = set->units[unit].lba + upward;
    uint32_t first = list_first(&set->by_address);
    uint32_t found = upward ? first : set->address_links[first].previous;
    for (uint32_t node = set->root; node != NO_INDEX;) {
        bool is_above = set->units[node].lba >= lba;
        if (is_above == upward)
            found = node;
        node = is_above ? set->branches[node].below : set->branches[node].above;
    }
    return found;
}

__attribute__((noinline)) static void insert_by_search(struct dirty_set *set, uint32_t unit)
{
    struct list *list = &set->by_address;
    uint32_t next = dirty_from(set, set->units[unit].lba);
    if (next == NO_INDEX)
        list_push_last(list, set->address_links, unit);
    else if (next == list->first)
        list_push_first(list, set->address_links, unit);
    else
        list_insert_after(list, set->address_links, set->address_links[next].previous, unit);
    set->streak = 0;
    tree_insert(set, unit);
}

static inline void insert_by_address(struct dirty_set *set, uint32_t unit, uint64_t lba)
{
    uint32_t latest = set->latest, next = latest == NO_INDEX ? NO_INDEX : dirty_next(set, latest);
    set->latest = unit;
    if (latest != NO_INDEX && ++set->streak < STREAK_UNITS &&
        lba - set->units[latest].lba < STEP_SECTORS &&
        (next == NO_INDEX || set->units[next].lba > lba))
        list_insert_after(&set->by_address, set->address_links, latest, unit);
    else
        insert_by_search(set, unit);
}

RARELY static void forget_write(struct dirty_set *set, uint32_t unit)
{
    list_remove(&set->by_write, set->write_links, unit);
    set->writes -= set->units[unit].begins_write;
    set->units[unit].begins_write = false;
}

PAGE_LOOP void dirty_clear(struct dirty_set *set, uint32_t unit)
{
    struct unit *node = &set->units[unit];
    if (node->state == UNIT_CLEAN)
        return;
    if (node->state == UNIT_DIRTY) {
        if (node->in_tree)
            tree_remove(set, unit);
        if (set->latest == unit)
            set->latest = NO_INDEX;
        list_remove(&set->by_address, set->address_links, unit);
        if (!set->ignores_rewrites)
            forget_write(set, unit);
    }
    list_remove(node->state == UNIT_DIRTY ? &set->by_age : &set->stuck, set->age_links, unit);
    set->busy -= !node->in_job;
    node->state = UNIT_CLEAN;
}

/* For a clean unit. */
static void set_state(struct dirty_set *set, struct unit *node, enum unit_state state)
{
    set->busy += !node->in_job;
    node->state = state;
}

RARELY static void note_latest_write(struct dirty_set *set, uint32_t unit)
{
    list_push_last(&set->by_write, set->write_links, unit);
    set->units[unit].logged = false;
}

RARELY static void note_first_write(struct dirty_set *set, uint32_t unit)
{
    struct unit *node = &set->units[unit];
    uint32_t previous = dirty_previous(set, unit);
    node->begins_write = previous == NO_INDEX || unit_end(&set->units[previous]) != node->lba;
    set->writes += node->begins_write;
    note_latest_write(set, unit);
}

PAGE_LOOP void dirty_add(struct dirty_set *set, uint32_t unit, uint64_t lba, uint32_t sectors)
{
    struct unit *node = &set->units[unit];
    node->lba = lba;
    node->sectors = sectors;
    node->located = false;
    node->since = ++set->sequence;
    set_state(set, node, UNIT_DIRTY);
    list_push_last(&set->by_age, set->age_links, unit);
    insert_by_address(set, unit, lba);
    if (!set->ignores_rewrites)
        note_first_write(set, unit);
}

void dirty_mark(struct dirty_set *set, uint32_t unit, uint64_t lba, uint32_t sectors)
{
    struct unit *node = &set->units[unit];
    if (node->state != UNIT_DIRTY) {
        dirty_clear(set, unit);
        dirty_add(set, unit, lba, sectors);
        return;
    }
    node->located &= node->lba == lba;
    node->lba = lba;
    node->sectors = sectors;
    if (!set->ignores_rewrites) {
        list_remove(&set->by_write, set->write_links, unit);
        note_latest_write(set, unit);
    }
}

void dirty_set_in_job(struct dirty_set *set, uint32_t unit, bool in_job)
{
    struct unit *node = &set->units[unit];
    if (node->state == UNIT_CLEAN)
        set->busy += in_job - node->in_job;
    node->in_job = in_job;
    node->claimed = node->failed = node->refused = false;
}

void dirty_set_aside(struct dirty_set *set, uint32_t unit)
{
    dirty_clear(set, unit);
    set_state(set, &set->units[unit], UNIT_STUCK);
    list_push_last(&set->stuck, set->age_links, unit);
}

void dirty_revive(struct dirty_set *set)
{
    while (set->stuck.count) {
        uint32_t unit = list_first(&set->stuck);
        dirty_clear(set, unit);
        set_state(set, &set->units[unit], UNIT_DIRTY);
        set->units[unit].since = 0;
        insert_by_search(set, unit);
        list_push_first(&set->by_age, set->age_links, unit);
        if (!set->ignores_rewrites)
            list_push_first(&set->by_write, set->write_links, unit);
    }
}
