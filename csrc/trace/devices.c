/* Looks devices up by name in a hash table, and catches one device spelled in two ways. */
#include "trace/devices.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "trace/fields.h"
#include "trace/names.h"

#define FIRST_SLOTS 16
#define LISTED      16
#define COMPARED    1024 /* a new name is held against this many of the first */

/* FNV-1a */
static uint32_t hash(const char *name, size_t length)
{
    uint32_t value = 2166136261u;
    for (size_t i = 0; i < length; i++)
        value = (value ^ (uint8_t)name[i]) * 16777619u;
    return value ^ value >> 15;
}

static uint32_t *slot_of(const struct devices *devices, const char *name, size_t length)
{
    for (uint32_t at = hash(name, length);; at++) {
        uint32_t *slot = &devices->slots[at & (devices->slot_count - 1)];
        if (*slot == 0)
            return slot;
        const struct device *device = &devices->all[*slot - 1];
        if (device->length == length && memcmp(device->name, name, length) == 0)
            return slot;
    }
}

static void grow(struct devices *devices)
{
    free(devices->slots);
    devices->slot_count = devices->slot_count ? 2 * devices->slot_count : FIRST_SLOTS;
    devices->slots = must_allocate(devices->slot_count, sizeof *devices->slots);
    devices->all = must_resize(devices->all, devices->slot_count / 2, sizeof *devices->all);
    for (uint32_t i = 0; i < devices->count; i++)
        *slot_of(devices, devices->all[i].name, devices->all[i].length) = i + 1;
}

/* hm_0 may be typed hm0, and 8,16 may be typed 8:16. */
static bool is_spelling_of(const char *typed, const char *name)
{
    for (; *name; name++) {
        if (strncasecmp(typed, name, 1) == 0 || (*typed == ':' && *name == ','))
            typed++;
        else if (*name != '_')
            return false;
    }
    return *typed == '\0';
}

/* A number picks the device that the file gives that number; or, where it has none, the Nth. */
static bool is_wanted(const struct devices *devices, const char *name, struct span own)
{
    if (!devices->wanted || is_spelling_of(devices->wanted, name))
        return true;
    size_t digits = 0;
    while (digits < own.length && is_digit(own.text[digits]))
        digits++;
    if (digits > 0 && digits == own.length && devices->joint != ',')
        return span_is(own, devices->wanted);
    char place[16];
    snprintf(place, sizeof place, "%u", devices->count);
    return strcmp(devices->wanted, place) == 0;
}

static struct span compose(const struct devices *devices, const struct event *event, char *buffer)
{
    if (event->host.length == 0)
        return event->device.length > 0 ? event->device : (struct span){"0", 1};
    char *end = name_copy_lowered(buffer, event->host);
    *end++ = devices->joint;
    end = mempcpy(end, event->device.text, event->device.length);
    return (struct span){buffer, (size_t)(end - buffer)};
}

static uint32_t add(struct devices *devices, struct span name, struct span own)
{
    struct device *device = &devices->all[devices->count];
    *device = (struct device){
        .name = must_allocate(name.length + 1, 1), .length = name.length, .number = NO_DEVICE};
    memcpy(device->name, name.text, name.length);
    device->selected = is_wanted(devices, device->name, own);
    return ++devices->count;
}

/* One device under two spellings would be laid out as two, and its hits would become misses. */
static bool is_distinct(struct devices *devices, struct device *added, struct error *error)
{
    added->seen = name_as_seen(added->name);
    added->stray = name_has_stray_bytes(added->name);
    devices->any_odd |= strcmp(added->seen, added->name) != 0;
    for (struct device *other = devices->all;
         devices->any_odd && other < added && other < devices->all + COMPARED; other++) {
        char one[NAME_ESCAPED_BYTES], another[NAME_ESCAPED_BYTES];
        if (strcmp(other->seen, added->seen) == 0)
            return error_set(error,
                             "the devices '%s' and '%s' differ only in their encoding, or in "
                             "characters that do not show; spell them alike, or rename one",
                             name_escaped(other->name, one), name_escaped(added->name, another));
        if (!devices->alike[0] && other->stray != added->stray &&
            names_share_ascii(other->seen, added->seen)) {
            devices->alike[0] = other->name;
            devices->alike[1] = added->name;
        }
    }
    return true;
}

uint32_t devices_look_up(struct devices *devices, const struct event *event, struct error *error)
{
    char buffer[DEVICE_NAME_BYTES + 1];
    if (event->host.length + event->device.length > DEVICE_NAME_BYTES) {
        error_set(error,
                  "the device's name is longer than the limit of %d bytes; "
                  "check that this is the right file",
                  DEVICE_NAME_BYTES);
        return NO_DEVICE;
    }
    if (devices->count == devices->slot_count / 2)
        grow(devices);
    struct span name = compose(devices, event, buffer);
    uint32_t *slot = slot_of(devices, name.text, name.length);
    if (*slot == 0 && devices->count == TRACE_MAX_DEVICES) {
        error_set(error,
                  "more devices or files than the limit of %d; "
                  "check the format and the columns",
                  TRACE_MAX_DEVICES);
        return NO_DEVICE;
    }
    if (*slot == 0) {
        *slot = add(devices, name, event->device);
        if (!devices->are_files && !is_distinct(devices, &devices->all[*slot - 1], error))
            return NO_DEVICE;
    }
    devices->last_key = devices_key(event);
    devices->last_found = *slot - 1;
    return *slot - 1;
}

const struct device *devices_named(const struct devices *devices, const char *name)
{
    uint32_t slot = devices->count > 0 ? *slot_of(devices, name, strlen(name)) : 0;
    return slot ? &devices->all[slot - 1] : NULL;
}

void devices_note_alike(const struct devices *devices, struct notes *notes)
{
    char one[NAME_ESCAPED_BYTES], another[NAME_ESCAPED_BYTES];
    if (devices->alike[0])
        notes_add(notes,
                  "warning: '%s' and '%s' are taken as two devices, though they differ only "
                  "beyond ASCII, and one is not UTF-8; if they are one, spell them alike",
                  name_escaped(devices->alike[0], one), name_escaped(devices->alike[1], another));
}

void devices_list(const struct devices *devices, char *text, size_t size)
{
    size_t used = 0;
    *text = '\0';
    for (uint32_t i = 0; i < devices->count && i <= LISTED && used < size; i++) {
        char quoted[QUOTED_BYTES];
        const char *name = i < LISTED ? span_quote(span_of(devices->all[i].name), quoted) : "...";
        used += (size_t)snprintf(text + used, size - used, "%s%s", i ? " " : "", name);
    }
}

void devices_release(struct devices *devices)
{
    for (uint32_t i = 0; i < devices->count; i++) {
        free(devices->all[i].name);
        free(devices->all[i].seen);
    }
    free(devices->all);
    free(devices->slots);
}
