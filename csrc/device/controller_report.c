/* The firmware's counters, as results. */
#include "device/controller.h"

static void report_space(struct controller *const *controllers, unsigned count, cJSON *result)
{
    uint64_t capacity = 0, allocated = 0, valid = 0, dirty = 0, duplicated = 0;
    for (unsigned i = 0; i < count; i++) {
        const struct firmware *firmware = controller_firmware(controllers[i]);
        const struct cache_usage *usage = &firmware_statistics(firmware)->usage;
        capacity += usage->capacity_sectors;
        allocated += usage->allocated_sectors;
        valid += usage->valid_sectors;
        dirty += usage->dirty_sectors;
        duplicated += firmware_duplicated_sectors(firmware);
    }
    result_count(result, "cache.capacity_sectors", capacity);
    result_count(result, "cache.allocated_sectors", allocated);
    result_count(result, "cache.valid_sectors", valid);
    result_count(result, "cache.dirty_sectors", dirty);
    result_count(result, "cache.duplicated_sectors", duplicated);
    result_number(result, "cache.utilization", result_ratio((double)valid, (double)capacity));
}

void controllers_report(struct controller *const *controllers, unsigned count, cJSON *result)
{
    struct firmware_statistics sum = {0};
    for (unsigned i = 0; i < count; i++) {
        const struct firmware_statistics *one =
            firmware_statistics(controller_firmware(controllers[i]));
        sum.busy_ns += one->busy_ns;
        for (int counter = 0; counter < COUNTERS; counter++)
            sum.counters[counter] += one->counters[counter];
    }
    report_space(controllers, count, result);
    result_ms(result, "firmware.busy_ms", (double)sum.busy_ns);
    for (int counter = 0; counter < COUNTERS; counter++)
        result_count(result, counter_name(counter), sum.counters[counter]);
}
