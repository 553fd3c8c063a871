#include "core/base/transform.h"
#include "core/geometry/domains.h"
#include "core/kernels/resample.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { MODE_EVALUATED, MODE_COUNT, MODE_LENGTH };
enum { SETTING_MODE };
static const nm_setting settings[] = {
    [SETTING_MODE] = {"mode", NM_MENU, NM_OPTIONS("EVALUATED", "COUNT", "LENGTH"), {.i = MODE_COUNT}},
};
enum { IN_CURVE, IN_COUNT, IN_LENGTH };
static const nm_socket inputs[] = {
    [IN_CURVE] = {"Curve", NM_GEOMETRY},
    [IN_COUNT] = {"Count", NM_INT, {.i = 10}, .when = "mode=COUNT", .field = true},
    [IN_LENGTH] = {"Length", NM_FLOAT, {.f = 0.1f}, .when = "mode=LENGTH", .field = true},
};
enum { OUT_POINTS, OUT_TANGENT, OUT_NORMAL, OUT_ROTATION };
static const nm_socket outputs[] = {
    [OUT_POINTS] = {"Points", NM_GEOMETRY},
    [OUT_TANGENT] = {"Tangent", NM_VECTOR},
    [OUT_NORMAL] = {"Normal", NM_VECTOR},
    [OUT_ROTATION] = {"Rotation", NM_ROTATION},
};

typedef struct conversion {
    nm_call *call;
    const nm_name *tangent, *normal, *rotation; // NULL where not wanted
} conversion;

typedef struct orienting {
    nm_frames frames;
    nm_quat *out;
} orienting;

// Z is the tangent, and X as near to the normal as that allows.
static void orient_range(void *data, int begin, int end) {
    const orienting *job = data;
    for (int i = begin; i < end; i++) {
        nm_float3 normal = job->frames.normals[i], tangent = job->frames.tangents[i];
        nm_float3 across = nm_normalize(nm_cross(tangent, normal));
        job->out[i] = nm_quat_from_mat3(&(nm_mat3){nm_cross(across, tangent), across, tangent});
    }
}

static bool store_frames(const conversion *job, nm_points *points, nm_frames frames) {
    nm_ctx *ctx = job->call->ctx;
    NM_TRY(!job->tangent ||
           nm_attribute_put(ctx, points, job->tangent, NM_POINT, NM_VECTOR, nm_retain(frames.tangents)));
    NM_TRY(!job->normal || nm_attribute_put(ctx, points, job->normal, NM_POINT, NM_VECTOR, nm_retain(frames.normals)));
    if (!job->rotation)
        return true;
    nm_quat *rotations = NM_NEW(ctx, nm_quat, points->size[NM_POINT]);
    return nm_attribute_put(ctx, points, job->rotation, NM_POINT, NM_ROTATION, rotations) &&
           nm_parallel_for(ctx, points->size[NM_POINT], NM_GRAIN / 4, orient_range, &(orienting){frames, rotations});
}

static bool carry_attributes(nm_ctx *ctx, nm_points *points, const nm_curves *curves) {
    NM_EACH_ATTRIBUTE (attribute, curves) {
        const char *name = attribute->name->text;
        if (nm_builtin_find(NM_CURVES, name) && !nm_builtin_find(NM_POINTS, name))
            continue;
        NM_TRY(nm_attribute_put(
            ctx, points, attribute->name, NM_POINT, attribute->type,
            nm_adapt_domain(ctx, curves, attribute->type, attribute->data, attribute->domain, NM_POINT)));
    }
    return true;
}

static void release_frames(nm_frames *frames) {
    nm_release(frames->tangents);
    nm_release(frames->normals);
}

static nm_points *points_of(const conversion *job, const nm_curves *curves) {
    nm_ctx *ctx = job->call->ctx;
    int mode = nm_setting_int(job->call, SETTING_MODE);
    nm_scope scope = nm_scope_of(curves, NM_CURVE);
    NM_AUTO_COLUMN counts = {0};
    NM_AUTO_COLUMN lengths = {0};
    NM_TRY(mode != MODE_COUNT || nm_evaluate_column(ctx, &counts, &scope, nm_in(job->call, IN_COUNT)));
    NM_TRY(mode != MODE_LENGTH || nm_evaluate_column(ctx, &lengths, &scope, nm_in(job->call, IN_LENGTH)));

    __attribute__((cleanup(release_frames))) nm_frames frames = {0};
    bool wants_frames = job->tangent || job->normal || job->rotation;
    NM_AUTO nm_curves *resampled = nm_resample_with_frames(ctx, wants_frames ? &frames : NULL, curves, counts, lengths);
    NM_AUTO nm_points *points = resampled ? nm_points_new(ctx, resampled->size[NM_POINT]) : NULL;
    NM_TRY(points && carry_attributes(ctx, points, resampled) && store_frames(job, points, frames));
    return NM_TAKE(points);
}

static bool convert(nm_ctx *ctx, nm_geometry *geometry, void *job) {
    const nm_curves *curves = nm_part(geometry, NM_CURVES);
    if (curves)
        nm_part_set(geometry, NM_POINTS, points_of(job, curves));
    nm_part_set(geometry, NM_MESH, NULL);
    nm_part_set(geometry, NM_CURVES, NULL);
    return !nm_failed(ctx);
}

static bool run(nm_call *call) {
    nm_warn_unsupported(call, nm_in_geometry(call, IN_CURVE), NM_CURVES_PART);
    conversion job = {call};
    job.tangent = nm_out_attribute(call, OUT_TANGENT);
    job.normal = nm_out_attribute(call, OUT_NORMAL);
    job.rotation = nm_out_attribute(call, OUT_ROTATION);
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_CURVE);
    NM_TRY(geometry && !nm_failed(call->ctx) && nm_geometry_edit_nested(call->ctx, geometry, convert, &job));
    return nm_out_geometry(call, OUT_POINTS, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeCurveToPoints, .label = "Curve to Points",
        .description = "Makes points along curves, with the direction that the curve has at each.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
