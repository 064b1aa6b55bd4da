/*
 * Moves what the fetches have read into the cache. Space is taken only as sectors arrive, and the
 * bytes are loaded at that moment, so they are never older than a destage that went before.
 *
 * A slow processor takes in pages more slowly than the medium reads them. So what no command waits
 * for comes last in a pass, a few pages at a time, and is given up if it keeps one from the arm.
 */
#ifndef PLATTER_FIRMWARE_READ_FILL_H
#define PLATTER_FIRMWARE_READ_FILL_H

#include <stdbool.h>

struct firmware;

/* Takes in what tasks wait for, and lets them go on. */
void fill_needed(struct firmware *firmware);

/* Takes in look-behind that a task is waiting for, before the arm is sent after it. */
void fill_wanted_behind(struct firmware *firmware);

/* What can wait until the arm has been given its next job. */
void fill_rest(struct firmware *firmware);

/* Frees the slot of a finished job that no task waits for, and loses the rest of its prefetch. */
bool fill_can_give_up(const struct firmware *firmware);
void fill_give_up(struct firmware *firmware);

#endif
