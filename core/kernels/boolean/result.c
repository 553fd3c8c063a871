// Makes a mesh of a boolean's polygons, with the attributes of the elements that they came from. New vertices and edges
// get each type's default, as in Blender.
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mix.h"
#include "core/kernels/boolean/parts.h"

enum { NONE = -1 };

typedef struct builder {
    const nm_boolean *job;
    const nm_polygons *polygons;
    nm_mesh *mesh;
    const int32_t *corner_sources; // the corner of its face that each lies on, or NONE
} builder;

static bool carry(const builder *b, nm_domain domain, const int32_t *sources) {
    nm_ctx *ctx = b->job->ctx;
    NM_EACH_ATTRIBUTE (attribute, b->job->mesh) {
        if (attribute->domain == domain && attribute != b->job->mesh->attributes)
            NM_TRY(nm_attribute_put(
                ctx, b->mesh, attribute->name, domain, attribute->type,
                nm_array_gathered(ctx, attribute->type, attribute->data, sources, b->mesh->size[domain])));
    }
    return true;
}

// Blender's Exact solver numbers a vertex within its operand, then reads that number among all operands' vertices.
static int vertex_source(const nm_boolean *job, int point) {
    if (point >= job->vertex_points)
        return NONE;
    int vert = job->point_verts[point];
    if (job->options.solver != NM_SOLVER_EXACT)
        return vert;
    return vert - job->first_verts[nm_group_containing(job->first_verts, job->operand_count, vert)];
}

// Only the Float solver keeps the edges and vertices that no face uses. Flags their points, and lists the edges.
static bool find_loose(const nm_boolean *job, nm_mask *edges, int32_t *used) {
    const nm_mesh *mesh = job->mesh;
    NM_AUTO bool *edge_in_face = NM_NEW_ZEROED(job->ctx, bool, mesh->size[NM_EDGE]);
    NM_AUTO bool *vert_in_face = NM_NEW_ZEROED(job->ctx, bool, mesh->size[NM_POINT]);
    NM_TRY(edge_in_face && vert_in_face);
    for (int corner = 0; corner < mesh->size[NM_CORNER]; corner++)
        edge_in_face[mesh->corner_edges[corner]] = vert_in_face[mesh->corner_verts[corner]] = true;
    for (int vert = 0; vert < mesh->size[NM_POINT]; vert++)
        used[job->vert_points[vert]] |= !vert_in_face[vert];
    for (int edge = 0; edge < mesh->size[NM_EDGE]; edge++) {
        int from = job->vert_points[mesh->edges[edge].x], to = job->vert_points[mesh->edges[edge].y];
        edge_in_face[edge] |= from == to;
        if (!edge_in_face[edge])
            used[from] = used[to] = true;
    }
    return nm_mask_from_flags(job->ctx, edges, edge_in_face, mesh->size[NM_EDGE], false);
}

static nm_mesh *build_topology(builder *b, nm_mask *loose_edges) {
    const nm_boolean *job = b->job;
    const nm_polygons *polygons = b->polygons;
    int corners = polygons->offsets[polygons->count], point_count = job->points->count;
    NM_AUTO int32_t *verts = NM_NEW_ZEROED(job->ctx, int32_t, point_count); // first whether each point is one
    NM_TRY(verts && (job->options.solver != NM_SOLVER_FLOAT || find_loose(job, loose_edges, verts)));
    for (int corner = 0; corner < corners; corner++)
        verts[polygons->points[corner]] = true;
    int count = 0;
    for (int point = 0; point < point_count; point++)
        count += verts[point];
    NM_AUTO nm_mesh *mesh = nm_mesh_new(job->ctx, count, loose_edges->count, polygons->count, corners);
    NM_AUTO int32_t *sources = NM_NEW(job->ctx, int32_t, count);
    nm_topology topology;
    NM_TRY(mesh && sources && nm_topology_edit(job->ctx, &topology, mesh));
    nm_float3 *positions = nm_positions_edit(job->ctx, mesh);
    for (int i = 0, vert = 0; vert < count; i++) {
        int point = job->point_order ? job->point_order[i] : i;
        if (!verts[point])
            continue;
        sources[vert] = vertex_source(job, point);
        positions[vert] = point < job->vertex_points ? nm_positions(job->mesh)[job->point_verts[point]]
                                                     : nm_rounded_point(job->points, point);
        verts[point] = vert++;
    }
    for (int i = 0; i < loose_edges->count; i++) {
        nm_int2 edge = job->mesh->edges[nm_mask_at(loose_edges, i)];
        topology.edges[i] = (nm_int2){verts[job->vert_points[edge.x]], verts[job->vert_points[edge.y]]};
    }
    for (int face = 0; face < polygons->count; face++)
        topology.offsets[face] = polygons->offsets[face];
    for (int corner = 0; corner < corners; corner++)
        topology.corner_verts[corner] = verts[polygons->points[corner]];
    b->mesh = mesh;
    NM_TRY(nm_mesh_complete_edges(job->ctx, mesh) && carry(b, NM_POINT, sources));
    return NM_TAKE(mesh);
}

