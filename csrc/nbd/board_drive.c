#include "nbd/board_drive.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/memory.h"
#include "board/client/boot.h"

struct board_drive {
    struct board board;
    struct player player;
    uint64_t sectors;
    void (*warn)(const char *format, ...);

    pthread_mutex_t lock; /* of the board and the counts */
    atomic_bool stopping;
    sem_t stop;
    uint64_t requests[COMMAND_DISCARD + 1], bytes[COMMAND_DISCARD + 1], errors;
};

static bool open_player(struct board_drive *drive, struct error *error)
{
    return player_open(&drive->player, &drive->board, &(struct player_options){.depth = 1}, error);
}

struct board_drive *board_drive_open(const char *port, void (*warn)(const char *format, ...),
                                     struct error *error)
{
    struct board_drive *drive = must_allocate(1, sizeof *drive);
    drive->warn = warn;
    pthread_mutex_init(&drive->lock, NULL);
    sem_init(&drive->stop, 0, 0);
    if (board_connect(&drive->board, port, error)) {
        if (!drive->board.running)
            error_set(error, "%s: the board's firmware is not running; use `platter board start`",
                      port);
        else if (board_read_stored(&drive->board, &drive->sectors, error) &&
                 open_player(drive, error))
            return drive;
        link_close(drive->board.link);
    }
    free(drive);
    return NULL;
}

uint64_t board_drive_sectors(const struct board_drive *drive)
{
    return drive->sectors;
}

/* A failed command leaves the player to be cleared. If that fails too, the board is lost. */
static int serve(struct board_drive *drive, const struct request *request, void *data)
{
    struct error error = {0};
    if (player_move(&drive->player, request, data, NULL, &error)) {
        drive->requests[request->op]++;
        drive->bytes[request->op] += request->sectors * SECTOR_BYTES;
        return 0;
    }
    drive->errors++;
    drive->warn("%s", error.text);
    if (!open_player(drive, &error))
        board_drive_stop(drive);
    return EIO;
}

int board_drive_serve(struct board_drive *drive, const struct request *request, void *data)
{
    pthread_mutex_lock(&drive->lock);
    int failure = drive->stopping ? ESHUTDOWN : serve(drive, request, data);
    pthread_mutex_unlock(&drive->lock);
    return failure;
}

void board_drive_stop(struct board_drive *drive)
{
    drive->stopping = true;
    sem_post(&drive->stop);
}

bool board_drive_finish(struct board_drive *drive, struct error *error)
{
    while (sem_wait(&drive->stop) != 0)
        continue; /* a signal */
    pthread_mutex_lock(&drive->lock);
    bool flushed = board_flush(&drive->board, error);
    pthread_mutex_unlock(&drive->lock);
    return flushed;
}

cJSON *board_drive_report(const struct board_drive *drive)
{
    cJSON *result = result_new("serve");
    result_text(result, "board", drive->board.name);
    result_text(result, "medium", drive->board.uses_card ? "card" : "sdram");
    result_count(result, "reads", drive->requests[COMMAND_READ]);
    result_count(result, "writes", drive->requests[COMMAND_WRITE]);
    result_count(result, "flushes", drive->requests[COMMAND_FLUSH]);
    result_count(result, "bytes_read", drive->bytes[COMMAND_READ]);
    result_count(result, "bytes_written", drive->bytes[COMMAND_WRITE]);
    result_count(result, "errors", drive->errors);
    return result;
}
