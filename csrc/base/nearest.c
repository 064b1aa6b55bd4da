/* Finds the known name that is the fewest edits from a mistyped one. */
#include "base/nearest.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <sys/param.h>

#define COMPARED_LENGTH 64
#define SHORTEST_START  3

/* Levenshtein's, ignoring case. */
static unsigned edit_distance(const char *a, const char *b)
{
    size_t a_length = strnlen(a, COMPARED_LENGTH), b_length = strnlen(b, COMPARED_LENGTH);
    unsigned row[COMPARED_LENGTH + 1];
    for (size_t j = 0; j <= b_length; j++)
        row[j] = j;
    for (size_t i = 0; i < a_length; i++) {
        unsigned diagonal = row[0]++;
        for (size_t j = 0; j < b_length; j++) {
            bool same = tolower((unsigned char)a[i]) == tolower((unsigned char)b[j]);
            unsigned best = MIN(diagonal + !same, MIN(row[j], row[j + 1]) + 1);
            diagonal = row[j + 1];
            row[j + 1] = best;
        }
    }
    return row[b_length];
}

static const char *after_section(const char *name)
{
    const char *dot = strchr(name, '.');
    return dot ? dot + 1 : name;
}

void nearest_consider(struct nearest *nearest, const char *name)
{
    /* A wrong or missing section counts as one slip, however long its name. */
    unsigned distance = MIN(edit_distance(nearest->typed, name),
                            edit_distance(after_section(nearest->typed), after_section(name)) + 1);
    /* So does leaving off the end. */
    size_t length = strlen(nearest->typed);
    if (length >= SHORTEST_START && strncasecmp(nearest->typed, name, length) == 0)
        distance = MIN(distance, 1);
    if (!nearest->name || distance < nearest->distance) {
        nearest->name = name;
        nearest->distance = distance;
    }
}
