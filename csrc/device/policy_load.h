/* Finds the replacement policy that a user names: a built-in one, or their own. */
#ifndef PLATTER_DEVICE_POLICY_LOAD_H
#define PLATTER_DEVICE_POLICY_LOAD_H

#include "base/error.h"
#include "firmware/policy/policy.h"
#include "firmware/read/prefetch_policy.h"

/*
 * A name with a slash in it is the path of a shared object that defines `platter_policy`, as in
 * sim/library/platter.h; it stays loaded. Returns NULL on an error.
 */
const struct policy_type *policy_load(const char *name, struct error *error);

/* Lets this thread load a program's own policy by its name, ahead of any other. NULL ends that. */
void policy_offer(const struct policy_type *type);

/* The same for prefetch. */
const struct prefetch_policy *prefetch_policy_load(const char *name, struct error *error);

#endif
