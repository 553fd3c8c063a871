// Geometry from an OBJ file: one mesh, or for Import OBJ an instance of each object.
#include "core/base/stoppable.h"
#include "core/geometry/convert.h"
#include "proto/files/obj_file.h"
#include "proto/files/readers.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

// The elements that make one mesh.
typedef struct part {
    const nm_file_source *source;
    const nm_obj_file *file;
    int first_face, face_count;
    int first_edge, edge_count;
    int32_t *renumbered; // for each of the file's vertices, -1 between parts; NULL if the part has them all
} part;

static int first_corner(const part *self, int face) {
    return face > 0 ? self->file->draft.face_ends.items[face - 1] : 0;
}

static int compare_indices(const void *a, const void *b) {
    return *(const int32_t *)a - *(const int32_t *)b;
}

// Leaves the mesh the vertices that its elements use, in the file's order, and gives their numbers in the file.
static int32_t *renumber(nm_ctx *ctx, int *count, const part *self, int32_t *const uses[2], const int use_counts[2]) {
    int32_t *verts = NM_NEW(ctx, int32_t, (int64_t)use_counts[0] + use_counts[1]);
    NM_TRY(verts);
    for (int list = 0; list < 2; list++) {
        for (int i = 0; i < use_counts[list]; i++) {
            if (self->renumbered[uses[list][i]] < 0)
                verts[(*count)++] = uses[list][i];
            self->renumbered[uses[list][i]] = 0;
        }
    }
    qsort(verts, (size_t)*count, sizeof *verts, compare_indices);
    for (int i = 0; i < *count; i++)
        self->renumbered[verts[i]] = i;
    for (int list = 0; list < 2; list++) {
        for (int i = 0; i < use_counts[list]; i++)
            uses[list][i] = self->renumbered[uses[list][i]];
    }
    for (int i = 0; i < *count; i++)
        self->renumbered[verts[i]] = -1;
    return verts;
}

static bool add_colors(nm_ctx *ctx, nm_mesh *mesh, const part *self, const int32_t *verts) {
    const nm_float3 *listed = self->file->colors.items;
    int count = mesh->size[NM_POINT];
    float greatest = 0;
    for (int i = 0; i < count; i++) {
        if (verts[i] >= self->file->colors.count || isnan(listed[verts[i]].x))
            return true;
        greatest = fmaxf(fmaxf(greatest, listed[verts[i]].x), fmaxf(listed[verts[i]].y, listed[verts[i]].z));
    }
    if (count == 0)
        return true;
    // Some scanners count to 255.
    float white = greatest >= 2 && !self->source->imported_name ? 255 : 1;
    nm_float4 *colors = nm_attribute_edit(ctx, mesh, "Color", NM_POINT, NM_COLOR);
    NM_TRY(colors && (mesh->active_color = nm_string_new(ctx, "Color")));
    for (int i = 0; i < count; i++) {
        nm_float3 color = nm_divide(listed[verts[i]], white);
        colors[i] =
            (nm_float4){nm_linear_from_srgb(color.x), nm_linear_from_srgb(color.y), nm_linear_from_srgb(color.z), 1};
    }
    return true;
}

static nm_mesh *rough_mesh_of(nm_ctx *ctx, const part *self) {
    const nm_draft *whole = &self->file->draft;
    int start = first_corner(self, self->first_face);
    int corner_count = first_corner(self, self->first_face + self->face_count) - start;
    NM_AUTO_DRAFT draft = {0};
    NM_FOR_POLLING (ctx, i, corner_count)
        NM_TRY(NM_PUSH(ctx, draft.corner_verts, whole->corner_verts.items[start + i]));
    NM_FOR_POLLING (ctx, i, self->face_count)
        NM_TRY(NM_PUSH(ctx, draft.face_ends, whole->face_ends.items[self->first_face + i] - start));
    NM_FOR_POLLING (ctx, i, self->edge_count)
        NM_TRY(NM_PUSH(ctx, draft.edges, whole->edges.items[self->first_edge + i]));

    int count = self->renumbered ? 0 : whole->positions.count;
    int32_t *const uses[] = {draft.corner_verts.items, (int32_t *)draft.edges.items};
    NM_TRY(nm_check_count(ctx, 2LL * self->edge_count, "ends of lines"));
    NM_AUTO const int32_t *verts =
        self->renumbered ? renumber(ctx, &count, self, uses, (int[]){draft.corner_verts.count, 2 * draft.edges.count})
                         : nm_array_indices(ctx, count);
    NM_TRY(verts);
    NM_FOR_POLLING (ctx, i, count)
        NM_TRY(NM_PUSH(ctx, draft.positions, whole->positions.items[verts[i]]));
    NM_AUTO nm_mesh *mesh = nm_rough_mesh(ctx, &draft);
    return mesh && add_colors(ctx, mesh, self, verts) ? NM_TAKE(mesh) : NULL;
}

