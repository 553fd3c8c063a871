#include "server/http/listener.h"
#include "server/http/tokens.h"
#include "server/monitor/histogram.h"
#include "server/monitor/log.h"
#include "tests/c/harness.h"

#include <string.h>
#include <unistd.h>
#include <uv.h>

NM_TEST(a_log_that_nobody_reads_drops_whole_lines_and_still_closes) {
    static const char line[] = "{\"event\":\"request\"}\n";
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    nm_log *log = nm_log_open(ends[1]);
    int kept = 0;
    while (kept < 1000000 && nm_log_write(log, line, strlen(line)))
        kept++;
    ck_assert_int_gt(kept, 10000);
    ck_assert_int_lt(kept, 1000000);
    nm_log_close(log);

    char first[sizeof line] = "";
    ck_assert_int_eq(read(ends[0], first, strlen(line)), strlen(line));
    ck_assert_str_eq(first, line);
    close(ends[0]);
    close(ends[1]);
}

NM_TEST(percentiles_are_close_and_forget_after_two_minutes) {
    nm_latency latency = {0};
    for (int milliseconds = 1; milliseconds <= 1000; milliseconds++)
        nm_latency_add(&latency, milliseconds * 1e-3, 659);
    nm_histogram lately = nm_latency_lately(&latency, 719);
    ck_assert_double_eq_tol(nm_histogram_quantile(&lately, 0.5), 0.5, 0.002);
    ck_assert_double_eq_tol(nm_histogram_quantile(&lately, 0.99), 0.99, 0.002);
    ck_assert_int_eq(nm_latency_lately(&latency, 720).count, 0);

    nm_latency_add(&latency, 1e9, 900);
    ck_assert_int_eq(nm_latency_lately(&latency, 900).counts[NM_BUCKET_COUNT - 1], 1);
    ck_assert_int_eq(nm_latency_lately(&latency, 1080).count, 0);
    ck_assert_int_eq(latency.ever.count, 1001);
}

static int requests_allowed(nm_token *token, double from, double to, int attempts) {
    int allowed = 0;
    for (int i = 0; i < attempts; i++)
        allowed += nm_token_spend(token, from + (to - from) * i / attempts) == 0;
    return allowed;
}

NM_TEST(a_token_gets_a_burst_and_then_its_rate) {
    nm_token token = {.rate = 8};
    ck_assert_int_eq(requests_allowed(&token, 100, 100, 50), 16);
    ck_assert_double_eq(nm_token_spend(&token, 100), 0.125);
    ck_assert_int_eq(requests_allowed(&token, 100.125, 110.125, 10000), 80);
    ck_assert_int_eq(requests_allowed(&token, 1000, 1000, 50), 16);
}

static bool is_loopback(const char *text) {
    struct sockaddr_in6 address;
    ck_assert(uv_ip4_addr(text, 0, (struct sockaddr_in *)&address) == 0 || uv_ip6_addr(text, 0, &address) == 0);
    return nm_is_loopback((struct sockaddr *)&address);
}

NM_TEST(loopback_is_told_from_other_addresses) {
    ck_assert(is_loopback("127.0.0.1") && is_loopback("127.8.9.1") && is_loopback("::1"));
    ck_assert(is_loopback("::ffff:127.0.0.1"));
    ck_assert(!is_loopback("0.0.0.0") && !is_loopback("::") && !is_loopback("192.0.2.127"));
    ck_assert(!is_loopback("::ffff:0.0.0.0") && !is_loopback("2001:db8::7f00:1"));
}
