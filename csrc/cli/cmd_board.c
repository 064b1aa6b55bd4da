/* platter board: a board as a whole drive, with the firmware on its own CPU. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/output.h"
#include "board/client/card.h"
#include "board/client/player.h"
#include "cli/board_options.h"
#include "measure/board_costs.h"
#include "measure/board_replay.h"
#include "measure/board_test.h"

/* A file is held in memory. This much is twenty minutes of the serial line. */
#define MAX_FILE_BYTES ((size_t)256 << 20)

struct job {
    const struct cli *cli;
    char **operands; /* after the action's name */
    struct board_wishes wishes;
    struct board board;
    cJSON *result;
    struct error *error;
};

static bool start_if_needed(struct job *job)
{
    if (job->board.uses_card && job->wishes.restart && !cli_flag(job->cli, "medium"))
        cli_note("the firmware starts again on the SDRAM; add --medium card to keep to the card");
    return board_prepare(&job->board, &job->wishes, job->result, job->error);
}

static bool start(struct job *job)
{
    job->wishes.restart = true;
    return start_if_needed(job);
}

static bool info(struct job *job)
{
    const struct geometry *geometry = &job->board.geometry;
    result_count(job->result, "pages", geometry->pages);
    result_count(job->result, "page_bytes", SECTOR_BYTES << geometry->index_bits);
    result_count(job->result, "hash_bits", geometry->hash_bits);
    result_count(job->result, "chain_limit", geometry->chain_limit);
    struct board_card card;
    if (!board_read_card(&job->board, &card, job->error))
        return false;
    uint64_t stored_sectors =
        job->board.uses_card ? card.sectors : board_sdram_sectors(&job->board);
    result_count(job->result, "stored_bytes", stored_sectors * SECTOR_BYTES);
    result_flag(job->result, "running", job->board.running);
    if (job->board.running)
        result_text(job->result, "medium", job->board.uses_card ? "card" : "sdram");
    if (job->board.uses_card)
        result_count(job->result, "card_retries", card.retries);
    return true;
}

static bool test(struct job *job)
{
    struct board_test_options options = {.settings = job->cli->settings,
                                         .memory_bytes = UINT32_MAX,
                                         .needs_card = job->wishes.medium == MEDIUM_CARD};
    return cli_number(job->cli, "memory", VALUE_BYTES, SECTOR_BYTES, UINT32_MAX,
                      &options.memory_bytes, job->error) &&
           board_test(&job->board, &options, job->result, job->error);
}

static bool flush(struct job *job)
{
    return start_if_needed(job) && board_flush(&job->board, job->error);
}

static bool evict(struct job *job)
{
    return start_if_needed(job) && board_start(&job->board, NULL, job->error);
}

static bool parse_sectors(const char *name, const char *text, uint64_t *sectors,
                          struct error *error)
{
    char *end;
    errno = 0;
    *sectors = strtoull(text, &end, 10);
    if (*text < '0' || *text > '9' || *end != '\0' || errno != 0)
        return error_set(error, "%s is '%.100s'; give a whole number of sectors", name, text);
    return true;
}

static bool check_extent(uint64_t lba, uint64_t sectors, uint64_t limit, struct error *error)
{
    if (lba <= limit && sectors <= limit - lba)
        return true;
    return error_set(error,
                     "%" PRIu64 " sectors from %" PRIu64 " do not fit: the board stores sectors 0 "
                     "to %" PRIu64,
                     sectors, lba, limit - 1);
}

static bool refuse_size(const char *what, struct error *error)
{
    return error_set(error, "%s: over %zu MiB; use `platter serve --port` for so much", what,
                     MAX_FILE_BYTES >> 20);
}

