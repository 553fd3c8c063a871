// What the server is, and whom it takes its caller for.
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

void nm_get_caller(nm_exchange *exchange) {
    const nm_caller *caller = &exchange->caller;
    nm_reply_json(
        exchange, MHD_HTTP_OK,
        json_pack("{ss? ss}", "name", caller->name[0] ? caller->name : NULL, "role", nm_clearance_names[caller->role]));
}
