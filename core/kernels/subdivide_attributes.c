// Values are blended between the four corners of each patch. On a face that is no quad, those are first blended
// themselves, which shows in how integers round.
#include "core/base/parallel.h"
#include "core/geometry/attributes.h"
#include "core/geometry/mix.h"
#include "core/kernels/subdivide_layout.h"

#include <string.h>

typedef struct blending {
    nm_ctx *ctx;
    const nm_mesh *mesh;
    int segments;
    const int32_t *first_corners; // of each edge, whose face gives the edge's new vertices their values; or -1
    bool all_quads;

    nm_domain domain; // points or corners
    nm_type type;
    const char *source;
    const char *middles, *centres; // of the edges at each corner, and of each face, unless all are quads
    char *out;
} blending;

typedef struct patch_values {
    _Alignas(float) char bytes[4 * sizeof(nm_mat4)];
    bool quartered; // the values are those of each quarter in turn
} patch_values;

// `floats` is how many a value has if it blends as plain floats, else 0. It is a constant wherever it is passed.
NM_INLINE size_t value_size(const blending *job, int floats) {
    return floats ? floats * sizeof(float) : nm_type_size(job->type);
}

NM_INLINE int source_of(const blending *job, int corner) {
    return job->domain == NM_POINT ? job->mesh->corner_verts[corner] : corner;
}

// Vectors get Blender's last bits if a quad is first cut in four. Those decide ties between diagonals, for one.
static void quarter_vectors(patch_values *values) {
    nm_float3 *v = (nm_float3 *)values->bytes, centre = {0, 0, 0}, corners[4], middles[4];
    for (int i = 0; i < 4; i++) {
        corners[i] = v[i];
        middles[i] = nm_lerp(v[i], v[(i + 1) % 4], 0.5f);
        centre = nm_add(centre, nm_scale(v[i], 0.25f));
    }
    for (int i = 0; i < 4; i++, v += 4) {
        v[i] = corners[i];
        v[(i + 1) % 4] = middles[i];
        v[(i + 2) % 4] = centre;
        v[(i + 3) % 4] = middles[(i + 3) % 4];
    }
    values->quartered = true;
}

NM_INLINE void read_patch(patch_values *out, const blending *job, int floats, const nm_patch *p, int face) {
    size_t size = value_size(job, floats);
    int corner = p->first_corner + p->own;
    out->quartered = false;
    if (nm_patch_is_quad(p)) {
        for (int i = 0; i < 4; i++)
            memcpy(out->bytes + i * size, job->source + size * source_of(job, corner + i), size);
        if (floats == 3 && p->size > 2)
            quarter_vectors(out);
        return;
    }
    memcpy(out->bytes, job->source + size * source_of(job, corner), size);
    memcpy(out->bytes + size, job->middles + size * 2 * corner, size);
    memcpy(out->bytes + 2 * size, job->centres + size * face, size);
    memcpy(out->bytes + 3 * size, job->middles + size * (2 * corner + 1), size);
}

