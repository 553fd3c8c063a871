// nodemill check: whether a request would be accepted, without evaluating it.
#include "proto/clipper/clipper.h"
#include "proto/evaluate.h"
#include "proto/graph/unsupported.h"
#include "server/command.h"
#include "server/local_files.h"
#include "server/request_file.h"

#include <stdlib.h>
#include <string.h>

static bool is_same_fault(const nm_error *a, const nm_error *b) {
    return a->code == b->code && strcmp(a->group, b->group) == 0 && strcmp(a->node, b->node) == 0;
}

// `refusal` is NULL if the request is accepted. Then no node matters, however it is linked.
static void report(const nm_error *refusal, const nm_unsupported *nodes, int count) {
    bool is_listed = false;
    for (const nm_unsupported *node = nodes; node < nodes + count; node++) {
        const nm_error *problem = node->problem;
        if (refusal && node->is_linked) {
            nm_report_error(problem);
            is_listed |= is_same_fault(problem, refusal);
        } else {
            nm_report_note("unused", problem->detail, (nm_place){problem->group, problem->node}, NULL);
        }
    }
    if (refusal && !is_listed)
        nm_report_error(refusal);
}

static bool check(nm_ctx *ctx, const char *path) {
    json_auto_t *document = NULL;
    nm_request request;
    NM_TRY(nm_load_request(ctx, &document, &request, path) && nm_embed_imported_files(ctx, &request, path));
    size_t borrowed_bytes = 0;
    int count = 0;
    json_auto_t *ours = nm_as_graph_document(ctx, request.graph, request.graph_path);
    NM_AUTO const nm_graph *graph = ours ? nm_read_graph(ctx, &borrowed_bytes, ours, NULL, request.graph_path) : NULL;
    NM_AUTO nm_unsupported *nodes = graph ? nm_find_unsupported(ctx, &count, graph, ours) : NULL;
    NM_AUTO const nm_compiled *compiled = nodes ? nm_compile_to_keep(ctx, graph) : NULL;
    bool accepted = compiled && nm_check_request(ctx, compiled, &request, NULL);
    nm_report_warnings(ctx);
    report(accepted ? NULL : nm_ctx_error(ctx), nodes, count);
    return accepted;
}

static int run(int argc, char **argv) {
    nm_limits limits = nm_local_limits();
    const char *path = nm_parse_arguments(&nm_check_command, &limits, argc, argv);
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.limits = &limits});
    bool accepted = ctx ? check(ctx, path) : nm_complain("out of memory");
    nm_ctx_destroy(ctx);
    return accepted ? EXIT_SUCCESS : EXIT_FAILURE;
}

const nm_command nm_check_command = {
    .name = "check",
    .operand = "REQUEST.json",
    .summary = "Checks a request or a graph document without evaluating it, and lists every unsupported node.",
    .takes = NM_TAKES_WORK_LIMITS,
    .run = run,
};
