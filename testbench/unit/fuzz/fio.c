/* Any file is refused with a message that names it, or else gives tests that can be simulated. */
#include "fuzz.h"

#include <math.h>

#include "measure/fio_roles.h"

#define CAPACITY_BYTES 1000000000000u

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error = {0};
    struct fio_tests tests = {0};
    struct text *text = text_open_memory("input", data, size, &error);
    bool ok = text && fio_tests_read(&tests, text, "input", CAPACITY_BYTES, &error);
    text_close(text);
    REQUIRE(ok ? tests.count || *tests.left_out : strncmp(error.text, "input:", 6) == 0);
    for (const struct fio_test *test = tests.list; test < tests.list + tests.count; test++) {
        REQUIRE(test->depth >= 1 && test->depth <= FIO_MAX_DEPTH);
        REQUIRE(test->request_bytes >= 512 && test->request_bytes <= test->span_bytes);
        REQUIRE(test->span_bytes <= CAPACITY_BYTES);
        REQUIRE(test->requests && test->iops > 0 && isfinite(test->iops));
    }
    struct fio_roles roles;
    REQUIRE(!ok || fio_roles_find(&tests, 7200, &roles, &error) || *error.text);
    return 0;
}
