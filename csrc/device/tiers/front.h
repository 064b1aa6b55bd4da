/* A front's L1: a controller that only reads, whose medium is the nodes. */
#ifndef PLATTER_DEVICE_TIERS_FRONT_H
#define PLATTER_DEVICE_TIERS_FRONT_H

#include "device/tiers/node.h"

/* A read or a discard for an L1. A discard empties L1 and goes no further. */
struct l1_request {
    struct request request;
    struct request *host_request;
    enum tier tier; /* the deepest that a read needed */

    void (*done)(struct l1_request *l1_request);
    void *owner, *purpose; /* the sender, and the job that this is part of */
    LIST_ENTRY(l1_request) at_front;
};

struct cluster {
    const struct tiers_config *config;
    struct node *nodes[TIERS_MAX_NODES];
    uint64_t capacity_sectors;
};

struct front;

/* `settings` describe an L1. They and the cluster must outlive the front. NULL on an error. */
struct front *front_open(const struct settings *settings, const struct device_options *options,
                         const struct cluster *cluster, unsigned number, struct error *error);
void front_close(struct front *front);

struct controller *front_controller(const struct front *front);

void front_submit(struct front *front, uint64_t now_ns, struct l1_request *l1_request);
uint64_t front_next_ns(const struct front *front);
void front_run(struct front *front, uint64_t now_ns);

void front_report(const struct front *front, cJSON *row);

#endif
