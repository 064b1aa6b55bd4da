/* The nbdkit plugin: its parameters, its life, and NBD's commands as the controller's. */
#define NBDKIT_API_VERSION 2
#define THREAD_MODEL       NBDKIT_THREAD_MODEL_PARALLEL
#include <nbdkit-plugin.h>

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/activation.h"
#include "base/version.h"
#include "nbd/board_drive.h"
#include "nbd/relay.h"
#include "nbd/worker.h"
#include "sim/catalogue.h"

#define PREFERRED_BYTES 4096
#define RESCUE_S        120 /* how long a flush may take once nbdkit has aborted */

/* Global, because nbdkit keeps state only for each connection, and all of them share one drive. */
static struct {
    struct block_device_options options;
    bool realtime, json;
    bool relayed;                  /* `platter serve` has opened the sockets of base/activation.h */
    const char *announce, *remove; /* from `platter serve`: its URI, and its socket's path */
    FILE *report;

    /* One of these two */
    struct block_device *device;
    struct board_drive *board;

    uint64_t size_bytes;
    struct worker worker;
    pthread_t thread;
    bool started;
    atomic_bool aborted;
} server;

/* Life */

/* Ends the process as `platter` would. nbdkit's threads are still running, so not by exit(). */
static _Noreturn void leave(bool ok, const struct error *error)
{
    if (!ok)
        nbdkit_error("%s", error->text);
    if (server.remove)
        unlink(server.remove);
    _exit(ok ? 0 : error->check_failed ? 1 : 2);
}

static bool print_report(struct error *error)
{
    cJSON *result =
        server.board ? board_drive_report(server.board) : block_device_report(server.device);
    (server.json ? result_print_json : result_print_table)(result, server.report);
    cJSON_Delete(result);
    return fflush(server.report) == 0 ||
           error_set(error, "cannot write the statistics: %s", strerror(errno));
}

/* The drive's thread. If several things fail at the end, a failed flush is the one reported. */
static void *serve_then_leave(void *unused)
{
    (void)unused;
    struct error error = {0}, lesser = {0};
    if (!server.board && !worker_run(&server.worker, &error))
        leave(false, &error);
    bool flushed = server.board ? board_drive_finish(server.board, &error)
                                : block_device_flush(server.device, &error);
    bool printed = print_report(&lesser);
    bool closed = server.board || block_device_close(server.device, &lesser);
    if (flushed && server.aborted)
        leave(
            error_check_failed(&error, "nbdkit aborted; every acknowledged write is in the image"),
            &error);
    leave(flushed && printed && closed, flushed ? &lesser : &error);
}

static int get_ready(void)
{
    struct error error = {0};
    if (!server.options.image_path) {
        if (!(server.board = board_drive_open(server.options.engine.port, nbdkit_error, &error)))
            leave(false, &error);
        server.size_bytes = board_drive_sectors(server.board) * SECTOR_BYTES;
        return 0;
    }
    if (!settings_finish(server.options.settings, &error) ||
        !(server.device = block_device_open(&server.options, &error)))
        leave(false, &error);
    server.size_bytes = server.device->image.sectors * SECTOR_BYTES;
    return 0;
}

static void stop(int signal)
{
    (void)signal;
    if (server.board)
        board_drive_stop(server.board);
    else
        worker_stop(&server.worker);
}

/*
 * An assertion has failed on one of nbdkit's threads. The drive is intact, so that thread waits
 * here while the drive's own thread flushes the cache and ends the process.
 */
static void rescue(int signal)
{
    if (pthread_equal(pthread_self(), server.thread))
        return;
    server.aborted = true;
    stop(signal);
    for (unsigned left_s = RESCUE_S; left_s;)
        left_s = sleep(left_s);
}

/* nbdkit's own handlers wait for every client to hang up, which an idle one never does. */
static void take_signals(void)
{
    static const int stops[] = {SIGINT, SIGQUIT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = stop, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < sizeof stops / sizeof *stops; i++)
        sigaction(stops[i], &action, NULL);
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error like any other */
}

