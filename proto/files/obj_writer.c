// A mesh as one object of a Wavefront OBJ file.
#include "core/base/stoppable.h"
#include "core/base/text.h"
#include "core/base/utf8.h"
#include "core/geometry/mesh_normals.h"
#include "core/geometry/mesh_triangles.h"
#include "proto/files/distinct.h"
#include "proto/files/one_mesh.h"
#include "proto/files/writers.h"
#include "proto/number_text.h"

#include <string.h>

enum { LINES_AT_ONCE = NM_GRAIN };

// The `vt` or `vn` lines that an object's corners refer to.
typedef struct corner_table {
    const int32_t *numbers; // for each corner; NULL if the object has none
    int32_t first;          // in the whole file, from 1
} corner_table;

typedef struct object {
    nm_obj_writer *writer;
    const nm_mesh *mesh;
    corner_table verts, uvs, normals;
    const nm_byte_color *colors; // of the vertices, or NULL
    const nm_float3 *face_normals;
    const int32_t *slots; // of the faces' materials, or NULL
} object;

static void write_numbers(nm_sink *sink, const char *keyword, const float *numbers, int count) {
    char line[8 + 6 * NM_NUMBER_TEXT_ROOM], *at = stpcpy(line, keyword);
    for (int i = 0; i < count; i++) {
        *at++ = ' ';
        at = nm_float_text(at, isfinite(numbers[i]) ? numbers[i] + 0.0f : 0);
    }
    *at++ = '\n';
    nm_sink_write(sink, line, (size_t)(at - line));
}

// A line break would end the name, and a backslash may join the next line to it.
static void write_name(nm_sink *sink, const char *keyword, const char *name) {
    NM_AUTO char *plain = (char *)nm_string_new(sink->ctx, name[strspn(name, " ")] ? name : "_");
    if (!plain)
        return;
    nm_replace_controls(plain, '_');
    for (char *at = plain; (at = strchr(at, '\\'));)
        *at = '_';
    nm_sink_text(sink, keyword);
    nm_sink_text(sink, plain);
    nm_sink_text(sink, "\n");
}

static bool claim_numbers(nm_ctx *ctx, corner_table *table, int64_t *total, int count) {
    table->first = (int32_t)(*total + 1);
    *total += count;
    return nm_check_count(ctx, *total + 1, "lines of one kind in an OBJ file");
}

static void write_vertex_range(nm_sink *sink, const void *data, int begin, int end) {
    const object *self = data;
    const nm_byte_color *colors = self->colors;
    for (int i = begin; i < end; i++) {
        nm_float3 row[2] = {nm_positions(self->mesh)[i]};
        if (colors)
            row[1] = nm_divide((nm_float3){colors[i].r, colors[i].g, colors[i].b}, 255);
        write_numbers(sink, "v", (const float *)row, colors ? 6 : 3);
    }
}

static bool write_vertices(object *self) {
    nm_sink *sink = self->writer->sink;
    const nm_mesh *mesh = self->mesh;
    NM_AUTO const nm_byte_color *colors = NULL;
    NM_TRY(nm_vertex_colors(sink->ctx, &colors, mesh));
    nm_sink_write_ranges(sink, mesh->size[NM_POINT], LINES_AT_ONCE, write_vertex_range,
                         &(object){.mesh = mesh, .colors = colors});
    self->verts.numbers = mesh->corner_verts;
    return claim_numbers(sink->ctx, &self->verts, &self->writer->verts, mesh->size[NM_POINT]);
}

typedef struct chosen_rows {
    const char *keyword;
    const float *rows;
    int width;
    const int32_t *chosen;
} chosen_rows;

static void write_row_range(nm_sink *sink, const void *data, int begin, int end) {
    const chosen_rows *table = data;
    for (int i = begin; i < end; i++)
        write_numbers(sink, table->keyword, table->rows + (size_t)table->chosen[i] * table->width, table->width);
}

static bool write_distinct(const object *self, nm_distinct *distinct, const char *keyword, const void *rows,
                           int width) {
    nm_sink *sink = self->writer->sink;
    NM_TRY(!rows || nm_find_distinct(sink->ctx, distinct, rows, self->mesh->size[NM_CORNER], width));
    nm_sink_write_ranges(sink, distinct->count, LINES_AT_ONCE, write_row_range,
                         &(chosen_rows){keyword, rows, width, distinct->firsts});
    return !nm_failed(sink->ctx);
}

static const nm_float2 *uv_map_of(const nm_mesh *mesh) {
    const nm_float2 *map = nm_attribute_data(mesh, mesh->active_uv ? mesh->active_uv : "UVMap", NM_CORNER, NM_FLOAT2);
    NM_EACH_ATTRIBUTE (attribute, mesh) {
        const char *name = attribute->name->text;
        if (!map && name[0] != '.' && !nm_is_anonymous(name))
            map = nm_attribute_data(mesh, name, NM_CORNER, NM_FLOAT2);
    }
    return map;
}

static void write_corner(nm_sink *sink, const object *self, int corner) {
    char text[3 * NM_NUMBER_TEXT_ROOM];
    *text = ' ';
    char *at = nm_int_text(text + 1, self->verts.first + self->verts.numbers[corner]);
    if (self->uvs.numbers || self->normals.numbers)
        *at++ = '/';
    if (self->uvs.numbers)
        at = nm_int_text(at, self->uvs.first + self->uvs.numbers[corner]);
    if (self->normals.numbers) {
        *at++ = '/';
        at = nm_int_text(at, self->normals.first + self->normals.numbers[corner]);
    }
    nm_sink_write(sink, text, (size_t)(at - text));
}

