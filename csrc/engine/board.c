#include "engine/board.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "board/client/boot.h"
#include "engine/completions.h"
#include "interface/registers.h"
#include "model/pins.h"

#define QUEUE_PLACES 64
#define LOG_SLOTS    (PORT_ISSUED_MASK + 1)

struct board_engine {
    struct engine engine;
    struct engine_ops ops;
    struct board_link *link;
    bool stale; /* registers were accessed since the last look at the port */

    uint64_t transfers[QUEUE_PLACES]; /* as in the slots */
    uint32_t transfers_in, transfers_out;

    struct completions completions;

    uint32_t status;   /* at the last look */
    bool medium_taken; /* the medium descriptor that waits has been given out */
};

static bool still_there(struct board_engine *board)
{
    board->engine.broken = !link_sync(board->link, &board->engine.fault);
    return !board->engine.broken;
}

static void read_slot(struct board_engine *board, uint32_t slot, uint64_t *value)
{
    link_read_words(board->link, PORT_SLOTS + slot * sizeof *value, LINK_MEMORY, value, 2);
}

static void read_transfer(struct board_engine *board, uint32_t number)
{
    read_slot(board, number % LOG_SLOTS, &board->transfers[number % QUEUE_PLACES]);
}

/* Waits for rest, and collects the new descriptors. The first is read in the same round trip. */
static uint32_t look(struct board_engine *board)
{
    uint32_t status;
    link_read_words(board->link, PORT_STATUS, LINK_MEMORY, &status, 1);
    read_transfer(board, board->transfers_in);
    board->stale = false;
    if (!still_there(board))
        return 0;

    uint32_t count = (FIELD_GET(PORT_ISSUED, status) - board->transfers_in) % LOG_SLOTS;
    for (uint32_t i = 1; i < count; i++)
        read_transfer(board, board->transfers_in + i);
    if (!still_there(board))
        return 0;
    board->transfers_in += count;
    return board->status = status;
}

static uint32_t read_register(void *context, uint32_t offset)
{
    struct board_engine *board = context;
    uint32_t value = link_read(board->link, BOARD_CORE + offset);
    board->stale = true;
    still_there(board);
    return value;
}

static void write_register(void *context, uint32_t offset, uint32_t value)
{
    struct board_engine *board = context;
    link_write(board->link, BOARD_CORE + offset, value);
    board->stale = true;
}

static bool settle(struct engine *engine)
{
    return look((struct board_engine *)engine) & PORT_IRQ;
}

static bool submit(struct engine *engine, const struct command *command)
{
    struct board_engine *board = (struct board_engine *)engine;
    struct command_beat beat = command_to_beat(command);
    uint32_t words[] = {(uint32_t)beat.low, (uint32_t)(beat.low >> 32),
                        (uint32_t)(beat.low >> 56) | beat.high << 8};
    link_write_words(board->link, PORT_COMMAND, LINK_MEMORY, words, 3);
    return look(board) & PORT_TAKEN;
}

static void retire(struct engine *engine, bool bus_error)
{
    struct board_engine *board = (struct board_engine *)engine;
    link_write(board->link, PORT_RETIRE, bus_error);
    uint32_t beat;
    link_read_words(board->link, PORT_COMPLETION, LINK_MEMORY, &beat, 1);
    if (look(board) & PORT_COMPLETED)
        completions_put(&board->completions, beat);
}

static bool next_transfer(struct engine *engine, struct transfer *transfer, uint32_t *delay_cycles)
{
    struct board_engine *board = (struct board_engine *)engine;
    if (board->stale)
        look(board);
    if (board->transfers_out == board->transfers_in)
        return false;

    /* A slot has the descriptor's fields with no gaps between them. */
    uint64_t slot = board->transfers[board->transfers_out++ % QUEUE_PLACES];
    *transfer =
        transfer_from_beat((slot & 0x1fffff) | (slot >> 21 & 63) << 24 | (slot >> 27 & 127) << 32);
    *delay_cycles = (uint32_t)(slot >> 34);
    return true;
}

