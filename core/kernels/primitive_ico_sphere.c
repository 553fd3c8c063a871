// An icosahedron whose faces are cut into triangular lattices. Its own elements keep their indices; those that cut its
// edges follow, and then those inside its faces, from its last face to its first.
//
// In a face ABC cut n times over, row 0 is the corner C and row n is the side AB. Row i has the points 0 to i, from the
// side CA to the side CB.
#include "core/base/parallel.h"
#include "core/kernels/primitives.h"

enum { BASE_VERTS = 12, BASE_EDGES = 30, BASE_FACES = 20, BASE_RADIUS = 200 };

// As Blender gives it at this radius, which is a little off the regular solid.
static const nm_float3 base_positions[BASE_VERTS] = {
    {0, 0, -200},
    {144.72f, -105.144f, -89.443f},
    {-55.277f, -170.128f, -89.443f},
    {-178.885f, 0, -89.443f},
    {-55.277f, 170.128f, -89.443f},
    {144.72f, 105.144f, -89.443f},
    {55.277f, -170.128f, 89.443f},
    {-144.72f, -105.144f, 89.443f},
    {-144.72f, 105.144f, 89.443f},
    {55.277f, 170.128f, 89.443f},
    {178.885f, 0, 89.443f},
    {0, 0, 200},
};

// The corners, and where each lies in the unfolded net: in half edges across and in rows up.
static const struct {
    uint8_t verts[3], across[3], up[3];
} base_faces[BASE_FACES] = {
    {{0, 1, 2}, {2, 3, 1}, {0, 1, 1}},   {{1, 0, 5}, {3, 4, 5}, {1, 0, 1}},   {{0, 2, 3}, {10, 11, 9}, {0, 1, 1}},
    {{0, 3, 4}, {8, 9, 7}, {0, 1, 1}},   {{0, 4, 5}, {6, 7, 5}, {0, 1, 1}},   {{1, 5, 10}, {3, 5, 4}, {1, 1, 2}},
    {{2, 1, 6}, {1, 3, 2}, {1, 1, 2}},   {{3, 2, 7}, {9, 11, 10}, {1, 1, 2}}, {{4, 3, 8}, {7, 9, 8}, {1, 1, 2}},
    {{5, 4, 9}, {5, 7, 6}, {1, 1, 2}},   {{1, 10, 6}, {3, 4, 2}, {1, 2, 2}},  {{2, 6, 7}, {1, 2, 0}, {1, 2, 2}},
    {{3, 7, 8}, {9, 10, 8}, {1, 2, 2}},  {{4, 8, 9}, {7, 8, 6}, {1, 2, 2}},   {{5, 9, 10}, {5, 6, 4}, {1, 2, 2}},
    {{6, 10, 11}, {2, 4, 3}, {2, 2, 3}}, {{7, 6, 11}, {0, 2, 1}, {2, 2, 3}},  {{8, 7, 11}, {8, 10, 9}, {2, 2, 3}},
    {{9, 8, 11}, {6, 8, 7}, {2, 2, 3}},  {{10, 9, 11}, {4, 6, 5}, {2, 2, 3}},
};

typedef struct sphere {
    int segments; // of a base edge
    float radius;
    nm_int2 base_edges[BASE_EDGES];
    int face_edges[BASE_FACES][3]; // from each corner to the next
    nm_float3 *positions;
    nm_topology topology;
    nm_float2 *uvs;
} sphere;

// One base face, and where the elements inside it start.
typedef struct patch {
    const sphere *whole;
    int face;
    int first_vert, first_edge, first_face;
} patch;

typedef struct point {
    int row, at;
} point;

enum { SIDE_AB, SIDE_BC, SIDE_CA };

static void find_base_edges(sphere *job) {
    int count = 0;
    for (int face = 0; face < BASE_FACES; face++) {
        for (int i = 0; i < 3; i++) {
            int side = (i + SIDE_CA) % 3;
            int from = base_faces[face].verts[side], to = base_faces[face].verts[(side + 1) % 3];
            int edge = 0;
            while (edge < count && !(job->base_edges[edge].x == to && job->base_edges[edge].y == from))
                edge++;
            if (edge == count)
                job->base_edges[count++] = (nm_int2){from, to};
            job->face_edges[face][side] = edge;
        }
    }
}

