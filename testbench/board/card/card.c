/* The card model's bus: the clock's rules, who drives which line, and the blocks of data. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "state.h"

#define FASTEST_PERIOD_NS 40
#define TURNAROUND_CLOCKS 2 /* before a token, and at least before a block */
#define REST_CLOCKS       8 /* at least, before a command and before the clock stops */
#define STOPPED_NS        100000
#define ALL_LINES         0xf

void card_require(struct card *card, bool holds, const char *rule)
{
    if (!holds && !card->violation)
        card->violation = rule;
}

static bool strikes(struct card *card, enum card_noise noise)
{
    struct card_glitch *glitch = &card->options.noise[noise];
    if (glitch->skip > 0) {
        glitch->skip--;
        return false;
    }
    if (glitch->count == 0)
        return false;
    glitch->count--;
    return random_percent(&card->random, glitch->percent);
}

void card_add_noise(struct card *card, enum card_noise noise, struct frame *frame, uint8_t lines)
{
    if (!strikes(card, noise))
        return;
    uint32_t chosen = card->options.noisy_bit;
    uint32_t at = chosen ? chosen - 1 : random_below(&card->random, frame->length);
    frame->levels[at] ^= 1u << random_below(&card->random, lines);
}

/* Blocks */

static void frame_block(struct frame *frame, const uint8_t *bytes)
{
    *frame = (struct frame){.length = BLOCK_CLOCKS};
    uint8_t *nibbles = frame->levels + 1, *crcs = nibbles + 2 * BLOCK_BYTES;
    for (unsigned i = 0; i < 2 * BLOCK_BYTES; i++)
        nibbles[i] = i % 2 ? bytes[i / 2] & 0xf : bytes[i / 2] >> 4;
    for (unsigned line = 0; line < 4; line++) {
        uint16_t crc = 0;
        for (unsigned i = 0; i < 2 * BLOCK_BYTES; i++)
            crc = crc << 1 ^ ((crc >> 15 ^ nibbles[i] >> line) & 1 ? 0x1021 : 0);
        for (unsigned i = 0; i < 16; i++)
            crcs[i] |= (crc >> (15 - i) & 1) << line;
    }
    frame->levels[BLOCK_CLOCKS - 1] = ALL_LINES;
}

static bool unframe_block(const struct frame *frame, uint8_t *bytes)
{
    for (unsigned i = 0; i < BLOCK_BYTES; i++)
        bytes[i] = frame->levels[1 + 2 * i] << 4 | frame->levels[2 + 2 * i];
    struct frame sound;
    frame_block(&sound, bytes);
    return memcmp(sound.levels, frame->levels, BLOCK_CLOCKS) == 0;
}

/* Whether the transfer can go on to its next sector. A bad one damages `bytes`. */
static bool reach_sector(struct card *card, uint8_t *bytes, uint32_t error)
{
    bool bad = card->options.defect != DEFECT_NONE && card->sector == card->options.bad_sector;
    bool beyond = card->sector >= card->options.sectors;
    card->errors |= (bad ? error : 0) | (beyond ? OUT_OF_RANGE : 0);
    card->halted = beyond || (bad && card->options.defect == DEFECT_STOPS);
    bytes[0] ^= bad;
    return !card->halted;
}

static void start_block_out(struct card *card)
{
    uint8_t bytes[BLOCK_BYTES] = {0};
    if (pread(card->options.image_fd, bytes, BLOCK_BYTES, card->sector * BLOCK_BYTES) < 0)
        card->errors |= GENERAL_ERROR;
    if (!reach_sector(card, bytes, CARD_ECC_FAILED))
        return;
    card->sector++;
    frame_block(&card->block_out, bytes);
    card_add_noise(card, NOISE_READ, &card->block_out, 4);
}

static void program(struct card *card)
{
    ssize_t size = card->buffered * BLOCK_BYTES;
    off_t offset = (card->sector - card->buffered) * BLOCK_BYTES;
    if (pwrite(card->options.image_fd, card->buffer, size, offset) != size)
        card->errors |= GENERAL_ERROR;
    card->buffered = 0;
}

static void finish_block_in(struct card *card)
{
    uint8_t bytes[BLOCK_BYTES];
    if (!unframe_block(&card->block_in, bytes))
        card->suspicion = "a block has a wrong CRC, start bit or end bit";
    card_add_noise(card, NOISE_WRITE, &card->block_in, 4);
    bool intact = unframe_block(&card->block_in, bytes);
    card->block_in.length = 0;
    if (card->halted || (intact && !reach_sector(card, bytes, GENERAL_ERROR)))
        return;

    card->token = (struct frame){{0, !intact, intact, !intact, 1}, 5, 0, TURNAROUND_CLOCKS};
    card_add_noise(card, NOISE_TOKEN, &card->token, 1);
    card->halted = !intact;
    if (!intact)
        return;
    if (card->buffered == BUFFERED_BLOCKS)
        program(card);
    memcpy(card->buffer[card->buffered++], bytes, BLOCK_BYTES);
    card->sector++;
    card->ready_ns = card->now_ns + card->options.block_ns;
}

/* The clock's rise, when the card samples */

static bool unsent(const struct frame *frame)
{
    return frame->at < frame->length;
}

