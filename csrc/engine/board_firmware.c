#include "engine/board_firmware.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "engine/board_frame.h"
#include "engine/board_player.h"
#include "sim/drive/drive.h"
#include "sim/firmware_settings.h"
#include "sim/hardware.h"
#include "sim/memory.h"
#include "sim/paths.h"

#define MAILBOX(field) (BOARD_MAILBOX + offsetof(struct mailbox, field))

#define IMAGE_NAME      "board/firmware.bin"
#define IMAGE_MAX_BYTES (BOARD_CACHE - BOARD_IMAGE)
#define MAX_START_NS    1000000000u

static bool number_policy(const struct policy_type *policy, uint32_t *number)
{
    for (*number = 0; policy_numbered(*number); ++*number)
        if (policy_numbered(*number) == policy)
            return true;
    return false;
}

bool board_orders(const struct board *board, const struct settings *settings,
                  struct mailbox_orders *orders, struct error *error)
{
    if (board->kind != BOARD_ULX3S)
        return error_set(error, "%s: the %s has no CPU; use `platter run --engine board` with it",
                         link_port(board->link), board->name);

    struct hardware hardware;
    const struct policy_type *policy;
    memset(orders, 0, sizeof *orders);
    if (!hardware_from_settings(settings, &hardware, error) ||
        !firmware_from_settings(settings, &orders->config, &policy, error) ||
        !drive_datasheet(settings, &orders->drive, error))
        return false;
    if (!number_policy(policy, &orders->policy))
        return settings_refuse(settings, "cache.policy", NULL, error,
                               "a board has only the built-in policies");
    orders->size_bytes = sizeof *orders;
    memset(orders->config.cost_ns, 0, sizeof orders->config.cost_ns); /* its time is real */

    /* The firmware can leave some of the core's pages unused. */
    if (hardware.geometry.pages < board->geometry.pages) {
        hardware.geometry.pages = board->geometry.pages;
        hardware.geometry.hash_bits = board->geometry.hash_bits;
    }
    return board_check_geometry(board, &hardware.geometry, error);
}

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
    board->running = false;
    return link_sync(board->link, error) && flushed;
}

static bool read_image(uint8_t *image, size_t *size, struct error *error)
{
    char path[PATH_MAX];
    if (!path_of_built(IMAGE_NAME, path))
        return error_set(error, "the board's firmware has not been built; run `make firmware`");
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

static bool await_start(struct board_link *link, struct error *error)
{
    uint32_t state, now_ns;
    do {
        link_read_words(link, CLOCK_NS_LOW, LINK_MEMORY, &now_ns, 1);
        state = link_read(link, MAILBOX(state));
        if (!link_sync(link, error))
            return false;
    } while (state == MAILBOX_STARTING && now_ns < MAX_START_NS);

    if (state == MAILBOX_RUNNING)
        return true;
    if (state == MAILBOX_STALE)
        return error_set(error,
                         "the board's firmware is older than this program; run `make firmware`");
    if (state == MAILBOX_NO_ROOM)
        return error_set(error, "%s: these settings need more memory than the board's CPU has",
                         link_port(link));
    link_write(link, MAILBOX(image_crc), 0);
    return error_check_failed(error, "%s: the firmware did not start; is the SDRAM working?",
                              link_port(link));
}

static bool boot(struct board *board, const struct mailbox_orders *orders, struct error *error)
{
    if (orders)
        link_write_words(board->link, MAILBOX(orders), LINK_MEMORY, orders, sizeof *orders / 4);
    link_write(board->link, MAILBOX(state), MAILBOX_STARTING);
    link_write(board->link, PORT_CONTROL, PORT_ATTACH);
    board->running = await_start(board->link, error);
    if (!board->running)
        board_reset(board, error);
    return board->running;
}

bool board_start(struct board *board, const struct mailbox_orders *orders, struct error *error)
{
    if (!orders)
        return board_reset(board, error) && boot(board, NULL, error);

    uint8_t *image = must_allocate(IMAGE_MAX_BYTES, 1);
    size_t size = 0;
    bool ok = read_image(image, &size, error) && board_reset(board, error);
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

bool board_read_counters(const struct board *board, uint64_t counters[COUNTERS],
                         struct error *error)
{
    uint32_t address = link_read(board->link, MAILBOX(counters_address)) % BOARD_CACHE;
    return read_memory(board, address, counters, COUNTERS * sizeof *counters, error);
}

bool board_read_meter(const struct board *board, struct mailbox_meter *meter, struct error *error)
{
    return read_memory(board, MAILBOX(meter), meter, sizeof *meter, error);
}
