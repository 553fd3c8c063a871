#include "server/http/router.h"

#include "core/base/text.h"
#include "server/http/problem.h"
#include "server/http/sites.h"

#include <stdio.h>
#include <string.h>

static bool match(nm_exchange *exchange, const char *pattern, const char *path) {
    for (int parameter = 0; *pattern; pattern++) {
        if (*pattern != '{') {
            NM_TRY(*pattern == *path++);
            continue;
        }
        int length = (int)strcspn(path, "/");
        NM_TRY(length > 0);
        snprintf(exchange->parameters[parameter++], NM_PARAMETER_BYTES, "%.*s", length, path);
        path += length;
        pattern = strchr(pattern, '}');
    }
    return *path == '\0';
}

static void refuse_path(nm_exchange *exchange, const char *path) {
    const nm_http_options *options = &exchange->http->options;
    nm_suggestion suggestion = {.wrong = path};
    for (int i = 0; i < options->route_count; i++)
        nm_suggestion_offer(&suggestion, options->routes[i].path);
    nm_reply_not_found(exchange, "There is no route '%.200s'; /openapi.json lists them.%s", path,
                       nm_suggestion_text(&suggestion));
}

bool nm_find_route(nm_exchange *exchange, const char *method, const char *path) {
    const nm_http_options *options = &exchange->http->options;
    const char *wanted = strcmp(method, "HEAD") == 0 ? "GET" : method;
    char allowed[64] = "";
    for (int i = 0; i < options->route_count; i++) {
        const nm_route *route = &options->routes[i];
        if (!match(exchange, route->path, path))
            continue;
        if (strcmp(route->method, wanted) == 0) {
            exchange->route = route;
            return true;
        }
        size_t used = strlen(allowed);
        snprintf(allowed + used, sizeof allowed - used, "%s%s%s", used ? ", " : "", route->method,
                 strcmp(route->method, "GET") == 0 ? ", HEAD" : "");
    }
    if (!allowed[0]) {
        refuse_path(exchange, path);
    } else if (nm_is_preflight(exchange, method)) {
        nm_reply_preflight(exchange, allowed);
    } else {
        nm_reply_problem(exchange, NM_METHOD_NOT_ALLOWED, "This route takes %s, not %.20s.", allowed, method);
        nm_reply_header(exchange, MHD_HTTP_HEADER_ALLOW, "%s", allowed);
    }
    return false;
}
