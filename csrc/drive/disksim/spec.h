/*
 * A DiskSim parameter file as a tree of `type name { Key = value, ... }` and `[lists]`.
 * Only the first fault is kept. Later calls return harmless values, so a reader checks for a fault
 * once, at its end.
 */
#ifndef PLATTER_DRIVE_DISKSIM_SPEC_H
#define PLATTER_DRIVE_DISKSIM_SPEC_H

#include "drive/disksim/spec_tokens.h"

#define SPEC_MAX_NESTING 16

enum spec_kind { SPEC_WORD, SPEC_LIST, SPEC_BLOCK };

struct spec_node {
    enum spec_kind kind;
    const char *key;                /* within a block; else NULL */
    const struct spec_token *token; /* a word, a list's bracket, or a block's type and name */
    struct spec_node *first, *next;
    uint32_t count; /* of what it holds */
    bool used;
};

struct spec {
    struct spec_tokens tokens;
    struct spec_node *nodes; /* in the file's order; the first is a list of the outermost blocks */
    size_t node_count;
    bool failed;
    struct error *error; /* where every fault is reported */
};

/* Free the spec even after an error. */
bool spec_read(struct spec *spec, struct text *text, struct error *error);
void spec_free(struct spec *spec);

__attribute__((format(printf, 3, 4))) void
spec_fail(struct spec *spec, const struct spec_node *node, const char *format, ...);

bool spec_has_type(const struct spec_node *node, const char *type);

/* NULL if the block has no such key. Finding a key marks it as used. */
struct spec_node *spec_find(const struct spec_node *block, const char *key);

/* If the key is missing or of another kind, these report a fault and return an empty node. */
const struct spec_node *spec_get(struct spec *spec, const struct spec_node *block, const char *key,
                                 enum spec_kind kind);
const struct spec_node *spec_get_block(struct spec *spec, const struct spec_node *block,
                                       const char *key, const char *type);

/* An empty list if the key is missing. */
const struct spec_node *spec_optional_list(struct spec *spec, const struct spec_node *block,
                                           const char *key);

struct spec_range {
    double min, max;
    bool whole;
};

/* `name` is for the message. A bad value is reported, and the range's minimum is returned. */
double spec_value(struct spec *spec, const struct spec_node *node, const char *name,
                  struct spec_range range);
double spec_number(struct spec *spec, const struct spec_node *block, const char *key,
                   struct spec_range range);
uint32_t spec_whole(struct spec *spec, const struct spec_node *block, const char *key, uint32_t min,
                    uint32_t max);

/* 0 if the key is missing. */
double spec_optional(struct spec *spec, const struct spec_node *block, const char *key,
                     struct spec_range range);

/* The index among `choices`, which end with NULL, of a node's word, or of a key's. */
unsigned spec_word(struct spec *spec, const struct spec_node *node, const char *name,
                   const char *const *choices);
unsigned spec_choice(struct spec *spec, const struct spec_node *block, const char *key,
                     const char *const *choices);

/* The keys within a block that nothing has used, each once, with commas between. Free it. */
char *spec_unused(const struct spec_node *block);

#endif
