// The curves that wind round the Z axis at a changing radius.
#include "core/nodes/curve_primitive/polyline.h"

static nm_float3 from_cylindrical(float radius, float angle, float height) {
    return (nm_float3){radius * cosf(angle), radius * sinf(angle), height};
}

enum { IN_RESOLUTION, IN_ROTATIONS, IN_START_RADIUS, IN_END_RADIUS, IN_HEIGHT, IN_REVERSE };
static const nm_socket spiral_inputs[] = {
    [IN_RESOLUTION] = {"Resolution", NM_INT, {.i = 32}},
    [IN_ROTATIONS] = {"Rotations", NM_FLOAT, {.f = 2}},
    [IN_START_RADIUS] = {"Start Radius", NM_FLOAT, {.f = 1}},
    [IN_END_RADIUS] = {"End Radius", NM_FLOAT, {.f = 2}},
    [IN_HEIGHT] = {"Height", NM_FLOAT, {.f = 2}},
    [IN_REVERSE] = {"Reverse", NM_BOOL},
};
static const nm_socket spiral_outputs[] = {{"Curve", NM_GEOMETRY}};

typedef struct spiral {
    nm_float3 *positions;
    float start_radius, widening, turning, rising; // the last three for each point
} spiral;

static void place_spiral(void *data, int begin, int end) {
    const spiral *job = data;
    for (int i = begin; i < end; i++) {
        float at = (float)i;
        job->positions[i] =
            from_cylindrical(job->start_radius + at * job->widening, at * job->turning, at * job->rising);
    }
}

static bool run_spiral(nm_call *call) {
    float rotations = nm_in_float(call, IN_ROTATIONS);
    if (rotations <= 0)
        return true;
    int fitting = nm_int_from_float((float)NM_MAX(nm_in_int(call, IN_RESOLUTION), 1) * rotations);
    int segments = NM_MAX(fitting, 1);
    spiral job = {nm_out_polyline(call, (int64_t)segments + 1, false), nm_in_float(call, IN_START_RADIUS)};
    job.widening = (nm_in_float(call, IN_END_RADIUS) - job.start_radius) / (float)segments;
    job.turning = (float)((nm_in_bool(call, IN_REVERSE) ? 2 : -2) * NM_PI * rotations / segments);
    job.rising = nm_in_float(call, IN_HEIGHT) / (float)segments;
    return job.positions && nm_parallel_for(call->ctx, segments + 1, NM_GRAIN, place_spiral, &job);
}

NM_NODE(GeometryNodeCurveSpiral, .label = "Spiral", .description = "Makes a curve that winds round the Z axis.",
        .inputs = NM_LIST(spiral_inputs), .outputs = NM_LIST(spiral_outputs), .run = run_spiral);

enum { IN_POINTS, IN_INNER_RADIUS, IN_OUTER_RADIUS, IN_TWIST };
static const nm_socket star_inputs[] = {
    [IN_POINTS] = {"Points", NM_INT, {.i = 8}},
    [IN_INNER_RADIUS] = {"Inner Radius", NM_FLOAT, {.f = 1}},
    [IN_OUTER_RADIUS] = {"Outer Radius", NM_FLOAT, {.f = 2}},
    [IN_TWIST] = {"Twist", NM_FLOAT},
};
enum { OUT_CURVE, OUT_OUTER };
static const nm_socket star_outputs[] = {[OUT_CURVE] = {"Curve", NM_GEOMETRY}, [OUT_OUTER] = {"Outer Points", NM_BOOL}};

typedef struct star {
    nm_float3 *positions;
    bool *is_outer; // or NULL
    float inner_radius, outer_radius, twist, step;
} star;

static void place_star(void *data, int begin, int end) {
    const star *job = data;
    for (int i = begin; i < end; i++) {
        int tip = i / 2;
        float angle = job->step * (float)tip;
        job->positions[i] = i % 2 ? from_cylindrical(job->inner_radius, angle + job->step / 2 + job->twist, 0)
                                  : from_cylindrical(job->outer_radius, angle, 0);
        if (job->is_outer)
            job->is_outer[i] = i % 2 == 0;
    }
}

static bool run_star(nm_call *call) {
    int tips = NM_MAX(nm_in_int(call, IN_POINTS), 3);
    NM_AUTO nm_curves *curve = nm_polyline_new(call->ctx, 2 * (int64_t)tips, true);
    NM_TRY(curve);
    star job = {.positions = nm_positions_edit(call->ctx, curve),
                .inner_radius = NM_MAX(nm_in_float(call, IN_INNER_RADIUS), 0),
                .outer_radius = NM_MAX(nm_in_float(call, IN_OUTER_RADIUS), 0),
                .twist = nm_in_float(call, IN_TWIST),
                .step = (float)(2 * NM_PI / tips)};
    const nm_name *outer = nm_out_attribute(call, OUT_OUTER);
    if (outer) {
        job.is_outer = NM_NEW(call->ctx, bool, curve->size[NM_POINT]);
        NM_TRY(nm_attribute_put(call->ctx, curve, outer, NM_POINT, NM_BOOL, job.is_outer));
    }
    NM_TRY(nm_parallel_for(call->ctx, curve->size[NM_POINT], NM_GRAIN, place_star, &job));
    return nm_out_component(call, OUT_CURVE, NM_TAKE(curve));
}

NM_NODE(GeometryNodeCurveStar, .label = "Star",
        .description = "Makes a closed curve that alternates between two radii.", .inputs = NM_LIST(star_inputs),
        .outputs = NM_LIST(star_outputs), .run = run_star);
