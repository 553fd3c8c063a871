// The viewer, the scripts for other people's pages, and the examples. All are built into the program.
#include "server/api/deferred.h"
#include "server/api/routes.h"
#include "server/embedded.h"

#include <string.h>

// A result's textures load as blobs, and meshopt's decoder is WebAssembly.
static const char page_policy[] =
    "default-src 'self'; img-src 'self' data: blob:; connect-src 'self' blob:; "
    "script-src 'self' 'wasm-unsafe-eval'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

static const char *media_type_of(const char *name) {
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".txt", "text/plain; charset=utf-8"},
        {".svg", "image/svg+xml"},
        {".json", "application/json"},
    };
    const char *extension = strrchr(name, '.');
    for (int i = 0; extension && i < NM_COUNT_OF(types); i++) {
        if (strcmp(extension, types[i][0]) == 0)
            return types[i][1];
    }
    return "application/octet-stream";
}

static void reply_with_file(nm_exchange *exchange, const nm_embedded_file *file) {
    nm_reply_header(exchange, MHD_HTTP_HEADER_CONTENT_SECURITY_POLICY, "%s", page_policy);
    if (nm_reply_is_needed(exchange, file->digest, "no-cache"))
        nm_reply_static(exchange, media_type_of(file->name), file->bytes, file->size);
}

void nm_get_viewer(nm_exchange *exchange) {
    reply_with_file(exchange, nm_find_embedded(nm_web_files, "index", ".html"));
}

void nm_get_web_file(nm_exchange *exchange) {
    const char *name = exchange->parameters[0];
    const nm_embedded_file *file = nm_find_embedded(nm_web_files, name, "");
    if (file)
        reply_with_file(exchange, file);
    else
        nm_reply_not_found(exchange, "There is no file '%s'. The scripts are nodemill.js and nodemill-view.js.", name);
}

void nm_get_example(nm_exchange *exchange) {
    const char *name = exchange->parameters[0];
    const nm_embedded_file *file = nm_find_embedded(nm_example_files, name, ".json");
    if (file)
        reply_with_file(exchange, file);
    else
        nm_reply_not_found(exchange, "There is no example '%s'; /v1/examples lists them.", name);
}

static json_t *describe_example(nm_ctx *ctx, const nm_embedded_file *file) {
    json_auto_t *document = nm_parse_json(ctx, file->bytes, file->size);
    nm_id id;
    NM_TRY(document && nm_id_of_document(ctx, &id, document, NULL));
    json_t *groups = json_object_get(document, "groups");
    const char *title = json_string_value(json_object_get(document, "main"));
    if (!title)
        title = json_object_iter_key(json_object_iter(groups));
    return json_pack("{ss% ss ss sO*}", "name", file->name, strlen(file->name) - strlen(".json"), "id", id.text,
                     "title", title, "description", json_object_get(json_object_get(groups, title), "description"));
}

static bool list_examples(nm_service *service) {
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){0});
    json_auto_t *list = json_pack("{s[]}", "examples");
    bool listed = ctx && list;
    for (const nm_embedded_file *file = nm_example_files; listed && file->name; file++)
        listed = json_array_append_new(json_object_get(list, "examples"), describe_example(ctx, file)) == 0;
    if (ctx)
        nm_ctx_destroy(ctx);
    return listed && nm_blob_from_json(service->heap, &service->examples, list);
}

void nm_list_examples(nm_exchange *exchange) {
    nm_service *service = nm_service_of(exchange);
    if (service->examples.bytes || list_examples(service))
        nm_reply_blob(exchange, MHD_HTTP_OK, "application/json", service->examples);
    else
        nm_reply_out_of_memory(exchange);
}
