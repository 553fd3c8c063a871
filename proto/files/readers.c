// Tells a file's format from its bytes.
#include "proto/files/readers.h"

#include "proto/document_file.h"
#include "proto/files/gltf_file.h"
#include "proto/files/stl.h"
#include "proto/text/encoding.h"
#include "proto/text/words.h"

#include <string.h>

enum { SAMPLE_BYTES = 512 };

static bool starts_with(nm_bytes bytes, const char *magic) {
    return bytes.size >= strlen(magic) && memcmp(bytes.data, magic, strlen(magic)) == 0;
}

// Text in UTF-16 and UTF-32 has zero bytes too, but never many in a row.
static bool is_binary(nm_bytes bytes) {
    bool is_wide = bytes.size >= 2 && (!bytes.data[0] != !bytes.data[1] || starts_with(bytes, "\xff\xfe") ||
                                       starts_with(bytes, "\xfe\xff") || (!bytes.data[0] && !bytes.data[1]));
    size_t size = NM_MIN(bytes.size, SAMPLE_BYTES);
    return is_wide ? memmem(bytes.data, size, "\0\0\0\0\0\0", 6) : memchr(bytes.data, 0, size);
}

bool nm_is_binary_stl(nm_bytes bytes) {
    nm_stl_header header = {0};
    memcpy(&header, bytes.data, NM_MIN(bytes.size, sizeof header));
    return bytes.size == sizeof header + (uint64_t)header.facet_count * sizeof(nm_stl_facet) || is_binary(bytes);
}

// The ASCII that starts the first line which is neither blank nor a comment, in whichever encoding.
static void first_statement(char *out, size_t capacity, bool *after_comment, nm_bytes bytes) {
    size_t length = 0;
    bool in_comment = false;
    for (size_t i = 0; i < bytes.size && length + 1 < capacity; i++) {
        uint8_t byte = bytes.data[i];
        bool ends_line = byte == '\n' || byte == '\r';
        if (ends_line && length > 0)
            break;
        in_comment = !ends_line && (in_comment || (byte == '#' && length == 0));
        *after_comment |= in_comment;
        if (!in_comment && byte && byte < 0x80 && (byte > ' ' || length > 0))
            out[length++] = (char)byte;
    }
    out[length] = '\0';
}

static bool is_obj_statement(nm_words *words, nm_word keyword) {
    static const char *const naming[] = {"o", "g", "s", "mtllib", "usemtl"};
    static const char *const numeric[] = {"v", "vt", "vn", "f", "l"};
    bool has_more = nm_has_word(words);
    for (int i = 0; i < NM_COUNT_OF(naming); i++) {
        // A table's first column may have such a title.
        if (nm_word_is(keyword, naming[i]))
            return keyword.length > 1 || keyword.text[1] != '\t' || !strchr(words->next, '\t');
        if (nm_word_is(keyword, numeric[i]))
            return !has_more || strchr("0123456789+-.\\", *words->next);
    }
    return false;
}

nm_file_reader *nm_reader_for(nm_bytes bytes) {
    if (starts_with(bytes, "glTF") && (bytes.size < 8 || bytes.data[4] < ' '))
        return nm_read_glb;
    if (starts_with(bytes, NM_BUFFERS_MAGIC))
        return NULL;
    char statement[64];
    bool after_comment = false;
    first_statement(statement, sizeof statement, &after_comment, bytes);
    nm_words words = {.next = statement};
    nm_word keyword = nm_next_word(&words);
    if (nm_word_is(keyword, "ply") && !nm_has_word(&words))
        return nm_read_ply;
    bool is_json = !after_comment && (!statement[0] || statement[0] == '{' || statement[0] == '[');
    if (nm_is_binary_stl(bytes) && (bytes.size >= sizeof(nm_stl_header) || !is_json))
        return nm_read_stl;
    if (is_json)
        return NULL;
    if (nm_word_is(keyword, "solid"))
        return nm_read_stl;
    return !statement[0] || is_obj_statement(&words, keyword) ? nm_read_obj : nm_read_csv;
}

static nm_up custom_of(nm_file_reader *read) {
    return read == nm_read_obj || read == nm_read_glb ? NM_Y_IS_UP : NM_Z_IS_UP;
}

nm_up nm_up_of_file(nm_bytes bytes) {
    nm_file_reader *read = nm_reader_for(bytes);
    return read ? custom_of(read) : NM_UP_BY_CUSTOM;
}

const char *nm_text_of_file(const nm_file_source *source) {
    return nm_decode_data_text(source->reader->ctx, (const char *)source->bytes.data, source->bytes.size,
                               source->encoding);
}

const nm_geometry *nm_read_geometry_file(const nm_file_source *source, nm_axes axes) {
    nm_ctx *ctx = source->reader->ctx;
    nm_file_reader *read = nm_reader_for(source->bytes);
    NM_AUTO_DOCUMENT_FILE file = {0};
    NM_TRY(read || nm_document_file_open(ctx, &file, source->bytes.data, source->bytes.size) ||
           (file.json = nm_parse_untidy_gltf(ctx, source->bytes)));
    bool is_gltf = nm_is_gltf_document(file.json);
    NM_AUTO const nm_geometry *geometry = read      ? read(source)
                                          : is_gltf ? nm_read_gltf_document(source, file.json, (nm_bytes){0})
                                                    : nm_read_geometry_in_file(source->reader, &file, file.json, NULL);
    nm_up up = axes.up ? axes.up : is_gltf ? NM_Y_IS_UP : custom_of(read);
    return geometry ? nm_change_axes(ctx, geometry, up, NM_Z_IS_UP, axes.scale) : NULL;
}
