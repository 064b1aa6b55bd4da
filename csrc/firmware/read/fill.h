/*
 * Moves what the fetches have read into the cache. Space is taken only as sectors arrive, and the
 * bytes are loaded at that moment, so they are never older than a destage that went before.
 *
 * What no command waits for comes last in a pass, one run or a few pages at a time. If a command
 * needs a read slot and both are taken, the firmware drops the older read's unused prefetch.
 */
#ifndef PLATTER_FIRMWARE_READ_FILL_H
#define PLATTER_FIRMWARE_READ_FILL_H

#include <stdbool.h>

struct firmware;

/* Takes in what tasks wait for, and lets them go on. */
void fill_needed(struct firmware *firmware);

/* The same, for tasks that have joined a fetch since. */
void fill_joined(struct firmware *firmware);

/* The sequencer has finished the run that it had from a fetch. */
void fill_run_ended(struct firmware *firmware);

/* Takes in look-behind that a task waits for, to save the arm the trip. True if more is coming. */
bool fill_wanted_behind(struct firmware *firmware);

/* What can wait until the arm has been given its next job. */
void fill_rest(struct firmware *firmware);

/* Frees the slot of a finished job that no task waits for, and loses the rest of its prefetch. */
bool fill_can_give_up(const struct firmware *firmware);
void fill_give_up(struct firmware *firmware);

#endif
