/* Runs points as child processes, several at a time, and stores each outcome. */
#include "sweep/pool.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/files.h"
#include "base/memory.h"

#define EXIT_NOT_STARTED 127

/* A point's output stays in memory until it ends, so an interruption leaves no half results. */
struct worker {
    pid_t process; /* 0 while idle */
    uint32_t point;
    FILE *out, *err;
};

struct pool {
    const struct plan *plan;
    struct worker *workers;
    unsigned size, busy;
    sigset_t awaited, mask_before;
    struct pool_tally *tally;
};

static FILE *memory_file(void)
{
    int file = memfd_create("point", MFD_CLOEXEC);
    return file < 0 ? NULL : fdopen(file, "r");
}

static _Noreturn void become_point(const struct pool *pool, const struct worker *worker)
{
    const struct plan *plan = pool->plan;
    cJSON *command = plan_command(plan, worker->point);
    char **argv = must_allocate(cJSON_GetArraySize(command) + 2, sizeof *argv), **next = argv;
    *next++ = plan->program;
    for (const cJSON *word = command->child; word; word = word->next)
        *next++ = word->valuestring;

    prctl(PR_SET_PDEATHSIG, SIGKILL);
    sigprocmask(SIG_SETMASK, &pool->mask_before, NULL);
    dup2(fileno(worker->out), STDOUT_FILENO);
    dup2(fileno(worker->err), STDERR_FILENO);
    if (chdir(plan_directory(plan)) == 0)
        execv(plan->program, argv);
    fprintf(stderr, "cannot run %s in %s: %s\n", plan->program, plan_directory(plan),
            strerror(errno));
    _exit(EXIT_NOT_STARTED);
}

static void retire(struct worker *worker)
{
    if (worker->out)
        fclose(worker->out);
    if (worker->err)
        fclose(worker->err);
    *worker = (struct worker){0};
}

static bool start(struct pool *pool, uint32_t point, struct error *error)
{
    struct worker *worker = pool->workers;
    while (worker->process)
        worker++;
    *worker = (struct worker){0, point, memory_file(), memory_file()};
    worker->process = worker->out && worker->err ? fork() : -1;
    if (worker->process == 0)
        become_point(pool, worker);
    if (worker->process < 0) {
        error_set(error, "cannot start a point: %s; try fewer --jobs", strerror(errno));
        retire(worker);
        return false;
    }
    pool->busy++;
    return true;
}

/* Writes one of a point's files, or removes it if there is nothing to say. */
static bool store(const struct plan *plan, uint32_t point, const char *extension, const char *text,
                  struct error *error)
{
    char *path = plan_path(plan, point, extension);
    bool stored = !*text || files_write(path, text, error);
    if (!*text)
        unlink(path);
    free(path);
    return stored;
}

static char *failure_of(int status, const char *said)
{
    if (WIFSIGNALED(status))
        return text_format("%sended by a signal: %s\n", said, strsignal(WTERMSIG(status)));
    if (status != 0 && !*said)
        return text_format("ended with status %d\n", WEXITSTATUS(status));
    return must_copy(status == 0 ? "" : said);
}

static bool record(struct pool *pool, const struct worker *worker, int status, struct error *error)
{
    char *result = files_read_back(worker->out), *said = files_read_back(worker->err);
    char *failure = failure_of(status, said);
    bool stored = store(pool->plan, worker->point, "failed", failure, error) &&
                  (status != 0 || (store(pool->plan, worker->point, "notes", said, error) &&
                                   store(pool->plan, worker->point, "json", result, error)));
    pool->tally->ran++;
    pool->tally->failed += status != 0;
    free(result);
    free(said);
    free(failure);
    return stored;
}

/* Waits for a point to end or for a signal to stop, and collects all that have ended. */
static bool collect(struct pool *pool, struct error *error)
{
    int signal = sigwaitinfo(&pool->awaited, NULL);
    if (signal > 0 && signal != SIGCHLD)
        pool->tally->signal = signal;
    bool ok = true;
    for (struct worker *worker = pool->workers; worker < pool->workers + pool->size; worker++) {
        int status;
        if (!worker->process || waitpid(worker->process, &status, WNOHANG) <= 0)
            continue;
        bool interrupted = WIFSIGNALED(status) && sigismember(&pool->awaited, WTERMSIG(status));
        if (!interrupted || !pool->tally->signal)
            ok = ok && record(pool, worker, status, error);
        retire(worker);
        pool->busy--;
    }
    return ok;
}

static void stop_workers(struct pool *pool)
{
    for (struct worker *worker = pool->workers; worker < pool->workers + pool->size; worker++) {
        if (worker->process) {
            kill(worker->process, SIGKILL);
            waitpid(worker->process, NULL, 0);
            retire(worker);
        }
    }
}

/* A signal that is ignored, as under nohup, stays so. */
static void await_signals(struct pool *pool)
{
    static const int stops[] = {SIGINT, SIGTERM, SIGHUP};
    signal(SIGCHLD, SIG_DFL);
    sigemptyset(&pool->awaited);
    sigaddset(&pool->awaited, SIGCHLD);
    for (size_t i = 0; i < sizeof stops / sizeof *stops; i++) {
        struct sigaction action;
        if (sigaction(stops[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&pool->awaited, stops[i]);
    }
    sigprocmask(SIG_BLOCK, &pool->awaited, &pool->mask_before);
}

bool pool_run(const struct plan *plan, const struct pool_options *options, struct pool_tally *tally,
              struct error *error)
{
    struct pool pool = {.plan = plan, .size = options->jobs, .tally = tally};
    pool.workers = must_allocate(pool.size, sizeof *pool.workers);
    *tally = (struct pool_tally){0};
    await_signals(&pool);

    uint32_t point = options->shard.first, stride = options->shard.stride;
    uint32_t total = (plan->count + stride - 1 - point) / stride;
    bool ok = true;
    while (ok && !tally->signal && (point < plan->count || pool.busy)) {
        options->progress(tally->reused + tally->ran, total);
        if (point >= plan->count || pool.busy == pool.size) {
            ok = collect(&pool, error);
            continue;
        }
        if (plan_state(plan, point) == POINT_DONE)
            tally->reused++;
        else
            ok = start(&pool, point, error);
        point += stride;
    }
    stop_workers(&pool);
    sigprocmask(SIG_SETMASK, &pool.mask_before, NULL);
    free(pool.workers);
    return ok;
}
