#include "core/nodes/attribute/name_pattern.h"
#include "core/nodes/parts.h"

enum { IN_GEOMETRY, IN_PATTERN_MODE, IN_NAME };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_PATTERN_MODE] = NM_PATTERN_MODE_INPUT(NM_PATTERN_EXACT),
    [IN_NAME] = {"Name", NM_STRING},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

typedef struct removal {
    nm_name_pattern pattern;
    bool found;
} removal;

static bool remove_from(nm_call *call, nm_component *component, void *data) {
    removal *r = data;
    for (int i = component->attribute_count - 1; i >= 0; i--) {
        const char *name = component->attributes[i].name->text;
        if (nm_is_reserved(name) || !nm_pattern_matches(&r->pattern, name))
            continue;
        r->found = true;
        if (!nm_attribute_remove(component, name))
            nm_warn(call, NM_SEVERITY_WARNING, "The built-in attribute \"%s\" cannot be removed", name);
    }
    return true;
}

static bool run(nm_call *call) {
    removal r = {0};
    if (!nm_pattern_parse(call, &r.pattern, nm_in_string(call, IN_NAME), IN_PATTERN_MODE) || !*r.pattern.text)
        return nm_out(call, 0, nm_take_input(call, IN_GEOMETRY));
    NM_TRY(nm_edit_nested_parts(call, NM_ALL_PARTS, remove_from, &r));
    return r.found || r.pattern.star ||
           nm_warn(call, NM_SEVERITY_WARNING, "There is no attribute \"%s\"", r.pattern.text);
}

NM_NODE(GeometryNodeRemoveAttribute, .label = "Remove Named Attribute",
        .description = "Removes the attributes that a name or a pattern with one * matches.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
