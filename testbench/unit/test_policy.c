/* Replacement: what each policy chooses, and what all of them promise the firmware. */
#include "unit.h"

#include <string.h>

#include "base/random.h"
#include "firmware/policy/weighted.h"
#include "measure/belady.h"
#include "measure/misses.h"

#define PAGES    24
#define STEPS    20000
#define MS       UINT64_C(1000000)
#define WORST_NS (20 * MS)

/* What policy.h says that a built-in policy needs. */
#define BYTES_FOR(pages) (4096 + 128 * (size_t)(pages))

static uint64_t memory[BYTES_FOR(MAX_INDICES) / sizeof(uint64_t)];

static struct policy *create(const char *name, uint32_t pages)
{
    struct arena arena = {.memory = memory, .size_bytes = BYTES_FOR(pages)};
    struct policy_config config = {.pages = pages, .worst_access_ns = WORST_NS};
    struct policy *policy = policy_create(&arena, policy_named(name), &config);
    assert_non_null(policy);
    return policy;
}

static void insert(struct policy *policy, uint32_t page, uint64_t access_ns)
{
    policy_insert(policy, page, &(struct page_access){.tag = page, .access_ns = access_ns});
}

static void use(struct policy *policy, uint32_t page, unsigned times)
{
    while (times--)
        policy_use(policy, page, &(struct page_access){.tag = page});
}

static struct policy *filled(const char *name, uint32_t pages)
{
    struct policy *policy = create(name, pages);
    for (uint32_t page = 0; page < pages; page++)
        insert(policy, page, 0);
    return policy;
}

/* Evicts all that can go. The pages are written as digits. */
static void assert_leave_in_order(struct policy *policy, const char *pages)
{
    char left[PAGES + 1] = "";
    for (uint32_t page, count = 0; (page = policy_victim(policy)) != NO_PAGE; count++) {
        left[count] = (char)('0' + page);
        policy_evict(policy, page);
    }
    assert_string_equal(left, pages);
}

static void each_policy_has_its_own_order(void **state)
{
    (void)state;
    static const char *const orders[][2] = {
        {"fifo", "01234"}, {"lru", "34021"},   {"lru-seq", "34021"},
        {"lfu", "34210"},  {"arc", "34021"},   {"s3fifo", "12340"},
        {"fac", "34210"},  {"sieve", "34012"}, {"atca", "34021"},
    };
    for (size_t i = 0; i < sizeof orders / sizeof *orders; i++) {
        struct policy *policy = filled(orders[i][0], 5);
        use(policy, 0, 3);
        use(policy, 2, 1);
        use(policy, 1, 1);
        assert_leave_in_order(policy, orders[i][1]);
    }
    assert_null(policy_named("lr"));
}

static void lru_seq_does_not_promote_stream_data(void **state)
{
    (void)state;
    struct policy *policy = filled("lru-seq", 3);
    policy_use(policy, 0, &(struct page_access){.stream = true});
    use(policy, 1, 1);
    assert_leave_in_order(policy, "021");
}

static void first_use_of_a_prefetch_is_not_a_second_reference(void **state)
{
    (void)state;
    static const char *const names[] = {"lfu", "arc", "s3fifo", "sieve", "fac"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        unsigned too_few = strcmp(names[i], "s3fifo") == 0 ? 2 : 1; /* it promotes after two hits */
        for (unsigned uses = too_few; uses <= too_few + 1; uses++) {
            struct policy *policy = create(names[i], 2);
            policy_insert(policy, 0, &(struct page_access){.prefetch = true});
            use(policy, 0, uses);
            insert(policy, 1, 0);
            assert_leave_in_order(policy, uses == too_few ? "01" : "10");
        }
    }
}

/* As the firmware brings in every page: before the host has used it. */
static void fetch(struct policy *policy, uint32_t page, uint64_t tag)
{
    policy_insert(policy, page, &(struct page_access){.tag = tag, .prefetch = true});
}

static uint32_t evict(struct policy *policy)
{
    uint32_t page = policy_victim(policy);
    policy_evict(policy, page);
    return page;
}

