#include "slot.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "testbench/unit/unit.h"

#define SECTOR_WORDS 128
#define MAX_SECTORS  32
#define PATIENCE_NS  (6 * TIMEOUT_MS * MS + 50 * MS)

/* A request's sectors, and one on each side. */
struct extent {
    uint32_t sectors[MAX_SECTORS + 2][SECTOR_WORDS];
};

void slot_open(struct slot *slot, struct card_options options)
{
    options.sectors = options.sectors ? options.sectors : 2048;
    options.image_fd = memfd_create("card", 0);
    assert_int_equal(ftruncate(options.image_fd, options.sectors * 512), 0);
    *slot = (struct slot){
        .host = host_new(1 + (int)options.seed),
        .card = card_new(&options, 0),
        .inserted = options,
        .random = {options.seed},
    };
    assert_non_null(slot->card);
}

void slot_close(struct slot *slot)
{
    if (!slot->host)
        return;
    host_free(slot->host);
    card_free(slot->card);
    close(slot->inserted.image_fd);
}

static void cycle(struct slot *slot, uint64_t began_ns)
{
    slot->out = host_cycle(slot->host, &slot->in);
    slot->now_ns += HOST_CYCLE_NS;
    slot->setbacks += slot->out.setback;
    if (slot->now_ns - began_ns > PATIENCE_NS)
        fail_msg("the host hangs");
    if (slot->pull_ns && slot->now_ns >= slot->pull_ns) {
        card_free(slot->card);
        slot->card = NULL;
        slot->pull_ns = 0;
    }

    struct card_pins pins = slot->tamper ? slot->tamper(slot, slot->out.pins) : slot->out.pins;
    if (!slot->card) {
        slot->in.lines.cmd = pins.cmd || !pins.cmd_driven;
        slot->in.lines.dat = (pins.dat | ~pins.dat_driven) & 0xf;
        return;
    }
    slot->in.lines = card_step(slot->card, slot->now_ns, pins);
    if (card_violation(slot->card) && !slot->tamper)
        fail_msg("at %llu ns: %s", (unsigned long long)slot->now_ns, card_violation(slot->card));
}

enum fault slot_start(struct slot *slot)
{
    uint64_t began_ns = slot->now_ns;
    slot->in = (struct host_inputs){.reset = true, .lines = slot->in.lines};
    cycle(slot, began_ns);
    assert_false(slot->out.pins.clk || slot->out.pins.cmd_driven || slot->out.pins.dat_driven);
    slot->in.reset = false;
    while (!slot->out.started)
        cycle(slot, began_ns);
    slot->setbacks = 0;
    return slot->out.startup_fault;
}

static bool goes(struct slot *slot)
{
    return slot->stall_percent == 0 || !random_percent(&slot->random, slot->stall_percent);
}

static enum fault serve(struct slot *slot, bool write, uint64_t lba, uint32_t sectors,
                        uint32_t *words)
{
    struct host_inputs *in = &slot->in;
    const struct host_outputs *out = &slot->out;
    uint64_t began_ns = slot->now_ns, more = random_below(&slot->random, 2);
    uint32_t moved = 0, count = sectors * SECTOR_WORDS;

    in->request = lba | (uint64_t)sectors << 48 | (uint64_t)write << 56 | more << 57;
    in->request_valid = true;
    while (!slot->reset_ns || slot->now_ns < slot->reset_ns) {
        in->store_valid = write && moved < count && (in->store_valid || goes(slot));
        in->store = in->store_valid ? words[moved] : 0;
        in->load_ready = goes(slot);
        in->status_ready = goes(slot);

        bool taken = out->request_ready, stored = in->store_valid && out->store_ready;
        bool answered = out->status_valid && in->status_ready;
        uint8_t status = out->status;
        if ((out->load_valid && write) || (out->store_ready && !write) ||
            (moved == count ? out->load_valid || out->store_ready : out->status_valid))
            fail_msg("a stray beat, after %u of %u words", moved, count);
        if (out->load_valid && in->load_ready)
            words[moved++] = out->load;

        cycle(slot, began_ns);
        in->request_valid &= !taken;
        in->store_valid &= !stored;
        moved += stored;
        if (answered) {
            assert_int_equal(status & 1, status >> 1 != NO_FAULT);
            return status >> 1;
        }
    }
    slot->reset_ns = 0;
    return NO_RESPONSE;
}

static void shuffle(struct slot *slot, struct extent *extent)
{
    for (unsigned i = 0; i < MAX_SECTORS + 2; i++)
        for (unsigned j = 0; j < SECTOR_WORDS; j++)
            extent->sectors[i][j] = slot->pattern ? slot->pattern : random_next(&slot->random);
}

/* Leaves out the sectors that the card does not have. */
static void copy_extent(struct slot *slot, bool to_image, uint64_t lba, uint32_t sectors,
                        struct extent *extent)
{
    int fd = slot->inserted.image_fd;
    for (uint64_t i = 0, at = lba - 1; i < sectors + 2; i++, at++)
        if (at < slot->inserted.sectors)
            assert_int_equal(to_image ? pwrite(fd, extent->sectors[i], 512, at * 512)
                                      : pread(fd, extent->sectors[i], 512, at * 512),
                             512);
}

static enum fault move(struct slot *slot, bool write, uint64_t lba, uint32_t sectors)
{
    struct extent before, moved, after;
    shuffle(slot, &before);
    shuffle(slot, &moved);
    copy_extent(slot, true, lba, sectors, &before);
    enum fault fault = serve(slot, write, lba, sectors, moved.sectors[1]);
    after = before;
    copy_extent(slot, false, lba, sectors, &after);

    for (uint32_t i = 0; i < sectors + 2; i++) {
        bool inside = i >= 1 && i <= sectors;
        bool is_old = memcmp(after.sectors[i], before.sectors[i], 512) == 0;
        bool is_moved = memcmp(after.sectors[i], moved.sectors[i], 512) == 0;
        bool is_bad = slot->inserted.defect && lba + i - 1 == slot->inserted.bad_sector;
        assert_true(is_old || (write && inside && (is_moved || is_bad)));
        assert_true(is_moved || !inside || fault != NO_FAULT);
    }
    return fault;
}

enum fault slot_read(struct slot *slot, uint64_t lba, uint32_t sectors)
{
    return move(slot, false, lba, sectors);
}

enum fault slot_write(struct slot *slot, uint64_t lba, uint32_t sectors)
{
    return move(slot, true, lba, sectors);
}
