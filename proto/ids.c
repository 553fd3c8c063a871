// A document is hashed as a stream of tagged, length-prefixed values. Clients keep ids, so this encoding never changes.
#include "proto/ids.h"

#include "core/graph/registry.h"
#include "proto/base64.h"
#include "proto/clipper/clipper.h"

#include <sodium.h>
#include <string.h>

enum { DIGEST_BYTES = 32, RANDOM_BYTES = 16 };

// How far along the path /groups/*/nodes/*/type a value lies.
typedef enum level { IN_ROOT, IN_GROUPS, IN_GROUP, IN_NODES, IN_NODE, IN_NODE_TYPE, ELSEWHERE } level;

typedef struct hasher {
    crypto_generichash_state state;
    nm_ctx *ctx;
    const nm_asset_source *assets;
    bool is_strict;
    int64_t values;
} hasher;

static nm_id spell(const uint8_t *digest, size_t size) {
    nm_id id = {0};
    sodium_bin2hex(id.text, sizeof id.text, digest, size);
    return id;
}

nm_id nm_id_of_bytes(const void *bytes, size_t size) {
    uint8_t digest[DIGEST_BYTES];
    crypto_generichash(digest, sizeof digest, bytes, size, NULL, 0);
    return spell(digest, sizeof digest);
}

nm_id nm_id_random(void) {
    uint8_t bytes[RANDOM_BYTES];
    randombytes_buf(bytes, sizeof bytes);
    return spell(bytes, sizeof bytes);
}

static void absorb(hasher *hash, char tag, uint64_t word) {
    uint8_t bytes[1 + sizeof word] = {(uint8_t)tag};
    for (size_t i = 0; i < sizeof word; i++)
        bytes[1 + i] = (uint8_t)(word >> (8 * i));
    crypto_generichash_update(&hash->state, bytes, sizeof bytes);
}

static void absorb_text(hasher *hash, char tag, const char *text) {
    size_t length = strlen(text);
    absorb(hash, tag, length);
    crypto_generichash_update(&hash->state, (const uint8_t *)text, length);
}

static void absorb_number(hasher *hash, double number) {
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    absorb(hash, 'n', bits);
}

static void absorb_string(hasher *hash, const char *text, level where) {
    const nm_node_type *type = where == IN_NODE_TYPE ? nm_node_type_find(text) : NULL;
    absorb_text(hash, 's', type ? type->name : text);
}

// False if `asset` is not one that is written in place, or on failure.
static bool id_of_inline_asset(nm_ctx *ctx, nm_id *id, const json_t *asset) {
    const json_t *text = json_object_get(asset, "base64");
    size_t members = 1 + json_is_string(json_object_get(asset, "media_type"));
    NM_TRY(json_is_string(text) && json_object_size(asset) == members);
    size_t size = json_string_length(text);
    NM_AUTO uint8_t *bytes = NM_NEW(ctx, uint8_t, (int64_t)size);
    NM_TRY(bytes && nm_base64_read(ctx, bytes, &size, json_string_value(text), size, " \r\n"));
    *id = nm_id_of_bytes(bytes, size);
    return true;
}

// False if `asset` is not one that exists.
static bool absorb_asset(hasher *hash, const json_t *asset) {
    NM_TRY(!hash->is_strict || json_is_string(asset));
    const char *name = json_string_value(asset);
    nm_id id;
    if (name && hash->assets) {
        NM_AUTO_BYTES bytes = hash->assets->find_bytes(hash->assets->store, name);
        NM_TRY(bytes.data);
    } else {
        NM_TRY(id_of_inline_asset(hash->ctx, &id, asset));
        name = id.text;
    }
    absorb_text(hash, 'A', name);
    return true;
}

// A function from a stored graph. Like an asset, it changes the id by being there.
static void absorb_stored_graph(hasher *hash, const json_t *object) {
    const json_t *graph = json_object_get(object, "graph");
    size_t members = 1 + (json_object_get(object, "group") != NULL) + (json_object_get(object, "bind") != NULL);
    if (!hash->assets || !nm_stored_graph_id(graph) || json_object_size(object) != members)
        return;
    NM_AUTO const nm_compiled *compiled = hash->assets->find_graph(hash->assets->store, hash->ctx, graph, NULL);
    if (compiled)
        absorb(hash, 'G', 0);
}

