/* A board's own drive, with its firmware already running, as a block device for many threads. */
#ifndef PLATTER_NBD_BOARD_DRIVE_H
#define PLATTER_NBD_BOARD_DRIVE_H

#include "base/result.h"
#include "board/client/player.h"

struct board_drive;

/* `warn` is told why a request failed. NULL on an error. */
struct board_drive *board_drive_open(const char *port, void (*warn)(const char *format, ...),
                                     struct error *error);

uint64_t board_drive_sectors(const struct board_drive *drive);

/* Waits for its turn, and then until the request is done. Returns 0 or an errno. */
int board_drive_serve(struct board_drive *drive, const struct request *request, void *data);

/* A signal handler may call it. */
void board_drive_stop(struct board_drive *drive);

/* Waits until it is stopped or the board is lost, refuses any more requests, and flushes. */
bool board_drive_finish(struct board_drive *drive, struct error *error);

cJSON *board_drive_report(const struct board_drive *drive);

#endif
