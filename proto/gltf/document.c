#include "proto/gltf/document.h"

enum { UNSIGNED_SHORT = 5123, UNSIGNED_INT = 5125, FLOAT = 5126, BUFFER_ALIGNMENT = 4 };

#define LISTS_OF(gltf)                                                                                                 \
    { &(gltf)->views, &(gltf)->accessors, &(gltf)->materials, &(gltf)->meshes, &(gltf)->nodes }

void nm_gltf_init(nm_gltf *gltf, nm_ctx *ctx, const nm_gltf_options *options, const nm_graph *graph) {
    *gltf = (nm_gltf){.ctx = ctx, .options = options ? options : &nm_gltf_defaults, .graph = graph, .buffer.ctx = ctx};
    nm_gltf_list *lists[] = LISTS_OF(gltf);
    for (int i = 0; i < NM_COUNT_OF(lists); i++)
        lists[i]->json.sink.ctx = ctx;
}

void nm_gltf_release(nm_gltf *gltf) {
    nm_gltf_list *lists[] = LISTS_OF(gltf);
    for (int i = 0; i < NM_COUNT_OF(lists); i++)
        nm_json_writer_release(&lists[i]->json);
    nm_sink_release(&gltf->buffer);
    nm_interner_release(&gltf->material_contents);
}

int nm_gltf_open(nm_gltf_list *list) {
    nm_json_open(&list->json, NULL, '{');
    return list->count++;
}

bool nm_gltf_check_size(nm_ctx *ctx, uint64_t bytes) {
    return bytes <= UINT32_MAX ||
           nm_fail(ctx, NM_LIMIT_EXCEEDED,
                   "The result needs more than the 4 GB that a glTF file can hold. Ask for less geometry, for fewer "
                   "attributes, or for the format 'buffers'.");
}

static int add_view(nm_gltf *gltf, const void *data, size_t size, nm_gltf_target target) {
    nm_json_writer *json = &gltf->views.json;
    int view = nm_gltf_open(&gltf->views);
    nm_json_int(json, "buffer", 0);
    nm_json_int(json, "byteOffset", (int64_t)nm_sink_size(&gltf->buffer));
    nm_json_int(json, "byteLength", (int64_t)size);
    if (target != NM_GLTF_NO_TARGET)
        nm_json_int(json, "target", target);
    nm_json_close(json, '}');
    nm_sink_share(&gltf->buffer, data, size);
    nm_sink_align(&gltf->buffer, BUFFER_ALIGNMENT, 0);
    return view;
}

int nm_gltf_add_accessor(nm_gltf *gltf, const nm_gltf_accessor *accessor) {
    static const char *const shapes[] = {[1] = "SCALAR", [2] = "VEC2", [3] = "VEC3", [4] = "VEC4", [16] = "MAT4"};
    bool indices = accessor->type == NM_NONE;
    size_t size = (size_t)accessor->count * (indices ? accessor->index_size : nm_type_size(accessor->type));
    if (!accessor->data || !nm_gltf_check_size(gltf->ctx, nm_sink_size(&gltf->buffer) + size))
        return NM_GLTF_NONE;

    nm_json_writer *json = &gltf->accessors.json;
    int index_type = accessor->index_size == sizeof(uint16_t) ? UNSIGNED_SHORT : UNSIGNED_INT;
    int index = nm_gltf_open(&gltf->accessors);
    nm_json_int(json, "bufferView", add_view(gltf, accessor->data, size, accessor->target));
    nm_json_int(json, "componentType", indices ? index_type : FLOAT);
    nm_json_int(json, "count", accessor->count);
    nm_json_string(json, "type", shapes[indices ? 1 : nm_types[accessor->type].components]);
    if (accessor->bounds) {
        nm_json_numbers(json, "min", NM_NUMBER_FLOAT32, &accessor->bounds[0], 3);
        nm_json_numbers(json, "max", NM_NUMBER_FLOAT32, &accessor->bounds[1], 3);
    }
    nm_json_close(json, '}');
    return nm_failed(gltf->ctx) ? NM_GLTF_NONE : index;
}
