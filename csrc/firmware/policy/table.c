/* The built-in policies. A new one is a file that defines policy_NAME, and a row here. */
#include "firmware/policy/policy.h"

/* A name, and whether it ranks a new page below those that have been hit. */
#define POLICIES(ROW)                                                                              \
    ROW(fifo, false)                                                                               \
    ROW(lru, false)                                                                                \
    ROW(lru_seq, false)                                                                            \
    ROW(lfu, true)                                                                                 \
    ROW(arc, true)                                                                                 \
    ROW(s3fifo, true)                                                                              \
    ROW(sieve, true)                                                                               \
    ROW(atca, false)                                                                               \
    ROW(fac, true)

#define DECLARE(name, probation)   extern const struct policy_type policy_##name;
#define ADDRESS(name, probation)   &policy_##name,
#define PROBATION(name, probation) probation,

POLICIES(DECLARE)
static const struct policy_type *const types[] = {POLICIES(ADDRESS)};
static const bool probations[] = {POLICIES(PROBATION)};

bool policy_has_probation(const struct policy_type *type)
{
    for (size_t number = 0; number < sizeof types / sizeof types[0]; number++)
        if (types[number] == type)
            return probations[number];
    return false;
}

const struct policy_type *policy_numbered(size_t number)
{
    return number < sizeof types / sizeof types[0] ? types[number] : NULL;
}

static bool same_text(const char *a, const char *b)
{
    while (*a && *a == *b) {
        a++;
        b++;
    }
    return *a == *b;
}

const struct policy_type *policy_named(const char *name)
{
    const struct policy_type *type;
    for (size_t number = 0; (type = policy_numbered(number)); number++)
        if (same_text(type->name, name))
            break;
    return type;
}
