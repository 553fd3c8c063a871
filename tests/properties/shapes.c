#include "tests/properties/shapes.h"

#include "core/geometry/attributes.h"
#include "proto/component_reader.h"
#include "tests/properties/dice.h"

#include <math.h>

enum { MOST_POINTS = 64, MOST_DEPTH = 2 };

typedef struct draft {
    nm_kind kind;
    json_t *json;
    nm_float3 positions[MOST_POINTS];
    int size[NM_DOMAIN_COUNT];
    bool joined[MOST_POINTS][MOST_POINTS];
} draft;

// With the domain and type that they usually have, where no built-in attribute says.
static const struct {
    const char *name;
    nm_domain domain;
    nm_type type;
} attributes[] = {
    {"a"},
    {"b"},
    {"id", NM_POINT, NM_INT},
    {"UVMap", NM_CORNER, NM_FLOAT2},
    {"crease_edge", NM_EDGE, NM_FLOAT},
    {"crease_vert", NM_POINT, NM_FLOAT},
    {"custom_normal", NM_CORNER, NM_SHORT2},
    {"rest_position", NM_POINT, NM_VECTOR},
    {"surface_uv_coordinate", NM_CURVE, NM_FLOAT2},
    {"material_index"},
    {"sharp_face"},
    {"sharp_edge"},
    {"radius"},
    {"tilt"},
    {"handle_left"},
    {"handle_right"},
    {"handle_type_left"},
    {"handle_type_right"},
    {"nurbs_weight"},
    {"nurbs_order"},
    {"normal_mode"},
    {"knots_mode"},
    {"curve_type"},
    {"resolution"},
    {"cyclic"},
};

const char *any_attribute_name(void) {
    static const char *const others[] = {"a", "a", "b", "position", "instance_transform", ".corner_vert"};
    return ONE_IN(2) ? ANY_OF(others) : ANY_OF(attributes).name;
}

// An array spells NaN as null, and infinity as a number too large for a float.
static void append_float(json_t *array, float value) {
    json_array_append_new(array, isnan(value) ? json_null() : json_real(NM_CLAMP((double)value, -1e39, 1e39)));
}

static void append_int(json_t *array, int64_t value) {
    json_array_append_new(array, json_integer(value));
}

static json_t *array_in(const draft *part, const char *key) {
    if (!json_object_get(part->json, key))
        json_object_set_new(part->json, key, json_array());
    return json_object_get(part->json, key);
}

static void append_number(json_t *data, nm_type type, const nm_builtin *builtin) {
    int32_t whole = any_int();
    if (builtin && builtin->low < builtin->high)
        append_int(data, NM_CLAMP(whole, builtin->low, builtin->high));
    else if (type == NM_BOOL)
        append_int(data, below(2));
    else if (type == NM_INT8)
        append_int(data, (int8_t)whole);
    else if (type == NM_SHORT2)
        append_int(data, (int16_t)(whole * 5000));
    else if (type == NM_INT || type == NM_INT2)
        append_int(data, whole);
    else
        append_float(data, any_float());
}

static void add_attributes(const draft *part) {
    json_t *all = json_object();
    int rarity = 2 + below(6);
    for (int i = 0; i < NM_COUNT_OF(attributes); i++) {
        const nm_builtin *builtin = nm_builtin_find(part->kind, attributes[i].name);
        nm_domain domain = builtin ? builtin->domain : attributes[i].domain;
        nm_type type = builtin ? builtin->type : attributes[i].type;
        if (!ONE_IN(builtin && domain == NM_CURVE ? 2 : rarity))
            continue;
        if (!builtin && (!type || ONE_IN(4))) {
            domain = part->kind == NM_INSTANCES ? NM_INSTANCE : (nm_domain)below(NM_INSTANCE);
            type = (nm_type)(NM_FLOAT + below(NM_BYTE_COLOR));
        }
        if (!nm_has_domain(part->kind, domain) || (!builtin && !attributes[i].type && i > 1 && !ONE_IN(6)))
            continue;
        json_t *data = json_array();
        for (int number = part->size[domain] * nm_types[type].components; number > 0; number--)
            append_number(data, type, builtin);
        json_object_set_new(all, attributes[i].name,
                            json_pack("{ss ss so}", "domain", nm_domain_names[domain], "type",
                                      nm_types[type].attribute_name, "data", data));
    }
    json_object_set_new(part->json, "attributes", all);
}

static void add_point(draft *part, float x, float y, float z) {
    part->positions[part->size[NM_POINT]++] = (nm_float3){x, y, z};
}

static void add_random_points(draft *part, int count) {
    for (bool is_flat = ONE_IN(2); count > 0; count--)
        add_point(part, ordinary_float(), ordinary_float(), is_flat ? 0 : ordinary_float());
}

// As they are, or shaken, snapped together, on a line, at one place, tiny, huge or far away; some not finite.
static void write_positions(const draft *part) {
    json_t *array = array_in(part, "positions");
    int style = below(12);
    float scale = is_wild() ? any_float() : 1, shift = ONE_IN(3) ? any_float() : 0;
    bool has_strays = ONE_IN(2);
    for (int i = 0; i < 3 * part->size[NM_POINT]; i++) {
        float value = ((const float *)part->positions)[i];
        value = style <= 1 ? value + ordinary_float() / 8 : style == 2 ? roundf(value / 2) : value;
        value = (style == 3 && i % 3) || style == 4 ? 0 : value;
        append_float(array, has_strays && ONE_IN(4) && is_wild() ? any_float() : value * scale + shift);
    }
}

