/* Units, layers and settings files. */
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "device/hardware.h"
#include "sim/catalogue.h"
#include "unit.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

static void quantities_are_read_exactly(void **state)
{
    (void)state;
    static const struct {
        enum value_type type;
        const char *text;
        uint64_t value;
    } cases[] = {
        {VALUE_COUNT, "512", 512},           {VALUE_COUNT, "512.0", 512},
        {VALUE_BYTES, "16 kib", 16384},      {VALUE_BYTES, "8TB", 8000000000000},
        {VALUE_BYTES, "1.5M", 1572864},      {VALUE_SECTORS, "256", 256},
        {VALUE_SECTORS, "128KiB", 256},      {VALUE_TIME, "4.2ms", 4200000},
        {VALUE_TIME, "4,2 ms", 4200000},     {VALUE_TIME, "0,125ms", 125000},
        {VALUE_TIME, "28µs", 28000},         {VALUE_TIME, "0", 0},
        {VALUE_RATE, "1.5GB/s", 1500000000}, {VALUE_FREQUENCY, "62.5MHz", 62500000},
        {VALUE_PERCENT, "75 %", 75},         {VALUE_THOUSANDTHS, "1.125", 1125},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        uint64_t value;
        struct error error;
        assert_true(units_parse(cases[i].type, cases[i].text, &value, &error));
        assert_int_equal(value, cases[i].value);
    }
}

static void doubtful_quantities_are_refused(void **state)
{
    (void)state;
    static const struct {
        enum value_type type;
        const char *text, *words;
    } cases[] = {
        {VALUE_COUNT, "1,024", "ambiguous"},
        {VALUE_COUNT, "1.000", "ambiguous"},
        {VALUE_COUNT, "-1", "whole number"},
        {VALUE_COUNT, "1.5", "whole number"},
        {VALUE_COUNT, "", "whole number"},
        {VALUE_COUNT, "99999999999999999999", "too large"},
        {VALUE_BYTES, "99999999999TiB", "too large"},
        {VALUE_SECTORS, "100B", "512-byte"},
        {VALUE_TIME, "5", "ms"},
        {VALUE_TIME, "5MB", "ms"},
        {VALUE_TIME, "1,500ms", "ambiguous"},
        {VALUE_RATE, "600Mb/s", "bits"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        uint64_t value;
        struct error error;
        assert_false(units_parse(cases[i].type, cases[i].text, &value, &error));
        assert_non_null(strstr(error.text, cases[i].words));
    }
}

static void every_quantity_reads_back_as_written(void **state)
{
    (void)state;
    static const uint64_t scales[] = {1, 1000, 1024, 1000000, 1 << 20};
    struct random random = {1};
    for (int i = 0; i < 20000; i++) {
        enum value_type type =
            VALUE_COUNT + random_below(&random, VALUE_THOUSANDTHS - VALUE_COUNT + 1);
        uint64_t value = random_next(&random) >> random_below(&random, 64), back;
        value *= scales[random_below(&random, COUNT(scales))];
        char text[UNITS_TEXT_SIZE];
        struct error error;
        assert_true(units_parse(type, units_format(type, value, text), &back, &error));
        assert_int_equal(back, value);
    }
}

static bool read_text(struct settings *settings, const char *content, struct error *error)
{
    struct text *text = text_open_memory("my.ini", content, strlen(content), error);
    bool ok = settings_read_text(settings, LAYER_USER, text, error);
    text_close(text);
    return ok;
}

static void files_are_read_as_people_write_them(void **state)
{
    (void)state;
    static const char *const files[] = {
        "[cache]\npages = 64\n",
        "\xef\xbb\xbf[ Cache ]\r\n\tPAGES=64",
        "[cache]\npages = 8\n  pages: 64 # the later wins\n",
        "[cache]\npages\u00a0=\u00a064\n",
        "; no section\ncache.pages = \"64\" ; quoted\n",
        "[link]\nrate = 0\ncache.pages = '64'\n",
    };
    for (size_t i = 0; i < COUNT(files); i++) {
        struct settings *settings = settings_new(&catalogue);
        struct error error;
        assert_true(read_text(settings, files[i], &error));
        assert_int_equal(settings_find(settings, "cache.pages")->number, 64);
        settings_free(settings);
    }
}

static void a_mistake_names_its_line_and_the_cure(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"[cache]\n\npagse = 4\n",
         "my.ini:3: unknown setting 'cache.pagse'; did you mean cache.pages?"},
        {"[cache]\npages = 1\n", "my.ini:2: cache.pages: 1 is out of range; use 2 to 65536"},
        {"[cache]\nhash = crc\n", "my.ini:2: cache.hash: 'crc' is not one of low, mix"},
        {"[cache\n", "my.ini:1: expected [section] or key = value"},
        {"[cache]\npages 4\npagse = 4\n", "my.ini:2: expected"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct settings *settings = settings_new(&catalogue);
        struct error error;
        assert_false(read_text(settings, cases[i][0], &error));
        assert_memory_equal(error.text, cases[i][1], strlen(cases[i][1]));
        settings_free(settings);
    }
}

static void the_drive_lies_beneath_the_user(void **state)
{
    (void)state;
    struct settings *settings = settings_new(&catalogue);
    struct error error;
    struct hardware hardware;
    assert_true(settings_assign(settings, "-s", "cache.pages = 64", &error));
    assert_true(settings_set(settings, LAYER_DRIVE, "drive", "cache.pages", "8", &error));
    assert_true(settings_set(settings, LAYER_DRIVE, "drive", "cache.page_size", "4KiB", &error));
    assert_true(hardware_from_settings(settings, &hardware, &error));
    assert_int_equal(hardware.geometry.pages, 64);
    assert_int_equal(hardware.geometry.index_bits, 3);
    settings_free(settings);
}

static void what_is_written_reads_back(void **state)
{
    (void)state;
    static const char *const names[] = {"plain.ini", "my drive #2 ; new", "it's", "a \"b\" #c", ""};
    for (size_t i = 0; i < COUNT(names); i++) {
        struct settings *settings = settings_new(&catalogue), *back = settings_new(&catalogue);
        struct error error;
        assert_true(settings_set(settings, LAYER_USER, "-s", "drive.name", names[i], &error));
        assert_true(settings_assign(settings, "-s", "link.command_time=1234567ns", &error));
        char *content;
        size_t size;
        FILE *out = open_memstream(&content, &size);
        settings_write(settings, out);
        fclose(out);
        assert_true(read_text(back, content, &error));
        for (size_t key = 0; key < settings->count; key++)
            assert_string_equal(back->values[key].text, settings->values[key].text);
        free(content);
        settings_free(settings);
        settings_free(back);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quantities_are_read_exactly),
        cmocka_unit_test(doubtful_quantities_are_refused),
        cmocka_unit_test(every_quantity_reads_back_as_written),
        cmocka_unit_test(files_are_read_as_people_write_them),
        cmocka_unit_test(a_mistake_names_its_line_and_the_cure),
        cmocka_unit_test(the_drive_lies_beneath_the_user),
        cmocka_unit_test(what_is_written_reads_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
