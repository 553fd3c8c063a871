#include "server/request_file.h"

#include "proto/clipper/clipper.h"
#include "proto/json_load.h"
#include "server/command.h"
#include "server/files.h"

void nm_report_note(const char *severity, const char *message, nm_place place, const char *pointer) {
    nm_complain("%s: %s", severity, message);
    if (place.node && place.node[0])
        nm_complain_further("in node '%s' of group '%s'", place.node, place.group);
    else if (place.group && place.group[0])
        nm_complain_further("in group '%s'", place.group);
    if (pointer && pointer[0])
        nm_complain_further("at %s", pointer);
}

bool nm_report_error(const nm_error *error) {
    nm_report_note(nm_code_name(error->code), error->detail, (nm_place){error->group, error->node}, error->pointer);
    return false;
}

void nm_report_warnings(const nm_ctx *ctx) {
    int count = 0;
    const nm_warning *warnings = nm_ctx_warnings(ctx, &count);
    for (const nm_warning *warning = warnings; warning < warnings + count; warning++)
        nm_report_note(warning->severity == NM_SEVERITY_INFO ? "note" : "warning", warning->message, warning->place,
                       NULL);
}

bool nm_load_request(nm_ctx *ctx, json_t **document, nm_request *request, const char *path) {
    size_t size = 0;
    NM_AUTO char *bytes = nm_read_file(ctx, path, &size);
    NM_TRY(bytes);
    *document = nm_parse_json(ctx, bytes, size);
    if (!*document || !nm_read_request(ctx, request, *document))
        return nm_report_error(nm_ctx_error(ctx));
    return !nm_stored_graph_id(request->graph) ||
           nm_complain(
               "the request names a stored graph, which only a server has. Put the graph document in its place.");
}
