/* The listening sockets that `platter serve` leaves open when it becomes nbdkit. */
#ifndef PLATTER_BASE_ACTIVATION_H
#define PLATTER_BASE_ACTIVATION_H

#define NBDKIT_LISTENER_FD 3 /* private; socket activation fixes this number */
#define PUBLIC_LISTENER_FD 4 /* where clients connect, and the plugin's relay accepts them */

#endif
