/* The array as a SCSI target: from a command descriptor block to a reply, or to a request. */
#ifndef PLATTER_DEVICE_ARRAY_SCSI_H
#define PLATTER_DEVICE_ARRAY_SCSI_H

#include "device/array/array_config.h"
#include "interface/request.h"

#define SCSI_CDB_BYTES   16
#define SCSI_REPLY_BYTES (8 + 8 * ARRAY_MAX_LUNS)

enum scsi_opcode {
    SCSI_TEST_UNIT_READY = 0x00,
    SCSI_REQUEST_SENSE = 0x03,
    SCSI_READ_6 = 0x08,
    SCSI_WRITE_6 = 0x0a,
    SCSI_INQUIRY = 0x12,
    SCSI_MODE_SENSE_6 = 0x1a,
    SCSI_READ_CAPACITY_10 = 0x25,
    SCSI_READ_10 = 0x28,
    SCSI_WRITE_10 = 0x2a,
    SCSI_SYNCHRONIZE_CACHE_10 = 0x35,
    SCSI_MODE_SENSE_10 = 0x5a,
    SCSI_READ_16 = 0x88,
    SCSI_WRITE_16 = 0x8a,
    SCSI_SYNCHRONIZE_CACHE_16 = 0x91,
    SCSI_SERVICE_ACTION_IN_16 = 0x9e, /* with action 0x10, READ CAPACITY */
    SCSI_REPORT_LUNS = 0xa0,
};

enum scsi_step {
    SCSI_ANSWERED, /* good status, with `data` */
    SCSI_REFUSED,  /* check condition, with sense `data` */
    SCSI_REQUEST,  /* `request` is for the simulator */
};

struct scsi_target {
    struct array_config array;
    bool write_cache, read_cache, prefetch;
    uint32_t lookahead_sectors;
};

struct scsi_reply {
    uint8_t data[SCSI_REPLY_BYTES];
    size_t length;
    struct request request;
};

bool scsi_target_from_settings(const struct settings *settings, struct scsi_target *target,
                               struct error *error);

/*
 * Runs one command on LUN `number`. A short CDB is padded with zeros. Its addresses and lengths are
 * in the LUN's blocks.
 */
enum scsi_step scsi_execute(const struct scsi_target *target, uint32_t number,
                            const uint8_t cdb[SCSI_CDB_BYTES], struct scsi_reply *reply);

/* Call this once the simulator has served `request`. If that failed, `data` gets the sense data. */
void scsi_complete(struct scsi_reply *reply);

/* A big-endian field. */
uint64_t scsi_field(const uint8_t *bytes, unsigned width);

#endif
