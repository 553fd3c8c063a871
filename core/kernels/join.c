#include "core/kernels/join.h"

#include "core/kernels/concatenate.h"

static nm_component *join_components(nm_ctx *ctx, const nm_component **components, int count, bool first_is_spent) {
    if (count == 1)
        return nm_retain(components[0]);
    NM_AUTO nm_piece *pieces = NM_NEW(ctx, nm_piece, count);
    NM_TRY(pieces);
    for (int i = 0; i < count; i++)
        pieces[i] = (nm_piece){i, NM_UNPLACED};
    nm_component_list sources = {components, count};
    nm_arrangement arrangement = {.sources = sources, .reachable = sources, .pieces = pieces, .piece_count = count};
    arrangement.spent = first_is_spent ? (nm_component *)components[0] : NULL;
    return nm_concatenate(ctx, &arrangement);
}

nm_component *nm_join_components(nm_ctx *ctx, const nm_component **components, int count) {
    return join_components(ctx, components, count, false);
}

static nm_geometry *join_geometries(nm_ctx *ctx, const nm_geometry *const *geometries, int count, bool are_spent) {
    NM_AUTO nm_geometry *joined = nm_geometry_new(ctx);
    NM_AUTO const nm_component **parts = NM_NEW(ctx, const nm_component *, count);
    NM_TRY(joined && parts);
    for (int i = 0; i < count && !joined->name && nm_poll_at(ctx, i + 1); i++)
        joined->name = geometries[i] ? nm_retain(geometries[i]->name) : NULL;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        int part_count = 0;
        bool first_is_spent = false;
        for (int i = 0; i < count; i++) {
            NM_TRY(nm_poll_at(ctx, i + 1));
            const nm_component *part = nm_part(geometries[i], kind);
            if (!part)
                continue;
            if (part_count == 0)
                first_is_spent = are_spent && !nm_is_shared(geometries[i]) && !nm_is_shared(part);
            parts[part_count++] = part;
        }
        if (part_count == 0)
            continue;
        nm_component *part = join_components(ctx, parts, part_count, first_is_spent);
        NM_TRY(part);
        nm_part_set(joined, kind, part);
    }
    return NM_TAKE(joined);
}

nm_geometry *nm_join_geometries(nm_ctx *ctx, const nm_geometry *const *geometries, int count) {
    return join_geometries(ctx, geometries, count, false);
}

nm_geometry *nm_join_spent_geometries(nm_ctx *ctx, const nm_geometry *const *geometries, int count) {
    return join_geometries(ctx, geometries, count, true);
}
