/* The short cut for plain rows: each field is parsed as the line is scanned, with no splitting. */
#include "trace/formats/plain_row.h"

#include <stdio.h>

#include "trace/number.h"

void plain_row_plan(struct plain_row *plan, const struct layout *layout)
{
    memset(plan->roles, ROLES, sizeof plan->roles);
    bool is_plain = layout_has(layout, ROLE_TIME) && layout->filter.count == 0 &&
                    !op_codes_given(&layout->codes) && !(layout->traits & TRAIT_PROSE);
    plan->layout = is_plain ? layout : NULL;
    /* A decimal mark that is also the delimiter needs quotes. '0' never ends a run of digits. */
    plan->decimal = layout->decimal == layout->delimiter ? '0' : layout->decimal;
    snprintf(plan->stops, sizeof plan->stops, "\r\n%c%s", layout->delimiter,
             layout->delimiter == ' ' ? "\t" : "");
    plan->ops[COMMAND_READ] = plan->ops[COMMAND_WRITE] =
        (struct spelling){.bytes = 1}; /* fits none */
    enum role device = layout_has(layout, ROLE_DEVICE) ? ROLE_DEVICE : ROLE_FILE;
    enum role host = layout_has(layout, ROLE_HOST) ? ROLE_HOST : ROLE_MAJOR;
    for (enum role role = 0; role < ROLES; role++) {
        if (!layout_has(layout, role))
            continue;
        uint8_t *slot = &plan->roles[layout->column[role]];
        if (*slot != ROLES || role == ROLE_FUA || role == ROLE_HINT || role == ROLE_STAGE)
            plan->layout = NULL;
        else if (role <= ROLE_SIZE || role == device || role == host)
            *slot = role == device ? ROLE_DEVICE : role == host ? ROLE_HOST : role;
    }
}

/* Each of these returns where its field ends, or NULL if the field is not plain. */

static inline const char *scaled(const char *start, const char *end, uint64_t count, uint64_t unit,
                                 uint64_t *value)
{
    return (size_t)(end - start - 1) < SAFE_DIGITS && !__builtin_mul_overflow(count, unit, value)
               ? end
               : NULL;
}

static inline const char *take_offset(const char *start, uint64_t unit, uint64_t *bytes)
{
    uint64_t count;
    const char *end = number_digits(start, &count);
    return scaled(start, end, count, unit, bytes);
}

static inline const char *take_size(const char *start, uint64_t unit, uint64_t *bytes)
{
    uint64_t count = 0;
    const char *end = number_more_digits(start, &count);
    return scaled(start, end, count, unit, bytes);
}

static inline const char *take_word(const char *start, char delimiter, struct span *word)
{
    const char *end = start;
    while ((signed char)*end > '#' && *end != delimiter)
        end++;
    *word = (struct span){start, (size_t)(end - start)};
    return end > start ? end : NULL;
}

static inline const char *take_device(const char *start, const struct layout *layout,
                                      struct span *device)
{
    if (!layout->numbered)
        return take_word(start, layout->delimiter, device);
    const char *end = start;
    while (is_digit(*end))
        end++;
    *device = (struct span){start, (size_t)(end - start)};
    return device->length == 1 || (device->length > 1 && *start != '0') ? end : NULL;
}

__attribute__((noinline)) static const char *
take_new_operation(const char *start, struct plain_row *plan, struct event *event)
{
    struct span word;
    struct error ignored;
    const char *end = take_word(start, plan->layout->delimiter, &word);
    if (!end || operation_parse(word, plan->layout->coding, event, &ignored) != READ_EVENT ||
        event->op == COMMAND_FLUSH)
        return NULL;
    bool bare = !event->fua && !event->flush_first && event->hint == HINT_CONCURRENCY;
    if (bare && event->op <= COMMAND_WRITE && word.length < sizeof(uint64_t)) {
        uint64_t mask = UINT64_MAX >> (56 - 8 * word.length);
        plan->ops[event->op] = (struct spelling){text_word_at(start) & mask, mask, word.length};
    }
    return end;
}

static inline const char *take_operation(const char *start, struct plain_row *plan,
                                         struct event *event)
{
    for (unsigned op = COMMAND_READ; op <= COMMAND_WRITE; op++) {
        if ((text_word_at(start) & plan->ops[op].mask) == plan->ops[op].bytes) {
            event->op = (uint8_t)op;
            return start + plan->ops[op].length;
        }
    }
    return take_new_operation(start, plan, event);
}

static inline const char *take_ignored(const char *start, const struct plain_row *plan)
{
    if ((signed char)*start <= '#' || *start == plan->layout->delimiter)
        return NULL;
    return start + strcspn(start, plan->stops);
}

static inline const char *take_field(const char *start, enum role role, struct plain_row *plan,
                                     struct event *event)
{
    const struct layout *layout = plan->layout;
    switch (role) {
    case ROLE_TIME:
        return number_plain_time(start, plan->decimal, layout->unit[ROLE_TIME], &event->time_ns);
    case ROLE_OP:
        return take_operation(start, plan, event);
    case ROLE_OFFSET:
        return take_offset(start, layout->unit[ROLE_OFFSET], &event->offset_bytes);
    case ROLE_SIZE:
        return take_size(start, layout->unit[ROLE_SIZE], &event->bytes);
    case ROLE_DEVICE:
        return take_device(start, layout, &event->device);
    case ROLE_HOST:
        return take_word(start, layout->delimiter, &event->host);
    default:
        return take_ignored(start, plan);
    }
}

const char *plain_row_parse(struct plain_row *plan, const char *row, struct event *event)
{
    const struct layout *layout = plan->layout;
    if (!layout || (!is_digit(*row) && line_is_idle(row)))
        return NULL;
    const char delimiter = layout->delimiter, *next = row;
    const uint8_t *role = plan->roles, *last = role + layout->columns - 1;
    while ((next = take_field(next, *role, plan, event)) && *next == delimiter) {
        if (role++ == last)
            return layout->open_ended && layout->elastic == NO_COLUMN ? next + strcspn(next, "\r\n")
                                                                      : NULL;
        do
            next++;
        while (*next == ' ');
    }
    return role == last ? next : NULL;
}
