/* Parses a DiskSim file's tokens into a tree, and looks values up in it. */
#include "drive/disksim/spec.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

#define MAX_BLOCK_KEYS    1000
#define MAX_UNUSED_BYTES  4096
#define NUMBER_CHARACTERS "0123456789+-.eE"

struct parser {
    struct spec *spec;
    const struct spec_token *next;
    unsigned depth;
};

static bool at_end(const struct parser *parser)
{
    return !parser->next->mark && !parser->next->phrase;
}

static bool take_mark(struct parser *parser, char mark)
{
    bool found = parser->next->mark == mark;
    parser->next += found;
    return found;
}

static bool expected(const struct parser *parser, const char *what)
{
    const struct spec_token *token = parser->next;
    char mark[] = {token->mark, '\0'};
    return spec_refuse(token, parser->spec->error, "expected %s, not '%.80s'", what,
                       token->phrase ? token->phrase : mark);
}

static bool parse_value(struct parser *parser, struct spec_node *node);

static bool parse_key(struct parser *parser, const struct spec_node *block, struct spec_node *node)
{
    const struct spec_token *key = parser->next;
    if (!key->phrase || key[1].mark != '=')
        return expected(parser, key->phrase && strchr(NUMBER_CHARACTERS, key->phrase[0])
                                    ? "Key = value (write decimals with a point)"
                                    : "Key = value, or }");
    if (block->count == MAX_BLOCK_KEYS)
        return spec_refuse(key, parser->spec->error, "a block may have at most %d keys",
                           MAX_BLOCK_KEYS);
    for (const struct spec_node *other = block->first; other; other = other->next)
        if (strcasecmp(other->key, key->phrase) == 0)
            return spec_refuse(key, parser->spec->error, "'%.80s' is already given on line %u",
                               key->phrase, other->token->line);
    node->key = key->phrase;
    parser->next += 2;
    return true;
}

/* The members of a list or block, up to its closing mark: 0 for the file's end. */
static bool parse_members(struct parser *parser, struct spec_node *parent, char close)
{
    struct spec_node **link = &parent->first;
    while (close ? !take_mark(parser, close) : !at_end(parser)) {
        if (at_end(parser))
            return spec_refuse(parent->token, parser->spec->error, "this is never closed with %c",
                               close);
        if (take_mark(parser, ','))
            continue;
        struct spec_node *node = &parser->spec->nodes[parser->spec->node_count++];
        if ((parent->kind == SPEC_BLOCK && !parse_key(parser, parent, node)) ||
            !parse_value(parser, node))
            return false;
        *link = node;
        link = &node->next;
        parent->count++;
    }
    return true;
}

static bool parse_value(struct parser *parser, struct spec_node *node)
{
    node->token = parser->next;
    if (take_mark(parser, '[')) {
        node->kind = SPEC_LIST;
    } else if (parser->next->phrase) {
        parser->next++;
        if (!take_mark(parser, '{'))
            return true;
        node->kind = SPEC_BLOCK;
    } else if (at_end(parser)) {
        return spec_refuse(node->token, parser->spec->error, "the file ends before this value");
    } else {
        return expected(parser, "a value");
    }
    if (++parser->depth > SPEC_MAX_NESTING)
        return spec_refuse(node->token, parser->spec->error,
                           "blocks and lists may nest at most %d deep", SPEC_MAX_NESTING);
    bool ok = parse_members(parser, node, node->kind == SPEC_LIST ? ']' : '}');
    parser->depth--;
    return ok;
}

bool spec_read(struct spec *spec, struct text *text, struct error *error)
{
    *spec = (struct spec){.error = error};
    if (!spec_tokens_read(&spec->tokens, text, error))
        return false;
    spec->nodes = must_allocate(spec->tokens.count + 1, sizeof *spec->nodes);
    spec->nodes[spec->node_count++] = (struct spec_node){SPEC_LIST, .token = spec->tokens.list};
    struct parser parser = {.spec = spec, .next = spec->tokens.list};
    return parse_members(&parser, spec->nodes, 0);
}

void spec_free(struct spec *spec)
{
    spec_tokens_free(&spec->tokens);
    free(spec->nodes);
}

void spec_fail(struct spec *spec, const struct spec_node *node, const char *format, ...)
{
    if (spec->failed)
        return;
    char cause[sizeof spec->error->text];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);
    spec->failed = !spec_refuse(node->token, spec->error, "%s", cause);
}