static nm_float3 project(const sphere *job, nm_float3 position) {
    float length = nm_length(position);
    return length > 0 ? nm_scale(position, job->radius / length) : position;
}

// Cuts a chord into equal pieces, each from what the last has left, and lifts the cuts to the sphere.
static void cut_chord(const sphere *job, int first_vert, nm_float3 from, nm_float3 to, int pieces) {
    for (int i = 0; i < pieces - 1; i++) {
        from = nm_add(from, nm_scale(nm_sub(to, from), 1 / (float)(pieces - i)));
        job->positions[first_vert + i] = project(job, from);
    }
}

static int vert_on_edge(const sphere *job, int edge, int step) {
    if (step == 0 || step == job->segments)
        return step ? job->base_edges[edge].y : job->base_edges[edge].x;
    return BASE_VERTS + edge * (job->segments - 1) + step - 1;
}

// The last piece keeps the index of the whole.
static int piece_of_edge(const sphere *job, int edge, int step) {
    return step == job->segments - 1 ? edge : BASE_EDGES + edge * (job->segments - 1) + step;
}

static void cut_base_edges(const sphere *job, float radius) {
    for (int vert = 0; vert < BASE_VERTS; vert++)
        job->positions[vert] = nm_scale(base_positions[vert], radius / BASE_RADIUS);
    for (int edge = 0; edge < BASE_EDGES; edge++) {
        nm_int2 ends = job->base_edges[edge];
        cut_chord(job, vert_on_edge(job, edge, 1), job->positions[ends.x], job->positions[ends.y], job->segments);
        for (int step = 0; step < job->segments; step++)
            job->topology.edges[piece_of_edge(job, edge, step)] =
                (nm_int2){vert_on_edge(job, edge, step), vert_on_edge(job, edge, step + 1)};
    }
    for (int vert = 0; vert < BASE_VERTS && job->segments > 1; vert++)
        job->positions[vert] = project(job, job->positions[vert]);
}

static bool runs_with_edge(const patch *part, int side) {
    return part->whole->base_edges[part->whole->face_edges[part->face][side]].x == base_faces[part->face].verts[side];
}

// These two count steps in the face's direction, which may be against the edge's.
static int vert_on_side(const patch *part, int side, int step) {
    const sphere *job = part->whole;
    return vert_on_edge(job, job->face_edges[part->face][side],
                        runs_with_edge(part, side) ? step : job->segments - step);
}

static int piece_of_side(const patch *part, int side, int step) {
    const sphere *job = part->whole;
    return piece_of_edge(job, job->face_edges[part->face][side],
                         runs_with_edge(part, side) ? step : job->segments - 1 - step);
}

static int vert_at(const patch *part, point p) {
    int segments = part->whole->segments;
    if (p.row == segments)
        return vert_on_side(part, SIDE_AB, p.at);
    if (p.at == 0)
        return vert_on_side(part, SIDE_CA, p.row);
    if (p.at == p.row)
        return vert_on_side(part, SIDE_BC, segments - p.row);
    return part->first_vert + (p.row - 1) * (p.row - 2) / 2 + p.at - 1;
}

// The edge from a point to the next in its row. Inside a face these come first, each row's last ahead of its others.
static int row_edge(const patch *part, point p) {
    if (p.row == part->whole->segments)
        return piece_of_side(part, SIDE_AB, p.at);
    return part->first_edge + p.row * (p.row - 1) / 2 + (p.at + 1) % p.row;
}

// The edge from a point to the next row, towards B or towards A.
static int down_edge(const patch *part, point p, bool towards_b) {
    int segments = part->whole->segments;
    if (p.at == (towards_b ? p.row : 0))
        return towards_b ? piece_of_side(part, SIDE_BC, segments - 1 - p.row) : piece_of_side(part, SIDE_CA, p.row);
    return part->first_edge + segments * (segments - 1) / 2 + p.row * (p.row - 1) + 2 * p.at - !towards_b;
}

