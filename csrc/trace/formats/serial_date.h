/* Spreadsheets count dates in days from 1900: 45322.5 is noon on 31 January 2024. */
#ifndef PLATTER_TRACE_FORMATS_SERIAL_DATE_H
#define PLATTER_TRACE_FORMATS_SERIAL_DATE_H

#include "trace/reader.h"

/* What a column of times says about being such dates. It starts zeroed. */
struct serial_dates {
    bool refuted;     /* a time is no date of recent decades */
    bool fractional;  /* a time is not whole */
    bool off_clock;   /* as a date, a time falls between two milliseconds */
    unsigned telling; /* times too fine to be on a millisecond by chance, repeats aside */
    uint64_t last;
};

enum serial_verdict { SERIAL_NO, SERIAL_PERHAPS, SERIAL_SURELY };

void serial_dates_add(struct serial_dates *dates, struct span time, char decimal);
enum serial_verdict serial_dates_verdict(const struct serial_dates *dates);

#endif
