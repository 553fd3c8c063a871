#include "proto/gltf/document.h"

#include "core/base/limits.h"
#include "proto/gltf/packing.h"

enum { BUFFER_ALIGNMENT = 4 };

const char *const nm_gltf_extension_names[] = {
    [NM_GLTF_INSTANCING] = "EXT_mesh_gpu_instancing",
    [NM_GLTF_MESHOPT] = "EXT_meshopt_compression",
    [NM_GLTF_QUANTIZATION] = "KHR_mesh_quantization",
    [NM_GLTF_EMISSIVE_STRENGTH] = "KHR_materials_emissive_strength",
};

#define LISTS_OF(gltf)                                                                                                 \
    {                                                                                                                  \
        &(gltf)->views, &(gltf)->accessors, &(gltf)->images, &(gltf)->samplers, &(gltf)->textures, &(gltf)->materials, \
            &(gltf)->meshes, &(gltf)->nodes                                                                            \
    }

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
    nm_interner_release(&gltf->image_contents);
    nm_interner_release(&gltf->texture_contents);
    nm_interner_release(&gltf->material_contents);
}

int nm_gltf_open(nm_gltf_list *list) {
    nm_json_open(&list->json, NULL, '{');
    return list->count++;
}

bool nm_gltf_check_size(nm_ctx *ctx, uint64_t bytes) {
    NM_TRY(bytes <= UINT32_MAX || nm_refuse(ctx, NM_LIMIT_FILE,
                                            "The result needs more than a glTF file can hold. Ask for less geometry, "
                                            "for fewer attributes, or for the format 'buffers'."));
    return nm_check_result_size(ctx, bytes);
}

void nm_gltf_open_extension(nm_gltf *gltf, nm_json_writer *json, nm_gltf_extension extension) {
    gltf->uses[extension] = true;
    nm_json_open(json, "extensions", '{');
    nm_json_open(json, nm_gltf_extension_names[extension], '{');
}

static void write_range(nm_json_writer *json, int buffer, size_t offset, size_t size) {
    nm_json_int(json, "buffer", buffer);
    nm_json_int(json, "byteOffset", (int64_t)offset);
    nm_json_int(json, "byteLength", (int64_t)size);
}

static void write_bytes(nm_gltf *gltf, const void *data, size_t size) {
    write_range(&gltf->views.json, 0, nm_sink_size(&gltf->buffer), size);
    nm_sink_share(&gltf->buffer, data, size);
    nm_sink_align(&gltf->buffer, BUFFER_ALIGNMENT, 0);
}

int nm_gltf_add_bytes(nm_gltf *gltf, const void *data, size_t size) {
    int view = nm_gltf_open(&gltf->views);
    write_bytes(gltf, data, size);
    nm_json_close(&gltf->views.json, '}');
    return view;
}

static void write_compressed(nm_gltf *gltf, const nm_gltf_stored *array, const nm_gltf_accessor *accessor) {
    nm_json_writer *json = &gltf->views.json;
    size_t size = (size_t)accessor->count * array->stride;
    write_range(json, 1, gltf->decompressed_size, size);
    gltf->decompressed_size += (size + BUFFER_ALIGNMENT - 1) / BUFFER_ALIGNMENT * BUFFER_ALIGNMENT;
    if (accessor->target == NM_GLTF_VERTICES)
        nm_json_int(json, "byteStride", (int64_t)array->stride);
    nm_gltf_open_extension(gltf, json, NM_GLTF_MESHOPT);
    write_bytes(gltf, array->data, array->size);
    nm_json_int(json, "byteStride", (int64_t)array->stride);
    nm_json_int(json, "count", accessor->count);
    nm_json_string(json, "mode", array->mode);
    if (array->filter)
        nm_json_string(json, "filter", array->filter);
    nm_json_close(json, '}');
    nm_json_close(json, '}');
}

static int add_view(nm_gltf *gltf, const nm_gltf_stored *array, const nm_gltf_accessor *accessor) {
    nm_json_writer *json = &gltf->views.json;
    int view = nm_gltf_open(&gltf->views);
    if (array->mode)
        write_compressed(gltf, array, accessor);
    else
        write_bytes(gltf, array->data, array->size);
    if (accessor->target != NM_GLTF_NO_TARGET)
        nm_json_int(json, "target", accessor->target);
    nm_json_close(json, '}');
    return view;
}

int nm_gltf_add_accessor(nm_gltf *gltf, const nm_gltf_accessor *accessor) {
    static const char *const shapes[] = {[1] = "SCALAR", [2] = "VEC2", [3] = "VEC3", [4] = "VEC4", [16] = "MAT4"};
    bool indices = accessor->type == NM_NONE;
    NM_AUTO_STORED array = {0};
    if (!accessor->data || !nm_gltf_store(gltf, &array, accessor) ||
        !nm_gltf_check_size(gltf->ctx, nm_sink_size(&gltf->buffer) + array.size))
        return NM_GLTF_NONE;

    nm_json_writer *json = &gltf->accessors.json;
    int index = nm_gltf_open(&gltf->accessors);
    nm_json_int(json, "bufferView", add_view(gltf, &array, accessor));
    nm_json_int(json, "componentType", array.component_type);
    if (array.normalized)
        nm_json_bool(json, "normalized", true);
    nm_json_int(json, "count", accessor->count);
    nm_json_string(json, "type", shapes[indices ? 1 : nm_types[accessor->type].components]);
    if (accessor->bounds) {
        nm_json_numbers(json, "min", NM_NUMBER_FLOAT32, &accessor->bounds[0], 3);
        nm_json_numbers(json, "max", NM_NUMBER_FLOAT32, &accessor->bounds[1], 3);
    }
    nm_json_close(json, '}');
    return nm_failed(gltf->ctx) ? NM_GLTF_NONE : index;
}
