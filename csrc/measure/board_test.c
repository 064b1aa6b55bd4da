#include "measure/board_test.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "base/random.h"
#include "board/client/card.h"
#include "board/client/player.h"
#include "measure/board_orders.h"

#define LINK_WORDS     1024
#define CARD_PLACES    3 /* its start, middle and end */
#define PLACE_SECTORS  4
#define CARD_READ_SIZE (CARD_PLACES * PLACE_SECTORS * SECTOR_BYTES)

struct test {
    struct board *board;
    const struct board_test_options *options;
    cJSON *result;
    struct error *error;
    uint32_t lights;
};

/* Any board has the engine port's slots. Every other word there has 16 bits. */
static bool test_link(struct test *test)
{
    struct board_link *link = test->board->link;
    uint32_t sent[LINK_WORDS], returned[LINK_WORDS];
    struct random random = {0};
    for (size_t i = 0; i < LINK_WORDS; i++)
        sent[i] = random_next(&random) & (i % 2 ? UINT16_MAX : UINT32_MAX);
    link_write_words(link, PORT_SLOTS, LINK_MEMORY, sent, LINK_WORDS);
    link_read_words(link, PORT_SLOTS, LINK_MEMORY, returned, LINK_WORDS);
    if (!link_sync(link, test->error))
        return false;

    bool same = memcmp(sent, returned, sizeof sent) == 0;
    result_text(test->result, "link.verdict", same ? "pass" : "fail");
    result_count(test->result, "link.frames_sent_again", link_repeats(link));
    return same || error_check_failed(test->error,
                                      "%s: the FPGA returns other words than it was sent; its "
                                      "clock or its power is at fault",
                                      link_port(link));
}

static bool test_memory(struct test *test)
{
    struct board_link *link = test->board->link;
    uint32_t words = MIN(test->options->memory_bytes, test->board->memory_bytes) / 4;
    board_forget_image(test->board);
    link_write(link, TEST_CONTROL, words - 1);
    while (link_read(link, TEST_CONTROL) & TEST_RUNNING)
        continue;
    uint32_t wrong_bits = link_read(link, TEST_WRONG_BITS);
    uint32_t address = 4 * link_read(link, TEST_FIRST_WRONG);
    if (!link_sync(link, test->error))
        return false;

    result_text(test->result, "memory.verdict", wrong_bits ? "fail" : "pass");
    result_count(test->result, "memory.tested_bytes", 4 * words);
    if (wrong_bits)
        return error_check_failed(test->error,
                                  "%s: the SDRAM returns wrong words, first at %#" PRIx32
                                  ", in bits 0x%08" PRIx32 "; %s",
                                  link_port(link), address, wrong_bits,
                                  __builtin_popcount(wrong_bits) > 16
                                      ? "suspect its address lines, its clock or its power"
                                      : "suspect those data lines");
    test->lights |= TEST_MEMORY_PASSED;
    return true;
}

/* A fresh start empties the cache, so the bytes come from the card. */
static bool read_card(struct test *test, char *bytes, struct board_card *card)
{
    struct board_wishes wishes = {
        .settings = test->options->settings, .restart = true, .medium = MEDIUM_CARD};
    if (!board_prepare(test->board, &wishes, NULL, test->error) ||
        !board_read_card(test->board, card, test->error))
        return false;

    struct player *player = must_allocate(1, sizeof *player);
    bool ok = player_open(player, test->board, &(struct player_options){.depth = 1}, test->error);
    for (uint64_t place = 0; ok && place < CARD_PLACES; place++) {
        struct request request = {
            .op = COMMAND_READ,
            .lba = (card->sectors - PLACE_SECTORS) * place / (CARD_PLACES - 1),
            .sectors = PLACE_SECTORS,
        };
        ok = player_serve(player, &request, &bytes[place * PLACE_SECTORS * SECTOR_BYTES],
                          test->error);
    }
    free(player);
    return ok && board_read_card(test->board, card, test->error);
}

static bool test_card(struct test *test)
{
    char bytes[2][CARD_READ_SIZE];
    struct board_card first, second;
    bool ok = read_card(test, bytes[0], &first);
    if (!ok && test->board->card_is_absent) {
        result_text(test->result, "card.verdict", "absent");
        return !test->options->needs_card;
    }
    ok = ok && read_card(test, bytes[1], &second) &&
         (memcmp(bytes[0], bytes[1], CARD_READ_SIZE) == 0 ||
          error_check_failed(test->error, "%s: two reads of the card differ; try another",
                             link_port(test->board->link)));
    result_text(test->result, "card.verdict", ok ? "pass" : "fail");
    if (!ok)
        return false;
    result_count(test->result, "card.capacity_bytes", first.sectors * SECTOR_BYTES);
    result_count(test->result, "card.retries", first.retries + second.retries);
    test->lights |= TEST_CARD_PASSED;
    return true;
}

bool board_test(struct board *board, const struct board_test_options *options, cJSON *result,
                struct error *error)
{
    struct test test = {board, options, result, error, 0};
    if (!board->has_cpu)
        return board_reset(board, error) && test_link(&test);
    if (!board->has_card_host)
        return board_needs_update(board, "no self-test", error);
    if (!board_reset(board, error))
        return false;

    link_write(board->link, TEST_LIGHTS, 0);
    bool ok = test_link(&test) && test_memory(&test) && test_card(&test);
    link_write(board->link, TEST_LIGHTS, test.lights | (ok ? 0 : TEST_FAILED));
    error->check_failed |= !ok;
    return board_reset(board, ok ? error : &(struct error){0}) && ok;
}
