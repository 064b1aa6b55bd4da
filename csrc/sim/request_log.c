/* Formats the header and the rows of --requests. */
#include "sim/request_log.h"

#include <inttypes.h>

#include "sim/statistics.h"

void request_log_begin(FILE *log)
{
    fputs("request,op,lun,lba,sectors,arrival_ns,completion_ns,response_ns,outcome,status,cycles",
          log);
    for (int part = 0; part < TIME_PARTS; part++)
        fprintf(log, ",%s_ns", time_part_names[part]);
    fputs(",first_byte_cycles,completion_cycles", log);
    for (int part = 0; part < HIT_PARTS; part++)
        fprintf(log, ",%s_cycles", hit_part_names[part]);
    fputc('\n', log);
}

static void write_hit(FILE *log, const struct request *request)
{
    const struct hit_cycles *hit = &request->hit;
    if (!request->automated || request->op != COMMAND_READ) {
        for (int column = 0; column < 2 + HIT_PARTS; column++)
            fputc(',', log);
        return;
    }
    fprintf(log, ",%" PRIu64 ",%" PRIu64, hit->first_byte, hit->completion);
    for (int part = 0; part < HIT_PARTS; part++)
        fprintf(log, ",%" PRIu64, hit->parts[part]);
}

void request_log_write(FILE *log, uint64_t number, const struct request *request)
{
    static const char *const outcomes[] = {"hit", "partial", "miss"};
    static const char *const statuses[] = {"ok", "medium_error", "bus_error", "invalid"};
    fprintf(log,
            "%" PRIu64 ",%s,%" PRIu32 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64
            ",%s,%s,",
            number, request->op == COMMAND_READ ? "read" : "write", request->lun, request->lba,
            request->sectors, request->arrival_ns, request->done_ns,
            request->done_ns - request->arrival_ns, outcomes[request->outcome],
            statuses[request->status]);
    if (request->automated)
        fprintf(log, "%u", request->cycles);
    for (int part = 0; part < TIME_PARTS; part++)
        fprintf(log, ",%" PRIu64, request->time_ns[part]);
    write_hit(log, request);
    fputc('\n', log);
}
