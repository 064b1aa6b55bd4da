/* A medium that passes its timing calls on to another, so that its owner can replace a few. */
#ifndef PLATTER_DEVICE_MEDIUM_SHELL_H
#define PLATTER_DEVICE_MEDIUM_SHELL_H

#include "interface/medium.h"

/*
 * Fills in `ops`, and returns a medium that uses them. Its context is `inner`, so keep that
 * in the owner's struct, from where the owner's own calls can find the rest.
 */
struct medium medium_shell(struct medium *inner, struct medium_ops *ops);

#endif
