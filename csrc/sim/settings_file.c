/* Settings as INI files. */
#include <errno.h>
#include <ini.h>
#include <limits.h>
#include <string.h>

#include "sim/settings.h"

#define MAX_LINE      4096
#define COMMENT_WIDTH 98

struct ini_file {
    struct settings *settings;
    enum settings_layer layer;
    const char *path;
    FILE *file;
    unsigned line;
    bool failed;
    struct error *error;
};

static char *next_line(char *buffer, int size, void *context)
{
    struct ini_file *ini = context;
    ini->line++;
    return ini->failed ? NULL : fgets(buffer, size, ini->file);
}

static int take_pair(void *context, const char *section, const char *name, const char *value)
{
    struct ini_file *ini = context;
    char origin[PATH_MAX + 16], key[MAX_LINE];
    snprintf(origin, sizeof origin, "%s:%u", ini->path, ini->line);
    snprintf(key, sizeof key, "%s%s%s", section, *section ? "." : "", name);
    ini->failed = !settings_set(ini->settings, ini->layer, origin, key, value, ini->error);
    return true;
}

bool settings_read_file(struct settings *settings, enum settings_layer layer, const char *path,
                        struct error *error)
{
    struct ini_file ini = {settings, layer, path, fopen(path, "r"), .error = error};
    if (!ini.file)
        return error_set(error, "%s: %s", path, strerror(errno));
    ini_max_line = MAX_LINE;
    ini_allow_multiline = false;
    ini_inline_comment_prefixes = ";#";
    int bad_line = ini_parse_stream(next_line, &ini, take_pair, &ini);
    fclose(ini.file);
    if (bad_line)
        return error_set(error, "%s:%d: expected [section] or key = value; start a comment with #",
                         path, bad_line);
    return !ini.failed;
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

static void write_value(const struct setting_value *value, const char *name, FILE *out)
{
    const struct setting *setting = value->setting;
    write_comment(setting->meaning, out);
    if (setting->type == SETTING_CHOICE) {
        const char *choice;
        for (unsigned i = 0; (choice = setting_choice(setting, i)); i++)
            fprintf(out, "%s%s", i ? ", " : "# One of: ", choice);
        fputc('\n', out);
    }
    /* What the drive file gave stays a comment, so that choosing another drive replaces it. */
    fprintf(out, "%s%s =%s%s\n\n", value->layer == LAYER_DRIVE ? "; " : "", name,
            *value->text ? " " : "", value->text);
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
