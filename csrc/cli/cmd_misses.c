/* platter misses: a replacement policy alone, on the pages that a trace touches. */
#include <strings.h>

#include "cli/cli.h"
#include "device/policy_load.h"
#include "measure/misses.h"

#define DEFAULT_PAGES      512
#define DEFAULT_PAGE_BYTES (16u << 10)
#define MAX_PAGE_BYTES     (1u << 20)
#define PROGRESS_RECORDS   4096
#define BATCH_TAGS         1024

struct question {
    const char *policy;
    const struct policy_type *type; /* NULL for Belady */
    uint64_t pages, page_bytes;
};

static bool read_question(const struct cli *cli, struct question *question, struct error *error)
{
    *question = (struct question){"belady", NULL, DEFAULT_PAGES, DEFAULT_PAGE_BYTES};
    if (!cli_number(cli, "pages", VALUE_COUNT, 1, MAX_INDICES, &question->pages, error) ||
        !cli_number(cli, "page-size", VALUE_BYTES, SECTOR_BYTES, MAX_PAGE_BYTES,
                    &question->page_bytes, error))
        return false;
    if (question->page_bytes & (question->page_bytes - 1))
        return error_set(error, "--page-size must be a power of two, such as 4KiB or 16KiB");
    const char *name = cli_flag(cli, "policy") ? cli_text(cli, "policy") : "lru";
    if (strcasecmp(name, "belady") == 0)
        return true;
    question->type = policy_load(name, error);
    if (question->type)
        question->policy = question->type->name;
    return question->type != NULL;
}

static bool feed(struct miss_counter *counter, struct trace *trace, uint64_t page_bytes,
                 struct error *error)
{
    int index_bits = __builtin_ctzll(page_bytes / SECTOR_BYTES);
    uint64_t tags[BATCH_TAGS];
    size_t batched = 0;
    struct trace_record record;
    enum trace_step step;
    for (uint64_t count = 1; (step = trace_next(trace, &record, error)) == TRACE_RECORD; count++) {
        if (count % PROGRESS_RECORDS == 0)
            cli_progress(trace_progress(trace), count, "requests");
        if (record.op != COMMAND_READ && record.op != COMMAND_WRITE)
            continue;
        uint64_t first = record.lba >> index_bits;
        uint64_t last = (record.lba + record.sectors - 1) >> index_bits;
        for (uint64_t page = first; page <= last; page++) {
            tags[batched++] = (uint64_t)record.device << LBA_BITS | page;
            if (batched == BATCH_TAGS && !miss_counter_feed(counter, tags, batched, error))
                return false;
            batched %= BATCH_TAGS;
        }
    }
    return step == TRACE_END && miss_counter_feed(counter, tags, batched, error);
}

static void print(const struct cli *cli, const struct question *question,
                  const struct miss_counter *counter)
{
    uint64_t references = miss_counter_references(counter), misses = miss_counter_misses(counter);
    cJSON *result = result_new("misses");
    result_text(result, "trace", cli->operands[0]);
    result_text(result, "policy", question->policy);
    result_count(result, "pages", question->pages);
    result_count(result, "page_bytes", question->page_bytes);
    result_count(result, "references", references);
    result_count(result, "misses", misses);
    result_number(result, "miss_ratio", (double)misses / (double)references);
    cli_print(cli, result);
}

static bool run(const struct cli *cli, struct error *error)
{
    struct question question;
    if (!read_question(cli, &question, error))
        return false;
    struct trace *trace = trace_open(cli->operands[0], &cli->trace, error);
    if (!trace)
        return false;
    struct miss_counter *counter = miss_counter_new(question.type, question.pages, error);
    bool ok = counter && feed(counter, trace, question.page_bytes, error);
    if (ok) {
        cli_progress_clear();
        trace_tell_notes(trace, cli_note);
        print(cli, &question, counter);
    }
    miss_counter_free(counter);
    trace_close(trace);
    return ok;
}

static const struct cli_option options[] = {
    {"pages", "N", "the cache's size, from 1 to 65536 pages (512)", 0},
    {"page-size", "SIZE", "a power of two from 512B to 1MiB (16KiB)", 0},
    {"policy", "NAME", "a value of cache.policy (lru), or belady for the offline optimum", 0},
    {0},
};

const struct cli_command cmd_misses = {
    .name = "misses",
    .summary = "Count a replacement policy's misses on a trace, with no timing or prefetch",
    .description = "Every page that a read or write touches goes through the firmware's own\n"
                   "replacement code, in ascending order, from a cold start.",
    .operands = "TRACE",
    .min_operands = 1,
    .max_operands = 1,
    .groups = CLI_TRACE | CLI_JSON,
    .options = options,
    .run = run,
};