static bool next_completion(struct engine *engine, struct completion *completion)
{
    return completions_take(&((struct board_engine *)engine)->completions, completion);
}

static bool next_medium_transfer(struct engine *engine, struct medium_transfer *transfer)
{
    struct board_engine *board = (struct board_engine *)engine;
    if (board->stale)
        look(board);
    if (!(board->status & PORT_MEDIUM_WAITS) || board->medium_taken)
        return false;

    uint32_t words[3];
    link_read_words(board->link, PORT_MEDIUM, LINK_MEMORY, words, 3);
    if (!still_there(board))
        return false;
    *transfer = (struct medium_transfer){
        .lba = words[0] | (uint64_t)(uint16_t)words[1] << 32,
        .page = words[1] >> 16,
        .sectors = words[2],
        .write = board->status & PORT_MEDIUM_WRITE,
        .last = board->status & PORT_MEDIUM_LAST,
    };
    board->medium_taken = true;
    return true;
}

static void moved(struct engine *engine, bool failed)
{
    struct board_engine *board = (struct board_engine *)engine;
    link_write(board->link, PORT_MOVED, failed);
    board->medium_taken = false;
    look(board);
}

static void stream_probes(struct board_engine *board, const uint64_t *lbas, size_t count,
                          uint32_t flags)
{
    link_write_words(board->link, PORT_SLOTS, LINK_MEMORY, lbas, 2 * count);
    link_write(board->link, PORT_PROBE, count | flags);
}

static void probe_for_results(struct board_engine *board, const uint64_t *lbas, size_t count,
                              struct probe_result *results)
{
    uint64_t *found = must_allocate(count, sizeof *found);
    for (size_t i = 0; i < count; i++) {
        stream_probes(board, &lbas[i], 1, PORT_PROBE_KEEP);
        read_slot(board, 0, &found[i]);
    }
    still_there(board);
    for (size_t i = 0; i < count; i++)
        results[i] =
            (struct probe_result){found[i] >> 47, found[i] >> 32 & 0x7fff, (uint32_t)found[i]};
    free(found);
}

static void probe(struct engine *engine, const uint64_t *lbas, size_t count,
                  struct probe_result *results)
{
    struct board_engine *board = (struct board_engine *)engine;
    if (board->stale)
        look(board); /* the probes take the descriptors' slots */
    if (results)
        probe_for_results(board, lbas, count, results);
    else
        for (size_t done = 0; done < count; done += PORT_SLOT_COUNT)
            stream_probes(board, &lbas[done], MIN(count - done, PORT_SLOT_COUNT), 0);
    look(board);
}

static void record(struct engine *engine, bool on)
{
    (void)engine, (void)on; /* a board has no waveform */
}

static void close_board(struct engine *engine)
{
    struct board_engine *board = (struct board_engine *)engine;
    link_close(board->link);
    free(board);
}

struct engine *board_open(const struct engine_options *options, struct error *error)
{
    static const struct engine_ops ops = {
        .submit = submit,
        .next_transfer = next_transfer,
        .retire = retire,
        .next_completion = next_completion,
        .settle = settle,
        .probe = probe,
        .record = record,
        .close = close_board,
    };
    struct board found;
    if (!board_connect(&found, options->port, error))
        return NULL;
    if (!board_check_geometry(&found, &options->geometry, error) || !board_reset(&found, error)) {
        link_close(found.link);
        return NULL;
    }

    struct board_engine *board = must_allocate(1, sizeof *board);
    board->ops = ops;
    if (found.has_medium_channel) {
        board->ops.next_medium_transfer = next_medium_transfer;
        board->ops.moved = moved;
    }
    board->engine.ops = &board->ops;
    board->engine.port = (struct core_port){read_register, write_register, .context = board};
    board->engine.geometry = found.geometry;
    board->link = found.link;
    return &board->engine;
}
