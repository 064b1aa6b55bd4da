#include "host.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "device/hardware.h"
#include "sim/catalogue.h"
#include "unit.h"

#define ZONES 3

/* Zone 1 shares its guard bits with zone 0. Zone 2 straddles two guards, off a page's edge. */
static const uint64_t zone_starts[ZONES] = {0, 1u << 20, (40u << 20) + 2048 - 77};

static void expect(bool ok, const char *name, const struct error *error)
{
    if (!ok)
        fail_msg("%s: %s", name, error->text);
}

struct settings *settings_of(const char *words)
{
    struct settings *settings = settings_new(&catalogue);
    struct error error;
    char *copy = must_copy(words), *rest;
    for (char *word = strtok_r(copy, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        expect(strchr(word, '=') ? settings_assign(settings, "test", word, &error)
                                 : settings_apply_preset(settings, word, &error),
               words, &error);
    free(copy);
    expect(settings_finish(settings, &error), words, &error);
    return settings;
}

struct host *host_open(enum engine_kind engine, const char *words, ...)
{
    struct host *host = must_allocate(1, sizeof *host);
    va_list args;
    va_start(args, words);
    vsnprintf(host->name, sizeof host->name, words, args);
    va_end(args);
    host->settings = settings_of(host->name);

    struct error error;
    struct hardware hardware;
    expect(hardware_from_settings(host->settings, &hardware, &error), host->name, &error);
    host->oracle = oracle_new(hardware.geometry.index_bits);
    struct device_options options = {.engine.kind = engine, .hooks = oracle_hooks(host->oracle)};
    host->simulator = simulator_open(host->settings, &options, &error);
    expect(host->simulator, host->name, &error);
    return host;
}

void host_close(struct host *host)
{
    host_wait(host);
    simulator_close(host->simulator);
    oracle_free(host->oracle);
    settings_free(host->settings);
    free(host);
}

struct request *host_submit(struct host *host, struct request request)
{
    request.arrival_ns = simulator_now_ns(host->simulator);
    struct request *issued = oracle_issue(host->oracle, &request);
    simulator_submit(host->simulator, issued);
    return issued;
}

void host_wait_for_depth(struct host *host, uint64_t depth)
{
    const uint64_t give_up_ns = simulator_now_ns(host->simulator) + UINT64_C(600) * NS_PER_S;
    struct error error;
    while (oracle_tally(host->oracle)->outstanding > depth) {
        expect(simulator_step(host->simulator, &error), host->name, &error);
        if (simulator_now_ns(host->simulator) > give_up_ns)
            fail_msg("%s: a request is never completed", host->name);
    }
    oracle_assert_clean(host->oracle, host->name);
}

void host_wait(struct host *host)
{
    host_wait_for_depth(host, 0);
}

void host_idle(struct host *host, uint64_t ns)
{
    struct error error;
    expect(simulator_advance(host->simulator, simulator_now_ns(host->simulator) + ns, &error),
           host->name, &error);
}

const struct request *host_serve(struct host *host, struct request request)
{
    const struct request *issued = host_submit(host, request);
    host_wait(host);
    assert_int_equal(issued->status, STATUS_OK);
    return issued;
}

const struct request *host_read(struct host *host, uint64_t lba, uint64_t sectors)
{
    return host_serve(host, (struct request){lba, sectors, .op = COMMAND_READ});
}

const struct request *host_write(struct host *host, uint64_t lba, uint64_t sectors)
{
    return host_serve(host, (struct request){lba, sectors, .op = COMMAND_WRITE});
}

void host_flush(struct host *host)
{
    host_serve(host, (struct request){.op = COMMAND_FLUSH});
}

double host_result(struct host *host, const char *path)
{
    cJSON *result = cJSON_CreateObject(), *item = result;
    simulator_report(host->simulator, result);
    char *copy = must_copy(path), *rest;
    for (char *name = strtok_r(copy, ".", &rest); name; name = strtok_r(NULL, ".", &rest))
        item = cJSON_IsArray(item) ? cJSON_GetArrayItem(item, (int)strtol(name, NULL, 10))
                                   : cJSON_GetObjectItem(item, name);
    if (!cJSON_IsNumber(item))
        fail_msg("the report has no number %s", path);
    double number = cJSON_GetNumberValue(item);
    free(copy);
    cJSON_Delete(result);
    return number;
}

static uint8_t random_op(struct random *random)
{
    uint64_t roll = random_below(random, 100);
    return roll < 52   ? COMMAND_READ
           : roll < 95 ? COMMAND_WRITE
           : roll < 98 ? COMMAND_FLUSH
                       : COMMAND_DISCARD;
}

struct request workload_next(struct workload *workload)
{
    struct random *random = &workload->random;
    struct request request = {.op = random_op(random)};
    if (request.op == COMMAND_FLUSH)
        return request;
    uint32_t longest = random_percent(random, 90) ? 16 : workload->max_sectors;
    request.sectors = 1 + random_below(random, MIN(longest, workload->max_sectors));
    request.lba = workload->next_lba;
    if (random_percent(random, 65)) {
        request.lba = zone_starts[random_below(random, ZONES)];
        request.lba += random_below(random, workload->zone_sectors);
    }
    workload->next_lba = request.lba + request.sectors;
    request.fua = request.op != COMMAND_DISCARD && random_percent(random, 5);
    request.hint = random_percent(random, 85) ? 0 : random_below(random, HINT_DO_NOT_CACHE + 1);
    request.lun = workload->luns ? random_below(random, workload->luns) : 0;
    request.file = workload->files ? 1 + random_below(random, workload->files) : 0;
    return request;
}

void host_stress(struct host *host, struct workload *workload, unsigned requests)
{
    static const unsigned depths[] = {1, 2, 4, 16, 40};
    struct random *random = &workload->random;
    unsigned depth = 1;
    for (unsigned i = 0; i < requests; i++) {
        if (i % 50 == 0)
            depth = depths[random_below(random, sizeof depths / sizeof *depths)];
        host_wait_for_depth(host, depth - 1);
        if (random_percent(random, 30))
            host_idle(host, random_below(random, UINT64_C(1) << (10 + random_below(random, 18))));
        host_submit(host, workload_next(workload));
    }
    host_wait(host);
}

void host_read_back(struct host *host, const struct workload *workload)
{
    host_flush(host);
    for (uint32_t lun = 0; lun < MAX(workload->luns, 1); lun++)
        for (int zone = 0; zone < ZONES; zone++)
            host_serve(host, (struct request){zone_starts[zone],
                                              workload->zone_sectors + workload->max_sectors,
                                              .lun = lun, .op = COMMAND_READ});
}
