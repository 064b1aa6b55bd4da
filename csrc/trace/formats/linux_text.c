/* Parses a device, a time, "sector + count" and "[process]" as Linux's tools print them. */
#include "trace/formats/linux_text.h"

#include "trace/number.h"

bool linux_is_device(struct span field)
{
    uint64_t ignored = 0;
    const char *joint = number_more_digits(field.text, &ignored), *end = field.text + field.length;
    return joint > field.text && joint + 1 < end && (*joint == ',' || *joint == ':') &&
           number_more_digits(joint + 1, &ignored) == end;
}

enum reading linux_parse_time(struct span field, uint64_t unit_ns, struct event *event,
                              struct error *error)
{
    char decimal = memchr(field.text, ',', field.length) ? ',' : '.';
    const char *problem = number_time(field, decimal, unit_ns, &event->time_ns);
    return problem ? bad_field(error, "time", field, problem) : READ_EVENT;
}

enum reading linux_without_extent(const struct event *event)
{
    return event->flush_first || event->op == COMMAND_FLUSH ? READ_EVENT : READ_OTHER;
}

enum reading linux_parse_extent(struct span sector, struct span count, struct event *event,
                                struct error *error)
{
    const char *problem = number_whole(count, '.', SECTOR_BYTES, &event->bytes);
    if (problem)
        return bad_field(error, "size", count, problem);
    /* With no sectors, the first may be printed as -1. */
    problem = number_whole(sector, '.', SECTOR_BYTES, &event->offset_bytes);
    return problem && event->bytes > 0 ? bad_field(error, "sector", sector, problem) : READ_EVENT;
}

struct span linux_process(const char *text)
{
    const char *open = strchr(text, '['), *close = open ? strrchr(open, ']') : NULL;
    return close ? (struct span){open + 1, (size_t)(close - open - 1)} : span_of("");
}

bool linux_parse_filter(struct filter *filter, const char *titles, const struct choices *choices,
                        struct error *error)
{
    struct fields header;
    fields_split(titles, ' ', &header);
    return filter_parse(filter, choices->where, &header, error);
}
