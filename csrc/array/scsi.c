/* The offsets are those of SPC-3 and SBC-2. */
#include "array/scsi.h"

#include <string.h>
#include <sys/param.h>

#include "sim/firmware_settings.h"

/* Additional sense codes, all under the key ILLEGAL REQUEST. */
enum { BAD_OPCODE = 0x20, BAD_ADDRESS = 0x21, BAD_FIELD = 0x24, NO_SUCH_LUN = 0x25 };

#define CACHING_PAGE       0x08
#define ALL_PAGES          0x3f
#define CACHING_PAGE_BYTES 20
#define CHANGEABLE_VALUES  1

bool scsi_target_from_settings(const struct settings *settings, struct scsi_target *target,
                               struct error *error)
{
    struct firmware_config config;
    const struct policy_type *policy;
    if (!firmware_from_settings(settings, &config, &policy, error))
        return false;
    target->read_cache = config.cache.enabled;
    target->write_cache = config.cache.enabled && config.cache.write == WRITE_BACK;
    target->prefetch = config.cache.enabled && config.prefetch.enabled;
    return array_from_settings(settings, &target->array, error);
}

uint64_t scsi_field(const uint8_t *bytes, unsigned width)
{
    uint64_t value = 0;
    for (unsigned i = 0; i < width; i++)
        value = value << 8 | bytes[i];
    return value;
}

static void put(uint8_t *bytes, unsigned width, uint64_t value)
{
    for (; width-- > 0; value >>= 8)
        bytes[width] = (uint8_t)value;
}

static enum scsi_step answer(struct scsi_reply *reply, size_t length, uint64_t allocation_length)
{
    reply->length = MIN(length, allocation_length);
    return SCSI_ANSWERED;
}

static enum scsi_step refuse(struct scsi_reply *reply, uint8_t code)
{
    reply->length = 18;
    reply->data[0] = 0x70; /* a current error, in the fixed format */
    reply->data[2] = 0x05; /* ILLEGAL REQUEST */
    reply->data[7] = reply->length - 8;
    reply->data[12] = code;
    return SCSI_REFUSED;
}

static enum scsi_step inquiry(bool present, const uint8_t *cdb, struct scsi_reply *reply)
{
    static const uint8_t identity[28] = "PLATTER RAID 1+0 LUN    0001";
    const size_t length = 8 + sizeof identity;
    if (cdb[1] & 1 || cdb[2]) /* there are no pages of vital product data */
        return refuse(reply, BAD_FIELD);
    reply->data[0] = present ? 0x00 : 0x7f; /* a disk, or nothing */
    reply->data[2] = 0x05;                  /* SPC-3 */
    reply->data[3] = 0x02;                  /* the format of this reply */
    reply->data[4] = length - 5;
    reply->data[7] = 0x02; /* it queues commands */
    memcpy(reply->data + 8, identity, sizeof identity);
    return answer(reply, length, scsi_field(cdb + 3, 2));
}

static enum scsi_step report_luns(const struct scsi_target *target, const uint8_t *cdb,
                                  struct scsi_reply *reply)
{
    uint32_t count = target->array.lun_count;
    put(reply->data, 4, 8 * count);
    for (uint32_t lun = 0; lun < count; lun++)
        reply->data[8 + 8 * lun + 1] = (uint8_t)lun;
    return answer(reply, 8 + 8 * count, scsi_field(cdb + 6, 4));
}

static uint64_t block_count(const struct lun *lun)
{
    return lun->sectors / lun->block_sectors;
}

static void write_caching_page(const struct scsi_target *target, bool mask_only, uint8_t *page)
{
    page[0] = CACHING_PAGE;
    page[1] = CACHING_PAGE_BYTES - 2;
    if (mask_only) /* of what the host may change, which is nothing */
        return;
    page[2] = (target->write_cache ? 0x04 : 0) | (target->read_cache ? 0 : 0x01);
    page[12] = target->prefetch ? 0 : 0x20;
}

