// Faces as triangles. A glTF vertex has one value in each channel, so a mesh's vertex becomes as many as its corners
// need. From the cheapest way to the dearest:
//   shared   every channel is on the points: the mesh's own vertices will do
//   facets   a flat-shaded, curved surface: each corner is a vertex, and one pass makes them
//   split    the same where other values on the faces differ, or numbers are rounded
//   merged   the corners of a vertex that agree in everything follow a leader, and each leader is a vertex
#include "core/base/parallel.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mesh_triangles.h"
#include "proto/gltf/facets.h"
#include "proto/gltf/leaders.h"

typedef struct surface {
    nm_gltf *gltf;
    const nm_mesh *mesh;
    nm_gltf_channels channels;
    nm_gltf_palette palette;
    const nm_int3 *triangles;
    int triangle_count;

    const int32_t *faces; // of the corners
    int32_t *leaders;     // of the corners; NULL if each leads itself
    int32_t *vertices;    // of the leaders, each within its own primitive
} surface;

static void surface_release(surface *s) {
    nm_gltf_channels_release(&s->channels);
    nm_gltf_palette_release(&s->palette);
    nm_release(s->triangles);
    nm_release(s->faces);
    nm_release(s->leaders);
    nm_release(s->vertices);
}

static nm_gltf_primitive triangle_primitive(const surface *s, int choice, int vertex_count) {
    return (nm_gltf_primitive){NM_GLTF_TRIANGLES, s->palette.materials[choice], &s->channels,
                               .vertex_count = vertex_count};
}

typedef struct indexing_job {
    nm_int3 *out;
    const nm_int3 *triangles;
    const int32_t *chosen;   // triangles, or NULL for all
    const int32_t *leaders;  // or NULL
    const int32_t *vertices; // of corners
} indexing_job;

static void index_triangles(void *data, int begin, int end) {
    const indexing_job job = *(const indexing_job *)data;
    for (int i = begin; i < end; i++) {
        nm_int3 corners = job.triangles[job.chosen ? job.chosen[i] : i];
        if (job.leaders)
            corners = (nm_int3){job.leaders[corners.x], job.leaders[corners.y], job.leaders[corners.z]};
        job.out[i] = (nm_int3){job.vertices[corners.x], job.vertices[corners.y], job.vertices[corners.z]};
    }
}

static bool add_indexed(const surface *s, nm_gltf_primitive primitive, nm_mask triangles) {
    NM_AUTO nm_int3 *indices = NM_NEW(s->gltf->ctx, nm_int3, triangles.count);
    indexing_job job = {indices, s->triangles, triangles.indices, s->leaders, s->vertices};
    NM_TRY(indices && nm_parallel_for(s->gltf->ctx, triangles.count, NM_GRAIN, index_triangles, &job));
    primitive.indices = (const int32_t *)indices;
    primitive.index_count = 3LL * triangles.count;
    return nm_gltf_add_primitive(s->gltf, &primitive);
}

static bool add_shared(const surface *s) {
    NM_AUTO const nm_int3 *triangles = nm_vert_triangles(s->gltf->ctx, s->mesh);
    nm_gltf_primitive primitive = triangle_primitive(s, 0, s->mesh->size[NM_POINT]);
    primitive.indices = (const int32_t *)triangles;
    primitive.index_count = 3LL * s->triangle_count;
    return triangles && nm_gltf_add_primitive(s->gltf, &primitive);
}

static bool add_split(surface *s) {
    int corners = s->mesh->size[NM_CORNER];
    nm_gltf_primitive primitive = triangle_primitive(s, 0, corners);
    primitive.elements[NM_POINT] = s->mesh->corner_verts;
    primitive.elements[NM_FACE] = s->faces;
    // The indices of a mesh of triangles would only count upwards.
    if (s->triangle_count > s->mesh->size[NM_FACE]) {
        NM_TRY(s->triangles = nm_corner_triangles(s->gltf->ctx, s->mesh));
        primitive.indices = (const int32_t *)s->triangles;
        primitive.index_count = 3LL * s->triangle_count;
    }
    return nm_gltf_add_primitive(s->gltf, &primitive);
}

typedef struct keying_job {
    const surface *surface;
    int32_t *keys;
} keying_job;

static int choice_at(const surface *s, int corner) {
    return s->palette.choices ? s->palette.choices[s->faces[corner]] : 0;
}

static void key_leaders(void *data, int begin, int end) {
    const keying_job *job = data;
    const surface *s = job->surface;
    for (int corner = begin; corner < end; corner++)
        job->keys[corner] = !s->leaders || s->leaders[corner] == corner ? choice_at(s, corner) : -1;
}

static void key_triangles(void *data, int begin, int end) {
    const keying_job *job = data;
    for (int triangle = begin; triangle < end; triangle++)
        job->keys[triangle] = choice_at(job->surface, job->surface->triangles[triangle].x);
}

static const nm_groups *group_by_material(const surface *s, int count, nm_range_task *key) {
    nm_ctx *ctx = s->gltf->ctx;
    NM_AUTO int32_t *keys = NM_NEW(ctx, int32_t, count);
    NM_TRY(keys && nm_parallel_for(ctx, count, NM_GRAIN, key, &(keying_job){s, keys}));
    return nm_groups_by_key(ctx, keys, count, s->palette.count);
}

