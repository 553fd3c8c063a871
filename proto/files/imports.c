#include "proto/files/imports.h"

#include "core/graph/importer.h"
#include "proto/files/readers.h"
#include "proto/text/cell_numbers.h"
#include "proto/text/encoding.h"

#include <string.h>

static const struct {
    const char *extension;
    nm_file_reader *read;
} formats[] = {[NM_IMPORT_OBJ] = {".obj", nm_read_obj},
               [NM_IMPORT_PLY] = {".ply", nm_read_ply},
               [NM_IMPORT_STL] = {".stl", nm_read_stl},
               [NM_IMPORT_CSV] = {NULL, nm_read_csv}};

typedef struct file_entry {
    nm_importer importer;
    const char *encoding, *decimal;
    const nm_geometry *ready[NM_COUNT_OF(formats)];
} file_entry;

static void destroy_entry(void *block) {
    file_entry *entry = block;
    nm_release(entry->encoding);
    nm_release(entry->decimal);
    for (int i = 0; i < NM_COUNT_OF(formats); i++)
        nm_release(entry->ready[i]);
}

static const void *import(nm_ctx *ctx, const nm_resource *file, nm_import_kind kind, char delimiter) {
    const file_entry *entry = file->content;
    const nm_file_source source = {&(nm_reader){.ctx = ctx}, file->bytes, entry->encoding,
                                   entry->decimal,           file->name,  delimiter};
    const void *value = kind == NM_IMPORT_TEXT
                            ? nm_decode_text(ctx, (const char *)file->bytes.data, file->bytes.size, entry->encoding)
                        : entry->ready[kind] ? nm_retain(entry->ready[kind])
                                             : (const void *)formats[kind].read(&source);
    if (!value)
        nm_locate_error(ctx, "In '%s'", file->name);
    return value;
}

static bool copy_member(nm_ctx *ctx, const char **out, const json_t *entry, const char *key, const nm_path *path) {
    const char *text = NULL;
    return nm_member_string(ctx, &text, entry, key, path) && (!text || (*out = nm_string_new(ctx, text)));
}

bool nm_read_file_entry(const nm_reader *reader, nm_resource *resource, const json_t *entry, const nm_path *path) {
    nm_ctx *ctx = reader->ctx;
    file_entry *content = nm_alloc_object(ctx, sizeof *content, destroy_entry);
    NM_TRY(resource->content = content);
    content->importer.import = import;
    NM_TRY(copy_member(ctx, &content->encoding, entry, "encoding", path) &&
           copy_member(ctx, &content->decimal, entry, "decimal", path));
    NM_TRY(nm_read_decimal_option(ctx, &(int){0}, content->decimal) || nm_blame_path(ctx, NM_KEY(path, "decimal")));
    const char *extension = strrchr(resource->name, '.');
    for (nm_import_kind kind = 0; extension && kind < NM_COUNT_OF(formats); kind++) {
        if (formats[kind].extension && strcasecmp(extension, formats[kind].extension) == 0)
            NM_TRY(content->ready[kind] = import(ctx, resource, kind, ','));
    }
    return true;
}

static bool is_labelled(const nm_upload *upload, const char *prefix) {
    return upload->media_type && strncasecmp(upload->media_type, prefix, strlen(prefix)) == 0;
}

// A table with positions is geometry. Labelled as plain text, it is stored unread, to be read later with options.
bool nm_is_text_upload(const nm_upload *upload) {
    if (!is_labelled(upload, "text/") || nm_reader_for(upload->bytes) != nm_read_csv)
        return false;
    enum { HEAD_BYTES = 1 << 16 };
    nm_ctx *ctx = is_labelled(upload, "text/plain") ? NULL : nm_ctx_create(&(nm_ctx_options){0});
    const char *head =
        ctx ? nm_decode_data_text(ctx, (const char *)upload->bytes.data, NM_MIN(upload->bytes.size, HEAD_BYTES), NULL)
            : NULL;
    bool has_positions = head && nm_csv_has_positions(ctx, head);
    nm_release(head);
    nm_ctx_destroy(ctx);
    return !has_positions;
}

json_t *nm_describe_text_upload(nm_ctx *ctx, nm_upload *upload) {
    NM_AUTO const char *text = nm_decode_data_text(ctx, (const char *)upload->bytes.data, upload->bytes.size, NULL);
    NM_TRY(text);
    json_int_t lines = 0;
    for (const char *at = text; *at; at++)
        lines += *at == '\n' || (*at == '\r' && at[1] != '\n') || !at[1];
    return json_pack("{sI}", "lines", lines);
}