static void a_fetch_does_not_evict_its_own_pages(void **state)
{
    (void)state;
    const struct policy_type *type;
    for (size_t i = 0; (type = policy_numbered(i)); i++) {
        struct policy *policy = filled(type->name, PAGES);
        for (uint32_t page = 0; page < PAGES; page++)
            use(policy, page, 3);
        bool fetched[PAGES] = {0};
        for (uint64_t tag = PAGES; tag < PAGES + PAGES / 2; tag++) {
            uint32_t page = evict(policy);
            assert_false(fetched[page]);
            fetched[page] = true;
            fetch(policy, page, tag);
        }
    }
}

static void a_prefetch_that_is_never_used_loses_its_shelter(void **state)
{
    (void)state;
    struct policy *lfu = create("lfu", 6);
    fetch(lfu, 0, 0);
    for (uint32_t page = 1; page <= 4; page++) {
        insert(lfu, page, 0);
        assert_int_equal(policy_victim(lfu), page <= 3 ? 1 : 0);
    }
}

static void a_ghost_that_is_fetched_returns_when_it_is_used(void **state)
{
    (void)state;
    static const char *const names[] = {"arc", "s3fifo"};
    for (size_t i = 0; i < 2 * sizeof names / sizeof *names; i++) {
        bool was_ghost = i % 2;
        struct policy *policy = create(names[i / 2], 4);
        insert(policy, 0, 0);
        evict(policy);
        fetch(policy, 0, was_ghost ? 0 : 9);
        use(policy, 0, 1);
        insert(policy, 1, 0);
        insert(policy, 2, 0);
        assert_int_equal(policy_victim(policy), was_ghost ? 1 : 0);
    }
}

static void fac_adds_one_plus_the_class_for_each_use(void **state)
{
    (void)state;
    struct policy *fac = create("fac", 5);
    insert(fac, 0, 20 * MS); /* 11 */
    insert(fac, 1, 2 * MS);
    use(fac, 1, 4); /* 5 * 2 */
    insert(fac, 2, 4 * MS + 1);
    use(fac, 2, 2); /* 3 * 4 */
    insert(fac, 3, 0);
    policy_fetched(fac, 3, 20 * MS); /* 11, and newer than page 0 */
    insert(fac, 4, 16 * MS);         /* 9 */
    assert_leave_in_order(fac, "41032");
}

static void atca_floor_rises_until_a_costly_page_goes(void **state)
{
    (void)state;
    struct policy *atca = create("atca", 2);
    insert(atca, 0, 0);
    policy_fetched(atca, 0, 10 * MS); /* class 5 outlasts four pages of class 1 */
    for (int i = 0; i < 4; i++) {
        insert(atca, 1, 1 * MS);
        assert_int_equal(policy_victim(atca), 1);
        policy_evict(atca, 1);
    }
    insert(atca, 1, 1 * MS);
    assert_leave_in_order(atca, "01");
}

static void dynamic_scale_follows_every_ten_accesses(void **state)
{
    (void)state;
    for (int is_static = 0; is_static <= 1; is_static++) {
        struct arena arena = {.memory = memory, .size_bytes = sizeof memory};
        struct weighted *scale =
            weighted_create(&arena, &(struct policy_config){1, WORST_NS, is_static}, NULL);
        for (int i = 0; i < 10; i++) {
            assert_int_equal(weighted_class(scale, 6 * MS), 3);
            weighted_observe(scale, i == 4 ? 4 * MS : MS);
        }
        assert_int_equal(weighted_class(scale, 6 * MS), is_static ? 3 : 5); /* of 12 ms */
        assert_int_equal(weighted_class(scale, 0), 1);
        assert_int_equal(weighted_class(scale, 99 * MS), ACCESS_CLASSES);
    }
}

static void held_pages_are_passed_over_and_keep_their_rank(void **state)
{
    (void)state;
    const struct policy_type *type;
    for (size_t i = 0; (type = policy_numbered(i)); i++) {
        struct policy *policy = filled(type->name, 6);
        for (uint32_t page = 0; page < 3; page++)
            policy_hold(policy, page, true);
        assert_int_equal(policy_victim(policy), 3);
        policy_hold(policy, 2, false);
        policy_hold(policy, 0, false);
        assert_leave_in_order(policy, "02345");
        policy_hold(policy, 1, false);
        assert_leave_in_order(policy, "1");
    }
}

