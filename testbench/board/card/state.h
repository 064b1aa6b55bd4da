/* The card model's state, shared by its bus (card.c) and its commands (commands.c). */
#ifndef PLATTER_TESTBENCH_CARD_STATE_H
#define PLATTER_TESTBENCH_CARD_STATE_H

#include "base/random.h"
#include "card.h"

#define BLOCK_BYTES     512
#define BLOCK_CLOCKS    (1 + 2 * BLOCK_BYTES + 16 + 1)
#define BUFFERED_BLOCKS 8
#define COMMAND_BITS    48
#define REGISTER_BYTES  16

/* Numbered as in the card's status. */
enum card_state { IDLE, READY, IDENT, STBY, TRAN, DATA, RCV, PRG };

#define OUT_OF_RANGE    (1u << 31)
#define WP_VIOLATION    (1u << 26)
#define CARD_IS_LOCKED  (1u << 25)
#define COM_CRC_ERROR   (1u << 23)
#define ILLEGAL_COMMAND (1u << 22)
#define CARD_ECC_FAILED (1u << 21)
#define GENERAL_ERROR   (1u << 19)

/* What is on a line, or on the four, clock by clock. */
struct frame {
    uint8_t levels[BLOCK_CLOCKS];
    uint32_t length, at;
    uint32_t delay; /* clocks before it is sent */
};

struct card {
    struct card_options options;
    struct random random;
    uint8_t cid[REGISTER_BYTES], csd[REGISTER_BYTES];
    const char *violation;
    const char *suspicion; /* a violation, unless the host goes on to reset the card */

    /* The bus */
    struct card_pins host, own, shown;
    uint64_t now_ns, powered_ns, rose_ns;
    uint64_t clocks;
    uint64_t command_period_ns;    /* the shortest during the last command */
    uint32_t cmd_quiet, dat_quiet; /* clocks since the last frame, or since being busy */
    struct frame command, response;
    struct frame block_in, block_out, token;

    /* The protocol */
    enum card_state state;
    uint32_t errors; /* of the status; reporting them clears them */
    uint16_t address;
    bool was_reset, voltage_checked, expects_app, wide, powering;
    uint64_t ready_ns; /* when power-up, a read's access or being busy ends */

    /* The transfer */
    uint64_t sector; /* the next */
    bool halted;     /* it waits to be stopped */
    uint8_t buffer[BUFFERED_BLOCKS][BLOCK_BYTES];
    uint32_t buffered; /* the sectors just before `sector` */
};

/* card.c */
void card_require(struct card *card, bool holds, const char *rule);
void card_add_noise(struct card *card, enum card_noise noise, struct frame *frame, uint8_t lines);

/* commands.c */
bool card_make_registers(struct card *card);
void card_obey(struct card *card);

#endif
