#include "proto/component_reader.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/geometry/convert.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/validate.h"
#include "proto/array_reader.h"

#include <string.h>

const char *const nm_component_keys[NM_KIND_COUNT] = {
    [NM_MESH] = "mesh", [NM_POINTS] = "points", [NM_CURVES] = "curves", [NM_INSTANCES] = "instances"};

// The object that is being read.
typedef struct source {
    nm_ctx *ctx;
    nm_block_view block;
    const json_t *json;
    const nm_path *path;
} source;

static bool open_array(const source *from, nm_flat_array *out, const char *key, int width) {
    return nm_flat_array_open(from->ctx, out, from->block, from->json, key, width, from->path);
}

static int64_t element_count(const nm_flat_array *array, int width) {
    return (int64_t)array->length / width;
}

// Absent offsets stand for [0].
static int64_t group_count(const nm_flat_array *offsets) {
    return NM_MAX(element_count(offsets, 1) - 1, 0);
}

static bool require_offsets(nm_ctx *ctx, const nm_flat_array *offsets, const nm_flat_array *members) {
    if (offsets->length > 0 || members->length == 0)
        return true;
    return nm_fail_at(ctx, &offsets->path, NM_INVALID_GEOMETRY,
                      "'%s' needs '%s': where each run of it starts, and then the total.", members->path.key,
                      offsets->path.key);
}

static bool read_positions(nm_ctx *ctx, nm_component *component, const nm_flat_array *positions) {
    nm_float3 *out = nm_positions_edit(ctx, component);
    return out && nm_flat_array_read(ctx, out, NM_NUMBER_FLOAT32, positions);
}

static bool read_name(const source *from, const char **out, const char *key) {
    const char *text = NULL;
    NM_TRY(nm_member_string(from->ctx, &text, from->json, key, from->path));
    return !text || !*text || (*out = nm_string_new(from->ctx, text));
}

static nm_mesh *read_mesh(const source *from) {
    nm_ctx *ctx = from->ctx;
    nm_flat_array positions, edges, offsets, corners;
    NM_TRY(nm_expect_keys(ctx, from->json,
                          NM_NAMES("positions", "edges", "face_offsets", "corner_verts", "materials", "attributes",
                                   "active_uv", "active_color"),
                          from->path));
    NM_TRY(open_array(from, &positions, "positions", 3) && open_array(from, &edges, "edges", 2));
    NM_TRY(open_array(from, &offsets, "face_offsets", 1) && open_array(from, &corners, "corner_verts", 1));
    NM_TRY(require_offsets(ctx, &offsets, &corners));

    NM_AUTO nm_mesh *mesh = nm_mesh_new(ctx, element_count(&positions, 3), element_count(&edges, 2),
                                        group_count(&offsets), element_count(&corners, 1));
    nm_topology topology;
    NM_TRY(mesh && nm_topology_edit(ctx, &topology, mesh) && read_positions(ctx, mesh, &positions));
    NM_TRY(nm_flat_array_read(ctx, topology.edges, NM_NUMBER_INT32, &edges));
    NM_TRY(nm_flat_array_read(ctx, topology.offsets, NM_NUMBER_INT32, &offsets));
    NM_TRY(nm_flat_array_read(ctx, topology.corner_verts, NM_NUMBER_INT32, &corners));
    NM_TRY(read_name(from, &mesh->active_uv, "active_uv") && read_name(from, &mesh->active_color, "active_color"));
    return NM_TAKE(mesh);
}

static nm_curves *read_curves(const source *from) {
    nm_ctx *ctx = from->ctx;
    nm_flat_array positions, offsets, knots;
    NM_TRY(nm_expect_keys(ctx, from->json, NM_NAMES("positions", "offsets", "custom_knots", "materials", "attributes"),
                          from->path));
    NM_TRY(open_array(from, &positions, "positions", 3) && open_array(from, &offsets, "offsets", 1));
    NM_TRY(open_array(from, &knots, "custom_knots", 1) && require_offsets(ctx, &offsets, &positions));

    NM_AUTO nm_curves *curves = nm_curves_new(ctx, element_count(&positions, 3), group_count(&offsets));
    nm_topology topology;
    NM_TRY(curves && nm_topology_edit(ctx, &topology, curves) && read_positions(ctx, curves, &positions));
    NM_TRY(nm_flat_array_read(ctx, topology.offsets, NM_NUMBER_INT32, &offsets));
    if (knots.length > 0) {
        float *values = NM_NEW(ctx, float, element_count(&knots, 1));
        curves->custom_knots = values;
        NM_TRY(values && nm_flat_array_read(ctx, values, NM_NUMBER_FLOAT32, &knots));
    }
    return NM_TAKE(curves);
}

