/* The core's ports during one cycle, and its streams' layout, as in docs/design/core.md. */
#ifndef PLATTER_MODEL_PINS_H
#define PLATTER_MODEL_PINS_H

#include "interface/command.h"

struct command_beat {
    uint64_t low;
    uint32_t high;
};

struct core_inputs {
    struct command_beat command;
    uint64_t probe;
    uint32_t write_data;
    uint8_t write_address, write_strobe, read_address;
    bool reset;
    bool aw_valid, w_valid, b_ready, ar_valid, r_ready;
    bool command_valid, completion_ready;
    bool transfer_ready, done_valid, done_error;
    bool probe_valid;
    bool medium_ready, moved_valid, moved_error;
};

/* No output depends on the same cycle's inputs. A payload means nothing without its valid. */
struct core_outputs {
    struct medium_transfer medium;
    uint64_t transfer, found;
    uint32_t completion, read_data;
    uint8_t b_response, r_response;
    bool aw_ready, w_ready, b_valid, ar_ready, r_valid;
    bool command_ready, completion_valid;
    bool transfer_valid, done_ready;
    bool probe_ready, found_valid;
    bool medium_valid, moved_ready;
    bool irq, idle;
};

enum axi_response { AXI_OKAY = 0, AXI_SLVERR = 2 };

#define LBA_MASK         ((UINT64_C(1) << LBA_BITS) - 1)
#define PROBE_ID_SHIFT   48
#define FOUND_PAGE_SHIFT 32
#define FOUND_HIT_SHIFT  56

static inline struct command_beat command_to_beat(const struct command *command)
{
    struct command_beat beat;
    beat.low = (command->lba & LBA_MASK) | (uint64_t)command->sectors << 48;
    beat.high = (command->sectors >> 16 & 0xff) | command->id << 8 | command->op << 16 |
                command->fua << 19 | command->hint << 20;
    return beat;
}

static inline struct command command_from_beat(struct command_beat beat)
{
    struct command command;
    command.lba = beat.low & LBA_MASK;
    command.sectors = (uint32_t)(beat.low >> 48) | (beat.high & 0xff) << 16;
    command.id = beat.high >> 8 & 31;
    command.op = beat.high >> 16 & 7;
    command.fua = beat.high >> 19 & 1;
    command.hint = beat.high >> 20 & 7;
    return command;
}

static inline uint64_t transfer_to_beat(const struct transfer *transfer)
{
    uint64_t flags = transfer->id | transfer->write << 5 | transfer->last << 6;
    return transfer->page | transfer->first << 16 | transfer->count << 24 | flags << 32;
}

static inline struct transfer transfer_from_beat(uint64_t beat)
{
    struct transfer transfer;
    transfer.page = (uint16_t)beat;
    transfer.first = beat >> 16 & 31;
    transfer.count = beat >> 24 & 63;
    transfer.id = beat >> 32 & 31;
    transfer.write = beat >> 37 & 1;
    transfer.last = beat >> 38 & 1;
    return transfer;
}

static inline uint32_t completion_to_beat(const struct completion *completion)
{
    return completion->id | completion->status << 8 | completion->automated << 10 |
           (uint32_t)completion->cycles << 16;
}

static inline struct completion completion_from_beat(uint32_t beat)
{
    struct completion completion;
    completion.id = beat & 31;
    completion.status = beat >> 8 & 3;
    completion.automated = beat >> 10 & 1;
    completion.cycles = beat >> 16;
    return completion;
}

#endif