static int after_fork(void)
{
    if (server.device)
        worker_init(&server.worker, server.device, server.realtime);
    take_signals();
    errno = pthread_create(&server.thread, NULL, serve_then_leave, NULL);
    if (errno) {
        nbdkit_error("cannot start a thread: %m");
        return -1;
    }
    server.started = true;
    sigaction(SIGABRT, &(struct sigaction){.sa_handler = rescue}, NULL);
    struct error error = {0};
    if (server.relayed && !relay_start(PUBLIC_LISTENER_FD, NBDKIT_LISTENER_FD, &error))
        leave(false, &error);
    if (server.announce)
        fprintf(stderr, "platter: serving %s at %s\n",
                server.board ? server.options.engine.port : server.options.image_path,
                server.announce);
    return 0;
}

static void cleanup(void)
{
    if (!server.started)
        return;
    stop(SIGTERM);
    pthread_join(server.thread, NULL);
}

/* Parameters */

static void load(void)
{
    server.options.settings = settings_new(&catalogue);
    server.options.warn = nbdkit_error;
}

static bool parse(const char *key, const char *text, const char *const *choices, uint64_t *value,
                  struct error *error)
{
    struct setting setting = {key, choices ? VALUE_CHOICE : VALUE_SWITCH, .choices = choices};
    struct error cause;
    return setting_parse(&setting, text, value, &cause) ||
           error_set(error, "%s: %s", key, cause.text);
}

static bool take_parameter(const char *key, const char *text, struct error *error)
{
    struct block_device_options *options = &server.options;
    const struct {
        const char *key, **text;
    } texts[] = {{"image", &options->image_path},
                 {"record", &options->record_path},
                 {"port", &options->engine.port},
                 {"announce", &server.announce},
                 {"remove", &server.remove}};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        if (strcmp(key, texts[i].key) == 0) {
            *texts[i].text = text;
            return true;
        }
    if (strcmp(key, "preset") == 0)
        return settings_apply_preset(options->settings, text, error);
    if (strcmp(key, "config") == 0)
        return settings_read_file(options->settings, LAYER_USER, text, error);
    if (strcmp(key, "set") == 0)
        return settings_assign(options->settings, "set", text, error);

    uint64_t value = 0;
    bool ok;
    if (strcmp(key, "engine") == 0) {
        ok = parse(key, text, engine_names, &value, error);
        options->engine.kind = value;
    } else if (strcmp(key, "realtime") == 0) {
        ok = parse(key, text, NULL, &value, error);
        server.realtime = value;
    } else if (strcmp(key, "relay") == 0) {
        ok = parse(key, text, NULL, &value, error);
        server.relayed = value;
    } else if (strcmp(key, "json") == 0) {
        ok = parse(key, text, NULL, &value, error);
        server.json = value;
    } else {
        ok = error_set(error, "unknown parameter '%.80s'; see --help", key);
    }
    return ok;
}

static int config(const char *key, const char *text)
{
    struct error error = {0};
    if (!take_parameter(key, text, &error))
        leave(false, &error);
    return 0;
}

static int config_complete(void)
{
    struct error error = {0};
    if (!server.options.image_path &&
        (!server.options.engine.port || server.options.engine.kind == ENGINE_BOARD))
        leave(error_set(&error, "name an image: image=FILE"), &error);
    if (server.options.image_path &&
        (server.options.engine.kind == ENGINE_BOARD) != (server.options.engine.port != NULL))
        leave(error_set(&error, "engine=board and port=DEVICE go together"), &error);

    /* nbdkit is about to take standard output away, or is using it to talk to its client. */
    FILE *output = nbdkit_stdio_safe() ? fdopen(dup(STDOUT_FILENO), "w") : NULL;
    server.report = output ? output : stderr;
    return 0;
}

/* What the drive offers */

/* nbdkit's socket has an abstract name, which no file's permissions guard. Only the relay gets in.
 */
static int preconnect(int readonly)
{
    (void)readonly;
    return !server.relayed || nbdkit_peer_pid() == getpid() ? 0 : -1;
}

static void *open_connection(int readonly)
{
    (void)readonly;
    return NBDKIT_HANDLE_NOT_NEEDED;
}

static int64_t get_size(void *handle)
{
    (void)handle;
    return (int64_t)server.size_bytes;
}

