#include "server/http/sites.h"

#include "server/http/problem.h"

#include <arpa/inet.h>
#include <string.h>

enum { PREFLIGHT_SECONDS = 7200 }; // the most that Chromium honours

static const char exposed_headers[] = "Accept-Ranges, Content-Disposition, Content-Encoding, Content-Range, ETag, "
                                      "Location, Nodemill-Warning-Count, Nodemill-Warnings, Retry-After, "
                                      "Server-Timing, WWW-Authenticate, X-Request-Id, *";

typedef struct span {
    const char *start;
    size_t length;
} span;

static bool same(span a, span b) {
    return a.length == b.length && strncasecmp(a.start, b.start, a.length) == 0;
}

static bool ends_with(span text, const char *end) {
    size_t length = strlen(end);
    return text.length >= length && strncasecmp(text.start + text.length - length, end, length) == 0;
}

// What follows "scheme://"; NULL if there is no such thing.
static const char *past_scheme(const char *url) {
    size_t length = strcspn(url, ":/");
    return length > 0 && strncmp(url + length, "://", 3) == 0 ? url + length + 3 : NULL;
}

// As a browser writes it: without a path, or the port that its scheme implies. Empty if this is no URL.
static span origin_of(const char *url) {
    const char *host = past_scheme(url);
    span origin = {url, host ? (size_t)(host - url) + strcspn(host, "/?#") : 0};
    const char *implied = strncasecmp(url, "https:", 6) == 0 ? ":443" : strncasecmp(url, "http:", 5) == 0 ? ":80" : "";
    origin.length -= ends_with(origin, implied) ? strlen(implied) : 0;
    return origin;
}

// Without its port.
static span name_of(const char *host) {
    return (span){host, host[0] == '[' ? strcspn(host, "]") + (strchr(host, ']') != NULL) : strcspn(host, ":")};
}

static bool is_listed(const nm_text_list *list, span (*part_of)(const char *text), const char *text) {
    span wanted = part_of(text);
    for (int i = 0; i < list->count; i++) {
        if (strcmp(list->items[i], "*") == 0 || same(part_of(list->items[i]), wanted))
            return true;
    }
    return false;
}

static bool is_origin(const char *text) {
    const char *host = past_scheme(text);
    size_t length = host ? strcspn(host, "/?#*@ ") : 0;
    return length > 0 && (host[length] == '\0' || strcmp(host + length, "/") == 0);
}

bool nm_check_site_options(const nm_http_options *options) {
    for (int i = 0; i < options->origins.count; i++) {
        const char *origin = options->origins.items[i];
        if (strcmp(origin, "*") != 0 && !is_origin(origin))
            return nm_complain("--allow-origin is '%s', but must be * or a scheme and a host, such as "
                               "https://shop.example or http://localhost:5173",
                               origin);
    }
    for (int i = 0; i < options->hosts.count; i++) {
        const char *host = options->hosts.items[i];
        if (strcmp(host, "*") != 0 && strpbrk(host, "/*"))
            return nm_complain("--allow-host is '%s', but must be * or a name, such as nodes.example", host);
    }
    return true;
}

// In DNS rebinding a site points a name of its own at this server. It cannot own an address, a name without a dot, or
// one under localhost.
static bool could_be_rebound(span name) {
    char text[INET_ADDRSTRLEN + 1];
    snprintf(text, sizeof text, "%.*s", (int)name.length, name.start);
    bool is_address = name.start[0] == '[' || inet_pton(AF_INET, text, &(struct in_addr){0}) == 1;
    return !is_address && memchr(name.start, '.', name.length) && !ends_with(name, ".localhost");
}

static bool admit_host(nm_exchange *exchange, const char *host) {
    const nm_http_options *options = &exchange->http->options;
    if (exchange->http->tokens || !could_be_rebound(name_of(host)) || same(name_of(host), name_of(options->address)) ||
        is_listed(&options->hosts, name_of, host))
        return true;
    nm_reply_problem(exchange, NM_HOST_NOT_ALLOWED,
                     "This server has no tokens, so it answers to the name '%.100s' only if --allow-host gives it.",
                     host);
    return false;
}

static bool fetch_site_is(const nm_exchange *exchange, const char *relation) {
    const char *site = nm_header(exchange, "Sec-Fetch-Site");
    return site && strcmp(site, relation) == 0;
}

// The browser's word covers a proxy that rewrites Host.
static bool is_own_origin(const nm_exchange *exchange, const char *origin, const char *host) {
    return fetch_site_is(exchange, "same-origin") ||
           (past_scheme(origin) && strcasecmp(past_scheme(origin), host) == 0);
}

bool nm_admit_site(nm_exchange *exchange) {
    const nm_text_list *origins = &exchange->http->options.origins;
    const char *origin = nm_header(exchange, MHD_HTTP_HEADER_ORIGIN);
    const char *host = nm_header(exchange, MHD_HTTP_HEADER_HOST);
    host = host ? host : "";
    if (origins->count > 0)
        nm_reply_header(exchange, MHD_HTTP_HEADER_VARY, "Origin");
    NM_TRY(admit_host(exchange, host));
    if (!origin)
        return true;
    if (is_listed(origins, origin_of, origin)) {
        nm_reply_header(exchange, MHD_HTTP_HEADER_ACCESS_CONTROL_ALLOW_ORIGIN, "%s", origin);
        nm_reply_header(exchange, "Access-Control-Expose-Headers", "%s", exposed_headers);
        nm_reply_header(exchange, "Timing-Allow-Origin", "%s", origin);
        return true;
    }
    if (is_own_origin(exchange, origin, host))
        return true;
    nm_reply_problem(exchange, NM_ORIGIN_NOT_ALLOWED,
                     "Pages of '%.100s' may call this server only if --allow-origin gives that origin.", origin);
    return false;
}

void nm_admit_embedding(nm_exchange *exchange) {
    const char *page = nm_header(exchange, MHD_HTTP_HEADER_REFERER);
    bool is_foreign = fetch_site_is(exchange, "cross-site") || fetch_site_is(exchange, "same-site");
    if (!is_foreign || nm_header(exchange, MHD_HTTP_HEADER_ORIGIN) ||
        is_listed(&exchange->http->options.origins, origin_of, page ? page : ""))
        return;
    nm_reply_problem(exchange, NM_ORIGIN_NOT_ALLOWED,
                     "A page of another site may use this server only if --allow-origin gives its origin.");
}

bool nm_is_preflight(const nm_exchange *exchange, const char *method) {
    return strcmp(method, "OPTIONS") == 0 && nm_header(exchange, MHD_HTTP_HEADER_ORIGIN) &&
           nm_header(exchange, "Access-Control-Request-Method");
}

void nm_reply_preflight(nm_exchange *exchange, const char *allowed_methods) {
    const char *headers = nm_header(exchange, "Access-Control-Request-Headers");
    nm_reply_empty(exchange, MHD_HTTP_NO_CONTENT);
    nm_reply_header(exchange, "Access-Control-Allow-Methods", "%s", allowed_methods);
    nm_reply_header(exchange, "Access-Control-Max-Age", "%d", PREFLIGHT_SECONDS);
    if (headers && headers[0])
        nm_reply_header(exchange, "Access-Control-Allow-Headers", "%s", headers);
    if (nm_header(exchange, "Access-Control-Request-Private-Network"))
        nm_reply_header(exchange, "Access-Control-Allow-Private-Network", "true");
}