// A result that stands for a geometry gives its first one: the one place where the order of keys has a meaning.
static void absorb_first_output(hasher *hash, const json_t *object) {
    const char *name = NULL;
    const json_t *value = NULL;
    json_object_foreach (json_object_get(object, "outputs"), name, value) {
        if (nm_is_geometry_output(value)) {
            absorb_text(hash, 'F', name);
            return;
        }
    }
}

static level level_below(level where, const char *key) {
    static const char *const keys[ELSEWHERE] = {[IN_ROOT] = "groups", [IN_GROUP] = "nodes", [IN_NODE] = "type"};
    if (where == ELSEWHERE || (keys[where] && strcmp(key, keys[where]) != 0))
        return ELSEWHERE;
    return where + 1;
}

// The parser bounds the depth of this recursion.
static bool absorb_value(hasher *hash, const json_t *json, level where);

static bool absorb_object(hasher *hash, const json_t *object, level where) {
    if (where == ELSEWHERE) {
        if (json_object_size(object) == 1 && absorb_asset(hash, json_object_get(object, "asset")))
            return true;
        absorb_stored_graph(hash, object);
        absorb_first_output(hash, object);
    }
    NM_AUTO const char **keys = nm_sorted_keys(hash->ctx, object);
    NM_TRY(keys);
    bool has_editor_hint = where == IN_ROOT && json_object_get(object, "$schema");
    // An asset beside its options. A list's, which has an `output`, is hashed as it is written.
    bool may_hold_asset = where == ELSEWHERE && json_object_size(object) > 1 && !json_object_get(object, "output");
    absorb(hash, 'o', json_object_size(object) - has_editor_hint);
    for (size_t i = 0; keys[i]; i++) {
        if (has_editor_hint && strcmp(keys[i], "$schema") == 0)
            continue;
        absorb_text(hash, 'k', keys[i]);
        const json_t *member = json_object_get(object, keys[i]);
        if (!(may_hold_asset && strcmp(keys[i], "asset") == 0 && absorb_asset(hash, member)))
            NM_TRY(absorb_value(hash, member, level_below(where, keys[i])));
    }
    return true;
}

static bool absorb_value(hasher *hash, const json_t *json, level where) {
    NM_TRY(nm_poll_at(hash->ctx, hash->values++));
    if (json_is_object(json))
        return absorb_object(hash, json, where);
    if (json_is_array(json)) {
        absorb(hash, 'a', json_array_size(json));
        for (size_t i = 0; i < json_array_size(json); i++)
            NM_TRY(absorb_value(hash, json_array_get(json, i), ELSEWHERE));
    } else if (json_is_number(json)) {
        absorb_number(hash, json_number_value(json));
    } else if (json_is_string(json)) {
        absorb_string(hash, json_string_value(json), where);
    } else {
        absorb(hash, json_is_null(json) ? 'z' : 'b', json_is_true(json));
    }
    return true;
}

static bool hash_document(hasher *hash, nm_id *id, const json_t *document) {
    uint8_t digest[DIGEST_BYTES];
    crypto_generichash_init(&hash->state, NULL, 0, sizeof digest);
    NM_TRY(absorb_value(hash, document, IN_ROOT) && !nm_failed(hash->ctx));
    crypto_generichash_final(&hash->state, digest, sizeof digest);
    *id = spell(digest, sizeof digest);
    return true;
}

bool nm_id_of_document(nm_ctx *ctx, nm_id *id, const json_t *document, const nm_asset_source *assets) {
    return hash_document(&(hasher){.ctx = ctx, .assets = assets}, id, document);
}

bool nm_id_of_literals(nm_ctx *ctx, nm_id *id, const json_t *literals, const nm_asset_source *assets) {
    return hash_document(&(hasher){.ctx = ctx, .assets = assets, .is_strict = true}, id, literals);
}
