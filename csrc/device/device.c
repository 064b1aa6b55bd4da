/* What every kind of device does alike: checking a request against its capacity. */
#include "device/device.h"

#include "drive/drive.h"

struct medium device_medium(const struct device_hooks *hooks, struct drive *drive)
{
    return hooks->open_medium ? hooks->open_medium(hooks->context, drive) : drive_medium(drive);
}

uint64_t device_capacity_sectors(const struct device *device, uint32_t lun)
{
    return lun == 0 || lun < device->luns ? device->capacity_sectors[lun] : 0;
}

bool device_refuses(struct device *device, struct request *request, uint64_t now_ns)
{
    uint64_t capacity = device_capacity_sectors(device, request->lun);
    if (capacity && request->lba <= capacity && request->sectors <= capacity - request->lba)
        return false;
    request->status = STATUS_INVALID;
    request_finish(request, now_ns);
    device_finish(device, request);
    return true;
}
