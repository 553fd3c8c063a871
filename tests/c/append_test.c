// Joining onto a spent geometry, held against the join that copies.
#include "core/base/size_classes.h"
#include "core/geometry/validate.h"
#include "core/kernels/join.h"
#include "core/kernels/primitives.h"
#include "core/kernels/random_sequence.h"
#include "tests/c/harness.h"

#include <string.h>

// Two makers with one seed make equal parts that share no array.
typedef struct maker {
    nm_sequence sequence;
    int rarity; // of each oddity
    nm_geometry *const *shapes;
} maker;

enum { SHAPE_COUNT = 40 };

static int below(maker *from, int bound) {
    return (int)(nm_sequence_next(&from->sequence) * 1e6f) % bound;
}

static bool is_odd(maker *from) {
    return below(from, from->rarity) == 0;
}

static void store(maker *from, nm_component *part, const char *name, nm_domain domain, nm_type type, bool is_single) {
    int32_t *values = nm_attribute_edit(test_ctx, part, name, domain, type);
    ASSERT_OK(values);
    int single = is_odd(from);
    for (size_t i = 0; i < nm_block_bytes(values) / sizeof *values; i++) {
        int value = is_single ? single : below(from, 4);
        if (type == NM_INT || type == NM_SHORT2)
            values[i] = value;
        else
            ((float *)values)[i] = (float)value;
    }
    ASSERT_OK(!is_single || nm_attribute_mark_single(test_ctx, part, name));
}

static nm_mesh *random_mesh(maker *from) {
    int width = 1 + below(from, 3);
    nm_mesh *mesh = nm_mesh_grid(test_ctx, (nm_int2){width, 1 + below(from, 4)}, (nm_float2){1, 1}, NULL);
    ASSERT_OK(mesh);
    for (int slot = below(from, 3); slot > 0; slot--) {
        NM_AUTO nm_material *material = nm_material_new(test_ctx, (char[]){(char)('a' + below(from, 3)), 0});
        ASSERT_OK(material && nm_material_append(test_ctx, mesh, material));
    }
    if (below(from, 2))
        store(from, mesh, "material_index", NM_FACE, NM_INT, below(from, 2));
    if (is_odd(from))
        store(from, mesh, "custom_normal", NM_CORNER, is_odd(from) ? NM_VECTOR : NM_SHORT2, false);
    store(from, mesh, "moving", is_odd(from) ? NM_POINT + below(from, 4) : NM_FACE, NM_FLOAT, false);
    return mesh;
}

static nm_curves *random_curves(maker *from) {
    nm_curves *curves = nm_curves_new(test_ctx, 1 + below(from, 5), 1);
    ASSERT_OK(curves);
    store(from, curves, "moving", is_odd(from) ? NM_POINT : NM_CURVE, NM_FLOAT, false);
    if (is_odd(from))
        store(from, curves, "handle_left", NM_POINT, NM_VECTOR, false);
    return curves;
}

static nm_instances *random_instances(maker *from) {
    int count = is_odd(from) ? SHAPE_COUNT : 1 + below(from, 3);
    nm_instances *instances = nm_instances_new(test_ctx, count);
    nm_topology topology;
    ASSERT_OK(instances && nm_topology_edit(test_ctx, &topology, instances));
    for (int i = 0; i < count; i++) {
        ASSERT_OK(nm_reference_append(test_ctx, instances, from->shapes[below(from, SHAPE_COUNT)]) == i);
        topology.reference_index[i] = below(from, i + 1);
    }
    return instances;
}

static nm_geometry *random_geometry(maker *from) {
    nm_geometry *geometry = nm_geometry_new(test_ctx);
    ASSERT_OK(geometry);
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (is_odd(from))
            continue;
        nm_component *part = kind == NM_MESH     ? random_mesh(from)
                             : kind == NM_CURVES ? random_curves(from)
                             : kind == NM_POINTS ? nm_points_new(test_ctx, 1 + below(from, 4))
                                                 : random_instances(from);
        ASSERT_OK(part);
        nm_attribute first = part->attributes[0];
        store(from, part, first.name->text, first.domain, first.type, false);
        store(from, part, "constant", first.domain, is_odd(from) ? NM_VECTOR : NM_FLOAT, true);
        if (is_odd(from))
            store(from, part, below(from, 2) ? "id" : "rare", first.domain, NM_INT, false);
        if (is_odd(from))
            ASSERT_OK(nm_attribute_set(test_ctx, part, "twin", first.domain, first.type, nm_retain(first.data)));
        nm_part_set(geometry, kind, part);
    }
    return geometry;
}

static bool same_block(const void *a, const void *b) {
    return !a == !b && nm_block_bytes(a) == nm_block_bytes(b) && (!a || memcmp(a, b, nm_block_bytes(a)) == 0);
}

