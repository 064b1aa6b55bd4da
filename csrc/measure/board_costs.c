#include "measure/board_costs.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"
#include "board/client/player.h"

#define BLOCK_SECTORS 8 /* 4 KiB */
#define HIT_BLOCKS    16
#define SETTLE_NS     1000000 /* between timed hits, so that each finds the firmware at rest */
#define MIX_ROUNDS    12
#define MIX_PAGES     64 /* few enough for the mix to fill, so that it evicts */

struct experiment {
    struct board *board;
    struct player player;
    struct random random;
    uint64_t capacity_sectors;
    uint64_t last_response_ns;
    struct error *error;
};

static void note_response(void *context, const struct request *request)
{
    struct experiment *experiment = context;
    experiment->last_response_ns = request->done_ns - request->arrival_ns;
}

static bool begin(struct experiment *experiment, const struct mailbox_orders *orders,
                  uint32_t depth)
{
    struct player_options options = {depth, note_response, experiment};
    experiment->random = (struct random){1};
    if (!board_start(experiment->board, orders, experiment->error) ||
        !board_read_capacity(experiment->board, &experiment->capacity_sectors, experiment->error))
        return false;
    if (experiment->capacity_sectors < 4 * BOARD_MEDIUM_SECTORS)
        return error_set(experiment->error,
                         "measuring the costs needs a --drive of 100 MB or more");
    return player_open(&experiment->player, experiment->board, &options, experiment->error);
}

/* Beyond the stored sectors, so that no data is overwritten and no copying is timed. */
static uint64_t random_block(struct experiment *experiment)
{
    uint64_t blocks = (experiment->capacity_sectors - 2 * BOARD_MEDIUM_SECTORS) / BLOCK_SECTORS;
    return BOARD_MEDIUM_SECTORS + random_below(&experiment->random, blocks) * BLOCK_SECTORS;
}

static bool queue(struct experiment *experiment, uint8_t op, uint64_t lba, uint32_t sectors,
                  uint64_t gap_ns)
{
    struct request request = {.op = op, .lba = lba, .sectors = sectors};
    return player_queue(&experiment->player, &request, gap_ns, experiment->error);
}

static bool drain(struct experiment *experiment)
{
    return player_drain(&experiment->player, experiment->error);
}

/* Each block is read twice: the second time is a hit. A first hit warms the CPU's caches. */
static bool time_hits(struct experiment *experiment, struct mailbox_orders orders, bool automation,
                      cJSON *result, double *overhead_cycles)
{
    orders.config.cache.organization = ORGANIZATION_PAGED;
    orders.config.cache.automation = automation;
    orders.config.prefetch.enabled = false;
    if (!begin(experiment, &orders, 1))
        return false;

    uint64_t lbas[HIT_BLOCKS], total_cycles = 0, total_ns = 0;
    for (int i = 0; i < HIT_BLOCKS; i++)
        if (!queue(experiment, COMMAND_READ, lbas[i] = random_block(experiment), BLOCK_SECTORS, 0))
            return false;
    if (!queue(experiment, COMMAND_READ, lbas[HIT_BLOCKS - 1], BLOCK_SECTORS, SETTLE_NS))
        return false;

    for (int i = 0; i < HIT_BLOCKS; i++) {
        if (!queue(experiment, COMMAND_READ, lbas[i], BLOCK_SECTORS, SETTLE_NS) ||
            !drain(experiment))
            return false;
        total_cycles += link_read(experiment->board->link, PLAYER_OVERHEAD);
        total_ns += experiment->last_response_ns;
    }
    *overhead_cycles = (double)total_cycles / HIT_BLOCKS;
    result_number(result, "overhead_cycles", *overhead_cycles);
    result_number(result, "response_cycles",
                  (double)total_ns * experiment->board->clock_mhz / 1000 / HIT_BLOCKS);
    return true;
}

