/* The cycles in which a command passed each point on its way through a controller. */
#ifndef PLATTER_INTERFACE_PASSAGE_H
#define PLATTER_INTERFACE_PASSAGE_H

#include <stdbool.h>
#include <stdint.h>

/* After `accepted`, they are for its first page. A cycle of 0 is still to come. */
struct passage {
    uint64_t offered, accepted;
    uint64_t planned;   /* dispatch had its turn at the table */
    uint64_t described; /* the descriptor was valid */
    uint64_t
        link_free; /* earlier descriptors' beats had all moved; this may come before the others */
    uint64_t first_byte; /* the first beat moved */

    uint64_t full_cycles;   /* before it was accepted, with the descriptor queue full */
    uint64_t first_fetched; /* cache memory gave the first beat */
    uint64_t gap_cycles;    /* after that, in which cache memory had no beat for it */
};

/* Fills in the passages of reads from the mover's pins. All zeros is a fresh one. */
struct beat_watch {
    uint64_t link_free;
    bool was_waiting; /* a beat was on offer in the last cycle noted, and did not move */
};

/* `sender` is the passage of the command whose beat is on offer to the host, or NULL. */
static inline void beat_watch_note(struct beat_watch *watch, uint64_t cycle, struct passage *sender,
                                   bool moved)
{
    if (sender && !sender->first_fetched) {
        sender->first_fetched = cycle;
        sender->link_free = watch->link_free;
    } else if (sender && !watch->was_waiting) {
        sender->gap_cycles += cycle - watch->link_free;
    }
    if (sender && moved && !sender->first_byte)
        sender->first_byte = cycle;
    if (moved)
        watch->link_free = cycle + 1;
    watch->was_waiting = sender && !moved;
}

#endif
