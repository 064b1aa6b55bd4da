/* Fits a drive to the tests that fio ran on it. docs/guide/calibration.md gives the method. */
#ifndef PLATTER_MEASURE_CALIBRATION_H
#define PLATTER_MEASURE_CALIBRATION_H

#include "measure/drive_estimate.h"
#include "measure/fio_test.h"

struct calibration {
    struct drive_estimate drive;

    /* For each test. One that is not fitted is a check on the drive. */
    double simulated_iops[FIO_MAX_TESTS];
    bool fitted[FIO_MAX_TESTS];
};

/* An error if a test that it needs is missing, or has figures that no such disk could give. */
bool calibrate(const struct fio_tests *tests, uint64_t capacity_bytes, uint32_t rpm,
               struct calibration *calibration, struct error *error);

#endif
