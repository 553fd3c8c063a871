#include "server/work/url.h"

#include "server/store/spelling.h"

#include <string.h>

static bool has_input(const nm_group *group, const char *name) {
    for (int i = 0; i < group->input_count; i++) {
        if (strcmp(group->inputs[i].name, name) == 0)
            return true;
    }
    return false;
}

// A few names in a query are members of the request, unless the graph has inputs of those names.
static void move_members(json_t *request, json_t *inputs, const nm_group *group) {
    static const char *const members[] = {"frame", "fps", "gltf", "up", "scale"};
    for (int i = 0; i < NM_COUNT_OF(members); i++) {
        const char *text = json_string_value(json_object_get(inputs, members[i]));
        if (text && !has_input(group, members[i])) {
            json_object_set_new(request, members[i], nm_json_from_text(text));
            json_object_del(inputs, members[i]);
        }
    }
}

bool nm_work_evaluate_url(nm_work *work, nm_url url) {
    nm_format format = NM_FORMAT_GLB;
    NM_TRY(nm_work_step(work) && nm_read_format(work->task.ctx, &format, url.format, NULL));
    NM_TRY(nm_work_plan_stored(work, url.graph, NULL));

    nm_request request;
    json_auto_t *json = json_pack("{ss}", "graph", url.graph);
    json_auto_t *inputs = json_copy(url.query);
    NM_TRY(json && inputs);
    move_members(json, inputs, work->compiled->plan->graph->main);
    NM_TRY(nm_read_request(work->task.ctx, &request, json));
    request.format = format;
    request.text_inputs = inputs;
    return nm_work_evaluate(work, &request);
}

bool nm_url_write(nm_ctx *ctx, nm_blob *text, nm_url url) {
    NM_TRY(nm_read_format(ctx, &(nm_format){0}, url.format, NULL));
    json_auto_t *json = json_pack("{ss ss sO}", "graph", url.graph, "format", url.format, "query", url.query);
    return nm_blob_from_json(ctx, text, json);
}

bool nm_work_evaluate_written_url(nm_work *work, const json_t *written) {
    return nm_work_evaluate_url(work, (nm_url){nm_stored_text(written, "graph"), nm_stored_text(written, "format"),
                                               json_object_get(written, "query")});
}
