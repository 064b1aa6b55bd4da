/* One thing that the host asks of a simulated device, and what became of it. */
#ifndef PLATTER_INTERFACE_REQUEST_H
#define PLATTER_INTERFACE_REQUEST_H

#include "interface/command.h"
#include "interface/passage.h"

/* For a write, a hit is one that the cache took without waiting for the medium. */
enum request_outcome { REQUEST_HIT, REQUEST_PARTIAL, REQUEST_MISS };

/* Where a request's time went. The parts add up to its response time. */
enum time_part {
    TIME_HOST_QUEUE, /* waiting for a tag */
    TIME_CONTROLLER, /* the core, the firmware and fixed overheads */
    TIME_WAIT,       /* for the arm, for room in the cache, or for other commands */
    TIME_SEEK,
    TIME_ROTATION,
    TIME_MEDIUM, /* its sectors passing under the head */
    TIME_LINK,
    TIME_PARTS,
};

/* Where the cycles of a hit went. The parts add up to its completion_cycles. */
enum hit_part {
    HIT_DISPATCH,  /* waiting for dispatch to finish other commands */
    HIT_FIRMWARE,  /* for the table, behind an operation of the firmware's or a run that it ordered
                    */
    HIT_WALK,      /* planning, the chain walk and queueing the descriptor */
    HIT_QUEUE,     /* for room in a queue */
    HIT_TRANSFERS, /* behind other descriptors' bytes */
    HIT_MEMORY,    /* for cache memory */
    HIT_DATA,      /* its bytes on the link, and its completion */
    HIT_PARTS,
};

/* Both counts start when the command is offered to the core. */
struct hit_cycles {
    uint64_t first_byte, completion;
    uint64_t parts[HIT_PARTS];
};

/* The caller owns it, and keeps it in place until it is done. */
struct request {
    uint64_t lba;
    uint64_t sectors; /* any number: a long request becomes several commands */
    uint64_t arrival_ns;
    uint32_t lun;  /* of an array; otherwise 0 */
    uint32_t file; /* where the trace names files, numbered from 1; otherwise 0 */
    uint8_t op;    /* enum command_op */
    uint8_t hint;  /* enum hint */
    bool fua;
    void *context; /* the caller's */

    bool done;
    uint8_t status;  /* enum command_status */
    uint8_t outcome; /* enum request_outcome */
    bool automated;  /* hardware served all of it */
    uint16_t cycles; /* if so, from command accepted to first descriptor valid */
    uint64_t done_ns;
    uint64_t time_ns[TIME_PARTS];
    struct hit_cycles hit; /* only of an automated read */

    struct request *next; /* the simulator's, while it waits */
};

/* For devices: the first clears what became of a request, and the second closes its account. */
void request_reset(struct request *request);

/* Takes on the outcome and the times of a request that was made on its behalf. */
void request_take_result(struct request *request, const struct request *inner);

/* Accounts for an automated read whose `cycles` are known, and which completed in that cycle. */
void request_time_hit(struct request *request, const struct passage *passage, uint64_t completed);

/* How many of these sectors the request covers too. */
uint64_t request_overlap(const struct request *request, uint64_t lba, uint64_t sectors);

/* Parts of its time that overlapped are cut to fit, and what they leave over was waiting. */
void request_finish(struct request *request, uint64_t now_ns);

#endif