static int32_t *find_corner_sources(const builder *b) {
    const nm_boolean *job = b->job;
    const nm_polygons *polygons = b->polygons;
    NM_AUTO int32_t *sources = NM_NEW(job->ctx, int32_t, b->mesh->size[NM_CORNER]);
    NM_AUTO int32_t *at_point = nm_array_filled(job->ctx, NM_INT, &(int32_t){NONE}, job->points->count);
    NM_TRY(sources && at_point);
    const int32_t *verts = job->mesh->corner_verts;
    for (int i = 0; i < polygons->count; i++) {
        int face = polygons->faces[i], first = job->mesh->offsets[face], end = job->mesh->offsets[face + 1];
        for (int corner = first; corner < end && (i == 0 || polygons->faces[i - 1] != face); corner++)
            at_point[job->vert_points[verts[corner]]] = corner;
        for (int corner = polygons->offsets[i]; corner < polygons->offsets[i + 1]; corner++) {
            int source = at_point[polygons->points[corner]];
            sources[corner] = source >= first ? source : NONE;
        }
    }
    return NM_TAKE(sources);
}

// The edge of the polygon's face that leaves one corner in the direction of another, or NONE.
static int edge_towards(const builder *b, int polygon, int from, int to) {
    const nm_mesh *source = b->job->mesh;
    int corner = b->corner_sources[from], face = b->polygons->faces[polygon];
    if (corner == NONE)
        return NONE;
    nm_float3 origin = nm_positions(source)[source->corner_verts[corner]];
    nm_float3 direction = nm_normalize(nm_sub(nm_positions(b->mesh)[b->mesh->corner_verts[to]], origin));
    int neighbours[2] = {nm_next_corner(source, face, corner), nm_previous_corner(source, face, corner)};
    for (int i = 0; i < 2; i++) {
        nm_float3 along = nm_normalize(nm_sub(nm_positions(source)[source->corner_verts[neighbours[i]]], origin));
        if (nm_distance(direction, along) < 1e-3f)
            return source->corner_edges[i == 0 ? corner : neighbours[i]];
    }
    return NONE;
}

// Manifold tells nothing of edges. One that starts on an operand's edge is that edge, and one between the faces of two
// operands is an intersection.
static bool trace_manifold_edges(const builder *b, int32_t *sources, bool *intersecting) {
    NM_AUTO int32_t *operands = nm_array_filled(b->job->ctx, NM_INT, &(int32_t){NONE}, b->mesh->size[NM_EDGE]);
    NM_TRY(operands);
    for (int i = 0; i < b->polygons->count; i++) {
        NM_TRY(nm_poll_at(b->job->ctx, i));
        int operand = b->job->face_operands[b->polygons->faces[i]];
        for (int corner = b->mesh->offsets[i]; corner < b->mesh->offsets[i + 1]; corner++) {
            int edge = b->mesh->corner_edges[corner], next = nm_next_corner(b->mesh, i, corner);
            int source = NM_MAX(edge_towards(b, i, corner, next), edge_towards(b, i, next, corner));
            sources[edge] = NM_MAX(sources[edge], source);
            intersecting[edge] |= operands[edge] != NONE && operands[edge] != operand;
            operands[edge] = operand;
        }
    }
    return true;
}

