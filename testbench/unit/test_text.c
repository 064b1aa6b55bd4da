/* Lines come out the same however the text was saved. */
#include "unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* Every line, each followed by '|'; then the message, if there was an error. */
static const char *lines_of(const void *data, size_t size)
{
    static char joined[2048];
    struct error error;
    struct text *text = text_open_memory("t", data, size, &error);
    struct text_line line;
    enum text_step step = TEXT_ERROR;
    size_t used = 0;
    for (uint64_t number = 1; text && (step = text_next(text, &line, &error)) == TEXT_LINE;) {
        assert_int_equal(line.number, number++);
        assert_int_equal(line.length, strlen(line.text));
        used += (size_t)snprintf(joined + used, sizeof joined - used, "%.40s|", line.text);
    }
    snprintf(joined + used, sizeof joined - used, "%s", step == TEXT_ERROR ? error.text : "");
    text_close(text);
    return joined;
}

#define LINES(literal) lines_of(literal, sizeof(literal) - 1)

static void any_line_end_will_do(void **state)
{
    (void)state;
    assert_string_equal(LINES("a\n\nb\n"), "a||b|");
    assert_string_equal(LINES("a\r\n\r\nb\r\n"), "a||b|");
    assert_string_equal(LINES("a\r\rb\r"), "a||b|");
    assert_string_equal(LINES("a\n\r\nb"), "a||b|");
    assert_string_equal(LINES("a\r\n\x1a"), "a|");
    assert_string_equal(LINES(""), "");
}

static void any_unicode_encoding_will_do(void **state)
{
    (void)state;
    assert_string_equal(LINES("\xef\xbb\xbfx\n\xef\xbb\xbfy"), "x|y|");
    assert_string_equal(LINES("\xff\xfe\xb5\0s\0\r\0\n\0\x3d\xd8\xbe\xdc"), "µs|💾|");
    assert_string_equal(LINES("\xfe\xff\0\xb5\0s\0\n\0y"), "µs|y|");
    assert_string_equal(LINES("x\0\n\0y\0"), "x|y|");
    assert_string_equal(LINES("\0x\0\n\0y"), "x|y|");
    assert_string_equal(LINES("\xff\xfe\0\0x\0\0\0"), "x|");
    assert_string_equal(LINES("\xb5s"), "\xb5s|");
}

static void what_is_not_text_is_refused(void **state)
{
    (void)state;
    assert_non_null(strstr(LINES("one\ntwo\0three\n"), "one|t:2: a NUL byte"));
    assert_non_null(strstr(LINES("\xff\xfex\0\x3d\xd8y\0"), "UTF-16LE"));
    assert_non_null(strstr(LINES("\xff\xfex\0y"), "UTF-16LE"));
}

static void the_line_limit_is_exact(void **state)
{
    (void)state;
    static char line[TEXT_MAX_LINE_BYTES + 1];
    memset(line, 'x', sizeof line);
    assert_null(strstr(lines_of(line, TEXT_MAX_LINE_BYTES), "limit"));
    assert_non_null(strstr(lines_of(line, sizeof line), "t:1: the line is longer than the limit"));
}

/* Enough numbered lines for several fills of the buffer, each character `width` bytes wide. */
static void read_long_text(size_t width)
{
    enum { COUNT = 300000 };
    char *data = calloc(COUNT, 9 * width), digits[16];
    size_t size = 0;
    for (int i = 0; i < COUNT; i++)
        for (int j = 0, length = sprintf(digits, "%d\r\n", i); j < length; j++, size += width)
            data[size] = digits[j];

    struct error error;
    struct text_line line;
    struct text *text = text_open_memory("t", data, size, &error);
    struct text *preview = text_preview(text, &error);
    struct text *readers[] = {preview, text};
    for (size_t i = 0; i < 2; i++) {
        long count = 0;
        while (text_next(readers[i], &line, &error) == TEXT_LINE)
            assert_int_equal(strtol(line.text, NULL, 10), count++);
        assert_true(readers[i] == text ? count == COUNT : count > COUNT / 4 && count < COUNT);
    }
    text_close(preview);
    text_close(text);
    free(data);
}

static void no_line_is_split_between_fills(void **state)
{
    (void)state;
    read_long_text(1);
    read_long_text(2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_line_end_will_do),
        cmocka_unit_test(any_unicode_encoding_will_do),
        cmocka_unit_test(what_is_not_text_is_refused),
        cmocka_unit_test(the_line_limit_is_exact),
        cmocka_unit_test(no_line_is_split_between_fills),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
