// Faces as triangles. A glTF vertex has one value in each channel, so a mesh's vertex becomes as many as its corners
// need. From the cheapest way to the dearest:
//   shared   every channel is on the points: the mesh's own vertices will do
//   split    a flat-shaded, curved surface: each corner is a vertex
//   merged   the corners of a vertex that agree in everything follow a leader, and each leader is a vertex
#include "core/base/parallel.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mesh_triangles.h"
#include "proto/gltf/primitive.h"

// Bounds the work at the tip of a cone. A corner that matches only an older leader becomes a vertex of its own.
enum { RECENT_LEADERS = 16 };
enum { SAMPLED_FACES = 1024 };

typedef struct surface {
    nm_gltf *gltf;
    const nm_mesh *mesh;
    nm_gltf_channels channels;
    nm_gltf_palette palette;
    const nm_int3 *triangles;
    int triangle_count;

    const int32_t *faces;          // of the corners
    const nm_groups *vert_corners; // while leaders are found
    int32_t *leaders;              // of the corners; NULL if each leads itself
    int32_t *vertices;             // of the leaders, each within its own primitive
} surface;

static void surface_release(surface *s) {
    nm_gltf_channels_release(&s->channels);
    nm_gltf_palette_release(&s->palette);
    nm_release(s->triangles);
    nm_release(s->faces);
    nm_release(s->vert_corners);
    nm_release(s->leaders);
    nm_release(s->vertices);
}

