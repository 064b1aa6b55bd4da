#include "device/tiers/node.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "device/scatter.h"
#include "device/tiers/l3.h"

/* Jobs that L2 may run at once: one on the disk, and the rest as parallel reads of the SSD. */
#define ARMS 8

struct node {
    const struct tiers_config *config;
    unsigned number;
    struct device_hooks hooks;
    struct controller *controller;
    struct scatter *scatter;
    struct member_disk disk;
    struct l3 *l3; /* NULL if L3 is off */
    struct task_line ssd_reads;

    LIST_HEAD(, node_request) node_requests;
    uint64_t reads[TIERS], writes;
};

static uint64_t block_of(const struct node *node, uint64_t lba)
{
    return lba / node->config->block_sectors;
}

static uint64_t ssd_ns(const struct node *node)
{
    return node->config->hit_ns[TIER_L3] - node->config->hit_ns[TIER_L2];
}

static void invalidate(struct node *node, uint64_t lba, uint64_t sectors)
{
    if (node->l3 && sectors)
        l3_invalidate(node->l3, block_of(node, lba), block_of(node, lba + sectors - 1));
}

/* The medium under L2 */

static bool reads_from_ssd(const struct node *node, uint64_t lba)
{
    if (!node->l3 || l3_find(node->l3, block_of(node, lba)) == NO_INDEX)
        return false;
    for (const struct node_request *node_request = LIST_FIRST(&node->node_requests); node_request;
         node_request = LIST_NEXT(node_request, at_node))
        if (node_request->bypass_l3 && request_overlap(&node_request->request, lba, 1))
            return false;
    return true;
}

static bool is_free(void *context, uint64_t lba, bool write)
{
    const struct node *node = context;
    return !node->disk.queued || (!write && reads_from_ssd(node, lba));
}

static uint64_t access_ns(void *context, uint64_t now_ns, uint64_t lba, bool write)
{
    const struct node *node = context;
    if (!write && reads_from_ssd(node, lba))
        return ssd_ns(node);
    return member_disk_access_ns(&node->disk, now_ns, lba, write);
}

static uint64_t seek_ns(void *context, uint64_t lba)
{
    const struct node *node = context;
    return reads_from_ssd(node, lba) ? 0 : member_disk_seek_ns(&node->disk, lba);
}

/* Cuts a read where it would pass between the SSD and the disk. True if it is the SSD's. */
static bool cut_at_change_of_tier(const struct node *node, struct piece *piece)
{
    uint32_t block_sectors = node->config->block_sectors;
    bool on_ssd = reads_from_ssd(node, piece->lba);
    uint32_t sectors = block_sectors - piece->lba % block_sectors;
    while (sectors < piece->sectors && reads_from_ssd(node, piece->lba + sectors) == on_ssd)
        sectors += block_sectors;
    piece->sectors = MIN(piece->sectors, sectors);
    return on_ssd;
}

static void read_ssd(struct node *node, uint64_t now_ns, struct piece *piece)
{
    uint64_t last = block_of(node, piece->lba + piece->sectors - 1);
    for (uint64_t block = block_of(node, piece->lba); block <= last; block++)
        l3_hit(node->l3, block);
    struct task *task = piece_task(piece, 0, piece->lba);
    task->job.end = piece->lba + piece->sectors;
    task->job.transfer_ns = ssd_ns(node);
    task->due_ns = now_ns + ssd_ns(node);
    task_push(&node->ssd_reads, task);
}

static bool issue(void *context, uint64_t now_ns, struct piece *piece, bool alone)
{
    (void)alone;
    struct node *node = context;
    bool on_ssd = !piece->job->write && cut_at_change_of_tier(node, piece);
    /* Lookahead is worth having only where the head is passing anyway. */
    bool after_ssd = piece->lba > piece->job->lba && reads_from_ssd(node, piece->lba - 1);
    if (!piece->demanded && (on_ssd || after_ssd || node->disk.queued))
        return false;
    if (piece->job->write)
        invalidate(node, piece->lba, piece->sectors);
    if (on_ssd)
        read_ssd(node, now_ns, piece);
    else
        member_disk_add(&node->disk, now_ns, piece_task(piece, 0, piece->lba));
    return true;
}

static void end_task(struct node *node, const struct task *task, enum tier tier)
{
    piece_take_result(task->piece, task);
    task->piece->done = true;
    for (struct node_request *node_request = LIST_FIRST(&node->node_requests); node_request;
         node_request = LIST_NEXT(node_request, at_node))
        if (!task->job.write &&
            request_overlap(&node_request->request, task->job.lba, task->job.sectors))
            node_request->tier = MAX(node_request->tier, tier);
}

