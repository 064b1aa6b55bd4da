#include "board/client/player.h"

#include <inttypes.h>
#include <sys/param.h>

#include "board/client/card.h"
#include "board/mailbox.h"
#include "model/pins.h"

#define PART_SECTORS  256
#define PATIENCE_TIME 7 /* in CLOCK_NS_HIGH's units of 4.3 s */

struct log_entry {
    uint32_t what, stamp;
};

static uint32_t low_half(uint32_t word)
{
    return word & 0xffff;
}

static uint32_t high_half(uint32_t word)
{
    return word >> 16;
}

static void take_entry(struct player *player, struct log_entry entry)
{
    if (player->begun > 0)
        player->now_cycles += entry.stamp - player->last_stamp;
    player->last_stamp = entry.stamp;
    uint64_t now_ns = player->now_cycles * 1000 / player->board->clock_mhz;

    struct completion completion = completion_from_beat(entry.what);
    struct request *request = &player->outstanding[completion.id];
    if (entry.what & PLAYER_LOG_BEGAN) {
        *request = player->waiting[player->begun++ % PLAYER_PLACES];
        request->arrival_ns = now_ns;
        return;
    }
    player->ended++;
    request->done_ns = now_ns;
    request->status = player->last_status = completion.status;
    request->automated = completion.automated;
    request->cycles = completion.cycles;
    if (player->options.done)
        player->options.done(player->options.context, request);
}

/* Time is the board's own, so that a slow simulation is not taken for a hang. */
static bool check_health(struct player *player, bool progress, struct error *error)
{
    struct board_link *link = player->board->link;
    uint32_t time, state_and_address[2];
    link_read_words(link, CLOCK_NS_HIGH, LINK_MEMORY, &time, 1);
    link_read_words(link, BOARD_MAILBOX + offsetof(struct mailbox, state), LINK_MEMORY,
                    state_and_address, 2);
    if (!link_sync(link, error))
        return false;
    if (progress)
        player->progress_time = time;
    if (state_and_address[0] == MAILBOX_TRAPPED)
        return error_check_failed(error, "%s: the board's firmware crashed at address %#x",
                                  link_port(link), state_and_address[1]);
    if (time - player->progress_time > PATIENCE_TIME)
        return error_check_failed(error, "%s: the board's firmware has done nothing for 30 seconds",
                                  link_port(link));
    return true;
}

static bool poll_log(struct player *player, bool progress, struct error *error)
{
    struct board_link *link = player->board->link;
    link_write(link, PLAYER_CONTROL,
               player->options.depth | (player->real_data ? PLAYER_REAL_DATA : 0));
    uint32_t count = MIN(high_half(link_read(link, PLAYER_QUEUES)), PLAYER_PLACES);
    struct log_entry entries[PLAYER_PLACES];
    link_read_words(link, PLAYER_LOG, LINK_QUEUE, entries, 2 * count);
    if (!check_health(player, progress || count > 0 || player->begun == player->ended, error))
        return false;
    for (uint32_t i = 0; i < count; i++)
        take_entry(player, entries[i]);
    return true;
}

bool player_open(struct player *player, const struct board *board,
                 const struct player_options *options, struct error *error)
{
    *player = (struct player){.board = board, .options = *options};
    for (bool first = true;; first = false) {
        uint32_t control;
        link_write(board->link, PLAYER_CONTROL, PLAYER_CLEAR);
        link_read_words(board->link, PLAYER_CONTROL, LINK_MEMORY, &control, 1);
        if (!check_health(player, first, error))
            return false;
        if (high_half(control) == 0)
            break;
    }
    link_write(board->link, PLAYER_CONTROL, PLAYER_CLEAR); /* the last completion's entry */
    return true;
}

bool player_queue(struct player *player, const struct request *request, uint64_t gap_ns,
                  struct error *error)
{
    while (player->queued - player->begun == PLAYER_PLACES)
        if (!poll_log(player, false, error))
            return false;
    player->waiting[player->queued++ % PLAYER_PLACES] = *request;

    struct command_beat beat = command_to_beat(&(struct command){.lba = request->lba,
                                                                 .sectors = request->sectors,
                                                                 .op = request->op,
                                                                 .hint = request->hint,
                                                                 .fua = request->fua});
    uint32_t gap_cycles = MIN(gap_ns, PLAYER_MAX_GAP_NS) * player->board->clock_mhz / 1000;
    uint32_t words[] = {(uint32_t)beat.low, (uint32_t)(beat.low >> 32), beat.high, gap_cycles};
    link_write_words(player->board->link, PLAYER_COMMAND, LINK_QUEUE, words, 4);
    return true;
}

bool player_drain(struct player *player, struct error *error)
{
    while (player->ended != player->queued)
        if (!poll_log(player, false, error))
            return false;
    return true;
}

/* Moves as many of the words as the board's queue has, or has room for. */
static size_t move_words(struct board_link *link, bool write, char *words, size_t count)
{
    if (count == 0)
        return 0;
    uint32_t levels = link_read(link, PLAYER_BYTES);
    count = MIN(count, write ? PLAYER_PLACES - low_half(levels) : high_half(levels));
    if (write)
        link_write_words(link, PLAYER_DATA, LINK_QUEUE, words, count);
    else
        link_read_words(link, PLAYER_DATA, LINK_QUEUE, words, count);
    return count;
}

static bool explain_failure(const struct player *player, const struct request *request,
                            struct error *error)
{
    static const char *const failures[] = {"", "a medium error", "a bus error", "invalid"};
    struct board_card card;
    return board_read_card(player->board, &card, error) &&
           error_check_failed(error, "%s: the command at sector %" PRIu64 " ended as %s%s%s",
                              link_port(player->board->link), request->lba,
                              failures[player->last_status], card.fault ? ": " : "",
                              card.fault ? card_fault_text(card.fault) : "");
}

bool player_serve(struct player *player, const struct request *request, void *bytes,
                  struct error *error)
{
    size_t left = bytes ? request->sectors * SECTOR_BYTES / 4 : 0;
    char *next = bytes;

    player->real_data = bytes != NULL;
    player->last_status = STATUS_OK;

    /* Pause first: under the last request's control word, this one could start without its bytes.
     */
    link_write(player->board->link, PLAYER_CONTROL, 0);
    if (!player_queue(player, request, 0, error))
        return false;
    while (player->last_status == STATUS_OK && (left > 0 || player->ended != player->queued)) {
        size_t moved = move_words(player->board->link, request->op == COMMAND_WRITE, next, left);
        if (!poll_log(player, moved > 0, error))
            return false;
        left -= moved;
        next = moved ? next + 4 * moved : next;
    }
    player->real_data = false;
    return player->last_status == STATUS_OK || explain_failure(player, request, error);
}

bool player_move(struct player *player, const struct request *request, void *bytes,
                 void (*progress)(double fraction, uint64_t count, const char *things),
                 struct error *error)
{
    if (request->op == COMMAND_FLUSH)
        return player_serve(player, request, NULL, error);
    for (uint64_t done = 0; done < request->sectors; done += PART_SECTORS) {
        struct request part = *request;
        part.lba += done;
        part.sectors = MIN(request->sectors - done, PART_SECTORS);
        if (progress)
            progress((double)done / (double)request->sectors, done, "sectors");
        if (!player_serve(player, &part, (char *)bytes + done * SECTOR_BYTES, error))
            return false;
    }
    return true;
}
