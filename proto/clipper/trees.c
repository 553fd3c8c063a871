// Translates an export into a graph document, a group for each tree. The last tree is the one that was shared.
#include "proto/clipper/clipper.h"
#include "proto/clipper/translation.h"

#include <string.h>

static bool read_version(nm_clip *clip, const json_t *export) {
    const char *version = nm_clip_text(clip->ctx, export, "blender_version");
    NM_TRY(version);
    bool is_known = (strncmp(version, "5.1", 3) == 0 || strncmp(version, "5.2", 3) == 0) && strchr(". ", version[3]);
    NM_TRY(is_known || nm_fail(clip->ctx, NM_INVALID_DOCUMENT,
                               "This Tree Clipper export is from Blender %s, and only the sockets of 5.1 and 5.2 "
                               "can be mapped. Export the tree from one of those.",
                               version));
    clip->minor_version = version[2] - '0';
    return true;
}

static bool translate_body(nm_clip *clip, nm_clip_tree *tree, const json_t *data) {
    json_auto_t *node_names = json_object();
    nm_clip_body body = {clip, tree, json_object_get(tree->group, "nodes"), node_names};
    bool translated = nm_clip_nodes(&body, data) && nm_clip_map_sockets(&body) && nm_clip_links(&body, data);
    nm_release(body.nodes);
    nm_release(body.sockets);
    nm_map_release(&body.socket_indices);
    return translated;
}

// `names` are the groups' so far: trees from different libraries may share one.
static bool translate_tree(nm_clip *clip, nm_clip_tree *tree, json_t *groups, json_t *names, const json_t *wrapped) {
    nm_ctx *ctx = clip->ctx;
    const json_t *id = nm_clip_member(ctx, wrapped, "id", JSON_INTEGER);
    const json_t *data = nm_clip_member(ctx, wrapped, "data", JSON_OBJECT);
    const char *name = nm_clip_text(ctx, data, "name");
    const char *kind = nm_clip_text(ctx, data, "bl_idname");
    NM_TRY(id && name && kind && (tree->name = nm_clip_unique(clip, names, name)));
    NM_TRY(strcmp(kind, "GeometryNodeTree") == 0 ||
           nm_fail(ctx, NM_INVALID_DOCUMENT, "'%s' is a %s. Only geometry node trees can be evaluated.", name, kind));
    tree->input_names = json_object();
    tree->externals = json_object();
    tree->group = json_pack("{s[] s{} s[]}", "inputs", "nodes", "outputs");
    return nm_clip_set(ctx, groups, tree->name, tree->group) &&
           nm_clip_copy_text(ctx, tree->group, data, "description") && nm_clip_interface(clip, tree, data) &&
           translate_body(clip, tree, data) &&
           nm_map_put(ctx, &clip->tree_indices, (uint64_t)nm_clip_whole(id), (int)(tree - clip->trees));
}

static json_t *translate_trees(nm_clip *clip, const json_t *trees) {
    size_t count = json_array_size(trees);
    json_auto_t *groups = json_object();
    json_auto_t *names = json_object();
    for (size_t i = 0; i < count; i++) {
        nm_clip_tree *tree = &clip->trees[i];
        tree->is_main = i == count - 1;
        NM_TRY(translate_tree(clip, tree, groups, names, json_array_get(trees, i)) ||
               (tree->name && nm_blame(clip->ctx, &(nm_place){tree->name})));
    }
    json_auto_t *document = json_pack("{si ss}", "version", 1, "main", clip->trees[count - 1].name);
    return nm_clip_set(clip->ctx, document, "groups", json_incref(groups)) ? json_incref(document) : NULL;
}

static json_t *translate(nm_ctx *ctx, const json_t *export) {
    NM_AUTO nm_arena *arena = nm_arena_new(ctx);
    nm_clip clip = {ctx, arena, json_object_get(export, "external")};
    NM_TRY(arena && read_version(&clip, export));
    const json_t *trees = nm_clip_member(ctx, export, "node_trees", JSON_ARRAY);
    size_t count = json_array_size(trees);
    NM_TRY(count > 0 || nm_fail(ctx, NM_INVALID_DOCUMENT, "This Tree Clipper export holds no node tree."));
    NM_TRY(clip.trees = NM_ARENA_NEW(ctx, arena, nm_clip_tree, (int64_t)count));
    json_t *document = translate_trees(&clip, trees);
    for (size_t i = 0; i < count; i++) {
        json_decref(clip.trees[i].input_names);
        json_decref(clip.trees[i].externals);
    }
    nm_map_release(&clip.tree_indices);
    return document;
}

json_t *nm_as_graph_document(nm_ctx *ctx, const json_t *graph, const nm_path *path) {
    if (!nm_is_tree_clipper(graph))
        return json_incref((json_t *)graph);
    json_auto_t *unpacked = json_is_string(graph) ? nm_decode_clipboard(ctx, graph) : NULL;
    json_t *document = nm_failed(ctx) ? NULL : translate(ctx, unpacked ? unpacked : graph);
    // The group and the node say where a fault is.
    if (!document)
        nm_path_format(nm_ctx_error(ctx)->pointer, sizeof nm_ctx_error(ctx)->pointer, path);
    return document;
}