static uint64_t medium_next_ns(const struct node *node)
{
    const struct task *read = node->ssd_reads.first;
    return MIN(member_disk_next_ns(&node->disk), read ? read->due_ns : NEVER_NS);
}

static void run_medium(struct node *node, uint64_t now_ns)
{
    while (node->ssd_reads.first && node->ssd_reads.first->due_ns <= now_ns)
        end_task(node, task_pop(&node->ssd_reads), TIER_L3);
    for (const struct task *task; (task = member_disk_collect(&node->disk, now_ns));)
        end_task(node, task, TIER_DISK);
    scatter_advance(node->scatter, now_ns);
    controller_wake(node->controller);
}

/* Moving the bytes */

static bool load(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    const struct node *node = context;
    uint32_t block_sectors = node->config->block_sectors;
    for (uint32_t moved = 0, count; moved < sectors; moved += count) {
        uint64_t at = lba + moved, offset = at % block_sectors;
        count = MIN(sectors - moved, block_sectors - offset);
        unsigned drive = node->number;
        if (reads_from_ssd(node, at)) {
            drive = tiers_ssd_number(node->config, node->number);
            at = (uint64_t)l3_find(node->l3, block_of(node, at)) * block_sectors + offset;
        }
        if (!node->hooks.load(node->hooks.context, node->number, drive, at, count,
                              cache_sector + moved))
            return false;
    }
    return true;
}

static bool store(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    const struct node *node = context;
    return node->hooks.store(node->hooks.context, node->number, node->number, lba, sectors,
                             cache_sector);
}

static bool discard(void *context, uint64_t lba, uint32_t sectors)
{
    const struct node *node = context;
    return !node->hooks.discard ||
           node->hooks.discard(node->hooks.context, node->number, lba, sectors);
}

static bool sync_medium(void *context)
{
    const struct node *node = context;
    return !node->hooks.sync || node->hooks.sync(node->hooks.context, node->number);
}

/* L2 */

static void evicted(void *context, uint64_t lba, uint32_t valid)
{
    struct node *node = context;
    uint32_t block_sectors = node->config->block_sectors, page;
    bool whole = (uint32_t)__builtin_popcount(valid) == block_sectors;
    uint32_t slot = l3_offer(node->l3, block_of(node, lba), whole, &page);
    if (slot != NO_INDEX && node->hooks.store &&
        !node->hooks.store(node->hooks.context, node->number,
                           tiers_ssd_number(node->config, node->number),
                           (uint64_t)slot * block_sectors, block_sectors, page * block_sectors))
        invalidate(node, lba, block_sectors);
}

static void trim(void *context, const struct request *request, struct transfer *transfer,
                 uint64_t *lba)
{
    (void)context, (void)lba;
    if (((const struct node_request *)request->context)->kind == NODE_REQUEST_FOR_PREFETCH)
        transfer->count = 0;
}

static bool move_bytes(const struct node *node, const struct node_request *node_request,
                       const struct transfer *transfer, uint64_t lba)
{
    const struct device_hooks *hooks = &node->hooks;
    uint64_t host_lba = stripe_address(node->config->stripe, node->number, lba);
    if (node_request->kind == NODE_REQUEST_FOR_HOST)
        return !hooks->move || hooks->move(hooks->context, node->number, node_request->host_request,
                                           transfer, host_lba);
    return !hooks->store ||
           hooks->store(hooks->context, node->number, tiers_network_number(node->config), host_lba,
                        transfer->count,
                        transfer->page * node->config->block_sectors + transfer->first);
}

static bool move(void *context, struct request *request, const struct transfer *transfer,
                 uint64_t lba)
{
    struct node *node = context;
    const struct node_request *node_request = request->context;
    /*
     * Invalidate L3 now, not when the write arrives: until the write has a page, L2 may still evict
     * the old block into L3.
     */
    if (transfer->write)
        invalidate(node, lba, transfer->count);
    if (node->l3)
        l3_note_use(node->l3, block_of(node, lba), transfer->page,
                    node_request->bypass_l3          ? L3_USE_BYPASS
                    : request->hint == HINT_METADATA ? L3_USE_METADATA
                                                     : L3_USE_DATA);
    return move_bytes(node, node_request, transfer, lba);
}

