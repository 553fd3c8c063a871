// Lists and changes the names of attributes.
#include "core/nodes/list/list.h"
#include "core/nodes/parts.h"
#include "core/nodes/string/string.h"

#include <stdlib.h>

enum { IN_GEOMETRY, IN_FILTER_TYPE, IN_TYPE, IN_FILTER_DOMAIN, IN_DOMAIN };
static const nm_socket list_inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_FILTER_TYPE] = {"Filter Data Type", NM_BOOL},
    [IN_TYPE] =
        {"Data Type",
         NM_MENU,
         {.i = NM_FLOAT},
         .options =
             NM_OPTIONS([NM_FLOAT] = "Float", [NM_INT] = "Integer", [NM_BOOL] = "Boolean", [NM_VECTOR] = "Vector",
                        [NM_COLOR] = "Color", [NM_ROTATION] = "Quaternion", [NM_MATRIX] = "4x4 Matrix",
                        [NM_INT8] = "8-Bit Integer", [NM_SHORT2] = "2D 16-Bit Integer Vector",
                        [NM_INT2] = "2D Integer Vector", [NM_FLOAT2] = "2D Vector", [NM_FLOAT4] = "4D Vector",
                        [NM_BYTE_COLOR] = "Byte Color", [NM_STRING] = "String")},
    [IN_FILTER_DOMAIN] = {"Filter Domain", NM_BOOL},
    [IN_DOMAIN] =
        {"Domain", NM_MENU,
         .options =
             NM_OPTIONS([NM_POINT] = "Point", [NM_EDGE] = "Edge", [NM_FACE] = "Face", [NM_CORNER] = "Face Corner",
                        [NM_CURVE] = "Spline", [NM_INSTANCE] = "Instance", [NM_LAYER] = "Layer")},
};
static const nm_socket list_outputs[] = {{"Names", NM_STRING, .list = true}};

static bool passes(const nm_call *call, int type, int domain) {
    return (!nm_in_bool(call, IN_FILTER_TYPE) || nm_in_menu(call, IN_TYPE) == type) &&
           (!nm_in_bool(call, IN_FILTER_DOMAIN) || nm_in_menu(call, IN_DOMAIN) == domain);
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static bool list_names(nm_call *call) {
    nm_ctx *ctx = call->ctx;
    NM_AUTO const char **names = NULL;
    int count = 0;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_component *component = nm_in_geometry(call, IN_GEOMETRY)->parts[kind];
        if (!component)
            continue;
        NM_TRY(NM_RESERVE(ctx, names, count + component->attribute_count));
        NM_EACH_ATTRIBUTE (attribute, component) {
            if (attribute->name->text[0] != '.' && passes(call, attribute->type, attribute->domain))
                names[count++] = attribute->name->text;
        }
    }
    if (names)
        qsort(names, (size_t)count, sizeof *names, compare_names);
    NM_AUTO nm_list *list = NULL;
    for (int i = 0; i < count; i++) {
        if (i == 0 || strcmp(names[i], names[i - 1]) != 0)
            NM_TRY(nm_list_append(ctx, &list, NM_VALUE(NM_STRING, block, nm_string_new(ctx, names[i]))));
    }
    return nm_out_list(call, 0, NM_TAKE(list));
}

NM_NODE(GeometryNodeGetAttributeNames, .label = "Get Attribute Names",
        .description = "Lists the names of a geometry's own attributes, in order.", .inputs = NM_LIST(list_inputs),
        .outputs = NM_LIST(list_outputs), .run = list_names);

enum { SINGLE, PREFIX };
enum { IN_MODE = IN_GEOMETRY + 1, IN_OLD, IN_NEW, IN_OVERWRITE };
static const nm_socket rename_inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_MODE] = {"Mode", NM_MENU, .options = NM_OPTIONS([SINGLE] = "Single", [PREFIX] = "Prefix")},
    [IN_OLD] = {"Old", NM_STRING},
    [IN_NEW] = {"New", NM_STRING},
    [IN_OVERWRITE] = {"Overwrite", NM_BOOL},
};
static const nm_socket rename_outputs[] = {{"Geometry", NM_GEOMETRY}};

