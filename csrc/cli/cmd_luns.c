/* platter luns: an array as its host sees it. */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "cli/cli.h"
#include "device/array/scsi.h"
#include "sim/simulator.h"

static const struct cli_option options[] = {
    {"lun", "N", "list only this LUN, or use it for --block and --cdb (0)", 0},
    {"block", "N", "show where this block of the LUN lies", 0},
    {"cdb", "HEX", "send one SCSI command, and show the reply", 0},
    {0},
};

static void describe_lun(const struct scsi_target *target, uint32_t lun, cJSON *row)
{
    static const uint8_t inquiry[SCSI_CDB_BYTES] = {SCSI_INQUIRY, [4] = 36};
    static const uint8_t capacity[SCSI_CDB_BYTES] = {SCSI_SERVICE_ACTION_IN_16, 0x10, [13] = 32};
    static const uint8_t caching[SCSI_CDB_BYTES] = {SCSI_MODE_SENSE_6, 0x08, 0x08, [4] = 24};
    struct scsi_reply reply;
    result_count(row, "lun", lun);

    scsi_execute(target, lun, inquiry, &reply);
    reply.data[32] = '\0';
    result_text(row, "identity", trim_blanks((char *)reply.data + 8));

    scsi_execute(target, lun, capacity, &reply);
    result_count(row, "blocks", scsi_field(reply.data, 8) + 1);
    result_count(row, "block_bytes", scsi_field(reply.data + 8, 4));

    scsi_execute(target, lun, caching, &reply);
    result_flag(row, "write_cache", reply.data[6] & 0x04);
}

static void list_luns(const struct scsi_target *target, cJSON *result)
{
    static const uint8_t report[SCSI_CDB_BYTES] = {SCSI_REPORT_LUNS, [8] = 0xff};
    struct scsi_reply reply;
    scsi_execute(target, 0, report, &reply);
    for (size_t at = 8; at < reply.length; at += 8)
        describe_lun(target, reply.data[at + 1], result_row(result, "luns"));
}

static bool has_lun(const struct array_config *array, uint64_t number, struct error *error)
{
    return number < array->lun_count ||
           error_set(error, "--lun: the LUNs are numbered from 0 to %u", array->lun_count - 1);
}

static bool locate_block(const struct cli *cli, const struct array_config *array, uint64_t number,
                         cJSON *result, struct error *error)
{
    const struct lun *lun = &array->luns[number];
    uint64_t block = 0, blocks = lun->sectors / lun->block_sectors;
    if (!cli_number(cli, "block", VALUE_COUNT, 0, 0, &block, error))
        return false;
    if (block >= blocks)
        return error_set(error, "--block: the LUN's blocks are numbered from 0 to %" PRIu64,
                         blocks - 1);
    struct stripe_place place =
        stripe_locate(array->stripe, lun->first_lba + block * lun->block_sectors);
    result_count(result, "disk", place.member);
    result_count(result, "mirror", place.member + array->stripe.members);
    result_count(result, "disk_block", place.lba / lun->block_sectors);
    result_count(result, "disk_sector", place.lba);
    return true;
}

static bool read_cdb(const char *text, uint8_t cdb[SCSI_CDB_BYTES], struct error *error)
{
    size_t length = 0;
    const char *at = text + strspn(text, " ");
    for (; length < SCSI_CDB_BYTES && isxdigit((unsigned char)at[0]) &&
           isxdigit((unsigned char)at[1]);
         at += 2 + strspn(at + 2, " "))
        cdb[length++] = (uint8_t)strtoul((char[]){at[0], at[1], '\0'}, NULL, 16);
    return (length && !*at) ||
           error_set(error,
                     "--cdb: '%.80s' is not 1 to 16 bytes in hex, such as '12 00 00 00 24 00'",
                     text);
}

static void report_bytes(const struct scsi_reply *reply, const char *name, cJSON *result)
{
    char hex[3 * SCSI_REPLY_BYTES + 1] = "";
    for (size_t i = 0; i < reply->length; i++)
        sprintf(hex + 3 * i, "%02x ", reply->data[i]);
    result_text(result, name, trim_blanks(hex));
}

static bool serve(const struct cli *cli, struct scsi_reply *reply, cJSON *result,
                  struct error *error)
{
    struct request *request = &reply->request;
    struct simulator *simulator =
        simulator_open(cli->settings, &(struct device_options){.engine = cli->engine}, error);
    bool ok = simulator && simulator_serve(simulator, request, error);
    simulator_close(simulator);
    scsi_complete(reply);
    result_text(result, "status", request->status == STATUS_OK ? "good" : "medium error");
    if (reply->length)
        report_bytes(reply, "sense", result);
    result_count(result, "bytes", request->sectors * SECTOR_BYTES);
    result_ms(result, "response_ms", (double)request->done_ns);
    return ok;
}

static bool send_cdb(const struct cli *cli, const struct scsi_target *target, uint32_t lun,
                     cJSON *result, struct error *error)
{
    uint8_t cdb[SCSI_CDB_BYTES] = {0};
    struct scsi_reply reply;
    if (!read_cdb(cli_text(cli, "cdb"), cdb, error))
        return false;
    enum scsi_step step = scsi_execute(target, lun, cdb, &reply);
    if (step == SCSI_REQUEST)
        return serve(cli, &reply, result, error);
    result_text(result, "status", step == SCSI_ANSWERED ? "good" : "check condition");
    report_bytes(&reply, step == SCSI_ANSWERED ? "data" : "sense", result);
    return true;
}

static bool run(const struct cli *cli, struct error *error)
{
    struct scsi_target target;
    uint64_t lun = 0;
    if (!array_is_wanted(cli->settings))
        return error_set(error, "these settings have no array; set array.disks");
    if (!scsi_target_from_settings(cli->settings, &target, error) ||
        !cli_number(cli, "lun", VALUE_COUNT, 0, ARRAY_MAX_LUNS - 1, &lun, error))
        return false;

    /* A command may go to a LUN that is not there, and gets SCSI's own answer. */
    if ((cli_flag(cli, "block") || !cli_flag(cli, "cdb")) && !has_lun(&target.array, lun, error))
        return false;

    cJSON *result = result_new("luns");
    bool lists = !cli_flag(cli, "block") && !cli_flag(cli, "cdb");
    if (lists && cli_flag(cli, "lun"))
        describe_lun(&target, (uint32_t)lun, result_row(result, "luns"));
    else if (lists)
        list_luns(&target, result);
    if ((cli_flag(cli, "block") && !locate_block(cli, &target.array, lun, result, error)) ||
        (cli_flag(cli, "cdb") && !send_cdb(cli, &target, (uint32_t)lun, result, error))) {
        cJSON_Delete(result);
        return false;
    }
    cli_print(cli, result);
    return true;
}

const struct cli_command cmd_luns = {
    .name = "luns",
    .summary = "List an array's LUNs, find a block on its disks, or send it a SCSI command",
    .groups = CLI_SETTINGS | CLI_ENGINE | CLI_JSON,
    .options = options,
    .run = run,
};
