#include "proto/gltf/gltf.h"

#include "core/base/text.h"
#include "core/fields/list.h"
#include "core/kernels/realize.h"
#include "proto/base64.h"
#include "proto/gltf/nodes.h"
#include "proto/result_writer.h"
#include "proto/value_writer.h"

#include <stdio.h>
#include <string.h>

enum { GLB_VERSION = 2, GLB_ALIGNMENT = 4 };

typedef struct glb_header {
    char magic[4];
    uint32_t version;
    uint32_t size;
} glb_header;

typedef struct chunk_header {
    uint32_t size;
    char type[4];
} chunk_header;

static const nm_geometry *as_written(nm_gltf *gltf, const nm_geometry *geometry) {
    if (gltf->options->instances != NM_GLTF_REALIZE || !nm_part(geometry, NM_INSTANCES))
        return nm_retain(geometry);
    return nm_realize_instances(gltf->ctx, geometry, NULL);
}

static bool add_geometry(nm_gltf_meshes *meshes, nm_gltf_children *roots, const char *name, const nm_value *value) {
    if (value->is_list || !value->as.block)
        return true;
    NM_AUTO const nm_geometry *geometry = as_written(meshes->gltf, value->as.block);
    return geometry && nm_gltf_add_root(meshes, roots, name, geometry);
}

static bool add_members(nm_gltf_meshes *meshes, nm_gltf_children *roots, const char *name, const nm_list *list) {
    size_t room = strlen(name) + sizeof "[2147483647]";
    NM_AUTO char *member = NM_NEW(meshes->gltf->ctx, char, (int64_t)room);
    NM_TRY(member);
    for (int i = 0; i < nm_list_count(list); i++) {
        snprintf(member, room, "%s[%d]", name, i);
        NM_TRY(nm_poll(meshes->gltf->ctx) && add_geometry(meshes, roots, member, &nm_list_values(list)[i]));
    }
    return true;
}

static bool add_outputs(nm_gltf *gltf, nm_gltf_children *roots, const nm_result *result) {
    NM_AUTO_MESHES meshes = {.gltf = gltf};
    for (int i = 0; i < result->output_count; i++) {
        const nm_value *output = &result->outputs[i];
        const char *name = nm_output_name(result, i);
        if (output->type == NM_GEOMETRY)
            NM_TRY(output->is_list ? add_members(&meshes, roots, name, output->as.list)
                                   : add_geometry(&meshes, roots, name, output));
    }
    return true;
}

// Those before `end` that the file uses.
static void write_extensions(nm_json_writer *json, const char *key, const nm_gltf *gltf, int end) {
    if (!memchr(gltf->uses, true, (size_t)end))
        return;
    nm_json_open(json, key, '[');
    for (int extension = 0; extension < end; extension++)
        if (gltf->uses[extension])
            nm_json_string(json, NULL, nm_gltf_extension_names[extension]);
    nm_json_close(json, ']');
}

static void write_asset(nm_json_writer *json, const nm_gltf *gltf) {
    nm_json_open(json, "asset", '{');
    nm_json_string(json, "version", "2.0");
    nm_json_string(json, "generator", "nodemill");
    nm_json_close(json, '}');
    write_extensions(json, "extensionsUsed", gltf, NM_GLTF_EXTENSION_COUNT);
    // A loader that skipped instancing would show one mesh in the place of thousands, and say nothing.
    write_extensions(json, "extensionsRequired", gltf, NM_GLTF_EMISSIVE_STRENGTH);
}

static void write_scene(nm_json_writer *json, const nm_gltf_children *roots) {
    nm_json_int(json, "scene", 0);
    nm_json_open(json, "scenes", '[');
    nm_json_open(json, NULL, '{');
    if (roots->count > 0)
        nm_json_numbers(json, "nodes", NM_NUMBER_INT32, roots->nodes, (size_t)roots->count);
    nm_json_close(json, '}');
    nm_json_close(json, ']');
}

// glTF allows no empty list.
static void write_list(nm_json_writer *json, const char *key, const nm_gltf_list *list) {
    if (list->count > 0)
        nm_json_list(json, key, &list->json);
}

static void write_buffers(nm_json_writer *json, nm_gltf *gltf, bool embedded) {
    const nm_sink *buffer = &gltf->buffer;
    if (nm_sink_size(buffer) == 0)
        return;
    nm_json_open(json, "buffers", '[');
    nm_json_open(json, NULL, '{');
    nm_json_int(json, "byteLength", (int64_t)nm_sink_size(buffer));
    if (embedded) {
        nm_json_begin_value(json, "uri");
        nm_sink_text(&json->sink, "\"data:application/octet-stream;base64,");
        nm_write_base64(&json->sink, &buffer->written);
        nm_sink_text(&json->sink, "\"");
    }
    nm_json_close(json, '}');
    if (gltf->uses[NM_GLTF_MESHOPT]) {
        nm_json_open(json, NULL, '{');
        nm_json_int(json, "byteLength", (int64_t)gltf->decompressed_size);
        nm_gltf_open_extension(gltf, json, NM_GLTF_MESHOPT);
        nm_json_bool(json, "fallback", true);
        for (int depth = 0; depth < 3; depth++)
            nm_json_close(json, '}');
    }
    nm_json_close(json, ']');
}

