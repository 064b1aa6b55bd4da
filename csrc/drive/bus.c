/* Adds a measured drive's command overheads and bus transfers to its jobs and completions. */
#include "drive/bus.h"

#include <string.h>

#include "lib/numbers.h"

static bool demands(const struct medium_job *job, uint64_t lba, uint64_t end)
{
    return lba < end && lba < job_demand_end(job) && job->lba < end;
}

/* When the drive has taken the command in. */
static uint64_t decoded_ns(const struct bus_times *times, const struct bus_command *command)
{
    return command->issued_ns +
           (command->cached ? times->hit_ns : times->miss_ns)[command->after_write];
}

/* Takes the bus for a command's data, and returns when the last of it has crossed. */
static uint64_t move_data(struct bus *bus, const struct bus_times *times,
                          struct bus_command *command, uint64_t ready_ns)
{
    command->data_ns = most(ready_ns, bus->free_ns) + bus->config.data_setup_ns;
    bus->free_ns = command->data_ns + (command->end - command->lba) * times->sector_ns;
    return bus->free_ns;
}

/* Writing may begin once the head can no longer overtake the data. */
static uint64_t writable_ns(const struct bus *bus, const struct bus_command *write)
{
    uint64_t lead_ns = 0;
    if (bus->disk) {
        uint64_t lba = least(write->lba, bus->inner.capacity_sectors - 1);
        lead_ns = (write->end - write->lba - 1) *
                  (disk_format_at(bus->disk->mechanism.model, lba)->sector_q16 >> 16);
    }
    uint64_t mark = least(most(bus->config.write_watermark_sectors, 1), write->end - write->lba);
    uint64_t buffered_ns = write->data_ns + mark * bus->config.write.sector_ns;
    return most(most(buffered_ns + lead_ns, write->data_end_ns) - lead_ns,
                write->seek_ns + bus->config.write_positioning_ns);
}

static void start_write(struct bus *bus, uint64_t now_ns, struct medium_job *job)
{
    uint64_t seek_ns = now_ns, data_ns = now_ns;
    for (uint32_t ids = bus->writes; ids; ids &= ids - 1) {
        const struct bus_command *write = &bus->commands[__builtin_ctz(ids)];
        if (demands(job, write->lba, write->end)) {
            seek_ns = most(seek_ns, write->seek_ns);
            data_ns = most(data_ns, writable_ns(bus, write));
            bus->writes &= ~(ids & -ids);
        }
    }
    if (bus->disk)
        disk_hold_write(bus->disk, data_ns);
    bus->inner.ops->start(bus->inner.context, bus->disk ? seek_ns : data_ns, job);
}

static uint64_t watermark(const struct bus *bus, const struct bus_command *read)
{
    uint64_t sectors = read->end - read->lba;
    uint64_t mark = most(sectors * bus->config.watermark_percent / 100, 1);
    return read->lba + least(most(mark, bus->config.watermark_sectors), sectors);
}

/* Times the sectors that the running job has yet to read for a command. */
static void follow_read(const struct bus *bus, struct bus_command *read,
                        const struct medium_job *job)
{
    uint64_t from = most(job->end, read->fetched), to = least(read->end, job_demand_end(job));
    if (from >= to)
        return;
    read->missed = true;
    read->fetched = to;
    if (!bus->disk)
        return;
    uint64_t mark = watermark(bus, read), sector_ns = bus->config.read.sector_ns;
    if (from == read->lba && mark <= to)
        read->data_ns = disk_sent_ns(bus->disk, from, mark, 0);
    read->data_end_ns = most(read->data_end_ns, disk_sent_ns(bus->disk, from, to, sector_ns) +
                                                    (read->end - to) * sector_ns);
}

static void follow_reads(struct bus *bus, const struct medium_job *job)
{
    if (job->write || job->done)
        return;
    for (uint32_t ids = bus->reads; ids; ids &= ids - 1)
        follow_read(bus, &bus->commands[__builtin_ctz(ids)], job);
}

static void start_read(struct bus *bus, uint64_t now_ns, struct medium_job *job)
{
    uint64_t seek_ns = NEVER_NS;
    for (uint32_t ids = bus->reads; ids; ids &= ids - 1) {
        struct bus_command *read = &bus->commands[__builtin_ctz(ids)];
        if (demands(job, read->fetched, read->end)) {
            read->cached &= read->missed || job->lba > read->lba;
            seek_ns = least(seek_ns, decoded_ns(&bus->config.read, read));
        }
    }
    bus->inner.ops->start(bus->inner.context, seek_ns == NEVER_NS ? now_ns : most(now_ns, seek_ns),
                          job);
    follow_reads(bus, job);
}

static void bus_start(void *context, uint64_t now_ns, struct medium_job *job)
{
    (job->write ? start_write : start_read)(context, now_ns, job);
}

static void bus_poll(void *context, uint64_t now_ns, struct medium_job *job)
{
    struct bus *bus = context;
    bus->inner.ops->poll(bus->inner.context, now_ns, job);
    follow_reads(bus, job);
}

static void bus_stop(void *context, uint64_t now_ns, struct medium_job *job)
{
    const struct medium *inner = &((struct bus *)context)->inner;
    inner->ops->stop(inner->context, now_ns, job);
}

static bool bus_is_free(void *context, uint64_t lba, bool write)
{
    const struct medium *inner = &((struct bus *)context)->inner;
    return inner->ops->is_free(inner->context, lba, write);
}

