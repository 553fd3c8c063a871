#include "server/api/routes.h"
#include "server/embedded.h"
#include "tests/c/harness.h"

#include <ctype.h>

NM_TEST(the_route_table_and_openapi_agree) {
    json_auto_t *spec = json_loads(nm_openapi, JSON_REJECT_DUPLICATES, NULL);
    json_t *paths = json_object_get(spec, "paths");
    for (int i = 0; i < nm_route_count; i++) {
        const nm_route *route = &nm_routes[i];
        char method[16] = "";
        for (int at = 0; route->method[at]; at++)
            method[at] = (char)tolower(route->method[at]);
        json_t *item = json_object_get(paths, route->path);
        const json_t *operation = json_object_get(item, method);
        ck_assert_msg(operation, "%s %s is not described", route->method, route->path);
        ck_assert_int_eq(json_object_get(operation, "requestBody") != NULL, route->takes_body);
        ck_assert_pstr_eq(json_string_value(json_object_get(operation, "x-role")), nm_clearance_names[route->role]);
        json_object_del(item, method);
    }
    const char *path = NULL;
    json_t *item = NULL;
    json_object_foreach (paths, path, item) {
        json_object_del(item, "parameters");
        ck_assert_msg(json_object_size(item) == 0, "%s has an operation that is not served", path);
    }
}