static void sample_cmd(struct card *card, uint64_t period_ns)
{
    struct frame *command = &card->command;
    bool level = card->host.cmd || !card->host.cmd_driven;
    if (command->length == 0 && level) {
        card->cmd_quiet = card->own.cmd_driven ? 0 : card->cmd_quiet + 1;
        return;
    }
    if (command->length == 0) {
        card_require(card, card->cmd_quiet >= REST_CLOCKS, "under 8 clocks before a command");
        card->command_period_ns = UINT64_MAX;
    }
    card->command_period_ns = MIN(card->command_period_ns, period_ns);
    command->levels[command->length++] = level;
    if (command->length == COMMAND_BITS) {
        card_obey(card);
        command->length = card->cmd_quiet = 0;
    }
}

static void sample_dat(struct card *card)
{
    struct frame *block = &card->block_in;
    uint8_t levels = (card->host.dat | ~card->host.dat_driven) & ALL_LINES;
    if (card->state != RCV) {
        card_require(card, levels == ALL_LINES, "data without a write command");
    } else if (block->length > 0 || levels != ALL_LINES) {
        if (block->length == 0) {
            card_require(card, card->wide, "data before the bus was widened");
            card_require(card, MIN(card->dat_quiet, card->cmd_quiet) >= TURNAROUND_CLOCKS,
                         "under 2 clocks before a block");
        }
        block->levels[block->length++] = levels;
        if (block->length == BLOCK_CLOCKS)
            finish_block_in(card);
    }
    bool quiet = !card->own.dat_driven && levels == ALL_LINES;
    card->dat_quiet = quiet ? card->dat_quiet + 1 : 0;
}

static void rise(struct card *card)
{
    uint64_t period_ns = card->clocks++ ? card->now_ns - card->rose_ns : UINT64_MAX;
    card->rose_ns = card->now_ns;
    card_require(card, period_ns >= FASTEST_PERIOD_NS, "the clock is over 25 MHz");
    sample_cmd(card, period_ns);
    sample_dat(card);
}

/* The clock's fall, when the card drives */

static bool shift_out(struct frame *frame, uint8_t *level)
{
    if (!unsent(frame))
        return false;
    if (frame->delay > 0) {
        frame->delay--;
        return false;
    }
    *level = frame->levels[frame->at++];
    return true;
}

static void fall(struct card *card)
{
    struct card_pins *own = &card->own;
    uint8_t level = 1;
    own->cmd_driven = shift_out(&card->response, &level);
    own->cmd = level;

    bool ready = card->now_ns >= card->ready_ns;
    bool shows_busy =
        card->state == RCV || (card->state == PRG && !card->options.quiet_programming);
    if (card->state == DATA && ready && !card->halted && !unsent(&card->block_out)) {
        start_block_out(card);
        card->block_out.delay = TURNAROUND_CLOCKS;
    }
    if (unsent(&card->block_out)) {
        own->dat_driven = shift_out(&card->block_out, &own->dat) ? ALL_LINES : 0;
    } else if (unsent(&card->token)) {
        own->dat_driven = shift_out(&card->token, &own->dat);
    } else {
        own->dat_driven = shows_busy && !ready;
        own->dat = own->dat_driven && !own->dat && strikes(card, NOISE_BUSY);
    }
}

static bool same_levels(struct card_pins a, struct card_pins b)
{
    return (a.cmd || !a.cmd_driven) == (b.cmd || !b.cmd_driven) &&
           (~a.dat & a.dat_driven) == (~b.dat & b.dat_driven);
}

struct card_pins card_step(struct card *card, uint64_t now_ns, struct card_pins host)
{
    struct card_pins before = card->host;
    card->now_ns = now_ns;
    card->host = host;
    if (card->state == PRG && now_ns >= card->ready_ns) {
        program(card);
        card->state = TRAN;
    }

    card_require(card, !host.clk || same_levels(host, before),
                 "a line changed with the clock high");
    if (host.clk && !before.clk)
        rise(card);
    if (!host.clk && before.clk)
        fall(card);
    if (now_ns - card->rose_ns > STOPPED_NS && card->clocks > 0 && card->cmd_quiet < REST_CLOCKS)
        card->suspicion = "the clock stopped under 8 clocks after a command";

    card_require(card, !(host.cmd_driven && card->own.cmd_driven), "both sides drive CMD");
    card_require(card, !(host.dat_driven & card->own.dat_driven), "both sides drive DAT");
    if (host.clk || !card->options.late_outputs)
        card->shown = card->own;
    return (struct card_pins){
        .cmd = host.cmd_driven ? host.cmd : card->shown.cmd || !card->shown.cmd_driven,
        .dat = ~(~host.dat & host.dat_driven) & ~(~card->shown.dat & card->shown.dat_driven) &
               ALL_LINES,
    };
}

struct card *card_new(const struct card_options *options, uint64_t now_ns)
{
    struct card *card = calloc(1, sizeof *card);
    if (!card)
        return NULL;
    card->options = *options;
    card->random.state = options->seed;
    card->powered_ns = now_ns;
    card->cmd_quiet = REST_CLOCKS;
    if (card_make_registers(card))
        return card;
    free(card);
    return NULL;
}

void card_free(struct card *card)
{
    free(card);
}

struct card_options *card_options(struct card *card)
{
    return &card->options;
}

const char *card_violation(const struct card *card)
{
    return card->violation;
}
