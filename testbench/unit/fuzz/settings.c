/* Any settings file is refused with a message, or else prints as a file that reads back the same.
 */
#include "fuzz.h"

#include "base/text.h"
#include "settings/settings.h"
#include "sim/catalogue.h"

static bool read_into(struct settings *settings, const void *data, size_t size, struct error *error)
{
    struct text *text = text_open_memory("input", data, size, error);
    bool ok = text && settings_read_text(settings, LAYER_USER, text, error);
    text_close(text);
    return ok;
}

static void check_round_trip(const struct settings *settings)
{
    char *printed;
    size_t size;
    FILE *out = open_memstream(&printed, &size);
    settings_write(settings, out);
    fclose(out);

    struct error error;
    struct settings *again = settings_new(&catalogue);
    if (!read_into(again, printed, size, &error))
        fuzz_fail(error.text, __FILE__, __LINE__);
    for (size_t i = 0; i < settings->count; i++)
        REQUIRE(strcmp(settings->values[i].text, again->values[i].text) == 0);
    settings_free(again);
    free(printed);
}

/* A made-up path must not lead the fuzzer to files that are not its own. */
static bool names_a_path(const struct settings *settings)
{
    for (size_t i = 0; i < settings->count; i++)
        if (settings->values[i].setting->type == VALUE_TEXT &&
            strchr(settings->values[i].text, '/'))
            return true;
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error = {0};
    struct settings *settings = settings_new(&catalogue);
    if (read_into(settings, data, size, &error)) {
        check_round_trip(settings);
        REQUIRE(names_a_path(settings) || settings_finish(settings, &error) || *error.text);
    } else {
        REQUIRE(strncmp(error.text, "input:", 6) == 0);
    }
    settings_free(settings);
    return 0;
}
