#include "proto/files/gltf_file.h"

#include "core/base/enclosure.h"
#include "proto/assets.h"

#include <meshoptimizer.h>
#include <string.h>

enum { BYTE = 5120, UNSIGNED_BYTE, SHORT, UNSIGNED_SHORT, UNSIGNED_INT = 5125, FLOAT };

bool nm_gltf_find(const nm_gltf_file *file, nm_gltf_entry *out, const char *list, const json_t *index,
                  const nm_path *path) {
    const json_t *entries = json_object_get(file->json, list);
    *out = (nm_gltf_entry){0};
    double number = json_is_number(index) ? json_number_value(index) : -1;
    if (!(number >= 0 && number < (double)json_array_size(entries)) || number != floor(number))
        return nm_fail_at(file->ctx, path, NM_INVALID_GEOMETRY, "This must be the index of one of the file's %zu '%s'.",
                          json_array_size(entries), list);
    *out = (nm_gltf_entry){
        json_array_get(entries, (size_t)number), (int)number, {.key = list}, {&out->list, NULL, (size_t)number}};
    return nm_expect(file->ctx, out->json, JSON_OBJECT, &out->path);
}

bool nm_gltf_member_floats(nm_ctx *ctx, float *out, int count, const json_t *object, const char *key,
                           const nm_path *path) {
    const json_t *array = json_object_get(object, key);
    for (int i = 0; array && i < count; i++) {
        out[i] = (float)json_number_value(json_array_get(array, i));
        if (json_array_size(array) != (size_t)count || !json_is_number(json_array_get(array, i)) || !isfinite(out[i]))
            return nm_fail_at(ctx, NM_KEY(path, key), NM_INVALID_GEOMETRY, "'%s' must be %d finite numbers.", key,
                              count);
    }
    return true;
}

// Absent, it is zero.
static bool read_size(nm_ctx *ctx, size_t *out, const json_t *object, const char *key, const nm_path *path) {
    double value = 0;
    NM_TRY(nm_member_number(ctx, &value, object, key, path));
    if (!(value >= 0 && value <= UINT32_MAX) || value != floor(value))
        return nm_fail_at(ctx, NM_KEY(path, key), NM_INVALID_GEOMETRY, "'%s' cannot be %.15g.", key, value);
    *out = (size_t)value;
    return true;
}

static bool decode_buffer(nm_gltf_file *file, const nm_gltf_entry *buffer, const char *uri) {
    const char *encoded = strncmp(uri, "data:", strlen("data:")) == 0 ? strstr(uri, ";base64,") : NULL;
    if (!encoded)
        return nm_fail_at(file->ctx, NM_KEY(&buffer->path, "uri"), NM_INVALID_GEOMETRY,
                          "The buffer lies in another file, '%.100s', and an asset must stand alone. Export as GLB, or "
                          "as glTF with embedded buffers.",
                          uri);
    json_auto_t *asset = json_pack("{so}", "base64", json_string_nocheck(encoded + strlen(";base64,")));
    file->buffers[buffer->index] = nm_decode_asset(file->ctx, asset, NULL);
    if (!file->buffers[buffer->index].data)
        nm_ctx_error(file->ctx)->pointer[0] = '\0';
    return file->buffers[buffer->index].data || nm_blame_path(file->ctx, NM_KEY(&buffer->path, "uri"));
}

// The bytes that a view, or its compressed form, has in its buffer. Borrowed.
static bool find_range(nm_gltf_file *file, nm_bytes *out, const json_t *range, const nm_path *path) {
    nm_ctx *ctx = file->ctx;
    nm_gltf_entry buffer;
    const char *uri = NULL;
    size_t offset = 0, length = 0;
    NM_TRY(nm_gltf_find(file, &buffer, "buffers", json_object_get(range, "buffer"), NM_KEY(path, "buffer")));
    NM_TRY(read_size(ctx, &offset, range, "byteOffset", path) && read_size(ctx, &length, range, "byteLength", path));
    NM_TRY(nm_member_string(ctx, &uri, buffer.json, "uri", &buffer.path));
    NM_TRY(!uri || file->buffers[buffer.index].data || decode_buffer(file, &buffer, uri));
    nm_bytes whole = uri ? file->buffers[buffer.index] : buffer.index == 0 ? file->chunk : (nm_bytes){0};
    if (!whole.data || offset + length > whole.size)
        return nm_fail_at(ctx, path, NM_INVALID_GEOMETRY, "The view ends at byte %zu of a buffer that has %zu.",
                          offset + length, whole.size);
    *out = (nm_bytes){whole.data + offset, length};
    return true;
}