static void done(void *context, struct request *request)
{
    struct node *node = context;
    struct node_request *node_request = request->context;
    LIST_REMOVE(node_request, at_node);
    if (request->op == COMMAND_DISCARD)
        invalidate(node, request->lba, request->sectors);
    if (request->outcome == REQUEST_HIT)
        node_request->tier = TIER_L2;
    else if (node_request->tier == TIER_L2) /* a disk read that was already running fetched it */
        node_request->tier = TIER_DISK;
    node->writes += request->op == COMMAND_WRITE;
    node->reads[node_request->tier] +=
        request->op == COMMAND_READ && node_request->kind != NODE_REQUEST_FOR_PREFETCH;
    node_request->done(node_request);
}

void node_submit(struct node *node, uint64_t now_ns, struct node_request *node_request)
{
    node_request->request.context = node_request;
    node_request->request.arrival_ns = now_ns;
    node_request->tier = TIER_L2;
    LIST_INSERT_HEAD(&node->node_requests, node_request, at_node);
    controller_submit(node->controller, &node_request->request);
}

uint64_t node_next_ns(const struct node *node)
{
    return MIN(medium_next_ns(node), controller_next_ns(node->controller));
}

void node_run(struct node *node, uint64_t now_ns)
{
    if (medium_next_ns(node) <= now_ns)
        run_medium(node, now_ns);
    if (controller_next_ns(node->controller) <= now_ns)
        controller_run(node->controller, now_ns);
}

/* Set-up */

static bool open_l2(struct node *node, const struct settings *settings,
                    const struct device_options *options, struct error *error)
{
    static const struct scatter_ops ops = {is_free, access_ns, seek_ns, issue,
                                           load,    store,     discard, sync_medium};
    const struct tiers_config *config = node->config;
    if (config->l3.enabled)
        node->l3 = l3_new(&config->l3, config->block_sectors,
                          (uint32_t)settings_find(settings, "cache.pages")->number);
    struct controller_world world = {
        .medium = node->disk.medium,
        .hooks = {done, trim, move, node->l3 ? evicted : NULL, node},
    };
    world.medium.arms = node->l3 ? ARMS : 1;
    node->scatter = scatter_new(&ops, node, node->hooks.load != NULL, &world.medium);
    return (node->controller = controller_open(settings, options, &world, error)) != NULL;
}

struct node *node_open(const struct settings *settings, const struct device_options *options,
                       const struct tiers_config *config, unsigned number, struct error *error)
{
    struct node *node = must_allocate(1, sizeof *node);
    *node = (struct node){config, number, .hooks = options->hooks};
    if (member_disk_open(&node->disk, settings, &node->hooks, 0, error) &&
        open_l2(node, settings, options, error))
        return node;
    node_close(node);
    return NULL;
}

void node_close(struct node *node)
{
    if (!node)
        return;
    controller_close(node->controller);
    scatter_free(node->scatter);
    member_disk_close(&node->disk);
    l3_free(node->l3);
    free(node);
}

uint64_t node_capacity_sectors(const struct node *node)
{
    return node->disk.medium.capacity_sectors;
}

struct controller *node_controller(const struct node *node)
{
    return node->controller;
}

static void add_to(cJSON *object, const char *name, uint64_t count)
{
    const cJSON *sum = cJSON_GetObjectItem(object, name);
    result_count(object, name, count + (sum ? (uint64_t)sum->valuedouble : 0));
}

void node_report(const struct node *node, cJSON *tiers)
{
    struct l3_counters l3 = node->l3 ? *l3_counters(node->l3) : (struct l3_counters){0};
    cJSON *sums = result_object(tiers, "l3");
    add_to(sums, "block_hits", l3.hits);
    add_to(sums, "admitted_metadata", l3.admitted_metadata);
    add_to(sums, "admitted_data", l3.admitted_data);
    add_to(sums, "readmitted", l3.readmitted);
    add_to(sums, "refused_runs", l3.refused_runs);
    add_to(sums, "refused_prefetched", l3.refused_prefetched);
    add_to(sums, "bypassed", l3.bypassed);
    add_to(sums, "invalidated", l3.invalidated);

    cJSON *row = result_row(tiers, "nodes");
    result_count(row, "node", node->number);
    result_count(row, "l2_hits", node->reads[TIER_L2]);
    result_count(row, "l3_hits", node->reads[TIER_L3]);
    result_count(row, "misses", node->reads[TIER_DISK]);
    result_count(row, "writes", node->writes);
    result_count(row, "l3_admitted", l3.admitted_metadata + l3.admitted_data + l3.readmitted);
    row = result_row(tiers, "disks");
    result_count(row, "node", node->number);
    member_disk_report(&node->disk, row);
}
