// Lays a boolean's operands end to end, as exact points and triangles.
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mesh_triangles.h"
#include "core/kernels/boolean/parts.h"
#include "core/kernels/join.h"

static void destroy(void *block) {
    nm_boolean *job = block;
    const void *owned[] = {job->mesh,   job->first_verts, job->first_faces,     job->face_operands,
                           job->points, job->vert_points, job->point_verts,     job->triangles,
                           job->boxes,  job->fragments,   job->points_on_edges, job->point_order};
    for (int i = 0; i < NM_COUNT_OF(owned); i++)
        nm_release(owned[i]);
}

// What is subtracted from keeps its slots, and has at least one. Other operands add their materials, and a face of
// theirs without one gets the first slot.
static bool add_materials(nm_ctx *ctx, nm_mesh *whole, int32_t *indices, const nm_mesh *operand, bool keeps_slots) {
    int count = operand->material_count;
    NM_AUTO int32_t *slots = NM_NEW_ZEROED(ctx, int32_t, (int64_t)count + 1);
    NM_TRY(slots);
    for (int i = 0; keeps_slots && i < NM_MAX(count, 1); i++) {
        slots[i] = i;
        NM_TRY(nm_material_append(ctx, whole, i < count ? operand->materials[i] : NULL));
    }
    for (int i = 0; !keeps_slots && i < count; i++) {
        slots[i] = operand->materials[i] ? nm_material_slot(ctx, whole, operand->materials[i]) : 0;
        NM_TRY(slots[i] >= 0);
    }
    const int32_t *own = nm_attribute_data(operand, "material_index", NM_FACE, NM_INT);
    for (int face = 0; face < operand->size[NM_FACE]; face++)
        indices[face] = slots[own ? NM_CLAMP(own[face], 0, count) : 0];
    return true;
}

nm_mesh *nm_join_operands(nm_ctx *ctx, const nm_mesh **operands, int count, const nm_boolean_options *options) {
    NM_AUTO const nm_mesh **filled = NM_NEW(ctx, const nm_mesh *, count);
    NM_TRY(filled);
    int filled_count = 0;
    for (int i = 0; i < count; i++) {
        if (!nm_component_is_empty(operands[i]))
            filled[filled_count++] = operands[i];
    }
    NM_AUTO nm_mesh *joined =
        filled_count ? nm_join_components(ctx, filled, filled_count) : nm_mesh_new(ctx, 0, 0, 0, 0);
    NM_AUTO nm_mesh *mesh = joined ? nm_component_copy(ctx, joined) : NULL;
    NM_TRY(mesh);
    NM_AUTO int32_t *indices = NM_NEW(ctx, int32_t, mesh->size[NM_FACE]);
    NM_TRY(indices);
    while (mesh->material_count > 0)
        nm_release(mesh->materials[--mesh->material_count]);
    for (int i = 0, face = 0; i < count; face += operands[i++]->size[NM_FACE])
        NM_TRY(add_materials(ctx, mesh, indices + face, operands[i], i == 0 && options->first_keeps_slots));
    // Blender's other solvers keep the numbers that joining gives, though those count empty slots.
    if (options->solver == NM_SOLVER_FLOAT && count > 1 && nm_attribute_find(mesh, "material_index"))
        NM_TRY(nm_attribute_set(ctx, mesh, "material_index", NM_FACE, NM_INT, NM_TAKE(indices)));
    return NM_TAKE(mesh);
}

static bool number_operands(nm_boolean *job, const nm_mesh **operands) {
    int count = job->operand_count;
    job->first_verts = NM_NEW_ZEROED(job->ctx, int32_t, (int64_t)count + 1);
    job->first_faces = NM_NEW_ZEROED(job->ctx, int32_t, (int64_t)count + 1);
    job->face_operands = NM_NEW(job->ctx, int32_t, job->mesh->size[NM_FACE]);
    NM_TRY(job->first_verts && job->first_faces && job->face_operands);
    for (int i = 0; i < count; i++) {
        job->first_verts[i + 1] = job->first_verts[i] + operands[i]->size[NM_POINT];
        job->first_faces[i + 1] = job->first_faces[i] + operands[i]->size[NM_FACE];
        for (int face = job->first_faces[i]; face < job->first_faces[i + 1]; face++)
            job->face_operands[face] = i;
    }
    return true;
}

