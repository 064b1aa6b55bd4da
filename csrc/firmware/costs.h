/* The operations that make up the firmware's running time. Each is charged as it starts. */
#ifndef PLATTER_FIRMWARE_COSTS_H
#define PLATTER_FIRMWARE_COSTS_H

enum cost {
    COST_WAKE,       /* one pass of the main loop, up to its serving the commands */
    COST_EVENT,      /* taking one event from the core */
    COST_COMMAND,    /* admitting a command that was handed over, and completing it */
    COST_TABLE,      /* one operation on the core's table */
    COST_LOOKUP,     /* one operation on the software table */
    COST_SEGMENT,    /* examining one row of the segment table */
    COST_DESCRIPTOR, /* queueing one descriptor */
    COST_ALLOCATE,   /* choosing a page or segment to reuse */
    COST_CANDIDATE,  /* the scheduler's weighing of one candidate */
    COST_JOB,        /* starting a job on the medium */
    COST_PLAN,       /* placing a read among the streams, and learning from it */
    COST_NOTE,       /* noting what the hardware has done with one page */
    COST_TIDY,       /* the rest of a pass */
    COSTS,
};

#endif
