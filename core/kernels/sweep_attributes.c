// The attributes of a swept mesh: its sharp edges and faces, and what it takes from the paths and the profiles.
#include "core/geometry/attributes.h"
#include "core/geometry/repeat.h"
#include "core/geometry/splines.h"
#include "core/kernels/sweep_layout.h"

#include <string.h>

typedef struct sharpness {
    bool *edges, *faces;
    const bool *corners; // for each evaluated point of the profiles
} sharpness;

static void sharpen_caps(const void *data, const nm_tube *tube, int begin, int end) {
    const sharpness *job = data;
    (void)end;
    if (begin != 0 || tube->path.cyclic || !tube->profile.cyclic)
        return;
    memset(job->edges + nm_ring_edge(tube, 0), true, (size_t)tube->profile.segments);
    memset(job->edges + nm_ring_edge(tube, tube->path.points - 1), true, (size_t)tube->profile.segments);
    if (tube->has_caps)
        memset(job->faces + nm_ring_face(tube, tube->path.segments), true, 2);
}

static void sharpen_strands(const void *data, const nm_tube *tube, int begin, int end) {
    const sharpness *job = data;
    size_t count = (size_t)(NM_MIN(end, tube->path.segments) - begin);
    for (int point = 0; point < tube->profile.points; point++)
        if (job->corners[tube->profile.first + point])
            memset(job->edges + nm_strand_edge(tube, begin, point), true, count);
}

static bool makes_corner(const int8_t *handle_types, int point) {
    return !handle_types || handle_types[point] == NM_HANDLE_FREE || handle_types[point] == NM_HANDLE_VECTOR;
}

// The evaluated points at which a Bézier curve may have a corner, since neither handle follows the other.
static bool *find_corners(nm_ctx *ctx, const nm_sweep_side *side) {
    nm_curve_view view = nm_curve_view_of(side->curves);
    NM_AUTO bool *corners = NM_NEW_ZEROED(ctx, bool, side->offsets[side->count]);
    for (int index = 0; corners && index < side->count; index++) {
        NM_TRY(nm_poll_at(ctx, index));
        nm_curve curve = nm_curve_at(&view, index);
        for (int point = 0, at = side->offsets[index]; curve.type == NM_BEZIER && point < curve.size; point++) {
            NM_TRY(nm_poll_at(ctx, point + 1));
            corners[at] = makes_corner(view.left_types, curve.first + point) ||
                          makes_corner(view.right_types, curve.first + point);
            at += nm_bezier_segment_size(&view, curve, point);
        }
    }
    return NM_TAKE(corners);
}

// Without one, Blender sharpens no corner at all, not even between free handles.
static bool has_vector_handle(const nm_curves *curves) {
    nm_curve_view view = nm_curve_view_of(curves);
    size_t points = (size_t)curves->size[NM_POINT];
    return nm_curves_any_is(curves, NM_BEZIER) &&
           ((view.left_types && memchr(view.left_types, NM_HANDLE_VECTOR, points)) ||
            (view.right_types && memchr(view.right_types, NM_HANDLE_VECTOR, points)));
}

static bool sharpen(nm_ctx *ctx, nm_mesh *mesh, const nm_sweep_layout *layout) {
    bool has_corners = layout->profiles.curves && has_vector_handle(layout->profiles.curves);
    sharpness job = {0};
    if (has_corners || layout->fill_caps)
        NM_TRY(job.edges = nm_attribute_edit(ctx, mesh, "sharp_edge", NM_EDGE, NM_BOOL));
    if (has_corners) {
        NM_AUTO const bool *corners = job.corners = find_corners(ctx, &layout->profiles);
        NM_TRY(corners && nm_visit_tubes(ctx, layout, sharpen_strands, &job));
    }
    if (!layout->fill_caps)
        return true;
    job.faces = nm_attribute_edit(ctx, mesh, "sharp_face", NM_FACE, NM_BOOL);
    return job.faces && nm_visit_tubes(ctx, layout, sharpen_caps, &job);
}

// One attribute on its way from one side to the mesh.
typedef struct transfer {
    bool from_path;
    bool by_curve; // not by evaluated point
    size_t size;
    const char *values;
    char *out;
} transfer;

static int source_index(const transfer *job, const nm_tube *tube, int ring, int point) {
    const nm_polyline *from = job->from_path ? &tube->path : &tube->profile;
    return job->by_curve ? from->index : from->first + (job->from_path ? ring : point);
}

// Fills `count` elements that run round a ring.
static void fill_round(const transfer *job, const nm_tube *tube, int ring, int first, int count) {
    const char *source = job->values + source_index(job, tube, ring, 0) * job->size;
    if (job->from_path || job->by_curve)
        nm_repeat_element(job->out + first * job->size, source, job->size, count);
    else
        memcpy(job->out + first * job->size, source, count * job->size);
}

