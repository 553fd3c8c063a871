// STL and PLY, both binary and both of triangles.
#include "core/base/parallel.h"
#include "core/geometry/mesh_normals.h"
#include "core/geometry/mesh_triangles.h"
#include "proto/files/one_mesh.h"
#include "proto/files/stl.h"
#include "proto/files/writers.h"

#include <stdio.h>
#include <string.h>

typedef struct __attribute__((packed)) ply_triangle {
    uint8_t corner_count;
    int32_t verts[3];
} ply_triangle;

typedef struct triangle_job {
    const nm_mesh *mesh;
    const nm_int3 *triangles; // of vertices
    void *records;
} triangle_job;

static int triangle_count(const nm_mesh *mesh) {
    return mesh->size[NM_CORNER] - 2 * mesh->size[NM_FACE];
}

static bool write_triangles(nm_sink *sink, const nm_mesh *mesh, size_t record_size, nm_range_task *fill) {
    int count = triangle_count(mesh);
    NM_AUTO const nm_int3 *triangles = nm_vert_triangles(sink->ctx, mesh);
    NM_AUTO void *records = nm_alloc(sink->ctx, count, record_size);
    NM_TRY(triangles && records);
    NM_TRY(nm_parallel_for(sink->ctx, count, NM_GRAIN, fill, &(triangle_job){mesh, triangles, records}));
    nm_sink_share(sink, records, count * record_size);
    return true;
}

static void fill_facets(void *data, int begin, int end) {
    const triangle_job *job = data;
    const nm_float3 *positions = nm_positions(job->mesh);
    for (int i = begin; i < end; i++) {
        nm_int3 verts = job->triangles[i];
        nm_float3 a = positions[verts.x], b = positions[verts.y], c = positions[verts.z];
        nm_float3 normal = nm_normalize(nm_cross(nm_sub(b, a), nm_sub(c, a)));
        normal = isfinite(nm_dot(normal, normal)) ? normal : (nm_float3){0};
        ((nm_stl_facet *)job->records)[i] = (nm_stl_facet){normal, {a, b, c}};
    }
}

bool nm_write_stl(nm_sink *sink, const nm_mesh *mesh) {
    NM_AUTO bool *in_face = NM_NEW_ZEROED(sink->ctx, bool, mesh->size[NM_POINT]);
    NM_TRY(in_face);
    for (int corner = 0; corner < mesh->size[NM_CORNER]; corner++)
        in_face[mesh->corner_verts[corner]] = true;
    if (memchr(in_face, false, (size_t)mesh->size[NM_POINT]))
        nm_warn_at(sink->ctx, &(nm_place){0}, "STL holds only faces, so curves, loose edges and points were left out.");
    // Some readers take a title that starts with "solid" for the text form.
    const nm_stl_header header = {"nodemill", (uint32_t)triangle_count(mesh)};
    nm_sink_write(sink, &header, sizeof header);
    return write_triangles(sink, mesh, sizeof(nm_stl_facet), fill_facets);
}

static void fill_ply_triangles(void *data, int begin, int end) {
    const triangle_job *job = data;
    for (int i = begin; i < end; i++) {
        nm_int3 verts = job->triangles[i];
        ((ply_triangle *)job->records)[i] = (ply_triangle){3, {verts.x, verts.y, verts.z}};
    }
}

// The properties of a vertex, in groups that each come from one array.
typedef struct vertex_column {
    const char *values;
    size_t size;
} vertex_column;

static void declare_element(nm_sink *sink, const char *name, int count, const char *properties) {
    char line[64];
    snprintf(line, sizeof line, "element %s %d\n", name, count);
    nm_sink_text(sink, line);
    nm_sink_text(sink, properties);
}

