/* The offsets and codes are those of SPC-3 and SBC-2. */
#include "device/array/scsi.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "device/firmware_settings.h"

/* Each value holds a sense key, with an additional sense code in the bits below it. */
enum sense {
    NO_SENSE = 0x0000,
    WRITE_ERROR = 0x030c,
    UNRECOVERED_READ_ERROR = 0x0311,
    BAD_OPCODE = 0x0520,
    BAD_ADDRESS = 0x0521,
    BAD_FIELD = 0x0524,
    NO_SUCH_LUN = 0x0525,
    NO_SAVED_VALUES = 0x0539,
};

enum { SUPPORTED_PAGES = 0x00, IDENTIFICATION_PAGE = 0x83 }; /* of vital product data */
enum { ORDINARY_LUNS, WELL_KNOWN_LUNS, ALL_LUNS };
enum { CURRENT_VALUES, CHANGEABLE_VALUES, DEFAULT_VALUES, SAVED_VALUES };

#define VENDOR             "PLATTER "
#define SENSE_BYTES        18
#define CACHING_PAGE       0x08
#define ALL_PAGES          0x3f
#define ALL_SUBPAGES       0xff
#define CACHING_PAGE_BYTES 20
#define NACA_AND_LINK      0x05 /* in a command's last byte */

