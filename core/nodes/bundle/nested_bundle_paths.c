// A bundle with a string named "Type" is typed. The search lists such a bundle as one item, and goes into all others.
#include "core/base/limits.h"
#include "core/fields/bundle.h"
#include "core/nodes/list/list.h"

#include <stdlib.h>
#include <string.h>

enum { ALL, BY_BUNDLE_TYPE, BY_DATA_TYPE };
enum { EXACT, WILDCARD };

enum { IN_BUNDLE, IN_MODE, IN_PATTERN_MODE, IN_BUNDLE_TYPE, IN_DATA_TYPE };
static const nm_socket inputs[] = {
    [IN_BUNDLE] = {"Bundle", NM_BUNDLE},
    [IN_MODE] = {"Mode", NM_MENU, .options = NM_OPTIONS("All", "Bundle Type", "Data Type")},
    [IN_PATTERN_MODE] = {"Pattern Mode", NM_MENU, .options = NM_OPTIONS("Exact", "Wildcard")},
    [IN_BUNDLE_TYPE] = {"Bundle Type", NM_STRING},
    [IN_DATA_TYPE] =
        {"Data Type",
         NM_MENU,
         {.i = NM_FLOAT},
         .options =
             NM_OPTIONS([NM_FLOAT] = "Float", [NM_INT] = "Integer", [NM_BOOL] = "Boolean", [NM_VECTOR] = "Vector",
                        [NM_COLOR] = "Color", [NM_ROTATION] = "Rotation", [NM_MATRIX] = "Matrix", [NM_MENU] = "Menu",
                        [NM_STRING] = "String", [NM_GEOMETRY] = "Geometry", [NM_MATERIAL] = "Material",
                        [NM_OBJECT] = "Object", [NM_COLLECTION] = "Collection", [NM_IMAGE] = "Image",
                        [NM_FONT] = "Font", [NM_SOUND] = "Sound", [NM_BUNDLE] = "Bundle", [NM_CLOSURE] = "Closure")},
};
static const nm_socket outputs[] = {{"Paths", NM_STRING, NM_LIST_OR_ZERO}};

typedef struct criterion {
    int mode;
    int data_type;
    const char *pattern;
    const char *star; // in the pattern, or NULL
} criterion;

// NULL if the value is no typed bundle.
static const char *bundle_type(const nm_value *value) {
    const nm_value *type = nm_bundle_get(nm_value_bundle(value), "Type");
    if (!type || type->type != NM_STRING || type->is_list)
        return NULL;
    return type->as.block ? type->as.block : "";
}

// As in Blender, what stands before the star and what stands after it may overlap.
static bool fits_pattern(const criterion *wanted, const char *type) {
    if (!wanted->star)
        return *type && strcmp(type, wanted->pattern) == 0;
    size_t length = strlen(type), suffix = strlen(wanted->star + 1);
    return strncmp(type, wanted->pattern, (size_t)(wanted->star - wanted->pattern)) == 0 && length >= suffix &&
           strcmp(type + length - suffix, wanted->star + 1) == 0;
}

static bool is_wanted(const criterion *wanted, const nm_value *item) {
    const char *type = bundle_type(item);
    if (wanted->mode == BY_BUNDLE_TYPE)
        return type && fits_pattern(wanted, type);
    return wanted->mode == ALL || (wanted->mode == BY_DATA_TYPE && (int)item->type == wanted->data_type);
}

// A bundle that is being searched.
typedef struct level {
    const nm_bundle *bundle;
    int next;
    size_t path_length; // of what leads to its items
} level;

static bool add_path(nm_ctx *ctx, nm_list **paths, const char *path) {
    if (!nm_allows(ctx, NM_LIMIT_BUNDLE_PATHS, nm_list_count(*paths) + 1))
        return nm_refuse(ctx, NM_LIMIT_BUNDLE_PATHS, "The bundle has too many paths to list.");
    const char *text = nm_string_new(ctx, path);
    return text && nm_list_append(ctx, paths, NM_VALUE(NM_STRING, block, text));
}

static bool search(nm_ctx *ctx, nm_list **paths, const nm_bundle *root, const criterion *wanted) {
    NM_AUTO char *path = NULL;
    NM_AUTO level *levels = NM_NEW(ctx, level, 1);
    NM_TRY(levels);
    levels[0] = (level){root};
    for (int depth = 0; depth >= 0;) {
        level *at = &levels[depth];
        if (at->next == at->bundle->count) {
            depth--;
            continue;
        }
        const nm_bundle_item *item = &at->bundle->items[at->next++];
        size_t length = at->path_length + strlen(item->key);
        NM_TRY(nm_poll(ctx) && NM_RESERVE(ctx, path, (int64_t)length + 1));
        memcpy(path + at->path_length, item->key, length - at->path_length + 1);
        if (!nm_value_bundle(&item->value) || bundle_type(&item->value)) {
            NM_TRY(!is_wanted(wanted, &item->value) || add_path(ctx, paths, path));
            continue;
        }
        path[length] = '/';
        NM_TRY(NM_RESERVE(ctx, levels, (int64_t)depth + 2));
        levels[++depth] = (level){item->value.as.block, 0, length + 1};
    }
    return true;
}

static int compare_paths(const void *a, const void *b) {
    return strcmp(((const nm_value *)a)->as.block, ((const nm_value *)b)->as.block);
}

static bool run(nm_call *call) {
    const nm_bundle *bundle = nm_in_block(call, IN_BUNDLE);
    if (!bundle)
        return true;
    criterion wanted = {nm_in_menu(call, IN_MODE), nm_in_menu(call, IN_DATA_TYPE), nm_in_string(call, IN_BUNDLE_TYPE)};
    if (wanted.mode == BY_BUNDLE_TYPE && nm_in_menu(call, IN_PATTERN_MODE) == WILDCARD)
        wanted.star = strchr(wanted.pattern, '*');
    if (wanted.star && strchr(wanted.star + 1, '*'))
        return nm_warn(call, NM_SEVERITY_INFO, "Only one * is supported in the pattern") && nm_out_list(call, 0, NULL);
    NM_AUTO nm_list *paths = NULL;
    NM_TRY(search(call->ctx, &paths, bundle, &wanted));
    if (paths)
        qsort(paths->data, (size_t)paths->count, sizeof(nm_value), compare_paths);
    return nm_out_list(call, 0, NM_TAKE(paths));
}

NM_NODE(NodeGetNestedBundlePaths, .label = "Get Nested Bundle Paths",
        .description = "Lists the paths to the items of a bundle and of the bundles in it.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
