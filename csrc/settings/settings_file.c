/* Reads and writes settings as INI files. */
#include <ini.h>
#include <inttypes.h>
#include <limits.h>
#include <string.h>

#include "base/text.h"
#include "settings/settings.h"

#define MAX_LINE_BYTES 4096
#define COMMENT_WIDTH  98

struct ini_file {
    struct settings *settings;
    enum settings_layer layer;
    struct text *text;
    char origin[PATH_MAX + 24];      /* "FILE:LINE" of the current line */
    char quoted[MAX_LINE_BYTES + 1]; /* the line's value if quoted, which inih would cut short */
    bool is_quoted;
    bool failed;
    struct error *error;
};

static void find_quoted_value(struct ini_file *ini, const char *line)
{
    const char *open = line + strcspn(line, "=:");
    open += *open != '\0';
    open += strspn(open, " \t");
    const char *close = *open == '"' || *open == '\'' ? strchr(open + 1, *open) : NULL;
    ini->is_quoted = close && strchr("#;", close[1 + strspn(close + 1, " \t")]);
    if (ini->is_quoted)
        snprintf(ini->quoted, sizeof ini->quoted, "%.*s", (int)(close - open - 1), open + 1);
}

static char *next_line(char *buffer, int size, void *context)
{
    struct ini_file *ini = context;
    struct text_line line;
    enum text_step step = ini->failed ? TEXT_ERROR : text_next(ini->text, &line, ini->error);
    ini->failed = step == TEXT_ERROR;
    if (step != TEXT_LINE)
        return NULL;
    snprintf(ini->origin, sizeof ini->origin, "%s:%" PRIu64, text_name(ini->text), line.number);
    if (line.length >= (size_t)size) {
        error_set(ini->error, "%s: the line is longer than %d bytes", ini->origin, size - 1);
        ini->failed = true;
        return NULL;
    }
    find_quoted_value(ini, line.text);
    /* Text copied from a web page has no-break spaces, which are two bytes long. */
    for (char *space = line.text; (space = strstr(space, "\u00a0"));) {
        *space = ' ';
        memmove(space + 1, space + 2, strlen(space + 2) + 1);
    }
    return memcpy(buffer, line.text, strlen(line.text) + 1);
}

static int take_pair(void *context, const char *section, const char *name, const char *value)
{
    struct ini_file *ini = context;
    char key[MAX_LINE_BYTES];
    section += strspn(section, " \t");
    int length = (int)strlen(section);
    while (length && strchr(" \t", section[length - 1]))
        length--;
    snprintf(key, sizeof key, "%.*s%s%s", length, section, length ? "." : "", name);
    ini->failed = !settings_set(ini->settings, ini->layer, ini->origin,
                                settings_find(ini->settings, name) ? name : key,
                                ini->is_quoted ? ini->quoted : value, ini->error);
    return true;
}

bool settings_read_text(struct settings *settings, enum settings_layer layer, struct text *text,
                        struct error *error)
{
    struct ini_file ini = {settings, layer, text, .error = error};
    ini_max_line = MAX_LINE_BYTES + 1;
    ini_allow_multiline = false;
    ini_inline_comment_prefixes = ";#";
    int bad_line = ini_parse_stream(next_line, &ini, take_pair, &ini);
    if (bad_line)
        return error_set(error, "%s:%d: expected [section] or key = value; start a comment with #",
                         text_name(text), bad_line);
    return !ini.failed;
}

bool settings_read_file(struct settings *settings, enum settings_layer layer, const char *path,
                        struct error *error)
{
    struct source *source = source_open(path, error);
    struct text *text = text_open_source(source, error);
    if (!text)
        return false;
    bool ok = settings_read_text(settings, layer, text, error);
    text_close(text);
    return ok;
}

static void write_comment(const char *text, FILE *out)
{
    while (*text) {
        int length = (int)strnlen(text, COMMENT_WIDTH + 1);
        const char *space = length > COMMENT_WIDTH ? memrchr(text, ' ', length) : NULL;
        if (space)
            length = (int)(space - text);
        fprintf(out, "# %.*s\n", length, text);
        text += length + (space != NULL);
    }
}

/* A value from the drive's file is written as a comment, so that another drive replaces it. */
static bool is_the_drives(const struct setting_value *value)
{
    const char *key = value->setting->key;
    bool describes_drive =
        strncmp(key, "drive.", strlen("drive.")) == 0 || strncmp(key, "bus.", strlen("bus.")) == 0;
    return value->layer == LAYER_DRIVE ||
           (value->layer == LAYER_DEFAULT && describes_drive && strcmp(key, "drive.name") != 0);
}

static void write_value(const struct setting_value *value, const char *name, FILE *out)
{
    const struct setting *setting = value->setting;
    write_comment(setting->meaning, out);
    if (setting->type == VALUE_CHOICE) {
        const char *choice;
        for (unsigned i = 0; (choice = setting_choice(setting, i)); i++)
            fprintf(out, "%s%s", i ? ", " : "# One of: ", choice);
        fputc('\n', out);
    }
    fprintf(out, "%s%s = ", is_the_drives(value) ? "; " : "", name);
    bool plain = *value->text && !strpbrk(value->text, "#; \t\"'");
    const char *quote = plain ? "" : strchr(value->text, '"') ? "'" : "\"";
    fprintf(out, "%s%s%s\n\n", quote, value->text, quote);
}

static bool same_section(const struct setting_value *a, const struct setting_value *b)
{
    return strncmp(a->setting->key, b->setting->key, strcspn(a->setting->key, ".") + 1) == 0;
}

static void write_section(const struct setting_value *first, const struct setting_value *end,
                          FILE *out)
{
    int length = (int)strcspn(first->setting->key, ".");
    fprintf(out, "[%.*s]\n", length, first->setting->key);
    for (const struct setting_value *value = first; value < end; value++)
        if (same_section(first, value))
            write_value(value, value->setting->key + length + 1, out);
}

void settings_write(const struct settings *settings, FILE *out)
{
    const struct setting_value *end = settings->values + settings->count;
    for (const struct setting_value *value = settings->values; value < end; value++) {
        const struct setting_value *first = settings->values;
        while (!same_section(first, value))
            first++;
        if (first == value)
            write_section(first, end, out);
    }
}
