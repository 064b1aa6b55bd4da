#include "firmware/events.h"

#include "firmware/cache/page_notes.h"
#include "firmware/state.h"

/* A busy host cannot keep a pass from ending. The interrupt stays raised for the rest. */
#define EVENTS_PER_PASS 32
#define MARKS_PER_PASS  8

/* Hits become marks while the queue is crowded. The gap shows in that pass, or in the next. */
#define GAPPY_PASSES        2
#define LONGEST_GAP_SECTORS 4096

static uint64_t read_lba(const struct core *core)
{
    uint64_t lba = core_read(core, REG_EVENT_LBA_LOW);
    return lba | (uint64_t)core_read(core, REG_EVENT_LBA_HIGH) << 32;
}

/* Notes an event's page, with `left` sectors to go from `lba`. True at the command's last page. */
PAGE_LOOP static bool note_piece(struct firmware *firmware, uint32_t word, uint64_t lba,
                                 uint32_t left, struct data_use use)
{
    struct pages *pages = &firmware->pages;
    uint32_t page = FIELD_GET(EVENT_PAGE, word), kind = FIELD_GET(EVENT_KIND, word);
    uint32_t first = (uint32_t)lba & (firmware->page_sectors - 1),
             room = firmware->page_sectors - first;
    uint32_t count = left < room ? left : room;
    if (kind != KIND_HIT)
        pages_forget_last(pages);
    if (kind == KIND_TAKEN) {
        pages->offered--;
        pages->takes++;
        notes_adopt_written(firmware, page, lba, count, use);
    } else if (!pages->notes[page].resident) {
        /* It was evicted while its event was in the queue. */
    } else if (kind == KIND_HIT) {
        /* Reads that are planned as one also count as one use of a page. */
        struct latest *latest = &firmware->latest;
        bool new_page = !first || page != latest->page || !latest->merged_reads;
        latest->page = page;
        notes_read(firmware, page, bit_run(first, count), use, new_page);
    } else {
        notes_write(firmware, page, bit_run(first, count), use);
    }
    return left <= room;
}

/* The firmware knows where a command that it resumed ends, so it need not read the LBA. */
static void follow_task(struct firmware *firmware, struct task *task, uint32_t word)
{
    uint32_t left = core_read(&firmware->core, REG_EVENT_SECTORS);
    if (FIELD_GET(EVENT_KIND, word) == KIND_STALLED)
        queue_take_back(firmware, task, task->end - left);
    else if (note_piece(firmware, word, task->end - left, left, task->plan.use))
        queue_take_back(firmware, task, task->end);
}

/* Lets the prefetch hear of the latest command's hit, and of the reads merged with that command. */
__attribute__((noinline)) static void conclude_command(struct firmware *firmware)
{
    struct latest *latest = &firmware->latest;
    if (latest->merged_reads) {
        struct command reads = {latest->end - latest->merged_sectors, latest->merged_sectors,
                                .op = COMMAND_READ, .hint = latest->hint};
        prefetch_plan(firmware, &reads, latest->merged_reads, &latest->plan);
        latest->merged_reads = latest->merged_sectors = 0;
    }
    if (latest->has_hit)
        prefetch_note_hit(firmware, &latest->plan, latest->end);
    latest->has_hit = false;
}

__attribute__((noinline)) static void begin_command(struct firmware *firmware, uint32_t word,
                                                    uint64_t lba, uint32_t sectors)
{
    struct latest *latest = &firmware->latest;
    struct command command = {lba, sectors, .op = FIELD_GET(EVENT_OP, word),
                              .hint = FIELD_GET(EVENT_HINT, word)};
    conclude_command(firmware);
    latest->hint = command.hint;
    prefetch_plan(firmware, &command, 1, &latest->plan);
    latest->is_open = latest->plan.use.stream;
}

