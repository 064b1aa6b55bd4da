/* The firmware's containers, each against a plain array, up to their full 65,536 indices. */
#include "unit.h"

#include "base/random.h"
#include "firmware/write/dirty.h"
#include "lib/heap.h"
#include "lib/list.h"
#include "lib/tagmap.h"

#define ITEMS 61
#define STEPS 20000

static uint64_t memory[MAX_INDICES * 4];

static struct arena fresh_arena(void)
{
    return (struct arena){.memory = memory, .size_bytes = sizeof memory};
}

static void arena_gives_zeroed_aligned_room_until_it_is_exhausted(void **state)
{
    (void)state;
    uint64_t room[3] = {UINT64_MAX, UINT64_MAX, UINT64_MAX};
    struct arena arena = {.memory = room, .size_bytes = sizeof room};
    assert_ptr_equal(ARENA_NEW(&arena, char, 3), room);
    assert_ptr_equal(ARENA_NEW(&arena, uint64_t, 1), &room[1]);
    assert_int_equal(room[1], 0);
    assert_false(arena.exhausted);
    assert_null(ARENA_NEW(&arena, char, 9));
    assert_null(ARENA_NEW(&arena, char, 1));
    assert_true(arena.exhausted);

    arena = fresh_arena();
    assert_null(arena_take(&arena, SIZE_MAX / 2 + 2, 2));
}

static void list_holds_every_index_and_walks_both_ways(void **state)
{
    (void)state;
    static struct link links[MAX_INDICES];
    struct list list = {0};
    assert_int_equal(list_last(&list, links), NO_INDEX);
    for (uint32_t item = 1; item < MAX_INDICES; item++)
        list_push_last(&list, links, item);
    list_push_first(&list, links, 0);
    for (uint32_t item = 0; item < MAX_INDICES; item++) {
        assert_int_equal(list_previous(&list, links, item), item ? item - 1 : NO_INDEX);
        assert_int_equal(list_next(&list, links, item),
                         item + 1 < MAX_INDICES ? item + 1 : NO_INDEX);
    }
    for (uint32_t item = 0; item < MAX_INDICES; item += 2)
        list_remove(&list, links, item);
    assert_int_equal(list_last(&list, links), MAX_INDICES - 1);
    for (uint32_t item = 1; item < MAX_INDICES; item += 2)
        assert_int_equal(list_pop_first(&list, links), item);
    assert_int_equal(list_pop_first(&list, links), NO_INDEX);
}

static void tagmap_keeps_chains_short_at_any_stride(void **state)
{
    (void)state;
    for (unsigned stride_bits = 0; stride_bits <= 48; stride_bits += 8) {
        struct arena arena = fresh_arena();
        struct tagmap map;
        assert_true(tagmap_init(&map, &arena, MAX_INDICES));
        uint32_t collisions = 0;
        for (uint64_t index = 0; index < MAX_INDICES; index++) {
            collisions += *tagmap_head(&map, index << stride_bits) != 0;
            tagmap_put(&map, index << stride_bits, index);
        }
        assert_in_range(collisions, 0, MAX_INDICES / 3);
        for (uint32_t index = 0; index < MAX_INDICES; index += 3)
            tagmap_remove(&map, index);
        for (uint64_t index = 0; index < MAX_INDICES; index++)
            assert_int_equal(tagmap_find(&map, index << stride_bits), index % 3 ? index : NO_INDEX);
    }
}

static void heap_always_offers_the_least_key(void **state)
{
    (void)state;
    struct arena arena = fresh_arena();
    struct heap heap;
    assert_true(heap_init(&heap, &arena, ITEMS));
    struct random random = {1};
    uint64_t ranks[ITEMS] = {0}; /* 0 while out of the heap */
    for (uint64_t step = 1; step < STEPS; step++) {
        uint32_t item = random_below(&random, ITEMS);
        if (ranks[item] && random_percent(&random, 50)) {
            heap_remove(&heap, item);
            ranks[item] = 0;
        } else {
            heap.keys[item] = (struct heap_key){random_below(&random, 8), step};
            ranks[item] ? heap_replace(&heap, item, item) : heap_push(&heap, item);
            ranks[item] = heap.keys[item].major * STEPS + step;
        }
        uint32_t least = NO_INDEX;
        for (uint32_t i = 0; i < ITEMS; i++)
            if (ranks[i] && (least == NO_INDEX || ranks[i] < ranks[least]))
                least = i;
        assert_int_equal(heap_first(&heap), least);
    }
}

static void expect_in_address_order(const struct dirty_set *set, const bool dirty[ITEMS])
{
    uint32_t next = NO_INDEX;
    for (uint32_t unit = ITEMS; unit--;) {
        if (dirty[unit]) {
            assert_int_equal(dirty_next(set, unit), next);
            next = unit;
        }
        assert_int_equal(dirty_from(set, unit * 8 + 3), next);
    }
}

/* Unit n spans four sectors from 8n. They come and go in streaks, which the tree mostly skips. */
static void dirty_set_finds_units_by_address(void **state)
{
    (void)state;
    struct arena arena = fresh_arena();
    struct dirty_set set = {0};
    assert_true(dirty_create(&set, &arena, ITEMS));
    struct random random = {5};
    bool dirty[ITEMS] = {0};
    for (int step = 0; step < STEPS / 10; step++) {
        uint32_t unit = random_below(&random, ITEMS), end = unit + 1 + random_below(&random, 40);
        for (bool writing = random_percent(&random, 50); unit < end && unit < ITEMS; unit++) {
            if (writing)
                dirty_mark(&set, unit, unit * 8, 4);
            else
                dirty_clear(&set, unit);
            dirty[unit] = writing;
        }
        expect_in_address_order(&set, dirty);
    }
}

/* Writes of 100 units each, far apart and in a random order. */
static void dirty_set_leaps_to_the_start_of_every_long_write(void **state)
{
    (void)state;
    enum { LENGTH = 100, WRITES = 10, UNITS = LENGTH * WRITES };
    struct arena arena = fresh_arena();
    struct dirty_set set = {0};
    assert_true(dirty_create(&set, &arena, UNITS));
    for (uint32_t i = 0; i < UNITS; i++) {
        uint32_t write = i / LENGTH * 7 % WRITES, unit = write * LENGTH + i % LENGTH;
        dirty_mark(&set, unit, write * 100000 + unit * 8, 8);
    }
    for (int upward = 0; upward < 2; upward++) {
        uint32_t unit = 0, starts = 0, leaps = 0;
        do {
            unit = dirty_leap(&set, unit, upward);
            starts += unit % LENGTH == 0;
        } while (++leaps < UNITS && unit != 0);
        assert_int_equal(starts, WRITES);
        assert_in_range(leaps, WRITES, 5 * WRITES);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arena_gives_zeroed_aligned_room_until_it_is_exhausted),
        cmocka_unit_test(list_holds_every_index_and_walks_both_ways),
        cmocka_unit_test(tagmap_keeps_chains_short_at_any_stride),
        cmocka_unit_test(heap_always_offers_the_least_key),
        cmocka_unit_test(dirty_set_finds_units_by_address),
        cmocka_unit_test(dirty_set_leaps_to_the_start_of_every_long_write),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