// Most readers cut a face into a fan around its first corner, which covers a concave one wrongly.
static bool is_fan(const nm_mesh *mesh, int face, nm_float3 normal) {
    const nm_float3 *positions = nm_positions(mesh);
    const int32_t *verts = mesh->corner_verts;
    nm_float3 hub = positions[verts[mesh->offsets[face]]];
    for (int corner = mesh->offsets[face] + 1; corner + 1 < mesh->offsets[face + 1]; corner++) {
        nm_float3 a = nm_sub(positions[verts[corner]], hub), b = nm_sub(positions[verts[corner + 1]], hub);
        NM_TRY(nm_dot(nm_cross(a, b), normal) >= -1e-6f * (nm_dot(a, a) + nm_dot(b, b)));
    }
    return true;
}

static bool write_as_triangles(nm_sink *sink, const object *self, int face) {
    int count = nm_first_triangle(self->mesh, face + 1) - nm_first_triangle(self->mesh, face);
    NM_AUTO nm_int3 *triangles = NM_NEW(sink->ctx, nm_int3, count);
    NM_AUTO nm_float2 *scratch = NULL;
    NM_TRY(triangles && nm_split_face(sink->ctx, triangles, &scratch, self->mesh, face));
    NM_FOR_POLLING (sink->ctx, i, count) {
        nm_sink_text(sink, "f");
        write_corner(sink, self, triangles[i].x);
        write_corner(sink, self, triangles[i].y);
        write_corner(sink, self, triangles[i].z);
        nm_sink_text(sink, "\n");
    }
    return true;
}

static const nm_material *material_of(const object *self, int face) {
    int count = self->mesh->material_count;
    return count ? self->mesh->materials[self->slots ? NM_CLAMP(self->slots[face], 0, count - 1) : 0] : NULL;
}

static void write_face_range(nm_sink *sink, const void *data, int begin, int end) {
    const object *self = data;
    const nm_mesh *mesh = self->mesh;
    for (int face = begin; face < end && nm_poll_at(sink->ctx, face); face++) {
        const nm_material *material = material_of(self, face);
        if (face > 0 ? material != material_of(self, face - 1) : material || self->writer->has_material)
            write_name(sink, "usemtl ", material ? material->name : "(null)");
        if (!is_fan(mesh, face, self->face_normals[face])) {
            if (!write_as_triangles(sink, self, face))
                return;
            continue;
        }
        nm_sink_text(sink, "f");
        for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1] && nm_poll_at(sink->ctx, corner);
             corner++)
            write_corner(sink, self, corner);
        nm_sink_text(sink, "\n");
    }
}

static bool write_faces(object self) {
    nm_sink *sink = self.writer->sink;
    int faces = self.mesh->size[NM_FACE];
    NM_AUTO const nm_float3 *normals = self.face_normals = nm_true_face_normals(sink->ctx, self.mesh);
    NM_TRY(normals);
    self.slots = nm_attribute_data(self.mesh, "material_index", NM_FACE, NM_INT);
    nm_sink_write_ranges(sink, faces, LINES_AT_ONCE, write_face_range, &self);
    if (faces > 0)
        self.writer->has_material = material_of(&self, faces - 1) != NULL;
    return !nm_failed(sink->ctx);
}

static bool write_lines(const object *self) {
    nm_sink *sink = self->writer->sink;
    NM_AUTO_MASK loose = {0};
    NM_TRY(nm_loose_edges(sink->ctx, &loose, self->mesh));
    for (int i = 0; i < loose.count; i++) {
        NM_TRY(nm_poll_at(sink->ctx, i));
        const nm_int2 *edge = &self->mesh->edges[nm_mask_at(&loose, i)];
        const object ends = {self->writer, .verts = {(const int32_t *)edge, self->verts.first}};
        nm_sink_text(sink, "l");
        write_corner(sink, &ends, 0);
        write_corner(sink, &ends, 1);
        nm_sink_text(sink, "\n");
    }
    return true;
}

bool nm_write_obj_object(nm_obj_writer *writer, const char *name, const nm_mesh *mesh) {
    nm_ctx *ctx = writer->sink->ctx;
    object self = {writer, mesh};
    NM_AUTO const nm_float3 *corner_normals = writer->has_normals ? nm_corner_normals(ctx, mesh) : NULL;
    NM_AUTO_DISTINCT uvs = {0};
    NM_AUTO_DISTINCT normals = {0};
    write_name(writer->sink, "o ", name);
    NM_TRY(!nm_failed(ctx) && write_vertices(&self));
    NM_TRY(write_distinct(&self, &uvs, "vt", uv_map_of(mesh), 2) &&
           write_distinct(&self, &normals, "vn", corner_normals, 3));
    self.uvs.numbers = uvs.numbers;
    self.normals.numbers = normals.numbers;
    NM_TRY(claim_numbers(ctx, &self.uvs, &writer->uvs, uvs.count) &&
           claim_numbers(ctx, &self.normals, &writer->normals, normals.count));
    nm_sink_text(writer->sink, writer->has_normals ? "s 1\n" : "s 0\n");
    return write_faces(self) && write_lines(&self);
}
