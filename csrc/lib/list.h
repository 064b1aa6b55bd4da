/*
 * Doubly linked lists of indices. The links live in an array, one for each index, which any
 * number of lists may share while an index is on only one. A list is a ring with a count, so all
 * 65,536 values of a link name an item. A zeroed list is empty. Every operation is O(1).
 */
#ifndef PLATTER_LIB_LIST_H
#define PLATTER_LIB_LIST_H

#include "lib/index.h"

struct link {
    uint16_t previous, next;
};

struct list {
    uint32_t count;
    uint16_t first;
};

/* These four give NO_INDEX past either end. */
static inline uint32_t list_first(const struct list *list)
{
    return list->count ? list->first : NO_INDEX;
}

static inline uint32_t list_last(const struct list *list, const struct link *links)
{
    return list->count ? links[list->first].previous : NO_INDEX;
}

static inline uint32_t list_next(const struct list *list, const struct link *links, uint32_t item)
{
    return links[item].next == list->first ? NO_INDEX : links[item].next;
}

static inline uint32_t list_previous(const struct list *list, const struct link *links,
                                     uint32_t item)
{
    return item == list->first ? NO_INDEX : links[item].previous;
}

static inline void list_push_last(struct list *list, struct link *links, uint32_t item)
{
    if (list->count++ == 0) {
        list->first = item;
        links[item] = (struct link){item, item};
        return;
    }
    uint16_t first = list->first, last = links[first].previous;
    links[item] = (struct link){last, first};
    links[last].next = item;
    links[first].previous = item;
}

static inline void list_push_first(struct list *list, struct link *links, uint32_t item)
{
    list_push_last(list, links, item);
    list->first = item;
}

/* `earlier` must be on this list. */
static inline void list_insert_after(struct list *list, struct link *links, uint32_t earlier,
                                     uint32_t item)
{
    uint16_t next = links[earlier].next;
    links[item] = (struct link){earlier, next};
    links[earlier].next = links[next].previous = item;
    list->count++;
}

/* The item must be on this list. */
static inline void list_remove(struct list *list, struct link *links, uint32_t item)
{
    struct link link = links[item];
    links[link.previous].next = link.next;
    links[link.next].previous = link.previous;
    if (list->first == item)
        list->first = link.next;
    list->count--;
}

static inline uint32_t list_pop_first(struct list *list, struct link *links)
{
    uint32_t item = list_first(list);
    if (item != NO_INDEX)
        list_remove(list, links, item);
    return item;
}

#endif