static void demoted_pages_go_first_unless_held_or_used_again(void **state)
{
    (void)state;
    struct policy *policy = filled("lru", 5);
    for (uint32_t page = 4; page >= 2; page--)
        policy_demote(policy, page);
    policy_hold(policy, 4, true);
    use(policy, 2, 1);
    assert_int_equal(policy_victim(policy), 3);
    policy_hold(policy, 4, false);
    assert_leave_in_order(policy, "34012");
}

struct shadow {
    bool present[PAGES], held[PAGES];
    uint64_t tags[PAGES];
};

static void act_at_random(struct policy *policy, struct shadow *shadow, struct random *random)
{
    uint32_t page = random_below(random, PAGES);
    if (!shadow->present[page])
        shadow->tags[page] = page + PAGES * random_below(random, 3);
    struct page_access access = {shadow->tags[page], random_below(random, WORST_NS),
                                 random_percent(random, 20), random_percent(random, 20)};
    unsigned choice = random_below(random, 100);
    if (!shadow->present[page]) {
        policy_insert(policy, page, &access);
        shadow->present[page] = true;
        shadow->held[page] = false;
    } else if (choice < 50) {
        policy_use(policy, page, &access);
    } else if (choice < 85) {
        shadow->held[page] = random_percent(random, 70);
        policy_hold(policy, page, shadow->held[page]);
    } else if (choice < 92) {
        policy_observe(policy, access.access_ns);
        policy_fetched(policy, page, access.access_ns);
    } else if (choice < 96) {
        policy_demote(policy, page);
    } else {
        policy_forget(policy, page);
        shadow->present[page] = false;
    }
}

static void a_victim_is_named_exactly_when_a_page_can_go(void **state)
{
    (void)state;
    const struct policy_type *type;
    for (size_t i = 0; (type = policy_numbered(i)); i++) {
        struct policy *policy = create(type->name, PAGES);
        struct shadow shadow = {0};
        struct random random = {i};
        for (int step = 0; step < STEPS; step++) {
            act_at_random(policy, &shadow, &random);
            bool any = false;
            for (uint32_t page = 0; page < PAGES; page++)
                any |= shadow.present[page] && !shadow.held[page];
            uint32_t victim = policy_victim(policy);
            assert_int_equal(policy_victim(policy), victim);
            assert_int_equal(victim != NO_PAGE, any);
            assert_true(!any || (shadow.present[victim] && !shadow.held[victim]));
            if (any && random_percent(&random, 25)) {
                policy_evict(policy, victim);
                shadow.present[victim] = false;
            }
        }
    }
}

static void order_matches_a_search_whatever_the_lanes(void **state)
{
    (void)state;
    bool held[PAGES] = {0};
    uint64_t ranks[PAGES] = {0}; /* 0 while absent */
    struct arena arena = {.memory = memory, .size_bytes = sizeof memory};
    struct order *order = order_create(&arena, PAGES, held);
    struct random random = {7};
    for (uint64_t step = 1; step < STEPS; step++) {
        uint32_t page = random_below(&random, PAGES), lane = random_below(&random, 3);
        uint64_t worth = random_below(&random, 4), choice = random_below(&random, 4);
        if (choice == 0 || !ranks[page]) {
            order_put(order, page, worth, lane);
            ranks[page] = worth * STEPS + step;
        } else if (choice == 1) {
            order_revalue(order, page, worth, lane);
            ranks[page] = worth * STEPS + ranks[page] % STEPS;
        } else if (choice == 2) {
            order_remove(order, page);
            ranks[page] = 0;
        } else if (!(held[page] = !held[page])) {
            order_release(order, page);
        }
        uint32_t first = NO_PAGE;
        for (uint32_t i = 0; i < PAGES; i++)
            if (ranks[i] && !held[i] && (first == NO_PAGE || ranks[i] < ranks[first]))
                first = i;
        assert_int_equal(order_first(order), first);
    }
}