// Vertices in the same place become one point.
static bool place_vertices(nm_boolean *job, nm_boolean_complaint *complaint) {
    int count = job->mesh->size[NM_POINT];
    const nm_float3 *positions = nm_positions(job->mesh);
    float reach = 0;
    for (int vert = 0; vert < count; vert++) {
        nm_float3 p = positions[vert];
        if (!isfinite(p.x) || !isfinite(p.y) || !isfinite(p.z)) {
            *complaint = (nm_boolean_complaint){"has a position that is not finite",
                                                nm_group_containing(job->first_verts, job->operand_count, vert)};
            return true;
        }
        reach = fmaxf(fmaxf(reach, fabsf(p.x)), fmaxf(fabsf(p.y), fabsf(p.z)));
    }
    job->points = nm_exact_points_new(job->ctx, reach);
    job->vert_points = NM_NEW(job->ctx, int32_t, count);
    job->point_verts = NM_NEW(job->ctx, int32_t, count);
    NM_TRY(job->points && job->vert_points && job->point_verts);
    for (int vert = 0; vert < count; vert++) {
        job->vert_points[vert] = nm_add_vertex(job->points, positions[vert]);
        NM_TRY(job->vert_points[vert] >= 0 && nm_poll_at(job->ctx, vert));
        if (job->vert_points[vert] == job->vertex_points)
            job->point_verts[job->vertex_points++] = vert;
    }
    return true;
}

static nm_operand_triangle describe_triangle(const nm_boolean *job, int face, nm_int3 triple) {
    const nm_mesh *mesh = job->mesh;
    nm_operand_triangle triangle = {.face = face, .operand = job->face_operands[face]};
    int corners[3] = {triple.x, triple.y, triple.z};
    for (int i = 0; i < 3; i++) {
        bool is_on_rim = nm_next_corner(mesh, face, corners[i]) == corners[nm_after(i)];
        triangle.plane.verts[i] = job->vert_points[mesh->corner_verts[corners[i]]];
        triangle.edges[i] = is_on_rim ? mesh->corner_edges[corners[i]] : NM_ON_NOTHING;
    }
    __int128 normal[3], largest = 0;
    nm_exact_normal(normal, job->points, triangle.plane);
    for (int8_t i = 0; i < 3; i++) {
        triangle.facing[i] = (int8_t)((normal[i] > 0) - (normal[i] < 0));
        if (normal[i] * triangle.facing[i] >= largest) {
            largest = normal[i] * triangle.facing[i];
            triangle.axis = i;
        }
    }
    return triangle;
}

static bool list_triangles(nm_boolean *job) {
    const nm_mesh *mesh = job->mesh;
    job->triangle_count = mesh->size[NM_CORNER] - 2 * mesh->size[NM_FACE];
    job->triangles = NM_NEW(job->ctx, nm_operand_triangle, job->triangle_count);
    NM_AUTO const nm_int3 *triples = nm_corner_triangles(job->ctx, mesh);
    NM_TRY(job->triangles && triples);
    for (int face = 0, i = 0; face < mesh->size[NM_FACE]; face++) {
        NM_TRY(nm_poll_at(job->ctx, face));
        for (; i < nm_first_triangle(mesh, face + 1); i++)
            job->triangles[i] = describe_triangle(job, face, triples[i]);
    }
    return true;
}

bool nm_build_boxes(nm_boolean *job) {
    NM_AUTO nm_float3 *corners = NM_NEW(job->ctx, nm_float3, 3 * (int64_t)job->triangle_count);
    NM_TRY(corners);
    for (int64_t i = 0; i < 3 * (int64_t)job->triangle_count; i++)
        corners[i] = nm_rounded_point(job->points, job->triangles[i / 3].plane.verts[i % 3]);
    job->boxes = nm_box_forest_new(job->ctx, NM_SHAPE_TRIANGLE, corners, job->triangle_count, NM_ONE_GROUP);
    NM_TRY(job->boxes);
    job->tree = nm_box_tree_of_group(job->boxes, 0);
    return true;
}

nm_boolean *nm_boolean_new(nm_ctx *ctx, nm_boolean_complaint *complaint, const nm_mesh **operands, int count,
                           const nm_boolean_options *options) {
    NM_AUTO nm_boolean *job = nm_alloc_object(ctx, sizeof *job, destroy);
    NM_TRY(job);
    *job = (nm_boolean){ctx, *options, nm_join_operands(ctx, operands, count, options), count};
    job->options.self_intersection |= count == 1;
    NM_TRY(job->mesh && number_operands(job, operands) && place_vertices(job, complaint));
    NM_TRY(complaint->fault || list_triangles(job));
    return NM_TAKE(job);
}
