/* A list of texts, such as the items of a setting's value "a, b, c". */
#ifndef PLATTER_BASE_TEXT_LIST_H
#define PLATTER_BASE_TEXT_LIST_H

#include <stddef.h>

struct text_list {
    size_t count;
    char **items;
    char *storage;
};

/* Leaves out empty items, and the spaces around the others. */
struct text_list text_list_split(const char *text);
struct text_list text_list_of(char *const *texts, size_t count);
void text_list_free(struct text_list *list);

/* Cuts an item at the last `mark`, and returns what followed it; NULL if there is none. */
char *text_cut_at(char *item, char mark);

#endif