static nm_float2 uv_at(const patch *part, point p) {
    static const float row_heights[] = {0, 0.157461f, 0.314921f, 0.472382f};
    static const float columns[] = {0,         0.09091f,  0.181819f, 0.272728f, 0.363637f, 0.454546f,
                                    0.545455f, 0.636364f, 0.727273f, 0.818182f, 0.909091f, 1};
    int segments = part->whole->segments;
    int shares[] = {p.row - p.at, p.at, segments - p.row};
    nm_float2 uv = {0, 0};
    for (int i = 0; i < 3; i++) {
        float weight = (float)shares[i] / (float)segments;
        uv.x += weight * columns[base_faces[part->face].across[i]];
        uv.y += weight * row_heights[base_faces[part->face].up[i]];
    }
    return uv;
}

static void put_triangle(const patch *part, int face, const point points[3], nm_int3 edges) {
    const sphere *job = part->whole;
    job->topology.offsets[face] = 3 * face;
    ((nm_int3 *)job->topology.corner_edges)[face] = edges;
    for (int i = 0; i < 3; i++) {
        job->topology.corner_verts[3 * face + i] = vert_at(part, points[i]);
        if (job->uvs)
            job->uvs[3 * face + i] = uv_at(part, points[i]);
    }
}

// The triangle that hangs from a point.
static void put_upright(const patch *part, int face, point tip) {
    point left = {tip.row + 1, tip.at}, right = {tip.row + 1, tip.at + 1};
    put_triangle(part, face, (point[]){left, right, tip},
                 (nm_int3){row_edge(part, left), down_edge(part, tip, true), down_edge(part, tip, false)});
}

// The triangle that hangs from a point and the next in its row, and its three edges.
static void put_inverted(const patch *part, int face, point left) {
    point right = {left.row, left.at + 1}, tip = {left.row + 1, left.at + 1};
    nm_int3 edges = {down_edge(part, left, true), down_edge(part, right, false), row_edge(part, left)};
    put_triangle(part, face, (point[]){left, tip, right}, edges);
    const nm_topology *out = &part->whole->topology;
    nm_int3 verts = ((const nm_int3 *)out->corner_verts)[face];
    out->edges[edges.x] = (nm_int2){verts.x, verts.y};
    out->edges[edges.y] = (nm_int2){verts.z, verts.y};
    out->edges[edges.z] = (nm_int2){verts.x, verts.z};
}

// The triangles along the side CA come first, but the one at A, which keeps the index of the base face.
static void fill_row(const patch *part, int row) {
    const sphere *job = part->whole;
    put_upright(part, row == job->segments - 1 ? part->face : part->first_face + row, (point){row, 0});
    int face = part->first_face + job->segments - 1 + row * (row - 1);
    for (int at = 0; at < row; at++) {
        put_inverted(part, face++, (point){row, at});
        put_upright(part, face++, (point){row, at + 1});
    }
    if (row > 1)
        cut_chord(job, vert_at(part, (point){row, 1}), job->positions[vert_at(part, (point){row, 0})],
                  job->positions[vert_at(part, (point){row, row})], row);
}

static void fill_rows(void *data, int begin, int end) {
    const sphere *job = data;
    int n = job->segments;
    for (int i = begin; i < end; i++) {
        int earlier = i / n;
        patch part = {job, BASE_FACES - 1 - earlier,
                      .first_vert = BASE_VERTS + BASE_EDGES * (n - 1) + earlier * ((n - 1) * (n - 2) / 2),
                      .first_edge = BASE_EDGES * n + earlier * (3 * n * (n - 1) / 2),
                      .first_face = BASE_FACES + earlier * (n * n - 1)};
        fill_row(&part, i % n);
    }
}

nm_mesh *nm_mesh_ico_sphere(nm_ctx *ctx, int level, float radius, const nm_name *uv) {
    sphere job = {.segments = 1 << (level - 1), .radius = fabsf(radius)};
    int64_t faces = (int64_t)BASE_FACES * job.segments * job.segments;
    NM_AUTO nm_mesh *mesh = nm_primitive_new(ctx, faces / 2 + 2, 3 * faces / 2, faces, 3 * faces, true);
    NM_TRY(mesh && nm_topology_edit(ctx, &job.topology, mesh) && nm_primitive_add_uvs(ctx, &job.uvs, mesh, uv));
    job.positions = nm_positions_edit(ctx, mesh);
    find_base_edges(&job);
    cut_base_edges(&job, job.radius);
    NM_TRY(nm_parallel_for(ctx, BASE_FACES * job.segments, NM_GRAIN / 4 / job.segments, fill_rows, &job));
    return NM_TAKE(mesh);
}
