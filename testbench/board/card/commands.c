/* The card model's commands: in which states each is legal, what it does, and its response. */
#include <stddef.h>
#include <sys/param.h>

#include "state.h"

#define WAKE_CLOCKS              74
#define WAKE_NS                  1000000
#define IDENTIFICATION_PERIOD_NS 2500
#define IDENTIFICATION_CLOCKS    5 /* before the responses to CMD2 and ACMD41 */
#define LEAST_RESPONSE_CLOCKS    2

#define OCR_POWERED  (1u << 31)
#define OCR_CAPACITY (1u << 30)
#define OCR_VOLTAGES 0x00ff8000u

#define READY_FOR_DATA (1u << 8)
#define APP_CMD        (1u << 5)

#define APP        64 /* added to the index of a command that follows CMD55 */
#define IN(state)  (1u << (state))
#define ADDRESSED  (IN(STBY) | IN(TRAN) | IN(DATA) | IN(RCV) | IN(PRG))
#define UNASSIGNED (IN(IDLE) | IN(READY) | IN(IDENT))

/* Frames and registers */

static void put_bits(struct frame *frame, uint32_t value, unsigned count)
{
    while (count-- > 0)
        frame->levels[frame->length++] = value >> count & 1;
}

static uint32_t get_bits(const struct frame *frame, unsigned first, unsigned count)
{
    uint32_t value = 0;
    for (unsigned i = first; i < first + count; i++)
        value = value << 1 | frame->levels[i];
    return value;
}

/* The CRC7 of these bits, followed by an end bit. */
static uint8_t trailer(const struct frame *frame, unsigned first, unsigned count)
{
    uint8_t crc = 0;
    for (unsigned i = first; i < first + count; i++)
        crc = crc << 1 ^ (crc >> 7 != frame->levels[i] ? 0x09 << 1 : 0);
    return crc | 1;
}

static void set_field(uint8_t *bytes, unsigned high, unsigned low, uint32_t value)
{
    for (unsigned bit = low; bit <= high; bit++) {
        uint8_t *byte = &bytes[REGISTER_BYTES - 1 - bit / 8];
        *byte = (*byte & ~(1u << bit % 8)) | (value >> (bit - low) & 1) << bit % 8;
    }
}

/* The fields that say nothing of the size are random, so that a host cannot lean on them. */
bool card_make_registers(struct card *card)
{
    for (unsigned i = 0; i < REGISTER_BYTES; i++) {
        card->cid[i] = random_next(&card->random);
        card->csd[i] = random_next(&card->random);
    }
    uint64_t sectors = card->options.sectors;
    if (card->options.kind == CARD_SDHC) {
        set_field(card->csd, 127, 126, card->options.unknown_csd ? 2 : 1);
        set_field(card->csd, 83, 80, 9);
        set_field(card->csd, 75, 48, sectors / 1024 - 1);
        return sectors > 0 && sectors % 1024 == 0 && sectors / 1024 <= 1u << 22;
    }
    unsigned shift = 2;
    while (shift < 11 && sectors >> shift > 4096)
        shift++;
    set_field(card->csd, 127, 126, 0);
    set_field(card->csd, 83, 80, MAX(shift, 9));
    set_field(card->csd, 73, 62, (sectors >> shift) - 1);
    set_field(card->csd, 49, 47, MIN(shift, 9) - 2);
    return sectors > 0 && sectors % (1u << shift) == 0 && sectors >> shift <= 4096;
}

/* Responses */

static struct frame *begin_response(struct card *card, unsigned index)
{
    card->response = (struct frame){.delay = LEAST_RESPONSE_CLOCKS + card->options.response_clocks};
    put_bits(&card->response, index, 8);
    return &card->response;
}

static void respond(struct card *card, uint32_t content)
{
    struct frame *response = begin_response(card, get_bits(&card->command, 2, 6));
    put_bits(response, content, 32);
    put_bits(response, trailer(response, 0, 40), 8);
}

static void respond_with_register(struct card *card, const uint8_t *bytes)
{
    struct frame *response = begin_response(card, 0x3f);
    for (unsigned i = 0; i < REGISTER_BYTES - 1; i++)
        put_bits(response, bytes[i], 8);
    put_bits(response, trailer(response, 8, 120), 8);
}

