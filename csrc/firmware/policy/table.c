/* The built-in policies. A new one is a file that defines policy_NAME, and a row here. */
#include "firmware/policy/policy.h"

#define POLICIES(ROW)                                                                              \
    ROW(fifo)                                                                                      \
    ROW(lru)                                                                                       \
    ROW(lru_seq)                                                                                   \
    ROW(lfu)                                                                                       \
    ROW(arc)                                                                                       \
    ROW(s3fifo)                                                                                    \
    ROW(sieve)                                                                                     \
    ROW(atca)                                                                                      \
    ROW(fac)

#define DECLARE(name) extern const struct policy_type policy_##name;
#define ADDRESS(name) &policy_##name,

POLICIES(DECLARE)
static const struct policy_type *const types[] = {POLICIES(ADDRESS)};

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