// A boolean is true if any that counts is.
NM_INLINE void blend(const blending *job, int floats, size_t index, const patch_values *values, float u, float v) {
    const float *in = (const float *)values->bytes;
    if (floats == 3 && values->quartered) {
        bool right = u >= 0.5f, top = v >= 0.5f;
        in += 4 * floats * (top ? 3 - right : right);
        u = 2 * u - (float)right;
        v = 2 * v - (float)top;
    }
    const float weights[] = {(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v};
    char *out = job->out + index * value_size(job, floats);
    if (floats) {
        for (int n = 0; n < floats; n++)
            ((float *)out)[n] = in[n] * weights[0] + in[floats + n] * weights[1] + in[2 * floats + n] * weights[2] +
                                in[3 * floats + n] * weights[3];
    } else if (job->type == NM_BOOL) {
        *out = false;
        for (int i = 0; i < 4; i++)
            *out |= values->bytes[i] && weights[i] > 0;
    } else {
        nm_mix_four(out, job->type, values->bytes, (const int32_t[]){0, 1, 2, 3}, weights);
    }
}

NM_INLINE void blend_row(const blending *job, int floats, const nm_patch *p, const patch_values *values, int y) {
    float step = 1 / (float)p->size, v = (float)y * step;
    if (job->domain == NM_POINT) {
        for (int x = 0; x <= p->size; x++) {
            if (nm_patch_owns_new_vert(p, job->first_corners, x, y))
                blend(job, floats, nm_patch_vert(p, x, y), values, (float)x * step, v);
        }
        return;
    }
    for (int x = 0; x < p->size && y < p->size; x++) {
        size_t first = 4 * (size_t)nm_patch_cell(p, x, y);
        float u = (float)x * step;
        blend(job, floats, first, values, u, v);
        blend(job, floats, first + 1, values, u + step, v);
        blend(job, floats, first + 2, values, u + step, v + step);
        blend(job, floats, first + 3, values, u, v + step);
    }
}

NM_INLINE void blend_faces_as(const blending *job, int floats, int begin, int end) {
    for (int face = begin; face < end; face++) {
        nm_patch patch = nm_patch_of(job->mesh, job->segments, face);
        int parts = 0;
        do {
            if (!nm_poll_at(job->ctx, ++parts))
                return;
            patch_values values;
            read_patch(&values, job, floats, &patch, face);
            for (int y = 0; y <= patch.size; y++) {
                if (y % 16 == 15 && !nm_poll(job->ctx))
                    return;
                blend_row(job, floats, &patch, &values, y);
            }
        } while (nm_patch_advance(&patch));
    }
}

static void blend_faces(void *data, int begin, int end) {
    blending job = *(const blending *)data;
    if (job.type == NM_FLOAT)
        blend_faces_as(&job, 1, begin, end);
    else if (job.type == NM_FLOAT2)
        blend_faces_as(&job, 2, begin, end);
    else if (job.type == NM_VECTOR)
        blend_faces_as(&job, 3, begin, end);
    else
        blend_faces_as(&job, 0, begin, end);
}

static bool blend_loose_edge(const blending *job, int edge) {
    enum { BATCH = 64 };
    nm_int2 own = job->mesh->edges[edge], ends[BATCH];
    float factors[BATCH];
    char *out = job->out + nm_type_size(job->type) * nm_vert_on_edge(job->mesh, job->segments, edge, 1);
    if (job->type == NM_BOOL)
        return nm_fill(job->ctx, out, NM_BOOL, &(bool){job->source[own.x] || job->source[own.y]}, job->segments - 1);
    for (int step = 1; step < job->segments; step += BATCH, out += BATCH * nm_type_size(job->type)) {
        int count = NM_MIN(BATCH, job->segments - step);
        for (int i = 0; i < count; i++) {
            ends[i] = own;
            factors[i] = (float)(step + i) / (float)job->segments;
        }
        NM_TRY(nm_mix_pairs(job->ctx, out, job->type, job->source, ends, factors, count));
    }
    return true;
}

static void blend_loose_edges(void *data, int begin, int end) {
    const blending *job = data;
    for (int edge = begin; edge < end; edge++) {
        if (job->first_corners[edge] < 0 && !blend_loose_edge(job, edge))
            return;
    }
}

// Halfway from each corner to the next and to the one before. A rotation's sign depends on the end that it starts from,
// and for the latter Blender takes another end on points than on corners.
static void *blend_middles(const blending *job) {
    const nm_mesh *mesh = job->mesh;
    int count = 2 * mesh->size[NM_CORNER];
    NM_AUTO nm_int2 *pairs = NM_NEW(job->ctx, nm_int2, count);
    NM_AUTO void *middles = nm_alloc(job->ctx, count, nm_type_size(job->type));
    NM_TRY(pairs && middles);
    for (int face = 0; face < mesh->size[NM_FACE]; face++) {
        NM_TRY(nm_poll_at(job->ctx, face));
        for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1]; corner++) {
            int next = nm_next_corner(mesh, face, corner), from = source_of(job, corner), to = source_of(job, next);
            pairs[2 * corner] = (nm_int2){from, to};
            pairs[2 * next + 1] = job->domain == NM_POINT ? (nm_int2){to, from} : (nm_int2){from, to};
        }
    }
    NM_TRY(nm_mix_pairs(job->ctx, middles, job->type, job->source, pairs, NULL, count));
    return NM_TAKE(middles);
}

