#include "device/policy_load.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const struct policy_type *built_in(const char *name, struct error *error)
{
    char names[512] = "";
    const struct policy_type *type;
    for (size_t number = 0; (type = policy_numbered(number)); number++) {
        if (strcasecmp(type->name, name) == 0)
            return type;
        size_t length = strlen(names);
        snprintf(names + length, sizeof names - length, "%s, ", type->name);
    }
    if (strcasecmp(name, "belady") == 0)
        error_set(error, "belady needs to know the future; it works only in `platter misses`");
    else
        error_set(error, "unknown policy '%s'; use %sor a path such as ./mine.so", name, names);
    return NULL;
}

static bool is_usable(const struct policy_type *type, const char *path, struct error *error)
{
    if (!type)
        return error_set(error,
                         "%s: no policy in it; define const struct platter_policy "
                         "platter_policy",
                         path);
    if (type->interface < 1 || type->interface > POLICY_INTERFACE)
        return error_set(error,
                         "%s: its policy interface is %u, and this release has %u; set "
                         ".interface = PLATTER_POLICY_INTERFACE and build it again",
                         path, type->interface, POLICY_INTERFACE);
    if (!type->name || !type->create || !type->insert || !type->victim || !type->remove)
        return error_set(error,
                         "%s: the policy is incomplete; it needs name, create, insert, "
                         "victim and remove",
                         path);
    return true;
}

/* The library stays loaded. `*symbol` is NULL if it has no such name. */
static bool find_symbol(const char *path, const char *name, const void **symbol,
                        struct error *error)
{
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    *symbol = library ? dlsym(library, name) : NULL;
    return library || error_set(error, "cannot load the policy: %s", dlerror());
}

static _Thread_local const struct policy_type *offered;

void policy_offer(const struct policy_type *type)
{
    offered = type;
}

const struct policy_type *policy_load(const char *name, struct error *error)
{
    if (offered && strcmp(name, offered->name) == 0)
        return is_usable(offered, name, error) ? offered : NULL;
    if (!strchr(name, '/'))
        return built_in(name, error);
    const void *type;
    return find_symbol(name, "platter_policy", &type, error) && is_usable(type, name, error) ? type
                                                                                             : NULL;
}

static bool is_usable_prefetch(const struct prefetch_policy *policy, const char *path,
                               struct error *error)
{
    if (!policy)
        return error_set(
            error,
            "%s: no prefetch policy in it; define const struct platter_prefetch platter_prefetch",
            path);
    if (policy->interface < 1 || policy->interface > PREFETCH_INTERFACE)
        return error_set(error,
                         "%s: its prefetch interface is %u, and this release has %u; set "
                         ".interface = PLATTER_PREFETCH_INTERFACE and build it again",
                         path, policy->interface, PREFETCH_INTERFACE);
    return (policy->name && policy->create && policy->advise) ||
           error_set(error, "%s: the policy is incomplete; it needs name, create and advise", path);
}

const struct prefetch_policy *prefetch_policy_load(const char *name, struct error *error)
{
    if (strcasecmp(name, prefetch_policy_streams.name) == 0)
        return &prefetch_policy_streams;
    if (!strchr(name, '/')) {
        error_set(error, "unknown policy '%s'; use %s, or a path such as ./mine.so", name,
                  prefetch_policy_streams.name);
        return NULL;
    }
    const void *policy;
    return find_symbol(name, "platter_prefetch", &policy, error) &&
                   is_usable_prefetch(policy, name, error)
               ? policy
               : NULL;
}
