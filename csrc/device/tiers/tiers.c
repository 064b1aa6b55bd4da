/*
 * A read goes to its worker's L1. Any other request goes to the nodes, and a write or a discard
 * also empties its range in every L1. A request that changes a block runs alone on that block, so
 * an L1 is never filled with data that is being replaced.
 */
#include "device/tiers/tiers.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "base/pool.h"
#include "device/tiers/file_prefetch.h"
#include "device/tiers/file_rules.h"
#include "device/tiers/front.h"
#include "device/tiers/workers.h"

#define MAX_PREFETCH_REQUESTS 64

/* A host's request, from its arrival to its end. */
struct job {
    struct request *request;
    struct request ticket; /* a copy with the file's hint, queued at its worker */
    bool background;
    uint32_t blockers; /* earlier jobs that must end first */
    unsigned worker;
    uint64_t due_ns;
    unsigned parts_left;
    struct request slowest; /* the part that finished last */
    enum tier tier;
    TAILQ_ENTRY(job) in_order, among_starting;
};

struct tiers {
    struct device device;
    struct tiers_config config;
    struct settings *l1_settings, *l2_settings;
    struct cluster cluster;
    struct front *fronts[TIERS_MAX_NODES];
    struct controller *caches[2 * TIERS_MAX_NODES];
    struct workers workers;
    struct file_rules rules;
    struct file_prefetch file_prefetch;
    uint64_t now_ns;

    struct request_line arrived;
    TAILQ_HEAD(, job) jobs;
    TAILQ_HEAD(, job) starting; /* jobs that a worker has begun, during L1's lookup time */
    struct pool job_pool, node_request_pool, l1_request_pool;
    unsigned prefetch_requests;

    uint64_t reads[TIERS];
    uint64_t metadata_prefetch_sectors, name_prefetch_sectors, name_prefetch_files;
};

/* Order, and workers */

static bool conflict(const struct tiers *tiers, const struct request *a, const struct request *b)
{
    uint32_t block_sectors = tiers->config.block_sectors;
    uint64_t first = b->lba - b->lba % block_sectors;
    return (a->op != COMMAND_READ || b->op != COMMAND_READ) && b->sectors &&
           request_overlap(a, first, roundup(b->lba + b->sectors, block_sectors) - first);
}

static void take_up(struct tiers *tiers, struct job *job)
{
    job->due_ns = tiers->now_ns + tiers->config.hit_ns[TIER_L1];
    TAILQ_INSERT_TAIL(&tiers->starting, job, among_starting);
}

static void give_to_worker(struct tiers *tiers, struct job *job)
{
    job->ticket.arrival_ns = tiers->now_ns;
    job->worker = workers_assign(&tiers->workers, tiers->now_ns, &job->ticket);
    if (tiers->workers.all[job->worker].load == 1)
        take_up(tiers, job);
}

static void make_way(struct tiers *tiers, struct job *job)
{
    struct request *next = workers_release(&tiers->workers, job->worker);
    if (next)
        take_up(tiers, next->context);
    for (struct job *later = job; (later = TAILQ_NEXT(later, in_order));)
        if (later->blockers && conflict(tiers, job->request, later->request) && !--later->blockers)
            give_to_worker(tiers, later);
    TAILQ_REMOVE(&tiers->jobs, job, in_order);
}

/* To the host, a read is a hit if it needed no disk. */
static void finish(struct tiers *tiers, struct job *job)
{
    struct request *request = job->request;
    request_take_result(request, &job->slowest);
    request->time_ns[TIME_CONTROLLER] += tiers->config.hit_ns[TIER_L1];
    if (request->op == COMMAND_READ) {
        tiers->reads[job->tier]++;
        request->outcome =
            job->tier == TIER_DISK ? MAX(request->outcome, REQUEST_PARTIAL) : REQUEST_HIT;
    }
    request_finish(request, tiers->now_ns);
    make_way(tiers, job);
    pool_give(&tiers->job_pool, job);
    device_finish(&tiers->device, request);
}