static uint32_t take_status(struct card *card)
{
    uint32_t status = card->errors | (card->options.locked ? CARD_IS_LOCKED : 0) |
                      card->state << 9 | (card->now_ns >= card->ready_ns ? READY_FOR_DATA : 0) |
                      (card->expects_app ? APP_CMD : 0);
    card->errors = 0;
    return status;
}

/* Commands */

static void go_idle_state(struct card *card, uint32_t argument)
{
    card_require(card, argument == 0, "CMD0 has an argument");
    card_require(card, card->buffered == 0, "CMD0 while the card has data to program");
    card_require(card, (card->own.dat_driven & ~card->own.dat & 8) == 0,
                 "CMD0 with DAT3 low: SPI mode");
    card->state = IDLE;
    card->errors = card->address = card->block_out.length = 0;
    card->voltage_checked = card->wide = card->powering = false;
}

static void send_if_cond(struct card *card, uint32_t argument)
{
    card_require(card, argument >> 8 == 1, "CMD8 does not offer 2.7 to 3.6 V");
    if (card->options.kind == CARD_SDSC_V1) {
        card->errors |= ILLEGAL_COMMAND;
        return;
    }
    card->voltage_checked = true;
    respond(card, card->options.other_voltage ? argument ^ 0x300 : argument);
}

static void sd_send_op_cond(struct card *card, uint32_t argument)
{
    card_require(card, card->was_reset, "ACMD41 before CMD0");
    card_require(card, argument & OCR_VOLTAGES, "ACMD41 offers no voltage");
    card_require(card, !(argument & ~(OCR_VOLTAGES | OCR_CAPACITY)),
                 "ACMD41 asks for another mode");
    card_require(card, card->voltage_checked || !(argument & OCR_CAPACITY), "HCS without CMD8");
    if (!card->powering)
        card->ready_ns = card->now_ns + card->options.power_up_ns;
    card->powering = true;

    bool large = card->options.kind == CARD_SDHC;
    if (card->now_ns >= card->ready_ns && (!large || argument & OCR_CAPACITY))
        card->state = READY;
    uint32_t flags = card->state == READY ? OCR_POWERED | (large ? OCR_CAPACITY : 0) : 0;
    struct frame *response = begin_response(card, 0x3f);
    put_bits(response, flags | OCR_VOLTAGES, 32);
    put_bits(response, 0xff, 8);
    response->delay = IDENTIFICATION_CLOCKS;
}

static void all_send_cid(struct card *card, uint32_t argument)
{
    (void)argument;
    respond_with_register(card, card->cid);
    card->response.delay = IDENTIFICATION_CLOCKS;
    card->state = IDENT;
}

static void send_relative_addr(struct card *card, uint32_t argument)
{
    (void)argument;
    card->address = 1 + random_below(&card->random, UINT16_MAX);
    respond(card, (uint32_t)card->address << 16 | (take_status(card) & 0x1fff));
    card->state = STBY;
}

static void send_csd(struct card *card, uint32_t argument)
{
    (void)argument;
    respond_with_register(card, card->csd);
}

static void send_status(struct card *card, uint32_t argument)
{
    (void)argument;
    respond(card, take_status(card));
}

static void select_card(struct card *card, uint32_t argument)
{
    send_status(card, argument);
    card->state = TRAN;
}

static void app_cmd(struct card *card, uint32_t argument)
{
    card->expects_app = true;
    send_status(card, argument);
}

static void set_bus_width(struct card *card, uint32_t argument)
{
    card->wide = argument == 2;
    send_status(card, argument);
}

static void set_blocklen(struct card *card, uint32_t argument)
{
    card_require(card, argument == BLOCK_BYTES, "a block length other than 512");
    send_status(card, argument);
}

static void begin_transfer(struct card *card, uint32_t argument, enum card_state state)
{
    bool in_bytes = card->options.kind != CARD_SDHC;
    card->sector = in_bytes ? argument / BLOCK_BYTES : argument;
    card_require(card, card->wide, "a transfer before the bus was widened");
    card_require(card, !in_bytes || argument % BLOCK_BYTES == 0, "an address within a block");
    card_require(card, card->sector < card->options.sectors, "an address beyond the card");
    send_status(card, argument);
    card->halted = false;
    card->block_in.length = 0;
    card->state = state;
}