bool spec_has_type(const struct spec_node *node, const char *type)
{
    return node->kind == SPEC_BLOCK && strcspn(node->token->phrase, " ") == strlen(type) &&
           strncasecmp(node->token->phrase, type, strlen(type)) == 0;
}

struct spec_node *spec_find(const struct spec_node *block, const char *key)
{
    for (struct spec_node *node = block->first; node; node = node->next) {
        if (strcasecmp(node->key, key) == 0) {
            node->used = true;
            return node;
        }
    }
    return NULL;
}

static const struct spec_token no_token = {.phrase = "", .file = ""};
static const struct spec_node no_node = {.token = &no_token};

const struct spec_node *spec_get(struct spec *spec, const struct spec_node *block, const char *key,
                                 enum spec_kind kind)
{
    static const char *const kinds[] = {"a single value", "a [list]", "a type { block }"};
    const struct spec_node *node = spec_find(block, key);
    if (node && node->kind == kind)
        return node;
    if (node)
        spec_fail(spec, node, "'%s' takes %s", key, kinds[kind]);
    else
        spec_fail(spec, block, "this block lacks '%s'", key);
    return &no_node;
}

const struct spec_node *spec_get_block(struct spec *spec, const struct spec_node *block,
                                       const char *key, const char *type)
{
    const struct spec_node *node = spec_get(spec, block, key, SPEC_BLOCK);
    if (spec_has_type(node, type))
        return node;
    spec_fail(spec, node, "'%s' is a %.80s; only %s can be read", key, node->token->phrase, type);
    return &no_node;
}

const struct spec_node *spec_optional_list(struct spec *spec, const struct spec_node *block,
                                           const char *key)
{
    return spec_find(block, key) ? spec_get(spec, block, key, SPEC_LIST) : &no_node;
}

double spec_value(struct spec *spec, const struct spec_node *node, const char *name,
                  struct spec_range range)
{
    const char *text = node->kind == SPEC_WORD ? node->token->phrase : "[...]";
    char *end;
    double value = strtod(text, &end);
    if (*text && !*end && !text[strspn(text, NUMBER_CHARACTERS)] && value >= range.min &&
        value <= range.max && (!range.whole || value == floor(value)))
        return value;
    spec_fail(spec, node, "'%s' takes a %snumber from %.10g to %.10g, not '%.80s'", name,
              range.whole ? "whole " : "", range.min, range.max, text);
    return range.min;
}

double spec_number(struct spec *spec, const struct spec_node *block, const char *key,
                   struct spec_range range)
{
    return spec_value(spec, spec_get(spec, block, key, SPEC_WORD), key, range);
}

uint32_t spec_whole(struct spec *spec, const struct spec_node *block, const char *key, uint32_t min,
                    uint32_t max)
{
    return spec_number(spec, block, key, (struct spec_range){min, max, true});
}

double spec_optional(struct spec *spec, const struct spec_node *block, const char *key,
                     struct spec_range range)
{
    return spec_find(block, key) ? spec_number(spec, block, key, range) : 0;
}

unsigned spec_word(struct spec *spec, const struct spec_node *node, const char *name,
                   const char *const *choices)
{
    const char *word = node->kind == SPEC_WORD ? node->token->phrase : "[...]";
    char list[200] = "";
    for (unsigned i = 0; choices[i]; i++) {
        if (strcasecmp(word, choices[i]) == 0)
            return i;
        snprintf(list + strlen(list), sizeof list - strlen(list), ", %s", choices[i]);
    }
    spec_fail(spec, node, "'%s' takes one of%s; not '%.80s'", name, list + 1, word);
    return 0;
}

unsigned spec_choice(struct spec *spec, const struct spec_node *block, const char *key,
                     const char *const *choices)
{
    return spec_word(spec, spec_get(spec, block, key, SPEC_WORD), key, choices);
}

/* In `list`, every key has ", " on both sides. */
static void list_unused(const struct spec_node *parent, char list[MAX_UNUSED_BYTES])
{
    for (const struct spec_node *node = parent->first; node; node = node->next) {
        if (!node->key || node->used) {
            list_unused(node, list);
            continue;
        }
        char entry[100];
        int length = snprintf(entry, sizeof entry, ", %.80s, ", node->key);
        size_t used = strlen(list);
        if (!strcasestr(list, entry) && used + length < MAX_UNUSED_BYTES)
            memcpy(list + used, entry + 2, length - 1);
    }
}

char *spec_unused(const struct spec_node *block)
{
    char list[MAX_UNUSED_BYTES] = ", ";
    list_unused(block, list);
    list[strlen(list) - 2] = '\0';
    return must_copy(list + 2);
}
