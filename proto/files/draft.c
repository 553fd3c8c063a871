#include "proto/files/draft.h"

#include "core/base/stoppable.h"
#include "core/geometry/mesh_edges.h"
#include "core/geometry/mesh_fans.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mesh_triangles.h"
#include "proto/files/distinct.h"

#include <string.h>

bool nm_grow(nm_ctx *ctx, void *items, int *room, size_t size) {
    int64_t wanted = NM_MAX(2LL * *room, 16);
    NM_TRY(nm_check_count(ctx, wanted, "elements of one kind in a file") && nm_reserve(ctx, items, wanted, size));
    *room = (int)wanted;
    return true;
}

void nm_draft_release(nm_draft *draft) {
    nm_release(draft->positions.items);
    nm_release(draft->edges.items);
    nm_release(draft->corner_verts.items);
    nm_release(draft->face_ends.items);
}

bool nm_draft_triangle(nm_ctx *ctx, nm_draft *draft, int32_t a, int32_t b, int32_t c) {
    return NM_PUSH(ctx, draft->corner_verts, a) && NM_PUSH(ctx, draft->corner_verts, b) &&
           NM_PUSH(ctx, draft->corner_verts, c) && NM_PUSH(ctx, draft->face_ends, draft->corner_verts.count);
}

static void copy_items(void *out, const void *items, int count, size_t size) {
    if (count > 0)
        memcpy(out, items, count * size);
}

nm_mesh *nm_rough_mesh(nm_ctx *ctx, const nm_draft *draft) {
    NM_AUTO nm_mesh *mesh =
        nm_mesh_new(ctx, draft->positions.count, draft->edges.count, draft->face_ends.count, draft->corner_verts.count);
    nm_topology topology;
    NM_TRY(mesh && nm_topology_edit(ctx, &topology, mesh));
    copy_items(nm_positions_edit(ctx, mesh), draft->positions.items, draft->positions.count, sizeof(nm_float3));
    copy_items(topology.edges, draft->edges.items, draft->edges.count, sizeof(nm_int2));
    copy_items(topology.offsets + 1, draft->face_ends.items, draft->face_ends.count, sizeof(int32_t));
    copy_items(topology.corner_verts, draft->corner_verts.items, draft->corner_verts.count, sizeof(int32_t));
    return NM_TAKE(mesh);
}

bool nm_weld_equal_positions(nm_ctx *ctx, nm_mesh **mesh) {
    const nm_mesh *split = *mesh;
    const int *size = split->size;
    NM_AUTO_DISTINCT places = {0};
    NM_TRY(nm_find_distinct(ctx, &places, nm_positions(split), size[NM_POINT], 3));
    NM_AUTO nm_mesh *welded = nm_mesh_new(ctx, places.count, size[NM_EDGE], size[NM_FACE], size[NM_CORNER]);
    nm_topology topology;
    NM_TRY(welded && nm_topology_edit(ctx, &topology, welded) && nm_component_inherit(ctx, welded, split));
    NM_TRY(nm_copy(ctx, topology.offsets, NM_INT, split->offsets, size[NM_FACE] + 1));
    NM_TRY(nm_gather(ctx, topology.corner_verts, NM_INT, places.numbers, split->corner_verts, size[NM_CORNER]));
    for (int i = 0; i < size[NM_EDGE]; i++)
        topology.edges[i] = (nm_int2){places.numbers[split->edges[i].x], places.numbers[split->edges[i].y]};
    NM_TRY(nm_attributes_gather(ctx, welded, NM_POINT, split, NM_POINT, places.firsts, NULL) &&
           nm_attributes_gather(ctx, welded, NM_FACE, split, NM_FACE, NULL, NULL) &&
           nm_attributes_gather(ctx, welded, NM_CORNER, split, NM_CORNER, NULL, NULL));
    nm_release(split);
    *mesh = NM_TAKE(welded);
    return true;
}

// The faces that a mesh will have, by the faces and corners of the rough one.
typedef struct face_list {
    nm_ctx *ctx;
    const nm_mesh *mesh;
    NM_GROWING(int32_t) faces, ends, corners;
    int64_t *stamps; // for each vertex, the last attempt at a face that met it
    int64_t attempts;
} face_list;

static void release_faces(face_list *list) {
    nm_release(list->faces.items);
    nm_release(list->ends.items);
    nm_release(list->corners.items);
    nm_release(list->stamps);
}

static int first_open_corner(const face_list *list) {
    return list->ends.count ? list->ends.items[list->ends.count - 1] : 0;
}

