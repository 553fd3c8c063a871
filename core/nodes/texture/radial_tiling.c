// Coordinates along and across the sides of a regular polygon whose corners are rounded by arcs. Lengths are in
// apothems. A fractional number of sides ends with a narrower one, which closes the polygon.
#include "core/nodes/node.h"

static const nm_setting settings[] = {{"normalize", NM_BOOL}};
enum { IN_VECTOR, IN_SIDES, IN_ROUNDNESS };
static const nm_socket inputs[] = {
    [IN_VECTOR] = {"Vector", NM_VECTOR},
    [IN_SIDES] = {"Sides", NM_FLOAT, {.f = 5}},
    [IN_ROUNDNESS] = {"Roundness", NM_FLOAT},
};
enum { OUT_COORDINATES, OUT_ID, OUT_WIDTH, OUT_ROTATION };
static const nm_socket outputs[] = {
    [OUT_COORDINATES] = {"Segment Coordinates", NM_VECTOR, .withheld = true},
    [OUT_ID] = {"Segment ID", NM_FLOAT, .withheld = true},
    [OUT_WIDTH] = {"Segment Width", NM_FLOAT, .withheld = true},
    [OUT_ROTATION] = {"Segment Rotation", NM_FLOAT, .withheld = true},
};

// From the middle of a side to one of its corners. Angles are seen from the centre, and start at the middle.
typedef struct half_side {
    double apothem;
    double corner;    // the angle at which it ends
    double arc_start; // that at which it starts to bend
    double easing;    // the angle, from there, over which a length along it turns into an angle
    double arc_radius;
} half_side;

// `arc` is the share of the half side that is cut off, and `next_corner` the angle of the half side that it meets.
static half_side half_side_of(double apothem, double corner, double next_corner, double arc) {
    double start = atan((1 - arc) * tan(corner));
    return (half_side){apothem, corner, start, (1 - arc) * (corner - start),
                       arc * apothem * tan(corner) / tan((corner + next_corner) / 2)};
}

// How many times the polygon has to be enlarged to reach the point.
static double level_of(const half_side *side, double radius, double angle) {
    if (angle <= side->arc_start)
        return radius * cos(angle) / side->apothem;
    double x = side->apothem - side->arc_radius, y = side->apothem * tan(side->arc_start);
    double along = x * cos(angle) + y * sin(angle), aside = x * sin(angle) - y * cos(angle);
    return radius / (along + sqrt(fmax(side->arc_radius * side->arc_radius - aside * aside, 0)));
}

// A length on the straight part, an angle near the corner, and a parabola between the two.
static double way_along(const half_side *side, double radius, double angle) {
    if (angle <= side->arc_start)
        return radius * sin(angle) / side->apothem;
    double past = angle - side->arc_start, slope = radius * cos(side->arc_start);
    double surplus = past < side->easing ? past - past * past / (2 * side->easing) : side->easing / 2;
    return (radius * sin(side->arc_start) + past + (slope - 1) * surplus) / side->apothem;
}

// The way to the corner, as it is measured for a point of this level.
static double whole_way(const half_side *side, double level, double radius, double angle) {
    double at_start = level * side->apothem / cos(side->arc_start);
    double share = angle > side->arc_start ? (angle - side->arc_start) / (side->corner - side->arc_start) : 0;
    return way_along(side, at_start + share * (radius - at_start), side->corner);
}

typedef struct tile {
    double along, level, id, width, rotation;
} tile;

static tile tile_at(float x, float y, float sides, double roundness, bool normalizes) {
    const float turn = 2 * (float)M_PI, span = turn / sides;
    float bearing = atan2f(y, x) + (y < 0 ? turn : 0), whole = floorf(sides);
    double corner = M_PI / sides, last_corner = (sides - whole) * corner, radius = hypotf(x, y);
    tile out = {.id = floorf(bearing / span)};
    bool is_last = last_corner > 0 && out.id >= whole;
    out.rotation = out.id * 2 * corner + (is_last ? last_corner : corner);
    double angle = bearing - out.rotation, last_apothem = cos(last_corner) / cos(corner);

    half_side side = is_last ? half_side_of(last_apothem, last_corner, corner, roundness)
                             : half_side_of(1, corner, corner, roundness);
    out.width = whole_way(&side, 1, 0, 0);
    if (last_corner > 0 && !is_last && out.id == (angle < 0 ? 0 : whole - 1))
        side = half_side_of(1, corner, last_corner, roundness * sin(last_corner) / sin(corner));
    out.level = level_of(&side, radius, fabs(angle));
    out.along = radius == 0 ? 0 : copysign(way_along(&side, radius, fabs(angle)), angle);
    // Two sides never meet.
    if (sides == 2 && roundness == 0)
        out.width = 0;
    else if (normalizes && radius != 0)
        out.along /= whole_way(&side, out.level, radius, fabs(angle));
    return out;
}

static void sample(const nm_batch *batch) {
    bool normalizes = batch->settings[0].as.i;
    const float *const *const *in = (const float *const *const *)batch->in;
    float *const *const *out = (float *const *const *)batch->out;
    for (int i = 0; i < batch->count; i++) {
        tile found = tile_at(in[IN_VECTOR][0][i], in[IN_VECTOR][1][i], fmaxf(in[IN_SIDES][0][i], 2),
                             NM_CLAMP(in[IN_ROUNDNESS][0][i], 0, 1), normalizes);
        out[OUT_COORDINATES][0][i] = (float)(normalizes ? found.along / 2 + 0.5 : found.along);
        out[OUT_COORDINATES][1][i] = (float)(normalizes ? found.level : found.level - 1);
        out[OUT_COORDINATES][2][i] = 0;
        out[OUT_ID][0][i] = (float)found.id;
        out[OUT_WIDTH][0][i] = (float)found.width;
        out[OUT_ROTATION][0][i] = (float)found.rotation;
    }
}

NM_NODE(ShaderNodeRadialTiling, .label = "Radial Tiling",
        .description = "Coordinates for repeating a texture around a rounded polygon.",
        .difference =
            "A point on the line between two segments may go to the other one. Two sides with a roundness between "
            "0 and 1 have no shape, and give other values.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = sample);
