#include "server/api/routes.h"

#include "server/api/reading.h"

const nm_route nm_routes[] = {
    {"POST", "/v1/evaluate", nm_evaluate_request, NM_FOR_EVALUATE, .takes_body = true},

    {"POST", "/v1/graphs", nm_upload_graph, NM_FOR_SUBMIT, .takes_body = true, .reads = NM_READS_STORE},
    {"GET", "/v1/graphs", nm_list_graphs, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"GET", "/v1/graphs/{id}", nm_get_graph, NM_FOR_EVALUATE, .reads = NM_READS_GRAPH},
    {"DELETE", "/v1/graphs/{id}", nm_delete_graph, NM_FOR_ADMIN, .reads = NM_READS_STORE},
    {"GET", "/v1/graphs/{id}/document", nm_get_graph_document, NM_FOR_SUBMIT, .reads = NM_READS_GRAPH},
    {"GET", "/v1/graphs/{id}/result.{format}", nm_evaluate_url, NM_FOR_EVALUATE, .reads = NM_READS_GRAPH},

    {"POST", "/v1/assets", nm_upload_asset, NM_FOR_SUBMIT, .takes_body = true, .reads = NM_READS_STORE},
    {"GET", "/v1/assets", nm_list_assets, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"GET", "/v1/assets/{id}", nm_get_asset, NM_FOR_SUBMIT, .reads = NM_READS_ASSET},
    {"DELETE", "/v1/assets/{id}", nm_delete_asset, NM_FOR_ADMIN, .reads = NM_READS_STORE},

    {"POST", "/v1/jobs", nm_submit_job, NM_FOR_SUBMIT, .takes_body = true, .reads = NM_READS_STORE},
    {"GET", "/v1/jobs", nm_list_jobs, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"GET", "/v1/jobs/{id}", nm_get_job, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"DELETE", "/v1/jobs/{id}", nm_delete_job, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"GET", "/v1/jobs/{id}/events", nm_get_job_events, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"GET", "/v1/jobs/{id}/result", nm_get_job_result, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"GET", "/v1/jobs/{id}/profile", nm_get_job_profile, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"POST", "/v1/jobs/{id}/cancel", nm_cancel_job, NM_FOR_SUBMIT, .reads = NM_READS_STORE},

    {"POST", "/v1/batches", nm_submit_batch, NM_FOR_SUBMIT, .takes_body = true, .reads = NM_READS_STORE},
    {"GET", "/v1/batches", nm_list_batches, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"GET", "/v1/batches/{id}", nm_get_batch, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"DELETE", "/v1/batches/{id}", nm_delete_batch, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"GET", "/v1/batches/{id}/rows", nm_list_rows, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"GET", "/v1/batches/{id}/finished", nm_list_finished_rows, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"GET", "/v1/batches/{id}/events", nm_get_batch_events, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"GET", "/v1/batches/{id}/archive", nm_get_batch_archive, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"POST", "/v1/batches/{id}/cancel", nm_cancel_batch, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"POST", "/v1/batches/{id}/retry", nm_retry_batch, NM_FOR_SUBMIT, .reads = NM_READS_STORE},

    {"GET", "/v1/nodes", nm_get_nodes, NM_FOR_EVALUATE},
    {"GET", "/v1/caller", nm_get_caller, NM_FOR_EVALUATE},
    {"GET", "/v1/status", nm_get_status, NM_FOR_SUBMIT, .reads = NM_READS_STORE},
    {"GET", "/metrics", nm_get_metrics, NM_FOR_SUBMIT},
    {"GET", "/healthz", nm_get_health, NM_FOR_ANYONE},
    {"GET", "/openapi.json", nm_get_openapi, NM_FOR_ANYONE},
    {"GET", "/graph.schema.json", nm_get_graph_schema, NM_FOR_ANYONE},

    {"GET", "/", nm_get_viewer, NM_FOR_ANYONE},
    {"GET", "/web/{file}", nm_get_web_file, NM_FOR_ANYONE},
    {"GET", "/v1/examples", nm_list_examples, NM_FOR_ANYONE},
    {"GET", "/v1/examples/{name}", nm_get_example, NM_FOR_ANYONE},
};

const int nm_route_count = NM_COUNT_OF(nm_routes);
