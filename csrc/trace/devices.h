/* The devices that a trace names, and which of them --device selects. */
#ifndef PLATTER_TRACE_DEVICES_H
#define PLATTER_TRACE_DEVICES_H

#include "trace/reader.h"

#define DEVICE_NAME_BYTES 1024
#define NO_DEVICE         UINT32_MAX

struct device {
    char *name;          /* "3", "hm_0", "8,16" or a file's path */
    char *seen;          /* the name as name_as_seen gives it; NULL for a file */
    uint64_t end_sector; /* one past the highest that records have reached */
    uint32_t number;     /* as in records; NO_DEVICE until its first record */
    uint16_t length;
    uint8_t stages; /* a bit for each enum stage that its events have had */
    bool selected;
    bool stray; /* name_has_stray_bytes is true of the name */
};

struct devices {
    const char *wanted;   /* NULL selects all */
    char joint;           /* between a host and its device */
    bool are_files;       /* then names are compared byte for byte */
    bool any_odd;         /* some name differs from its `seen` */
    const char *alike[2]; /* the first two names that may mean the same device */
    struct device *all;
    uint32_t count;
    uint32_t *slots; /* a hash table of indexes + 1, at most half full */
    uint32_t slot_count;
    uint64_t last_key; /* most requests are for the same device as the one before */
    uint32_t last_found;
};

/* A short name packed into a word, which no other name gives; or 0 for a long one. */
static inline uint64_t devices_key(const struct event *event)
{
    if (event->host.length == 0 && event->device.length <= 1) /* by far the commonest */
        return event->device.length ? 1 << 8 | (uint8_t)*event->device.text : 1;
    if (event->host.length + event->device.length >= sizeof(uint64_t))
        return 0;
    uint64_t key = 1 + event->host.length;
    for (size_t i = 0; i < event->host.length; i++)
        key = key << 8 | (uint8_t)event->host.text[i];
    for (size_t i = 0; i < event->device.length; i++)
        key = key << 8 | (uint8_t)event->device.text[i];
    return key;
}

uint32_t devices_look_up(struct devices *devices, const struct event *event, struct error *error);

/* Finds the event's device, or adds it. Returns NO_DEVICE, with the cause, if it cannot. */
static inline uint32_t devices_find(struct devices *devices, const struct event *event,
                                    struct error *error)
{
    uint64_t key = devices_key(event);
    return key && key == devices->last_key ? devices->last_found
                                           : devices_look_up(devices, event, error);
}

/* NULL if there is none. */
const struct device *devices_named(const struct devices *devices, const char *name);

void devices_note_alike(const struct devices *devices, struct notes *notes);

/* The first names, for a message. */
void devices_list(const struct devices *devices, char *text, size_t size);

void devices_release(struct devices *devices);

#endif
