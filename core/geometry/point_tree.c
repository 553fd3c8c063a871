#include "core/geometry/point_tree.h"

// Outlines come nearly sorted, which is the worst case of a fixed pivot. Small ranges keep one, since the place of
// equal coordinates decides which points a triangle without area meets.
enum { MOST_FOR_FIXED_PIVOT = 1024 };

static float along(nm_float2 point, int axis) {
    return axis ? point.y : point.x;
}

static void swap(nm_point_node *a, nm_point_node *b) {
    nm_point_node held = *a;
    *a = *b;
    *b = held;
}

// Around the last node, whose new place it returns.
static int partition(nm_point_node *nodes, int first, int last, int axis) {
    float pivot = along(nodes[last].point, axis);
    int i = first - 1;
    for (int j = last;;) {
        while (along(nodes[++i].point, axis) < pivot) {
        }
        while (along(nodes[--j].point, axis) > pivot && j > first) {
        }
        if (i >= j)
            break;
        swap(&nodes[i], &nodes[j]);
    }
    swap(&nodes[i], &nodes[last]);
    return i;
}

// Hoare's selection.
static void select_median(nm_point_node *nodes, int count, int axis) {
    uint64_t random = 1;
    for (int first = 0, last = count - 1; first < last;) {
        if (last - first > MOST_FOR_FIXED_PIVOT) {
            random *= 0x9E3779B97F4A7C15;
            swap(&nodes[first + (random >> 32) % (uint32_t)(last - first)], &nodes[last]);
        }
        int place = partition(nodes, first, last, axis);
        if (place >= count / 2)
            last = place - 1;
        if (place <= count / 2)
            first = place + 1;
    }
}

static void enclose(nm_point_node *node, const nm_point_node *child) {
    if (!child)
        return;
    node->low = (nm_float2){NM_MIN(node->low.x, child->low.x), NM_MIN(node->low.y, child->low.y)};
    node->high = (nm_float2){NM_MAX(node->high.x, child->high.x), NM_MAX(node->high.y, child->high.y)};
}

static const nm_point_node *build_range(nm_point_node *nodes, int count, int axis) {
    NM_TRY(count > 0);
    select_median(nodes, count, axis);
    nm_point_node *root = &nodes[count / 2];
    *root = (nm_point_node){root->point, root->id, count, false, root->point, root->point};
    enclose(root, build_range(nodes, count / 2, !axis));
    enclose(root, build_range(root + 1, (count - 1) / 2, !axis));
    return root;
}

void nm_point_tree_build(nm_point_tree *tree) {
    build_range(tree->nodes, tree->count, 0);
    for (int i = 0; i < tree->count; i++)
        tree->places[tree->nodes[i].id] = i;
}

void nm_point_tree_remove(nm_point_tree *tree, int id) {
    int place = tree->places[id];
    tree->nodes[place].removed = true;
    for (int first = 0, count = tree->count, root = -1; root != place;) {
        root = first + count / 2;
        tree->nodes[root].live--;
        first = place > root ? root + 1 : first;
        count = (count - (place > root)) / 2;
    }
}

// a x + b y + c = 0. The triangle lies where that is not negative.
typedef struct line {
    float a, b, c;
} line;

typedef struct triangle {
    line sides[3];
    nm_float2 low, high;
    nm_int3 ids;
} triangle;

// Rounding is monotonic, so a box's farthest corner speaks exactly for every point in it.
static bool may_touch(const triangle *t, nm_float2 low, nm_float2 high) {
    for (const line *side = t->sides; side < t->sides + 3; side++) {
        if (!(side->a * (side->a > 0 ? high.x : low.x) + side->b * (side->b > 0 ? high.y : low.y) + side->c >= 0))
            return false;
    }
    return true;
}

static bool has_live_points(const nm_point_node *nodes, int count) {
    return count > 0 && nodes[count / 2].live > 0;
}

// A triangle without area takes in points anywhere on its line, so it shows which ranges are searched. As in Blender, a
// removed point below the top no longer divides its range once one side is empty.
static int find_in_range(const triangle *t, const nm_point_node *nodes, int count, int depth) {
    const nm_point_node *root = &nodes[count / 2];
    if (!has_live_points(nodes, count) || !may_touch(t, root->low, root->high))
        return -1;
    bool is_own = root->id == t->ids.x || root->id == t->ids.y || root->id == t->ids.z;
    if (!root->removed && !is_own && may_touch(t, root->point, root->point))
        return root->id;
    int below = count / 2, above = (count - 1) / 2, axis = depth % 2;
    bool divides = !root->removed || depth == 0 || (has_live_points(nodes, below) && has_live_points(root + 1, above));
    float split = along(root->point, axis);
    int found = !divides || along(t->low, axis) <= split ? find_in_range(t, nodes, below, depth + 1) : -1;
    if (found < 0 && (!divides || along(t->high, axis) >= split))
        found = find_in_range(t, root + 1, above, depth + 1);
    return found;
}

int nm_point_tree_find(const nm_point_tree *tree, const nm_float2 corners[3], nm_int3 ids) {
    triangle t = {.low = corners[0], .high = corners[0], .ids = ids};
    for (int i = 0; i < 3; i++) {
        nm_float2 from = corners[i], to = corners[(i + 1) % 3];
        float dx = to.x - from.x, dy = to.y - from.y;
        t.sides[i] = (line){dy, -dx, dx * from.y - dy * from.x};
        t.low = (nm_float2){NM_MIN(t.low.x, from.x), NM_MIN(t.low.y, from.y)};
        t.high = (nm_float2){NM_MAX(t.high.x, from.x), NM_MAX(t.high.y, from.y)};
    }
    return find_in_range(&t, tree->nodes, tree->count, 0);
}
