// What the server is, and whom it takes its caller for.
#include "core/graph/registry.h"
#include "proto/catalogue.h"
#include "server/api/deferred.h"
#include "server/api/routes.h"
#include "server/embedded.h"

#include <string.h>

void nm_get_nodes(nm_exchange *exchange) {
    nm_service *service = nm_service_of(exchange);
    json_auto_t *catalogue = service->catalogue.bytes ? NULL : nm_catalogue();
    if (service->catalogue.bytes || nm_blob_from_json(service->heap, &service->catalogue, catalogue))
        nm_reply_blob(exchange, MHD_HTTP_OK, "application/json", service->catalogue);
    else
        nm_reply_out_of_memory(exchange);
}

void nm_get_openapi(nm_exchange *exchange) {
    nm_reply_static(exchange, "application/json", nm_openapi, strlen(nm_openapi));
}

// Editors offer `examples` as completions. An `enum` would refuse the unknown nodes that do no harm when unlinked.
void nm_get_graph_schema(nm_exchange *exchange) {
    json_t *schema = json_loads(nm_graph_schema, 0, NULL);
    json_t *names = json_array();
    for (int i = 0; i < nm_node_type_count(); i++)
        json_array_append_new(names, json_string(nm_node_short_name(nm_node_type_at(i)->name)));
    json_t *node = json_object_get(json_object_get(schema, "$defs"), "Node");
    json_object_set_new(json_object_get(json_object_get(node, "properties"), "type"), "examples", names);
    nm_reply_json(exchange, MHD_HTTP_OK, schema);
}

void nm_get_caller(nm_exchange *exchange) {
    const nm_caller *caller = &exchange->caller;
    nm_reply_json(
        exchange, MHD_HTTP_OK,
        json_pack("{ss? ss}", "name", caller->name[0] ? caller->name : NULL, "role", nm_clearance_names[caller->role]));
}
