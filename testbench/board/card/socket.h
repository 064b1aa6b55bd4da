/* The card in a simulated board's socket. There is one, as card_socket.v has no way to name it. */
#ifndef PLATTER_TESTBENCH_CARD_SOCKET_H
#define PLATTER_TESTBENCH_CARD_SOCKET_H

#include <stdint.h>

/* Each of these prints its reason and exits if it fails. */

/* The card is this raw image, sector for sector. `now_ns` is the board's time, and lasts. */
void card_socket_insert(const char *image_path, const uint64_t *now_ns);

/* `fault` is noise, protected, bad=SECTOR or pull=BLOCKS, which leaves after that many blocks. */
void card_socket_add_fault(const char *fault);

/* Writes what a power cut would now leave on the card to the image's path plus `suffix`. */
void card_socket_save(const char *suffix);

int card_socket_step(int lines);

#endif
