#include "proto/geometry_writer.h"

#include "core/base/limits.h"
#include "core/base/map.h"
#include "core/geometry/convert.h"
#include "core/geometry/curves_nurbs.h"
#include "proto/buffers.h"
#include "proto/component_reader.h"
#include "proto/plain_nans.h"

typedef struct document {
    nm_ctx *ctx;
    nm_json_writer *json;
    nm_array_block *block;
} document;

void nm_array_block_release(nm_array_block *block) {
    nm_sink_release(&block->sink);
    nm_interner_release(&block->arrays);
    nm_release(block->offsets);
}

static bool place_in_block(nm_ctx *ctx, size_t *offset, nm_array_block *block, const void *array, size_t size) {
    int known = block->arrays.count;
    int id = nm_intern(ctx, &block->arrays, array, size);
    NM_TRY(id >= 0);
    if (id == known) {
        NM_TRY(NM_RESERVE(ctx, block->offsets, id + 1));
        nm_sink_align(&block->sink, NM_BUFFERS_ALIGNMENT, 0);
        block->offsets[id] = nm_sink_size(&block->sink);
        nm_sink_share(&block->sink, array, size);
    }
    *offset = block->offsets[id];
    return true;
}

bool nm_write_view_members(nm_json_writer *writer, nm_array_block *block, nm_type type, const void *array,
                           int64_t count) {
    const nm_number_info *number = &nm_numbers[nm_number_of(type)];
    size_t length = (size_t)count * nm_types[type].components;
    size_t offset = 0;
    nm_ctx *ctx = writer->sink.ctx;
    if (length > 0) {
        NM_AUTO const void *plain =
            nm_number_of(type) == NM_NUMBER_FLOAT32 ? nm_with_plain_nans(ctx, array, length) : nm_retain(array);
        NM_TRY(plain && place_in_block(ctx, &offset, block, plain, length * number->size));
    }
    nm_json_string(writer, "type", number->name);
    nm_json_int(writer, "offset", (int64_t)offset);
    nm_json_int(writer, "length", (int64_t)length);
    return true;
}

// `array` is a counted array of `count` elements of `type`.
static bool write_array(const document *out, const char *key, nm_type type, const void *array, int64_t count) {
    if (out->block) {
        nm_json_open(out->json, key, '{');
        NM_TRY(nm_write_view_members(out->json, out->block, type, array, count));
        nm_json_close(out->json, '}');
    } else {
        nm_json_numbers(out->json, key, nm_number_of(type), array, (size_t)count * nm_types[type].components);
    }
    return nm_poll(out->ctx);
}

static bool write_attribute(const document *out, const nm_attribute *attribute, int count) {
    nm_type type = nm_wire_type(attribute->type);
    NM_AUTO const void *values = nm_array_converted(out->ctx, type, attribute->data, attribute->type, count);
    nm_json_open(out->json, attribute->name->text, '{');
    nm_json_string(out->json, "domain", nm_domain_names[attribute->domain]);
    nm_json_string(out->json, "type", nm_types[attribute->type].attribute_name);
    NM_TRY(values && write_array(out, "data", type, values, count));
    nm_json_close(out->json, '}');
    return true;
}

static bool write_attributes(const document *out, const nm_component *component) {
    nm_json_open(out->json, "attributes", '{');
    NM_EACH_ATTRIBUTE (attribute, component)
        if (attribute != component->attributes && !nm_is_anonymous(attribute->name->text))
            NM_TRY(write_attribute(out, attribute, component->size[attribute->domain]));
    nm_json_close(out->json, '}');
    return true;
}

static void write_materials(const document *out, const nm_component *component) {
    nm_json_open(out->json, "materials", '[');
    for (int i = 0; i < component->material_count; i++)
        nm_json_string(out->json, NULL, component->materials[i] ? component->materials[i]->name : NULL);
    nm_json_close(out->json, ']');
}

static void write_name(const document *out, const char *key, const char *name) {
    if (name && *name)
        nm_json_string(out->json, key, name);
}

static bool write_mesh_topology(const document *out, const nm_mesh *mesh) {
    NM_TRY(write_array(out, "edges", NM_INT2, mesh->edges, mesh->size[NM_EDGE]));
    NM_TRY(write_array(out, "face_offsets", NM_INT, mesh->offsets, (int64_t)mesh->size[NM_FACE] + 1));
    NM_TRY(write_array(out, "corner_verts", NM_INT, mesh->corner_verts, mesh->size[NM_CORNER]));
    write_name(out, "active_uv", mesh->active_uv);
    write_name(out, "active_color", mesh->active_color);
    return true;
}

