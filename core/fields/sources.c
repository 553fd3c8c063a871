#include "core/fields/sources.h"

#include "core/base/stoppable.h"
#include "core/base/text.h"
#include "core/fields/anonymous.h"
#include "core/fields/field_node.h"
#include "core/geometry/convert.h"

#include <string.h>

const char *const nm_implicit_names[NM_IMPLICIT_COUNT] = {
    [NM_IMPLICIT_NONE] = "VALUE",
    [NM_IMPLICIT_INDEX] = "INDEX",
    [NM_IMPLICIT_ID] = "ID_OR_INDEX",
    [NM_IMPLICIT_POSITION] = "POSITION",
    [NM_IMPLICIT_NORMAL] = "NORMAL",
    [NM_IMPLICIT_INSTANCE_TRANSFORM] = "INSTANCE_TRANSFORM",
    [NM_IMPLICIT_HANDLE_LEFT] = "HANDLE_LEFT",
    [NM_IMPLICIT_HANDLE_RIGHT] = "HANDLE_RIGHT",
    [NM_IMPLICIT_SCENE_FRAME] = "SCENE_FRAME",
    [NM_IMPLICIT_SELF_OBJECT] = "SELF_OBJECT",
};

static bool read_instance_positions(nm_ctx *ctx, nm_column *out, const nm_instances *instances) {
    int count = instances->size[NM_INSTANCE];
    NM_AUTO nm_float3 *positions = NM_NEW(ctx, nm_float3, count);
    NM_TRY(positions);
    NM_FOR_POLLING (ctx, i, count)
        positions[i] = nm_mat4_column(&nm_transforms(instances)[i], 3);
    *out = (nm_column){NM_TAKE(positions), 1};
    return true;
}

// Whether each element of the scope has a neighbour on that domain of a mesh to take a value from.
static bool always_reaches(nm_domain from, const nm_scope *scope) {
    nm_domain to = scope->domain;
    return from == to || (scope->component->kind == NM_MESH && (from == NM_POINT || to == NM_FACE || to == NM_CORNER));
}

static bool read_by_name(nm_ctx *ctx, nm_column *out, const char *name, nm_type type, const nm_scope *scope) {
    if (scope->component->kind == NM_INSTANCES && type == NM_VECTOR && strcmp(name, "position") == 0)
        return read_instance_positions(ctx, out, scope->component);
    const nm_attribute *found = nm_attribute_find(scope->component, name);
    if (found && found->single && always_reaches(found->domain, scope) && nm_can_convert(found->type, type)) {
        *out = (nm_column){nm_array_converted(ctx, type, found->single, found->type, 1), 0};
        return out->data != NULL;
    }
    return nm_attribute_read(ctx, out, scope->component, name, scope->domain, type, NULL);
}

static bool read_named(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    return read_by_name(ctx, out, source->arguments[0].as.block, source->type, scope);
}

bool nm_field_attribute(nm_ctx *ctx, nm_value *out, const char *name, nm_type type) {
    NM_AUTO const char *text = nm_string_new(ctx, name);
    return text && nm_field_from_source(
                       ctx, out, &(nm_source){read_named, type, .arguments = {NM_VALUE(NM_STRING, block, text)}});
}

// Counts as one reader of an anonymous attribute while it lives.
typedef struct readership {
    nm_name *name;
} readership;

static void end_readership(void *block) {
    nm_name *name = ((readership *)block)->name;
    name->readers--;
    nm_release(name);
}

static bool read_anonymous(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    return read_by_name(ctx, out, ((const readership *)source->data)->name->text, source->type, scope);
}

bool nm_field_anonymous(nm_ctx *ctx, nm_value *out, const nm_name *name, nm_type type) {
    NM_AUTO readership *reader = nm_alloc_object(ctx, sizeof *reader, end_readership);
    NM_TRY(reader);
    reader->name = nm_retain(name);
    reader->name->readers++;
    return nm_field_from_source(ctx, out, &(nm_source){read_anonymous, type, .data = reader});
}

const nm_name *nm_anonymous_attribute_of(const nm_value *value) {
    const nm_field *field = value->field;
    NM_TRY(field && field->is_source && field->source.read == read_anonymous);
    return ((const readership *)field->source.data)->name;
}

static bool read_implicit_attribute(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    static const char *const names[NM_IMPLICIT_COUNT] = {[NM_IMPLICIT_POSITION] = "position",
                                                         [NM_IMPLICIT_INSTANCE_TRANSFORM] = "instance_transform",
                                                         [NM_IMPLICIT_HANDLE_LEFT] = "handle_left",
                                                         [NM_IMPLICIT_HANDLE_RIGHT] = "handle_right"};
    return read_by_name(ctx, out, names[source->option], source->type, scope);
}

static bool read_id(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    const nm_attribute *ids = nm_attribute_find(scope->component, "id");
    bool has_ids =
        (scope->domain == NM_POINT || scope->domain == NM_INSTANCE) && ids && scope->component->size[ids->domain] > 0;
    return !has_ids || read_by_name(ctx, out, "id", source->type, scope);
}

bool nm_field_implicit(nm_ctx *ctx, nm_value *out, nm_implicit which) {
    nm_source source = {read_implicit_attribute, NM_VECTOR, .option = which};
    if (which == NM_IMPLICIT_INDEX || which == NM_IMPLICIT_ID)
        source = (nm_source){which == NM_IMPLICIT_ID ? read_id : NULL, NM_INT, .index_by_default = true};
    else if (which == NM_IMPLICIT_NORMAL)
        source = (nm_source){nm_read_normals, NM_VECTOR};
    else if (which == NM_IMPLICIT_INSTANCE_TRANSFORM)
        source.type = NM_MATRIX;
    return nm_field_from_source(ctx, out, &source);
}

bool nm_is_position_field(const nm_value *value) {
    const nm_field *field = value->field;
    return field && field->is_source && field->source.read == read_implicit_attribute &&
           field->source.option == NM_IMPLICIT_POSITION;
}
