/* The firmware's seam to the core: its registers, on an engine or on a bus. */
#ifndef PLATTER_INTERFACE_PORT_H
#define PLATTER_INTERFACE_PORT_H

#include <stdint.h>

/* Neither call fails. After an engine has broken, reads give 0 and writes do nothing. */
struct core_port {
    uint32_t (*read)(void *context, uint32_t offset);
    void (*write)(void *context, uint32_t offset, uint32_t value);
    void *context;
    volatile uint32_t *registers; /* a bare processor uses these, mapped in memory, instead */
};

#endif
