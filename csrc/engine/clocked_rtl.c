/* The Verilated core for a geometry, as a clocked core. */
#include <stdio.h>

#include "engine/cores.h"
#include "engine/libraries.h"

bool clocked_rtl(struct clocked *clocked, const struct geometry *geometry, bool waves, int seed,
                 struct error *error)
{
    char name[80], what[48];
    snprintf(name, sizeof name, "core-%u-%u-%u-%u-%u-%s.so", geometry->pages, geometry->index_bits,
             geometry->hash_bits, geometry->hash_mix, geometry->chain_limit,
             waves ? "waves" : "fast");
    snprintf(what, sizeof what, "the core for %u pages", geometry->pages);
    void *symbol =
        library_symbol(&(struct library){name, "csrc/engine/build-core.sh", CLOCKED_ENTRY_POINT,
                                         what, "use --engine model"},
                       error);
    if (symbol)
        ((clocked_entry_point *)symbol)(clocked, seed);
    return symbol != NULL;
}
