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
    meter_init(&drive->meter, &mailbox.meter);

    struct firmware_world world = {
        .port = {.read = read_core, .write = write_core},
        .medium = disk_medium(&drive->disk),
        .policy = policy_numbered(orders->policy),
        .hooks = {.meter = orders->metered ? meter_switch : NULL, .context = &drive->meter},
    };
    drive->ops = *world.medium.ops;
    stored_add_ops(&drive->ops);
    world.medium.ops = &drive->ops;
    mailbox.capacity_sectors = world.medium.capacity_sectors;
    return firmware_create(arena, &orders->config, &world);
}

static void sleep_until(uint64_t wake_ns)
{
    while (!bus_read(CLOCK_IRQ) && (wake_ns == NEVER_NS || now_ns() < wake_ns))
        continue;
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
    mailbox.counters_address = (uintptr_t)firmware_statistics(firmware)->counters;

    uint64_t wake_ns = firmware_poll(firmware, now_ns());
    announce(MAILBOX_RUNNING);
    for (;;) {
        if (mailbox.orders.metered)
            meter_switch(&drive->meter, COSTS, false);
        sleep_until(wake_ns);
        wake_ns = firmware_poll(firmware, now_ns());
    }
}

void board_trapped(uint32_t address)
{
    mailbox.trap_address = address;
    announce(MAILBOX_TRAPPED);
}
