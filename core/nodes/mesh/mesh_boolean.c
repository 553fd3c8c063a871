#include "core/kernels/boolean/boolean.h"
#include "core/kernels/flip_faces.h"
#include "core/kernels/transform_geometry.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { OPERATION, SOLVER };
static const nm_setting settings[] = {
    [OPERATION] = {"operation",
                   NM_MENU,
                   NM_OPTIONS([NM_INTERSECT] = "INTERSECT", [NM_UNION] = "UNION", [NM_DIFFERENCE] = "DIFFERENCE"),
                   {.i = NM_DIFFERENCE}},
    [SOLVER] = {"solver",
                NM_MENU,
                NM_OPTIONS([NM_SOLVER_EXACT] = "EXACT", [NM_SOLVER_FLOAT] = "FLOAT", [NM_SOLVER_MANIFOLD] = "MANIFOLD"),
                {.i = NM_SOLVER_FLOAT}},
};

enum { IN_FIRST, IN_OTHERS, IN_OTHERS_ALONE, IN_SELF_INTERSECTION, IN_HOLE_TOLERANT };
static const nm_socket inputs[] = {
    [IN_FIRST] = {"Mesh 1", NM_GEOMETRY, .when = "operation=DIFFERENCE"},
    [IN_OTHERS] = {"Mesh 2", NM_GEOMETRY, .when = "operation=DIFFERENCE", .multi = true},
    [IN_OTHERS_ALONE] = {"Mesh 2", NM_GEOMETRY, .label = "Mesh", .when = "operation!=DIFFERENCE", .multi = true},
    [IN_SELF_INTERSECTION] = {"Self Intersection", NM_BOOL, .when = "solver=EXACT"},
    [IN_HOLE_TOLERANT] = {"Hole Tolerant", NM_BOOL, .when = "solver=EXACT"},
};

enum { OUT_MESH, OUT_INTERSECTING_EDGES };
static const nm_socket outputs[] = {
    [OUT_MESH] = {"Mesh", NM_GEOMETRY},
    [OUT_INTERSECTING_EDGES] = {"Intersecting Edges", NM_BOOL, .when = "solver!=FLOAT"},
};

// A counted object.
typedef struct operand_list {
    const nm_mesh **at;
    int count;
} operand_list;

static void destroy_operands(void *block) {
    operand_list *operands = block;
    for (int i = 0; i < operands->count; i++)
        nm_release(operands->at[i]);
    nm_release(operands->at);
}

// A mesh without vertices counts, unlike none at all. `transform` is NULL outside an instance.
static bool add_operand(nm_ctx *ctx, operand_list *operands, const nm_geometry *geometry, const nm_mat4 *transform) {
    if (!geometry->parts[NM_MESH])
        return true;
    NM_AUTO nm_mesh *mesh = nm_component_copy(ctx, geometry->parts[NM_MESH]);
    NM_TRY(mesh && nm_poll(ctx) && nm_check_count(ctx, (int64_t)operands->count + 1, "operands"));
    NM_TRY(NM_RESERVE(ctx, operands->at, operands->count + 1));
    if (transform) {
        nm_mat3 axes = nm_mat4_linear_part(transform);
        bool mirrors = nm_dot(nm_cross(axes.x, axes.y), axes.z) < 0;
        NM_TRY(nm_transform_component(ctx, mesh, transform));
        NM_TRY(!mirrors || nm_flip_faces(ctx, mesh, &(nm_mask){NULL, mesh->size[NM_FACE]}));
    }
    operands->at[operands->count++] = NM_TAKE(mesh);
    return true;
}

// Each instance is an operand of its own.
static bool add_operands(nm_call *call, operand_list *operands, const nm_geometry *geometry) {
    NM_TRY(add_operand(call->ctx, operands, geometry, NULL));
    const nm_instances *instances = nm_part(geometry, NM_INSTANCES);
    if (instances && instances->nesting > 1)
        nm_warn(call, NM_SEVERITY_INFO, "Instances inside instances are ignored; realize them first");
    for (int i = 0; instances && i < instances->size[NM_INSTANCE]; i++)
        NM_TRY(add_operand(call->ctx, operands, instances->references[instances->reference_index[i]],
                           &nm_transforms(instances)[i]));
    return true;
}

static bool run(nm_call *call) {
    nm_ctx *ctx = call->ctx;
    nm_boolean_options options = {nm_setting_int(call, OPERATION), nm_setting_int(call, SOLVER)};
    if (options.solver == NM_SOLVER_EXACT) {
        options.self_intersection = nm_in_bool(call, IN_SELF_INTERSECTION);
        options.hole_tolerant = nm_in_bool(call, IN_HOLE_TOLERANT);
    }
    NM_AUTO operand_list *operands = nm_alloc_object(ctx, sizeof *operands, destroy_operands);
    NM_TRY(operands);
    if (options.operation == NM_DIFFERENCE) {
        const nm_geometry *first = nm_in_geometry(call, IN_FIRST);
        nm_warn_unsupported(call, first, NM_MESH_PART);
        nm_warn_of_instances(call, first);
        NM_TRY(add_operand(ctx, operands, first, NULL));
        options.first_keeps_slots = operands->count > 0;
    }
    for (int i = 0; i < call->link_count; i++)
        NM_TRY(add_operands(call, operands, nm_in_geometry(call, call->first_link + i)));
    if (operands->count == 0)
        return true;
    options.intersecting_edges = nm_out_attribute(call, OUT_INTERSECTING_EDGES);
    nm_boolean_complaint complaint;
    NM_AUTO nm_mesh *mesh = nm_mesh_boolean(ctx, &complaint, operands->at, operands->count, &options);
    NM_TRY(mesh);
    if (complaint.fault)
        return nm_warn(call, NM_SEVERITY_ERROR, "There is no result: mesh %d of %d %s", complaint.operand + 1,
                       operands->count, complaint.fault);
    if (complaint.doubt)
        nm_warn(call, NM_SEVERITY_WARNING, "The result may be wrong: mesh %d of %d %s", complaint.operand + 1,
                operands->count, complaint.doubt);
    return nm_out_component(call, OUT_MESH, NM_TAKE(mesh));
}

NM_NODE(GeometryNodeMeshBoolean, .label = "Mesh Boolean", .description = "Intersects, unites or subtracts meshes.",
        .difference =
            "Elements come in another order, a face with holes may be parted along other edges, and Float and Manifold "
            "can leave other vertices within straight edges. Corner attributes can differ on faces that lie "
            "flush, and around a hole under Manifold. An operand without vertices is ignored. Which part of "
            "an open mesh counts as inside can "
            "differ where the other mesh does not reach right across it. Where Blender's result is empty, "
            "torn or inside out (a closed operand that overlaps itself, faces in one plane under Float, a "
            "mirrored instance under Manifold), this one is the solid.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