/* Reads of one stream that arrive together are planned as one, with any between that left marks. */
static bool merges(const struct latest *latest, uint32_t word, uint64_t lba)
{
    return latest->is_open &&
           lba - latest->end <= (latest->gappy_passes ? LONGEST_GAP_SECTORS : 0) &&
           FIELD_GET(EVENT_OP, word) == COMMAND_READ && FIELD_GET(EVENT_HINT, word) == latest->hint;
}

__attribute__((noinline)) static void take_handover(struct firmware *firmware, uint32_t word,
                                                    uint64_t lba, uint32_t sectors,
                                                    uint64_t began_ns)
{
    struct command rest = {lba,
                           sectors,
                           FIELD_GET(EVENT_ID, word),
                           FIELD_GET(EVENT_OP, word),
                           FIELD_GET(EVENT_HINT, word),
                           FIELD_GET(EVENT_FUA, word)};
    firmware->core.guards_stale = true;
    pages_forget_last(&firmware->pages); /* a write before this command may have left only a mark */
    queue_admit(firmware, &rest, &firmware->latest.plan, began_ns);
}

static void follow_command(struct firmware *firmware, uint32_t word, uint64_t began_ns)
{
    struct latest *latest = &firmware->latest;
    uint32_t kind = FIELD_GET(EVENT_KIND, word);
    bool first = FIELD_GET(EVENT_FIRST, word);
    if (first)
        charge(firmware, COST_ARRIVAL);
    else
        charge(firmware, COST_EVENT);

    /* A later page that was cached needs no address: its piece starts at sector 0. */
    bool located = first || kind == KIND_TAKEN || kind == KIND_HANDOVER;
    uint64_t lba = located ? read_lba(&firmware->core) : 0;
    uint32_t left = core_read(&firmware->core, REG_EVENT_SECTORS);

    /* The first event of a command may have become a mark. */
    if (first || (located && lba + left != latest->end)) {
        firmware->arrival_ns = firmware->clock_ns;
        firmware->periodic.reads += FIELD_GET(EVENT_OP, word) == COMMAND_READ;
        pages_note_command(&firmware->pages);
        if (merges(latest, word, lba)) {
            latest->merged_reads++;
            latest->merged_sectors += (uint32_t)(lba - latest->end) + left;
            latest->plan.lba = lba;
        } else {
            begin_command(firmware, word, lba, left);
        }
        latest->end = lba + left;
    }
    if (kind == KIND_HANDOVER)
        take_handover(firmware, word, lba, left, began_ns);
    else if (note_piece(firmware, word, lba, left, latest->plan.use) && kind == KIND_HIT)
        latest->has_hit = true;
}

PAGE_LOOP void events_take(struct firmware *firmware, uint64_t began_ns)
{
    uint32_t kind = KIND_NONE;
    for (uint32_t taken = 0; taken < EVENTS_PER_PASS; taken++) {
        uint32_t word = core_read(&firmware->core, REG_EVENT), id = FIELD_GET(EVENT_ID, word);
        kind = FIELD_GET(EVENT_KIND, word);
        if (kind == KIND_NONE)
            break;
        if (kind == KIND_MARKED) {
            firmware->arrival_ns = firmware->clock_ns;
            notes_take_marks(firmware, MARKS_PER_PASS);
            break;
        }
        if (kind == KIND_MOVED) {
            charge(firmware, COST_EVENT);
            runs_take_events(firmware, word);
            if (!firmware->run.busy && !firmware->run.destage)
                fill_run_ended(firmware);
        } else if (kind != KIND_HANDOVER && firmware->queue.waiting[WAITING_HARDWARE] >> id & 1) {
            charge(firmware, COST_EVENT);
            follow_task(firmware, &firmware->queue.tasks[id], word);
        } else {
            follow_command(firmware, word, began_ns);
        }
    }
    struct latest *latest = &firmware->latest;
    if (latest->has_hit || latest->merged_reads)
        conclude_command(firmware);
    latest->gappy_passes = kind != KIND_NONE ? GAPPY_PASSES : excess(latest->gappy_passes, 1);
    latest->is_open &= latest->gappy_passes != 0;
}
