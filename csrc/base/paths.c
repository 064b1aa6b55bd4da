/* Searches upward from the running code for the program's own files. */
#include "base/paths.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The file that holds this code: the program, or a library loaded by someone else's. */
static bool own_file(char path[PATH_MAX])
{
    static const char anchor;
    Dl_info info;
    if (dladdr(&anchor, &info) && strstr(info.dli_fname, ".so"))
        return realpath(info.dli_fname, path);
    return realpath("/proc/self/exe", path);
}

static bool exists(const char *root, const char *folder, const char *name, char path[PATH_MAX])
{
    return snprintf(path, PATH_MAX, "%s/%s%s", root, folder, name) < PATH_MAX &&
           access(path, F_OK) == 0;
}

/* The root is the nearest folder above that holds the RTL, in either layout. */
static bool find(const char *in_checkout, const char *installed, const char *name,
                 char path[PATH_MAX])
{
    char root[PATH_MAX];
    const char *home = getenv("PLATTER_HOME");
    if (!(home ? realpath(home, root) != NULL : own_file(root)))
        return false;
    for (char *end = root + strlen(root); end; end = strrchr(root, '/')) {
        *end = '\0';
        if (exists(root, "share/platter/", "rtl/core", path))
            return exists(root, installed, name, path);
        if (exists(root, "", "rtl/core", path))
            return exists(root, in_checkout, name, path);
    }
    return false;
}

bool path_of_shipped(const char *name, char path[PATH_MAX])
{
    return find("", "share/platter/", name, path);
}

bool path_of_built(const char *name, char path[PATH_MAX])
{
    return find("build/", "lib/platter/", name, path);
}
