/* Opens Unix and TCP sockets, and names them as NBD URIs. */
#include "cli/listener.h"

#include <ctype.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/activation.h"

#define MAX_PORT 65535

static bool start_listening(struct listener *listener, const struct sockaddr *address,
                            socklen_t size)
{
    const int on = 1;
    listener->fd = socket(address->sa_family, SOCK_STREAM, 0);
    return listener->fd >= 0 &&
           setsockopt(listener->fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
           bind(listener->fd, address, size) == 0 && listen(listener->fd, SOMAXCONN) == 0;
}

/* A datagram socket learns whether anyone is there without showing up as a client. */
static bool is_abandoned(const struct sockaddr_un *address)
{
    int probe = socket(AF_UNIX, SOCK_DGRAM, 0);
    bool refused = connect(probe, (const struct sockaddr *)address, sizeof *address) != 0 &&
                   errno == ECONNREFUSED;
    close(probe);
    return refused;
}

bool listen_on_unix(struct listener *listener, const char *path, struct error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (!*path || strlen(path) >= sizeof address.sun_path)
        return error_set(error, "'%s': a socket's path has 1 to %zu bytes; give another --socket",
                         path, sizeof address.sun_path - 1);
    memcpy(address.sun_path, path, strlen(path) + 1);

    struct stat status;
    if (lstat(path, &status) == 0) {
        if (!S_ISSOCK(status.st_mode))
            return error_set(error, "%s: it exists and is no socket; give another --socket", path);
        if (!is_abandoned(&address))
            return error_set(error, "%s: a server is listening there; give another --socket", path);
        unlink(path);
    }
    if (!start_listening(listener, (struct sockaddr *)&address, sizeof address))
        return error_set(error, "%s: cannot listen there: %s", path, strerror(errno));

    char *end = stpcpy(listener->uri, "nbd+unix:///?socket=");
    for (const unsigned char *c = (const unsigned char *)path; *c; c++)
        end += sprintf(end, isalnum(*c) || strchr("/.-_", *c) ? "%c" : "%%%02X", *c);
    return true;
}

static void name_tcp_uri(struct listener *listener)
{
    struct sockaddr_storage address = {0};
    socklen_t size = sizeof address;
    char host[INET6_ADDRSTRLEN] = "", port[NI_MAXSERV] = "";
    getsockname(listener->fd, (struct sockaddr *)&address, &size);
    getnameinfo((struct sockaddr *)&address, size, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(listener->uri, sizeof listener->uri,
             address.ss_family == AF_INET6 ? "nbd://[%s]:%s" : "nbd://%s:%s", host, port);
}

bool listen_on_tcp(struct listener *listener, const char *address, struct error *error)
{
    const char *colon = strrchr(address, ':'), *port = colon ? colon + 1 : address;
    char *end;
    if (strtoul(port, &end, 10) > MAX_PORT || *end || !isdigit((unsigned char)*port))
        return error_set(error, "--listen: '%.200s' is not [HOST:]PORT, such as 10809", address);
    char host[NI_MAXHOST] = "127.0.0.1";
    if (colon && colon > address) {
        bool bracketed = *address == '[' && colon[-1] == ']';
        snprintf(host, sizeof host, "%.*s", (int)(colon - address) - 2 * bracketed,
                 address + bracketed);
    }

    struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    int failure = getaddrinfo(host, port, &wanted, &found);
    if (failure)
        return error_set(error, "--listen: %.200s: %s", host, gai_strerror(failure));
    bool ok = start_listening(listener, found->ai_addr, found->ai_addrlen) ||
              error_set(error, "--listen: %.200s: %s", address, strerror(errno));
    freeaddrinfo(found);
    if (ok)
        name_tcp_uri(listener);
    return ok;
}

static bool move_descriptor(int from, int to)
{
    return from == to || (dup2(from, to) == to && close(from) == 0);
}

bool listener_hand_over(const struct listener *listener)
{
    /* Given an address that is only a family, the kernel picks an unused abstract name. */
    struct sockaddr_un unnamed = {.sun_family = AF_UNIX};
    struct listener private;
    char pid[16];
    snprintf(pid, sizeof pid, "%d", getpid());
    return move_descriptor(listener->fd, PUBLIC_LISTENER_FD) &&
           start_listening(&private, (struct sockaddr *)&unnamed, sizeof unnamed.sun_family) &&
           move_descriptor(private.fd, NBDKIT_LISTENER_FD) &&
           setenv("LISTEN_PID", pid, true) == 0 && setenv("LISTEN_FDS", "1", true) == 0;
}
