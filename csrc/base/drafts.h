/*
 * Folders in which files are written before they take their real names. A whole folder is used,
 * because some writers keep side files beside the one that they were asked for.
 */
#ifndef PLATTER_BASE_DRAFTS_H
#define PLATTER_BASE_DRAFTS_H

#include <limits.h>

struct draft {
    char folder[PATH_MAX - sizeof "/draft"];
    char path[PATH_MAX]; /* of the file to write; it does not exist at first */
    struct draft *next;
};

/* Makes the folder `beside`.part-XXXXXX. NULL, with errno set, on an error. */
struct draft *draft_new(const char *beside);

/* Removes the folder with whatever is left in it. `draft` may be NULL. */
void draft_free(struct draft *draft);

/*
 * From now on, a signal or an exit() that ends the process first removes every draft, and passing
 * the limit on file size is an ordinary write error. For a program with one thread, not a library.
 */
void drafts_remove_at_exit(void);

/* Removes them now, for a process that is about to end. Safe in a signal handler. */
void drafts_remove_all(void);

#endif
