#include "device/tiers/front.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "base/pool.h"
#include "device/scatter.h"
#include "interface/request_line.h"

struct front {
    const struct cluster *cluster;
    unsigned cache; /* this L1's number, as the hooks know it */
    struct device_hooks hooks;
    struct controller *controller;
    struct scatter *scatter;

    LIST_HEAD(, l1_request) l1_requests;
    struct pool node_requests;
    struct request_line asking; /* node requests whose time of issue is still to come */
    uint64_t reads, hits;
};

static bool is_free(void *context, uint64_t lba, bool write)
{
    (void)context, (void)lba, (void)write;
    return true;
}

/* Every block is as near as any other; the nodes do their own scheduling. */
static uint64_t access_ns(void *context, uint64_t now_ns, uint64_t lba, bool write)
{
    (void)context, (void)now_ns, (void)lba, (void)write;
    return 0;
}

static uint64_t seek_ns(void *context, uint64_t lba)
{
    (void)context, (void)lba;
    return 0;
}

static void node_request_done(struct node_request *node_request)
{
    struct front *front = node_request->owner;
    struct piece *piece = node_request->purpose;
    const struct request *request = &node_request->request;
    for (struct l1_request *l1_request = LIST_FIRST(&front->l1_requests); l1_request;
         l1_request = LIST_NEXT(l1_request, at_front))
        if (request_overlap(&l1_request->request, piece->lba, piece->sectors))
            l1_request->tier = MAX(l1_request->tier, node_request->tier);
    piece->good_sectors = request->status == STATUS_OK ? piece->sectors : 0;
    piece->seek_ns = request->time_ns[TIME_SEEK];
    piece->rotation_ns = request->time_ns[TIME_ROTATION];
    piece->transfer_ns = request->time_ns[TIME_MEDIUM];
    piece->done = true;
    scatter_advance(front->scatter, request->done_ns);
    controller_wake(front->controller);
    pool_give(&front->node_requests, node_request);
}

/* A node is always asked for whole blocks, which are what L3 keeps. */
static bool issue(void *context, uint64_t now_ns, struct piece *piece, bool alone)
{
    (void)alone;
    struct front *front = context;
    const struct tiers_config *config = front->cluster->config;
    struct stripe_place place = stripe_locate(config->stripe, piece->lba);
    piece->sectors = MIN(piece->sectors, place.sectors);
    uint64_t first = place.lba - place.lba % config->block_sectors;
    uint64_t end = roundup(place.lba + piece->sectors, config->block_sectors);

    now_ns = MAX(now_ns, controller_bus_ns(front->controller)); /* the nodes may have got so far */
    struct node_request *node_request = pool_take(&front->node_requests, sizeof *node_request);
    *node_request = (struct node_request){
        .request = {first, end - first, now_ns, .op = COMMAND_READ, .hint = piece->job->hint,
                    .context = node_request},
        .node = place.member,
        .kind = NODE_REQUEST_FOR_L1,
        .done = node_request_done,
        .owner = front,
        .purpose = piece,
    };
    line_push(&front->asking, &node_request->request);
    return true;
}

static bool load(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    const struct front *front = context;
    return front->hooks.load(front->hooks.context, front->cache,
                             tiers_network_number(front->cluster->config), lba, sectors,
                             cache_sector);
}

static bool move(void *context, struct request *request, const struct transfer *transfer,
                 uint64_t lba)
{
    const struct front *front = context;
    const struct l1_request *l1_request = request->context;
    return front->hooks.move(front->hooks.context, front->cache, l1_request->host_request, transfer,
                             lba);
}

static void done(void *context, struct request *request)
{
    struct front *front = context;
    struct l1_request *l1_request = request->context;
    LIST_REMOVE(l1_request, at_front);
    if (request->outcome == REQUEST_HIT)
        l1_request->tier = TIER_L1;
    if (request->op == COMMAND_READ) {
        front->reads++;
        front->hits += l1_request->tier == TIER_L1;
    }
    l1_request->done(l1_request);
}

void front_submit(struct front *front, uint64_t now_ns, struct l1_request *l1_request)
{
    l1_request->request.context = l1_request;
    l1_request->request.arrival_ns = now_ns;
    l1_request->tier = TIER_L2;
    LIST_INSERT_HEAD(&front->l1_requests, l1_request, at_front);
    controller_submit(front->controller, &l1_request->request);
}

uint64_t front_next_ns(const struct front *front)
{
    const struct request *first = front->asking.first;
    return MIN(controller_next_ns(front->controller), first ? first->arrival_ns : NEVER_NS);
}

void front_run(struct front *front, uint64_t now_ns)
{
    if (controller_next_ns(front->controller) <= now_ns)
        controller_run(front->controller, now_ns);
    while (front->asking.first && front->asking.first->arrival_ns <= now_ns) {
        struct node_request *node_request = line_pop(&front->asking)->context;
        node_submit(front->cluster->nodes[node_request->node], now_ns, node_request);
    }
}

struct front *front_open(const struct settings *settings, const struct device_options *options,
                         const struct cluster *cluster, unsigned number, struct error *error)
{
    static const struct scatter_ops ops = {is_free, access_ns, seek_ns, issue, .load = load};
    struct front *front = must_allocate(1, sizeof *front);
    *front =
        (struct front){cluster, cluster->config->stripe.members + number, .hooks = options->hooks};
    struct controller_world world = {
        .medium = {.capacity_sectors = cluster->capacity_sectors,
                   .worst_access_ns = NS_PER_MS,
                   .arms = COMMAND_IDS},
        .hooks = {.done = done, .move = options->hooks.move ? move : NULL, .context = front},
    };
    front->scatter = scatter_new(&ops, front, options->hooks.load != NULL, &world.medium);
    if ((front->controller = controller_open(settings, options, &world, error)))
        return front;
    front_close(front);
    return NULL;
}

void front_close(struct front *front)
{
    if (!front)
        return;
    controller_close(front->controller);
    scatter_free(front->scatter);
    pool_free(&front->node_requests);
    free(front);
}

struct controller *front_controller(const struct front *front)
{
    return front->controller;
}

void front_report(const struct front *front, cJSON *row)
{
    const uint64_t *counters =
        firmware_statistics(controller_firmware(front->controller))->counters;
    result_count(row, "reads", front->reads);
    result_count(row, "l1_hits", front->hits);
    result_count(row, "dropped_sectors", counters[COUNT_RECYCLED_SECTORS]);
    result_count(row, "invalidated_sectors", counters[COUNT_DROPPED_SECTORS]);
}