static bool has_channel_on(const surface *s, nm_domain domain) {
    for (int i = 0; i < s->channels.count; i++)
        if (s->channels.items[i].domain == domain)
            return true;
    return false;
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

static bool add_indexed(const surface *s, nm_gltf_primitive primitive, const int32_t *vertices, nm_mask triangles) {
    NM_AUTO nm_int3 *indices = NM_NEW(s->gltf->ctx, nm_int3, triangles.count);
    indexing_job job = {indices, s->triangles, triangles.indices, s->leaders, vertices};
    NM_TRY(indices && nm_parallel_for(s->gltf->ctx, triangles.count, NM_GRAIN, index_triangles, &job));
    primitive.indices = (const int32_t *)indices;
    primitive.index_count = 3LL * triangles.count;
    return nm_gltf_add_primitive(s->gltf, &primitive);
}

static bool add_shared(const surface *s) {
    return add_indexed(s, triangle_primitive(s, 0, s->mesh->size[NM_POINT]), s->mesh->corner_verts,
                       (nm_mask){.count = s->triangle_count});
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

static bool values_agree(const nm_gltf_channel *channel, int a, int b) {
    size_t width = nm_types[channel->type].components;
    const uint32_t *first = (const uint32_t *)channel->values + a * width;
    const uint32_t *second = (const uint32_t *)channel->values + b * width;
    for (size_t i = 0; i < width; i++)
        if (first[i] != second[i])
            return false;
    return true;
}

static bool faces_agree(const surface *s, int a, int b) {
    for (int i = 1; i < s->channels.count; i++)
        if (s->channels.items[i].domain == NM_FACE && !values_agree(&s->channels.items[i], a, b))
            return false;
    return !s->palette.choices || s->palette.choices[a] == s->palette.choices[b];
}

static bool corners_agree(const surface *s, int a, int b) {
    for (int i = 1; i < s->channels.count; i++)
        if (s->channels.items[i].domain == NM_CORNER && !values_agree(&s->channels.items[i], a, b))
            return false;
    return faces_agree(s, s->faces[a], s->faces[b]);
}

// Merging is the dearest step, and saves nothing where every face differs from its neighbours. A sample tells.
static bool is_worth_merging(const surface *s) {
    int faces = s->mesh->size[NM_FACE];
    if (faces <= SAMPLED_FACES || !has_channel_on(s, NM_FACE))
        return true;
    int agreeing = 0;
    for (uint32_t sample = 0; sample < SAMPLED_FACES; sample++) {
        // Golden-ratio steps do not fall in step with the rows of a grid.
        int face = (int)((uint64_t)(sample * 0x9e3779b9U) * (uint64_t)(faces - 1) >> 32);
        agreeing += faces_agree(s, face, face + 1);
    }
    return agreeing >= SAMPLED_FACES / 8;
}

static void elect_leaders(void *data, int begin, int end) {
    const surface *s = data;
    const nm_groups around = *s->vert_corners;
    int recent[RECENT_LEADERS];
    for (int vert = begin; vert < end; vert++) {
        int count = 0;
        for (int i = around.offsets[vert]; i < around.offsets[vert + 1]; i++) {
            int corner = around.indices[i];
            int leader = corner;
            for (int k = 0; k < NM_MIN(count, RECENT_LEADERS) && leader == corner; k++)
                leader = corners_agree(s, recent[k], corner) ? recent[k] : corner;
            if (leader == corner)
                recent[count++ % RECENT_LEADERS] = corner;
            s->leaders[corner] = leader;
        }
    }
}

static bool find_leaders(surface *s) {
    nm_ctx *ctx = s->gltf->ctx;
    NM_TRY(s->vert_corners = nm_vert_corners(ctx, s->mesh));
    NM_TRY(s->leaders = NM_NEW(ctx, int32_t, s->mesh->size[NM_CORNER]));
    return nm_parallel_for(ctx, s->mesh->size[NM_POINT], NM_GRAIN / 4, elect_leaders, s);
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
        job.vertices[job.corners[vertex]] = vertex;
}

static bool add_material(const surface *s, int choice, nm_mask corners, nm_mask triangles) {
    nm_ctx *ctx = s->gltf->ctx;
    NM_TRY(
        nm_parallel_for(ctx, corners.count, NM_GRAIN, number_vertices, &(numbering_job){s->vertices, corners.indices}));
    NM_AUTO const int32_t *verts =
        nm_array_gathered(ctx, NM_INT, s->mesh->corner_verts, corners.indices, corners.count);
    NM_AUTO const int32_t *faces =
        has_channel_on(s, NM_FACE) ? nm_array_gathered(ctx, NM_INT, s->faces, corners.indices, corners.count) : NULL;
    NM_TRY(!nm_failed(ctx));
    nm_gltf_primitive primitive = triangle_primitive(s, choice, corners.count);
    primitive.elements[NM_POINT] = verts;
    primitive.elements[NM_FACE] = faces;
    primitive.elements[NM_CORNER] = corners.indices;
    return add_indexed(s, primitive, s->vertices, triangles);
}

static bool add_by_material(surface *s) {
    int corner_count = s->mesh->size[NM_CORNER];
    NM_AUTO const nm_groups *corners = group_by_material(s, corner_count, key_leaders);
    NM_TRY(corners && (s->vertices = NM_NEW(s->gltf->ctx, int32_t, corner_count)));
    if (s->palette.count == 1)
        return add_material(s, 0, nm_group_members(corners, 0), (nm_mask){.count = s->triangle_count});

    NM_AUTO const nm_groups *triangles = group_by_material(s, s->triangle_count, key_triangles);
    NM_TRY(triangles);
    for (int choice = 0; choice < s->palette.count; choice++)
        NM_TRY(add_material(s, choice, nm_group_members(corners, choice), nm_group_members(triangles, choice)));
    return true;
}

bool nm_gltf_add_faces(nm_gltf *gltf, const nm_mesh *mesh, bool use_every_vertex) {
    __attribute__((cleanup(surface_release))) surface s = {gltf, mesh};
    s.triangle_count = nm_first_triangle(mesh, mesh->size[NM_FACE]);
    NM_TRY(nm_gltf_face_channels(gltf, &s.channels, mesh) && nm_gltf_palette_of(gltf, &s.palette, mesh, NM_FACE));

    bool on_points = !has_channel_on(&s, NM_FACE) && !has_channel_on(&s, NM_CORNER);
    if (on_points && use_every_vertex && s.palette.count == 1)
        return (s.triangles = nm_corner_triangles(gltf->ctx, mesh)) && add_shared(&s);

    NM_TRY(s.faces = nm_element_owners(gltf->ctx, mesh));
    NM_TRY(!is_worth_merging(&s) || find_leaders(&s));
    if (!s.leaders && s.palette.count == 1)
        return add_split(&s);
    return (s.triangles = nm_corner_triangles(gltf->ctx, mesh)) && add_by_material(&s);
}
