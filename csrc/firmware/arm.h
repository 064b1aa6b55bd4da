/* Decides what the medium does next: commands first, then prefetch and destage in the gaps. */
#ifndef PLATTER_FIRMWARE_ARM_H
#define PLATTER_FIRMWARE_ARM_H

#include "interface/medium.h"

struct firmware;
struct task;

/* The best candidate so far, with and without its age, and the least weight of any. */
struct choice {
    uint64_t aged_weight, weight, least_weight;
};

/* The destage that is best if it starts within these times. */
struct destage_choice {
    uint32_t unit;
    uint64_t from_ns, until_ns; /* the second is 0 until one is chosen */
    uint32_t delay_ns;          /* lately, from the end of a job to the start of a destage */
};

struct arm {
    const struct medium_job *job; /* the last to start */
    uint64_t lba;                 /* where that was sent */
    bool contended;               /* a command waits for an arm that is busy */
    bool short_sighted;           /* queue.window or queue.plan_ahead may hide commands */
    uint32_t jobs;                /* started so far */

    uint32_t weighed;        /* the tasks, by id, whose `reach_ns` holds for the next job, */
    uint64_t weighed_for_ns; /* if that starts by then */
    struct task *next;       /* the best of them, or NULL */
    struct choice choice;
    struct destage_choice next_destage;

    /* Turn a command's age into its credit, without a division. */
    uint32_t age_shift, age_scale, credit_ns;
};

/* They hold only for the time and place at which the running job was to end. */
static inline void arm_forget_choices(struct arm *arm)
{
    arm->weighed = 0;
    arm->next_destage.until_ns = 0;
}

void arm_schedule(struct firmware *firmware);

/* The first part of that: starts one job that a command needs. False if there is none to start. */
bool arm_start_demanded(struct firmware *firmware);

/* Weighs the waiting work while a job runs, so that the next can start as soon as that ends. */
void arm_think_ahead(struct firmware *firmware);

#endif
