#include "board/client/link.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"
#include "board/client/frame.h"

enum { REQUEST = 'Q', ANSWER = 'A', VERSION = 1 };
enum verdict { DONE, WRONG_VERSION, OUT_OF_STEP };

#define OPERATION_WRITE     0x80000000u
#define OPERATION_QUEUE     0x40000000u
#define OPERATION_MAX_WORDS 64

#define MIN_PATIENCE_MS 50
#define MAX_PATIENCE_MS 1000
#define GIVE_UP_MS      5000
#define BUSY_BOARD_MS   20000 /* once greeted: a simulated board is slow over long chains */

struct board_link {
    const char *port;
    int fd;
    bool failed;
    struct error fault;

    bool greeted;
    uint64_t repeats;
    uint8_t sequence;
    int64_t patience_ms; /* before asking again; it follows how long answers have been taking */
    struct frame_parser parser;

    struct frame request;
    void *wanted[FRAME_MAX_WORDS - 1]; /* where each word of its answer goes */
    size_t wanted_count;
};

static int64_t now_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static bool lost(struct board_link *link, const char *cause)
{
    return error_set(&link->fault, "%s: lost the board (%s); check its cable", link->port, cause);
}

/* What a full port does not take is as good as lost on the line. */
static bool send_request(struct board_link *link)
{
    uint8_t line[FRAME_MAX_LINE_BYTES];
    size_t length = frame_encode(&link->request, line);
    if (write(link->fd, line, length) < 0 && errno != EAGAIN && errno != EINTR)
        return lost(link, strerror(errno));
    return true;
}

enum hearing { HEARD_NOTHING, HEARD_NOISE, HEARD_ANSWER, HEARD_HANG_UP };

/* Passes over damaged frames, echoes, and late answers to earlier requests. */
static enum hearing listen_for_answer(struct board_link *link, int64_t wait_ms,
                                      struct frame *answer)
{
    if (poll(&(struct pollfd){.fd = link->fd, .events = POLLIN}, 1, (int)wait_ms) <= 0)
        return HEARD_NOTHING;
    uint8_t bytes[FRAME_MAX_LINE_BYTES];
    ssize_t count = read(link->fd, bytes, sizeof bytes);
    if (count <= 0)
        return count < 0 && (errno == EAGAIN || errno == EINTR) ? HEARD_NOTHING : HEARD_HANG_UP;

    for (ssize_t i = 0; i < count; i++)
        if (frame_parse(&link->parser, bytes[i], answer) == FRAME_INTACT &&
            (uint8_t)answer->words[0] == ANSWER &&
            (uint8_t)(answer->words[0] >> 16) == link->sequence)
            return HEARD_ANSWER;
    return HEARD_NOISE;
}

static bool give_up(struct board_link *link, bool noisy)
{
    if (noisy)
        return error_set(&link->fault,
                         "%s: the device sends bytes, but none of Platter's answers; check that "
                         "this is the board's port, and load its bitstream with `make flash`",
                         link->port);
    return error_set(&link->fault,
                     "%s: the board has not answered for %d seconds; check its cable and power, "
                     "and load its bitstream with `make flash`",
                     link->port, (link->greeted ? BUSY_BOARD_MS : GIVE_UP_MS) / 1000);
}

/* A bitstream may be built for a slower line, so each repeat of the greeting tries another rate. */
static void try_rate(const struct board_link *link, unsigned attempt)
{
    static const speed_t rates[] = {B3000000, B2000000, B1000000};
    struct termios modes;
    if (tcgetattr(link->fd, &modes) == 0 &&
        cfsetspeed(&modes, rates[attempt % (sizeof rates / sizeof *rates)]) == 0)
        tcsetattr(link->fd, TCSANOW, &modes);
}

static bool ask_until_answered(struct board_link *link, struct frame *answer)
{
    int64_t start_ms = now_ms(), resend_ms = start_ms;
    unsigned sent = 0;
    bool noisy = false;
    int64_t end_ms = start_ms + (link->greeted ? BUSY_BOARD_MS : GIVE_UP_MS);
    for (int64_t at_ms = start_ms; at_ms < end_ms; at_ms = now_ms()) {
        if (at_ms >= resend_ms) {
            if (sent > 0 && !link->greeted)
                try_rate(link, sent);
            link->repeats += sent > 0 && link->greeted;
            if (sent++ > 0)
                link->patience_ms = least(2 * link->patience_ms, MAX_PATIENCE_MS);
            if (!send_request(link))
                return false;
            resend_ms = at_ms + link->patience_ms;
        }
        switch (listen_for_answer(link, resend_ms - at_ms, answer)) {
        case HEARD_ANSWER:
            if (sent == 1) {
                int64_t enough_ms = MIN_PATIENCE_MS + 4 * (now_ms() - start_ms);
                link->patience_ms = least((3 * link->patience_ms + enough_ms) / 4, MAX_PATIENCE_MS);
            }
            return true;
        case HEARD_HANG_UP:
            return lost(link, "the port was closed");
        case HEARD_NOISE:
            noisy = true;
            break;
        case HEARD_NOTHING:
            break;
        }
    }
    return give_up(link, noisy);
}

