/* The parts of a response time, as a result names them and as people read them. */
#ifndef PLATTER_BASE_TIME_PARTS_H
#define PLATTER_BASE_TIME_PARTS_H

static const struct {
    const char *figure, *label;
} time_parts[] = {
    {"time_ms.seek", "Seek"},
    {"time_ms.rotation", "Rotation"},
    {"time_ms.medium", "Medium"},
    {"time_ms.controller", "Controller"},
    {"time_ms.link", "Link"},
    {"time_ms.wait", "Wait in drive"},
    {"time_ms.host_queue", "Wait in host"},
};

#endif
