/* platter sweep: many runs, here or on a cluster, into one CSV. */
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "cli/inputs.h"
#include "cli/sweep_axes.h"
#include "sweep/cluster.h"
#include "sweep/merge.h"
#include "sweep/pool.h"

#define MAX_JOBS 4096

static const struct cli_option options[] = {
    {"vary", "NAME=A,B,...", "a setting or an option, with its values; repeat for a product", 0},
    {"out", "FILE.csv", "the table (sweep.csv); the points are kept in FILE.csv.points", 'o'},
    {"jobs", "N", "points to run at once (one for each core)", 'j'},
    {"slurm", NULL, "submit the points as a Slurm job array, with a job that merges them", 0},
    {"sbatch", "OPTION", "give sbatch this too, such as --sbatch=--time=10; repeat for more", 0},
    {"max-tasks", "N", "the most tasks in that array (1000); keep it below MaxArraySize", 0},
    {"print", NULL, "print a command for each point, for GNU parallel", 0},
    {"merge", NULL, "only write the table, from the points that have run", 0},
    {"shard", "I/N", "only run every Nth point from the Ith, as those jobs and commands do", 0},
    {"replay", "MODE", "as for run", 0},
    {"queue-depth", "N", "as for run", 0},
    {"fit", "HOW", "as for run", 0},
    {0},
};

static const char *out_path(const struct cli *cli)
{
    return cli_flag(cli, "out") ? cli_text(cli, "out") : "sweep.csv";
}

static void show_progress(uint32_t finished, uint32_t total)
{
    cli_progress((double)finished / total, finished, "points");
}

static bool run_points(const struct cli *cli, const struct plan *plan, struct shard shard,
                       struct pool_tally *tally, struct error *error)
{
    cpu_set_t cores;
    uint64_t jobs = 1;
    if (!cli_flag(cli, "shard") && sched_getaffinity(0, sizeof cores, &cores) == 0)
        jobs = CPU_COUNT(&cores);
    return cli_number(cli, "jobs", VALUE_COUNT, 1, MAX_JOBS, &jobs, error) &&
           pool_run(plan, &(struct pool_options){shard, jobs, show_progress}, tally, error);
}

/* Ends by the signal that interrupted it, so that a calling script stops too. */
static void end_if_interrupted(const struct pool_tally *tally)
{
    if (!tally->signal)
        return;
    cli_note("interrupted; the finished points are kept, and the same command resumes");
    fflush(stdout);
    raise(tally->signal);
}

static bool merge(const struct cli *cli, const struct plan *plan, const struct pool_tally *pool,
                  struct error *error)
{
    struct merge_tally tally;
    if (!merge_write(plan, &tally, error))
        return false;
    cJSON *result = result_new("sweep");
    result_text(result, "table", out_path(cli));
    result_count(result, "points", plan->count);
    result_count(result, "ran", pool->ran);
    result_count(result, "ok", tally.points[POINT_DONE]);
    result_count(result, "failed", tally.points[POINT_FAILED]);
    result_count(result, "pending", tally.points[POINT_PENDING]);
    cli_print(cli, result);
    end_if_interrupted(pool);
    if (tally.points[POINT_FAILED])
        return error_check_failed(error, "%u of %u points failed; the first: %s",
                                  tally.points[POINT_FAILED], plan->count,
                                  tally.first_failure.text);
    if (tally.points[POINT_PENDING])
        return error_check_failed(error,
                                  "%u of %u points have no result yet; wait for their jobs, "
                                  "or run the sweep again",
                                  tally.points[POINT_PENDING], plan->count);
    return true;
}

static bool read_shard(const char *text, struct shard *shard, struct error *error)
{
    char *end;
    unsigned long number = strtoul(text, &end, 10);
    unsigned long count = *end == '/' ? strtoul(end + 1, &end, 10) : 0;
    if (*end || number < 1 || number > count || count > PLAN_MAX_POINTS)
        return error_set(error, "--shard: '%.80s' is not I/N, with I from 1 to N", text);
    *shard = (struct shard){number - 1, count};
    return true;
}

static bool run_shard(const struct cli *cli, const struct plan *plan, struct error *error)
{
    struct shard shard = {0};
    struct pool_tally tally;
    if (!read_shard(cli_text(cli, "shard"), &shard, error) ||
        !run_points(cli, plan, shard, &tally, error))
        return false;
    end_if_interrupted(&tally);
    return tally.failed == 0 ||
           error_check_failed(error, "points failed in shard %s; --merge gives their messages",
                              cli_text(cli, "shard"));
}

