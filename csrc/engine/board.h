/* The `board` engine: the core on an FPGA, real or simulated, at the far end of a serial port. */
#ifndef PLATTER_ENGINE_BOARD_H
#define PLATTER_ENGINE_BOARD_H

#include "engine/engine.h"

/*
 * The board's core must have the options' geometry. Its `probe` streams up to 1024 lookups back to
 * back, but asks one at a time if results are wanted.
 */
struct engine *board_open(const struct engine_options *options, struct error *error);

#endif