bool scsi_target_from_settings(const struct settings *settings, struct scsi_target *target,
                               struct error *error)
{
    struct firmware_config config;
    struct firmware_policies policies;
    if (!firmware_from_settings(settings, &config, &policies, error))
        return false;
    target->read_cache = config.cache.enabled;
    target->write_cache = config.cache.enabled && config.cache.write == WRITE_BACK;
    target->prefetch = config.cache.enabled && config.prefetch.enabled;
    target->lookahead_sectors = config.prefetch.lookahead_sectors;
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

static void write_sense(struct scsi_reply *reply, enum sense sense)
{
    reply->length = SENSE_BYTES;
    reply->data[0] = 0x70; /* a current error, in the fixed format */
    reply->data[2] = sense >> 8;
    reply->data[7] = SENSE_BYTES - 8;
    reply->data[12] = (uint8_t)sense;
}

static enum scsi_step refuse(struct scsi_reply *reply, enum sense sense)
{
    write_sense(reply, sense);
    return SCSI_REFUSED;
}

/* Sense data goes out with the command that failed, so none is left waiting. */
static enum scsi_step request_sense(bool present, const uint8_t *cdb, struct scsi_reply *reply)
{
    if (cdb[1] & 1) /* the descriptor format */
        return refuse(reply, BAD_FIELD);
    write_sense(reply, present ? NO_SENSE : NO_SUCH_LUN);
    return answer(reply, SENSE_BYTES, cdb[4]);
}

/* These three return the length of their data. */
static size_t write_identity(uint8_t *data)
{
    static const uint8_t identity[28] = VENDOR "RAID 1+0 LUN    0001";
    const size_t length = 8 + sizeof identity;
    data[2] = 0x05; /* SPC-3 */
    data[3] = 0x02; /* the format of this reply */
    data[4] = length - 5;
    data[7] = 0x02; /* it queues commands */
    memcpy(data + 8, identity, sizeof identity);
    return length;
}

static size_t write_supported_pages(uint8_t *data)
{
    data[1] = SUPPORTED_PAGES;
    data[3] = 2;
    data[4] = SUPPORTED_PAGES;
    data[5] = IDENTIFICATION_PAGE;
    return 6;
}

static size_t write_identification(uint32_t number, uint8_t *data)
{
    data[1] = IDENTIFICATION_PAGE;
    data[4] = 0x02; /* in ASCII */
    data[5] = 0x01; /* of the LUN, and starting with its vendor */
    data[7] = (uint8_t)sprintf((char *)data + 8, VENDOR "LUN %04u", number);
    data[3] = 4 + data[7];
    return 4 + (size_t)data[3];
}

static enum scsi_step inquiry(bool present, uint32_t number, const uint8_t *cdb,
                              struct scsi_reply *reply)
{
    bool vital = cdb[1] & 1;
    if (cdb[2] && !(vital && cdb[2] == IDENTIFICATION_PAGE))
        return refuse(reply, BAD_FIELD);
    if (vital && !present)
        return refuse(reply, NO_SUCH_LUN);
    reply->data[0] = present ? 0x00 : 0x7f; /* a disk, or nothing */
    size_t length = !vital                      ? write_identity(reply->data)
                    : cdb[2] == SUPPORTED_PAGES ? write_supported_pages(reply->data)
                                                : write_identification(number, reply->data);
    return answer(reply, length, scsi_field(cdb + 3, 2));
}

static enum scsi_step report_luns(const struct scsi_target *target, const uint8_t *cdb,
                                  struct scsi_reply *reply)
{
    if (cdb[2] > ALL_LUNS)
        return refuse(reply, BAD_FIELD);
    uint32_t count = cdb[2] == WELL_KNOWN_LUNS ? 0 : target->array.lun_count;
    put(reply->data, 4, 8 * count);
    for (uint32_t lun = 0; lun < count; lun++)
        reply->data[8 + 8 * lun + 1] = (uint8_t)lun;
    return answer(reply, 8 + 8 * count, scsi_field(cdb + 6, 4));
}

static uint64_t block_count(const struct lun *lun)
{
    return lun->sectors / lun->block_sectors;
}

static void write_caching_page(const struct scsi_target *target, const struct lun *lun,
                               bool mask_only, uint8_t *page)
{
    page[0] = CACHING_PAGE;
    page[1] = CACHING_PAGE_BYTES - 2;
    if (mask_only) /* the mask of fields that the host may change: none */
        return;
    page[2] = (target->write_cache ? 0x04 : 0) | (target->read_cache ? 0 : 0x01);
    if (!target->prefetch) {
        page[12] = 0x20; /* read-ahead is disabled */
        return;
    }
    uint64_t blocks = MIN(howmany(target->lookahead_sectors, lun->block_sectors), UINT16_MAX);
    put(page + 4, 2, UINT16_MAX); /* the longest read that is followed by a prefetch */
    put(page + 8, 2, blocks);     /* the longest prefetch, and its ceiling */
    put(page + 10, 2, blocks);
}

static enum scsi_step mode_sense(const struct scsi_target *target, const struct lun *lun,
                                 const uint8_t *cdb, struct scsi_reply *reply)
{
    unsigned page = cdb[2] & 0x3f, values = cdb[2] >> 6;
    if ((page != CACHING_PAGE && page != ALL_PAGES) || (cdb[3] && cdb[3] != ALL_SUBPAGES))
        return refuse(reply, BAD_FIELD);
    if (values == SAVED_VALUES)
        return refuse(reply, NO_SAVED_VALUES);
    unsigned width =
        cdb[0] == SCSI_MODE_SENSE_6 ? 1 : 2; /* bytes in each of the header's lengths */
    unsigned header = 4 * width, descriptor = cdb[1] & 0x08 ? 0 : 8;
    size_t length = header + descriptor + CACHING_PAGE_BYTES;
    put(reply->data, width, length - width);
    reply->data[width + 1] = 0x10; /* FUA is honoured */
    put(reply->data + header - width, width, descriptor);
    if (descriptor) {
        put(reply->data + header, 4, MIN(block_count(lun), UINT32_MAX));
        put(reply->data + header + 5, 3, lun->block_sectors * SECTOR_BYTES);
    }
    write_caching_page(target, lun, values == CHANGEABLE_VALUES, reply->data + header + descriptor);
    return answer(reply, length, width == 1 ? cdb[4] : scsi_field(cdb + 7, 2));
}

static enum scsi_step read_capacity(const struct lun *lun, const uint8_t *cdb,
                                    struct scsi_reply *reply)
{
    bool is_long = cdb[0] == SCSI_SERVICE_ACTION_IN_16;
    unsigned width = is_long ? 8 : 4; /* bytes in an address */
    bool partial_medium = cdb[is_long ? 14 : 8] & 1;
    if ((is_long && (cdb[1] & 0x1f) != 0x10) || (!partial_medium && scsi_field(cdb + 2, width)))
        return refuse(reply, BAD_FIELD);
    put(reply->data, width, MIN(block_count(lun) - 1, is_long ? UINT64_MAX : UINT32_MAX));
    put(reply->data + width, 4, lun->block_sectors * SECTOR_BYTES);
    return is_long ? answer(reply, 32, scsi_field(cdb + 10, 4)) : answer(reply, 8, 8);
}

/* The opcode's group gives the length. No supported command is in a group of variable length. */
static unsigned cdb_length(const uint8_t *cdb)
{
    static const uint8_t lengths[] = {6, 10, 10, 16, 16, 12, 16, 16};
    return lengths[cdb[0] >> 5];
}

struct extent {
    uint64_t first, blocks;
};

static struct extent extent_of(const uint8_t *cdb)
{
    switch (cdb_length(cdb)) {
    case 6:
        return (struct extent){scsi_field(cdb + 1, 3) & 0x1fffff, cdb[4] ? cdb[4] : 256};
    case 10:
        return (struct extent){scsi_field(cdb + 2, 4), scsi_field(cdb + 7, 2)};
    default:
        return (struct extent){scsi_field(cdb + 2, 8), scsi_field(cdb + 10, 4)};
    }
}

static bool lies_within(const struct lun *lun, struct extent extent)
{
    return extent.first <= block_count(lun) && extent.blocks <= block_count(lun) - extent.first;
}

static enum scsi_step read_or_write(const struct lun *lun, uint8_t op, const uint8_t *cdb,
                                    struct scsi_reply *reply)
{
    struct extent extent = extent_of(cdb);
    uint8_t flags = cdb_length(cdb) > 6 ? cdb[1] : 0;
    if (!lies_within(lun, extent))
        return refuse(reply, BAD_ADDRESS);
    bool wants_protection = flags & 0xe0;
    if (wants_protection || extent.blocks * lun->block_sectors > COMMAND_MAX_SECTORS)
        return refuse(reply, BAD_FIELD);
    reply->request.lba = extent.first * lun->block_sectors;
    reply->request.sectors = extent.blocks * lun->block_sectors;
    reply->request.op = op;
    reply->request.fua = flags & 0x08;
    return extent.blocks ? SCSI_REQUEST : SCSI_ANSWERED;
}

/* Whatever the extent, the whole cache is flushed. */
static enum scsi_step synchronize_cache(const struct lun *lun, const uint8_t *cdb,
                                        struct scsi_reply *reply)
{
    if (!lies_within(lun, extent_of(cdb)))
        return refuse(reply, BAD_ADDRESS);
    reply->request.op = COMMAND_FLUSH;
    return SCSI_REQUEST;
}

enum scsi_step scsi_execute(const struct scsi_target *target, uint32_t number,
                            const uint8_t cdb[SCSI_CDB_BYTES], struct scsi_reply *reply)
{
    *reply = (struct scsi_reply){.request.lun = number};
    bool present = number < target->array.lun_count;
    if (cdb[cdb_length(cdb) - 1] & NACA_AND_LINK)
        return refuse(reply, BAD_FIELD);
    if (cdb[0] == SCSI_INQUIRY)
        return inquiry(present, number, cdb, reply);
    if (cdb[0] == SCSI_REQUEST_SENSE)
        return request_sense(present, cdb, reply);
    if (!present)
        return refuse(reply, NO_SUCH_LUN);

    const struct lun *lun = &target->array.luns[number];
    switch (cdb[0]) {
    case SCSI_TEST_UNIT_READY:
        return SCSI_ANSWERED;
    case SCSI_REPORT_LUNS:
        return report_luns(target, cdb, reply);
    case SCSI_MODE_SENSE_6:
    case SCSI_MODE_SENSE_10:
        return mode_sense(target, lun, cdb, reply);
    case SCSI_READ_CAPACITY_10:
    case SCSI_SERVICE_ACTION_IN_16:
        return read_capacity(lun, cdb, reply);
    case SCSI_READ_6:
    case SCSI_READ_10:
    case SCSI_READ_16:
        return read_or_write(lun, COMMAND_READ, cdb, reply);
    case SCSI_WRITE_6:
    case SCSI_WRITE_10:
    case SCSI_WRITE_16:
        return read_or_write(lun, COMMAND_WRITE, cdb, reply);
    case SCSI_SYNCHRONIZE_CACHE_10:
    case SCSI_SYNCHRONIZE_CACHE_16:
        return synchronize_cache(lun, cdb, reply);
    default:
        return refuse(reply, BAD_OPCODE);
    }
}

void scsi_complete(struct scsi_reply *reply)
{
    if (reply->request.status != STATUS_OK)
        write_sense(reply,
                    reply->request.op == COMMAND_READ ? UNRECOVERED_READ_ERROR : WRITE_ERROR);
}