static bool submit(const struct cli *cli, const struct plan *plan, struct error *error)
{
    uint64_t max_tasks = CLUSTER_DEFAULT_MAX_TASKS;
    if (!cli_number(cli, "max-tasks", VALUE_COUNT, 1, UINT32_MAX, &max_tasks, error))
        return false;
    const char **sbatch = must_allocate(cli->given_count + 1, sizeof *sbatch), **next = sbatch;
    for (int i = 0; i < cli->given_count; i++)
        if (strcmp(cli->given[i].option->name, "sbatch") == 0)
            *next++ = cli->given[i].value;
    struct slurm_jobs jobs;
    bool submitted = cluster_submit(plan, sbatch, (uint32_t)max_tasks, &jobs, error);
    free(sbatch);
    if (!submitted)
        return false;
    if (jobs.tasks == 0)
        return merge(cli, plan, &(struct pool_tally){0}, error);
    cJSON *result = result_new("sweep");
    result_text(result, "table", out_path(cli));
    result_count(result, "points", plan->count);
    result_count(result, "tasks", jobs.tasks);
    result_count(result, "array_job", jobs.array);
    result_count(result, "merge_job", jobs.merge);
    cli_print(cli, result);
    return true;
}

/* The options that are not the sweep's own go to every point. */
static bool is_for_points(const struct cli_option *option)
{
    static const char *const own[] = {"vary",  "out",   "jobs",  "slurm", "sbatch",
                                      "print", "merge", "shard", "json",  "max-tasks"};
    for (size_t i = 0; i < sizeof own / sizeof *own; i++)
        if (strcmp(option->name, own[i]) == 0)
            return false;
    return true;
}

static bool make_plan(const struct cli *cli, struct plan *plan, struct error *error)
{
    if (!plan_init(plan, out_path(cli), error) || !sweep_add_axes(cli, plan, error))
        return false;
    for (const struct cli_given *given = cli->given; given < cli->given + cli->given_count; given++)
        if (is_for_points(given->option))
            plan_add_option(plan, given->option->name, given->option->value ? given->value : NULL);

    char *settings;
    size_t length;
    FILE *out = open_memstream(&settings, &length);
    settings_write(cli->settings, out);
    fclose(out);
    cJSON *inputs = inputs_of_settings(cli->settings);
    bool saved = plan_save(plan, settings, inputs, error);
    cJSON_Delete(inputs);
    free(settings);
    return saved;
}

static bool check_mode(const struct cli *cli, struct error *error)
{
    bool planned = cli_flag(cli, "merge") || cli_flag(cli, "shard");
    bool describes = cli->operand_count > 0 || cli_flag(cli, "vary");
    for (int i = 0; i < cli->given_count; i++)
        describes |= is_for_points(cli->given[i].option);
    if (cli_flag(cli, "slurm") + cli_flag(cli, "print") + cli_flag(cli, "merge") +
            cli_flag(cli, "shard") >
        1)
        return error_set(error, "give only one of --slurm, --print, --merge and --shard");
    if (cli_flag(cli, "sbatch") && !cli_flag(cli, "slurm"))
        return error_set(error, "--sbatch needs --slurm");
    if (cli_flag(cli, "max-tasks") && !cli_flag(cli, "slurm"))
        return error_set(error, "--max-tasks needs --slurm");
    if (!*out_path(cli) || strcmp(out_path(cli), "-") == 0)
        return error_set(error, "--out needs a file's name: the points are kept beside it");
    if (planned && describes)
        return error_set(error, "--merge and --shard go on with the sweep that --out names; "
                                "leave out its traces and options");
    if (!planned && cli->operand_count == 0)
        return error_set(error, "sweep needs a TRACE; see `platter sweep --help`");
    return true;
}

static bool run_plan(const struct cli *cli, struct plan *plan, struct error *error)
{
    struct pool_tally tally = {0};
    if (cli_flag(cli, "merge"))
        return plan_load(plan, out_path(cli), error) && merge(cli, plan, &tally, error);
    if (cli_flag(cli, "shard"))
        return plan_load(plan, out_path(cli), error) && run_shard(cli, plan, error);
    if (!make_plan(cli, plan, error))
        return false;
    if (cli_flag(cli, "print"))
        return cluster_print(plan, stdout, error);
    if (cli_flag(cli, "slurm"))
        return submit(cli, plan, error);
    return run_points(cli, plan, (struct shard){0, 1}, &tally, error) &&
           merge(cli, plan, &tally, error);
}

static bool run(const struct cli *cli, struct error *error)
{
    struct plan plan = {0};
    bool ok = check_mode(cli, error) && run_plan(cli, &plan, error);
    plan_free(&plan);
    return ok;
}

const struct cli_command cmd_sweep = {
    .name = "sweep",
    .summary = "Run every combination of traces and settings, into one CSV",
    .description =
        "--vary takes any setting's key, or preset, config, drive, engine, replay, queue-depth,\n"
        "fit or device. Running a sweep again runs only the points that have no result.\n\n"
        "  platter sweep a.csv b.csv --vary cache.policy=lru,fac --vary cache.pages=512,4096",
    .operands = "TRACE...",
    .max_operands = CLI_ANY_NUMBER,
    .groups = CLI_SETTINGS | CLI_ENGINE | CLI_TRACE | CLI_JSON,
    .options = options,
    .run = run,
};