static void read_multiple_block(struct card *card, uint32_t argument)
{
    begin_transfer(card, argument, DATA);
    card->ready_ns = card->now_ns + card->options.read_ns;
}

static void write_multiple_block(struct card *card, uint32_t argument)
{
    card->errors |= card->options.write_protected ? WP_VIOLATION : 0;
    begin_transfer(card, argument, card->options.write_protected ? TRAN : RCV);
}

static void stop_transmission(struct card *card, uint32_t argument)
{
    send_status(card, argument);
    if (card->state == DATA) {
        card->block_out.length = MIN(card->block_out.length, card->block_out.at + 2);
        card->ready_ns = card->now_ns;
        card->state = TRAN;
    } else {
        card->ready_ns = MAX(card->ready_ns, card->now_ns) + card->options.program_ns;
        card->state = PRG;
    }
}

static const struct command {
    uint32_t states; /* in which it is legal */
    bool addressed;
    void (*obey)(struct card *card, uint32_t argument);
} commands[2 * APP] = {
    [0] = {UNASSIGNED | ADDRESSED, false, go_idle_state},
    [2] = {IN(READY), false, all_send_cid},
    [3] = {IN(IDENT) | IN(STBY), false, send_relative_addr},
    [7] = {IN(STBY), true, select_card},
    [8] = {IN(IDLE), false, send_if_cond},
    [9] = {IN(STBY), true, send_csd},
    [12] = {IN(DATA) | IN(RCV), false, stop_transmission},
    [13] = {ADDRESSED, true, send_status},
    [16] = {IN(TRAN), false, set_blocklen},
    [18] = {IN(TRAN), false, read_multiple_block},
    [25] = {IN(TRAN), false, write_multiple_block},
    [55] = {IN(IDLE) | ADDRESSED, true, app_cmd},
    [APP + 6] = {IN(TRAN), false, set_bus_width},
    [APP + 41] = {IN(IDLE), false, sd_send_op_cond},
};

static bool is_intact(const struct frame *frame)
{
    return get_bits(frame, 0, 2) == 1 && get_bits(frame, 40, 8) == trailer(frame, 0, 40);
}

/*
 * A card ignores a damaged or illegal command. A host that was reset, or has lost track of the
 * card, cannot help sending one. So that is a violation only if the host then carries on, with
 * anything but stopping and resetting the card.
 */
void card_obey(struct card *card)
{
    struct frame *frame = &card->command;
    if (!is_intact(frame)) {
        card->suspicion = "a command has a wrong CRC or framing";
    } else if (get_bits(frame, 2, 6) == 0) { /* before the noise, which the host cannot notice */
        card->suspicion = NULL;
        card->was_reset = true;
    }
    card_add_noise(card, NOISE_COMMAND, frame, 1);
    if (!is_intact(frame)) {
        card->errors |= COM_CRC_ERROR;
        return;
    }

    unsigned index = get_bits(frame, 2, 6);
    uint32_t argument = get_bits(frame, 8, 32);
    bool is_app = card->expects_app && commands[APP + index].obey;
    const struct command *command = &commands[is_app ? APP + index : index];
    card->expects_app = false;
    if (!(command->states & IN(card->state)) ||
        (command->addressed && argument >> 16 != card->address)) {
        card->suspicion = "a command is illegal in this state, or is for another card";
        card->errors |= ILLEGAL_COMMAND;
        return;
    }

    card_require(card, !card->suspicion || index == 12, card->suspicion);
    card_require(card,
                 card->clocks >= WAKE_CLOCKS + COMMAND_BITS &&
                     card->now_ns - card->powered_ns >= WAKE_NS,
                 "a command within 74 clocks or 1 ms of power-up");
    card_require(card,
                 !(IN(card->state) & UNASSIGNED) ||
                     card->command_period_ns >= IDENTIFICATION_PERIOD_NS,
                 "the clock is over 400 kHz before the card has an address");

    card->response.length = 0;
    command->obey(card, argument);
    if (card->response.length > 0)
        card_add_noise(card, NOISE_RESPONSE, &card->response, 1);
}
