/* Makes a list from copies of texts, or by splitting one at its commas. */
#include "base/text_list.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/units.h"

struct text_list text_list_split(const char *text)
{
    struct text_list list = {.items = must_allocate(strlen(text), sizeof *list.items),
                             .storage = must_copy(text)};
    char *rest;
    for (char *item = strtok_r(list.storage, ",", &rest); item; item = strtok_r(NULL, ",", &rest))
        if (*(item = trim_blanks(item)))
            list.items[list.count++] = item;
    return list;
}

struct text_list text_list_of(char *const *texts, size_t count)
{
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++)
        bytes += strlen(texts[i]) + 1;
    struct text_list list = {count, must_allocate(count, sizeof *list.items),
                             must_allocate(bytes, 1)};
    char *next = list.storage;
    for (size_t i = 0; i < count; i++) {
        list.items[i] = next;
        next = stpcpy(next, texts[i]) + 1;
    }
    return list;
}

void text_list_free(struct text_list *list)
{
    free(list->items);
    free(list->storage);
}

char *text_cut_at(char *item, char mark)
{
    char *found = strrchr(item, mark);
    if (!found)
        return NULL;
    *found = '\0';
    trim_blanks(item);
    return trim_blanks(found + 1);
}
