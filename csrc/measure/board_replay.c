#include "measure/board_replay.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "board/client/boot.h"
#include "board/client/player.h"
#include "sim/statistics.h"

struct replay {
    struct player player;
    struct trace *trace;
    const struct board_replay_options *options;
    uint64_t capacity_sectors;
    struct statistics *statistics;
};

static void count_request(void *context, const struct request *request)
{
    struct replay *replay = context;
    statistics_add(replay->statistics, request);
    replay->options->progress(trace_progress(replay->trace), replay->player.ended, "requests");
}

static bool place(const struct replay *replay, const struct trace_record *record,
                  struct request *request, struct error *error)
{
    *request = (struct request){
        .sectors = record->sectors, .op = record->op, .hint = record->hint, .fua = record->fua};
    if (record->op == COMMAND_FLUSH)
        return true;
    if (!trace_place(replay->trace, record, &request->lba, error))
        return false;
    if (request->lba + request->sectors > replay->capacity_sectors)
        return error_set(error,
                         "%s:%" PRIu64 ": sectors %" PRIu64 " to %" PRIu64
                         " run past the end of the drive, which has %" PRIu64
                         "; use a larger --drive",
                         trace_name(replay->trace), record->line, request->lba,
                         request->lba + request->sectors - 1, replay->capacity_sectors);
    return true;
}

/* Only a discard can be too long for one command. */
static bool queue_in_parts(struct player *player, struct request request, uint64_t gap_ns,
                           struct error *error)
{
    while (request.sectors > COMMAND_MAX_SECTORS) {
        struct request part = request;
        part.sectors = COMMAND_MAX_SECTORS;
        if (!player_queue(player, &part, gap_ns, error))
            return false;
        request.lba += part.sectors;
        request.sectors -= part.sectors;
        gap_ns = 0;
    }
    return player_queue(player, &request, gap_ns, error);
}

static bool play(struct replay *replay, struct error *error)
{
    struct trace_record record;
    uint64_t last_ns = 0;
    enum trace_step step;
    while ((step = trace_next(replay->trace, &record, error)) == TRACE_RECORD) {
        struct request request;
        uint64_t gap_ns = replay->options->closed ? 0 : record.time_ns - last_ns;
        last_ns = record.time_ns;
        if (!place(replay, &record, &request, error) ||
            !queue_in_parts(&replay->player, request, gap_ns, error))
            return false;
    }
    return step == TRACE_END && player_drain(&replay->player, error);
}

static void report(struct statistics *statistics, cJSON *result)
{
    /* The host on the board sees when a command ends, but not what became of it on the way. */
    static const char *const unseen[] = {"read_hits",      "read_partial",     "read_misses",
                                         "read_hit_ratio", "service_total_ms", "time_ms"};
    statistics_report(statistics, result);
    for (size_t i = 0; i < sizeof unseen / sizeof *unseen; i++)
        cJSON_DeleteItemFromObject(result, unseen[i]);
    cJSON_DeleteItemFromObject(result_object(result, "detail"), "series");

    /* Nor does it see what is dirty. */
    cJSON_DeleteItemFromObject(result, "dirty_ratio");
    result_number(result, "dirty_ratio.mean", NAN);
    result_number(result, "dirty_ratio.max", NAN);
    result_number(result, "dirty_ratio.last", NAN);
}

bool board_replay(const struct board *board, struct trace *trace,
                  const struct board_replay_options *options, cJSON *result, struct error *error)
{
    struct replay *replay = must_allocate(1, sizeof *replay);
    replay->trace = trace;
    replay->options = options;
    replay->statistics = statistics_new();

    struct player_options player = {options->queue_depth, count_request, replay};
    uint64_t before[COUNTERS], after[COUNTERS];
    bool ok = board_read_capacity(board, &replay->capacity_sectors, error) &&
              player_open(&replay->player, board, &player, error) &&
              board_read_counters(board, before, error) && play(replay, error) &&
              board_read_counters(board, after, error);
    if (ok) {
        report(replay->statistics, result);
        for (int i = 0; i < COUNTERS; i++)
            result_count(result, counter_name(i), after[i] - before[i]);
    }
    free(replay->statistics);
    free(replay);
    return ok;
}
