#include "core/kernels/concatenate.h"

#include "core/kernels/assembly.h"
#include "core/kernels/transform_geometry.h"

static bool find_starts(nm_assembly *work, int64_t *totals) {
    const nm_arrangement *arrangement = work->arrangement;
    for (nm_domain domain = 0; domain < NM_DOMAIN_COUNT; domain++) {
        if (!nm_has_domain(work->kind, domain))
            continue;
        int32_t *starts = work->starts[domain] = NM_NEW(work->ctx, int32_t, (int64_t)arrangement->piece_count + 1);
        NM_TRY(starts);
        int64_t total = starts[0] = 0;
        for (int i = 0; i < arrangement->piece_count; i++) {
            NM_TRY(nm_poll_at(work->ctx, i + 1));
            total += work->sources.at[arrangement->pieces[i].source]->size[domain];
            starts[i + 1] = (int32_t)total; // a total that overflows is refused when the result is made
        }
        totals[domain] = total;
    }
    return true;
}

static nm_component *new_component(nm_ctx *ctx, nm_kind kind, const int64_t *size) {
    switch (kind) {
    case NM_MESH:
        return nm_mesh_new(ctx, size[NM_POINT], size[NM_EDGE], size[NM_FACE], size[NM_CORNER]);
    case NM_CURVES:
        return nm_curves_new(ctx, size[NM_POINT], size[NM_CURVE]);
    case NM_POINTS:
        return nm_points_new(ctx, size[NM_POINT]);
    default:
        return nm_instances_new(ctx, size[NM_INSTANCE]);
    }
}

static bool splice_positions(nm_assembly *work) {
    for (int i = 0; i < work->sources.count; i++)
        NM_TRY(nm_assembly_input(work, i, nm_retain(work->sources.at[i]->attributes[0].data)));
    void *out = &work->result->attributes[0].data;
    if (work->kind == NM_INSTANCES)
        return nm_splice_into(work, out, work->starts[NM_INSTANCE], (nm_splice){NM_SPLICE_TRANSFORMS, NM_MATRIX});
    return nm_splice_into(work, out, work->starts[NM_POINT], (nm_splice){NM_SPLICE_POINTS, NM_VECTOR});
}

// `member` is the offset of a topology array in a component.
static bool splice_indices(nm_assembly *work, size_t member, nm_type type, nm_domain domain, nm_domain into) {
    for (int i = 0; i < work->sources.count; i++)
        NM_TRY(
            nm_assembly_input(work, i, nm_retain(*(const void *const *)((const char *)work->sources.at[i] + member))));
    return nm_splice_into(work, (char *)work->result + member, work->starts[domain],
                          (nm_splice){NM_SPLICE_INDICES, type, .points_into = into});
}

static bool splice_offsets(nm_assembly *work, nm_domain groups, nm_domain members) {
    nm_component *result = work->result;
    NM_TRY(splice_indices(work, offsetof(nm_component, offsets), NM_INT, groups, members));
    ((int32_t *)result->offsets)[result->size[groups]] = result->size[members];
    return true;
}

static bool splice_topology(nm_assembly *work) {
    switch (work->kind) {
    case NM_MESH:
        return splice_indices(work, offsetof(nm_mesh, edges), NM_INT2, NM_EDGE, NM_POINT) &&
               splice_offsets(work, NM_FACE, NM_CORNER) &&
               splice_indices(work, offsetof(nm_mesh, corner_verts), NM_INT, NM_CORNER, NM_POINT) &&
               splice_indices(work, offsetof(nm_mesh, corner_edges), NM_INT, NM_CORNER, NM_EDGE);
    case NM_CURVES:
        return splice_offsets(work, NM_CURVE, NM_POINT);
    case NM_INSTANCES:
        return nm_assemble_references(work);
    default:
        return true;
    }
}

static bool splice_knots(nm_assembly *work) {
    bool any = false;
    for (int i = 0; i < work->sources.count; i++)
        any |= work->sources.at[i]->custom_knots != NULL;
    if (!any)
        return true;
    const nm_arrangement *arrangement = work->arrangement;
    NM_AUTO int32_t *starts = NM_NEW(work->ctx, int32_t, (int64_t)arrangement->piece_count + 1);
    NM_TRY(starts);
    for (int i = 0; i < arrangement->piece_count; i++) {
        const nm_curves *curves = work->sources.at[arrangement->pieces[i].source];
        starts[i] = (int32_t)(nm_block_bytes(curves->custom_knots) / sizeof(float));
    }
    NM_TRY(nm_sizes_to_offsets(work->ctx, starts, arrangement->piece_count, "knots"));
    NM_TRY(work->result->custom_knots = NM_NEW(work->ctx, float, starts[arrangement->piece_count]));
    for (int i = 0; i < work->sources.count; i++)
        work->inputs[i] = (nm_column){nm_retain(work->sources.at[i]->custom_knots), 1};
    return nm_splice_into(work, &work->result->custom_knots, starts, (nm_splice){NM_SPLICE_COPY, NM_FLOAT});
}

static bool assemble(nm_assembly *work) {
    int64_t totals[NM_DOMAIN_COUNT] = {0};
    NM_TRY(find_starts(work, totals));
    NM_TRY(work->result = new_component(work->ctx, work->kind, totals));
    NM_TRY(splice_positions(work) && splice_topology(work) && nm_assemble_attributes(work));
    if (work->kind != NM_MESH)
        return nm_component_inherit(work->ctx, work->result, work->first) && splice_knots(work);
    work->result->active_uv = nm_retain(work->first->active_uv);
    work->result->active_color = nm_retain(work->first->active_color);
    return nm_assemble_materials(work) && nm_assemble_custom_normals(work);
}

// A lone piece keeps its arrays, and with them its ids, slots and attribute types, as in Blender.
static bool place_lone_piece(nm_assembly *work) {
    NM_TRY(work->result = nm_component_copy(work->ctx, work->first));
    int placement = work->arrangement->pieces[0].placement;
    if (placement != NM_UNPLACED)
        NM_TRY(nm_transform_component(work->ctx, work->result, work->arrangement->placements[placement].transform));
    return nm_assemble_inherited(work);
}

static void release_assembly(nm_assembly *work) {
    nm_assembly_clear(work);
    nm_release(work->inputs);
    nm_release(work->result);
    for (nm_domain domain = 0; domain < NM_DOMAIN_COUNT; domain++)
        nm_release(work->starts[domain]);
}

nm_component *nm_concatenate(nm_ctx *ctx, const nm_arrangement *arrangement) {
    const nm_component *first = arrangement->sources.at[arrangement->pieces[0].source];
    __attribute__((cleanup(release_assembly))) nm_assembly work = {
        .ctx = ctx,
        .arrangement = arrangement,
        .sources = arrangement->sources,
        .first = first,
        .kind = first->kind,
        .inputs = NM_NEW_ZEROED(ctx, nm_column, (int64_t)arrangement->sources.count + arrangement->levels.count),
    };
    bool is_lone = arrangement->piece_count == 1 && work.kind != NM_INSTANCES;
    NM_TRY(work.inputs && (is_lone ? place_lone_piece(&work) : assemble(&work)));
    return NM_TAKE(work.result);
}
