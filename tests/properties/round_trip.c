#include "tests/properties/round_trip.h"

#include "core/geometry/mesh_triangles.h"
#include "core/geometry/validate.h"
#include "proto/numbers.h"
#include "proto/sink.h"
#include "tests/properties/dice.h"
#include "tests/properties/trial.h"

#include <math.h>
#include <string.h>

static void compare_geometry(const nm_geometry *written, const nm_geometry *read, nm_format format);

// JSON has null for every number that is not finite.
static bool is_same_float(float written, float read, nm_format format) {
    if (isnan(written) || (isinf(written) && format == NM_FORMAT_JSON))
        return isnan(read);
    return written == read;
}

static void compare_array(const char *name, const void *written, const void *read, nm_type type, int64_t count,
                          nm_format format) {
    if (type == NM_BYTE_COLOR || nm_number_of(type) != NM_NUMBER_FLOAT32) {
        REQUIRE(count == 0 || memcmp(written, read, (size_t)count * nm_type_size(type)) == 0, "'%s' differs.", name);
        return;
    }
    const float *before = written, *after = read;
    for (int64_t i = 0; i < count * nm_types[type].components; i++)
        REQUIRE(is_same_float(before[i], after[i], format), "%a in '%s' is read as %a.", before[i], name, after[i]);
}

static void compare_attributes(const nm_component *written, const nm_component *read, nm_format format) {
    int count = 0;
    NM_EACH_ATTRIBUTE (before, written) {
        const char *name = before->name->text;
        if (nm_is_anonymous(name))
            continue;
        const void *after = nm_attribute_data(read, name, before->domain, before->type);
        REQUIRE(after, "The attribute '%s' is lost.", name);
        compare_array(name, before->data, after, before->type, written->size[before->domain], format);
        count++;
    }
    REQUIRE(count == read->attribute_count, "%d attributes are read as %d.", count, read->attribute_count);
}

static void compare_component(const nm_component *written, const nm_component *read, nm_format format) {
    const int *size = written->size;
    REQUIRE(read && memcmp(size, read->size, sizeof read->size) == 0, "A component is read with other counts.");
    compare_attributes(written, read, format);
    compare_array("edges", written->edges, read->edges, NM_INT2, size[NM_EDGE], format);
    compare_array("corner_verts", written->corner_verts, read->corner_verts, NM_INT, size[NM_CORNER], format);
    compare_array("offsets", written->offsets, read->offsets, NM_INT, size[NM_FACE] + size[NM_CURVE], format);
    compare_array("reference_index", written->reference_index, read->reference_index, NM_INT, size[NM_INSTANCE],
                  format);
    REQUIRE(written->material_count == read->material_count && written->reference_count == read->reference_count,
            "Materials or references are lost.");
    for (int i = 0; i < written->material_count; i++)
        REQUIRE(nm_material_equal(written->materials[i], read->materials[i]), "Material %d differs.", i);
    for (int i = 0; i < written->reference_count; i++)
        compare_geometry(written->references[i], read->references[i], format);
}

static void compare_geometry(const nm_geometry *written, const nm_geometry *read, nm_format format) {
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (nm_part(written, kind))
            compare_component(nm_part(written, kind), nm_part(read, kind), format);
        else
            REQUIRE(!nm_part(read, kind), "A component is read that was not written.");
    }
}

static bool is_same_place(nm_float3 a, nm_float3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

// Mesh files hold only finite positions, and their readers cut up faces that come to a place twice.
static bool is_plain(const nm_mesh *mesh) {
    enum { MOST_CORNERS = 64 };
    const nm_float3 *positions = nm_positions(mesh);
    for (int i = 0; i < 3 * mesh->size[NM_POINT]; i++)
        NM_TRY(isfinite(((const float *)positions)[i]));
    for (int face = 0; face < mesh->size[NM_FACE]; face++) {
        NM_TRY(mesh->offsets[face + 1] - mesh->offsets[face] <= MOST_CORNERS);
        for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1]; corner++) {
            for (int other = mesh->offsets[face]; other < corner; other++)
                NM_TRY(!is_same_place(positions[mesh->corner_verts[corner]], positions[mesh->corner_verts[other]]));
        }
    }
    return true;
}

static uint64_t hash_place(nm_float3 place) {
    const float numbers[] = {place.x + 0.0f, place.y + 0.0f, place.z + 0.0f}; // one form of zero
    uint32_t bits[3];
    memcpy(bits, numbers, sizeof bits);
    return ((bits[0] * 0x9E3779B97F4A7C15 ^ bits[1]) * 0xBF58476D1CE4E5B9 ^ bits[2]) * 0x94D049BB133111EB;
}

