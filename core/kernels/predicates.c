// A number is held exactly as an expansion: a sum of doubles that do not overlap, smallest first and without zeros.
// Most differences of coordinates are exact, so expansions stay far shorter than their buffers.
#include "core/kernels/predicates.h"

// The most terms of a difference of coordinates, of a sum of two products of those, and of a product of two such sums.
enum { DIFFERENCE_TERMS = 2, QUADRATIC_TERMS = 16, QUARTIC_TERMS = 512 };

typedef struct expansion {
    double *terms;
    int count;
} expansion;

// Adds one double, which takes room for one more term.
static void grow(expansion *sum, double addend) {
    if (addend == 0)
        return;
    int kept = 0;
    for (int i = 0; i < sum->count; i++) {
        double term = sum->terms[i], total = addend + term, of_term = total - addend;
        double error = (addend - (total - of_term)) + (term - of_term);
        if (error != 0)
            sum->terms[kept++] = error;
        addend = total;
    }
    if (addend != 0)
        sum->terms[kept++] = addend;
    sum->count = kept;
}

// Dekker's split: the upper 26 bits.
static double upper_half(double a) {
    double scaled = a * (0x1p27 + 1);
    return scaled - (scaled - a);
}

static void add_product(expansion *sum, expansion a, expansion b, double sign) {
    for (int i = 0; i < a.count; i++) {
        double x = sign * a.terms[i], x_high = upper_half(x), x_low = x - x_high;
        for (int j = 0; j < b.count; j++) {
            double y = b.terms[j], y_high = upper_half(y), y_low = y - y_high, product = x * y;
            grow(sum, x_low * y_low - (((product - x_high * y_high) - x_low * y_high) - x_high * y_low));
            grow(sum, product);
        }
    }
}

static int sign_of(expansion a) {
    return a.count == 0 ? 0 : a.terms[a.count - 1] > 0 ? 1 : -1;
}

typedef struct offset {
    expansion x, y;
    double room[2][DIFFERENCE_TERMS];
} offset;

static void measure_offset(offset *out, nm_double2 to, nm_double2 from) {
    out->x = (expansion){out->room[0]};
    out->y = (expansion){out->room[1]};
    grow(&out->x, to.x);
    grow(&out->x, -from.x);
    grow(&out->y, to.y);
    grow(&out->y, -from.y);
}

static expansion cross(double *room, const offset *a, const offset *b) {
    expansion area = {room};
    add_product(&area, a->x, b->y, 1);
    add_product(&area, a->y, b->x, -1);
    return area;
}

int nm_exact_orientation(nm_double2 a, nm_double2 b, nm_double2 c) {
    offset to_a, to_b;
    double room[QUADRATIC_TERMS];
    measure_offset(&to_a, a, c);
    measure_offset(&to_b, b, c);
    return sign_of(cross(room, &to_a, &to_b));
}

int nm_exact_in_circle(nm_double2 a, nm_double2 b, nm_double2 c, nm_double2 d) {
    offset to[3];
    measure_offset(&to[0], a, d);
    measure_offset(&to[1], b, d);
    measure_offset(&to[2], c, d);
    double sum_room[3 * QUARTIC_TERMS], lift_room[QUADRATIC_TERMS], area_room[QUADRATIC_TERMS];
    expansion sum = {sum_room};
    for (int i = 0; i < 3; i++) {
        expansion lift = {lift_room};
        add_product(&lift, to[i].x, to[i].x, 1);
        add_product(&lift, to[i].y, to[i].y, 1);
        add_product(&sum, lift, cross(area_room, &to[(i + 1) % 3], &to[(i + 2) % 3]), 1);
    }
    return sign_of(sum);
}