static void add_edge(draft *mesh, int from, int to) {
    append_int(array_in(mesh, "edges"), from);
    append_int(array_in(mesh, "edges"), to);
    mesh->joined[from][to] = mesh->joined[to][from] = true;
    mesh->size[NM_EDGE]++;
}

static void add_face(draft *mesh, const int *verts, int count) {
    for (int i = 0; i < count; i++) {
        append_int(array_in(mesh, "corner_verts"), verts[i]);
        if (!mesh->joined[verts[i]][verts[(i + 1) % count]])
            add_edge(mesh, verts[i], verts[(i + 1) % count]);
    }
    append_int(array_in(mesh, "face_offsets"), mesh->size[NM_CORNER] += count);
    mesh->size[NM_FACE]++;
}

static void add_grid(draft *mesh) {
    int first = mesh->size[NM_POINT], columns = 2 + below(3), rows = 2 + below(3);
    for (int i = 0; i < columns * rows; i++) {
        int row = i / columns, vert = first + i;
        add_point(mesh, (float)(i % columns) - 1, (float)row - 1, 0);
        if (i % columns && row && !ONE_IN(10))
            add_face(mesh, (int[]){vert - columns - 1, vert - columns, vert, vert - 1}, ONE_IN(6) ? 3 : 4);
    }
}

static void add_prism(draft *mesh) {
    int first = mesh->size[NM_POINT], sides = 3 + below(4), top[8], bottom[8];
    float x = ordinary_float();
    for (int i = 0; i < sides; i++) {
        float angle = 2 * (float)M_PI * (float)i / (float)sides;
        add_point(mesh, x + cosf(angle), sinf(angle), -1);
        add_point(mesh, x + cosf(angle), sinf(angle), 1);
        int here = first + 2 * i, next = first + 2 * ((i + 1) % sides);
        add_face(mesh, (int[]){here, next, next + 1, here + 1}, 4);
        bottom[sides - 1 - i] = here;
        top[i] = here + 1;
    }
    add_face(mesh, top, sides);
    add_face(mesh, bottom, sides);
}

// Faces and edges over any vertices: they cross, repeat a vertex, repeat each other and meet in threes.
static void add_tangle(draft *mesh) {
    add_random_points(mesh, 1 + below(6));
    int verts[12], count = mesh->size[NM_POINT];
    for (int faces = below(5); faces > 0; faces--) {
        int corners = 3 + below(ONE_IN(3) ? 10 : 2), start = below(count);
        bool repeats = ONE_IN(2);
        for (int i = 0; i < corners; i++)
            verts[i] = repeats ? below(count) : (start + i) % count;
        add_face(mesh, verts, corners);
    }
    for (int edges = below(5); edges > 0; edges--)
        add_edge(mesh, below(count), below(count));
}

static void make_mesh(draft *mesh) {
    static void (*const pieces[])(draft *) = {add_grid, add_prism, add_tangle};
    append_int(array_in(mesh, "face_offsets"), 0);
    for (int count = ONE_IN(16) ? 0 : 1 + ONE_IN(3); count > 0; count--)
        ANY_OF(pieces)(mesh);
}

static void make_curves(draft *curves) {
    append_int(array_in(curves, "offsets"), 0);
    for (int count = ONE_IN(16) ? 0 : 1 + below(4); count > 0; count--, curves->size[NM_CURVE]++) {
        add_random_points(curves, 1 + below(ONE_IN(2) ? 3 : 8));
        append_int(array_in(curves, "offsets"), curves->size[NM_POINT]);
    }
}

static json_t *geometry_at(int depth);

static void make_instances(draft *instances, int depth) {
    int references = 1 + below(2);
    for (int i = 0; i < references; i++)
        json_array_append_new(array_in(instances, "references"), geometry_at(depth + 1));
    for (int count = instances->size[NM_INSTANCE] = below(5); count > 0; count--) {
        append_int(array_in(instances, "reference_index"), below(references));
        int style = below(4);
        for (int i = 0; i < 16; i++) {
            bool is_free = style == 0 || (style == 1 && i % 4 < 3) || (i >= 12 && i < 15);
            append_float(array_in(instances, "transforms"), is_free ? any_float() : (float)(i % 5 == 0));
        }
    }
}

static json_t *any_component(nm_kind kind, int depth) {
    draft part = {kind, json_object()};
    if (kind == NM_MESH)
        make_mesh(&part);
    else if (kind == NM_CURVES)
        make_curves(&part);
    else if (kind == NM_POINTS)
        add_random_points(&part, below(12));
    else
        make_instances(&part, depth);
    if (kind != NM_INSTANCES)
        write_positions(&part);
    if (kind != NM_INSTANCES && ONE_IN(3))
        json_object_set_new(part.json, "materials", quoted(ONE_IN(2) ? "['a', null, 'b']" : "['b']"));
    add_attributes(&part);
    return part.json;
}

static json_t *geometry_at(int depth) {
    static const int chances_in_12[NM_KIND_COUNT] = {
        [NM_MESH] = 9, [NM_POINTS] = 3, [NM_CURVES] = 7, [NM_INSTANCES] = 3};
    json_t *geometry = json_object();
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (below(depth ? 24 : 12) < chances_in_12[kind] && (kind != NM_INSTANCES || depth < MOST_DEPTH))
            json_object_set_new(geometry, nm_component_keys[kind], any_component(kind, depth));
    }
    return geometry;
}

json_t *any_geometry(void) {
    return geometry_at(0);
}

json_t *any_mesh_geometry(void) {
    return json_pack("{so}", "mesh", any_component(NM_MESH, 0));
}
