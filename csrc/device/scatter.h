/*
 * Presents several disks, tiers or nodes as one medium. The firmware's job is cut into pieces,
 * which go to different places and finish in any order; the firmware sees one pass in order.
 */
#ifndef PLATTER_DEVICE_SCATTER_H
#define PLATTER_DEVICE_SCATTER_H

#include "device/member_disk.h"

#define SCATTER_WINDOW 32 /* pieces of one job in flight */

struct piece {
    const struct medium_job *job;
    uint64_t lba;
    uint32_t sectors;
    bool demanded; /* rather than lookahead */
    bool done;

    /* The code that issued the piece fills these in before it sets `done`. */
    uint32_t good_sectors; /* fewer than `sectors` if the next one is bad */
    uint8_t retried;
    uint64_t seek_ns, rotation_ns, transfer_ns;

    /* Scratch space for that code: a task for each side of a mirror. */
    struct task tasks[2];
    uint8_t tasks_left, sides_tried;
};

/* The places that the pieces go to. All but `issue` are as in medium_ops. */
struct scatter_ops {
    bool (*is_free)(void *context, uint64_t lba, bool write);
    uint64_t (*access_ns)(void *context, uint64_t now_ns, uint64_t lba, bool write);
    uint64_t (*seek_ns)(void *context, uint64_t lba);

    /*
     * Shortens the piece to what one place holds, and starts it. It may decline lookahead, by
     * returning false. `alone` says that nothing else of the job is in flight.
     */
    bool (*issue)(void *context, uint64_t now_ns, struct piece *piece, bool alone);

    bool (*load)(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector);
    bool (*store)(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector);
    bool (*discard)(void *context, uint64_t lba, uint32_t sectors);
    bool (*sync)(void *context);
};

struct scatter;

/*
 * The caller sets the capacity, worst access time and arms of `medium`, and this sets its
 * functions. The functions that move bytes are left NULL unless `with_bytes`.
 */
struct scatter *scatter_new(const struct scatter_ops *ops, void *context, bool with_bytes,
                            struct medium *medium);
void scatter_free(struct scatter *scatter);

/* Call it when pieces are done or an arm is free, and then wake the firmware. */
void scatter_advance(struct scatter *scatter, uint64_t now_ns);

/* Prepares one of the piece's tasks, for its sectors at `lba` on some drive. */
struct task *piece_task(struct piece *piece, unsigned index, uint64_t lba);

/* Copies a finished task's progress and times into its piece. */
void piece_take_result(struct piece *piece, const struct task *task);

#endif
