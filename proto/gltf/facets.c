#include "proto/gltf/facets.h"

#include "core/base/parallel.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mesh_triangles.h"

bool nm_gltf_add_facets(nm_gltf *gltf, const nm_mesh *mesh, int material) {
    nm_ctx *ctx = gltf->ctx;
    int faces = mesh->size[NM_FACE], corners = mesh->size[NM_CORNER];
    int triangle_count = nm_first_triangle(mesh, faces), ranges = nm_range_count(faces, NM_GLTF_FACET_GRAIN);
    NM_TRY(nm_gltf_check_size(ctx, nm_sink_size(&gltf->buffer) + 2 * sizeof(nm_float3) * (uint64_t)corners));
    NM_AUTO nm_float3 *positions = NM_NEW(ctx, nm_float3, corners);
    NM_AUTO nm_float3 *normals = NM_NEW(ctx, nm_float3, corners);
    NM_AUTO nm_int3 *triangles = triangle_count > faces ? NM_NEW(ctx, nm_int3, triangle_count) : NULL;
    NM_AUTO nm_gltf_box *boxes = NM_NEW(ctx, nm_gltf_box, ranges);
    NM_TRY(!nm_failed(ctx) && nm_parallel_for(ctx, faces, NM_GLTF_FACET_GRAIN, NM_DISPATCH(nm_gltf_fill_facets),
                                              &(nm_gltf_facets){gltf, mesh, positions, normals, triangles, boxes}));

    NM_AUTO_CHANNELS channels = {0};
    NM_TRY(nm_gltf_corner_channels(gltf, &channels, mesh, positions, normals));
    NM_AUTO const int32_t *owners = nm_gltf_has_channel_on(&channels, NM_FACE) ? nm_element_owners(ctx, mesh) : NULL;
    NM_TRY(!nm_failed(ctx));
    nm_gltf_box bounds = nm_gltf_enclose(boxes, ranges);
    return nm_gltf_add_primitive(
        gltf, &(nm_gltf_primitive){NM_GLTF_TRIANGLES, material, &channels,
                                   .elements = {[NM_POINT] = mesh->corner_verts, [NM_FACE] = owners},
                                   .vertex_count = corners, .indices = (const int32_t *)triangles,
                                   .index_count = triangles ? 3LL * triangle_count : 0, .bounds = &bounds});
}