static void end_part(struct tiers *tiers, struct job *job, const struct request *part,
                     enum tier tier)
{
    if (part->status != STATUS_OK)
        job->request->status = part->status;
    if (part->op == job->request->op)
        job->slowest = *part;
    job->tier = MAX(job->tier, tier);
    if (--job->parts_left == 0)
        finish(tiers, job);
}

/* The parts of a job */

static void l1_request_done(struct l1_request *l1_request)
{
    struct tiers *tiers = l1_request->owner;
    end_part(tiers, l1_request->purpose, &l1_request->request, l1_request->tier);
    pool_give(&tiers->l1_request_pool, l1_request);
}

static void send_to_front(struct tiers *tiers, struct job *job, unsigned front, enum command_op op)
{
    struct l1_request *l1_request = pool_take(&tiers->l1_request_pool, sizeof *l1_request);
    *l1_request = (struct l1_request){
        .request = {job->ticket.lba, job->ticket.sectors, .op = op, .hint = job->ticket.hint},
        .host_request = job->request,
        .done = l1_request_done,
        .owner = tiers,
        .purpose = job};
    job->parts_left++;
    front_submit(tiers->fronts[front], tiers->now_ns, l1_request);
}

static void node_request_done(struct node_request *node_request)
{
    struct tiers *tiers = node_request->owner;
    if (node_request->kind == NODE_REQUEST_FOR_PREFETCH)
        tiers->prefetch_requests--;
    else
        end_part(tiers, node_request->purpose, &node_request->request, node_request->tier);
    pool_give(&tiers->node_request_pool, node_request);
}

/* Splits a request in the host's addresses among the nodes. Returns the number of parts sent. */
static unsigned send_to_nodes(struct tiers *tiers, const struct node_request *whole)
{
    struct stripe stripe = tiers->config.stripe;
    const struct request *request = &whole->request;
    unsigned sent = 0;
    for (unsigned node = 0; node < stripe.members; node++) {
        uint64_t first = stripe_share_below(stripe, node, request->lba);
        uint64_t end = stripe_share_below(stripe, node, request->lba + request->sectors);
        bool is_for_all = request->op == COMMAND_FLUSH || !request->sectors;
        if (first == end && !is_for_all)
            continue;
        struct node_request *node_request =
            pool_take(&tiers->node_request_pool, sizeof *node_request);
        *node_request = *whole;
        node_request->node = node;
        node_request->request.lba = first;
        node_request->request.sectors = end - first;
        node_request->done = node_request_done;
        node_request->owner = tiers;
        node_submit(tiers->cluster.nodes[node], tiers->now_ns, node_request);
        sent++;
    }
    return sent;
}

static bool bypasses_l3(const struct job *job)
{
    return job->background && job->ticket.op == COMMAND_READ && job->ticket.hint == HINT_METADATA;
}

/* Returns the number of sectors requested. */
static uint64_t prefetch(struct tiers *tiers, const struct job *job, struct extent extent)
{
    uint64_t capacity = tiers->cluster.capacity_sectors;
    if (!extent.sectors || extent.lba >= capacity ||
        tiers->prefetch_requests >= MAX_PREFETCH_REQUESTS)
        return 0;
    struct node_request node_request = {
        .request = {extent.lba, MIN(extent.sectors, capacity - extent.lba), .op = COMMAND_READ,
                    .hint = job->ticket.hint},
        .kind = NODE_REQUEST_FOR_PREFETCH,
        .bypass_l3 = bypasses_l3(job),
    };
    tiers->prefetch_requests += send_to_nodes(tiers, &node_request);
    return node_request.request.sectors;
}

static void look_ahead(struct tiers *tiers, const struct job *job)
{
    const struct request *read = &job->ticket;
    if (read->hint == HINT_METADATA)
        tiers->metadata_prefetch_sectors +=
            prefetch(tiers, job, file_prefetch_metadata(&tiers->file_prefetch, read));
    if (tiers->config.name_prefetch && read->file && tiers->file_prefetch.files.name) {
        uint64_t sectors =
            prefetch(tiers, job, file_prefetch_next_file(&tiers->file_prefetch, read));
        tiers->name_prefetch_sectors += sectors;
        tiers->name_prefetch_files += sectors > 0;
    }
}

