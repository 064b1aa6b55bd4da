/* A setting's value as a list: "a, b, c". */
#ifndef PLATTER_BASE_TEXT_LIST_H
#define PLATTER_BASE_TEXT_LIST_H

#include <stddef.h>

struct text_list {
    size_t count; /* empty items are left out */
    char **items; /* without the spaces around them */
    char *storage;
};

struct text_list text_list_split(const char *text);
void text_list_free(struct text_list *list);

/* Cuts an item at the last `mark`, and returns what followed it; NULL if there is none. */
char *text_cut_at(char *item, char mark);

#endif
