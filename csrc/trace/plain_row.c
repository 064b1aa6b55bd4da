#include "trace/plain_row.h"

#include "trace/number.h"

void plain_row_plan(struct plain_row *plan, const struct layout *layout)
{
    memset(plan->roles, ROLES, sizeof plan->roles);
    plan->layout = layout_has(layout, ROLE_TIME) ? layout : NULL;
    enum role device = layout_has(layout, ROLE_DEVICE) ? ROLE_DEVICE : ROLE_FILE;
    enum role host = layout_has(layout, ROLE_HOST) ? ROLE_HOST : ROLE_MAJOR;
    for (enum role role = 0; role < ROLES; role++) {
        if (!layout_has(layout, role))
            continue;
        uint8_t *slot = &plan->roles[layout->column[role]];
        if (*slot != ROLES || role == ROLE_FUA || role == ROLE_HINT)
            plan->layout = NULL;
        else if (role <= ROLE_SIZE || role == device || role == host)
            *slot = role == device ? ROLE_DEVICE : role == host ? ROLE_HOST : role;
    }
}

/* Each of these returns where its field ends, or NULL if the field is not plain. */

static inline const char *take_count(const char *start, uint64_t unit, uint64_t *value)
{
    uint64_t count;
    const char *end = number_digits(start, &count);
    return (size_t)(end - start - 1) < SAFE_DIGITS && !__builtin_mul_overflow(count, unit, value)
               ? end
               : NULL;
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

static inline const char *take_operation(const char *start, const struct layout *layout,
                                         struct event *event)
{
    struct span word;
    struct error ignored;
    const char *end = take_word(start, layout->delimiter, &word);
    return end && operation_parse(word, layout->coding, event, &ignored) == READ_EVENT &&
                   event->op != COMMAND_FLUSH
               ? end
               : NULL;
}

static inline const char *take_ignored(const char *start, char delimiter)
{
    if ((signed char)*start <= '#' || *start == delimiter)
        return NULL;
    return delimiter == ' ' ? start + strcspn(start, " \t") : strchrnul(start, delimiter);
}

static inline const char *take_field(const char *start, enum role role, const struct layout *layout,
                                     struct event *event)
{
    switch (role) {
    case ROLE_TIME:
        /* A decimal mark that is also the delimiter stands in a number only between quotes. */
        return number_plain_time(start,
                                 layout->decimal == layout->delimiter ? '\n' : layout->decimal,
                                 layout->unit[ROLE_TIME], &event->time_ns);
    case ROLE_OP:
        return take_operation(start, layout, event);
    case ROLE_OFFSET:
        return take_count(start, layout->unit[ROLE_OFFSET], &event->offset_bytes);
    case ROLE_SIZE:
        return take_count(start, layout->unit[ROLE_SIZE], &event->bytes);
    case ROLE_DEVICE:
        return take_device(start, layout, &event->device);
    case ROLE_HOST:
        return take_word(start, layout->delimiter, &event->host);
    default:
        return take_ignored(start, layout->delimiter);
    }
}

bool plain_row_parse(const struct plain_row *plan, const char *line, struct event *event)
{
    const struct layout *layout = plan->layout;
    if (!layout)
        return false;
    const char delimiter = layout->delimiter;
    const uint8_t *role = plan->roles, *last = role + layout->columns - 1;
    for (const char *next = line; (next = take_field(next, *role, layout, event)); role++) {
        if (role == last)
            return *next == '\0' ||
                   (*next == delimiter && layout->open_ended && layout->elastic == NO_COLUMN);
        if (*next++ != delimiter)
            return false;
        while (*next == ' ')
            next++;
    }
    return false;
}