static void start(struct tiers *tiers, struct job *job)
{
    const struct request *ticket = &job->ticket;
    if (ticket->op == COMMAND_READ && !ticket->fua && !bypasses_l3(job))
        send_to_front(tiers, job, job->worker % tiers->config.fronts, COMMAND_READ);
    else
        job->parts_left += send_to_nodes(
            tiers, &(struct node_request){*ticket, .kind = NODE_REQUEST_FOR_HOST,
                                          .host_request = job->request,
                                          .bypass_l3 = bypasses_l3(job), .purpose = job});
    if (ticket->op == COMMAND_READ)
        look_ahead(tiers, job);
    else if (ticket->op != COMMAND_FLUSH)
        for (unsigned front = 0; front < tiers->config.fronts; front++)
            send_to_front(tiers, job, front, COMMAND_DISCARD);
}

static void admit(struct tiers *tiers, struct request *request)
{
    request->time_ns[TIME_HOST_QUEUE] = tiers->now_ns - request->arrival_ns;
    if (device_refuses(&tiers->device, request, tiers->now_ns))
        return;
    struct job *job = pool_take(&tiers->job_pool, sizeof *job);
    *job = (struct job){request, .ticket = *request};
    job->ticket.context = job;
    const struct file_directory *files = &tiers->file_prefetch.files;
    if (request->file && files->name) {
        struct file_traits traits =
            file_rules_apply(&tiers->rules, files->name(files->context, request->file));
        job->background = traits.background;
        if (request->hint == HINT_CONCURRENCY)
            job->ticket.hint = traits.hint;
    }
    for (struct job *earlier = TAILQ_FIRST(&tiers->jobs); earlier;
         earlier = TAILQ_NEXT(earlier, in_order))
        job->blockers += conflict(tiers, earlier->request, request);
    TAILQ_INSERT_TAIL(&tiers->jobs, job, in_order);
    if (!job->blockers)
        give_to_worker(tiers, job);
}

/* The device */

static uint64_t next_start_ns(const struct tiers *tiers)
{
    return TAILQ_EMPTY(&tiers->starting) ? NEVER_NS : TAILQ_FIRST(&tiers->starting)->due_ns;
}

static uint64_t next_ns(const struct device *device)
{
    const struct tiers *tiers = (const struct tiers *)device;
    uint64_t soonest_ns = next_start_ns(tiers);
    for (unsigned i = 0; i < tiers->config.fronts; i++)
        soonest_ns = MIN(soonest_ns, front_next_ns(tiers->fronts[i]));
    for (unsigned i = 0; i < tiers->config.stripe.members; i++)
        soonest_ns = MIN(soonest_ns, node_next_ns(tiers->cluster.nodes[i]));
    return soonest_ns;
}

static uint64_t run(struct device *device, uint64_t now_ns)
{
    struct tiers *tiers = (struct tiers *)device;
    unsigned fronts = tiers->config.fronts, nodes = tiers->config.stripe.members;
    tiers->now_ns = now_ns;
    while (tiers->arrived.first)
        admit(tiers, line_pop(&tiers->arrived));
    while (next_start_ns(tiers) <= now_ns) {
        struct job *job = TAILQ_FIRST(&tiers->starting);
        TAILQ_REMOVE(&tiers->starting, job, among_starting);
        start(tiers, job);
    }
    for (unsigned i = 0; i < fronts; i++)
        front_run(tiers->fronts[i], now_ns);
    for (unsigned i = 0; i < nodes; i++)
        node_run(tiers->cluster.nodes[i], now_ns);
    return next_ns(device);
}

static void submit(struct device *device, struct request *request)
{
    request_reset(request);
    line_push(&((struct tiers *)device)->arrived, request);
}

