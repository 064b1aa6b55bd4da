/* What a reader has to tell the user, gathered so that the caller decides where it goes. */
#ifndef PLATTER_TRACE_NOTES_H
#define PLATTER_TRACE_NOTES_H

struct notes {
    const char *name; /* each line begins with it */
    char text[8192];
};

/* Appends one line, if there is room for it. */
__attribute__((format(printf, 2, 3))) void notes_add(struct notes *notes, const char *format, ...);

#endif