static bool carry_edges(const builder *b, const nm_mask *loose) {
    const nm_boolean *job = b->job;
    const nm_name *name = job->options.intersecting_edges;
    if (!name && !nm_has_attributes(job->mesh, NM_EDGE))
        return true;
    NM_AUTO int32_t *sources = nm_array_filled(job->ctx, NM_INT, &(int32_t){NONE}, b->mesh->size[NM_EDGE]);
    NM_AUTO bool *intersecting = NM_NEW_ZEROED(job->ctx, bool, b->mesh->size[NM_EDGE]);
    NM_TRY(sources && intersecting);
    for (int i = 0; i < loose->count; i++)
        sources[i] = nm_mask_at(loose, i);
    for (int corner = 0; corner < b->mesh->size[NM_CORNER]; corner++) {
        int edge = b->mesh->corner_edges[corner], lies_on = b->polygons->edges[corner];
        sources[edge] = lies_on < NM_ON_CUT ? lies_on : sources[edge];
        intersecting[edge] = lies_on == NM_ON_CUT;
    }
    NM_TRY(job->options.solver != NM_SOLVER_MANIFOLD || trace_manifold_edges(b, sources, intersecting));
    return carry(b, NM_EDGE, sources) &&
           (!name || nm_attribute_put(job->ctx, b->mesh, name, NM_EDGE, NM_BOOL, NM_TAKE(intersecting)));
}

// Mean value coordinates (Hormann and Floater, 2006) of a place in a face with this unit normal.
static void weigh_corners(float *weights, const nm_mesh *mesh, int face, nm_float3 normal, nm_float3 place) {
    int first = mesh->offsets[face], count = mesh->offsets[face + 1] - first;
    double total = 0;
    for (int i = 0; i < count; i++)
        weights[i] = 0;
    for (int i = 0; i < count; i++) {
        int next = (i + 1) % count;
        nm_float3 a = nm_sub(nm_positions(mesh)[mesh->corner_verts[first + i]], place);
        nm_float3 b = nm_sub(nm_positions(mesh)[mesh->corner_verts[first + next]], place);
        a = nm_sub(a, nm_scale(normal, nm_dot(a, normal)));
        b = nm_sub(b, nm_scale(normal, nm_dot(b, normal)));
        float to_a = nm_length(a), to_b = nm_length(b), area = nm_dot(nm_cross(a, b), normal), along = nm_dot(a, b);
        if (along <= 0 && fabsf(area) <= 1e-6f * (to_a + to_b) * (to_a + to_b)) { // on this edge
            for (int j = 0; j < count; j++)
                weights[j] = 0;
            weights[next] = to_a > 0 ? to_a / (to_a + to_b) : 0;
            weights[i] = 1 - weights[next];
            return;
        }
        float half_tangent = along > 0 ? area / (to_a * to_b + along) : (to_a * to_b - along) / area;
        weights[i] += half_tangent / to_a;
        weights[next] += half_tangent / to_b;
        total += half_tangent / to_a + half_tangent / to_b;
    }
    for (int i = 0; i < count; i++)
        weights[i] = total != 0 ? (float)(weights[i] / total) : 1.0f / count;
}

static nm_float3 face_normal(const nm_mesh *mesh, int face) {
    const nm_float3 *positions = nm_positions(mesh);
    nm_float3 sum = {0}, origin = positions[mesh->corner_verts[mesh->offsets[face]]];
    for (int corner = mesh->offsets[face] + 1; corner + 1 < mesh->offsets[face + 1]; corner++)
        sum = nm_add(sum, nm_cross(nm_sub(positions[mesh->corner_verts[corner]], origin),
                                   nm_sub(positions[mesh->corner_verts[corner + 1]], origin)));
    return nm_normalize(sum);
}

// Unlike elsewhere, a boolean is true only if most of the weight is.
static bool blend(nm_ctx *ctx, void *out, const nm_attribute *attribute, nm_groups group, const float *weights) {
    if (attribute->type != NM_BOOL)
        return nm_mix_groups(ctx, out, attribute->type, attribute->data, group, weights);
    float share = 0;
    for (int i = 0; i < group.offsets[1]; i++)
        share += ((const bool *)attribute->data)[group.indices[i]] ? weights[i] : 0;
    *(bool *)out = share >= 0.5f;
    return true;
}