static bool blend_attribute(blending job) {
    nm_ctx *ctx = job.ctx;
    const nm_mesh *mesh = job.mesh;
    nm_groups faces = {mesh->offsets, job.domain == NM_POINT ? mesh->corner_verts : NULL, mesh->size[NM_FACE]};
    NM_AUTO void *middles = NULL;
    NM_AUTO void *centres = NULL;
    if (!job.all_quads) {
        job.middles = middles = blend_middles(&job);
        job.centres = centres = nm_alloc(ctx, faces.count, nm_type_size(job.type));
        NM_TRY(middles && centres && nm_mix_shares(ctx, centres, job.type, job.source, faces));
    }
    NM_TRY(nm_parallel_for(ctx, faces.count, nm_subdivision_grain(job.segments), blend_faces, &job));
    return job.domain == NM_CORNER ||
           (nm_copy(ctx, job.out, job.type, job.source, mesh->size[NM_POINT]) &&
            nm_parallel_for(ctx, mesh->size[NM_EDGE], 1 + NM_GRAIN / job.segments, blend_loose_edges, &job));
}

// Blender keeps custom normals on any other domain.
static bool is_dropped(const nm_attribute *attribute) {
    return attribute->domain == NM_CORNER && strcmp(attribute->name->text, "custom_normal") == 0;
}

typedef struct listing {
    int32_t *sources;
    const int32_t *offsets; // of the faces, or NULL for edges
    int parts;              // for each corner or edge
} listing;

static void list_sources(void *data, int begin, int end) {
    listing job = *(const listing *)data;
    for (int source = begin; source < end; source++) {
        int first = job.offsets ? job.offsets[source] : source,
            next = job.offsets ? job.offsets[source + 1] : first + 1;
        for (int i = first * job.parts; i < next * job.parts; i++)
            job.sources[i] = source;
    }
}

// The parts of an edge or a face take its values. Edges within a face get defaults.
static bool copy_to_parts(nm_ctx *ctx, nm_mesh *result, const nm_mesh *mesh, nm_domain domain, int segments) {
    bool on_faces = domain == NM_FACE;
    NM_AUTO int32_t *sources = NULL;
    NM_EACH_ATTRIBUTE (attribute, mesh) {
        if (attribute->domain != domain || attribute->single)
            continue;
        if (!sources) {
            NM_TRY(sources = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, result->size[domain]));
            listing job = {sources, on_faces ? mesh->offsets : NULL, on_faces ? segments * segments / 4 : segments};
            NM_TRY(nm_parallel_for(ctx, mesh->size[domain], 1 + NM_GRAIN / job.parts, list_sources, &job));
        }
        NM_TRY(
            nm_attribute_put(ctx, result, attribute->name, domain, attribute->type,
                             nm_array_gathered(ctx, attribute->type, attribute->data, sources, result->size[domain])));
    }
    return true;
}

const int32_t *nm_first_corners(nm_ctx *ctx, const nm_mesh *mesh, nm_domain domain) {
    const int32_t *elements = domain == NM_EDGE ? mesh->corner_edges : mesh->corner_verts;
    int32_t *corners = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, mesh->size[domain]);
    for (int corner = mesh->size[NM_CORNER] - 1; corners && corner >= 0; corner--)
        corners[elements[corner]] = corner;
    return corners;
}

bool nm_subdivide_attributes(nm_ctx *ctx, nm_mesh *result, const nm_mesh *mesh, int segments, const char *const *skip) {
    NM_AUTO const int32_t *first_corners = nm_first_corners(ctx, mesh, NM_EDGE);
    NM_TRY(first_corners);
    blending job = {ctx, mesh, segments, first_corners, true};
    for (int face = 0; job.all_quads && face < mesh->size[NM_FACE]; face++)
        job.all_quads = mesh->offsets[face + 1] - mesh->offsets[face] == 4;
    NM_EACH_ATTRIBUTE (attribute, mesh) {
        if (is_dropped(attribute) || nm_names_contain(skip, attribute->name->text))
            continue;
        NM_TRY(!attribute->single || nm_attribute_repeat(ctx, result, attribute));
        if (attribute->single || attribute->domain == NM_EDGE || attribute->domain == NM_FACE)
            continue;
        job.domain = attribute->domain;
        job.type = attribute->type;
        job.source = attribute->data;
        job.out = attribute == mesh->attributes ? nm_retain(nm_positions(result))
                                                : nm_alloc(ctx, result->size[job.domain], nm_type_size(job.type));
        NM_TRY(nm_attribute_put(ctx, result, attribute->name, job.domain, job.type, job.out) && blend_attribute(job));
    }
    return copy_to_parts(ctx, result, mesh, NM_EDGE, segments) && copy_to_parts(ctx, result, mesh, NM_FACE, segments);
}
