/*
 * The firmware and a core as they run on a board: the host and the mover carry on while the
 * firmware runs, so they can act between any two of its register accesses. The oracle watches.
 */
#ifndef PLATTER_TESTBENCH_RIG_H
#define PLATTER_TESTBENCH_RIG_H

#include "device/link.h"
#include "firmware/firmware.h"
#include "interface/request_line.h"
#include "oracle.h"

struct rig {
    const char *name;
    const struct settings *settings;
    struct oracle *oracle;
    struct device_hooks hooks;
    struct engine *engine;
    struct drive *drive;
    struct medium_ops medium_ops;
    struct medium medium;
    struct firmware *firmware;
    void *arena_memory;
    uint64_t now_ns, wake_ns, retire_due_ns;

    struct request_line waiting;
    struct request *tags[COMMAND_IDS];
    uint64_t next_lba[COMMAND_IDS];
    struct link link;
    struct medium_transfer medium_transfer;
    bool moving, medium_failed; /* it has been taken, and not answered */
    uint64_t bad_lba, bad_end;  /* the medium cannot load or store these sectors */

    /* A mover may copy a descriptor's bytes at any time before it retires it. */
    bool copy_early;
    /* Descriptors stay unretired, and their pages pinned, while the drive goes on working. */
    bool retire_late;

    /* The medium channel is as quick as the firmware, rather than slower than a whole pass. */
    bool move_at_once;

    /* Called before and after each register access, and while each page of a run is locked. */
    void (*between)(struct rig *rig);
    uint64_t moments; /* how many such moments there have been */
    void *context;
};

/* There is one rig at a time. Its name begins the message of a failure. */
struct rig *rig_open(enum engine_kind engine, const struct settings *settings, const char *name);
void rig_close(struct rig *rig);

/* These may be called from `between`. The last two are false if there is no descriptor. */
struct request *rig_submit(struct rig *rig, struct request request);
bool rig_retire(struct rig *rig);
bool rig_move(struct rig *rig); /* answers the medium descriptor */

/* Runs until no request is outstanding; or on, through the time given. */
void rig_wait(struct rig *rig);
void rig_idle(struct rig *rig, uint64_t ns);

uint64_t rig_count(const struct rig *rig, enum counter counter);

#endif
