// A mesh from a PLY file's vertices, faces, triangle strips and edges.
#include "core/geometry/convert.h"
#include "core/kernels/primitives.h"
#include "proto/files/ply_file.h"

typedef struct ply_mesh {
    nm_ctx *ctx;
    bool is_import;
    nm_ply_file file;
    nm_draft draft;
    const nm_ply_element *vertices;
    float *columns; // the vertices' values, property by property
    bool *taken;    // for each of those: it has a meaning, or is a list
} ply_mesh;

static void release_ply_mesh(ply_mesh *self) {
    nm_ply_close(&self->file);
    nm_draft_release(&self->draft);
    nm_release(self->columns);
    nm_release(self->taken);
}

static const nm_ply_property *property_of(const ply_mesh *self, const nm_ply_element *element, int index) {
    return &self->file.properties.items[element->first_property + index];
}

static int find_property(const ply_mesh *self, const nm_ply_element *element, const char *name, bool is_list) {
    for (int i = 0; i < element->property_count; i++) {
        const nm_ply_property *property = property_of(self, element, i);
        if (nm_word_is(property->name, name) && !property->count_type == !is_list)
            return i;
    }
    return -1;
}

static float *column_at(const ply_mesh *self, int index) {
    return self->columns + (size_t)index * self->vertices->count;
}

// Finds all of the vertices' properties of these names, or none.
static bool take_properties(ply_mesh *self, int *indices, const char *const *names) {
    for (int i = 0; names[i]; i++)
        NM_TRY((indices[i] = find_property(self, self->vertices, names[i], false)) >= 0);
    for (int i = 0; names[i]; i++)
        self->taken[indices[i]] = true;
    return true;
}

static bool check_vertex(const ply_mesh *self, double index) {
    if (index >= 0 && index < self->vertices->count && index == floor(index))
        return true;
    nm_fail(self->ctx, NM_INVALID_GEOMETRY, "There is no vertex %.15g, since the file has %d, counted from 0.", index,
            self->vertices->count);
    return nm_ply_locate(&self->file);
}

static bool read_face(ply_mesh *self, const nm_ply_type *type, int count) {
    for (int i = 0; i < count; i++) {
        double index = 0;
        NM_TRY(nm_ply_value(&self->file, &index, type) && check_vertex(self, index));
        NM_TRY(count < 3 || NM_PUSH(self->ctx, self->draft.corner_verts, (int32_t)index));
    }
    return count < 3 || NM_PUSH(self->ctx, self->draft.face_ends, self->draft.corner_verts.count);
}

// -1 starts another strip.
static bool read_strips(ply_mesh *self, const nm_ply_type *type, int count) {
    int32_t last[2] = {0};
    for (int i = 0, length = 0; i < count; i++) {
        double index = 0;
        NM_TRY(nm_ply_value(&self->file, &index, type) && (index == -1 || check_vertex(self, index)));
        length = index == -1 ? 0 : length + 1;
        NM_TRY(length < 3 || nm_draft_triangle(self->ctx, &self->draft, last[0], last[1], (int32_t)index));
        last[(length + 1) % 2] = (int32_t)index;
    }
    return true;
}

// What the properties of an element mean, by their positions; -1 where there is none.
typedef struct roles {
    int corners;
    bool are_strips;
    int ends[2];
    int position[3];
} roles;

static bool read_single(ply_mesh *self, const nm_ply_element *element, int row, int index, double value,
                        const roles *role) {
    if (index == role->ends[0] || index == role->ends[1]) {
        NM_TRY(check_vertex(self, value));
        ((int32_t *)&self->draft.edges.items[self->draft.edges.count - 1])[index == role->ends[1]] = (int32_t)value;
    }
    if (element != self->vertices)
        return true;
    column_at(self, index)[row] = (float)value;
    if (isfinite((float)value) ||
        (index != role->position[0] && index != role->position[1] && index != role->position[2]))
        return true;
    nm_fail(self->ctx, NM_INVALID_GEOMETRY, "A coordinate is %g, which is not a finite 32-bit float.", value);
    return nm_ply_locate(&self->file);
}

