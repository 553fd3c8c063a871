#include "core/geometry/validate.h"

#include "core/base/map.h"
#include "core/base/text.h"
#include "core/geometry/curves_nurbs.h"

#include <string.h>

enum { WHOLE_ARRAY = -1 };

static const char *const kind_names[NM_KIND_COUNT] = {
    [NM_MESH] = "a mesh", [NM_POINTS] = "a point cloud", [NM_CURVES] = "curves", [NM_INSTANCES] = "instances"};

typedef struct checker {
    nm_ctx *ctx;
    const nm_component *component;
    nm_flaw *flaw; // names the array that is being checked
} checker;

static NM_PRINTF(3) bool reject(const checker *check, int64_t index, const char *format, ...) {
    char reason[256];
    va_list arguments;
    va_start(arguments, format);
    nm_text_format(reason, sizeof reason, format, arguments);
    va_end(arguments);

    check->flaw->index = index;
    const char *name = check->flaw->array ? check->flaw->array : check->flaw->attribute;
    if (index == WHOLE_ARRAY)
        return nm_fail(check->ctx, NM_INVALID_GEOMETRY, "'%s' %s.", name, reason);
    return nm_fail(check->ctx, NM_INVALID_GEOMETRY, "Entry %lld of '%s' %s.", (long long)index, name, reason);
}

static bool check_length(const checker *check, const void *array, int64_t count, size_t size) {
    size_t held = nm_block_bytes(array) / size;
    if (count < 0 || held < (size_t)count)
        return reject(check, WHOLE_ARRAY, "has %zu elements and needs %lld", held, (long long)count);
    return true;
}

static bool begin_array(const checker *check, const char *name, const void *array, int64_t count, size_t size) {
    *check->flaw = (nm_flaw){.array = name};
    return check_length(check, array, count, size);
}

static bool check_indices(const checker *check, const char *name, const int32_t *indices, int64_t count, int limit,
                          const char *targets) {
    NM_TRY(begin_array(check, name, indices, count, sizeof *indices));
    for (int64_t i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(check->ctx, i));
        if (indices[i] < 0 || indices[i] >= limit)
            return reject(check, i, "is %d, but the number of %s is %d", indices[i], targets, limit);
    }
    return true;
}

static bool check_offsets(const checker *check, const char *name, nm_domain groups, nm_domain members) {
    const int32_t *offsets = check->component->offsets;
    int count = check->component->size[groups];
    int total = check->component->size[members];
    bool faces = groups == NM_FACE;
    NM_TRY(begin_array(check, name, offsets, (int64_t)count + 1, sizeof *offsets));
    if (offsets[0] != 0)
        return reject(check, 0, "is %d, but offsets start at 0", offsets[0]);
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(check->ctx, i));
        if ((int64_t)offsets[i + 1] - offsets[i] < (faces ? 3 : 1))
            return reject(check, i + 1, "is %d and follows %d, but %s", offsets[i + 1], offsets[i],
                          faces ? "a face has at least 3 corners" : "a curve has at least 1 point");
    }
    if (offsets[count] != total)
        return reject(check, count, "is %d, but offsets end at the number of %s, which is %d", offsets[count],
                      faces ? "corners" : "points", total);
    return true;
}

static bool check_builtin(const checker *check, const nm_attribute *attribute, const nm_builtin *builtin) {
    if (attribute->domain != builtin->domain || attribute->type != builtin->type)
        return reject(check, WHOLE_ARRAY, "is built in, and must be of type %s on the %s domain",
                      nm_types[builtin->type].attribute_name, nm_domain_names[builtin->domain]);
    if (builtin->low >= builtin->high)
        return true;
    for (int i = 0; i < check->component->size[attribute->domain]; i++) {
        NM_TRY(nm_poll_at(check->ctx, i));
        int32_t value =
            attribute->type == NM_INT8 ? ((const int8_t *)attribute->data)[i] : ((const int32_t *)attribute->data)[i];
        if (value < builtin->low || value > builtin->high)
            return reject(check, i, "is %d, outside its range of %d to %d", value, builtin->low, builtin->high);
    }
    return true;
}

static bool check_attribute(const checker *check, const nm_attribute *attribute) {
    const nm_component *component = check->component;
    *check->flaw = (nm_flaw){.attribute = attribute->name->text};
    if (!nm_types[attribute->type].attribute_name)
        return reject(check, WHOLE_ARRAY, "has a type that attributes cannot have");
    if (!nm_has_domain(component->kind, attribute->domain))
        return reject(check, WHOLE_ARRAY, "lies on the %s domain, which is not a domain of %s",
                      nm_domain_names[attribute->domain], kind_names[component->kind]);
    NM_TRY(check_length(check, attribute->data, component->size[attribute->domain], nm_type_size(attribute->type)));
    const nm_builtin *builtin = nm_builtin_find(component->kind, attribute->name->text);
    return !builtin || check_builtin(check, attribute, builtin);
}

