/* The firmware's counters and reports, as results. */
#include "device/controller.h"

void request_add_report(struct request *request, const struct command_report *report)
{
    static const uint8_t outcomes[] = {[COMMAND_HIT] = REQUEST_HIT,
                                       [COMMAND_PARTIAL] = REQUEST_PARTIAL,
                                       [COMMAND_MISS] = REQUEST_MISS};
    request->outcome = outcomes[report->outcome];
    request->time_ns[TIME_CONTROLLER] += report->firmware_ns;
    request->time_ns[TIME_SEEK] += report->seek_ns;
    request->time_ns[TIME_ROTATION] += report->rotation_ns;
    request->time_ns[TIME_MEDIUM] += report->transfer_ns;
}

void firmware_statistics_report(const struct firmware_statistics *statistics,
                                uint64_t duplicated_sectors, cJSON *result)
{
    const struct cache_usage *usage = &statistics->usage;
    result_count(result, "cache.capacity_sectors", usage->capacity_sectors);
    result_count(result, "cache.allocated_sectors", usage->allocated_sectors);
    result_count(result, "cache.valid_sectors", usage->valid_sectors);
    result_count(result, "cache.dirty_sectors", usage->dirty_sectors);
    result_count(result, "cache.duplicated_sectors", duplicated_sectors);
    result_number(result, "cache.utilization",
                  result_ratio(usage->valid_sectors, usage->capacity_sectors));
    result_ms(result, "firmware.busy_ms", (double)statistics->busy_ns);
    for (int counter = 0; counter < COUNTERS; counter++)
        result_count(result, counter_name(counter), statistics->counters[counter]);
}

void controllers_report(struct controller *const *controllers, unsigned count, cJSON *result)
{
    struct firmware_statistics sum = {0};
    uint64_t duplicated_sectors = 0;
    for (unsigned i = 0; i < count; i++) {
        const struct firmware *firmware = controller_firmware(controllers[i]);
        const struct firmware_statistics *one = firmware_statistics(firmware);
        sum.busy_ns += one->busy_ns;
        for (int counter = 0; counter < COUNTERS; counter++)
            sum.counters[counter] += one->counters[counter];
        sum.usage.capacity_sectors += one->usage.capacity_sectors;
        sum.usage.allocated_sectors += one->usage.allocated_sectors;
        sum.usage.valid_sectors += one->usage.valid_sectors;
        sum.usage.dirty_sectors += one->usage.dirty_sectors;
        duplicated_sectors += firmware_duplicated_sectors(firmware);
    }
    firmware_statistics_report(&sum, duplicated_sectors, result);
}