static enum scsi_step mode_sense(const struct scsi_target *target, const struct lun *lun,
                                 const uint8_t *cdb, struct scsi_reply *reply)
{
    unsigned page = cdb[2] & 0x3f;
    if (page != CACHING_PAGE && page != ALL_PAGES)
        return refuse(reply, BAD_FIELD);
    unsigned width = cdb[0] == SCSI_MODE_SENSE_6 ? 1 : 2; /* of the header's two lengths */
    unsigned header = 4 * width, descriptor = cdb[1] & 0x08 ? 0 : 8;
    size_t length = header + descriptor + CACHING_PAGE_BYTES;
    put(reply->data, width, length - width);
    reply->data[width + 1] = 0x10; /* FUA is honoured */
    put(reply->data + header - width, width, descriptor);
    if (descriptor) {
        put(reply->data + header, 4, MIN(block_count(lun), UINT32_MAX));
        put(reply->data + header + 5, 3, lun->block_sectors * SECTOR_BYTES);
    }
    write_caching_page(target, cdb[2] >> 6 == CHANGEABLE_VALUES, reply->data + header + descriptor);
    return answer(reply, length, width == 1 ? cdb[4] : scsi_field(cdb + 7, 2));
}

static enum scsi_step read_capacity(const struct lun *lun, const uint8_t *cdb,
                                    struct scsi_reply *reply)
{
    uint64_t last = block_count(lun) - 1;
    if (cdb[0] == SCSI_READ_CAPACITY_10) {
        put(reply->data, 4, MIN(last, UINT32_MAX));
        put(reply->data + 4, 4, lun->block_sectors * SECTOR_BYTES);
        return answer(reply, 8, 8);
    }
    if ((cdb[1] & 0x1f) != 0x10)
        return refuse(reply, BAD_FIELD);
    put(reply->data, 8, last);
    put(reply->data + 8, 4, lun->block_sectors * SECTOR_BYTES);
    return answer(reply, 32, scsi_field(cdb + 10, 4));
}

static enum scsi_step read_or_write(const struct lun *lun, const uint8_t *cdb,
                                    struct scsi_reply *reply)
{
    bool is_long = cdb[0] == SCSI_READ_16 || cdb[0] == SCSI_WRITE_16;
    uint64_t first = scsi_field(cdb + 2, is_long ? 8 : 4);
    uint64_t blocks = is_long ? scsi_field(cdb + 10, 4) : scsi_field(cdb + 7, 2);
    if (first > block_count(lun) || blocks > block_count(lun) - first)
        return refuse(reply, BAD_ADDRESS);
    if (blocks * lun->block_sectors > COMMAND_MAX_SECTORS)
        return refuse(reply, BAD_FIELD);
    reply->request.lba = first * lun->block_sectors;
    reply->request.sectors = blocks * lun->block_sectors;
    reply->request.op =
        cdb[0] == SCSI_READ_10 || cdb[0] == SCSI_READ_16 ? COMMAND_READ : COMMAND_WRITE;
    reply->request.fua = cdb[1] & 0x08;
    return blocks ? SCSI_REQUEST : SCSI_ANSWERED;
}

enum scsi_step scsi_execute(const struct scsi_target *target, uint32_t number,
                            const uint8_t cdb[SCSI_CDB_BYTES], struct scsi_reply *reply)
{
    *reply = (struct scsi_reply){.request.lun = number};
    bool present = number < target->array.lun_count;
    if (cdb[0] == SCSI_INQUIRY)
        return inquiry(present, cdb, reply);
    if (!present)
        return refuse(reply, NO_SUCH_LUN);

    const struct lun *lun = &target->array.luns[number];
    switch (cdb[0]) {
    case SCSI_TEST_UNIT_READY:
        return SCSI_ANSWERED;
    case SCSI_REPORT_LUNS:
        return number == 0 ? report_luns(target, cdb, reply) : refuse(reply, BAD_OPCODE);
    case SCSI_MODE_SENSE_6:
    case SCSI_MODE_SENSE_10:
        return mode_sense(target, lun, cdb, reply);
    case SCSI_READ_CAPACITY_10:
    case SCSI_SERVICE_ACTION_IN_16:
        return read_capacity(lun, cdb, reply);
    case SCSI_READ_10:
    case SCSI_WRITE_10:
    case SCSI_READ_16:
    case SCSI_WRITE_16:
        return read_or_write(lun, cdb, reply);
    case SCSI_SYNCHRONIZE_CACHE_10:
        reply->request.op = COMMAND_FLUSH;
        return SCSI_REQUEST;
    default:
        return refuse(reply, BAD_OPCODE);
    }
}
