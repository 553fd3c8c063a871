#include "tests/fuzz/results.h"

#include "core/fields/list.h"
#include "core/geometry/validate.h"
#include "proto/sink.h"
#include "tests/properties/dice.h"

#include <stdlib.h>

enum { MOST_REREAD_BYTES = 1 << 14, MOST_CHECKED_DEPTH = 3 };

// LeakSanitizer takes an empty block for lost, since its pointer is past its end.
static void release_at_exit(int status, void *compiled) {
    (void)status;
    nm_release(compiled);
}

const nm_compiled *compile_quoted(const char *text) {
    json_auto_t *document = quoted(text);
    const nm_compiled *compiled = nm_compile_within(harness_ctx(), document, NULL, NULL);
    REQUIRE(compiled, "the harness holds a bad graph: %s", nm_ctx_error(harness_ctx())->detail);
    on_exit(release_at_exit, (void *)compiled);
    return compiled;
}

static void validate(const nm_value *value, int depth) {
    if (value->field || depth > MOST_CHECKED_DEPTH)
        return;
    if (value->is_list) {
        for (int i = 0; value->as.list && value->as.list->boxed && i < value->as.list->count; i++)
            validate(&nm_list_values(value->as.list)[i], depth + 1);
    } else if (value->type == NM_GEOMETRY) {
        REQUIRE(nm_geometry_validate(harness_ctx(), value->as.block), "invalid geometry: %s",
                nm_ctx_error(harness_ctx())->detail);
    } else if (value->type == NM_STRING && value->as.block) {
        REQUIRE(is_utf8(value->as.block), "a string is not UTF-8");
    }
}

static void check_json(const nm_output *output) {
    NM_AUTO char *text = nm_output_join(harness_ctx(), output);
    json_error_t error;
    json_auto_t *json = json_loadb(text, output->size, JSON_REJECT_DUPLICATES, &error);
    REQUIRE(json, "a result is not JSON: %s", error.text);
}

static const nm_output *run_and_write(nm_ctx *ctx, const nm_plan *plan, const nm_value *inputs,
                                      const nm_request *request) {
    NM_AUTO const nm_gltf_options *gltf = NULL;
    NM_TRY(!request->gltf || (gltf = nm_read_gltf_options(ctx, request->gltf, NULL)));
    const nm_run_options options = {.inputs = inputs, .frame = (float)request->frame, .fps = (float)request->fps};
    NM_AUTO const nm_result *result = nm_run(ctx, plan, &options);
    NM_TRY(result);
    for (int i = 0; i < result->output_count; i++)
        validate(&result->outputs[i], 0);
    for (int i = 0; i < result->warning_count; i++)
        REQUIRE(is_utf8(result->warnings[i].message), "a warning is not UTF-8: %s", result->warnings[i].message);
    NM_AUTO const nm_result *turned = nm_result_in_axes(ctx, result, request->format, request->axes);
    const nm_output *output = turned ? nm_write_result(ctx, turned, request->format, gltf) : NULL;
    if (output && output->size <= MOST_REREAD_BYTES &&
        (request->format == NM_FORMAT_JSON || request->format == NM_FORMAT_GLTF))
        check_json(output);
    return output;
}

const nm_output *run_and_check(nm_ctx *ctx, const nm_inputs **inputs, const nm_compiled *compiled,
                               const nm_request *request) {
    *inputs = nm_read_inputs(ctx, compiled->plan, request, NULL);
    NM_TRY(outcome(ctx, *inputs));
    nm_repeat_warnings(ctx, compiled);
    const nm_output *output = run_and_write(ctx, compiled->plan, (*inputs)->values, request);
    outcome(ctx, output);
    return output;
}

void run_with_inputs(const nm_compiled *compiled, json_t *inputs, nm_format format) {
    NM_AUTO const nm_inputs *read = NULL;
    AUTO_WORK *ctx = open_work();
    nm_release(run_and_check(ctx, &read, compiled, &(nm_request){.inputs = inputs, .fps = 24, .format = format}));
    json_decref(inputs);
}

json_t *gltf_options(size_t variant) {
    static const char *const forms[] = {
        "{}",
        "{'instances': 'nodes', 'normals': 'unless_flat', 'attributes': true}",
        "{'instances': 'realize', 'normals': 'never', 'colors': false, 'textures': false}",
        "{'compression': 'meshopt', 'position_bits': 20, 'attributes': true}",
        "{'compression': 'meshopt_lossless', 'uv_maps': ['UVMap'], 'instance_attributes': ['id']}",
    };
    return quoted(forms[variant % NM_COUNT_OF(forms)]);
}

void check_geometry(const nm_geometry *geometry, size_t variant) {
    static const nm_compiled *passing;
    if (!passing)
        passing = compile_quoted("{'groups': {'Main': {'inputs': [{'name': 'In', 'type': 'geometry'}],"
                                 " 'outputs': [{'name': 'Out', 'type': 'geometry', 'value': {'input': 'In'}}]}}}");
    json_auto_t *gltf = gltf_options(variant);
    const nm_request request = {.gltf = gltf, .fps = 24, .format = (nm_format)(variant % NM_FORMAT_COUNT)};
    AUTO_WORK *ctx = open_work();
    NM_AUTO const nm_output *output =
        run_and_write(ctx, passing->plan, &NM_VALUE(NM_GEOMETRY, block, geometry), &request);
    outcome(ctx, output);
}
