/* Writes commands for GNU parallel, and job scripts for Slurm. */
#include "sweep/cluster.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/escape.h"
#include "base/memory.h"
#include "base/process.h"

static void write_sweep_command(const struct plan *plan, FILE *out)
{
    text_write_shell(plan->program, out);
    fputs(" sweep --out ", out);
    text_write_shell(plan->csv_path, out);
}

bool cluster_print(const struct plan *plan, FILE *out, struct error *error)
{
    if (strchr(plan->csv_path, '\n') || strchr(plan->program, '\n'))
        return error_set(error, "a path with a line break cannot go in a one-line command; "
                                "choose another --out");
    for (uint32_t point = 0; point < plan->count; point++) {
        if (plan_state(plan, point) == POINT_DONE)
            continue;
        write_sweep_command(plan, out);
        fprintf(out, " --shard %u/%u\n", point + 1, plan->count);
    }
    return true;
}

static char *script_of(const struct plan *plan, const char *ending)
{
    char *script;
    size_t length;
    FILE *out = open_memstream(&script, &length);
    fputs("#!/bin/sh\nexec ", out);
    write_sweep_command(plan, out);
    fprintf(out, " %s\n", ending);
    fclose(out);
    return script;
}

/* Later options win, so the user's override the defaults but not `own_option`. */
static bool sbatch(const struct plan *plan, const char *const *options, const char *own_option,
                   const char *ending, unsigned long *job, struct error *error)
{
    const char *defaults[] = {"sbatch", "--parsable", "--job-name=platter-sweep", "--chdir",
                              plan->folder};
    size_t count = 0, default_count = sizeof defaults / sizeof *defaults;
    while (options[count])
        count++;
    const char **argv = must_allocate(default_count + count + 2, sizeof *argv);
    memcpy(argv, defaults, sizeof defaults);
    memcpy(argv + default_count, options, count * sizeof *options);
    argv[default_count + count] = own_option;

    char *script = script_of(plan, ending);
    struct process_output output;
    bool ok = process_run(argv, script, &output, error);
    if (ok && (output.status != 0 || !(*job = strtoul(output.out, NULL, 10))))
        ok = error_set(error, "Slurm did not take the job: %.*s%s", (int)strcspn(output.err, "\n"),
                       output.err,
                       strstr(output.err, "job array") ? "; try a lower --max-tasks" : "");
    process_output_free(&output);
    free(script);
    free(argv);
    return ok;
}

/* The --array option for the shards that have work left, numbered from 1. */
static char *array_option(const struct plan *plan, uint32_t shards, uint32_t *tasks)
{
    bool *needed = must_allocate(shards + 2, sizeof *needed);
    for (uint32_t point = 0; point < plan->count; point++)
        needed[point % shards + 1] |= plan_state(plan, point) != POINT_DONE;
    char *option;
    size_t length;
    FILE *out = open_memstream(&option, &length);
    for (uint32_t task = 1; task <= shards; task++) {
        if (needed[task] && !needed[task - 1])
            fprintf(out, "%s%u", *tasks ? "," : "--array=", task);
        else if (needed[task] && !needed[task + 1])
            fprintf(out, "-%u", task);
        *tasks += needed[task];
    }
    fclose(out);
    free(needed);
    return option;
}

static bool submit_merge(const struct plan *plan, const char *const *options,
                         struct slurm_jobs *jobs, struct error *error)
{
    char *dependency = text_format("--dependency=afterany:%lu", jobs->array);
    struct error cause;
    bool submitted = sbatch(plan, options, dependency, "--merge", &jobs->merge, &cause);
    free(dependency);
    return submitted ||
           error_set(error, "the points run as job %lu, but you must --merge them yourself. %s",
                     jobs->array, cause.text);
}

bool cluster_submit(const struct plan *plan, const char *const *options, uint32_t max_tasks,
                    struct slurm_jobs *jobs, struct error *error)
{
    *jobs = (struct slurm_jobs){0};
    uint32_t shards = MIN(plan->count, max_tasks);
    char *array = array_option(plan, shards, &jobs->tasks);
    char *shard = text_format("--shard \"$SLURM_ARRAY_TASK_ID/%u\"", shards);
    bool ok = jobs->tasks == 0 || (sbatch(plan, options, array, shard, &jobs->array, error) &&
                                   submit_merge(plan, options, jobs, error));
    free(array);
    free(shard);
    return ok;
}