static void report(struct device *device, cJSON *result)
{
    static const char *const served_by[] = {"reads.l1", "reads.l2", "reads.l3", "reads.disk"};
    const struct tiers *tiers = (struct tiers *)device;
    controllers_report(tiers->caches, tiers->config.stripe.members, result);
    cJSON *object = result_object(result, "tiers");
    for (int tier = 0; tier < TIERS; tier++)
        result_count(object, served_by[tier], tiers->reads[tier]);
    result_count(object, "affinity.kept", tiers->workers.affinity_kept);
    result_count(object, "affinity.spilled", tiers->workers.affinity_spilled);
    result_count(object, "metadata_prefetch.sectors", tiers->metadata_prefetch_sectors);
    result_count(object, "name_prefetch.files", tiers->name_prefetch_files);
    result_count(object, "name_prefetch.sectors", tiers->name_prefetch_sectors);
    for (unsigned i = 0; i < tiers->config.fronts; i++) {
        cJSON *row = result_row(object, "fronts");
        result_count(row, "front", i);
        front_report(tiers->fronts[i], row);
    }
    for (unsigned i = 0; i < tiers->config.stripe.members; i++)
        node_report(tiers->cluster.nodes[i], object);
}

static void close_device(struct device *device)
{
    struct tiers *tiers = (struct tiers *)device;
    for (unsigned i = 0; i < TIERS_MAX_NODES; i++) {
        front_close(tiers->fronts[i]);
        node_close(tiers->cluster.nodes[i]);
    }
    settings_free(tiers->l1_settings);
    settings_free(tiers->l2_settings);
    file_rules_free(&tiers->rules);
    pool_free(&tiers->job_pool);
    pool_free(&tiers->node_request_pool);
    pool_free(&tiers->l1_request_pool);
    free(tiers);
}

static bool open_caches(struct tiers *tiers, struct device_options options, struct error *error)
{
    struct cluster *cluster = &tiers->cluster;
    struct stripe stripe = tiers->config.stripe;
    options.device = &tiers->device;
    for (unsigned i = 0; i < stripe.members; i++) {
        if (!(cluster->nodes[i] =
                  node_open(tiers->l2_settings, &options, &tiers->config, i, error)))
            return false;
        tiers->caches[tiers->device.cache_count++] = node_controller(cluster->nodes[i]);
        options.engine.wave_path = NULL;
    }
    cluster->capacity_sectors = stripe_capacity(stripe, node_capacity_sectors(cluster->nodes[0]));
    tiers->device.write_caches = stripe.members;
    for (unsigned i = 0; i < tiers->config.fronts; i++) {
        if (!(tiers->fronts[i] = front_open(tiers->l1_settings, &options, cluster, i, error)))
            return false;
        tiers->caches[tiers->device.cache_count++] = front_controller(tiers->fronts[i]);
    }
    return true;
}

static bool configure(struct tiers *tiers, const struct settings *settings,
                      const struct device_options *options, struct error *error)
{
    struct tiers_config *config = &tiers->config;
    if (options->engine.kind == ENGINE_BOARD)
        return settings_refuse(settings, "tiers.nodes", NULL, error,
                               "tiers need several cores, and --engine board has one");
    if (!tiers_from_settings(settings, config, error))
        return false;
    tiers->cluster.config = tiers->file_prefetch.config = config;
    tiers->workers.config = &config->workers;
    tiers->file_prefetch.files = options->files;
    tiers->rules = file_rules_of(config);
    return (tiers->l1_settings = tier_settings(settings, config, TIER_L1, error)) &&
           (tiers->l2_settings = tier_settings(settings, config, TIER_L2, error));
}

struct device *tiers_open(const struct settings *settings, const struct device_options *options,
                          struct error *error)
{
    static const struct device_ops ops = {submit, run, report, close_device};
    struct tiers *tiers = must_allocate(1, sizeof *tiers);
    tiers->device = (struct device){
        .ops = &ops,
        .hooks = options->hooks,
        .next_ns = next_ns,
        .caches = tiers->caches,
        .capacity_sectors = &tiers->cluster.capacity_sectors,
    };
    TAILQ_INIT(&tiers->jobs);
    TAILQ_INIT(&tiers->starting);
    if (configure(tiers, settings, options, error) && open_caches(tiers, *options, error))
        return &tiers->device;
    close_device(&tiers->device);
    return NULL;
}