static bool read_row(ply_mesh *self, const nm_ply_element *element, int row, const roles *role) {
    NM_TRY(nm_ply_start_row(&self->file, element, row));
    NM_TRY(role->ends[0] < 0 || NM_PUSH(self->ctx, self->draft.edges, (nm_int2){0}));
    for (int i = 0; i < element->property_count; i++) {
        const nm_ply_property *property = property_of(self, element, i);
        int count = 0;
        double value = 0;
        NM_TRY(nm_ply_value_count(&self->file, &count, property));
        if (i == role->corners)
            NM_TRY((role->are_strips ? read_strips : read_face)(self, property->type, count));
        for (; i != role->corners && count > 0; count--)
            NM_TRY(nm_ply_value(&self->file, &value, property->type));
        NM_TRY(property->count_type || read_single(self, element, row, i, value, role));
    }
    return nm_ply_end_row(&self->file);
}

static bool lacks(const ply_mesh *self, const nm_ply_element *element, const char *what) {
    return nm_fail_on_line(&(nm_words){self->ctx, .line = element->line}, "'%.*s' lacks %s.",
                           NM_SHOW_WORD(element->name), what);
}

static bool read_element(ply_mesh *self, const nm_ply_element *element) {
    roles role = {-1, nm_word_is(element->name, "tristrips"), {-1, -1}, {-1, -1, -1}};
    if (element == self->vertices) {
        NM_TRY(take_properties(self, role.position, NM_NAMES("x", "y", "z")) || lacks(self, element, "x, y or z"));
    } else if (role.are_strips || nm_word_is(element->name, "face")) {
        role.corners = NM_MAX(find_property(self, element, "vertex_indices", true),
                              find_property(self, element, "vertex_index", true));
        NM_TRY(role.corners >= 0 || element->count == 0 || lacks(self, element, "the list vertex_indices"));
    } else if (nm_word_is(element->name, "edge")) {
        role.ends[0] = find_property(self, element, "vertex1", false);
        role.ends[1] = find_property(self, element, "vertex2", false);
        NM_TRY((role.ends[0] >= 0 && role.ends[1] >= 0) || element->count == 0 ||
               lacks(self, element, "vertex1 or vertex2"));
    }
    for (int row = 0; element->property_count > 0 && row < element->count; row++)
        NM_TRY(read_row(self, element, row, &role));
    for (int row = 0; element == self->vertices && row < element->count; row++) {
        nm_float3 at = {column_at(self, role.position[0])[row], column_at(self, role.position[1])[row],
                        column_at(self, role.position[2])[row]};
        NM_TRY(NM_PUSH(self->ctx, self->draft.positions, at));
    }
    return true;
}

static bool read_body(ply_mesh *self) {
    const nm_ply_element *elements = self->file.elements.items;
    for (int i = 0; !self->vertices && i < self->file.elements.count; i++)
        self->vertices = nm_word_is(elements[i].name, "vertex") ? &elements[i] : NULL;
    if (!self->vertices)
        return nm_fail_on_line(&self->file.words, "The header has no element 'vertex'.");
    NM_TRY(self->columns = NM_NEW(self->ctx, float, (int64_t)self->vertices->count * self->vertices->property_count));
    NM_TRY(self->taken = NM_NEW_ZEROED(self->ctx, bool, self->vertices->property_count));
    for (int i = 0; i < self->file.elements.count; i++)
        NM_TRY(read_element(self, &elements[i]));
    return nm_ply_end_body(&self->file);
}

static bool add_vectors(const ply_mesh *self, nm_mesh *mesh, const char *name, nm_domain domain, nm_type type,
                        const int *indices) {
    float *values = nm_attribute_edit(self->ctx, mesh, name, domain, type);
    NM_TRY(values);
    for (int i = 0; i < mesh->size[domain]; i++) {
        for (int axis = 0; axis < nm_types[type].components; axis++)
            *values++ = column_at(self, indices[axis])[domain == NM_CORNER ? mesh->corner_verts[i] : i];
    }
    return true;
}

