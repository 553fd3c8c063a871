#include "server/http/listener.h"

#include "tests/c/harness.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <unistd.h>

NM_TEST(a_loopback_listener_does_not_pace_its_replies) {
    char url[64], algorithm[32] = "";
    int listener = nm_listen("127.0.0.1:0", false, url, sizeof url);
    ck_assert_int_ge(listener, 0);
    ck_assert_int_eq(getsockopt(listener, IPPROTO_TCP, TCP_CONGESTION, algorithm, &(socklen_t){sizeof algorithm}), 0);
    close(listener);
    ck_assert_str_eq(algorithm, "reno");
}