// The corners of one polygon that lie on none of its face's.
static bool blend_new_corners(const builder *b, int polygon, void *const *targets) {
    nm_ctx *ctx = b->job->ctx;
    const nm_mesh *source = b->job->mesh;
    int face = b->polygons->faces[polygon], first = source->offsets[face], size = source->offsets[face + 1] - first;
    NM_AUTO float *weights = NM_NEW(ctx, float, size);
    NM_AUTO int32_t *members = NM_NEW(ctx, int32_t, size);
    NM_TRY(weights && members);
    nm_float3 normal = face_normal(source, face);
    for (int corner = b->mesh->offsets[polygon]; corner < b->mesh->offsets[polygon + 1]; corner++) {
        if (b->corner_sources[corner] != NONE)
            continue;
        NM_TRY(size < 256 || nm_poll(ctx));
        weigh_corners(weights, source, face, normal, nm_positions(b->mesh)[b->mesh->corner_verts[corner]]);
        int32_t offsets[2] = {0, 0};
        for (int i = 0; i < size; i++) {
            members[offsets[1]] = first + i;
            weights[offsets[1]] = weights[i];
            offsets[1] += weights[i] != 0;
        }
        for (int i = 0; i < source->attribute_count; i++) {
            const nm_attribute *attribute = &source->attributes[i];
            NM_TRY(!targets[i] || blend(ctx, (char *)targets[i] + corner * nm_type_size(attribute->type), attribute,
                                        (nm_groups){offsets, members, 1}, weights));
        }
    }
    return nm_poll(ctx);
}

static bool has_new_corners(const builder *b, int polygon) {
    for (int corner = b->mesh->offsets[polygon]; corner < b->mesh->offsets[polygon + 1]; corner++) {
        if (b->corner_sources[corner] == NONE)
            return true;
    }
    return false;
}

// Blender's Float solver leaves the corners of a face that it cuts at their defaults.
static void forget_cut_corners(const builder *b, int32_t *corner_sources) {
    for (int i = 0; i < b->polygons->count; i++) {
        bool is_cut = has_new_corners(b, i);
        for (int corner = b->mesh->offsets[i]; is_cut && corner < b->mesh->offsets[i + 1]; corner++)
            corner_sources[corner] = NONE;
    }
}

static bool blend_corners(const builder *b) {
    const nm_mesh *source = b->job->mesh;
    NM_AUTO void **targets = NM_NEW_ZEROED(b->job->ctx, void *, source->attribute_count);
    NM_TRY(targets);
    NM_EACH_ATTRIBUTE (attribute, source) {
        if (attribute->domain != NM_CORNER)
            continue;
        void **target = &targets[attribute - source->attributes];
        *target = nm_attribute_edit(b->job->ctx, b->mesh, attribute->name->text, NM_CORNER, attribute->type);
        NM_TRY(*target);
    }
    for (int i = 0; i < b->polygons->count; i++)
        NM_TRY(!has_new_corners(b, i) || blend_new_corners(b, i, targets));
    return true;
}

nm_mesh *nm_boolean_result(const nm_boolean *job, const nm_polygons *polygons) {
    builder b = {job, polygons};
    NM_AUTO_MASK loose_edges = {0};
    NM_AUTO nm_mesh *mesh = build_topology(&b, &loose_edges);
    NM_TRY(mesh);
    NM_AUTO int32_t *corner_sources = find_corner_sources(&b);
    b.corner_sources = corner_sources;
    NM_TRY(corner_sources && carry_edges(&b, &loose_edges) && carry(&b, NM_FACE, polygons->faces));
    bool is_float = job->options.solver == NM_SOLVER_FLOAT;
    if (is_float)
        forget_cut_corners(&b, corner_sources);
    NM_TRY(carry(&b, NM_CORNER, corner_sources));
    NM_TRY(is_float || !nm_has_attributes(job->mesh, NM_CORNER) || blend_corners(&b));
    NM_TRY(nm_component_inherit(job->ctx, mesh, job->mesh));
    return NM_TAKE(mesh);
}
