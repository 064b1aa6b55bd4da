/* Walks the hierarchy of an FST file, and keeps the full name of each signal. */
#ifndef PLATTER_WAVE_FST_NAMES_H
#define PLATTER_WAVE_FST_NAMES_H

#include <gtkwave/fstapi.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define FST_NAME_BYTES 512

struct fst_names {
    void *reader;
    char signal[FST_NAME_BYTES]; /* the latest, as "scope.scope.name" */
    const char *range;           /* of that signal, as "[7:0]"; or empty */
};

/*
 * NULL at the end. The reader unpacks the names into a scratch file, and would loop for ever on one
 * that a full disk has cut short. Its first seek then fails, and this ends early.
 */
static inline const struct fstHier *fst_names_next(struct fst_names *names)
{
    const struct fstHier *item = fstReaderIterateHier(names->reader);
    if (fstReaderGetFseekFailed(names->reader))
        return NULL;
    if (item && item->htyp == FST_HT_SCOPE) {
        fstReaderPushScope(names->reader, item->u.scope.name, NULL);
    } else if (item && item->htyp == FST_HT_UPSCOPE) {
        fstReaderPopScope(names->reader);
    } else if (item && item->htyp == FST_HT_VAR) {
        const char *name = item->u.var.name;
        int length = (int)strcspn(name, " ");
        snprintf(names->signal, sizeof names->signal, "%s.%.*s",
                 fstReaderGetCurrentFlatScope(names->reader), length, name);
        names->range = name + length + (name[length] == ' ');
    }
    return item;
}

#endif