static bool write_curve_topology(const document *out, const nm_curves *curves) {
    NM_TRY(write_array(out, "offsets", NM_INT, curves->offsets, (int64_t)curves->size[NM_CURVE] + 1));
    if (!curves->custom_knots)
        return true;
    // Knots that no longer fit their curves have no effect, and could not be read back.
    NM_AUTO const int32_t *offsets = nm_custom_knot_offsets(out->ctx, curves);
    NM_TRY(offsets);
    int knots = offsets[curves->size[NM_CURVE]];
    return knots * sizeof(float) != nm_block_bytes(curves->custom_knots) ||
           write_array(out, "custom_knots", NM_FLOAT, curves->custom_knots, knots);
}

static bool write_geometry(const document *out, const char *key, const nm_geometry *geometry);

static bool write_instances(const document *out, const nm_instances *instances) {
    nm_json_open(out->json, "references", '[');
    for (int i = 0; i < instances->reference_count; i++)
        NM_TRY(write_geometry(out, NULL, instances->references[i]));
    nm_json_close(out->json, ']');
    NM_TRY(write_array(out, "reference_index", NM_INT, instances->reference_index, instances->size[NM_INSTANCE]));
    return write_array(out, "transforms", NM_MATRIX, nm_transforms(instances), instances->size[NM_INSTANCE]);
}

static bool write_component(const document *out, const nm_component *component) {
    nm_json_open(out->json, nm_component_keys[component->kind], '{');
    if (component->kind == NM_INSTANCES) {
        NM_TRY(write_instances(out, component));
    } else {
        NM_TRY(write_array(out, "positions", NM_VECTOR, nm_positions(component), component->size[NM_POINT]));
        NM_TRY(component->kind != NM_MESH || write_mesh_topology(out, component));
        NM_TRY(component->kind != NM_CURVES || write_curve_topology(out, component));
        write_materials(out, component);
    }
    NM_TRY(write_attributes(out, component));
    nm_json_close(out->json, '}');
    return true;
}

static bool write_geometry(const document *out, const char *key, const nm_geometry *geometry) {
    nm_json_open(out->json, key, '{');
    write_name(out, "name", geometry ? geometry->name : NULL);
    for (int kind = 0; geometry && kind < NM_KIND_COUNT; kind++) {
        const nm_component *part = nm_part(geometry, (nm_kind)kind);
        NM_TRY(!part || write_component(out, part));
    }
    nm_json_close(out->json, '}');
    return nm_poll(out->ctx);
}

// A reference is spelled out once for each path to it, so these can pass any integer.
typedef struct extent {
    double geometries, elements;
} extent;

typedef struct survey {
    nm_ctx *ctx;
    nm_map numbers; // of the extents of sets of instances
    extent *extents;
} survey;

static bool measure(survey *work, extent *sum, const nm_geometry *geometry) {
    sum->geometries++;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        for (nm_domain domain = 0; nm_part(geometry, kind) && domain < NM_DOMAIN_COUNT; domain++)
            sum->elements += geometry->parts[kind]->size[domain];
    }
    const nm_instances *instances = nm_part(geometry, NM_INSTANCES);
    if (!instances)
        return true;
    int number = nm_map_get(&work->numbers, (uintptr_t)instances);
    if (number < 0) {
        extent inside = {0};
        for (int i = 0; i < instances->reference_count; i++)
            NM_TRY(nm_poll_at(work->ctx, i) && measure(work, &inside, instances->references[i]));
        number = (int)work->numbers.count;
        NM_TRY(NM_RESERVE(work->ctx, work->extents, number + 1LL) &&
               nm_map_put(work->ctx, &work->numbers, (uintptr_t)instances, number));
        work->extents[number] = inside;
    }
    sum->geometries += work->extents[number].geometries;
    sum->elements += work->extents[number].elements;
    return true;
}

static bool check_extent(nm_ctx *ctx, const nm_geometry *geometry) {
    enum { LEAST_BYTES_OF_ELEMENT = 2 }; // a digit and a comma
    survey work = {ctx};
    extent whole = {0};
    bool measured = measure(&work, &whole, geometry);
    nm_map_release(&work.numbers);
    nm_release(work.extents);
    NM_TRY(measured);
    if (whole.geometries > nm_limit_value(nm_ctx_limits(ctx), NM_LIMIT_REFERENCES))
        return nm_refuse(ctx, NM_LIMIT_REFERENCES,
                         "The result's nested instances refer to %.15g geometries in all, too many to spell out.",
                         whole.geometries);
    return nm_check_result_size(ctx, (uint64_t)whole.elements * LEAST_BYTES_OF_ELEMENT);
}

bool nm_write_geometry(nm_json_writer *writer, nm_array_block *block, const char *key, const nm_geometry *geometry) {
    const document out = {writer->sink.ctx, writer, block};
    return check_extent(out.ctx, geometry) && write_geometry(&out, key, geometry);
}
