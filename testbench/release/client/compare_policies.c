/*
 * Runs a trace under LRU, and under a policy that is linked into this program.
 *
 *     cc compare_policies.c second_chance.c $(pkg-config --cflags --libs platter) -o compare
 *     ./compare synthetic:zipf
 */
#include <platter.h>
#include <stdio.h>

static bool run(struct platter_simulation *simulation, const char *label, const char *trace)
{
    if (!platter_run(simulation, trace))
        return false;
    fputs(platter_message(simulation), stderr);
    printf("%-16s %8.0f read hits %10.4f ms\n", label, platter_result(simulation, "read_hits"),
           platter_result(simulation, "response_ms.mean"));
    return true;
}

int main(int argc, char **argv)
{
    const char *trace = argc > 1 ? argv[1] : "synthetic:zipf";
    struct platter_simulation *simulation = platter_new();
    bool ok = platter_set(simulation, "preset", "textbook") &&
              platter_set(simulation, "engine", "model") &&
              platter_set(simulation, "replay", "paced") && run(simulation, "lru", trace) &&
              platter_set_policy(simulation, &platter_policy) &&
              run(simulation, platter_policy.name, trace);
    if (!ok)
        fprintf(stderr, "%s\n", platter_message(simulation));
    platter_free(simulation);
    return ok ? 0 : 2;
}
