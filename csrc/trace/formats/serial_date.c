/*
 * Tells a spreadsheet's serial dates from seconds since midnight, which are of the same size. A
 * spreadsheet writes a date to ten places, and its clock counts whole milliseconds. A number of
 * seconds, read as a date, falls on a whole millisecond only once in fifty times.
 */
#include "trace/formats/serial_date.h"

#include "trace/number.h"

#define FIRST_DAY 30000 /* 1982 */
#define LAST_DAY  60000 /* 2064 */

#define PLACES_PER_DAY UINT64_C(10000000000)
#define MS_PER_DAY     86400000
#define TELLING_TIMES  3

void serial_dates_add(struct serial_dates *dates, struct span time, char decimal)
{
    uint64_t places;
    if (number_time(time, decimal, PLACES_PER_DAY, &places) ||
        places < FIRST_DAY * PLACES_PER_DAY || places > LAST_DAY * PLACES_PER_DAY) {
        dates->refuted = true;
        return;
    }
    /* In these units a millisecond is PLACES_PER_DAY, and the last place is MS_PER_DAY. */
    uint64_t fraction = places % PLACES_PER_DAY, past_ms = fraction * MS_PER_DAY % PLACES_PER_DAY;
    dates->off_clock |= past_ms > MS_PER_DAY && past_ms < PLACES_PER_DAY - MS_PER_DAY;
    dates->fractional |= fraction > 0;
    dates->telling += fraction % 100 > 0 && places != dates->last;
    dates->last = places;
}

enum serial_verdict serial_dates_verdict(const struct serial_dates *dates)
{
    if (dates->refuted || !dates->fractional)
        return SERIAL_NO;
    return !dates->off_clock && dates->telling >= TELLING_TIMES ? SERIAL_SURELY : SERIAL_PERHAPS;
}