// Faces that repeat a vertex and edges that repeat each other pass: real files have them, and they index safely.
static bool check_mesh(const checker *check) {
    const nm_mesh *mesh = check->component;
    int verts = mesh->size[NM_POINT];
    NM_TRY(check_indices(check, "edges", (const int32_t *)mesh->edges, 2LL * mesh->size[NM_EDGE], verts, "vertices"));
    NM_TRY(check_indices(check, "corner_verts", mesh->corner_verts, mesh->size[NM_CORNER], verts, "vertices"));
    return check_offsets(check, "face_offsets", NM_FACE, NM_CORNER);
}

static bool check_corner_edges(const checker *check) {
    const nm_mesh *mesh = check->component;
    NM_TRY(
        check_indices(check, "corner_edges", mesh->corner_edges, mesh->size[NM_CORNER], mesh->size[NM_EDGE], "edges"));
    for (int face = 0; face < mesh->size[NM_FACE]; face++) {
        int first = mesh->offsets[face];
        int end = mesh->offsets[face + 1];
        for (int corner = first; corner < end; corner++) {
            NM_TRY(nm_poll_at(check->ctx, corner));
            int from = mesh->corner_verts[corner];
            int to = mesh->corner_verts[corner + 1 < end ? corner + 1 : first];
            nm_int2 edge = mesh->edges[mesh->corner_edges[corner]];
            if (!(edge.x == from && edge.y == to) && !(edge.x == to && edge.y == from))
                return reject(check, corner, "joins vertices %d and %d, but its face goes from %d to %d", edge.x,
                              edge.y, from, to);
        }
    }
    return true;
}

// Only where curves enter: later a node may change an order or a mode, and the curves then fall back on uniform knots.
static bool check_knots(const checker *check) {
    const nm_curves *curves = check->component;
    *check->flaw = (nm_flaw){.array = "custom_knots"};
    if (!curves->custom_knots)
        return true;
    NM_AUTO const int32_t *offsets = nm_custom_knot_offsets(check->ctx, curves);
    NM_TRY(offsets);
    size_t held = nm_block_bytes(curves->custom_knots) / sizeof(float);
    int needed = offsets[curves->size[NM_CURVE]];
    if (held != (size_t)needed)
        return reject(check, WHOLE_ARRAY, "has %zu numbers, but the curves whose knots_mode is custom need %d", held,
                      needed);
    return true;
}

static bool check_instances(const checker *check) {
    const nm_instances *instances = check->component;
    NM_TRY(check_indices(check, "reference_index", instances->reference_index, instances->size[NM_INSTANCE],
                         instances->reference_count, "references"));
    *check->flaw = (nm_flaw){.array = "references"};
    for (int i = 0; i < instances->reference_count; i++) {
        if (!instances->references[i])
            return reject(check, i, "is missing");
        const nm_instances *inner = instances->references[i]->parts[NM_INSTANCES];
        if (inner && (inner->nesting >= instances->nesting || instances->nesting > NM_MAX_NESTING))
            return reject(check, i, "is nested deeper than its instances record or allow");
    }
    return true;
}

static bool check_arrays(const checker *check) {
    NM_EACH_ATTRIBUTE (attribute, check->component)
        NM_TRY(check_attribute(check, attribute));
    switch (check->component->kind) {
    case NM_MESH:
        return check_mesh(check);
    case NM_CURVES:
        return check_offsets(check, "offsets", NM_CURVE, NM_POINT);
    case NM_INSTANCES:
        return check_instances(check);
    default:
        return true;
    }
}

bool nm_component_validate_input(nm_ctx *ctx, nm_flaw *flaw, const nm_component *component) {
    const checker check = {ctx, component, flaw};
    return check_arrays(&check) && check_knots(&check);
}

bool nm_component_validate(nm_ctx *ctx, const nm_component *component) {
    nm_flaw flaw = {0};
    const checker check = {ctx, component, &flaw};
    return check_arrays(&check) && (component->kind != NM_MESH || check_corner_edges(&check));
}

// Each component once, however many references share it.
static bool validate_unseen(nm_ctx *ctx, nm_map *seen, const nm_geometry *geometry) {
    for (int kind = 0; geometry && kind < NM_KIND_COUNT; kind++) {
        const nm_component *part = geometry->parts[kind];
        if (!part || nm_map_get(seen, (uintptr_t)part) >= 0)
            continue;
        NM_TRY(nm_map_put(ctx, seen, (uintptr_t)part, 0));
        if ((int)part->kind != kind)
            return nm_fail(ctx, NM_INVALID_GEOMETRY, "A geometry holds %s in the place of %s.", kind_names[part->kind],
                           kind_names[kind]);
        NM_TRY(nm_component_validate(ctx, part));
        for (int i = 0; i < part->reference_count; i++)
            NM_TRY(validate_unseen(ctx, seen, part->references[i]));
    }
    return true;
}

bool nm_geometry_validate(nm_ctx *ctx, const nm_geometry *geometry) {
    NM_AUTO_MAP nm_map seen = {0};
    return validate_unseen(ctx, &seen, geometry);
}
