#include "core/nodes/parts.h"

#include "core/base/parallel.h"
#include "core/geometry/nested.h"

static bool note_kinds(const nm_geometry *geometry, void *data) {
    unsigned *kinds = data;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++)
        *kinds |= nm_part(geometry, kind) ? 1u << kind : 0;
    return true;
}

static unsigned kinds_within(nm_ctx *ctx, const nm_geometry *geometry) {
    unsigned kinds = 0;
    note_kinds(geometry, &kinds);
    if (kinds >> NM_INSTANCES & 1)
        nm_visit_instanced(ctx, geometry, note_kinds, &kinds);
    return kinds;
}

bool nm_warn_unsupported(nm_call *call, const nm_geometry *geometry, unsigned supported) {
    static const char *const labels[] = {[NM_MESH] = "Mesh", [NM_POINTS] = "Point Cloud", [NM_CURVES] = "Curve"};
    unsigned unsupported = kinds_within(call->ctx, geometry) & ~supported;
    for (int kind = 0; kind < NM_COUNT_OF(labels); kind++) {
        if (unsupported >> kind & 1)
            nm_warn(call, NM_SEVERITY_INFO, "Input geometry has unsupported type: %s", labels[kind]);
    }
    return true;
}

void nm_warn_of_instances(nm_call *call, const nm_geometry *geometry) {
    if (nm_part(geometry, NM_INSTANCES))
        nm_warn(call, NM_SEVERITY_INFO, "Instances in input geometry are ignored");
}

typedef struct editing {
    nm_call *call;
    unsigned kinds;
    nm_part_editor *edit;
    void *data;
} editing;

static bool edit_own_parts(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    const editing *job = data;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (!(job->kinds >> kind & 1) || !nm_part(geometry, kind))
            continue;
        nm_component *component = nm_part_edit(ctx, geometry, kind);
        NM_TRY(component && job->edit(job->call, component, job->data));
    }
    return true;
}

bool nm_edit_parts(nm_call *call, unsigned kinds, nm_part_editor *edit, void *data) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, 0);
    NM_TRY(geometry && edit_own_parts(call->ctx, geometry, &(editing){call, kinds, edit, data}));
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

bool nm_edit_nested_parts(nm_call *call, unsigned kinds, nm_part_editor *edit, void *data) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, 0);
    editing job = {call, kinds, edit, data};
    NM_TRY(geometry && nm_geometry_edit_nested(call->ctx, geometry, edit_own_parts, &job));
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

bool nm_edit_parts_with(nm_call *call, nm_domain domain, nm_part_editor *edit, void *data) {
    unsigned kinds = 0;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++)
        kinds |= nm_has_domain(kind, domain) ? 1u << kind : 0;
    return (domain == NM_INSTANCE ? nm_edit_parts : nm_edit_nested_parts)(call, kinds, edit, data);
}

static bool store_on_part(nm_call *call, nm_component *component, void *store) {
    return nm_store_field(call->ctx, component, store, NULL);
}

bool nm_store_on_parts(nm_call *call, unsigned kinds, nm_store *store) {
    nm_warn_unsupported(call, nm_in_geometry(call, 0), kinds);
    return nm_edit_nested_parts(call, kinds, store_on_part, store);
}

typedef struct converting {
    nm_call *call;
    nm_kind from;
    unsigned kept;
    nm_part_converter *convert;
    nm_geometry **waiting; // borrowed from the whole, which alone holds them
    int waiting_count;
} converting;

static bool convert_own_part(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    const converting *job = data;
    const nm_component *part = nm_part(geometry, job->from);
    NM_AUTO nm_component *made = part ? job->convert(job->call, part) : NULL;
    for (nm_kind kind = 0; kind < NM_INSTANCES; kind++) {
        if (!(job->kept >> kind & 1))
            nm_part_set(geometry, kind, NULL);
    }
    if (made && (made->kind != NM_CURVES || !nm_component_is_empty(made))) // Blender keeps an empty mesh or point cloud
        nm_part_set(geometry, made->kind, nm_retain(made));
    return !nm_failed(ctx);
}

bool nm_convert_parts(nm_call *call, nm_kind from, unsigned kept, nm_part_converter *convert) {
    nm_warn_unsupported(call, nm_in_geometry(call, 0), 1u << from);
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, 0);
    converting job = {call, from, kept, convert};
    NM_TRY(geometry && nm_geometry_edit_nested(call->ctx, geometry, convert_own_part, &job));
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

static bool put_off_conversion(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    converting *job = data;
    if (!nm_part(geometry, job->from))
        return convert_own_part(ctx, geometry, job);
    NM_TRY(nm_reserve(ctx, &job->waiting, job->waiting_count + 1LL, sizeof(nm_geometry *)));
    job->waiting[job->waiting_count++] = geometry;
    return true;
}

static void convert_range(void *data, int begin, int end) {
    const converting *job = data;
    nm_ctx *ctx = job->call->ctx;
    for (int i = begin; i < end && nm_poll(ctx) && convert_own_part(ctx, job->waiting[i], data); i++) {
    }
}

bool nm_convert_parts_in_parallel(nm_call *call, nm_kind from, unsigned kept, nm_part_converter *convert) {
    enum { MOST_RANGES = 256 };
    nm_warn_unsupported(call, nm_in_geometry(call, 0), 1u << from);
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, 0);
    converting job = {call, from, kept, convert};
    bool converted =
        geometry && nm_geometry_edit_nested(call->ctx, geometry, put_off_conversion, &job) &&
        nm_parallel_for(call->ctx, job.waiting_count, 1 + job.waiting_count / MOST_RANGES, convert_range, &job);
    nm_release(job.waiting);
    return converted && nm_out_geometry(call, 0, NM_TAKE(geometry));
}

const nm_component *nm_first_part_with(const nm_geometry *geometry, nm_domain domain) {
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_component *component = nm_part(geometry, kind);
        if (component && component->size[domain] > 0)
            return component;
    }
    return NULL;
}
