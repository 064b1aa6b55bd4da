#include "board/client/boot.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/paths.h"
#include "board/client/card.h"
#include "board/client/frame.h"
#include "board/client/player.h"
#include "firmware/firmware.h"

#define MAILBOX(field) (BOARD_MAILBOX + offsetof(struct mailbox, field))

#define IMAGE_NAME        "board/firmware.bin"
#define IMAGE_MAX_BYTES   (BOARD_CACHE - BOARD_IMAGE)
#define MAX_START_NS      UINT64_C(1000000000)
#define MAX_CARD_START_NS (70 * MAX_START_NS) /* longer than the card host's own patience */

bool board_flush(const struct board *board, struct error *error)
{
    struct player *player = must_allocate(1, sizeof *player);
    bool ok = player_open(player, board, &(struct player_options){.depth = 1}, error) &&
              player_serve(player, &(struct request){.op = COMMAND_FLUSH}, NULL, error);
    free(player);
    return ok;
}

/* A firmware that cannot flush is stopped all the same, so that the next attempt works. */
bool board_reset(struct board *board, struct error *error)
{
    bool flushed = !board->running || board_flush(board, error);
    link_write(board->link, PORT_CONTROL, 0);
    board->running = board->uses_card = false;
    return link_sync(board->link, error) && flushed;
}

bool board_read_image(const char *path, uint8_t *image, size_t *size, struct error *error)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return error_set(error, "%s: %s", path, strerror(errno));
    *size = fread(image, 1, IMAGE_MAX_BYTES, file);
    bool whole = feof(file) && *size > 0 && *size % 4 == 0;
    fclose(file);
    return whole || error_set(error, "%s: not a firmware image; run `make firmware`", path);
}

/* The image has no variables, so one that is already there is as good as new. */
static void load_image(struct board_link *link, const uint8_t *image, size_t size)
{
    uint32_t crc = frame_crc(image, size);
    if (link_read(link, MAILBOX(image_crc)) == crc)
        return;
    link_write(link, MAILBOX(image_crc), ~crc);
    link_write_words(link, BOARD_IMAGE, LINK_MEMORY, image, size / 4);
    link_write(link, MAILBOX(image_crc), crc);
}

void board_forget_image(const struct board *board)
{
    link_write(board->link, MAILBOX(image_crc), 0);
}

static bool explain_card(struct board *board, struct error *error)
{
    struct board_card card;
    if (!board_read_card(board, &card, error))
        return false;
    board->card_is_absent = card.fault == CARD_NO_RESPONSE;
    return error_set(error, "%s: %s", link_port(board->link), card_fault_text(card.fault));
}

static bool await_start(struct board *board, struct error *error)
{
    struct board_link *link = board->link;
    uint32_t state;
    uint64_t now_ns;
    do {
        link_read_words(link, CLOCK_NS_LOW, LINK_MEMORY, &now_ns, 2);
        state = link_read(link, MAILBOX(state));
        board->uses_card = board->has_card_host && link_read(link, CARD_STATUS) & CARD_SELECTED;
        if (!link_sync(link, error))
            return false;
    } while (state == MAILBOX_STARTING &&
             now_ns < (board->uses_card ? MAX_CARD_START_NS : MAX_START_NS));

    board->card_is_absent = false;
    if (state == MAILBOX_NO_CARD)
        return explain_card(board, error);
    if (state == MAILBOX_RUNNING)
        return true;
    if (state == MAILBOX_STALE)
        return error_set(error,
                         "the board's firmware is older than this program; run `make firmware`");
    if (state == MAILBOX_NO_ROOM)
        return error_set(error, "%s: these settings need more memory than the board's CPU has",
                         link_port(link));
    board_forget_image(board);
    return error_check_failed(error, "%s: the firmware did not start; run `platter board test`",
                              link_port(link));
}

static bool boot(struct board *board, const struct mailbox_orders *orders, struct error *error)
{
    if (orders)
        link_write_words(board->link, MAILBOX(orders), LINK_MEMORY, orders, sizeof *orders / 4);
    link_write(board->link, MAILBOX(state), MAILBOX_STARTING);
    link_write(board->link, PORT_CONTROL, PORT_ATTACH);
    board->running = await_start(board, error);
    if (!board->running)
        board_reset(board, error);
    return board->running;
}

bool board_start(struct board *board, const struct mailbox_orders *orders, struct error *error)
{
    if (!orders)
        return board_reset(board, error) && boot(board, NULL, error);

    if (!board->has_medium_channel)
        return board_needs_update(board, "no medium channel for its firmware", error);
    char path[PATH_MAX];
    if (!path_of_built(IMAGE_NAME, path))
        return error_set(error, "the board's firmware has not been built; run `make firmware`");
    uint8_t *image = must_allocate(IMAGE_MAX_BYTES, 1);
    size_t size = 0;
    bool ok = board_read_image(path, image, &size, error) && board_reset(board, error);
    if (ok)
        load_image(board->link, image, size);
    free(image);
    return ok && boot(board, orders, error);
}

static bool read_memory(const struct board *board, uint32_t address, void *bytes, size_t size,
                        struct error *error)
{
    link_read_words(board->link, address, LINK_MEMORY, bytes, size / 4);
    return link_sync(board->link, error);
}

bool board_read_capacity(const struct board *board, uint64_t *sectors, struct error *error)
{
    return read_memory(board, MAILBOX(capacity_sectors), sectors, sizeof *sectors, error);
}

bool board_read_stored(const struct board *board, uint64_t *sectors, struct error *error)
{
    if (!board_read_capacity(board, sectors, error))
        return false;
    if (!board->uses_card && *sectors > board_sdram_sectors(board))
        *sectors = board_sdram_sectors(board);
    return true;
}

bool board_read_counters(const struct board *board, uint64_t counters[COUNTERS],
                         struct error *error)
{
    uint32_t address = link_read(board->link, MAILBOX(statistics_address)) % BOARD_CACHE +
                       offsetof(struct firmware_statistics, counters);
    return read_memory(board, address, counters, COUNTERS * sizeof *counters, error);
}

bool board_read_meter(const struct board *board, struct mailbox_meter *meter, struct error *error)
{
    return read_memory(board, MAILBOX(meter), meter, sizeof *meter, error);
}
