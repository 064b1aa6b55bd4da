/* Reads and writes small files in one piece. */
#include "base/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/output.h"
#include "base/text.h"

#define MAX_FILE_BYTES (64u << 20)
#define UTF8_MARK      "\xef\xbb\xbf" /* cJSON skips it */

/* The bytes, with a zero after them. */
static char *read_stream(FILE *in, size_t *length)
{
    char *bytes = NULL;
    size_t size = BUFSIZ;
    *length = 0;
    do {
        size *= 2;
        bytes = must_resize(bytes, size + 1, 1);
        *length += fread(bytes + *length, 1, size - *length, in);
    } while (*length == size && size < MAX_FILE_BYTES);
    bytes[*length] = '\0';
    return bytes;
}

char *files_read_back(FILE *file)
{
    size_t length;
    rewind(file);
    return read_stream(file, &length);
}

static char *read_path(const char *path, size_t *length, struct error *error)
{
    FILE *in = strcmp(path, "-") == 0 ? stdin : fopen(path, "r");
    char *bytes = in ? read_stream(in, length) : NULL;
    if (!in || ferror(in)) {
        error_set(error, "%s: cannot read it: %s", path, strerror(errno));
        free(bytes);
        bytes = NULL;
    }
    if (in && in != stdin)
        fclose(in);
    return bytes;
}

char *files_read(const char *path, struct error *error)
{
    size_t length;
    return read_path(path, &length, error);
}

/* The text in UTF-8, to be freed, whatever encoding or compression it was saved with. */
static char *decode(const char *path, const char *bytes, size_t length, struct error *error)
{
    struct text *text = text_open_memory(path, bytes, length, error);
    if (!text)
        return NULL;
    char *decoded;
    size_t decoded_length;
    FILE *out = open_memstream(&decoded, &decoded_length);
    struct text_line line;
    enum text_step step;
    while ((step = text_next(text, &line, error)) == TEXT_LINE && ftell(out) < MAX_FILE_BYTES)
        fprintf(out, "%s%s", line.number > 1 ? "\n" : "", line.text);
    fclose(out);
    text_close(text);
    if (step != TEXT_ERROR)
        return decoded;
    free(decoded);
    return NULL;
}

static unsigned line_at(const char *text, const char *at)
{
    unsigned line = 1;
    for (; text < at; text++)
        line += *text == '\n';
    return line;
}

static cJSON *parse(const char *text, const char *path, struct error *error)
{
    const char *end = text;
    cJSON *json = cJSON_ParseWithOpts(text, &end, true);
    if (cJSON_IsObject(json))
        return json;
    error_set(error, "%s:%u: this is not one whole JSON object, as --json writes", path,
              json ? 1 : line_at(text, end));
    cJSON_Delete(json);
    return NULL;
}

static bool is_plain_json(const char *text, size_t length)
{
    const char *start =
        strncmp(text, UTF8_MARK, strlen(UTF8_MARK)) ? text : text + strlen(UTF8_MARK);
    return start[strspn(start, " \t\r\n")] == '{' && strlen(text) == length;
}

cJSON *files_read_json(const char *path, struct error *error)
{
    size_t length = 0;
    char *text = read_path(path, &length, error);
    /* Plain UTF-8 skips the decoder, whose limit on a line is too short for a large sweep's plan.
     */
    if (text && !is_plain_json(text, length)) {
        char *bytes = text;
        text = decode(path, bytes, length, error);
        free(bytes);
    }
    cJSON *json = text ? parse(text, path, error) : NULL;
    free(text);
    return json;
}

bool files_write(const char *path, const char *text, struct error *error)
{
    struct output *output = output_open(path, error);
    if (!output)
        return false;
    fputs(text, output_stream(output));
    return output_close(output, true, error);
}

bool files_make_folder(const char *path, struct error *error)
{
    struct stat status;
    if (mkdir(path, 0777) == 0 ||
        (errno == EEXIST && stat(path, &status) == 0 && S_ISDIR(status.st_mode)))
        return true;
    return error_set(error, "%s: cannot make the folder: %s", path, strerror(errno));
}

bool files_are_same(const char *path, const char *other_path)
{
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other_path, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}
