#include "proto/files/writers.h"

#include "core/base/stoppable.h"
#include "core/fields/list.h"
#include "core/geometry/mesh_normals.h"
#include "proto/files/one_mesh.h"
#include "proto/result_writer.h"

#include <stdio.h>

enum { NAME_BYTES = 256 };

typedef struct mesh_file {
    nm_sink sink;
    nm_mesh **meshes;
    char (*names)[NAME_BYTES];
    int mesh_count;
} mesh_file;

static void release_file(mesh_file *file) {
    nm_sink_release(&file->sink);
    for (int i = 0; i < file->mesh_count; i++)
        nm_release(file->meshes[i]);
    nm_release((const void *)file->meshes);
    nm_release(file->names);
}

bool nm_vertex_colors(nm_ctx *ctx, const nm_byte_color **out, const nm_mesh *mesh) {
    const char *name = mesh->active_color && nm_attribute_find(mesh, mesh->active_color) ? mesh->active_color : NULL;
    NM_EACH_ATTRIBUTE (attribute, mesh) {
        bool is_color = attribute->type == NM_COLOR || attribute->type == NM_BYTE_COLOR;
        if (!name && is_color && attribute->name->text[0] != '.' && !nm_is_anonymous(attribute->name->text))
            name = attribute->name->text;
    }
    NM_AUTO nm_column colors = {0};
    return !name || (nm_attribute_read(ctx, &colors, mesh, name, NM_POINT, NM_BYTE_COLOR, NULL) &&
                     (*out = nm_column_array(ctx, NM_BYTE_COLOR, colors, mesh->size[NM_POINT])));
}

static bool make_finite(nm_ctx *ctx, nm_mesh **mesh) {
    const float *numbers = (const float *)nm_positions(*mesh);
    int64_t count = 3LL * (*mesh)->size[NM_POINT], first = 0;
    while (first < count && isfinite(numbers[first]) && nm_poll_at(ctx, first))
        first++;
    if (first == count || nm_failed(ctx))
        return !nm_failed(ctx);
    nm_warn_at(ctx, &(nm_place){0}, "Some positions are not finite, and were written as 0.");
    NM_AUTO const nm_mesh *shared = *mesh;
    NM_TRY(*mesh = nm_component_copy(ctx, shared));
    float *changed = (float *)nm_positions_edit(ctx, *mesh);
    NM_TRY(changed);
    for (int64_t i = first; i < count && nm_poll_at(ctx, i); i++)
        changed[i] = isfinite(changed[i]) ? changed[i] : 0;
    return !nm_failed(ctx);
}

static bool add_geometry(mesh_file *file, const char *name, const nm_value *value) {
    nm_ctx *ctx = file->sink.ctx;
    if (value->is_list || !value->as.block)
        return true;
    NM_AUTO nm_mesh *mesh = nm_as_one_mesh(ctx, value->as.block);
    NM_TRY(mesh && make_finite(ctx, &mesh));
    NM_TRY(NM_RESERVE(ctx, file->meshes, file->mesh_count + 1LL) &&
           NM_RESERVE(ctx, file->names, file->mesh_count + 1LL));
    nm_text_copy(file->names[file->mesh_count], NAME_BYTES, name);
    file->meshes[file->mesh_count++] = NM_TAKE(mesh);
    return true;
}

static bool add_output(mesh_file *file, const char *name, const nm_value *output) {
    for (int i = 0; output->is_list && i < nm_list_count(output->as.list); i++) {
        char member[2 * NAME_BYTES];
        snprintf(member, sizeof member, "%.300s[%d]", name, i);
        NM_TRY(nm_poll(file->sink.ctx) && add_geometry(file, member, &nm_list_values(output->as.list)[i]));
    }
    return add_geometry(file, name, output);
}

static bool write_obj(mesh_file *file) {
    // Readers shade a file without normals flat. Once it has any, Blender shades the faces that lack them smooth.
    nm_obj_writer writer = {&file->sink};
    for (int i = 0; i < file->mesh_count; i++)
        writer.has_normals |= file->meshes[i]->size[NM_FACE] > 0 && nm_shading_domain(file->meshes[i]) != NM_FACE;
    nm_sink_text(&file->sink, "# nodemill\n");
    for (int i = 0; i < file->mesh_count; i++)
        NM_TRY(nm_component_is_empty(file->meshes[i]) || nm_write_obj_object(&writer, file->names[i], file->meshes[i]));
    return true;
}

const nm_output *nm_write_mesh_file(nm_ctx *ctx, const nm_result *result, nm_format format) {
    __attribute__((cleanup(release_file))) mesh_file file = {.sink.ctx = ctx};
    for (int i = 0; i < result->output_count; i++)
        NM_TRY(result->outputs[i].type != NM_GEOMETRY ||
               add_output(&file, nm_output_name(result, i), &result->outputs[i]));
    if (format == NM_FORMAT_OBJ) {
        NM_TRY(write_obj(&file));
    } else {
        NM_AUTO const nm_mesh *mesh = nm_join_meshes(ctx, file.meshes, file.mesh_count);
        NM_TRY(mesh && (format == NM_FORMAT_STL ? nm_write_stl : nm_write_ply)(&file.sink, mesh));
    }
    return nm_sink_finish(&file.sink);
}
