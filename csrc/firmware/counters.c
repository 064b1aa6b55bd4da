#include "firmware/counters.h"

#define COUNTER_NAME(identifier, name) name,

const char *counter_name(enum counter counter)
{
    static const char *const names[] = {FIRMWARE_COUNTERS(COUNTER_NAME)};
    return names[counter];
}