static bool add_corner_attributes(nm_ctx *ctx, nm_mesh *mesh, const part *self) {
    const nm_obj_file *file = self->file;
    int start = first_corner(self, self->first_face), count = mesh->size[NM_CORNER];
    bool has_uvs = false;
    for (int i = 0; file->uvs.count > 0 && i < count; i++)
        has_uvs |= file->corner_uvs.items[start + i] >= 0;
    if (has_uvs)
        NM_TRY((mesh->active_uv = nm_string_new(ctx, "UVMap")) &&
               nm_attribute_set(
                   ctx, mesh, "UVMap", NM_CORNER, NM_FLOAT2,
                   nm_array_gathered(ctx, NM_FLOAT2, file->uvs.items, file->corner_uvs.items + start, count)));
    return file->normals.count == 0 || count == 0 ||
           nm_attribute_set(
               ctx, mesh, "custom_normal", NM_CORNER, NM_VECTOR,
               nm_array_gathered(ctx, NM_VECTOR, file->normals.items, file->corner_normals.items + start, count));
}

static bool add_sharpness(nm_ctx *ctx, nm_mesh *mesh, const part *self) {
    const nm_obj_file *file = self->file;
    bool *sharp = nm_attribute_edit(ctx, mesh, "sharp_face", NM_FACE, NM_BOOL);
    NM_TRY(sharp);
    for (int i = 0, face = self->first_face; i < self->face_count; i++, face++) {
        // Blender smooths every face of a file that has any normals.
        bool has_normals = file->normals.count > 0 &&
                           (self->source->imported_name || file->corner_normals.items[first_corner(self, face)] >= 0);
        sharp[i] = !file->faces.items[face].smooth && !has_normals;
    }
    return true;
}

// The slot of a `usemtl`, or of none; -1 on failure. Import OBJ numbers materials but does not make them.
static int find_slot(nm_ctx *ctx, nm_mesh *mesh, json_t *slots, const part *self, int material) {
    nm_word word = material >= 0 ? self->file->materials.items[material] : (nm_word){"", 0};
    bool is_import = self->source->imported_name, is_none = word.length == 0 || nm_word_is(word, "(null)");
    if (is_import && word.length == 0)
        return 0;
    NM_AUTO const char *name = nm_string_of_word(ctx, is_none ? (nm_word){"", 0} : word);
    const json_t *known = name ? json_object_get(slots, name) : NULL;
    if (known || !name)
        return known ? (int)json_integer_value(known) : -1;
    int slot = (int)json_object_size(slots);
    if (json_object_set_new_nocheck(slots, name, json_integer(slot)) != 0)
        nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine is out of memory.");
    NM_AUTO const nm_material *look = is_none || is_import ? NULL : nm_resolve_material(self->source->reader, name);
    return nm_poll(ctx) && (is_import || nm_material_append(ctx, mesh, look)) ? slot : -1;
}

static bool add_materials(nm_ctx *ctx, nm_mesh *mesh, const part *self) {
    if (self->file->materials.count == 0 && !self->source->imported_name)
        return true;
    json_auto_t *slots = json_object();
    int32_t *indices = nm_attribute_edit(ctx, mesh, "material_index", NM_FACE, NM_INT);
    NM_TRY(indices);
    for (int i = 0; i < self->face_count; i++) {
        const nm_obj_face *face = &self->file->faces.items[self->first_face + i];
        bool is_as_before = i > 0 && face[-1].material == face->material;
        indices[i] = is_as_before ? indices[i - 1] : find_slot(ctx, mesh, slots, self, face->material);
        NM_TRY(indices[i] >= 0);
    }
    return true;
}

