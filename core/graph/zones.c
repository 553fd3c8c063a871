#include "core/graph/zones.h"

#include "core/base/limits.h"
#include "core/graph/cycles.h"

typedef struct survey {
    nm_ctx *ctx;
    const nm_group *group;
    int32_t ends[NM_MOST_ZONES]; // each zone's output node
    int32_t depths[NM_MOST_ZONES];
    int zone_count;
    int words;
    uint64_t *sets; // for each node, the zones that it is in
} survey;

static uint64_t *set_of(const survey *s, int node) {
    return s->sets + (size_t)node * (size_t)s->words;
}

static bool list_zones(survey *s) {
    for (int i = 0; i < s->group->node_count; i++) {
        if (!nm_node_ends_zone(&s->group->nodes[i]))
            continue;
        if (s->zone_count == NM_MOST_ZONES) {
            nm_refuse(s->ctx, NM_LIMIT_ZONES, "The group has too many zones.");
            return nm_blame(s->ctx, &s->group->nodes[i].place);
        }
        s->ends[s->zone_count++] = i;
    }
    s->words = (s->zone_count + 63) / 64;
    return true;
}

static void spread(const survey *s, int at) {
    const nm_node *node = &s->group->nodes[at];
    uint64_t *set = set_of(s, at);
    for (int i = 0; i < nm_node_source_count(node); i++) {
        const nm_origin origin = nm_node_source(node, i);
        for (int word = 0; origin.kind == NM_FROM_NODE && word < s->words; word++)
            set[word] |= set_of(s, origin.index)[word];
    }
    for (int zone = 0; node->pair >= 0 && zone < s->zone_count; zone++) {
        if (s->ends[zone] == at)
            set[zone / 64] &= ~(UINT64_C(1) << zone % 64);
        else if (s->ends[zone] == node->pair)
            set[zone / 64] |= UINT64_C(1) << zone % 64;
    }
}

// -1 if the node is in none.
static int deepest_zone(const survey *s, int node) {
    int deepest = -1;
    for (int word = 0; word < s->words; word++) {
        for (uint64_t bits = set_of(s, node)[word]; bits; bits &= bits - 1) {
            int zone = word * 64 + __builtin_ctzll(bits);
            if (deepest < 0 || s->depths[zone] > s->depths[deepest])
                deepest = zone;
        }
    }
    return deepest;
}

// Depths grow until they settle, which they never do if two zones are each inside the other.
static bool measure_depths(survey *s) {
    for (bool settled = false; !settled;) {
        settled = true;
        NM_TRY(nm_poll(s->ctx));
        for (int zone = 0; zone < s->zone_count; zone++) {
            int outer = deepest_zone(s, s->ends[zone]);
            int depth = outer < 0 ? 0 : s->depths[outer] + 1;
            settled &= depth == s->depths[zone];
            s->depths[zone] = depth;
            if (depth < s->zone_count)
                continue;
            nm_fail(s->ctx, NM_MISPLACED_NODE,
                    "The zones that end at '%s' and '%s' overlap: a link leaves one other than through its output.",
                    s->group->nodes[s->ends[zone]].place.node, s->group->nodes[s->ends[NM_MAX(outer, 0)]].place.node);
            return nm_blame(s->ctx, &s->group->nodes[s->ends[zone]].place);
        }
    }
    return true;
}

const int32_t *nm_find_zones(nm_ctx *ctx, const nm_group *group) {
    NM_AUTO const int32_t *order = nm_order_nodes(ctx, group);
    NM_AUTO int32_t *zones = NM_NEW(ctx, int32_t, group->node_count);
    survey s = {ctx, group};
    NM_TRY(order && zones && list_zones(&s));
    NM_AUTO uint64_t *sets = s.sets = NM_NEW_ZEROED(ctx, uint64_t, (int64_t)group->node_count * s.words);
    NM_TRY(sets);
    for (int i = 0; i < group->node_count; i++)
        spread(&s, order[i]);
    NM_TRY(measure_depths(&s));
    for (int i = 0; i < group->node_count; i++) {
        int zone = deepest_zone(&s, i);
        zones[i] = zone < 0 ? -1 : s.ends[zone];
    }
    return NM_TAKE(zones);
}
