/* The state of a search for a table's layout, shared by the parts of table detection. */
#ifndef PLATTER_TRACE_FORMATS_TABLE_SEARCH_H
#define PLATTER_TRACE_FORMATS_TABLE_SEARCH_H

#include "trace/formats/profile.h"
#include "trace/formats/table.h"

#define DELIMITERS ",;|\t "

/* A layout on trial. */
struct candidate {
    struct layout layout;
    struct layout usual; /* the published format that a header turned out to describe */
    const struct sample_line *header;
    unsigned rows;      /* that it reads */
    unsigned others;    /* that it reads as commands of some other kind */
    unsigned decodable; /* that it would read, if it knew their operations */
    unsigned fitting;   /* that are as wide as it is */
    int standing;       /* decides between candidates that read as many rows */
    const char *rival;  /* another format that does as well */
    const char *doubt;  /* why it is not believed, or NULL */
};

struct search {
    const struct sample *sample;
    const struct choices *choices;
    unsigned lines;          /* of the sample, that are tried */
    char delimiter, decimal; /* on trial */
    struct candidate best;
    struct candidate doubted; /* the best that was not believed, for the refusal to name */
};

/* The doubt of a format whose only fault is the header above its rows. */
extern const char table_doubt_of_header[];

/* In table_header.c: whether a header above the rows gives the columns other meanings. */
bool table_header_contradicts(const struct search *search, const struct layout *layout,
                              const struct sample_line *first_row);

/* Refuses a header whose titles past MAX_FIELDS have a meaning, and notes any others. */
bool table_check_width(const struct search *search, const struct table *table, struct notes *notes,
                       struct error *error);

/* In table_refusal.c. Refuses the best candidate, with the real cause, unless it is sound. */
bool table_accept_best(const struct search *search, const char *name, struct error *error);

#endif
