#include "engine/soc/soc.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "board/client/boot.h"
#include "board/map.h"
#include "engine/soc/parts.h"

#define PS_PER_S        UINT64_C(1000000000000)
#define PROFILE_WORDS   (BOARD_CACHE / 4)
#define PATIENCE_CYCLES SOC_CLOCK_HZ

static struct mailbox *mailbox_of(const struct soc_system *system)
{
    return (struct mailbox *)(system->memory + BOARD_MAILBOX);
}

static const void *at_address(const struct soc_system *system, uint32_t address)
{
    return system->memory + address % BOARD_CACHE;
}

const struct mailbox *soc_mailbox(const struct soc_system *system)
{
    return mailbox_of(system);
}

const struct firmware_statistics *soc_statistics(const struct soc_system *system)
{
    return at_address(system, mailbox_of(system)->statistics_address);
}

const struct command_report *soc_command_report(const struct soc_system *system, uint8_t id)
{
    return at_address(system, mailbox_of(system)->report_addresses[id]);
}

bool soc_is_sound(const struct soc_system *system, struct error *error)
{
    const struct mailbox *mailbox = mailbox_of(system);
    return mailbox->state != MAILBOX_TRAPPED ||
           error_check_failed(
               error, "the firmware trapped at address 0x%" PRIx32 "; this is a bug in Platter",
               mailbox->trap_address);
}

static struct soc_system *open_library(const char *path, struct error *error)
{
    /* It stays loaded: Verilator's runtime has thread-local state that outlives a system. */
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    void *symbol = library ? dlsym(library, SOC_ENTRY_POINT) : NULL;
    if (symbol)
        return ((soc_entry_point *)symbol)();
    error_set(error, "%s; delete the file to have it built again", dlerror());
    return NULL;
}

/* The clock stands at 0 meanwhile, so that the disk is where any other engine has it at first. */
static bool boot(struct soc_system *system, struct error *error)
{
    const struct mailbox *mailbox = mailbox_of(system);
    system->ops->reset(system);
    while (system->cycle < PATIENCE_CYCLES && !system->asleep &&
           (mailbox->state == MAILBOX_STARTING || mailbox->state == MAILBOX_RUNNING))
        system->ops->run(system, PATIENCE_CYCLES);
    if (!soc_is_sound(system, error))
        return false;
    if (mailbox->state != MAILBOX_RUNNING && mailbox->state != MAILBOX_NO_ROOM)
        return error_check_failed(error, "the firmware did not start; this is a bug in Platter");

    system->clock_runs = true;
    system->cycle = 0;
    return true;
}

struct soc_system *soc_open(const struct soc_options *options, struct error *error)
{
    struct soc_parts parts;
    if (!soc_find_parts(&options->geometry, &parts, error))
        return NULL;
    struct soc_system *system = open_library(parts.library, error);
    if (!system)
        return NULL;
    system->beat_ps = SOC_BEAT_BYTES * PS_PER_S / options->link_bytes_per_s;
    system->skip_idle = options->skip_idle;
    memset(system->memory, 0, BOARD_CACHE);
    mailbox_of(system)->orders = options->orders;

    size_t image_bytes;
    if (!board_read_image(parts.image, system->memory + BOARD_IMAGE, &image_bytes, error) ||
        !boot(system, error)) {
        soc_close(system);
        return NULL;
    }
    system->awake_cycles = 0;
    memset(system->marks, 0, sizeof system->marks);
    if (options->profile)
        system->profile = must_allocate(PROFILE_WORDS, sizeof *system->profile);
    return system;
}

void soc_close(struct soc_system *system)
{
    if (!system)
        return;
    free(system->profile);
    system->ops->close(system);
}

uint32_t soc_duplicated_sectors(struct soc_system *system)
{
    struct mailbox *mailbox = mailbox_of(system);
    uint64_t last_cycle = system->cycle + PATIENCE_CYCLES;
    mailbox->duplicated_sectors = MAILBOX_ASKED;
    while (mailbox->duplicated_sectors == MAILBOX_ASKED && system->cycle < last_cycle) {
        system->ops->rouse(system);
        system->ops->run(system, system->cycle + 1);
    }
    return mailbox->duplicated_sectors == MAILBOX_ASKED ? 0 : mailbox->duplicated_sectors;
}

static uint64_t cycles_of(const struct soc_system *system, int mark)
{
    return system->marks[mark].cycles - system->marks[mark].spans * system->shortest_span_cycles;
}

static void report_operations(const struct soc_system *system, cJSON *detail)
{
    result_count(detail, "mark_cycles", system->shortest_span_cycles);
    for (int cost = 0; cost < COSTS; cost++) {
        uint64_t repeats = system->marks[cost + SOC_REPEATED].samples;
        uint64_t samples = system->marks[cost].samples + repeats;
        uint64_t repeat_cycles = cycles_of(system, cost + SOC_REPEATED);
        uint64_t cycles = cycles_of(system, cost) + repeat_cycles;
        cJSON *row = result_row(detail, "operations");
        result_text(row, "name", cost_name(cost));
        result_count(row, "samples", samples);
        result_number(row, "cycles", round((double)cycles / (double)samples));
        result_count(row, "total_cycles", cycles);
        result_count(row, "repeats", repeats);
        result_count(row, "repeat_cycles", repeat_cycles);
    }
}

static void report_profile(const uint64_t *profile, cJSON *detail)
{
    cJSON *addresses = result_array(detail, "profile.addresses");
    cJSON *cycles = result_array(detail, "profile.cycles");
    for (uint32_t word = 0; word < PROFILE_WORDS; word++) {
        if (!profile[word])
            continue;
        result_append(addresses, 4.0 * word);
        result_append(cycles, (double)profile[word]);
    }
}

void soc_report(const struct soc_system *system, cJSON *detail)
{
    result_count(detail, "cycles", system->cycle);
    result_count(detail, "awake_cycles", system->awake_cycles);
    result_count(detail, "memory_bytes", mailbox_of(system)->memory_bytes);
    if (mailbox_of(system)->orders.metering == METER_BY_MARKS)
        report_operations(system, detail);
    if (system->profile)
        report_profile(system->profile, detail);
}
