/* Copies NBD messages between each client and nbdkit, with a thread for each direction. */
#include "nbd/relay.h"

#include <endian.h>
#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

/* What a client sends, by the NBD protocol: its flags, then options, then requests. */
#define CLIENT_FLAGS_BYTES  4
#define MAGIC_BYTES         4
#define OPTION_MAGIC        0x49484156u /* "IHAV", the first half of "IHAVEOPT" */
#define OPTION_BYTES        16
#define REQUEST_MAGIC       0x25609513u
#define REQUEST_BYTES       28
#define REQUEST_TYPE_OFFSET 4 /* in the low half of this word */
#define LENGTH_BYTES        4 /* both headers end with a length */
#define TYPE_WRITE          1
#define TYPE_DISCONNECT     2

/* nbdkit answers a write of up to this size, if only with an error, and hangs up on a larger. */
#define MAX_PAYLOAD_BYTES (128u << 20)

#define REPLY_CHUNK_BYTES (128u << 10)
#define RETRY_US          10000

static struct {
    int listener;
    struct sockaddr_un nbdkit;
    socklen_t nbdkit_size;
} relay;

struct connection {
    int client, nbdkit; /* sockets */
    bool past_options;
};

static ssize_t receive_some(int socket, uint8_t *bytes, size_t size)
{
    ssize_t got;
    do
        got = recv(socket, bytes, size, 0);
    while (got < 0 && errno == EINTR);
    return got;
}

static bool receive_all(int socket, uint8_t *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = receive_some(socket, bytes + done, size - done);
        if (got <= 0)
            return false;
        done += got;
    }
    return true;
}

static bool send_all(int socket, const uint8_t *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t sent = send(socket, bytes + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return false;
        done += sent < 0 ? 0 : sent;
    }
    return true;
}

static uint32_t word_at(const uint8_t *bytes)
{
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return be32toh(word);
}

/* nbdkit gets nothing of a message until the client has sent all of it. */
static bool pass_whole(const struct connection *connection, const uint8_t *header,
                       size_t header_bytes, size_t payload_bytes)
{
    size_t size = header_bytes + payload_bytes;
    uint8_t *message = payload_bytes <= MAX_PAYLOAD_BYTES ? malloc(size) : NULL;
    if (!message)
        return false;
    memcpy(message, header, header_bytes);
    bool passed = receive_all(connection->client, message + header_bytes, payload_bytes) &&
                  send_all(connection->nbdkit, message, size);
    free(message);
    return passed;
}

/* Passes on one option or request. False once the client has no more to say. */
static bool pass_message(struct connection *connection)
{
    uint8_t header[REQUEST_BYTES];
    if (!receive_all(connection->client, header, MAGIC_BYTES))
        return false;
    bool is_request = word_at(header) == REQUEST_MAGIC;
    if (!is_request && (word_at(header) != OPTION_MAGIC || connection->past_options))
        return false;
    connection->past_options = is_request;

    size_t size = is_request ? REQUEST_BYTES : OPTION_BYTES;
    if (!receive_all(connection->client, header + MAGIC_BYTES, size - MAGIC_BYTES))
        return false;
    uint16_t type = (uint16_t)word_at(header + REQUEST_TYPE_OFFSET);
    bool has_payload = !is_request || type == TYPE_WRITE;
    size_t payload_bytes = has_payload ? word_at(header + size - LENGTH_BYTES) : 0;
    return pass_whole(connection, header, size, payload_bytes) &&
           !(is_request && type == TYPE_DISCONNECT);
}

/* However the client ends, nbdkit sees an orderly end of file between two messages. */
static void *pass_requests(void *context)
{
    struct connection *connection = context;
    uint8_t flags[CLIENT_FLAGS_BYTES];
    bool open = receive_all(connection->client, flags, sizeof flags) &&
                send_all(connection->nbdkit, flags, sizeof flags);
    while (open)
        open = pass_message(connection);
    shutdown(connection->nbdkit, SHUT_WR);
    return NULL;
}

/* Reads until nbdkit closes the connection, and drops the replies to a client that has gone. */
static void pass_replies(const struct connection *connection)
{
    uint8_t chunk[REPLY_CHUNK_BYTES];
    bool listening = true;
    for (ssize_t got; (got = receive_some(connection->nbdkit, chunk, sizeof chunk)) > 0;)
        listening = listening && send_all(connection->client, chunk, got);
}

static void end_connection(struct connection *connection)
{
    if (connection->nbdkit >= 0)
        close(connection->nbdkit);
    close(connection->client);
    free(connection);
}

static void *serve_client(void *context)
{
    struct connection *connection = context;
    const int on = 1;
    setsockopt(connection->client, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on); /* if it is TCP */
    pthread_t requests;
    if (connect(connection->nbdkit, (struct sockaddr *)&relay.nbdkit, relay.nbdkit_size) == 0 &&
        pthread_create(&requests, NULL, pass_requests, connection) == 0) {
        pass_replies(connection);
        shutdown(connection->client, SHUT_RDWR); /* wakes the other thread */
        pthread_join(requests, NULL);
    }
    end_connection(connection);
    return NULL;
}

/* Returns 0 or an errno. */
static int start_thread(void *(*run)(void *), void *context)
{
    pthread_t thread;
    int failure = pthread_create(&thread, NULL, run, context);
    return failure ? failure : pthread_detach(thread);
}

/* Running short of memory, sockets or threads costs only this client its connection. */
static void take_client(int client)
{
    struct connection *connection = malloc(sizeof *connection);
    if (!connection) {
        close(client);
        return;
    }
    *connection = (struct connection){.client = client,
                                      .nbdkit = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0)};
    if (connection->nbdkit < 0 || start_thread(serve_client, connection) != 0)
        end_connection(connection);
}

static _Noreturn void *accept_clients(void *unused)
{
    (void)unused;
    for (;;) {
        int client = accept4(relay.listener, NULL, NULL, SOCK_CLOEXEC);
        if (client >= 0)
            take_client(client);
        else
            usleep(RETRY_US); /* out of descriptors, until some client leaves */
    }
}

bool relay_start(int public_listener, int nbdkit_listener, struct error *error)
{
    relay.listener = public_listener;
    relay.nbdkit_size = sizeof relay.nbdkit;
    bool named =
        getsockname(nbdkit_listener, (struct sockaddr *)&relay.nbdkit, &relay.nbdkit_size) == 0;
    int failure = named ? start_thread(accept_clients, NULL) : errno;
    return !failure || error_set(error, "cannot accept clients: %s", strerror(failure));
}
