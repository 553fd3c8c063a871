#include "proto/gltf/leaders.h"

#include "core/geometry/normal_math.h"
#include "core/geometry/scatter.h"

// Bounds the work at the tip of a cone. A corner that matches only an older leader becomes a vertex of its own.
enum { RECENT_LEADERS = 16 };
enum { SAMPLED_FACES = 1024, LEAST_AGREEING = SAMPLED_FACES / 8 };

// Golden-ratio steps do not fall in step with the rows of a grid. Never the last face.
static int sampled_face(const nm_mesh *mesh, uint32_t sample) {
    return (int)((uint64_t)(sample * 0x9e3779b9U) * (uint64_t)(mesh->size[NM_FACE] - 1) >> 32);
}

NM_INLINE bool rows_agree(const void *values, size_t width, int a, int b) {
    const uint32_t *first = (const uint32_t *)values + a * width, *second = (const uint32_t *)values + b * width;
    if (width == 3)
        return ((first[0] ^ second[0]) | (first[1] ^ second[1]) | (first[2] ^ second[2])) == 0;
    for (size_t i = 0; i < width; i++)
        if (first[i] != second[i])
            return false;
    return true;
}

static bool faces_agree(const nm_gltf_channels *channels, const nm_gltf_palette *palette, int a, int b) {
    for (int i = 0; i < channels->count; i++) {
        const nm_gltf_channel *channel = &channels->items[i];
        if (channel->domain == NM_FACE && !rows_agree(channel->values, nm_types[channel->type].components, a, b))
            return false;
    }
    return !palette->choices || palette->choices[a] == palette->choices[b];
}

bool nm_gltf_is_worth_merging(const nm_mesh *mesh, const nm_gltf_channels *channels, const nm_gltf_palette *palette) {
    if (mesh->size[NM_FACE] <= SAMPLED_FACES || !nm_gltf_has_channel_on(channels, NM_FACE))
        return true;
    int agreeing = 0;
    for (uint32_t sample = 0; sample < SAMPLED_FACES; sample++) {
        int face = sampled_face(mesh, sample);
        agreeing += faces_agree(channels, palette, face, face + 1);
    }
    return agreeing >= LEAST_AGREEING;
}

bool nm_gltf_has_flat_stretches(const nm_mesh *mesh) {
    if (mesh->size[NM_FACE] <= SAMPLED_FACES)
        return true;
    int agreeing = 0;
    for (uint32_t sample = 0; sample < SAMPLED_FACES && agreeing < LEAST_AGREEING; sample++) {
        int face = sampled_face(mesh, sample);
        nm_float3 a = nm_unit_or(nm_newell_vector(mesh, face), (nm_float3){0, 0, 1});
        nm_float3 b = nm_unit_or(nm_newell_vector(mesh, face + 1), (nm_float3){0, 0, 1});
        agreeing += a.x == b.x && a.y == b.y && a.z == b.z;
    }
    return agreeing >= LEAST_AGREEING;
}

// Values that corners must agree in.
typedef struct criterion {
    const void *values;
    size_t width;
    bool on_faces;
} criterion;

typedef struct election {
    const int32_t *verts, *faces; // of the corners
    const criterion *criteria;
    int criterion_count;
    int32_t *latest;  // for each vertex, its last leader so far, or -1
    int32_t *earlier; // for each leader, the one before it at its vertex, or -1
    int32_t *leaders;
} election;

NM_INLINE bool corners_agree(const election *e, int a, int b) {
    for (const criterion *c = e->criteria; c < e->criteria + e->criterion_count; c++)
        if (!rows_agree(c->values, c->width, c->on_faces ? e->faces[a] : a, c->on_faces ? e->faces[b] : b))
            return false;
    return true;
}

NM_INLINE int find_leader(const election *e, int latest, int corner) {
    for (int other = latest, tried = 0; other >= 0 && tried < RECENT_LEADERS; other = e->earlier[other], tried++)
        if (corners_agree(e, other, corner))
            return other;
    return corner;
}

static void elect_leaders(void *data, int begin, int end, nm_key_range owned) {
    const election e = *(const election *)data;
    for (int corner = begin; corner < end; corner++) {
        int vert = e.verts[corner];
        if (nm_owns_key(owned, vert) && (e.leaders[corner] = find_leader(&e, e.latest[vert], corner)) == corner) {
            e.earlier[corner] = e.latest[vert];
            e.latest[vert] = corner;
        }
    }
}

int32_t *nm_gltf_find_leaders(nm_ctx *ctx, const nm_mesh *mesh, const int32_t *faces, const nm_gltf_channels *channels,
                              const nm_gltf_palette *palette) {
    int corners = mesh->size[NM_CORNER], count = 0;
    NM_AUTO criterion *criteria = NM_NEW(ctx, criterion, channels->count + 1LL);
    NM_AUTO int32_t *latest = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, mesh->size[NM_POINT]);
    NM_AUTO int32_t *earlier = NM_NEW(ctx, int32_t, corners);
    NM_AUTO int32_t *leaders = NM_NEW(ctx, int32_t, corners);
    NM_TRY(criteria && latest && earlier && leaders);
    for (const nm_gltf_channel *channel = channels->items; channel < channels->items + channels->count; channel++)
        if (channel->domain != NM_POINT)
            criteria[count++] =
                (criterion){channel->values, nm_types[channel->type].components, channel->domain == NM_FACE};
    if (palette->choices)
        criteria[count++] = (criterion){palette->choices, 1, true};
    election e = {mesh->corner_verts, faces, criteria, count, latest, earlier, leaders};
    NM_TRY(nm_scatter(ctx, mesh->corner_verts, corners, mesh->size[NM_POINT], elect_leaders, &e));
    return NM_TAKE(leaders);
}