static nm_points *read_points(const source *from) {
    nm_flat_array positions;
    NM_TRY(nm_expect_keys(from->ctx, from->json, NM_NAMES("positions", "materials", "attributes"), from->path));
    NM_TRY(open_array(from, &positions, "positions", 3));
    NM_AUTO nm_points *points = nm_points_new(from->ctx, element_count(&positions, 3));
    NM_TRY(points && read_positions(from->ctx, points, &positions));
    return NM_TAKE(points);
}

static nm_instances *read_instances(const source *from) {
    nm_ctx *ctx = from->ctx;
    nm_flat_array indices, transforms;
    NM_TRY(nm_expect_keys(ctx, from->json, NM_NAMES("references", "reference_index", "transforms", "attributes"),
                          from->path));
    NM_TRY(open_array(from, &indices, "reference_index", 1) && open_array(from, &transforms, "transforms", 16));
    if (transforms.length / 16 != indices.length) {
        nm_fail_at(ctx, &transforms.path, NM_INVALID_GEOMETRY,
                   "'transforms' has %zu numbers and needs %zu: 16 for each entry of 'reference_index'.",
                   transforms.length, indices.length * 16);
        return NULL;
    }

    NM_AUTO nm_instances *instances = nm_instances_new(ctx, element_count(&indices, 1));
    nm_topology topology;
    NM_TRY(instances && nm_topology_edit(ctx, &topology, instances));
    NM_TRY(nm_flat_array_read(ctx, topology.reference_index, NM_NUMBER_INT32, &indices));
    nm_mat4 *matrices = nm_transforms_edit(ctx, instances);
    NM_TRY(matrices && nm_flat_array_read(ctx, matrices, NM_NUMBER_FLOAT32, &transforms));
    return NM_TAKE(instances);
}

static bool read_materials(const nm_reader *reader, nm_component *component, const json_t *json, const nm_path *path) {
    if (!json || json_is_null(json))
        return true;
    NM_TRY(nm_expect(reader->ctx, json, JSON_ARRAY, path));
    for (size_t i = 0; i < json_array_size(json); i++) {
        const json_t *name = json_array_get(json, i);
        NM_AUTO const nm_material *material = NULL;
        if (!json_is_null(name)) {
            NM_TRY(nm_expect(reader->ctx, name, JSON_STRING, NM_INDEX(path, i)));
            NM_TRY(material = nm_resolve_material(reader, json_string_value(name)));
        }
        NM_TRY(nm_poll(reader->ctx) && nm_material_append(reader->ctx, component, material));
    }
    return true;
}

// The position in `names`, some of which may be NULL, of the member's value; -1 on failure.
static int read_choice(const source *from, const char *key, const char *const *names, int count) {
    const json_t *json = json_object_get(from->json, key);
    if (!nm_expect(from->ctx, json, JSON_STRING, NM_KEY(from->path, key)))
        return -1;
    nm_suggestion suggestion = {.wrong = json_string_value(json)};
    for (int i = 0; i < count; i++) {
        if (!names[i])
            continue;
        if (strcmp(names[i], suggestion.wrong) == 0)
            return i;
        nm_suggestion_offer(&suggestion, names[i]);
    }
    nm_fail_at(from->ctx, NM_KEY(from->path, key), NM_INVALID_GEOMETRY, "An attribute here cannot have the %s '%s'.%s",
               key, suggestion.wrong, nm_suggestion_text(&suggestion));
    return -1;
}

static int read_domain(const source *from, nm_kind kind) {
    const char *names[NM_DOMAIN_COUNT];
    for (int domain = 0; domain < NM_DOMAIN_COUNT; domain++)
        names[domain] = nm_has_domain(kind, (nm_domain)domain) ? nm_domain_names[domain] : NULL;
    return read_choice(from, "domain", names, NM_DOMAIN_COUNT);
}

static int read_type(const source *from) {
    const char *names[NM_TYPE_COUNT];
    for (int type = 0; type < NM_TYPE_COUNT; type++)
        names[type] = nm_types[type].attribute_name;
    return read_choice(from, "type", names, NM_TYPE_COUNT);
}

