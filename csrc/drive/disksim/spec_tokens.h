/* The words and marks of a DiskSim parameter file, with each `source` replaced by its file's. */
#ifndef PLATTER_DRIVE_DISKSIM_SPEC_TOKENS_H
#define PLATTER_DRIVE_DISKSIM_SPEC_TOKENS_H

#include <limits.h>

#include "base/text.h"

#define SPEC_MAX_SOURCE_DEPTH 16
#define SPEC_MAX_FILES        256
#define SPEC_MAX_TOKENS       1000000
#define SPEC_MAX_PHRASE_BYTES 1024

struct spec_token {
    char mark;    /* one of { } [ ] , = or else 0 */
    char *phrase; /* the words between marks, one space apart */
    const char *file;
    uint32_t line;
};

/* The last token has neither mark nor phrase. */
struct spec_tokens {
    struct spec_token *list;
    size_t count;
    char *files[SPEC_MAX_FILES]; /* every file that was opened, in that order */
    size_t file_count;
};

/* `tokens` starts zeroed, and is freed even after an error. */
bool spec_tokens_read(struct spec_tokens *tokens, struct text *text, struct error *error);
void spec_tokens_free(struct spec_tokens *tokens);

/* Opens the file `name` from the folder of the token's own file, and adds it to `files`. */
struct text *spec_open_beside(struct spec_tokens *tokens, const struct spec_token *token,
                              const char *name, struct error *error);

/* Reports a fault at the token's file and line. Returns false. */
__attribute__((format(printf, 3, 4))) bool
spec_refuse(const struct spec_token *token, struct error *error, const char *format, ...);

#endif
