/* The published formats that are tables, and the evidence that each needs before it is believed. */
#ifndef PLATTER_TRACE_FORMATS_PUBLISHED_H
#define PLATTER_TRACE_FORMATS_PUBLISHED_H

#include "trace/formats/profile.h"
#include "trace/layout.h"

/* The rows of a sample that a layout can read. */
struct evidence {
    const struct layout *layout;
    const struct profile *profile;
    const struct choices *choices;
    const char *first_row;
};

struct published {
    const char *format;
    const char *columns; /* as --columns takes them */
    char delimiter;      /* its usual one, which settles a tie; see also published_by_title */
    unsigned traits;

    /* Why a file with no header may not be of this format, in words that follow "but"; or NULL. */
    const char *(*doubt)(const struct evidence *evidence);
    const char *titles[2]; /* that give it away in a header, whatever their order */
};

/* Both lists end with a NULL format. In the second, a delimiter that is not 0 is required. */
extern const struct published published_by_position[];
extern const struct published published_by_title[];

/* False if the header lacks one of the format's titles. It is NULL for a format by position. */
bool published_layout(const struct published *published, const struct fields *header,
                      struct layout *layout);

/* The format's own doubt, or one that any format may raise; or NULL. */
const char *published_doubt(const struct published *published, const struct evidence *evidence);

/* If the rows are a log of fio's that cannot be replayed, says why; or else NULL. */
const char *published_fio_log_fault(const struct profile *profile, const char *first_row);

#endif
