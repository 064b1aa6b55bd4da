/*
 * Each part is in a folder named after the digest of the sources that this program was built from,
 * SYSTEM_DIGEST or IMAGE_DIGEST, so none can be stale.
 */
#include "engine/soc/parts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/paths.h"
#include "base/process.h"

#define IMAGE_NAME "soc/" IMAGE_DIGEST "/firmware.bin"

static bool run_build(const char *const *arguments, struct error *error)
{
    fprintf(stderr, "platter: building what --engine soc needs; this happens once\n");
    struct process_output output;
    if (!process_run(arguments, "", &output, error))
        return false;
    bool built = output.status == 0;
    if (!built)
        fputs(output.err, stderr);
    process_output_free(&output);
    return built ||
           error_set(error, "could not build the system; mend the above, or use --engine rtl");
}

static bool build_in_checkout(char *makefile, const char *geometry, struct error *error)
{
    char assignment[64];
    snprintf(assignment, sizeof assignment, "SOC_GEOMETRY=%s", geometry);
    const char *root = makefile;
    *strrchr(makefile, '/') = '\0';
    /* The points of a sweep start together. A make that this program runs under has no say. */
    return run_build((const char *[]){"flock", root, "env", "-u", "MAKEFLAGS", "-u", "MAKELEVEL",
                                      "make", "-s", "-C", root, "soc", assignment, NULL},
                     error);
}

static bool build_in_cache(const char *name, char library[PATH_MAX], struct error *error)
{
    const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    bool has_cache = cache && *cache;
    if (!has_cache && !(home && *home))
        return error_set(
            error,
            "there is nowhere to keep the system that these settings need; set XDG_CACHE_HOME");
    snprintf(library, PATH_MAX, "%s/%splatter/%s", has_cache ? cache : home,
             has_cache ? "" : ".cache/", name);
    if (access(library, R_OK) == 0)
        return true;

    char script[PATH_MAX], cpu[PATH_MAX];
    if (!path_of_shipped("csrc/engine/soc/build-system.sh", script) ||
        !path_of_built("board/VexRiscv.v", cpu))
        return error_set(error, "cannot find the RTL; set PLATTER_HOME");
    return run_build((const char *[]){"bash", script, library, cpu, NULL}, error);
}

bool soc_find_parts(const struct geometry *geometry, struct soc_parts *parts, struct error *error)
{
    char shape[40], name[80], makefile[PATH_MAX];
    snprintf(shape, sizeof shape, "%u-%u-%u-%u-%u", geometry->pages, geometry->index_bits,
             geometry->hash_bits, geometry->hash_mix, geometry->chain_limit);
    snprintf(name, sizeof name, "soc/" SYSTEM_DIGEST "/system-%s.so", shape);

    bool has_image = path_of_built(IMAGE_NAME, parts->image);
    if (has_image && path_of_built(name, parts->library))
        return true;
    if (!path_of_shipped("Makefile", makefile))
        return has_image ? build_in_cache(name, parts->library, error)
                         : error_set(error, "cannot find this program's firmware image; install it "
                                            "again, or set PLATTER_HOME");
    return build_in_checkout(makefile, shape, error) &&
           ((path_of_built(IMAGE_NAME, parts->image) && path_of_built(name, parts->library)) ||
            error_set(error, "the sources have changed since this program was built; run `make`"));
}