static void every_policy_works_at_the_extremes_of_size(void **state)
{
    (void)state;
    const struct policy_type *type;
    for (size_t i = 0; (type = policy_numbered(i)); i++) {
        assert_leave_in_order(filled(type->name, 1), "0");
        struct policy *policy = filled(type->name, MAX_INDICES);
        for (uint32_t page = 0; page < MAX_INDICES - 1; page++)
            policy_hold(policy, page, true);
        assert_int_equal(policy_victim(policy), MAX_INDICES - 1);
    }
}

static void too_little_memory_is_refused(void **state)
{
    (void)state;
    const struct policy_type *type;
    for (size_t i = 0; (type = policy_numbered(i)); i++) {
        struct policy_config config = {.pages = PAGES};
        struct arena enough = {.memory = memory, .size_bytes = sizeof memory};
        assert_non_null(policy_create(&enough, type, &config));
        for (size_t bytes = 0; bytes < enough.used_bytes; bytes += 8)
            assert_null(policy_create(&(struct arena){.memory = memory, .size_bytes = bytes}, type,
                                      &config));
    }
}

static uint64_t misses_of(const struct policy_type *type, const uint64_t *tags, size_t count,
                          uint32_t pages)
{
    struct error error;
    struct miss_counter *counter = miss_counter_new(type, pages, &error);
    assert_true(miss_counter_feed(counter, tags, count, &error));
    uint64_t misses = miss_counter_misses(counter);
    miss_counter_free(counter);
    return misses;
}

static void beladys_anomaly_comes_out(void **state)
{
    (void)state;
    const uint64_t tags[] = {1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5};
    assert_int_equal(misses_of(policy_named("fifo"), tags, 12, 3), 9);
    assert_int_equal(misses_of(policy_named("fifo"), tags, 12, 4), 10);
    assert_int_equal(misses_of(policy_named("lru"), tags, 12, 3), 10);
    assert_int_equal(misses_of(NULL, tags, 12, 3), 7);
    assert_int_equal(misses_of(NULL, tags, 12, 4), 6);
    assert_int_equal(belady_misses(tags, 12, 1), 12);
}

static void a_working_set_outlives_scans_under_arc_and_s3fifo(void **state)
{
    (void)state;
    enum { ROUNDS = 50, HOT = 40, SCAN = 70, CACHE = 100 };
    static uint64_t tags[ROUNDS * (2 * HOT + SCAN)];
    size_t count = 0;
    for (uint64_t round = 0; round < ROUNDS; round++)
        for (uint64_t i = 0; i < 2 * HOT + SCAN; i++)
            tags[count++] = i < 2 * HOT ? i % HOT : (round + 1) * 1000 + i;
    assert_int_equal(misses_of(policy_named("lru"), tags, count, CACHE), ROUNDS * (HOT + SCAN));
    assert_in_range(misses_of(policy_named("arc"), tags, count, CACHE), 0, ROUNDS * SCAN + HOT);
    assert_in_range(misses_of(policy_named("s3fifo"), tags, count, CACHE), 0,
                    ROUNDS * SCAN + 2 * HOT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_policy_has_its_own_order),
        cmocka_unit_test(lru_seq_does_not_promote_stream_data),
        cmocka_unit_test(first_use_of_a_prefetch_is_not_a_second_reference),
        cmocka_unit_test(a_fetch_does_not_evict_its_own_pages),
        cmocka_unit_test(a_prefetch_that_is_never_used_loses_its_shelter),
        cmocka_unit_test(a_ghost_that_is_fetched_returns_when_it_is_used),
        cmocka_unit_test(fac_adds_one_plus_the_class_for_each_use),
        cmocka_unit_test(atca_floor_rises_until_a_costly_page_goes),
        cmocka_unit_test(dynamic_scale_follows_every_ten_accesses),
        cmocka_unit_test(held_pages_are_passed_over_and_keep_their_rank),
        cmocka_unit_test(demoted_pages_go_first_unless_held_or_used_again),
        cmocka_unit_test(a_victim_is_named_exactly_when_a_page_can_go),
        cmocka_unit_test(order_matches_a_search_whatever_the_lanes),
        cmocka_unit_test(every_policy_works_at_the_extremes_of_size),
        cmocka_unit_test(too_little_memory_is_refused),
        cmocka_unit_test(beladys_anomaly_comes_out),
        cmocka_unit_test(a_working_set_outlives_scans_under_arc_and_s3fifo),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