// The library asserts what is checked here.
static bool decompress(uint8_t *out, nm_bytes packed, size_t count, size_t stride, const char *mode,
                       const char *filter) {
    if (strcmp(mode, "ATTRIBUTES") != 0) {
        NM_TRY(stride == 2 || stride == 4);
        if (strcmp(mode, "TRIANGLES") == 0)
            return count % 3 == 0 && meshopt_decodeIndexBuffer(out, count, stride, packed.data, packed.size) == 0;
        return strcmp(mode, "INDICES") == 0 &&
               meshopt_decodeIndexSequence(out, count, stride, packed.data, packed.size) == 0;
    }
    NM_TRY(stride > 0 && stride <= 256 && stride % 4 == 0 &&
           meshopt_decodeVertexBuffer(out, count, stride, packed.data, packed.size) == 0);
    if (strcmp(filter, "OCTAHEDRAL") == 0 && stride <= 8)
        meshopt_decodeFilterOct(out, count, stride);
    else if (strcmp(filter, "QUATERNION") == 0 && stride == 8)
        meshopt_decodeFilterQuat(out, count, stride);
    else if (strcmp(filter, "EXPONENTIAL") == 0)
        meshopt_decodeFilterExp(out, count, stride);
    else
        return strcmp(filter, "NONE") == 0;
    return true;
}

typedef struct decoding {
    uint8_t *out;
    nm_bytes packed;
    size_t count, stride;
    const char *mode, *filter;
    bool is_sound;
} decoding;

static void run_decoding(void *data) {
    decoding *job = data;
    job->is_sound = decompress(job->out, job->packed, job->count, job->stride, job->mode, job->filter);
}

// Borrowed.
static bool find_view(nm_gltf_file *file, nm_bytes *out, const nm_gltf_entry *view) {
    // The codec spends two bits on sixteen bytes at the least.
    enum { MOST_GROWTH = 64, BRIEF_ELEMENTS = 4096 };
    nm_ctx *ctx = file->ctx;
    const json_t *json = json_object_get(json_object_get(view->json, "extensions"), NM_GLTF_MESHOPT_EXTENSION);
    const nm_path *path = NM_KEY(NM_KEY(&view->path, "extensions"), NM_GLTF_MESHOPT_EXTENSION);
    *out = file->views[view->index];
    if (!json || out->data)
        return json || find_range(file, out, view->json, &view->path);
    nm_bytes packed = {0};
    size_t count = 0, stride = 0;
    const char *mode = "", *filter = "NONE";
    NM_TRY(find_range(file, &packed, json, path) && read_size(ctx, &count, json, "count", path) &&
           read_size(ctx, &stride, json, "byteStride", path));
    NM_TRY(nm_member_string(ctx, &mode, json, "mode", path) && nm_member_string(ctx, &filter, json, "filter", path));
    if (count * stride > MOST_GROWTH * packed.size)
        return nm_fail_at(ctx, NM_KEY(path, "count"), NM_INVALID_GEOMETRY,
                          "%zu compressed bytes cannot hold %zu elements.", packed.size, count);
    uint8_t *bytes = NM_NEW(ctx, uint8_t, (int64_t)(count * stride));
    *out = file->views[view->index] = (nm_bytes){bytes, count * stride};
    decoding job = {bytes, packed, count, stride, mode, filter};
    NM_TRY(bytes &&
           nm_run_enclosed(ctx, &(nm_enclosure){0}, (nm_enclosed_work){run_decoding, &job, count <= BRIEF_ELEMENTS}));
    return job.is_sound || nm_fail_at(ctx, path, NM_INVALID_GEOMETRY,
                                      "These bytes do not decompress with this mode, filter and stride.");
}