static bool accept_answer(struct board_link *link, const struct frame *answer)
{
    uint8_t version = (uint8_t)(answer->words[0] >> 8);
    if (version != VERSION)
        return error_set(&link->fault,
                         "%s: the board speaks version %u of the protocol, and this program "
                         "version %u; load a matching bitstream with `make flash`",
                         link->port, version, VERSION);
    if (answer->words[0] >> 24 != DONE || answer->count != 1 + link->wanted_count)
        return error_set(&link->fault,
                         "%s: the board was reset, or another program is using it; start again",
                         link->port);
    for (size_t i = 0; i < link->wanted_count; i++)
        memcpy(link->wanted[i], &answer->words[1 + i], sizeof(uint32_t));
    return true;
}

static void exchange(struct board_link *link)
{
    struct frame answer = {0};
    link->sequence++;
    link->request.words[0] = REQUEST | VERSION << 8 | (uint32_t)link->sequence << 16;
    link->failed =
        link->failed || !ask_until_answered(link, &answer) || !accept_answer(link, &answer);
    link->request.count = 1;
    link->wanted_count = 0;
}

static void send_gathered(struct board_link *link)
{
    if (link->request.count > 1)
        exchange(link);
}

static size_t room_for(const struct board_link *link, bool write)
{
    size_t request_room = FRAME_MAX_WORDS - link->request.count;
    if (request_room == 0)
        return 0;
    return write ? request_room - 1 : FRAME_MAX_WORDS - 1 - link->wanted_count;
}

/* Adds an operation on as many of the words as fit, and returns how many that is. */
static size_t add_operation(struct board_link *link, uint32_t write, uint32_t address,
                            enum link_stride stride, size_t done, size_t count)
{
    if (room_for(link, write) == 0)
        exchange(link);
    size_t words = least(least(count - done, room_for(link, write)), OPERATION_MAX_WORDS);
    uint32_t where = stride == LINK_QUEUE ? OPERATION_QUEUE | address / 4 : address / 4 + done;
    link->request.words[link->request.count++] = write | (words - 1) << 24 | where;
    return words;
}

void link_write_words(struct board_link *link, uint32_t address, enum link_stride stride,
                      const void *words, size_t count)
{
    for (size_t done = 0; done < count;) {
        size_t part = add_operation(link, OPERATION_WRITE, address, stride, done, count);
        memcpy(&link->request.words[link->request.count], (const char *)words + 4 * done, 4 * part);
        link->request.count += part;
        done += part;
    }
}

void link_read_words(struct board_link *link, uint32_t address, enum link_stride stride,
                     void *words, size_t count)
{
    memset(words, 0, 4 * count);
    for (size_t done = 0; done < count;)
        for (size_t part = add_operation(link, 0, address, stride, done, count); part > 0; part--)
            link->wanted[link->wanted_count++] = (char *)words + 4 * done++;
}

void link_write(struct board_link *link, uint32_t address, uint32_t value)
{
    link_write_words(link, address, LINK_MEMORY, &value, 1);
}

uint32_t link_read(struct board_link *link, uint32_t address)
{
    uint32_t value;
    link_read_words(link, address, LINK_MEMORY, &value, 1);
    send_gathered(link);
    return value;
}

bool link_sync(struct board_link *link, struct error *error)
{
    send_gathered(link);
    if (link->failed)
        *error = link->fault;
    return !link->failed;
}

/* A USB bridge otherwise holds each short answer back for 16 ms. Not every port has the option. */
static void ask_for_low_latency(int fd)
{
    struct serial_struct serial;
    if (ioctl(fd, TIOCGSERIAL, &serial) == 0) {
        serial.flags |= ASYNC_LOW_LATENCY;
        ioctl(fd, TIOCSSERIAL, &serial);
    }
}

static bool set_up_port(const char *port, int fd, struct error *error)
{
    struct termios modes;
    if (tcgetattr(fd, &modes) != 0)
        return error_set(error, "%s: not a serial port; name the board's, such as /dev/ttyUSB0",
                         port);
    if (flock(fd, LOCK_EX | LOCK_NB) != 0)
        return error_set(error, "%s: another program is using this port; let it finish", port);
    cfmakeraw(&modes);
    modes.c_cflag = (modes.c_cflag | CLOCAL | CREAD) & ~(CRTSCTS | CSTOPB);
    modes.c_iflag &= ~IXOFF;
    if (cfsetspeed(&modes, B3000000) != 0 || tcsetattr(fd, TCSANOW, &modes) != 0)
        return error_set(error, "%s: cannot run at 3 Mbaud: %s", port, strerror(errno));
    ask_for_low_latency(fd);
    tcflush(fd, TCIOFLUSH);
    return true;
}

struct board_link *link_open(const char *port, struct error *error)
{
    if (!port) {
        error_set(error, "a board needs --port DEVICE, such as /dev/ttyUSB0");
        return NULL;
    }
    int fd = open(port, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0) {
        error_set(error, "%s: %s; %s", port, strerror(errno),
                  errno == EACCES ? "join the group dialout" : "name the board's serial port");
        return NULL;
    }

    struct board_link *link = must_allocate(1, sizeof *link);
    link->port = port;
    link->fd = fd;
    link->patience_ms = MAX_PATIENCE_MS / 4;
    link->sequence = (uint8_t)getpid(); /* unlike that of an answer still on its way to another */
    link->request.count = 1;
    if (set_up_port(port, fd, error)) {
        exchange(link); /* an empty request sets the board's sequence number */
        link->greeted = true;
        if (link_sync(link, error))
            return link;
    }
    link_close(link);
    return NULL;
}

void link_close(struct board_link *link)
{
    close(link->fd);
    free(link);
}

const char *link_port(const struct board_link *link)
{
    return link->port;
}

uint64_t link_repeats(const struct board_link *link)
{
    return link->repeats;
}
