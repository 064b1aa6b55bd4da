/* Splits a DiskSim file into words and marks, and follows each `source`. */
#include "drive/disksim/spec_tokens.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"

#define MARKS          "{}[],="
#define SPACES         " \t\f\v"
#define NO_BREAK_SPACE "\xc2\xa0"
#define ESCAPE         "\033"
#define SOURCE         "source "

/* A file that is being read, and the one that sourced it. */
struct open_file {
    const char *name;
    struct stat identity;
    unsigned depth;
    const struct open_file *outer;
};

bool spec_refuse(const struct spec_token *token, struct error *error, const char *format, ...)
{
    char cause[sizeof error->text];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);
    return error_set(error, "%s:%u: %s", token->file, token->line, cause);
}

static struct text *note_file(struct spec_tokens *tokens, struct text *text)
{
    if (text)
        tokens->files[tokens->file_count++] = must_copy(text_name(text));
    return text;
}

struct text *spec_open_beside(struct spec_tokens *tokens, const struct spec_token *token,
                              const char *name, struct error *error)
{
    const char *slash = strrchr(token->file, '/');
    int folder_length = slash && name[0] != '/' ? (int)(slash + 1 - token->file) : 0;
    char path[PATH_MAX + SPEC_MAX_PHRASE_BYTES];
    snprintf(path, sizeof path, "%.*s%s", folder_length, token->file,
             strcmp(name, "-") == 0 ? "./-" : name);
    struct stat status;
    if (tokens->file_count == SPEC_MAX_FILES)
        spec_refuse(token, error, "a drive may be made of at most %d files", SPEC_MAX_FILES);
    else if (stat(path, &status) != 0)
        spec_refuse(token, error, "cannot read %s: %s", path, strerror(errno));
    else if (!S_ISREG(status.st_mode))
        spec_refuse(token, error, "%s is not a plain file", path);
    else
        return note_file(tokens, text_open(path, error));
    return NULL;
}

static bool add(struct spec_tokens *tokens, struct spec_token token, struct error *error)
{
    if (tokens->count == SPEC_MAX_TOKENS)
        return spec_refuse(&token, error, "a drive may have at most %d words and marks",
                           SPEC_MAX_TOKENS);
    if ((tokens->count & (tokens->count - 1)) == 0)
        tokens->list = must_resize(tokens->list, 2 * tokens->count + 1, sizeof token);
    token.phrase = token.phrase ? must_copy(token.phrase) : NULL;
    tokens->list[tokens->count++] = token;
    return true;
}

static bool read_file(struct spec_tokens *tokens, struct text *text, const struct open_file *outer,
                      const struct spec_token *source, struct error *error);

static bool read_source(struct spec_tokens *tokens, const struct open_file *file,
                        const struct spec_token *source, struct error *error)
{
    if (file->depth == SPEC_MAX_SOURCE_DEPTH)
        return spec_refuse(source, error, "`source` may nest at most %d deep",
                           SPEC_MAX_SOURCE_DEPTH);
    struct text *text = spec_open_beside(tokens, source, source->phrase + strlen(SOURCE), error);
    if (!text)
        return false;
    size_t count = tokens->count;
    bool ok = read_file(tokens, text, file, source, error);
    if (ok && tokens->count == count)
        ok = spec_refuse(source, error, "%s is empty", text_name(text));
    text_close(text);
    return ok;
}

/* Copies words up to the next mark, without their quotes. False if they are too long. */
static bool take_phrase(const char **next, char phrase[SPEC_MAX_PHRASE_BYTES])
{
    size_t length = 0;
    for (; **next && !strchr(MARKS "#", **next); ++*next) {
        bool space = strchr(SPACES, **next);
        if (**next == '"' || (space && (length == 0 || phrase[length - 1] == ' ')))
            continue;
        if (length == SPEC_MAX_PHRASE_BYTES - 1)
            return false;
        phrase[length++] = space ? ' ' : **next;
    }
    phrase[length - (length && phrase[length - 1] == ' ')] = '\0';
    return true;
}

static bool read_line(struct spec_tokens *tokens, const struct open_file *file,
                      const struct text_line *line, struct error *error)
{
    char phrase[SPEC_MAX_PHRASE_BYTES] = "";
    for (char *space = line->text; (space = strstr(space, NO_BREAK_SPACE));)
        space[0] = space[1] = ' ';
    if (line->text[strcspn(line->text, ESCAPE "#")] == *ESCAPE)
        return spec_refuse(&(struct spec_token){.file = file->name, .line = line->number}, error,
                           "a terminal's colour code; save the file as plain text");
    bool ok = true;
    for (const char *next = line->text; ok && *(next += strspn(next, SPACES)) && *next != '#';) {
        struct spec_token token = {.file = file->name, .line = line->number};
        if (strchr(MARKS, *next))
            token.mark = *next++;
        else if (take_phrase(&next, phrase))
            token.phrase = phrase;
        else
            return spec_refuse(&token, error, "a key or value may have at most %d bytes",
                               SPEC_MAX_PHRASE_BYTES - 1);
        bool sources = token.phrase && strncasecmp(phrase, SOURCE, strlen(SOURCE)) == 0;
        ok = sources ? read_source(tokens, file, &token, error) : add(tokens, token, error);
    }
    return ok;
}

static bool is_open(const struct open_file *file)
{
    for (const struct open_file *outer = file->outer; outer; outer = outer->outer)
        if (outer->identity.st_dev == file->identity.st_dev &&
            outer->identity.st_ino == file->identity.st_ino)
            return true;
    return false;
}

static bool read_file(struct spec_tokens *tokens, struct text *text, const struct open_file *outer,
                      const struct spec_token *source, struct error *error)
{
    struct open_file file = {.outer = outer, .depth = outer ? outer->depth + 1 : 0};
    file.name = tokens->files[tokens->file_count - 1];
    if (stat(file.name, &file.identity) == 0 && is_open(&file))
        return spec_refuse(source, error, "%s is already being read; break this `source` loop",
                           file.name);
    struct text_line line = {.number = 1};
    struct spec_token end = {.file = file.name, .line = 1};
    enum text_step step;
    while ((step = text_next(text, &line, error)) == TEXT_LINE) {
        if (!read_line(tokens, &file, &line, error))
            return false;
        end.line = line.number;
    }
    return step == TEXT_END && (outer || add(tokens, end, error));
}

bool spec_tokens_read(struct spec_tokens *tokens, struct text *text, struct error *error)
{
    return read_file(tokens, note_file(tokens, text), NULL, NULL, error);
}

void spec_tokens_free(struct spec_tokens *tokens)
{
    for (size_t i = 0; i < tokens->count; i++)
        free(tokens->list[i].phrase);
    for (size_t i = 0; i < tokens->file_count; i++)
        free(tokens->files[i]);
    free(tokens->list);
}
