/* Finds the tests that calibration needs, and refuses figures that no disk could give. */
#ifndef PLATTER_MEASURE_FIO_ROLES_H
#define PLATTER_MEASURE_FIO_ROLES_H

#include "measure/fio_test.h"

/* All but `stream` are random. Of several alike, the one over the most of the drive is taken. */
struct fio_roles {
    const struct fio_test *read, *write; /* at depth 1 */
    const struct fio_test *deep_read;    /* at the depth nearest 32 */

    /* Any of these may be NULL. */
    const struct fio_test *paired_read; /* as `read`, but at depth 2 */
    const struct fio_test *deep_write;
    const struct fio_test *stream; /* the quickest sequential test of long requests */
};

bool fio_roles_find(const struct fio_tests *tests, uint32_t rpm, struct fio_roles *roles,
                    struct error *error);

/* Says that the test's figure cannot be, and why. Returns false. */
bool fio_test_refuse(const struct fio_test *test, const char *reason, struct error *error);

#endif