static void transfer_to_verts(const void *data, const nm_tube *tube, int begin, int end) {
    for (int ring = begin; ring < end; ring++)
        fill_round(data, tube, ring, nm_ring_vert(tube, ring), tube->profile.points);
}

// A point's value goes to the edges that it makes by itself: a path's to its ring, a profile's to its strand.
static void transfer_to_edges(const void *data, const nm_tube *tube, int begin, int end) {
    const transfer *job = data;
    for (int ring = begin; (job->from_path || job->by_curve) && ring < end; ring++)
        fill_round(job, tube, ring, nm_ring_edge(tube, ring), tube->profile.segments);
    for (int point = 0; (!job->from_path || job->by_curve) && point < tube->profile.points; point++)
        nm_repeat_element(job->out + nm_strand_edge(tube, begin, point) * job->size,
                          job->values + source_index(job, tube, 0, point) * job->size, job->size,
                          NM_MIN(end, tube->path.segments) - begin);
}

static void transfer_to_faces(const void *data, const nm_tube *tube, int begin, int end) {
    const transfer *job = data;
    for (int ring = begin; ring < NM_MIN(end, tube->path.segments); ring++)
        fill_round(job, tube, ring, nm_ring_face(tube, ring), tube->profile.segments);
    if (job->by_curve && tube->has_caps && begin == 0)
        fill_round(job, tube, 0, nm_ring_face(tube, tube->path.segments), 2);
}

static const void *read_values(nm_ctx *ctx, const nm_curves *curves, const nm_attribute *attribute) {
    if (attribute->domain == NM_CURVE)
        return nm_retain(attribute->data);
    return nm_interpolate_to_evaluated(ctx, curves, attribute->type, attribute->data);
}

// Of the mesh's built-in attributes, only those that it has already take values from curves.
static bool carry_builtin(nm_ctx *ctx, nm_mesh *mesh, const nm_sweep_layout *layout, const nm_curves *curves,
                          const nm_attribute *attribute, transfer job) {
    const nm_attribute *own = nm_attribute_find(mesh, attribute->name->text);
    if (!own || own->type != attribute->type)
        return true;
    nm_domain domain = own->domain;
    NM_AUTO const void *values = job.values = read_values(ctx, curves, attribute);
    job.out = nm_attribute_edit(ctx, mesh, attribute->name->text, domain, attribute->type);
    return values && job.out &&
           nm_visit_tubes(ctx, layout, domain == NM_EDGE ? transfer_to_edges : transfer_to_faces, &job);
}

static bool carry(nm_ctx *ctx, nm_mesh *mesh, const nm_sweep_layout *layout, const nm_attribute *attribute,
                  bool from_path) {
    const nm_curves *curves = from_path ? layout->paths.curves : layout->profiles.curves;
    transfer job = {from_path, attribute->domain == NM_CURVE, nm_type_size(attribute->type)};
    if (nm_builtin_find(NM_MESH, attribute->name->text))
        return carry_builtin(ctx, mesh, layout, curves, attribute, job);
    bool is_wire = from_path && !job.by_curve && layout->profiles.offsets[layout->profiles.count] == 1;
    // Blender takes a wire with a vertex for each control point to run through them, even on a NURBS curve.
    if (is_wire && mesh->size[NM_POINT] == curves->size[NM_POINT])
        return nm_attribute_put(ctx, mesh, attribute->name, NM_POINT, attribute->type, nm_retain(attribute->data));
    NM_AUTO const void *values = job.values = read_values(ctx, curves, attribute);
    NM_TRY(values);
    if (is_wire)
        return nm_attribute_put(ctx, mesh, attribute->name, NM_POINT, attribute->type, NM_TAKE(values));
    job.out = nm_alloc(ctx, mesh->size[NM_POINT], job.size);
    NM_TRY(nm_attribute_put(ctx, mesh, attribute->name, NM_POINT, attribute->type, job.out));
    return nm_visit_tubes(ctx, layout, transfer_to_verts, &job);
}

bool nm_sweep_attributes(nm_ctx *ctx, nm_mesh *mesh, const nm_sweep_layout *layout) {
    const nm_curves *paths = layout->paths.curves, *profiles = layout->profiles.curves;
    NM_TRY(sharpen(ctx, mesh, layout));
    NM_EACH_ATTRIBUTE (attribute, paths) {
        if (!nm_builtin_find(NM_CURVES, attribute->name->text))
            NM_TRY(carry(ctx, mesh, layout, attribute, true));
    }
    if (!profiles)
        return true;
    NM_EACH_ATTRIBUTE (attribute, profiles) {
        if (!nm_builtin_find(NM_CURVES, attribute->name->text) && !nm_attribute_find(paths, attribute->name->text))
            NM_TRY(carry(ctx, mesh, layout, attribute, false));
    }
    return true;
}