static uint64_t bus_access_ns(void *context, uint64_t now_ns, uint64_t lba, bool write)
{
    const struct medium *inner = &((struct bus *)context)->inner;
    return inner->ops->access_ns(inner->context, now_ns, lba, write);
}

static uint64_t bus_seek_ns(void *context, uint64_t lba)
{
    const struct medium *inner = &((struct bus *)context)->inner;
    return inner->ops->seek_ns(inner->context, lba);
}

static void bus_locate(void *context, uint64_t lba, struct medium_place *place)
{
    const struct medium *inner = &((struct bus *)context)->inner;
    inner->ops->locate(inner->context, lba, place);
}

static uint32_t bus_access_from(void *context, uint64_t now_ns, const struct medium_place *place,
                                bool write)
{
    const struct medium *inner = &((struct bus *)context)->inner;
    return inner->ops->access_from(inner->context, now_ns, place, write);
}

/* Works out when a new write may move the arm, and when its data has come. */
static void receive_write(struct bus *bus, struct bus_command *write)
{
    const struct bus_config *config = &bus->config;
    uint64_t ready_ns = write->scattered ? write->issued_ns + config->scattered_write_ns
                                         : decoded_ns(&config->write, write);
    bool delayed = write->scattered || !config->scattered_write_ns;
    write->seek_ns = ready_ns + (delayed ? config->write_seek_delay_ns : 0);
    write->data_end_ns = move_data(bus, &config->write, write,
                                   ready_ns + (delayed ? config->write_data_delay_ns : 0));
}

void bus_command_begins(struct bus *bus, uint64_t now_ns, const struct command *command)
{
    uint32_t bit = 1u << command->id;
    bus->writes &= ~bit;
    if (command->op > COMMAND_WRITE || command->sectors == 0)
        return;
    bool write = command->op == COMMAND_WRITE;
    struct bus_command *timed = &bus->commands[command->id];
    *timed = (struct bus_command){
        .lba = command->lba,
        .end = command->lba + command->sectors,
        .fetched = command->lba,
        .issued_ns = now_ns,
        .after_write = bus->last_wrote,
        .cached = !write || (bus->write_back && !command->fua),
    };
    timed->scattered =
        write && bus->config.scattered_write_ns && bus->last_wrote && command->lba != bus->last_end;
    bus->last_wrote = write;
    bus->last_end = timed->end;
    if (write) {
        receive_write(bus, timed);
        bus->writes |= bit;
    } else {
        bus->reads |= bit;
    }
}

static uint64_t read_ends(struct bus *bus, uint64_t now_ns, struct bus_command *read)
{
    const struct bus_times *times = &bus->config.read;
    /* Only a disk tells when each sector was read. On flash, all count as read just now. */
    uint64_t buffered_ns = read->missed && bus->disk ? read->data_ns : now_ns;
    uint64_t ready_ns = most(decoded_ns(times, read), buffered_ns);
    uint64_t sent_ns =
        move_data(bus, times, read, ready_ns + (read->cached ? 0 : times->reconnect_ns));
    bus->free_ns = most(sent_ns, most(read->data_end_ns, now_ns + times->sector_ns));
    return bus->free_ns + times->completion_ns;
}

static uint64_t write_ends(const struct bus_config *config, uint64_t now_ns,
                           const struct bus_command *write)
{
    if (write->cached)
        return most(now_ns, write->data_end_ns) + config->write.completion_ns;
    return most(now_ns, write->data_end_ns + config->write_disconnect_ns) +
           (write->scattered ? config->scattered_reconnect_ns : config->write.reconnect_ns) +
           config->write.completion_ns;
}

uint64_t bus_command_ends(struct bus *bus, uint64_t now_ns, const struct command *command)
{
    if (command->op == COMMAND_FLUSH)
        return now_ns + bus->config.flush_ns;
    if (command->op > COMMAND_WRITE || command->sectors == 0)
        return now_ns;
    struct bus_command *timed = &bus->commands[command->id];
    if (command->op == COMMAND_READ) {
        bus->reads &= ~(1u << command->id);
        return read_ends(bus, now_ns, timed);
    }
    return write_ends(&bus->config, now_ns, timed);
}

static bool says(const struct settings *settings, const char *key, const char *text)
{
    return strcmp(settings_find(settings, key)->text, text) == 0;
}

bool bus_init(struct bus *bus, const struct settings *settings, const struct medium *inner,
              struct disk *disk)
{
    bool needed = false;
    for (size_t i = 0; i < bus_settings.count; i++)
        needed |= settings_find(settings, bus_settings.settings[i].key)->number != 0;
    if (!needed)
        return false;
    *bus = (struct bus){.inner = *inner, .disk = disk};
    settings_fill(settings, &bus_settings, &bus->config);
    bus->write_back =
        says(settings, "cache.write", "back") && says(settings, "cache.enabled", "on");
    return true;
}

struct medium bus_medium(struct bus *bus)
{
    static const struct medium_ops ops = {
        .is_free = bus_is_free,
        .access_ns = bus_access_ns,
        .seek_ns = bus_seek_ns,
        .start = bus_start,
        .poll = bus_poll,
        .stop = bus_stop,
        .locate = bus_locate,
        .access_from = bus_access_from,
    };
    struct medium medium = bus->inner;
    medium.ops = &ops;
    medium.context = bus;
    return medium;
}
