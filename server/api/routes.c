#include "server/api/routes.h"

const nm_route nm_routes[] = {
    {"POST", "/v1/evaluate", nm_evaluate_request, .takes_body = true},

    {"POST", "/v1/graphs", nm_upload_graph, .takes_body = true},
    {"GET", "/v1/graphs", nm_list_graphs},
    {"GET", "/v1/graphs/{id}", nm_get_graph},
    {"DELETE", "/v1/graphs/{id}", nm_delete_graph},
    {"GET", "/v1/graphs/{id}/document", nm_get_graph_document},
    {"GET", "/v1/graphs/{id}/result.{format}", nm_evaluate_url},

    {"POST", "/v1/assets", nm_upload_asset, .takes_body = true},
    {"GET", "/v1/assets", nm_list_assets},
    {"GET", "/v1/assets/{id}", nm_get_asset},
    {"DELETE", "/v1/assets/{id}", nm_delete_asset},

    {"POST", "/v1/jobs", nm_submit_job, .takes_body = true},
    {"GET", "/v1/jobs", nm_list_jobs},
    {"GET", "/v1/jobs/{id}", nm_get_job},
    {"GET", "/v1/jobs/{id}/events", nm_get_job_events},
    {"GET", "/v1/jobs/{id}/result", nm_get_job_result},
    {"POST", "/v1/jobs/{id}/cancel", nm_cancel_job},

    {"GET", "/v1/nodes", nm_get_nodes},
    {"GET", "/v1/status", nm_get_status},
    {"GET", "/healthz", nm_get_health},
    {"GET", "/openapi.json", nm_get_openapi},
};

const int nm_route_count = NM_COUNT_OF(nm_routes);