static bool same_component(const nm_component *a, const nm_component *b) {
    if (!a || !b)
        return a == b;
    bool same = memcmp(a->size, b->size, sizeof a->size) == 0 && a->attribute_count == b->attribute_count &&
                a->material_count == b->material_count && a->reference_count == b->reference_count &&
                a->nesting == b->nesting && same_block(a->offsets, b->offsets) && same_block(a->edges, b->edges) &&
                same_block(a->corner_verts, b->corner_verts) && same_block(a->corner_edges, b->corner_edges) &&
                same_block(a->reference_index, b->reference_index);
    for (int i = 0; same && i < a->attribute_count; i++) {
        nm_attribute x = a->attributes[i], y = b->attributes[i];
        same = strcmp(x.name->text, y.name->text) == 0 && x.domain == y.domain && x.type == y.type &&
               same_block(x.data, y.data) && same_block(x.single, y.single);
    }
    for (int i = 0; same && i < a->material_count; i++)
        same = nm_material_equal(a->materials[i], b->materials[i]);
    for (int i = 0; same && i < a->reference_count; i++)
        same = a->references[i] == b->references[i];
    return same;
}

static void assert_same(const nm_geometry *a, const nm_geometry *b) {
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++)
        ck_assert_msg(same_component(a->parts[kind], b->parts[kind]), "kind %d differs", kind);
}

// Now and then it first spoils what the last join has noted about the whole.
static void grow(maker *from, nm_geometry **whole, __typeof__(nm_join_geometries) *join) {
    if (is_odd(from)) {
        ASSERT_OK(nm_geometry_edit(test_ctx, whole));
        if ((*whole)->parts[NM_MESH])
            store(from, nm_part_edit(test_ctx, *whole, NM_MESH), "material_index", NM_FACE, NM_INT, false);
        if ((*whole)->parts[NM_INSTANCES])
            ASSERT_OK(nm_reference_append(test_ctx, nm_part_edit(test_ctx, *whole, NM_INSTANCES), from->shapes[0]) >=
                      0);
    }
    NM_AUTO nm_geometry *old = *whole;
    NM_AUTO nm_geometry *second = random_geometry(from);
    NM_AUTO nm_geometry *third = is_odd(from) ? nm_retain(old) : random_geometry(from);
    *whole = join(test_ctx, (const nm_geometry *[]){old, second, third}, 2 + (below(from, 4) == 0));
    ASSERT_OK(*whole);
}

NM_TEST(appending_gives_the_bytes_of_copying_and_leaves_shared_geometry_alone) {
    nm_geometry *shapes[SHAPE_COUNT];
    for (int i = 0; i < SHAPE_COUNT; i++)
        shapes[i] = nm_geometry_new(test_ctx);
    for (uint32_t seed = 0; seed < 60; seed++) {
        maker one = {nm_sequence_from(seed), 3 + (int)seed, shapes}, other = one;
        NM_AUTO nm_geometry *copied = random_geometry(&one);
        NM_AUTO nm_geometry *appended = random_geometry(&other);
        for (int step = 0; step < 30; step++) {
            // In turn the geometry, its components and its arrays are shared.
            NM_AUTO nm_geometry *before = step % 10 < 3 ? nm_retain(copied) : NULL;
            NM_AUTO nm_geometry *witness = before ? nm_retain(appended) : NULL;
            ASSERT_OK(!witness || step % 10 == 0 || nm_geometry_edit(test_ctx, &witness));
            for (nm_kind kind = 0; step % 10 == 2 && kind < NM_KIND_COUNT; kind++)
                ASSERT_OK(!witness->parts[kind] || nm_part_edit(test_ctx, witness, kind));
            grow(&one, &copied, nm_join_geometries);
            grow(&other, &appended, nm_join_spent_geometries);
            assert_same(copied, appended);
            if (witness)
                assert_same(before, witness);
        }
        ASSERT_OK(nm_geometry_validate(test_ctx, appended));
    }
    for (int i = 0; i < SHAPE_COUNT; i++)
        nm_release(shapes[i]);
}

NM_TEST(a_growing_geometry_seldom_moves) {
    enum { STEPS = 500 };
    nm_geometry *shapes[SHAPE_COUNT];
    for (int i = 0; i < SHAPE_COUNT; i++)
        shapes[i] = nm_geometry_new(test_ctx);
    maker from = {nm_sequence_from(1), 1000000, shapes};
    NM_AUTO nm_geometry *whole = random_geometry(&from);
    const void *places[5] = {0};
    int moves[NM_COUNT_OF(places)] = {0};
    for (int step = 0; step < STEPS; step++) {
        grow(&from, &whole, nm_join_spent_geometries);
        const nm_mesh *mesh = whole->parts[NM_MESH];
        const void *now[] = {nm_positions(mesh), mesh->offsets, nm_attribute_data(mesh, "constant", NM_POINT, NM_FLOAT),
                             nm_attribute_data(mesh, "material_index", NM_FACE, NM_INT),
                             whole->parts[NM_INSTANCES]->reference_index};
        for (int i = 0; i < NM_COUNT_OF(places); i++) {
            moves[i] += now[i] != places[i];
            places[i] = now[i];
        }
    }
    for (int i = 0; i < NM_COUNT_OF(places); i++)
        ck_assert(moves[i] > 0 && (NM_USES_MALLOC || moves[i] < STEPS / 10));
    for (int i = 0; i < SHAPE_COUNT; i++)
        nm_release(shapes[i]);
}