static void write_own_warnings(nm_json_writer *json, const nm_gltf *gltf) {
    char message[512] = "glTF holds only finite numbers, so some were written as 0.";
    const nm_warning warning = {.severity = NM_SEVERITY_WARNING, .message = message, .count = 1};
    if (gltf->zeroed_numbers)
        nm_write_warning(json, &warning);
    for (int role = 0; role < NM_GLTF_ROLE_COUNT; role++) {
        const nm_gltf_selection *selection = &gltf->options->selections[role];
        for (int i = 0; i < selection->count; i++) {
            if (gltf->found_names[role][i])
                continue;
            snprintf(message, sizeof message, "The glTF option '%s' names an attribute that the result lacks: '%s'.",
                     nm_gltf_role_keys[role], selection->names[i]);
            nm_text_trim_partial(message);
            nm_write_warning(json, &warning);
        }
    }
}

static bool write_extras(nm_json_writer *json, const nm_gltf *gltf, const nm_result *result) {
    nm_json_open(json, "extras", '{');
    nm_json_open(json, "outputs", '{');
    for (int i = 0; i < result->output_count; i++)
        if (result->outputs[i].type != NM_GEOMETRY)
            NM_TRY(nm_write_value(json, NULL, nm_output_name(result, i), &result->outputs[i]));
    nm_json_close(json, '}');
    nm_json_open(json, "warnings", '[');
    for (int i = 0; i < result->warning_count; i++)
        nm_write_warning(json, &result->warnings[i]);
    write_own_warnings(json, gltf);
    nm_json_close(json, ']');
    nm_json_close(json, '}');
    return true;
}

static bool write_document(nm_json_writer *json, nm_gltf *gltf, const nm_result *result, bool embedded) {
    NM_AUTO_CHILDREN roots = {0};
    NM_TRY(add_outputs(gltf, &roots, result));
    nm_json_open(json, NULL, '{');
    write_asset(json, gltf);
    NM_TRY(write_extras(json, gltf, result));
    write_scene(json, &roots);
    write_list(json, "nodes", &gltf->nodes);
    write_list(json, "meshes", &gltf->meshes);
    write_list(json, "materials", &gltf->materials);
    write_list(json, "textures", &gltf->textures);
    write_list(json, "samplers", &gltf->samplers);
    write_list(json, "images", &gltf->images);
    write_list(json, "accessors", &gltf->accessors);
    write_list(json, "bufferViews", &gltf->views);
    write_buffers(json, gltf, embedded);
    nm_json_close(json, '}');
    return !nm_failed(gltf->ctx);
}

const nm_output *nm_write_gltf(nm_ctx *ctx, const nm_result *result, const nm_gltf_options *options) {
    NM_AUTO_GLTF gltf;
    nm_gltf_init(&gltf, ctx, options, result->plan->graph);
    NM_AUTO_JSON_WRITER json = {.sink.ctx = ctx};
    NM_TRY(write_document(&json, &gltf, result, true));
    nm_sink_text(&json.sink, "\n");
    return nm_sink_finish(&json.sink);
}

const nm_output *nm_write_glb(nm_ctx *ctx, const nm_result *result, const nm_gltf_options *options) {
    NM_AUTO_GLTF gltf;
    nm_gltf_init(&gltf, ctx, options, result->plan->graph);
    NM_AUTO_JSON_WRITER json = {.sink.ctx = ctx};
    NM_TRY(write_document(&json, &gltf, result, false));
    nm_sink_align(&json.sink, GLB_ALIGNMENT, ' ');

    size_t text_size = nm_sink_size(&json.sink);
    size_t buffer_size = nm_sink_size(&gltf.buffer);
    size_t size = sizeof(glb_header) + sizeof(chunk_header) + text_size;
    size += buffer_size > 0 ? sizeof(chunk_header) + buffer_size : 0;
    NM_TRY(nm_gltf_check_size(ctx, size));

    NM_AUTO_SINK file = {.ctx = ctx};
    nm_sink_write(&file, &(glb_header){"glTF", GLB_VERSION, (uint32_t)size}, sizeof(glb_header));
    nm_sink_write(&file, &(chunk_header){(uint32_t)text_size, "JSON"}, sizeof(chunk_header));
    nm_sink_append(&file, &json.sink);
    if (buffer_size > 0)
        nm_sink_write(&file, &(chunk_header){(uint32_t)buffer_size, "BIN"}, sizeof(chunk_header));
    nm_sink_append(&file, &gltf.buffer);
    return nm_sink_finish(&file);
}