static bool add_colors(ply_mesh *self, nm_mesh *mesh) {
    int indices[4];
    if (!take_properties(self, indices, NM_NAMES("red", "green", "blue")) &&
        (self->is_import || !take_properties(self, indices, NM_NAMES("diffuse_red", "diffuse_green", "diffuse_blue"))))
        return true;
    int channels = take_properties(self, &indices[3], NM_NAMES("alpha")) ? 4 : 3;
    NM_AUTO float *colors = nm_array_filled(self->ctx, NM_COLOR, &(nm_float4){1, 1, 1, 1}, mesh->size[NM_POINT]);
    NM_TRY(colors && (mesh->active_color = nm_string_new(self->ctx, "Col")));
    for (int channel = 0; channel < channels; channel++) {
        float white = fmaxf((float)property_of(self, self->vertices, indices[channel])->type->greatest, 1);
        for (int i = 0; i < mesh->size[NM_POINT]; i++) {
            float value = column_at(self, indices[channel])[i] / white;
            colors[4LL * i + channel] = channel < 3 ? nm_linear_from_srgb(value) : value;
        }
    }
    return nm_attribute_set(self->ctx, mesh, "Col", NM_POINT, NM_COLOR, NM_TAKE(colors));
}

static bool add_uvs(ply_mesh *self, nm_mesh *mesh) {
    int indices[2];
    bool has_uvs = take_properties(self, indices, NM_NAMES("s", "t"));
    if (!has_uvs && !self->is_import && mesh->size[NM_FACE] > 0)
        has_uvs = take_properties(self, indices, NM_NAMES("u", "v")) ||
                  take_properties(self, indices, NM_NAMES("texture_u", "texture_v"));
    return !has_uvs || ((mesh->active_uv = nm_string_new(self->ctx, "UVMap")) &&
                        add_vectors(self, mesh, "UVMap", NM_CORNER, NM_FLOAT2, indices));
}

static bool add_shading(ply_mesh *self, nm_mesh *mesh) {
    int indices[3];
    if (!take_properties(self, indices, NM_NAMES("nx", "ny", "nz")))
        return nm_shade_flat(self->ctx, mesh);
    if (mesh->size[NM_FACE] == 0)
        return add_vectors(self, mesh, "normal", NM_POINT, NM_VECTOR, indices);
    return add_vectors(self, mesh, "custom_normal", NM_CORNER, NM_VECTOR, indices) &&
           nm_pack_file_normals(self->ctx, mesh);
}

static bool add_other_properties(const ply_mesh *self, nm_mesh *mesh) {
    for (int i = 0; i < self->vertices->property_count; i++) {
        const nm_ply_property *property = property_of(self, self->vertices, i);
        NM_AUTO const char *name = nm_string_of_word(self->ctx, property->name);
        NM_TRY(name);
        if (!self->taken[i] && !property->count_type && nm_takes_point_attribute(mesh, name, NM_FLOAT))
            NM_TRY(add_vectors(self, mesh, name, NM_POINT, NM_FLOAT, &i));
    }
    return true;
}

const nm_geometry *nm_read_ply(const nm_file_source *source) {
    nm_ctx *ctx = source->reader->ctx;
    __attribute__((cleanup(release_ply_mesh))) ply_mesh self = {ctx, source->imported_name != NULL};
    NM_TRY(nm_ply_open(&self.file, source) && read_body(&self));
    NM_AUTO nm_mesh *mesh = nm_rough_mesh(ctx, &self.draft);
    NM_TRY(mesh && nm_complete_mesh(ctx, &mesh, self.is_import ? NM_DROP_DOUBLED_FACES | NM_DROP_PINCHED_FACES : 0));
    NM_TRY(add_colors(&self, mesh) && add_uvs(&self, mesh) && add_shading(&self, mesh) &&
           add_other_properties(&self, mesh));
    return nm_geometry_of(ctx, NM_TAKE(mesh));
}
