/*
 * Stands between the clients and nbdkit, so that nbdkit never sees a connection break.
 *
 * When a reply cannot be sent, or a request is cut short or malformed, nbdkit 1.32.5 closes the
 * socket without taking its write lock. Another thread that is about to reply on that connection
 * then fails an assertion, which ends the whole server. The relay therefore passes on only whole,
 * well-formed messages, and reads every reply even after the client has gone.
 */
#ifndef PLATTER_NBD_RELAY_H
#define PLATTER_NBD_RELAY_H

#include "base/error.h"

/*
 * From now on, threads of this process join each client of `public_listener` to a connection of
 * its own to `nbdkit_listener`, a Unix socket.
 */
bool relay_start(int public_listener, int nbdkit_listener, struct error *error);

#endif
