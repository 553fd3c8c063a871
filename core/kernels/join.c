#include "core/kernels/join.h"

#include "core/kernels/concatenate.h"

nm_component *nm_join_components(nm_ctx *ctx, const nm_component **components, int count) {
    if (count == 1)
        return nm_retain(components[0]);
    NM_AUTO nm_piece *pieces = NM_NEW(ctx, nm_piece, count);
    NM_TRY(pieces);
    for (int i = 0; i < count; i++)
        pieces[i] = (nm_piece){i, NM_UNPLACED};
    nm_component_list sources = {components, count};
    nm_arrangement arrangement = {.sources = sources, .reachable = sources, .pieces = pieces, .piece_count = count};
    return nm_concatenate(ctx, &arrangement);
}

nm_geometry *nm_join_geometries(nm_ctx *ctx, const nm_geometry *const *geometries, int count) {
    NM_AUTO nm_geometry *joined = nm_geometry_new(ctx);
    NM_AUTO const nm_component **parts = NM_NEW(ctx, const nm_component *, count);
    NM_TRY(joined && parts);
    for (int i = 0; i < count && !joined->name; i++)
        joined->name = geometries[i] ? nm_retain(geometries[i]->name) : NULL;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        int part_count = 0;
        for (int i = 0; i < count; i++) {
            NM_TRY(nm_poll_at(ctx, i + 1));
            if (geometries[i] && nm_part(geometries[i], kind))
                parts[part_count++] = geometries[i]->parts[kind];
        }
        if (part_count == 0)
            continue;
        nm_component *part = nm_join_components(ctx, parts, part_count);
        NM_TRY(part);
        nm_part_set(joined, kind, part);
    }
    return NM_TAKE(joined);
}