// How the elements of an accessor are stored.
typedef struct layout {
    size_t component_type;
    int width;
    bool normalized;
    bool as_indices;
} layout;

static size_t component_size(size_t type) {
    return type == BYTE || type == UNSIGNED_BYTE     ? 1
           : type == SHORT || type == UNSIGNED_SHORT ? 2
           : type == UNSIGNED_INT || type == FLOAT   ? 4
                                                     : 0;
}

static void convert(void *out, const uint8_t *at, const layout *form) {
    uint32_t bits = 0;
    size_t type = form->component_type;
    memcpy(&bits, at, component_size(type));
    if (form->as_indices || type == FLOAT) {
        memcpy(out, &bits, sizeof bits);
        return;
    }
    float value = type == BYTE ? (float)(int8_t)bits : type == SHORT ? (float)(int16_t)bits : (float)bits;
    float one = type == BYTE ? INT8_MAX : type == UNSIGNED_BYTE ? UINT8_MAX : type == SHORT ? INT16_MAX : UINT16_MAX;
    *(float *)out = form->normalized ? fmaxf(value / one, -1) : value;
}

// `object` has `bufferView` and `byteOffset`. The count is checked against the view before anything is allocated.
static uint32_t *read_elements(nm_gltf_file *file, const json_t *object, layout form, size_t count,
                               const nm_path *path) {
    nm_ctx *ctx = file->ctx;
    nm_gltf_entry view;
    nm_bytes bytes = {0};
    size_t offset = 0, stride = 0, size = component_size(form.component_type);
    NM_TRY(nm_gltf_find(file, &view, "bufferViews", json_object_get(object, "bufferView"), NM_KEY(path, "bufferView")));
    NM_TRY(find_view(file, &bytes, &view));
    NM_TRY(read_size(ctx, &offset, object, "byteOffset", path) &&
           read_size(ctx, &stride, view.json, "byteStride", &view.path));
    stride = stride ? stride : size * form.width;
    size_t end = count ? offset + (count - 1) * stride + size * form.width : 0;
    if (size == 0 || (form.as_indices &&
                      (form.component_type == FLOAT || form.component_type == BYTE || form.component_type == SHORT)))
        nm_fail_at(ctx, NM_KEY(path, "componentType"), NM_INVALID_GEOMETRY, "The component type cannot be %zu here.",
                   form.component_type);
    else if (stride < size * form.width)
        nm_fail_at(ctx, NM_KEY(&view.path, "byteStride"), NM_INVALID_GEOMETRY,
                   "The stride is less than an element's %zu bytes.", size * form.width);
    else if (end > bytes.size)
        nm_fail_at(ctx, path, NM_INVALID_GEOMETRY, "These %zu elements end at byte %zu of a view that has %zu.", count,
                   end, bytes.size);
    NM_AUTO uint32_t *values = nm_failed(ctx) ? NULL : NM_NEW(ctx, uint32_t, (int64_t)count * form.width);
    NM_TRY(values);
    for (size_t i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, (int64_t)i));
        for (int j = 0; j < form.width; j++)
            convert(&values[i * form.width + j], bytes.data + offset + i * stride + j * size, &form);
    }
    return NM_TAKE(values);
}

