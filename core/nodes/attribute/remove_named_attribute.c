#include "core/nodes/node.h"
#include "core/nodes/parts.h"

#include <string.h>

enum { EXACT, WILDCARD };
enum { IN_GEOMETRY, IN_PATTERN_MODE, IN_NAME };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_PATTERN_MODE] = {"Pattern Mode", NM_MENU, .options = NM_OPTIONS([EXACT] = "Exact", [WILDCARD] = "Wildcard")},
    [IN_NAME] = {"Name", NM_STRING},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

typedef struct removal {
    const char *pattern;
    const char *star; // in the pattern; NULL for an exact name
    bool found;
} removal;

// As in Blender, the start and the end of a pattern may overlap in the name.
static bool matches(const removal *r, const char *name) {
    if (!r->star)
        return strcmp(name, r->pattern) == 0;
    size_t length = strlen(name), end_length = strlen(r->star + 1);
    return strncmp(name, r->pattern, (size_t)(r->star - r->pattern)) == 0 && length >= end_length &&
           strcmp(name + length - end_length, r->star + 1) == 0;
}

static bool remove_from(nm_call *call, nm_component *component, void *data) {
    removal *r = data;
    for (int i = component->attribute_count - 1; i >= 0; i--) {
        const char *name = component->attributes[i].name->text;
        if (nm_is_reserved(name) || !matches(r, name))
            continue;
        r->found = true;
        if (!nm_attribute_remove(component, name))
            nm_warn(call, NM_SEVERITY_WARNING, "The built-in attribute \"%s\" cannot be removed", name);
    }
    return true;
}

static bool run(nm_call *call) {
    removal r = {nm_in_string(call, IN_NAME)};
    if (nm_in_menu(call, IN_PATTERN_MODE) == WILDCARD)
        r.star = strchr(r.pattern, '*');
    bool many_stars = r.star && strchr(r.star + 1, '*');
    if (many_stars)
        nm_warn(call, NM_SEVERITY_INFO, "A pattern can have only one *");
    if (many_stars || !*r.pattern)
        return nm_out(call, 0, nm_take_input(call, IN_GEOMETRY));
    NM_TRY(nm_edit_nested_parts(call, NM_ALL_PARTS, remove_from, &r));
    return r.found || r.star || nm_warn(call, NM_SEVERITY_WARNING, "There is no attribute \"%s\"", r.pattern);
}

NM_NODE(GeometryNodeRemoveAttribute, .label = "Remove Named Attribute",
        .description = "Removes the attributes that a name or a pattern with one * matches.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
