#include "base/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/memory.h"

#define MAX_FILE_BYTES (64u << 20)

static char *read_stream(FILE *in)
{
    char *text = NULL;
    size_t length = 0, size = BUFSIZ;
    do {
        size *= 2;
        text = must_resize(text, size + 1, 1);
        length += fread(text + length, 1, size - length, in);
    } while (length == size && size < MAX_FILE_BYTES);
    text[length] = '\0';
    return text;
}

char *files_read_back(FILE *file)
{
    rewind(file);
    return read_stream(file);
}

char *files_read(const char *path, struct error *error)
{
    FILE *in = strcmp(path, "-") == 0 ? stdin : fopen(path, "r");
    char *text = in ? read_stream(in) : NULL;
    if (!in || ferror(in)) {
        error_set(error, "%s: cannot read it: %s", path, strerror(errno));
        free(text);
        text = NULL;
    }
    if (in && in != stdin)
        fclose(in);
    return text;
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
    error_set(error, "%s:%u: this is not one whole JSON object in UTF-8, as --json writes", path,
              json ? 1 : line_at(text, end));
    cJSON_Delete(json);
    return NULL;
}

cJSON *files_read_json(const char *path, struct error *error)
{
    char *text = files_read(path, error);
    cJSON *json = text ? parse(text, path, error) : NULL;
    free(text);
    return json;
}

static bool write_in_place(const char *path, const char *text)
{
    FILE *out = fopen(path, "w");
    if (!out)
        return false;
    bool written = fputs(text, out) >= 0;
    return fclose(out) == 0 && written;
}

static bool write_and_rename(const char *path, const char *text)
{
    /* Hosts that share a folder may have processes of the same number. */
    char host[64] = "";
    gethostname(host, sizeof host - 1);
    char *draft = text_format("%s.%s.%d.part", path, host, getpid());
    bool written = write_in_place(draft, text) && rename(draft, path) == 0;
    int cause = errno;
    if (!written)
        unlink(draft);
    free(draft);
    errno = cause;
    return written;
}

bool files_write(const char *path, const char *text, struct error *error)
{
    /* A rename would replace a link, a pipe or a device rather than write to it. */
    struct stat status;
    bool special = lstat(path, &status) == 0 && !S_ISREG(status.st_mode);
    bool written = strcmp(path, "-") == 0 ? fputs(text, stdout) >= 0
                   : special              ? write_in_place(path, text)
                                          : write_and_rename(path, text);
    return written || error_set(error, "%s: cannot write it: %s", path, strerror(errno));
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