static bool apply_sparse(nm_gltf_file *file, const nm_gltf_numbers *numbers, const json_t *sparse, layout form,
                         const nm_path *path) {
    size_t count = 0;
    layout index_form = {.width = 1, .as_indices = true};
    const json_t *indices = json_object_get(sparse, "indices");
    NM_TRY(read_size(file->ctx, &count, sparse, "count", path) &&
           nm_check_count(file->ctx, (int64_t)count, "sparse values"));
    NM_TRY(read_size(file->ctx, &index_form.component_type, indices, "componentType", NM_KEY(path, "indices")));
    NM_AUTO const uint32_t *places = read_elements(file, indices, index_form, count, NM_KEY(path, "indices"));
    NM_AUTO const uint32_t *values =
        places ? read_elements(file, json_object_get(sparse, "values"), form, count, NM_KEY(path, "values")) : NULL;
    NM_TRY(values);
    for (size_t i = 0; i < count; i++) {
        if (places[i] >= (uint32_t)numbers->count)
            return nm_fail_at(file->ctx, NM_KEY(path, "indices"), NM_INVALID_GEOMETRY,
                              "There is no element %u, since the accessor has %d.", places[i], numbers->count);
        memcpy((uint32_t *)numbers->values + (size_t)places[i] * form.width, values + i * form.width,
               form.width * sizeof *values);
    }
    return true;
}

static int width_of(const char *type) {
    static const char *const names[] = {[1] = "SCALAR", "VEC2", "VEC3", "VEC4", [16] = "MAT4"};
    for (int width = 0; type && width < NM_COUNT_OF(names); width++) {
        if (names[width] && strcmp(type, names[width]) == 0)
            return width;
    }
    return 0;
}

static bool read_accessor(nm_gltf_file *file, nm_gltf_numbers *out, const nm_gltf_entry *accessor, layout form) {
    nm_ctx *ctx = file->ctx;
    const json_t *json = accessor->json, *sparse = json_object_get(json, "sparse");
    size_t count = 0;
    NM_TRY(read_size(ctx, &count, json, "count", &accessor->path) &&
           read_size(ctx, &form.component_type, json, "componentType", &accessor->path));
    NM_TRY(nm_member_bool(ctx, &form.normalized, json, "normalized", &accessor->path));
    bool is_stored = json_object_get(json, "bufferView");
    if (count > INT32_MAX || (!is_stored && count > file->size))
        return nm_fail_at(ctx, NM_KEY(&accessor->path, "count"), NM_INVALID_GEOMETRY,
                          "A file of %zu bytes cannot hold %zu elements.", file->size, count);
    void *values = is_stored ? read_elements(file, json, form, count, &accessor->path)
                             : NM_NEW_ZEROED(ctx, uint32_t, (int64_t)count * form.width);
    *out = (nm_gltf_numbers){values, (int)count, form.width};
    return values && (!sparse || apply_sparse(file, out, sparse, form, NM_KEY(&accessor->path, "sparse")));
}

static bool find_accessor(const nm_gltf_file *file, nm_gltf_entry *out, int *width, const json_t *index, nm_int2 widths,
                          const nm_path *path) {
    NM_TRY(nm_gltf_find(file, out, "accessors", index, path));
    *width = width_of(json_string_value(json_object_get(out->json, "type")));
    return (*width >= widths.x && *width <= widths.y) ||
           nm_fail_at(file->ctx, NM_KEY(&out->path, "type"), NM_INVALID_GEOMETRY, "This type does not suit '%.60s'.",
                      path->key);
}

bool nm_gltf_read_floats(nm_gltf_file *file, nm_gltf_numbers *out, const json_t *object, const char *key, int least,
                         int most, const nm_path *path) {
    nm_gltf_entry accessor;
    layout form = {0};
    return find_accessor(file, &accessor, &form.width, json_object_get(object, key), (nm_int2){least, most},
                         NM_KEY(path, key)) &&
           read_accessor(file, out, &accessor, form);
}

bool nm_gltf_read_indices(nm_gltf_file *file, nm_gltf_numbers *out, const json_t *object, const char *key,
                          const nm_path *path) {
    nm_gltf_entry accessor;
    layout form = {.as_indices = true};
    return find_accessor(file, &accessor, &form.width, json_object_get(object, key), (nm_int2){1, 1},
                         NM_KEY(path, key)) &&
           read_accessor(file, out, &accessor, form);
}
