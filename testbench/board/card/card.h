/*
 * A strict model of an SD card on its four-bit bus, at default speed, with an image file for its
 * flash. It follows the protocol, not Platter's host, and records the first rule that a host
 * breaks. It can also be slow, absent or faulty, and its lines can be noisy.
 */
#ifndef PLATTER_TESTBENCH_CARD_H
#define PLATTER_TESTBENCH_CARD_H

#include <stdbool.h>
#include <stdint.h>

enum card_kind { CARD_SDSC_V1, CARD_SDSC, CARD_SDHC /* or SDXC, above 32 GB */ };

/* Of the chances to go wrong, it lets `skip` pass, and takes `percent` of the next `count`. */
struct card_glitch {
    uint32_t skip, count, percent;
};

enum card_noise {
    NOISE_COMMAND,  /* a bit on its way to the card, which then does not respond */
    NOISE_RESPONSE, /* a bit of a response */
    NOISE_READ,     /* a bit of a block from the card */
    NOISE_WRITE,    /* a bit of a block to the card */
    NOISE_TOKEN,    /* a bit of the card's verdict on a block */
    NOISE_BUSY,     /* one high clock while the card is busy */
    CARD_NOISES
};

enum card_defect {
    DEFECT_NONE,
    DEFECT_STOPS,  /* a transfer ends at the bad sector */
    DEFECT_HIDDEN, /* it goes on with wrong bytes, and only the status tells */
};

/* All zeros, but for the image, is a sound SDSC card that is as quick as the protocol allows. */
struct card_options {
    int image_fd;
    uint64_t sectors;
    enum card_kind kind;
    uint64_t seed;

    uint32_t response_clocks; /* beyond the least, 2; at most 62 */
    uint64_t power_up_ns, read_ns;
    uint64_t block_ns, program_ns; /* busy after each block, and after the last */
    bool late_outputs;             /* they settle only after the clock has risen */
    bool quiet_programming;        /* after the last block, only the status shows it */

    struct card_glitch noise[CARD_NOISES];
    uint32_t noisy_bit; /* which bit or clock of the frame, counting from 1; 0 for any */
    enum card_defect defect;
    uint64_t bad_sector;
    bool locked, write_protected, other_voltage, unknown_csd;
};

/* The lines that nobody drives are pulled up. */
struct card_pins {
    bool clk, cmd, cmd_driven;
    uint8_t dat, dat_driven; /* a bit for each line */
};

/* A card that has just got its power. NULL if no card of that kind has that many sectors. */
struct card *card_new(const struct card_options *options, uint64_t now_ns);

/* Takes its power away: what it had not finished programming is lost. */
void card_free(struct card *card);

/* Its delays and faults may be changed at any time. */
struct card_options *card_options(struct card *card);

/* Call whenever the host's pins may have changed. Returns the lines as the host then sees them. */
struct card_pins card_step(struct card *card, uint64_t now_ns, struct card_pins host);

/* The first rule broken, or NULL. */
const char *card_violation(const struct card *card);

#endif