/* The SDRAM's size is known without disturbing the firmware. A card's is not. */
static bool prepare_extent(struct job *job, uint64_t lba, uint64_t sectors)
{
    const struct board *board = &job->board;
    bool starts = job->wishes.restart || !board->running;
    bool on_card = starts ? job->wishes.medium == MEDIUM_CARD : board->uses_card;
    uint64_t stored_sectors;
    return (on_card || !board->has_cpu ||
            check_extent(lba, sectors, board_sdram_sectors(board), job->error)) &&
           start_if_needed(job) && board_read_stored(board, &stored_sectors, job->error) &&
           check_extent(lba, sectors, stored_sectors, job->error) &&
           (sectors <= MAX_FILE_BYTES / SECTOR_BYTES || refuse_size("SECTORS", job->error));
}

static bool move_bytes(struct job *job, uint8_t op, uint64_t lba, uint64_t sectors, char *bytes)
{
    if (!prepare_extent(job, lba, sectors))
        return false;
    struct request request = {.op = op, .lba = lba, .sectors = sectors};
    struct player *player = must_allocate(1, sizeof *player);
    bool ok = player_open(player, &job->board, &(struct player_options){.depth = 1}, job->error) &&
              player_move(player, &request, bytes, cli_progress, job->error);
    free(player);
    result_count(job->result, "sectors", sectors);
    return ok;
}

static bool load_sectors(const char *path, char *bytes, uint64_t *sectors, struct error *error)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return error_set(error, "%s: %s", path, strerror(errno));
    size_t size = fread(bytes, 1, MAX_FILE_BYTES + 1, file);
    int cause = ferror(file) ? errno : 0;
    fclose(file);

    *sectors = size / SECTOR_BYTES;
    if (cause)
        return error_set(error, "%s: %s", path, strerror(cause));
    if (size > MAX_FILE_BYTES)
        return refuse_size(path, error);
    if (size % SECTOR_BYTES != 0)
        return error_set(error,
                         "%s: %zu bytes are not whole sectors; pad it with `truncate -s %%512`",
                         path, size);
    return true;
}

static bool save_sectors(const char *path, const char *bytes, uint64_t sectors, struct error *error)
{
    struct output *output = output_open(path, error);
    if (output)
        fwrite(bytes, SECTOR_BYTES, sectors, output_stream(output));
    return output_close(output, output != NULL, error);
}

static bool write_file(struct job *job)
{
    uint64_t lba, sectors = 0;
    char *bytes = must_allocate(MAX_FILE_BYTES + 1, 1);
    bool ok = parse_sectors("LBA", job->operands[0], &lba, job->error) &&
              load_sectors(job->operands[1], bytes, &sectors, job->error) &&
              move_bytes(job, COMMAND_WRITE, lba, sectors, bytes);
    free(bytes);
    return ok;
}

static bool read_file(struct job *job)
{
    uint64_t lba, sectors;
    char *bytes = must_allocate(MAX_FILE_BYTES, 1);
    bool ok = parse_sectors("LBA", job->operands[0], &lba, job->error) &&
              parse_sectors("SECTORS", job->operands[1], &sectors, job->error) &&
              move_bytes(job, COMMAND_READ, lba, sectors, bytes) &&
              save_sectors(job->operands[2], bytes, sectors, job->error);
    free(bytes);
    return ok;
}

static bool replay(struct job *job)
{
    static const char *const modes[] = {"paced", "closed", NULL};
    unsigned mode = 0;
    uint64_t depth = COMMAND_IDS;
    if (!cli_choice(job->cli, "replay", modes, &mode, job->error) ||
        !cli_number(job->cli, "queue-depth", VALUE_COUNT, 1, COMMAND_IDS, &depth, job->error))
        return false;
    if (job->board.uses_card && !job->wishes.restart)
        return error_set(job->error,
                         "the firmware is using the card, and a trace's writes store zeros; add "
                         "--medium card to allow that, or --medium sdram");
    struct trace *trace = trace_open(job->operands[0], &job->cli->trace, job->error);
    if (!trace)
        return false;

    result_text(job->result, "trace", job->operands[0]);
    result_text(job->result, "replay", modes[mode]);
    result_count(job->result, "queue_depth", depth);
    struct board_replay_options options = {depth, mode == 1, cli_progress};
    bool ok =
        start_if_needed(job) && board_replay(&job->board, trace, &options, job->result, job->error);
    cli_progress_clear();
    if (ok)
        trace_tell_notes(trace, cli_note);
    trace_close(trace);
    return ok;
}

