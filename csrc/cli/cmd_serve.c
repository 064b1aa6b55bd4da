/* platter serve: opens a socket, and becomes nbdkit with the plugin of csrc/nbd. */
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/activation.h"
#include "base/memory.h"
#include "base/paths.h"
#include "cli/board_options.h"
#include "cli/listener.h"
#include "cli/outputs.h"

#define PLUGIN "nbdkit-platter-plugin.so"

struct words {
    char **words; /* ends with NULL */
    size_t count;
};

__attribute__((format(printf, 2, 3))) static void add(struct words *list, const char *format, ...)
{
    list->words = must_resize(list->words, list->count + 2, sizeof *list->words);
    va_list args;
    va_start(args, format);
    if (vasprintf(&list->words[list->count++], format, args) < 0)
        abort();
    va_end(args);
    list->words[list->count] = NULL;
}

static void add_parameters(struct words *list, const struct cli *cli)
{
    if (cli->operand_count > 0)
        add(list, "image=%s", cli->operands[0]);
    static const char *const texts[] = {"engine", "port", "record"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        if (cli_flag(cli, texts[i]))
            add(list, "%s=%s", texts[i], cli_text(cli, texts[i]));
    add(list, "realtime=%s", cli_flag(cli, "realtime") ? "on" : "off");
    add(list, "json=%s", cli_flag(cli, "json") ? "on" : "off");
    for (size_t i = 0; i < cli->settings->count; i++) {
        const struct setting_value *value = &cli->settings->values[i];
        if (value->layer == LAYER_USER)
            add(list, "set=%s=%s", value->setting->key, value->text);
    }
}

/* Returns only if it fails. The process keeps its id, so signals reach the server itself. */
static bool become_nbdkit(const struct cli *cli, const char *plugin,
                          const struct listener *listener, const char *socket, struct error *error)
{
    struct words list = {0};
    add(&list, "nbdkit");
    add(&list, "--foreground");
    add(&list, "--threads=%d", COMMAND_IDS); /* one for each request that can be outstanding */
    add(&list, "--filter=blocksize");        /* reads, patches and writes parts of sectors */
    add(&list, "%s", plugin);
    add(&list, "minblock=%u", SECTOR_BYTES);
    add(&list, "relay=on");
    add(&list, "announce=%s", listener->uri);
    if (socket)
        add(&list, "remove=%s", socket);
    add_parameters(&list, cli);

    if (listener_hand_over(listener))
        execvp(list.words[0], list.words);
    error_set(error, "cannot run nbdkit: %s; apt-get install nbdkit", strerror(errno));
    while (list.count)
        free(list.words[--list.count]);
    free(list.words);
    if (socket)
        unlink(socket);
    return false;
}

static bool refuse_any(const struct cli *cli, const char *const *options, const char *reason,
                       struct error *error)
{
    for (; *options; options++)
        if (cli_flag(cli, *options))
            return error_set(error, "--%s is %s", *options, reason);
    return true;
}

static bool check_operand(const struct cli *cli, struct error *error)
{
    static const char *const for_boards[] = {"medium", "delays", NULL};
    static const char *const for_images[] = {"engine", "realtime", "record", NULL};
    if (cli->operand_count > 0)
        return refuse_any(cli, for_boards, "for a board's own drive, and not for an image", error);
    if (!cli->engine.port)
        return error_set(error, "name an IMAGE, or a board with --port DEVICE");
    return refuse_any(cli, for_images, "for an IMAGE, and not for a board's own drive", error);
}

/* The plugin then finds the firmware running. */
static bool prepare_board(const struct cli *cli, struct error *error)
{
    struct board_wishes wishes;
    struct board board;
    if (!board_options_read(cli, &wishes, error) || !board_connect(&board, cli->engine.port, error))
        return false;
    bool ok = board_prepare(&board, &wishes, NULL, error);
    link_close(board.link);
    if (ok && !board.uses_card)
        cli_note("the medium is the board's SDRAM, which forgets at power-off; see --medium");
    return ok;
}

static bool run(const struct cli *cli, struct error *error)
{
    char plugin[PATH_MAX], beside[PATH_MAX];
    if (!path_of_built(PLUGIN, plugin))
        return error_set(error, "cannot find %s; run `make`", PLUGIN);
    if (!check_operand(cli, error) ||
        !output_spares_inputs(cli, "record", cli_text(cli, "record"), error))
        return false;

    struct listener listener;
    const char *socket = cli_text(cli, "socket"), *address = cli_text(cli, "listen");
    if (socket && address)
        return error_set(error, "give --socket or --listen, not both");
    if (cli->operand_count == 0 && !prepare_board(cli, error))
        return false;
    if (!socket && !address) {
        snprintf(beside, sizeof beside, "%s.sock",
                 basename(cli->operand_count > 0 ? cli->operands[0] : cli->engine.port));
        socket = beside;
    }
    return (socket ? listen_on_unix(&listener, socket, error)
                   : listen_on_tcp(&listener, address, error)) &&
           become_nbdkit(cli, plugin, &listener, socket, error);
}

const struct cli_command cmd_serve = {
    .name = "serve",
    .summary = "Serve a raw image through the controller, or a board, as a network block device",
    .description =
        "With --port and no IMAGE, it serves the board's own drive, as `platter board` runs it.\n"
        "Ctrl-C or SIGTERM flushes the cache, prints statistics and stops the server.",
    .operands = "[IMAGE]",
    .max_operands = 1,
    .groups = CLI_SETTINGS | CLI_ENGINE | CLI_JSON,
    .port_is_operand = true,
    .options =
        (const struct cli_option[]){
            {"socket", "PATH", "the Unix socket; by default IMAGE.sock, in this folder", 0},
            {"listen", "[HOST:]PORT", "use TCP instead, on 127.0.0.1 unless a host is given", 0},
            {"realtime", NULL, "take as long as the modelled drive would", 0},
            {"record", "FILE.csv", "write what is served as a trace for `platter run`", 0},
            BOARD_OPTIONS,
            {0},
        },
    .run = run,
};