// Makes a face of the corners since the last one, or takes them back if that would be pinched.
static bool close_face(face_list *list, int face, bool *closed) {
    int first = first_open_corner(list);
    *closed = list->corners.count - first >= 3;
    list->attempts++;
    for (int i = first; i < list->corners.count; i++) {
        int64_t *stamp = &list->stamps[list->mesh->corner_verts[list->corners.items[i]]];
        *closed &= *stamp != list->attempts;
        *stamp = list->attempts;
    }
    if (!*closed)
        list->corners.count = first;
    return nm_poll_at(list->ctx, list->attempts) &&
           (!*closed || (NM_PUSH(list->ctx, list->faces, face) && NM_PUSH(list->ctx, list->ends, list->corners.count)));
}

static bool try_face(face_list *list, int face, bool without_stutters, bool *closed) {
    const nm_mesh *mesh = list->mesh;
    for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1]; corner++) {
        bool stutters = mesh->corner_verts[corner] == mesh->corner_verts[nm_next_corner(mesh, face, corner)];
        NM_TRY((without_stutters && stutters) || NM_PUSH(list->ctx, list->corners, corner));
    }
    return close_face(list, face, closed);
}

static bool mend_face(face_list *list, int face) {
    bool closed = false;
    NM_TRY(try_face(list, face, true, &closed));
    if (closed)
        return true;
    NM_AUTO const nm_int3 *triangles = nm_corner_triangles(list->ctx, list->mesh);
    NM_TRY(triangles);
    for (int i = nm_first_triangle(list->mesh, face); i < nm_first_triangle(list->mesh, face + 1); i++)
        NM_TRY(NM_PUSH(list->ctx, list->corners, triangles[i].x) && NM_PUSH(list->ctx, list->corners, triangles[i].y) &&
               NM_PUSH(list->ctx, list->corners, triangles[i].z) && close_face(list, face, &closed));
    return true;
}

static bool list_faces(face_list *list, int drops) {
    int count = list->mesh->size[NM_FACE];
    NM_AUTO bool *whole = NM_NEW(list->ctx, bool, count);
    NM_TRY(whole && (list->stamps = NM_NEW_ZEROED(list->ctx, int64_t, list->mesh->size[NM_POINT])));
    for (int face = 0; face < count; face++)
        NM_TRY(try_face(list, face, false, &whole[face]));
    for (int face = 0; !(drops & NM_DROP_PINCHED_FACES) && face < count; face++)
        NM_TRY(whole[face] || mend_face(list, face));
    return true;
}

// SplitMix64's finaliser. Summed over a face's vertices, it tells the set whatever their order.
static uint64_t scrambled(uint64_t value) {
    value = (value + 0x9e3779b97f4a7c15U) * 0xbf58476d1ce4e5b9U;
    value = (value ^ value >> 27) * 0x94d049bb133111ebU;
    return value ^ value >> 31;
}

static bool drop_doubled_faces(face_list *list) {
    NM_AUTO uint64_t *sums = NM_NEW_ZEROED(list->ctx, uint64_t, list->faces.count);
    NM_AUTO_DISTINCT sets = {0};
    NM_TRY(sums);
    for (int face = 0, corner = 0; face < list->faces.count; face++) {
        for (; corner < list->ends.items[face]; corner++)
            sums[face] += scrambled((uint64_t)list->mesh->corner_verts[list->corners.items[corner]]);
    }
    NM_TRY(nm_find_distinct(list->ctx, &sets, sums, list->faces.count, 2));
    int count = list->faces.count;
    list->faces.count = list->ends.count = list->corners.count = 0;
    for (int face = 0, start = 0, end = 0; face < count; face++, start = end) {
        end = list->ends.items[face];
        if (sets.firsts[sets.numbers[face]] != face)
            continue;
        for (int corner = start; corner < end; corner++)
            list->corners.items[list->corners.count++] = list->corners.items[corner];
        list->faces.items[list->faces.count++] = list->faces.items[face];
        list->ends.items[list->ends.count++] = list->corners.count;
    }
    return true;
}

static nm_int2 *proper_edges(nm_ctx *ctx, int *count, const nm_mesh *mesh) {
    NM_AUTO nm_int2 *edges = NM_NEW(ctx, nm_int2, mesh->size[NM_EDGE]);
    NM_AUTO_DISTINCT pairs = {0};
    NM_TRY(edges);
    for (int i = 0; i < mesh->size[NM_EDGE]; i++)
        edges[i] = (nm_int2){NM_MIN(mesh->edges[i].x, mesh->edges[i].y), NM_MAX(mesh->edges[i].x, mesh->edges[i].y)};
    NM_TRY(nm_find_distinct(ctx, &pairs, edges, mesh->size[NM_EDGE], 2));
    for (int i = 0; i < pairs.count; i++) {
        nm_int2 edge = mesh->edges[pairs.firsts[i]];
        if (edge.x != edge.y)
            edges[(*count)++] = edge;
    }
    return NM_TAKE(edges);
}

