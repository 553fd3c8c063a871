#include "server/http/traffic.h"

#include <linux/tcp.h>
#include <netinet/in.h>

uint64_t nm_socket_traffic(int socket) {
    struct tcp_info info = {0};
    getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info});
    return info.tcpi_bytes_acked + info.tcpi_bytes_received;
}