static int block_size(void *handle, uint32_t *minimum, uint32_t *preferred, uint32_t *maximum)
{
    (void)handle;
    *minimum = SECTOR_BYTES;
    *preferred = PREFERRED_BYTES;
    *maximum = UINT32_MAX;
    return 0;
}

static int can_multi_conn(void *handle)
{
    (void)handle;
    return true;
}

/* A board would write zeros, for as long as that takes, which no client expects of a trim. */
static int can_trim(void *handle)
{
    (void)handle;
    return !server.board;
}

static int can_fua(void *handle)
{
    (void)handle;
    return NBDKIT_FUA_NATIVE;
}

/* Commands */

static int reply(int failure)
{
    if (failure)
        nbdkit_set_error(failure);
    return failure ? -1 : 0;
}

static int command(enum command_op op, void *data, uint32_t count, uint64_t offset, uint32_t flags)
{
    if ((count | offset) % SECTOR_BYTES) {
        nbdkit_error("a request is not whole sectors; add --filter=blocksize minblock=512");
        return reply(EINVAL);
    }
    struct request request = {.op = op,
                              .lba = offset / SECTOR_BYTES,
                              .sectors = count / SECTOR_BYTES,
                              .fua = flags & NBDKIT_FLAG_FUA};
    return reply(server.board ? board_drive_serve(server.board, &request, data)
                              : worker_serve(&server.worker, &request, data));
}

static int read_bytes(void *handle, void *data, uint32_t count, uint64_t offset, uint32_t flags)
{
    (void)handle;
    return command(COMMAND_READ, data, count, offset, flags);
}

static int write_bytes(void *handle, const void *data, uint32_t count, uint64_t offset,
                       uint32_t flags)
{
    (void)handle;
    return command(COMMAND_WRITE, (void *)data, count, offset, flags);
}

static int flush(void *handle, uint32_t flags)
{
    (void)handle, (void)flags;
    return command(COMMAND_FLUSH, NULL, 0, 0, 0);
}

/* The controller has FUA only for reads and writes, so a trim with FUA is followed by a flush. */
static int trim(void *handle, uint32_t count, uint64_t offset, uint32_t flags)
{
    if (command(COMMAND_DISCARD, NULL, count, offset, 0) != 0)
        return -1;
    return flags & NBDKIT_FLAG_FUA ? flush(handle, 0) : 0;
}

/* Where the client wants no hole, ENOTSUP makes nbdkit write the zeros. */
static int zero(void *handle, uint32_t count, uint64_t offset, uint32_t flags)
{
    return flags & NBDKIT_FLAG_MAY_TRIM && !server.board ? trim(handle, count, offset, flags)
                                                         : reply(ENOTSUP);
}

static struct nbdkit_plugin plugin = {
    .name = "platter",
    .longname = "Platter, a disk drive's cache controller",
    .version = PLATTER_VERSION,
    .magic_config_key = "image",
    .config_help = "[image=]FILE     the raw image\n"
                   "preset=NAME      settings, as for `platter`; later ones win\n"
                   "config=FILE.ini\n"
                   "set=KEY=VALUE\n"
                   "engine=NAME      rtl (the default), model, check or board\n"
                   "port=DEVICE      the serial port of engine=board; or, with no image, of a\n"
                   "                 board whose own drive to serve, after `platter board start`\n"
                   "realtime=on      take as long as the modelled drive would\n"
                   "record=FILE.csv  write what is served as a trace\n"
                   "json=on          print the statistics as JSON",
    .load = load,
    .config = config,
    .config_complete = config_complete,
    .get_ready = get_ready,
    .after_fork = after_fork,
    .cleanup = cleanup,
    .preconnect = preconnect,
    .open = open_connection,
    .get_size = get_size,
    .block_size = block_size,
    .can_multi_conn = can_multi_conn,
    .can_trim = can_trim,
    .can_fua = can_fua,
    .pread = read_bytes,
    .pwrite = write_bytes,
    .flush = flush,
    .trim = trim,
    .zero = zero,
};

struct nbdkit_plugin *plugin_init(void);
NBDKIT_REGISTER_PLUGIN(plugin)
