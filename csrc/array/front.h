/* A front's L1: a controller that only reads, whose medium is the nodes. */
#ifndef PLATTER_ARRAY_FRONT_H
#define PLATTER_ARRAY_FRONT_H

#include "array/node.h"

/* A read or a discard for an L1. A discard empties L1 and goes no further. */
struct visit {
    struct request request;
    struct request *host_request;
    enum tier tier; /* the deepest that a read needed */

    void (*done)(struct visit *visit);
    void *owner, *purpose; /* for `done` */
    LIST_ENTRY(visit) at_front;
};

struct cluster {
    const struct tiers_config *config;
    struct node *nodes[TIERS_MAX_NODES];
    uint64_t capacity_sectors;
};

struct front;

/* `settings` are an L1's. They and the cluster outlive the front. NULL on an error. */
struct front *front_open(const struct settings *settings, const struct simulator_options *options,
                         const struct cluster *cluster, unsigned number, struct error *error);
void front_close(struct front *front);

struct controller *front_controller(const struct front *front);

void front_submit(struct front *front, uint64_t now_ns, struct visit *visit);
uint64_t front_next_ns(const struct front *front);
void front_run(struct front *front, uint64_t now_ns);

void front_report(const struct front *front, cJSON *row);

#endif
