/* A node that owns blocks: a controller as its L2, over an L3 and a disk. */
#ifndef PLATTER_DEVICE_TIERS_NODE_H
#define PLATTER_DEVICE_TIERS_NODE_H

#include <sys/queue.h>

#include "device/controller.h"
#include "device/tiers/tiers_config.h"

enum node_request_kind {
    NODE_REQUEST_FOR_HOST,     /* its bytes go straight to or from the host's request */
    NODE_REQUEST_FOR_L1,       /* its bytes go over the network */
    NODE_REQUEST_FOR_PREFETCH, /* its bytes stay in L2 */
};

/* A request to one node. */
struct node_request {
    struct request request; /* in the node's own addresses */
    unsigned node;
    enum node_request_kind kind;
    struct request *host_request;
    bool bypass_l3;
    enum tier tier; /* the deepest that a read needed */

    void (*done)(struct node_request *node_request);
    void *owner, *purpose; /* the sender, and the job or piece that this is part of */
    LIST_ENTRY(node_request) at_node;
};

struct node;

/*
 * `settings` describe an L2. They, the config and the hooks must outlive the node. NULL on an
 * error.
 */
struct node *node_open(const struct settings *settings, const struct device_options *options,
                       const struct tiers_config *config, unsigned number, struct error *error);
void node_close(struct node *node);

uint64_t node_capacity_sectors(const struct node *node);
struct controller *node_controller(const struct node *node);

void node_submit(struct node *node, uint64_t now_ns, struct node_request *node_request);
uint64_t node_next_ns(const struct node *node);
void node_run(struct node *node, uint64_t now_ns);

/* Adds a row for the node, and adds its L3's counters to those in "l3". */
void node_report(const struct node *node, cJSON *tiers);

#endif
