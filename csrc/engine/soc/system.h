/* The Verilated system of rtl/sim/platter_bare_system.v, as its shared library offers it. */
#ifndef PLATTER_ENGINE_SOC_SYSTEM_H
#define PLATTER_ENGINE_SOC_SYSTEM_H

#include <stdbool.h>
#include <stdint.h>

#include "interface/command.h"
#include "interface/passage.h"

#define SOC_CYCLE_NS   20u
#define SOC_CLOCK_HZ   (1000000000u / SOC_CYCLE_NS)
#define SOC_BEAT_BYTES 128u
#define SOC_MAX_PAGES  32768u
#define SOC_NEVER      UINT64_MAX

/* What has been written to CLOCK_MARK, by the operation's number. */
/* Added to an operation's number, once it has run before in the same pass. */
#define SOC_REPEATED 128

struct soc_marks {
    uint64_t samples; /* marks that started the operation */
    uint64_t spans;   /* those, and the marks that added to it */
    uint64_t cycles;  /* from each of them to the next mark */
};

struct soc_system {
    const struct soc_system_ops *ops;
    uint8_t *memory; /* the processor's, up to BOARD_CACHE */

    /* The user sets these. */
    uint64_t beat_ps;  /* on the host link */
    uint64_t *profile; /* NULL, or cycles for each word of memory */
    bool skip_idle;
    bool clock_runs; /* until it does, the time is 0 */

    /* The user may clear these. */
    uint64_t cycle;
    uint64_t awake_cycles;
    uint64_t last_transfer_awake_cycles; /* awake_cycles when the host link last moved a beat */
    struct soc_marks marks[UINT8_MAX + 1];
    uint64_t shortest_span_cycles;
    bool completed;
    struct completion completion;
    struct passage passages[COMMAND_IDS]; /* `accepted`, and what the beats show */

    bool offering;
    bool asleep;
};

struct soc_system_ops {
    /* Starts the CPU on what is in memory. */
    void (*reset)(struct soc_system *system);

    /* The command stays on offer for as long as `offering` is set. */
    void (*offer)(struct soc_system *system, const struct command *command);

    /*
     * Runs until that cycle at most. It stops sooner when a command is taken or completed, and
     * after some hundreds of busy cycles. False if that is SOC_NEVER and nothing will ever happen.
     */
    bool (*run)(struct soc_system *system, uint64_t until_cycle);

    /* Sounds the alarm early, if the CPU is asleep. */
    void (*rouse)(struct soc_system *system);

    void (*close)(struct soc_system *system);
};

#define SOC_ENTRY_POINT "platter_open_system"
typedef struct soc_system *soc_entry_point(void);

#endif
