// The API: one table, described by proto/openapi.json, and a handler for each row.
#pragma once

#include "server/http/http.h"

extern const nm_route nm_routes[];
extern const int nm_route_count;

nm_handler nm_upload_graph, nm_list_graphs, nm_get_graph, nm_get_graph_document, nm_delete_graph;
nm_handler nm_upload_asset, nm_list_assets, nm_get_asset, nm_delete_asset;
nm_handler nm_evaluate_request, nm_evaluate_url;
nm_handler nm_get_job_profile, nm_get_caller, nm_get_metrics;
nm_handler nm_submit_job, nm_list_jobs, nm_get_job, nm_get_job_events, nm_get_job_result, nm_cancel_job;
nm_handler nm_delete_job;
nm_handler nm_submit_batch, nm_list_batches, nm_get_batch, nm_get_batch_events, nm_get_batch_archive;
nm_handler nm_list_rows, nm_list_finished_rows, nm_cancel_batch, nm_retry_batch, nm_delete_batch;
nm_handler nm_get_nodes, nm_get_status, nm_get_health, nm_get_openapi, nm_get_graph_schema;
nm_handler nm_get_viewer, nm_get_web_file, nm_list_examples, nm_get_example;