/* A miss, the reads that follow on from it, a reread, and writes large and small. */
static bool queue_round(struct experiment *experiment)
{
    uint64_t read = random_block(experiment), written = random_block(experiment);
    return queue(experiment, COMMAND_READ, read, BLOCK_SECTORS, 0) &&
           queue(experiment, COMMAND_WRITE, written, BLOCK_SECTORS, 0) &&
           queue(experiment, COMMAND_READ, random_block(experiment), BLOCK_SECTORS, 0) &&
           queue(experiment, COMMAND_WRITE, random_block(experiment), 64, 0) &&
           queue(experiment, COMMAND_READ, read + BLOCK_SECTORS, 64, 0) &&
           queue(experiment, COMMAND_READ, read + BLOCK_SECTORS + 64, 64, 0) &&
           queue(experiment, COMMAND_READ, read, BLOCK_SECTORS, 0) &&
           queue(experiment, COMMAND_READ, written, BLOCK_SECTORS, 0);
}

/* With the firmware at rest no guard is set, so the hardware serves these if it may. */
static bool queue_quiet_round(struct experiment *experiment)
{
    uint64_t lba = random_block(experiment);
    return queue(experiment, COMMAND_WRITE, lba, 32, SETTLE_NS) &&
           queue(experiment, COMMAND_READ, lba, 32, SETTLE_NS);
}

static bool meter_mix(struct experiment *experiment, struct mailbox_orders orders,
                      enum organization organization, bool automation, struct mailbox_meter *sums)
{
    orders.metering = METER_IN_MAILBOX;
    orders.config.cache.pages = MIX_PAGES;
    orders.config.cache.organization = organization;
    orders.config.cache.automation = automation;

    struct mailbox_meter before, after;
    if (!begin(experiment, &orders, 4) ||
        !board_read_meter(experiment->board, &before, experiment->error))
        return false;
    for (int round = 0; round < MIX_ROUNDS; round++)
        if (!queue_round(experiment))
            return false;
    if (!queue(experiment, COMMAND_FLUSH, 0, 0, 0) || !drain(experiment))
        return false;
    for (int round = 0; round < MIX_ROUNDS && automation; round++)
        if (!queue_quiet_round(experiment))
            return false;
    if (!drain(experiment) || !board_read_meter(experiment->board, &after, experiment->error))
        return false;

    for (int cost = 0; cost < COSTS; cost++) {
        sums->counts[cost] += after.counts[cost] - before.counts[cost];
        sums->total_ns[cost] += after.total_ns[cost] - before.total_ns[cost];
    }
    return true;
}

static void report_operations(const struct mailbox_meter *sums, uint32_t clock_mhz, cJSON *result)
{
    for (int cost = 0; cost < COSTS; cost++) {
        cJSON *row = result_row(result, "operations");
        double cycles = (double)sums->total_ns[cost] * clock_mhz / 1000;
        result_text(row, "name", cost_name(cost));
        result_count(row, "samples", sums->counts[cost]);
        result_number(row, "cycles", sums->counts[cost] ? round(cycles / sums->counts[cost]) : NAN);
    }
}

bool board_measure_costs(struct board *board, const struct mailbox_orders *orders, cJSON *result,
                         struct error *error)
{
    struct experiment *experiment = must_allocate(1, sizeof *experiment);
    experiment->board = board;
    experiment->error = error;

    double on_cycles, off_cycles;
    struct mailbox_meter sums = {0};
    bool ok =
        time_hits(experiment, *orders, true, result_object(result, "hit.on"), &on_cycles) &&
        time_hits(experiment, *orders, false, result_object(result, "hit.off"), &off_cycles) &&
        meter_mix(experiment, *orders, ORGANIZATION_PAGED, true, &sums) &&
        meter_mix(experiment, *orders, ORGANIZATION_PAGED, false, &sums) &&
        meter_mix(experiment, *orders, ORGANIZATION_SEGMENTED, false, &sums) &&
        board_reset(board, error);
    if (ok) {
        result_number(result, "hit.overhead_ratio", off_cycles / on_cycles);
        report_operations(&sums, board->clock_mhz, result);
    }
    free(experiment);
    return ok;
}
