/* Finds, or builds, the Verilated library for a geometry. CORE_DIGEST identifies its sources. */
#include <dlfcn.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/paths.h"
#include "engine/cores.h"

static bool join(char path[PATH_MAX], const char *folder, const char *middle, const char *name)
{
    return snprintf(path, PATH_MAX, "%s/%s%s", folder, middle, name) < PATH_MAX;
}

/* A checkout keeps new libraries with its others; an installed program, in the user's cache. */
static bool place_for(const char *name, char path[PATH_MAX], struct error *error)
{
    char folder[PATH_MAX];
    if (path_of_shipped("build/cores", folder) && access(folder, W_OK) == 0)
        return join(path, folder, "", name);
    const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    if (cache && *cache && join(path, cache, "platter/", name))
        return true;
    if (home && *home && join(path, home, ".cache/platter/", name))
        return true;
    return error_set(error, "there is nowhere to keep the core that these settings need; "
                            "set XDG_CACHE_HOME, or use --engine model");
}

static bool build(char *library, const struct geometry *geometry, struct error *error)
{
    char script[PATH_MAX];
    if (!path_of_shipped("csrc/engine/build-core.sh", script))
        return error_set(error, "cannot find the RTL; set PLATTER_HOME, or use --engine model");

    fprintf(stderr, "platter: building the core for %u pages; this happens once\n",
            geometry->pages);
    char *arguments[] = {"bash", script, library, NULL};
    pid_t child;
    int status;
    if (posix_spawnp(&child, "bash", NULL, NULL, arguments, environ) != 0 ||
        waitpid(child, &status, 0) != child || status != 0)
        return error_set(error, "could not build %s; mend the above, or use --engine model",
                         library);
    return true;
}

static bool find_or_build(const struct geometry *geometry, bool waves, char path[PATH_MAX],
                          struct error *error)
{
    char name[80], folder[PATH_MAX];
    snprintf(name, sizeof name, CORE_DIGEST "/core-%u-%u-%u-%u-%u-%s.so", geometry->pages,
             geometry->index_bits, geometry->hash_bits, geometry->hash_mix, geometry->chain_limit,
             waves ? "waves" : "fast");
    if (path_of_built("cores", folder) && join(path, folder, "", name) && access(path, R_OK) == 0)
        return true;
    return place_for(name, path, error) &&
           (access(path, R_OK) == 0 || build(path, geometry, error));
}

bool clocked_rtl(struct clocked *clocked, const struct geometry *geometry, bool waves, int seed,
                 struct error *error)
{
    char path[PATH_MAX];
    if (!find_or_build(geometry, waves, path, error))
        return false;

    /* It stays loaded: Verilator's runtime has thread-local state that outlives a core. */
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    void *symbol = library ? dlsym(library, CLOCKED_ENTRY_POINT) : NULL;
    if (!symbol)
        return error_set(error, "%s; delete the file to have it built again", dlerror());
    ((clocked_entry_point *)symbol)(clocked, seed);
    return true;
}
