#include "core/geometry/curves.h"
#include "core/nodes/node.h"

enum { MODE_POINTS, MODE_RADIUS };
enum { SETTING_MODE };
static const nm_setting settings[] = {
    [SETTING_MODE] = {"mode", NM_MENU, NM_OPTIONS("POINTS", "RADIUS"), {.i = MODE_RADIUS}},
};
enum { IN_RESOLUTION, IN_POINT_1, IN_POINT_2, IN_POINT_3, IN_RADIUS };
static const nm_socket inputs[] = {
    [IN_RESOLUTION] = {"Resolution", NM_INT, {.i = 32}},
    [IN_POINT_1] = {"Point 1", NM_VECTOR, {.vector = {-1, 0, 0}}, .when = "mode=POINTS"},
    [IN_POINT_2] = {"Point 2", NM_VECTOR, {.vector = {0, 1, 0}}, .when = "mode=POINTS"},
    [IN_POINT_3] = {"Point 3", NM_VECTOR, {.vector = {1, 0, 0}}, .when = "mode=POINTS"},
    [IN_RADIUS] = {"Radius", NM_FLOAT, {.f = 1}, .when = "mode=RADIUS"},
};
enum { OUT_CURVE, OUT_CENTER };
static const nm_socket outputs[] = {
    [OUT_CURVE] = {"Curve", NM_GEOMETRY},
    [OUT_CENTER] = {"Center", NM_VECTOR, .when = "mode=POINTS"},
};

typedef struct circle {
    nm_float3 centre;
    nm_float3 start, quarter; // unit directions to the first point and to a quarter turn on
    float radius;
    float step;
    nm_float3 *positions;
} circle;

// The centre is where the points' plane meets those that halve the two chords. False if the points lie on a line.
static bool fit_circle(circle *out, nm_float3 a, nm_float3 b, nm_float3 c) {
    nm_float3 first = nm_normalize(nm_sub(b, a)), second = nm_normalize(nm_sub(c, b));
    nm_float3 to_last = nm_normalize(nm_sub(c, a));
    if (nm_is_zero(nm_sub(first, to_last)) || nm_is_zero(nm_add(first, to_last)))
        return false;
    nm_float3 normal = nm_normalize(nm_cross(first, second));
    float volume = nm_dot(normal, nm_cross(first, second));
    if (volume == 0)
        return false;
    nm_float3 first_middle = nm_lerp(a, b, 0.5f), second_middle = nm_lerp(b, c, 0.5f);
    nm_float3 sum = nm_scale(nm_cross(first, second), nm_dot(normal, first_middle));
    sum = nm_add(sum, nm_scale(nm_cross(second, normal), nm_dot(first, first_middle)));
    sum = nm_add(sum, nm_scale(nm_cross(normal, first), nm_dot(second, second_middle)));
    out->centre = nm_scale(sum, 1 / volume);
    out->start = nm_normalize(nm_cross(normal, first));
    out->quarter = first;
    out->radius = nm_distance(a, out->centre);
    return true;
}

static void place_points(void *data, int begin, int end) {
    const circle *job = data;
    for (int i = begin; i < end; i++) {
        float angle = job->step * (float)i;
        nm_float3 across = nm_add(job->centre, nm_scale(job->quarter, job->radius * sinf(angle)));
        job->positions[i] = nm_add(across, nm_scale(job->start, job->radius * cosf(angle)));
    }
}

static bool run(nm_call *call) {
    circle job = {.start = {1, 0, 0}, .quarter = {0, 1, 0}};
    if (nm_setting_int(call, SETTING_MODE) == MODE_RADIUS)
        job.radius = nm_in_float(call, IN_RADIUS);
    else if (fit_circle(&job, nm_in_vector(call, IN_POINT_1), nm_in_vector(call, IN_POINT_2),
                        nm_in_vector(call, IN_POINT_3)))
        nm_out(call, OUT_CENTER, NM_VALUE(NM_VECTOR, vector, job.centre));
    else
        return true;

    int count = NM_MAX(nm_in_int(call, IN_RESOLUTION), 3);
    NM_AUTO nm_curves *curve = nm_poly_curves_new(call->ctx, count, 1);
    bool *cyclic = curve ? nm_attribute_edit(call->ctx, curve, "cyclic", NM_CURVE, NM_BOOL) : NULL;
    NM_TRY(cyclic);
    *cyclic = true;
    job.step = (float)(2 * NM_PI / count);
    job.positions = nm_positions_edit(call->ctx, curve);
    NM_TRY(nm_parallel_for(call->ctx, count, NM_GRAIN, place_points, &job));
    return nm_out_component(call, OUT_CURVE, NM_TAKE(curve));
}

NM_NODE(GeometryNodeCurvePrimitiveCircle, .label = "Curve Circle",
        .description = "Makes a circular curve of a radius, or through three points.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