static bool costs(struct job *job)
{
    struct mailbox_orders orders;
    settings_report(job->cli->settings, job->result);
    return board_orders(&job->board, job->cli->settings, &orders, job->error) &&
           board_measure_costs(&job->board, &orders, job->result, job->error);
}

static const struct action {
    const char *name;
    const char *operands;
    int operand_count;
    bool (*act)(struct job *job);
} actions[] = {
    {"info", "", 0, info},
    {"test", "", 0, test},
    {"start", "", 0, start},
    {"run", " TRACE", 1, replay},
    {"write", " LBA FILE", 2, write_file},
    {"read", " LBA SECTORS FILE", 3, read_file},
    {"flush", "", 0, flush},
    {"evict", "", 0, evict},
    {"costs", "", 0, costs},
    {NULL},
};

static bool run(const struct cli *cli, struct error *error)
{
    const struct action *action = actions;
    while (action->name && strcmp(action->name, cli->operands[0]) != 0)
        action++;
    if (!action->name)
        return error_set(error, "unknown action '%.100s'; see `platter board --help`",
                         cli->operands[0]);
    if (cli->operand_count != 1 + action->operand_count)
        return error_set(error, "the form is: platter board %s%s --port DEVICE", action->name,
                         action->operands);

    struct job job = {.cli = cli, .operands = cli->operands + 1, .error = error};
    if (!board_options_read(cli, &job.wishes, error) ||
        !board_connect(&job.board, cli_text(cli, "port"), error))
        return false;
    job.result = result_new("board");
    result_text(job.result, "action", action->name);
    result_text(job.result, "board", job.board.name);
    result_count(job.result, "clock_mhz", job.board.clock_mhz);
    bool ok = action->act(&job);
    link_close(job.board.link);
    if (ok || cJSON_HasObjectItem(job.result, "link")) /* a test's verdicts so far */
        cli_print(cli, job.result);
    else
        cJSON_Delete(job.result);
    return ok;
}

const struct cli_command cmd_board = {
    .name = "board",
    .summary = "Use an FPGA board as a whole drive, with the firmware on its own CPU",
    .description =
        "Actions:\n"
        "  info                   say which board this is\n"
        "  test                   test its link, its SDRAM (erasing it) and its card (only "
        "reading)\n"
        "  start                  start the firmware with these settings and an empty cache\n"
        "  run TRACE              play a trace in real time; its writes store zeros\n"
        "  write LBA FILE         write a file, from that sector on\n"
        "  read LBA SECTORS FILE  read sectors into a file\n"
        "  flush                  destage every dirty sector\n"
        "  evict                  flush, and empty the cache\n"
        "  costs                  measure automation and the firmware's operations\n"
        "\n"
        "All but the first two need a board with a CPU. They start the firmware first if it is not "
        "running, or\n"
        "if settings, --medium or --delays are given.",
    .operands = "ACTION ...",
    .min_operands = 1,
    .max_operands = 4,
    .groups = CLI_SETTINGS | CLI_TRACE | CLI_JSON,
    .options =
        (const struct cli_option[]){
            {"port", "DEVICE", "the board's serial port", 0},
            BOARD_OPTIONS,
            {"memory", "SIZE", "for test: only this much of the SDRAM", 0},
            {"replay", "MODE", "for run: paced (the default) keeps the gaps; closed does not", 0},
            {"queue-depth", "N", "for run: requests outstanding, at most 32 (the default)", 0},
            {NULL},
        },
    .run = run,
};