// As Blender's importers have them: the given ones, then each face's from the one that closes it.
static bool order_edges(nm_ctx *ctx, nm_mesh *mesh, int given) {
    int count = mesh->size[NM_EDGE], hands = mesh->size[NM_FACE] < NM_DEALT_FACES ? 1 : NM_DEALT_HANDS, next = given;
    NM_AUTO nm_int2 *edges = nm_alloc_copy(ctx, mesh->edges, count, sizeof *edges);
    NM_AUTO int32_t *places = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, count);
    NM_TRY(edges && places);
    NM_FOR_POLLING (ctx, edge, given)
        places[edge] = edge;
    for (int hand = 0; hand < hands; hand++) {
        for (int face = 0; face < mesh->size[NM_FACE]; face++) {
            for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1]; corner++) {
                NM_TRY(nm_poll_at(ctx, corner));
                int edge = mesh->corner_edges[nm_previous_corner(mesh, face, corner)];
                if (places[edge] < 0 && mesh->edges[edge].x % hands == hand)
                    edges[places[edge] = next++] = mesh->edges[edge];
            }
        }
    }
    int32_t *corner_edges = nm_array_gathered(ctx, NM_INT, places, mesh->corner_edges, mesh->size[NM_CORNER]);
    NM_TRY(corner_edges);
    nm_topology_replace(mesh, &mesh->corner_edges, corner_edges);
    nm_topology_replace(mesh, &mesh->edges, NM_TAKE(edges));
    return true;
}

bool nm_complete_mesh(nm_ctx *ctx, nm_mesh **mesh, int drops) {
    const nm_mesh *rough = *mesh;
    __attribute__((cleanup(release_faces))) face_list list = {ctx, rough};
    int edge_count = 0;
    NM_AUTO const nm_int2 *edges = proper_edges(ctx, &edge_count, rough);
    // Gathering would take NULL for all of the elements.
    NM_TRY((list.faces.items = NM_NEW(ctx, int32_t, 1)) && (list.corners.items = NM_NEW(ctx, int32_t, 1)));
    NM_TRY(edges && list_faces(&list, drops) && (!(drops & NM_DROP_DOUBLED_FACES) || drop_doubled_faces(&list)));

    NM_AUTO nm_mesh *whole = nm_mesh_new(ctx, rough->size[NM_POINT], edge_count, list.faces.count, list.corners.count);
    nm_topology topology;
    NM_TRY(whole && nm_topology_edit(ctx, &topology, whole) && nm_component_inherit(ctx, whole, rough));
    copy_items(topology.edges, edges, edge_count, sizeof *edges);
    copy_items(topology.offsets + 1, list.ends.items, list.ends.count, sizeof(int32_t));
    NM_TRY(nm_gather(ctx, topology.corner_verts, NM_INT, rough->corner_verts, list.corners.items, list.corners.count));
    NM_TRY(nm_attributes_gather(ctx, whole, NM_POINT, rough, NM_POINT, NULL, NULL) &&
           nm_attributes_gather(ctx, whole, NM_FACE, rough, NM_FACE, list.faces.items, NULL) &&
           nm_attributes_gather(ctx, whole, NM_CORNER, rough, NM_CORNER, list.corners.items, NULL));
    nm_release(rough);
    *mesh = NM_TAKE(whole);
    return nm_mesh_complete_edges(ctx, *mesh) && order_edges(ctx, *mesh, edge_count);
}

bool nm_pack_file_normals(nm_ctx *ctx, nm_mesh *mesh) {
    if (!nm_attribute_data(mesh, "custom_normal", NM_CORNER, NM_VECTOR))
        return true;
    NM_AUTO nm_float3 *normals = nm_retain(nm_attribute_edit(ctx, mesh, "custom_normal", NM_CORNER, NM_VECTOR));
    NM_TRY(normals);
    nm_attribute_remove(mesh, "custom_normal");
    NM_FOR_POLLING (ctx, i, mesh->size[NM_CORNER]) {
        // Twice gives the last bits that Blender has.
        nm_float3 unit = nm_normalize_by_reciprocal(nm_normalize_by_reciprocal(normals[i]));
        normals[i] = isfinite(nm_dot(unit, unit)) ? unit : (nm_float3){0};
    }
    bool *sharp_edges = nm_attribute_edit(ctx, mesh, "sharp_edge", NM_EDGE, NM_BOOL);
    const bool *sharp_faces = nm_attribute_data(mesh, "sharp_face", NM_FACE, NM_BOOL);
    return sharp_edges && nm_attribute_set(ctx, mesh, "custom_normal", NM_CORNER, NM_SHORT2,
                                           nm_pack_normals(ctx, sharp_edges, mesh, sharp_faces, normals));
}

bool nm_takes_point_attribute(const nm_component *component, const char *name, nm_type type) {
    const nm_builtin *builtin = nm_builtin_find(component->kind, name);
    return name[0] && !nm_is_reserved(name) && !nm_attribute_find(component, name) &&
           (!builtin || (builtin->domain == NM_POINT && builtin->type == type));
}