static uint64_t hash_side(uint64_t from, uint64_t to) {
    return (from ^ from >> 29) * (to >> 7 | 1);
}

// A sum over the directed sides of all triangles, so their order does not count and their winding does. With
// `only_outlines` sides that meet cancel, so it does not matter either how a polygon is cut.
static bool hash_triangles(nm_ctx *ctx, uint64_t *sum, const nm_mesh *mesh, bool only_outlines) {
    NM_AUTO const nm_int3 *triangles = nm_vert_triangles(ctx, mesh);
    NM_TRY(triangles);
    const int32_t *verts = (const int32_t *)triangles;
    for (int i = 0; i < 3 * nm_first_triangle(mesh, mesh->size[NM_FACE]); i++) {
        uint64_t from = hash_place(nm_positions(mesh)[verts[i]]);
        uint64_t to = hash_place(nm_positions(mesh)[verts[i % 3 == 2 ? i - 2 : i + 1]]);
        *sum += 1 + hash_side(from, to) - (only_outlines ? hash_side(to, from) : 0);
    }
    return true;
}

static bool compare_triangles(nm_ctx *ctx, const nm_geometry *written, const nm_geometry *read, nm_format format) {
    const nm_mesh *before = nm_part(written, NM_MESH), *after = nm_part(read, NM_MESH);
    if (!before || before->size[NM_FACE] == 0 || nm_part(written, NM_INSTANCES) || !is_plain(before))
        return true;
    REQUIRE(after, "The mesh is lost.");
    uint64_t expected = 0, found = 0;
    bool has_polygons = format == NM_FORMAT_OBJ;
    if (has_polygons) {
        REQUIRE(after->size[NM_POINT] >= before->size[NM_POINT], "Vertices are lost.");
        compare_array("position", nm_positions(before), nm_positions(after), NM_VECTOR, before->size[NM_POINT], format);
    }
    NM_TRY(hash_triangles(ctx, &expected, before, has_polygons) && hash_triangles(ctx, &found, after, has_polygons));
    REQUIRE(expected == found, "%d faces are read as other triangles from %s.", before->size[NM_FACE],
            nm_formats[format].name);
    return true;
}

// All but rounding.
static const nm_gltf_options *any_gltf_options(nm_ctx *ctx) {
    static const char *const forms[] = {
        "{}",
        "{'instances': 'nodes', 'normals': 'unless_flat', 'attributes': true}",
        "{'instances': 'realize', 'normals': 'never'}",
        "{'compression': 'meshopt_lossless', 'attributes': true}",
    };
    json_auto_t *json = quoted(ANY_OF(forms));
    return nm_read_gltf_options(ctx, json, NULL);
}

static bool has_faces(const nm_geometry *geometry) {
    return nm_part(geometry, NM_MESH) && nm_part(geometry, NM_MESH)->size[NM_FACE] > 0;
}

bool check_round_trip(nm_ctx *ctx, const nm_result *result, nm_format format) {
    if (result->outputs[0].type != NM_GEOMETRY)
        return true;
    const nm_geometry *written = result->outputs[0].as.block;
    NM_AUTO nm_result *first = NM_NEW(ctx, nm_result, 1);
    NM_TRY(first);
    *first = (nm_result){result->plan, result->outputs, 1};
    NM_AUTO const nm_gltf_options *gltf = any_gltf_options(ctx);
    NM_AUTO const nm_result *turned = gltf ? nm_result_in_axes(ctx, first, format, (nm_axes){0}) : NULL;
    NM_AUTO const nm_output *output = turned ? nm_write_result(ctx, turned, format, gltf) : NULL;
    NM_AUTO const char *bytes = output ? nm_output_join(ctx, output) : NULL;
    NM_TRY(bytes);
    bool is_document = format == NM_FORMAT_JSON || format == NM_FORMAT_BUFFERS;
    if (!is_document && !has_faces(written))
        return true;
    NM_AUTO const nm_geometry *read = nm_read_geometry_bytes(&(nm_reader){ctx}, bytes, output->size);
    if (!read && nm_ctx_error(ctx)->code != NM_CANCELLED && !nm_ctx_error(ctx)->limit[0])
        broken("A %s file cannot be read back: %s", nm_formats[format].name, nm_ctx_error(ctx)->detail);
    NM_TRY(read && nm_geometry_validate(ctx, read));
    if (is_document)
        compare_geometry(written, read, format);
    return is_document || compare_triangles(ctx, written, read, format);
}