static nm_geometry *geometry_of(nm_ctx *ctx, const part *self) {
    NM_AUTO nm_mesh *mesh = rough_mesh_of(ctx, self);
    NM_TRY(mesh && add_materials(ctx, mesh, self) && add_sharpness(ctx, mesh, self));
    NM_TRY(add_corner_attributes(ctx, mesh, self));
    NM_TRY(nm_complete_mesh(ctx, &mesh, self->source->imported_name ? NM_DROP_DOUBLED_FACES : 0));
    return nm_pack_file_normals(ctx, mesh) ? nm_geometry_of(ctx, NM_TAKE(mesh)) : NULL;
}

// Without its folder and its extension.
static nm_word stem_of(const char *path) {
    const char *name = path + strlen(path);
    while (name > path && name[-1] != '/' && name[-1] != '\\')
        name--;
    const char *dot = strrchr(name, '.');
    return (nm_word){name, (int)(dot ? (size_t)(dot - name) : strlen(name))};
}

// The objects that have elements. A file without any is one object, of its vertices.
static int list_parts(part *parts, nm_word *names, part whole, int32_t *renumbered) {
    const nm_obj_file *file = whole.file;
    int count = 0;
    for (int i = 0; i < file->objects.count; i++) {
        const nm_obj_object *object = &file->objects.items[i];
        bool is_last = i + 1 == file->objects.count;
        names[count] = object->name.length > 0 ? object->name : stem_of(whole.source->imported_name);
        parts[count] =
            (part){whole.source,       file,
                   object->first_face, (is_last ? whole.face_count : object[1].first_face) - object->first_face,
                   object->first_edge, (is_last ? whole.edge_count : object[1].first_edge) - object->first_edge,
                   renumbered};
        count += parts[count].face_count > 0 || parts[count].edge_count > 0;
    }
    if (count == 0 && file->draft.positions.count > 0)
        parts[count++] = whole;
    return count;
}

static const nm_geometry *instances_of_objects(nm_ctx *ctx, part whole) {
    const nm_obj_file *file = whole.file;
    NM_AUTO part *parts = NM_NEW(ctx, part, file->objects.count);
    NM_AUTO nm_word *names = NM_NEW(ctx, nm_word, file->objects.count);
    NM_AUTO int32_t *renumbered = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, file->draft.positions.count);
    NM_TRY(parts && names && renumbered);
    int count = list_parts(parts, names, whole, renumbered);
    NM_AUTO nm_instances *instances = nm_instances_new(ctx, count);
    nm_topology topology;
    NM_TRY(instances && nm_topology_edit(ctx, &topology, instances));
    NM_TRY(nm_fill(ctx, nm_transforms_edit(ctx, instances), NM_MATRIX, &NM_MAT4_IDENTITY, count));
    for (int i = 0; i < count; i++) {
        NM_AUTO nm_geometry *object = geometry_of(ctx, &parts[i]);
        NM_TRY(object && nm_poll(ctx) && (object->name = nm_string_of_word(ctx, names[i])));
        NM_TRY((topology.reference_index[i] = nm_reference_append(ctx, instances, object)) >= 0);
    }
    return nm_geometry_of(ctx, NM_TAKE(instances));
}

const nm_geometry *nm_read_obj(const nm_file_source *source) {
    nm_ctx *ctx = source->reader->ctx;
    NM_AUTO const char *text = nm_text_of_file(source);
    NM_AUTO_OBJ_FILE file = {0};
    NM_TRY(text && nm_parse_obj(ctx, &file, text));
    const part whole = {source, &file, .face_count = file.faces.count, .edge_count = file.draft.edges.count};
    return source->imported_name ? instances_of_objects(ctx, whole) : geometry_of(ctx, &whole);
}