// One word of ASCII, which readers give no meaning of their own. Many end the header wherever its last word first is.
static bool is_plain_property(const nm_attribute *attribute) {
    const char *name = attribute->name->text;
    return attribute->domain == NM_POINT && (attribute->type == NM_FLOAT || attribute->type == NM_INT) &&
           !name[strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_")] &&
           !strstr(name, "end_header") &&
           !nm_names_contain(NM_NAMES("x", "y", "z", "nx", "ny", "nz", "s", "t", "red", "green", "blue", "alpha"),
                             name);
}

typedef struct vertex_job {
    char *records;
    size_t record_size;
    const vertex_column *columns;
    int column_count;
} vertex_job;

// Every property is made of four-byte words.
static void fill_vertices(void *data, int begin, int end) {
    const vertex_job job = *(const vertex_job *)data;
    char *out = job.records;
    for (int i = 0; i < job.column_count; i++) {
        const vertex_column column = job.columns[i];
        for (size_t word = 0; word < column.size; word += sizeof(uint32_t), out += sizeof(uint32_t))
            for (size_t vert = begin; vert < (size_t)end; vert++)
                memcpy(out + vert * job.record_size, column.values + vert * column.size + word, sizeof(uint32_t));
    }
}

static bool write_vertices(nm_sink *sink, const vertex_column *columns, int column_count, int count) {
    size_t size = 0;
    for (int i = 0; i < column_count; i++)
        size += columns[i].size;
    NM_AUTO char *records = nm_alloc(sink->ctx, count, size);
    vertex_job job = {records, size, columns, column_count};
    NM_TRY(records && nm_parallel_for(sink->ctx, count, NM_GRAIN / 8, fill_vertices, &job));
    nm_sink_share(sink, records, count * size);
    return true;
}

bool nm_write_ply(nm_sink *sink, const nm_mesh *mesh) {
    nm_ctx *ctx = sink->ctx;
    bool is_smooth = mesh->size[NM_FACE] > 0 && nm_shading_domain(mesh) == NM_POINT;
    NM_AUTO const nm_float3 *normals = is_smooth ? nm_vert_normals(ctx, mesh) : NULL;
    NM_AUTO const nm_byte_color *colors = NULL;
    NM_AUTO vertex_column *columns = NM_NEW(ctx, vertex_column, mesh->attribute_count + 2LL);
    NM_AUTO_MASK loose = {0};
    NM_TRY(!nm_failed(ctx) && nm_vertex_colors(ctx, &colors, mesh) && nm_loose_edges(ctx, &loose, mesh));

    int count = 0;
    nm_sink_text(sink, "ply\nformat binary_little_endian 1.0\ncomment nodemill\n");
    declare_element(sink, "vertex", mesh->size[NM_POINT], "property float x\nproperty float y\nproperty float z\n");
    columns[count++] = (vertex_column){(const char *)nm_positions(mesh), sizeof(nm_float3)};
    if (normals) {
        nm_sink_text(sink, "property float nx\nproperty float ny\nproperty float nz\n");
        columns[count++] = (vertex_column){(const char *)normals, sizeof *normals};
    }
    if (colors) {
        nm_sink_text(sink, "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\n");
        columns[count++] = (vertex_column){(const char *)colors, sizeof *colors};
    }
    NM_EACH_ATTRIBUTE (attribute, mesh) {
        if (!is_plain_property(attribute))
            continue;
        nm_sink_text(sink, attribute->type == NM_FLOAT ? "property float " : "property int ");
        nm_sink_text(sink, attribute->name->text);
        nm_sink_text(sink, "\n");
        columns[count++] = (vertex_column){attribute->data, nm_type_size(attribute->type)};
    }
    if (mesh->size[NM_FACE] > 0)
        declare_element(sink, "face", triangle_count(mesh), "property list uchar int vertex_indices\n");
    if (loose.count > 0)
        declare_element(sink, "edge", loose.count, "property int vertex1\nproperty int vertex2\n");
    nm_sink_text(sink, "end_header\n");

    NM_TRY(write_vertices(sink, columns, count, mesh->size[NM_POINT]));
    NM_TRY(write_triangles(sink, mesh, sizeof(ply_triangle), fill_ply_triangles));
    for (int i = 0; i < loose.count; i++)
        nm_sink_write(sink, &mesh->edges[nm_mask_at(&loose, i)], sizeof(nm_int2));
    return true;
}
