/*
 * A core to run on: the RTL, its model, both in lockstep, or a board.
 *
 * These calls take one thing at a time, and each runs the core until it is at rest. A simulation,
 * in which things overlap, drives the engine through timeline.h instead.
 */
#ifndef PLATTER_ENGINE_ENGINE_H
#define PLATTER_ENGINE_ENGINE_H

#include <stddef.h>

#include "base/error.h"
#include "interface/command.h"
#include "interface/geometry.h"
#include "interface/port.h"

enum engine_kind { ENGINE_RTL, ENGINE_MODEL, ENGINE_CHECK, ENGINE_BOARD, ENGINE_SOC };

extern const char *const engine_names[]; /* by enum engine_kind; ends with NULL */

struct engine_options {
    enum engine_kind kind;
    struct geometry geometry;
    const char *wave_path; /* an FST file for rtl or check to write, or NULL */
    const char *port;      /* the serial device of a board */
};

struct probe_result {
    bool hit;
    uint16_t page;
    uint32_t valid;
};

struct engine;
struct timeline;

struct engine_ops {
    /* Offers a command and runs until at rest. False if the core cannot take one yet. */
    bool (*submit)(struct engine *engine, const struct command *command);

    /* The oldest descriptor not yet taken, and the cycles from that call's start to its issue. */
    bool (*next_transfer)(struct engine *engine, struct transfer *transfer, uint32_t *delay_cycles);

    /* Tells the core that the oldest descriptor has been moved, and runs until at rest. */
    void (*retire)(struct engine *engine, bool bus_error);

    /* A retirement yields one completion at most. Take it before the next 64. */
    bool (*next_completion)(struct engine *engine, struct completion *completion);

    /*
     * The medium descriptor that the sequencer has issued, if it has not been taken yet. The second
     * answers it, and runs until at rest. Both are NULL where the core shows no sequencer.
     */
    bool (*next_medium_transfer)(struct engine *engine, struct medium_transfer *transfer);
    void (*moved)(struct engine *engine, bool failed);

    /* Runs until at rest, as is due after register accesses. Returns the interrupt line. */
    bool (*settle)(struct engine *engine);

    /* Streams lookups through the probe port, back to back. `results` may be NULL. */
    void (*probe)(struct engine *engine, const uint64_t *lbas, size_t count,
                  struct probe_result *results);

    /* Starts or pauses the waveform, if there is one. It starts paused. */
    void (*record)(struct engine *engine, bool on);

    void (*close)(struct engine *engine);
};

struct engine {
    const struct engine_ops *ops;
    struct core_port port; /* for the firmware */
    struct geometry geometry;
    struct timeline *timeline; /* NULL if it cannot keep one, as on a board */
    bool broken; /* check found a difference, or a board fell silent; later calls do nothing */
    struct error fault;
};

/* Returns a core fresh from reset, or NULL. */
struct engine *engine_open(const struct engine_options *options, struct error *error);

#endif
