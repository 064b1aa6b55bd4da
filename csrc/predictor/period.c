/* Uses autocorrelation, which unlike a fixed grid also follows a pattern whose phase slips. */
#include "predictor/period.h"

#include <math.h>

/* The pairs of marks must exceed chance by this many standard deviations, plus this many pairs. */
#define DEVIATIONS  4
#define EXTRA_PAIRS 5

static uint32_t pairs_at(const bool *marks, uint32_t count, uint32_t distance)
{
    uint32_t pairs = 0;
    for (uint32_t i = distance; i < count; i++)
        pairs += marks[i] & marks[i - distance];
    return pairs;
}

uint32_t period_of(const bool *marks, uint32_t count)
{
    double density = count ? (double)pairs_at(marks, count, 0) / count : 0;
    for (uint32_t period = 2; period * EXTRA_PAIRS < count; period++) {
        double pairs = pairs_at(marks, count, period), places = count - period;
        double chance = places * density * density;
        bool stands_out = pairs >= chance + DEVIATIONS * sqrt(chance * (1 - density)) + EXTRA_PAIRS;
        if (stands_out && pairs >= places / period / 2)
            return period;
    }
    return 0;
}
