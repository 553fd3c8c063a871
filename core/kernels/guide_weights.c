#include "core/kernels/guide_weights.h"

#include "core/base/context.h"

#include <math.h>

static const float least_distance = 1e-6f;

static float squared_distance(const nm_box_node *box, nm_float3 point) {
    float sum = 0;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        float at = (&point.x)[axis], gap = at - NM_CLAMP(at, box->low[axis], box->high[axis]);
        sum += gap * gap;
    }
    return sum;
}

// The weights are squared distances as yet.
static int find_nearest(nm_ctx *ctx, nm_guide_share *out, int most, nm_box_tree tree, const nm_float3 *starts,
                        nm_float3 root) {
    uint32_t stack[64] = {1};
    int count = 0;
    for (int64_t waiting = tree.leaf_count > 0, step = 1; waiting > 0 && nm_poll_at(ctx, step); step++) {
        uint32_t node = stack[--waiting];
        float distance = squared_distance(&tree.nodes[node], root);
        if (node >= tree.leaf_count) { // Its box is a little larger than the point.
            nm_float3 gap = nm_sub(starts[tree.nodes[node].element], root);
            distance = nm_dot(gap, gap);
        }
        if (!(distance < (count == most ? out[most - 1].weight : INFINITY)))
            continue;
        if (node < tree.leaf_count) {
            bool is_past = (&root.x)[tree.nodes[node].axis] > tree.nodes[node].wall;
            stack[waiting++] = 2 * node + !is_past;
            stack[waiting++] = 2 * node + is_past;
            continue;
        }
        if (count >= 1024 && !nm_poll(ctx)) // so many take long to make room among
            break;
        int place = count < most ? count++ : most - 1;
        for (; place > 0 && out[place - 1].weight > distance; place--)
            out[place] = out[place - 1];
        out[place] = (nm_guide_share){tree.nodes[node].element, distance};
    }
    return count;
}

// A weight fades to nothing at the distance of the first guide left out, so that no shape jumps as a root moves.
int nm_guide_shares(nm_ctx *ctx, nm_guide_share *out, int most, nm_box_tree tree, const nm_float3 *starts,
                    nm_float3 root) {
    int found = find_nearest(ctx, out, most + 1, tree, starts, root), count = 0;
    float reach = found > most ? sqrtf(out[most].weight) : 0, total = 0;
    for (int i = 0; i < NM_MIN(found, most); i++) {
        float distance = sqrtf(out[i].weight);
        float weight = (found > most ? reach - distance : 1) / fmaxf(distance, least_distance);
        if (weight > 0) {
            out[count++] = (nm_guide_share){out[i].guide, weight};
            total += weight;
        }
    }
    for (int i = 0; i < count; i++)
        out[i].weight *= 1 / total;
    return count;
}
