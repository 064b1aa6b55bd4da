#include "socket.h"

#include <err.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "card.h"

#define CLK_LINE  0x20
#define CMD_LINE  0x10
#define DAT_LINES 0x0f

#define LARGEST_SDSC_SECTORS (UINT64_C(1) << 22)
#define BLOCK_CLOCKS         1042

static struct {
    struct card *card;
    const char *path;
    const uint64_t *now_ns;
    uint64_t edges_left; /* before it is pulled out */
    int lines, low;
} socket = {.edges_left = UINT64_MAX};

void card_socket_insert(const char *image_path, const uint64_t *now_ns)
{
    int fd = open(image_path, O_RDWR);
    off_t size = fd < 0 ? -1 : lseek(fd, 0, SEEK_END);
    if (size < 0)
        err(2, "%s", image_path);

    uint64_t sectors = size / 512;
    struct card_options options = {
        .image_fd = fd,
        .sectors = sectors,
        .kind = sectors > LARGEST_SDSC_SECTORS ? CARD_SDHC : CARD_SDSC,
        .read_ns = 20000,
        .program_ns = 200000,
        .late_outputs = true,
    };
    socket.card = size % 512 == 0 ? card_new(&options, *now_ns) : NULL;
    if (!socket.card)
        errx(2, "%s: no card has %jd bytes; make it a multiple of 512 KiB, up to 2 TiB", image_path,
             (intmax_t)size);
    socket.path = image_path;
    socket.now_ns = now_ns;
}

void card_socket_add_fault(const char *fault)
{
    if (!socket.card)
        errx(2, "a fault needs a --card before it");
    struct card_options *options = card_options(socket.card);
    if (strcmp(fault, "noise") == 0)
        options->noise[NOISE_READ] = options->noise[NOISE_WRITE] =
            (struct card_glitch){.count = UINT32_MAX, .percent = 10};
    else if (strcmp(fault, "protected") == 0)
        options->write_protected = true;
    else if (sscanf(fault, "bad=%" SCNu64, &options->bad_sector) == 1)
        options->defect = DEFECT_HIDDEN;
    else if (sscanf(fault, "pull=%" SCNu64, &socket.edges_left) == 1)
        socket.edges_left = socket.edges_left * 2 * BLOCK_CLOCKS + 1;
    else
        errx(2, "the card's faults are noise, protected, bad=SECTOR and pull=BLOCKS");
}

void card_socket_save(const char *suffix)
{
    if (!socket.card)
        errx(2, "there is no card to save");
    char path[PATH_MAX], bytes[1 << 16];
    snprintf(path, sizeof path, "%s%s", socket.path, suffix);
    int from = card_options(socket.card)->image_fd;
    int to = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    ssize_t count;
    for (off_t at = 0; (count = pread(from, bytes, sizeof bytes, at)) != 0; at += count)
        if (count < 0 || write(to, bytes, count) != count)
            err(1, "%s", path);
    close(to);
}

/* The wires do not show who drives them: a low line is the host's doing unless it is the card's. */
int card_socket_step(int lines)
{
    if (!socket.card)
        return 0;
    if ((lines ^ socket.lines) & CLK_LINE && --socket.edges_left == 0) {
        card_free(socket.card);
        socket.card = NULL;
        return 0;
    }
    socket.lines = lines;

    int host_low = ~lines & ~socket.low;
    struct card_pins host = {.clk = lines & CLK_LINE,
                             .cmd_driven = host_low & CMD_LINE,
                             .dat_driven = host_low & DAT_LINES};
    struct card_pins seen = card_step(socket.card, *socket.now_ns, host);
    if (card_violation(socket.card))
        errx(1, "card violation at %" PRIu64 " ns: %s", *socket.now_ns,
             card_violation(socket.card));
    socket.low = ~((seen.cmd ? CMD_LINE : 0) | seen.dat) & ~host_low & (CMD_LINE | DAT_LINES);
    return socket.low;
}
