#include "firmware/policy/order.h"

#include "lib/heap.h"
#include "lib/list.h"

enum place { ABSENT, IN_LANE, STRAY, SET_ASIDE };

struct seat {
    uint8_t place; /* enum place */
    uint8_t lane;
};

struct order {
    struct heap heap; /* its keys hold the worth and age of every page, in the heap or not */
    struct link *links;
    struct seat *seats;
    const bool *held;
    uint64_t clock;
    uint32_t count;
    struct list lanes[ORDER_LANES];
};

struct order *order_create(struct arena *arena, uint32_t pages, const bool *held)
{
    struct order *order = ARENA_NEW(arena, struct order, 1);
    if (!order)
        return NULL;
    order->held = held;
    order->links = ARENA_NEW(arena, struct link, pages);
    order->seats = ARENA_NEW(arena, struct seat, pages);
    return heap_init(&order->heap, arena, pages) ? order : NULL;
}

static inline void attach(struct order *order, uint32_t page, uint32_t lane_number)
{
    struct list *lane = &order->lanes[lane_number];
    uint32_t last = list_last(lane, order->links);
    bool stray = last != NO_PAGE && heap_precedes(&order->heap, page, last);
    order->seats[page] = (struct seat){stray ? STRAY : IN_LANE, lane_number};
    if (!stray)
        list_push_last(lane, order->links, page);
    if (stray || last == NO_PAGE)
        heap_push(&order->heap, page);
}

static inline void detach(struct order *order, uint32_t page)
{
    struct seat seat = order->seats[page];
    if (seat.place == STRAY)
        heap_remove(&order->heap, page);
    if (seat.place != IN_LANE)
        return;
    struct list *lane = &order->lanes[seat.lane];
    bool was_first = lane->first == page;
    list_remove(lane, order->links, page);
    if (lane->count == 0)
        heap_remove(&order->heap, page);
    else if (was_first)
        heap_replace(&order->heap, page, lane->first);
}

void order_put(struct order *order, uint32_t page, uint64_t worth, uint32_t lane)
{
    if (order_has(order, page))
        detach(order, page);
    else
        order->count++;
    order->heap.keys[page] = (struct heap_key){worth, order->clock++};
    attach(order, page, lane);
}

void order_revalue(struct order *order, uint32_t page, uint64_t worth, uint32_t lane)
{
    detach(order, page);
    order->heap.keys[page].major = worth;
    attach(order, page, lane);
}

void order_remove(struct order *order, uint32_t page)
{
    if (!order_has(order, page))
        return;
    detach(order, page);
    order->seats[page].place = ABSENT;
    order->count--;
}

void order_release(struct order *order, uint32_t page)
{
    if (order->seats[page].place == SET_ASIDE)
        attach(order, page, order->seats[page].lane);
}

uint32_t order_first(struct order *order)
{
    uint32_t page;
    while ((page = heap_first(&order->heap)) != NO_PAGE && order->held[page]) {
        detach(order, page);
        order->seats[page].place = SET_ASIDE;
    }
    return page;
}

bool order_has(const struct order *order, uint32_t page)
{
    return order->seats[page].place != ABSENT;
}

uint32_t order_count(const struct order *order)
{
    return order->count;
}

uint64_t order_worth(const struct order *order, uint32_t page)
{
    return order->heap.keys[page].major;
}

void *order_policy_create(struct arena *arena, const struct policy_config *config, const bool *held)
{
    return order_create(arena, config->pages, held);
}

uint32_t order_policy_victim(void *state)
{
    return order_first(state);
}

void order_policy_remove(void *state, uint32_t page, bool evicted)
{
    (void)evicted;
    order_remove(state, page);
}

void order_policy_release(void *state, uint32_t page)
{
    order_release(state, page);
}

void order_policy_append(void *state, uint32_t page, const struct page_access *access)
{
    (void)access;
    order_put(state, page, 0, 0);
}