static bool can_rename(const nm_call *call, const nm_component *component, const nm_attribute *attribute,
                       const char *name) {
    const nm_builtin *builtin = nm_builtin_find(component->kind, name);
    const nm_attribute *taken = nm_attribute_find(component, name);
    return *name && !nm_is_reserved(name) && attribute != component->attributes &&
           (!builtin || (builtin->domain == attribute->domain && builtin->type == attribute->type)) &&
           (!taken || (taken != component->attributes && nm_in_bool(call, IN_OVERWRITE)));
}

// Fills in the new name of each attribute that gets one.
static bool plan_names(nm_call *call, nm_list *names, const nm_component *component, bool *found) {
    const char *old = nm_in_string(call, IN_OLD);
    size_t length = strlen(old);
    NM_EACH_ATTRIBUTE (attribute, component) {
        const char *name = attribute->name->text;
        if (nm_is_reserved(name) || strncmp(name, old, length) != 0 ||
            (name[length] && nm_in_menu(call, IN_MODE) != PREFIX))
            continue;
        *found = true;
        NM_AUTO_STRING new = {call->ctx};
        NM_TRY(nm_append_text(&new, nm_in_string(call, IN_NEW)) && nm_append_text(&new, name + length));
        if (can_rename(call, component, attribute, new.bytes))
            nm_list_values(names)[attribute - component->attributes].as.block = NM_TAKE(new.bytes);
        else
            nm_warn(call, NM_SEVERITY_WARNING, "The attribute \"%s\" cannot be renamed to \"%s\"", name, new.bytes);
    }
    return true;
}

// As in Blender, an attribute that is overwritten is lost even if it was to be renamed itself.
static bool rename_in(nm_call *call, nm_component *component, void *found) {
    nm_ctx *ctx = call->ctx;
    NM_AUTO const nm_component *before = nm_component_copy(ctx, component);
    NM_AUTO nm_list *names = before ? nm_list_new(ctx, NM_STRING, before->attribute_count) : NULL;
    NM_TRY(names && plan_names(call, names, before, found));
    nm_value *new_names = nm_list_values(names);
    for (int i = 0; i < names->count; i++) {
        if (new_names[i].as.block)
            nm_attribute_remove(component, new_names[i].as.block);
    }
    for (int i = 0; i < names->count; i++) {
        if (new_names[i].as.block && !nm_attribute_remove(component, before->attributes[i].name->text))
            nm_release(NM_TAKE(new_names[i].as.block));
    }
    for (int i = 0; i < names->count && nm_poll(ctx); i++) {
        const nm_attribute *old = &before->attributes[i];
        if (!new_names[i].as.block)
            continue;
        NM_AUTO const nm_name *name = nm_name_new(ctx, new_names[i].as.block);
        NM_TRY(nm_attribute_adopt(ctx, component, name, old->domain, old->type, nm_retain(old->data)) &&
               (!old->single || nm_attribute_mark_single(ctx, component, name->text)));
    }
    return true;
}

static bool rename_attributes(nm_call *call) {
    const char *old = nm_in_string(call, IN_OLD);
    if (!*old || strcmp(old, nm_in_string(call, IN_NEW)) == 0)
        return nm_out(call, 0, nm_take_input(call, IN_GEOMETRY));
    bool found = false;
    NM_TRY(nm_edit_nested_parts(call, NM_REAL_PARTS, rename_in, &found));
    return found || nm_in_menu(call, IN_MODE) == PREFIX ||
           nm_warn(call, NM_SEVERITY_WARNING, "There is no attribute \"%s\"", old);
}

NM_NODE(GeometryNodeRenameAttribute, .label = "Rename Attribute",
        .description = "Renames one attribute, or all that have a prefix.",
        .difference = "An attribute that becomes a built-in one is brought into its range.",
        .inputs = NM_LIST(rename_inputs), .outputs = NM_LIST(rename_outputs), .run = rename_attributes);
