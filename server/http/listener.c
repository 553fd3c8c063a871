#include "server/http/listener.h"

#include "server/command.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static struct addrinfo *resolve(const char *address) {
    const char *colon = strrchr(address, ':');
    const char *port = colon ? colon + 1 : "";
    if (colon == address || !port[0] || port[strspn(port, "0123456789")] || strtol(port, NULL, 10) > UINT16_MAX) {
        nm_complain("cannot listen on '%s': give HOST:PORT, such as 127.0.0.1:8740 or [::1]:8740", address);
        return NULL;
    }
    int brackets = address[0] == '[' && colon[-1] == ']';
    char host[NI_MAXHOST];
    snprintf(host, sizeof host, "%.*s", (int)(colon - address) - 2 * brackets, address + brackets);

    struct addrinfo *found = NULL;
    int failure = getaddrinfo(host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (failure)
        nm_complain("cannot listen on %s: %s", address, gai_strerror(failure));
    return failure ? NULL : found;
}

// Loopback has no congestion, and a system's default such as BBR would pace a large reply with timers. Connections
// inherit the choice. Where it is refused, the default serves.
static void send_unpaced(int listener) {
    static const char algorithm[] = "reno";
    setsockopt(listener, IPPROTO_TCP, TCP_CONGESTION, algorithm, sizeof algorithm - 1);
}

static int open_socket(const struct addrinfo *where) {
    int listener = socket(where->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener < 0)
        return -1;
    if (nm_is_loopback(where->ai_addr))
        send_unpaced(listener);
    if (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(listener, where->ai_addr, where->ai_addrlen) == 0 && listen(listener, SOMAXCONN) == 0)
        return listener;
    int cause = errno;
    close(listener);
    errno = cause;
    return -1;
}

static void describe(int listener, char *url, size_t capacity) {
    struct sockaddr_storage bound = {0};
    socklen_t length = sizeof bound;
    char host[INET6_ADDRSTRLEN] = "";
    char port[8] = "";
    getsockname(listener, (struct sockaddr *)&bound, &length);
    getnameinfo((struct sockaddr *)&bound, length, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(url, capacity, bound.ss_family == AF_INET6 ? "http://[%s]:%s" : "http://%s:%s", host, port);
}

bool nm_is_loopback(const struct sockaddr *address) {
    if (address->sa_family == AF_INET)
        return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    const struct in6_addr *six = &((const struct sockaddr_in6 *)address)->sin6_addr;
    return IN6_IS_ADDR_LOOPBACK(six) || (IN6_IS_ADDR_V4MAPPED(six) && six->s6_addr[12] == IN_LOOPBACKNET);
}

int nm_listen(const char *address, bool may_leave_loopback, char *url, size_t url_capacity) {
    struct addrinfo *found = resolve(address);
    if (!found)
        return -1;
    bool is_allowed = may_leave_loopback || nm_is_loopback(found->ai_addr);
    int listener = is_allowed ? open_socket(found) : -1;
    if (!is_allowed)
        nm_complain("will not listen on %s without tokens, since anybody who reaches it could use it. Give "
                    "--token-file, or --allow-anonymous if something else guards it",
                    address);
    else if (listener < 0)
        nm_complain("cannot listen on %s: %s", address, strerror(errno));
    else
        describe(listener, url, url_capacity);
    freeaddrinfo(found);
    return listener;
}
