/* The soft CPU's program: the simulator's own firmware and disk, on the board's clock. */
#include "board/target/bus.h"
#include "board/target/meter.h"
#include "board/target/stored.h"
#include "disk/disk.h"
#include "firmware/firmware.h"

/* From firmware.ld and start.S. */
extern struct mailbox mailbox;
extern char arena_start[];
void board_main(void);
void board_trapped(uint32_t address);

/* What the firmware runs among. */
struct drive {
    struct datasheet_model model;
    struct disk disk;
    struct medium_ops ops;
    struct meter meter;
    meter_hook *metering;
};

static uint32_t read_core(void *context, uint32_t offset)
{
    (void)context;
    return bus_read(BOARD_CORE + offset);
}

static void write_core(void *context, uint32_t offset, uint32_t value)
{
    (void)context;
    bus_write(BOARD_CORE + offset, value);
}

static uint64_t now_ns(void)
{
    uint32_t high, low;
    do {
        high = bus_read(CLOCK_NS_HIGH);
        low = bus_read(CLOCK_NS_LOW);
    } while (high != bus_read(CLOCK_NS_HIGH));
    return (uint64_t)high << 32 | low;
}

static void announce(enum mailbox_state state)
{
    __asm__ volatile("" ::: "memory"); /* the PC reads the rest once it has seen this */
    *(volatile uint32_t *)&mailbox.state = state;
}

static struct firmware *create(struct arena *arena, struct drive *drive)
{
    const struct mailbox_orders *orders = &mailbox.orders;
    disk_init(&drive->disk, datasheet_build(&drive->model, &orders->drive), NULL);
    drive->metering = meter_start(&drive->meter, orders->metering, &mailbox.meter);

    struct firmware_world world = {
        .port = {.read = read_core, .write = write_core},
        .medium = disk_medium(&drive->disk),
        .policy = policy_numbered(orders->policy),
        .hooks = {.meter = drive->metering, .context = &drive->meter},
    };
    drive->ops = *world.medium.ops;
    if (!orders->timing_only)
        stored_add_ops(&drive->ops);
    world.medium.ops = &drive->ops;
    mailbox.capacity_sectors = world.medium.capacity_sectors;
    return firmware_create(arena, &orders->config, &world);
}

static void publish(const struct firmware *firmware, const struct arena *arena)
{
    mailbox.statistics_address = (uintptr_t)firmware_statistics(firmware);
    for (uint8_t id = 0; id < COMMAND_IDS; id++)
        mailbox.report_addresses[id] = (uintptr_t)firmware_report(firmware, id);
    mailbox.memory_bytes = (uintptr_t)arena->memory + arena->used_bytes;
}

static void answer_question(const struct firmware *firmware)
{
    uint32_t address = (uintptr_t)&mailbox.duplicated_sectors;
    if (bus_read(address) == MAILBOX_ASKED)
        bus_write(address, firmware_duplicated_sectors(firmware));
}

/* Returns the time of waking. */
static uint64_t sleep_until(const struct firmware *firmware, uint64_t wake_ns)
{
    for (;;) {
        bus_write(CLOCK_ALARM_HIGH, wake_ns >> 32);
        bus_write(CLOCK_SLEEP, (uint32_t)wake_ns);
        uint64_t woken_ns = now_ns();
        if (woken_ns >= wake_ns || bus_read(CLOCK_IRQ))
            return woken_ns;
        answer_question(firmware);
    }
}

void board_main(void)
{
    if (mailbox.orders.size_bytes != sizeof mailbox.orders) {
        announce(MAILBOX_STALE);
        return;
    }

    struct arena arena = {arena_start, BOARD_CACHE - (uintptr_t)arena_start, 0, false};
    struct drive *drive = ARENA_NEW(&arena, struct drive, 1);
    struct firmware *firmware = create(&arena, drive);
    if (!firmware) {
        announce(MAILBOX_NO_ROOM);
        return;
    }
    publish(firmware, &arena);

    uint64_t wake_ns = firmware_poll(firmware, now_ns());
    announce(MAILBOX_RUNNING);
    for (;;) {
        if (drive->metering)
            drive->metering(&drive->meter, COSTS, false);
        wake_ns = firmware_poll(firmware, sleep_until(firmware, wake_ns));
    }
}

void board_trapped(uint32_t address)
{
    mailbox.trap_address = address;
    announce(MAILBOX_TRAPPED);
}
