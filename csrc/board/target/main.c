/* The soft CPU's program: the simulator's own firmware and disk, on the board's clock. */
#include "board/target/bus.h"
#include "board/target/meter.h"
#include "board/target/stored.h"
#include "disk/disk.h"
#include "disk/flash.h"
#include "firmware/firmware.h"
#include "lib/numbers.h"

/* From firmware.ld and start.S. */
extern struct datasheet_model drive_model;
extern char arena_start[];
void board_main(void);
void board_trapped(uint32_t address);

_Static_assert(sizeof drive_model <= 0x1a00, "firmware.ld must leave it more room");

/* What the firmware runs among. */
struct drive {
    struct disk disk;
    struct medium_ops ops;
    struct meter meter;
    const struct meter_routine *metering;
    struct flash instant; /* in the disk's place, for a medium with no delays */
};

static uint64_t now_ns(void)
{
    uint32_t high, low;
    do {
        high = bus_read(CLOCK_NS_HIGH);
        low = bus_read(CLOCK_NS_LOW);
    } while (high != bus_read(CLOCK_NS_HIGH));
    return (uint64_t)high << 32 | low;
}

static uint64_t read_clock(void *context)
{
    (void)context;
    return now_ns();
}

static void announce(enum mailbox_state state)
{
    __asm__ volatile("" ::: "memory"); /* the PC reads the rest once it has seen this */
    *(volatile uint32_t *)&mailbox.state = state;
}

/* What keeps the medium's time. The drive ends where the card does. */
static struct medium make_medium(struct drive *drive, struct datasheet_model *model,
                                 const struct mailbox_orders *orders)
{
    if (orders->no_delays) {
        struct flash_model instant = {stored_sectors(), 0, 0, UINT32_MAX, UINT32_MAX};
        flash_init(&drive->instant, &instant, NULL);
        return flash_medium(&drive->instant);
    }
    disk_init(&drive->disk, datasheet_build(model, &orders->drive), NULL);
    struct medium medium = disk_medium(&drive->disk);
    if (orders->card)
        medium.capacity_sectors = least(medium.capacity_sectors, stored_sectors());
    return medium;
}

static struct firmware *create(struct arena *arena, struct drive *drive,
                               struct datasheet_model *model)
{
    const struct mailbox_orders *orders = &mailbox.orders;
    drive->metering = meter_start(&drive->meter, orders->metering, &mailbox.meter);

    struct firmware_world world = {
        .port = {.registers = bus_pointer(UNCACHED + BOARD_CORE)},
        .medium = make_medium(drive, model, orders),
        .policies = {policy_numbered(orders->policy), &prefetch_policy_streams},
        .hooks = {.now_ns = read_clock, .meter = drive->metering},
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

    if (mailbox.orders.card && !stored_select_card()) {
        announce(MAILBOX_NO_CARD);
        return;
    }

    struct arena arena = {.memory = arena_start,
                          .size_bytes = BOARD_CACHE - (uintptr_t)arena_start};
    struct drive *drive = ARENA_NEW(&arena, struct drive, 1);
    struct firmware *firmware = create(&arena, drive, &drive_model);
    if (!firmware) {
        announce(MAILBOX_NO_ROOM);
        return;
    }
    publish(firmware, &arena);

    uint64_t wake_ns = firmware_poll(firmware, now_ns());
    announce(MAILBOX_RUNNING);
    for (;;) {
        meter_mark(drive->metering, COSTS);
        wake_ns = firmware_poll(firmware, sleep_until(firmware, wake_ns));
    }
}

void board_trapped(uint32_t address)
{
    mailbox.trap_address = address;
    announce(MAILBOX_TRAPPED);
}
