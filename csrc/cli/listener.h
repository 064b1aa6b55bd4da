/* The sockets that `platter serve` listens on. */
#ifndef PLATTER_CLI_LISTENER_H
#define PLATTER_CLI_LISTENER_H

#include "base/error.h"

struct listener {
    int fd;
    char uri[400]; /* as an NBD client takes it */
};

/* Takes the place of a socket that a dead server left behind, but of nothing else. */
bool listen_on_unix(struct listener *listener, const char *path, struct error *error);

/* `address` is [HOST:]PORT. The host is 127.0.0.1 unless given, and port 0 is any that is free. */
bool listen_on_tcp(struct listener *listener, const char *address, struct error *error);

/*
 * Prepares for an exec of nbdkit: opens a private socket for it, and puts the two sockets where
 * base/activation.h says. False, with errno set, on an error.
 */
bool listener_hand_over(const struct listener *listener);

#endif
