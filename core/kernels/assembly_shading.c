// The materials and custom normals of concatenated meshes.
#include "core/geometry/derived.h"
#include "core/geometry/mesh_normals.h"
#include "core/kernels/assembly.h"

// A number of slots that all of a mesh's material indices are known to lie in.
static const nm_derivation slot_bound = {NULL, NM_ON_BUILTINS};

// A mesh without slots has one empty slot.
static const nm_material *material_at(const nm_mesh *mesh, int slot) {
    return mesh->material_count ? mesh->materials[slot] : NULL;
}

// The slot of all faces, or -1 if each has its own. A single index that is out of range means the first.
static int only_slot(const nm_mesh *mesh) {
    const nm_attribute *indices = nm_attribute_find(mesh, "material_index");
    if (indices && !indices->single)
        return -1;
    int32_t slot = indices ? *(const int32_t *)indices->single : 0;
    return slot >= 0 && slot < mesh->material_count ? slot : 0;
}

// *needs_indices tells whether any face could end up outside the first slot.
static bool merge_material_slots(nm_assembly *work, bool *needs_indices) {
    nm_component_list meshes = work->arrangement->reachable;
    for (int i = 0; i < meshes.count; i++) {
        NM_TRY(nm_poll_at(work->ctx, i + 1));
        const nm_mesh *mesh = meshes.at[i];
        int only = only_slot(mesh);
        for (int slot = 0; slot < NM_MAX(mesh->material_count, 1); slot++) {
            int merged = nm_material_slot(work->ctx, work->result, material_at(mesh, slot));
            NM_TRY(merged >= 0 && nm_poll(work->ctx));
            *needs_indices |= slot == only && merged != 0;
        }
        *needs_indices |= only < 0;
    }
    *needs_indices &= work->result->material_count > 1;
    return true;
}

static bool keeps_indices(const nm_mesh *mesh, const int32_t *merged) {
    NM_AUTO const int *bound = nm_derived_find(mesh, &slot_bound);
    bool keeps = bound && *bound <= mesh->material_count;
    for (int slot = 0; keeps && slot < *bound; slot++)
        keeps = merged[slot] == slot;
    return keeps;
}

static bool renumber_materials(nm_assembly *work, int source) {
    nm_ctx *ctx = work->ctx;
    const nm_mesh *mesh = work->sources.at[source];
    int slot_count = NM_MAX(mesh->material_count, 1);
    NM_AUTO int32_t *merged = NM_NEW(ctx, int32_t, slot_count);
    NM_TRY(merged);
    for (int slot = 0; slot < slot_count; slot++) {
        merged[slot] = nm_material_slot(ctx, work->result, material_at(mesh, slot));
        NM_TRY(merged[slot] >= 0 && nm_poll(ctx));
    }

    const int32_t *slots = nm_attribute_data(mesh, "material_index", NM_FACE, NM_INT);
    int only = mesh->material_count ? only_slot(mesh) : 0;
    if (only >= 0) {
        merged[0] = merged[only];
        work->inputs[source] = (nm_column){NM_TAKE(merged), 0};
        return true;
    }
    if (keeps_indices(mesh, merged))
        return nm_assembly_input(work, source, nm_retain(slots));
    int32_t *renumbered = NM_NEW(ctx, int32_t, mesh->size[NM_FACE]);
    NM_TRY(nm_assembly_input(work, source, renumbered));
    for (int face = 0; face < mesh->size[NM_FACE]; face++) {
        NM_TRY(nm_poll_at(ctx, face + 1));
        renumbered[face] = slots[face] >= 0 && slots[face] < slot_count ? merged[slots[face]] : 0;
    }
    return true;
}

static bool splice_material_indices(nm_assembly *work) {
    for (int i = 0; i < work->sources.count; i++)
        NM_TRY(renumber_materials(work, i));
    return nm_splice_attribute(work, "material_index", NM_FACE, (nm_splice){NM_SPLICE_COPY, NM_INT});
}

bool nm_assemble_materials(nm_assembly *work) {
    bool needs_indices = false;
    NM_TRY(merge_material_slots(work, &needs_indices));
    NM_TRY(!needs_indices || splice_material_indices(work));
    int bound = work->result->material_count;
    // Blender writes the merged slots over the first mesh's, so any beyond them stay.
    const nm_mesh *first = work->first;
    for (int slot = work->result->material_count; slot < first->material_count; slot++)
        NM_TRY(nm_material_append(work->ctx, work->result, first->materials[slot]));
    return !needs_indices || !work->arrangement->spent ||
           nm_derived_provide(work->ctx, work->result, &slot_bound, nm_alloc_copy(work->ctx, &bound, 1, sizeof bound));
}

static const nm_short2 *packed_normals(const nm_mesh *mesh) {
    return nm_attribute_data(mesh, "custom_normal", NM_CORNER, NM_SHORT2);
}

static const nm_attribute *free_normals(const nm_mesh *mesh) {
    const nm_attribute *normals = nm_attribute_find(mesh, "custom_normal");
    return normals && normals->type == NM_VECTOR && normals->domain != NM_EDGE ? normals : NULL;
}

static nm_domain normal_domain(const nm_mesh *mesh) {
    const nm_attribute *normals = free_normals(mesh);
    return normals ? normals->domain : nm_shading_domain(mesh);
}

static bool splice_free_normals(nm_assembly *work) {
    nm_component_list meshes = work->arrangement->reachable;
    nm_domain domain = normal_domain(meshes.at[0]);
    for (int i = 1; i < meshes.count; i++)
        if (normal_domain(meshes.at[i]) != domain)
            domain = NM_CORNER;
    for (int i = 0; i < work->sources.count; i++) {
        const nm_mesh *mesh = work->sources.at[i];
        NM_TRY(nm_assembly_input(work, i,
                                 domain == NM_POINT  ? nm_vert_normals(work->ctx, mesh)
                                 : domain == NM_FACE ? nm_face_normals(work->ctx, mesh)
                                                     : nm_corner_normals(work->ctx, mesh)));
    }
    return nm_splice_attribute(work, "custom_normal", domain, (nm_splice){NM_SPLICE_NORMALS, NM_VECTOR});
}

// Packed normals are relative to the surface, and zero means none, so they are only copied. Once any mesh has free
// ones, all must state theirs.
bool nm_assemble_custom_normals(nm_assembly *work) {
    bool any_packed = false;
    nm_component_list meshes = work->arrangement->reachable;
    for (int i = 0; i < meshes.count; i++) {
        NM_TRY(nm_poll_at(work->ctx, i + 1));
        if (free_normals(meshes.at[i]))
            return splice_free_normals(work);
        any_packed |= packed_normals(meshes.at[i]) != NULL;
    }
    if (!any_packed)
        return true;
    for (int i = 0; i < work->sources.count; i++)
        work->inputs[i] = (nm_column){nm_retain(packed_normals(work->sources.at[i])), 1};
    return nm_splice_attribute(work, "custom_normal", NM_CORNER, (nm_splice){NM_SPLICE_COPY, NM_SHORT2});
}