static const void *read_values(const source *from, nm_type type, nm_domain domain, int count) {
    nm_type wire_type = nm_wire_type(type);
    int width = nm_types[wire_type].components;
    nm_flat_array data;
    NM_TRY(open_array(from, &data, "data", 1));
    if (data.length != (size_t)count * (size_t)width) {
        nm_fail_at(from->ctx, &data.path, NM_INVALID_GEOMETRY,
                   "'data' has %zu numbers and needs %zu: %d for each of the %d elements of the %s domain.",
                   data.length, (size_t)count * (size_t)width, width, count, nm_domain_names[domain]);
        return NULL;
    }
    NM_AUTO void *values = nm_alloc(from->ctx, count, nm_type_size(wire_type));
    NM_TRY(values && nm_flat_array_read(from->ctx, values, nm_number_of(wire_type), &data));
    return nm_array_converted(from->ctx, type, values, wire_type, count);
}

static bool read_attribute(const source *from, nm_component *component, const char *name) {
    if (!*name || nm_is_anonymous(name) || strcmp(name, component->attributes[0].name->text) == 0)
        return nm_fail_at(from->ctx, from->path, NM_INVALID_GEOMETRY, "An attribute cannot be named '%s'.", name);
    NM_TRY(nm_expect_keys(from->ctx, from->json, NM_NAMES("domain", "type", "data"), from->path));
    int domain = read_domain(from, component->kind);
    NM_TRY(domain >= 0);
    int type = read_type(from);
    NM_TRY(type >= 0);
    const void *values = read_values(from, (nm_type)type, (nm_domain)domain, component->size[domain]);
    return values && nm_attribute_set(from->ctx, component, name, (nm_domain)domain, (nm_type)type, values);
}

static bool read_attributes(const source *from, nm_component *component) {
    json_t *attributes = json_object_get(from->json, "attributes");
    const nm_path *path = NM_KEY(from->path, "attributes");
    if (!attributes || json_is_null(attributes))
        return true;
    NM_TRY(nm_expect(from->ctx, attributes, JSON_OBJECT, path));
    if (!nm_allows(from->ctx, NM_LIMIT_ATTRIBUTES, (int64_t)json_object_size(attributes)))
        return nm_refuse(from->ctx, NM_LIMIT_ATTRIBUTES, "The component has too many attributes.") ||
               nm_blame_path(from->ctx, path);
    NM_AUTO const char **names = nm_sorted_keys(from->ctx, attributes);
    NM_TRY(names);
    for (const char **name = names; *name; name++) {
        const source attribute = {from->ctx, from->block, json_object_get(attributes, *name), NM_KEY(path, *name)};
        NM_TRY(read_attribute(&attribute, component, *name));
    }
    return true;
}

nm_component *nm_read_component(const nm_reader *reader, nm_block_view block, nm_kind kind, const json_t *json,
                                const nm_path *path) {
    static nm_component *(*const read[NM_KIND_COUNT])(const source *) = {
        [NM_MESH] = read_mesh, [NM_POINTS] = read_points, [NM_CURVES] = read_curves, [NM_INSTANCES] = read_instances};
    const source from = {reader->ctx, block, json, path};
    NM_AUTO nm_component *component = read[kind](&from);
    NM_TRY(component && read_attributes(&from, component));
    NM_TRY(read_materials(reader, component, json_object_get(json, "materials"), NM_KEY(path, "materials")));
    return NM_TAKE(component);
}

static bool blame_flaw(nm_ctx *ctx, const nm_flaw *flaw, const nm_path *component) {
    const nm_path *attribute = NM_KEY(NM_KEY(component, "attributes"), flaw->attribute);
    const nm_path *array = flaw->array ? NM_KEY(component, flaw->array) : NM_KEY(attribute, "data");
    if (nm_ctx_error(ctx)->code != NM_INVALID_GEOMETRY)
        return false;
    if (flaw->index >= 0)
        return nm_blame_path(ctx, NM_INDEX(array, flaw->index));
    return nm_blame_path(ctx, flaw->array ? array : attribute);
}

bool nm_finish_component(nm_ctx *ctx, nm_component *component, const nm_path *path) {
    nm_flaw flaw = {0};
    if (!nm_component_validate_input(ctx, &flaw, component))
        return blame_flaw(ctx, &flaw, path);
    return component->kind != NM_MESH || nm_mesh_complete_edges(ctx, component);
}