typedef struct numbering_job {
    int32_t *vertices;
    const int32_t *corners;
} numbering_job;

static void number_vertices(void *data, int begin, int end) {
    const numbering_job job = *(const numbering_job *)data;
    for (int vertex = begin; vertex < end; vertex++)
        job.vertices[job.corners ? job.corners[vertex] : vertex] = vertex;
}

static const int32_t *at_corners(nm_ctx *ctx, const int32_t *values, nm_mask corners) {
    return corners.indices ? nm_array_gathered(ctx, NM_INT, values, corners.indices, corners.count) : nm_retain(values);
}

static bool add_material(const surface *s, int choice, nm_mask corners, nm_mask triangles) {
    nm_ctx *ctx = s->gltf->ctx;
    NM_TRY(
        nm_parallel_for(ctx, corners.count, NM_GRAIN, number_vertices, &(numbering_job){s->vertices, corners.indices}));
    NM_AUTO const int32_t *verts = at_corners(ctx, s->mesh->corner_verts, corners);
    NM_AUTO const int32_t *faces =
        nm_gltf_has_channel_on(&s->channels, NM_FACE) ? at_corners(ctx, s->faces, corners) : NULL;
    NM_TRY(!nm_failed(ctx));
    nm_gltf_primitive primitive = triangle_primitive(s, choice, corners.count);
    primitive.elements[NM_POINT] = verts;
    primitive.elements[NM_FACE] = faces;
    primitive.elements[NM_CORNER] = corners.indices;
    return add_indexed(s, primitive, triangles);
}

typedef struct flagging_job {
    bool *leads;
    const int32_t *leaders;
} flagging_job;

static void flag_leaders(void *data, int begin, int end) {
    const flagging_job job = *(const flagging_job *)data;
    for (int corner = begin; corner < end; corner++)
        job.leads[corner] = job.leaders[corner] == corner;
}

static bool add_only_material(const surface *s) {
    nm_ctx *ctx = s->gltf->ctx;
    int count = s->mesh->size[NM_CORNER];
    NM_AUTO bool *leads = NM_NEW(ctx, bool, count);
    NM_AUTO_MASK corners = {0};
    NM_TRY(leads && nm_parallel_for(ctx, count, 4 * NM_GRAIN, flag_leaders, &(flagging_job){leads, s->leaders}));
    return nm_mask_from_flags(ctx, &corners, leads, count, true) &&
           add_material(s, 0, corners, (nm_mask){.count = s->triangle_count});
}

static bool add_by_material(const surface *s) {
    NM_AUTO const nm_groups *corners = group_by_material(s, s->mesh->size[NM_CORNER], key_leaders);
    NM_AUTO const nm_groups *triangles = corners ? group_by_material(s, s->triangle_count, key_triangles) : NULL;
    NM_TRY(triangles);
    for (int choice = 0; choice < s->palette.count; choice++)
        NM_TRY(add_material(s, choice, nm_group_members(corners, choice), nm_group_members(triangles, choice)));
    return true;
}

static bool is_faceted(const surface *s) {
    const nm_gltf_options *options = s->gltf->options;
    return s->palette.count == 1 && options->normals == NM_GLTF_ALWAYS && options->compression != NM_GLTF_QUANTISED &&
           nm_gltf_is_flat(s->mesh) && !nm_gltf_has_flat_stretches(s->mesh);
}

bool nm_gltf_add_faces(nm_gltf *gltf, const nm_mesh *mesh, bool use_every_vertex) {
    nm_ctx *ctx = gltf->ctx;
    __attribute__((cleanup(surface_release))) surface s = {gltf, mesh};
    s.triangle_count = nm_first_triangle(mesh, mesh->size[NM_FACE]);
    NM_TRY(nm_gltf_palette_of(gltf, &s.palette, mesh, NM_FACE));
    if (is_faceted(&s))
        return nm_gltf_add_facets(gltf, mesh, s.palette.materials[0]);

    NM_TRY(nm_gltf_face_channels(gltf, &s.channels, mesh));
    bool on_points = !nm_gltf_has_channel_on(&s.channels, NM_FACE) && !nm_gltf_has_channel_on(&s.channels, NM_CORNER);
    if (on_points && use_every_vertex && s.palette.count == 1)
        return add_shared(&s);

    NM_TRY(s.faces = nm_element_owners(ctx, mesh));
    if (nm_gltf_is_worth_merging(mesh, &s.channels, &s.palette))
        NM_TRY(s.leaders = nm_gltf_find_leaders(ctx, mesh, s.faces, &s.channels, &s.palette));
    if (!s.leaders && s.palette.count == 1)
        return add_split(&s);
    NM_TRY((s.triangles = nm_corner_triangles(ctx, mesh)) &&
           (s.vertices = NM_NEW(ctx, int32_t, mesh->size[NM_CORNER])));
    return s.palette.count == 1 ? add_only_material(&s) : add_by_material(&s);
}
