/*
 * A library lives in a folder named after the checksum of its sources and the version of Verilator.
 * The build defines CORE_SOURCES, and CORE_CHECKSUM and CORE_VERILATOR as it found them.
 */
#include "engine/libraries.h"

#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/paths.h"
#include "base/process.h"

#define CKSUM_POLYNOMIAL 0x04c11db7u
#define VERSION_SIZE     32

/* The checksum of POSIX's cksum, which the makefile uses. */
struct checksum {
    uint32_t table[UINT8_MAX + 1], crc;
    uint64_t length;
};

static void checksum_start(struct checksum *sum)
{
    *sum = (struct checksum){0};
    for (uint32_t byte = 0; byte <= UINT8_MAX; byte++) {
        uint32_t crc = byte << 24;
        for (int bit = 0; bit < 8; bit++)
            crc = crc << 1 ^ (crc >> 31 ? CKSUM_POLYNOMIAL : 0);
        sum->table[byte] = crc;
    }
}

static void checksum_add(struct checksum *sum, uint8_t byte)
{
    sum->crc = sum->crc << 8 ^ sum->table[sum->crc >> 24 ^ byte];
}

static void checksum_add_file(struct checksum *sum, const char *name)
{
    char path[PATH_MAX];
    FILE *file = path_of_shipped(name, path) ? fopen(path, "rb") : NULL;
    if (!file)
        return;
    for (int byte; (byte = getc_unlocked(file)) != EOF; sum->length++)
        checksum_add(sum, (uint8_t)byte);
    fclose(file);
}

/* A program with no sources beside it has none that could differ. */
static bool sources_are_unchanged(void)
{
    struct checksum sum;
    char names[] = CORE_SOURCES, *rest = names;
    checksum_start(&sum);
    while (rest)
        checksum_add_file(&sum, strsep(&rest, " "));
    for (uint64_t length = sum.length; length; length >>= 8)
        checksum_add(&sum, (uint8_t)length);
    return !sum.length || ~sum.crc == CORE_CHECKSUM;
}

static bool refuse_as_stale(struct error *error)
{
    return error_set(error, "this program is stale: the RTL, or what builds it, has changed since "
                            "the program was built; run `make`");
}

static bool join(char path[PATH_MAX], const char *folder, const char *middle, const char *version,
                 const char *name)
{
    return snprintf(path, PATH_MAX, "%s/%s%u-%s/%s", folder, middle, (unsigned)CORE_CHECKSUM,
                    version, name) < PATH_MAX;
}

/* A checkout keeps new libraries with its others; an installed program, in the user's cache. */
static bool place_for(const char *version, const char *name, char path[PATH_MAX])
{
    char folder[PATH_MAX];
    if (path_of_shipped("build/cores", folder) && access(folder, W_OK) == 0)
        return join(path, folder, "", version, name);
    const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    return (cache && *cache && join(path, cache, "platter/", version, name)) ||
           (home && *home && join(path, home, ".cache/platter/", version, name));
}

static bool find(const char *version, const char *name, char path[PATH_MAX])
{
    char folder[PATH_MAX];
    if (path_of_built("cores", folder) && join(path, folder, "", version, name) &&
        access(path, R_OK) == 0)
        return true;
    return place_for(version, name, path) && access(path, R_OK) == 0;
}

/* Leaves `version` alone if there is no Verilator, which the script will then explain. */
static void ask_version(char version[VERSION_SIZE])
{
    struct process_output output;
    char script[PATH_MAX];
    if (!path_of_shipped("csrc/engine/verilator-version.sh", script) ||
        !process_run((const char *[]){"bash", script, NULL}, "", &output, &(struct error){0}))
        return;
    sscanf(output.out, "%31[0-9.]", version);
    process_output_free(&output);
}

static bool build(const struct library *library, const char *path, struct error *error)
{
    char script[PATH_MAX];
    if (!path_of_shipped(library->script, script))
        return error_set(error, "cannot find the RTL; set PLATTER_HOME, or %s", library->instead);

    fprintf(stderr, "platter: building %s; this happens once\n", library->what);
    struct process_output output;
    if (!process_run((const char *[]){"bash", script, path, NULL}, "", &output, error))
        return false;
    bool built = output.status == 0;
    fputs(output.err, stderr);
    process_output_free(&output);
    if (!built)
        return error_set(error, "could not build %s; mend the above, or %s", path,
                         library->instead);
    if (sources_are_unchanged())
        return true;
    unlink(path); /* it may hold some of the edit */
    return refuse_as_stale(error);
}

static bool find_or_build(const struct library *library, char path[PATH_MAX], struct error *error)
{
    char version[VERSION_SIZE] = CORE_VERILATOR;
    if (!sources_are_unchanged())
        return refuse_as_stale(error);
    if (find(version, library->name, path))
        return true;
    ask_version(version);
    if (find(version, library->name, path))
        return true;
    if (!place_for(version, library->name, path))
        return error_set(error, "there is nowhere to keep %s; set XDG_CACHE_HOME, or %s",
                         library->what, library->instead);
    return build(library, path, error);
}

void *library_symbol(const struct library *library, struct error *error)
{
    char path[PATH_MAX];
    if (!find_or_build(library, path, error))
        return NULL;

    /* It stays loaded: Verilator's runtime has thread-local state that outlives a core. */
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    void *symbol = handle ? dlsym(handle, library->symbol) : NULL;
    if (!symbol)
        error_set(error, "%s; delete the file to have it built again", dlerror());
    return symbol;
}
