// STL, as text or binary. Its normals are not read, since the order of a facet's corners says the same.
#include "core/kernels/primitives.h"
#include "proto/files/draft.h"
#include "proto/files/readers.h"
#include "proto/files/stl.h"
#include "proto/text/words.h"

#include <string.h>

static bool add_corner(nm_ctx *ctx, nm_draft *draft, nm_float3 position) {
    return NM_PUSH(ctx, draft->corner_verts, draft->positions.count) && NM_PUSH(ctx, draft->positions, position);
}

// Some writers pad their files.
static bool is_padding(const uint8_t *bytes, size_t size) {
    return size < sizeof(nm_stl_facet) || (bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0);
}

static bool read_binary(nm_ctx *ctx, nm_draft *draft, nm_bytes bytes) {
    nm_stl_header header;
    if (bytes.size < sizeof header)
        return nm_fail(ctx, NM_INVALID_GEOMETRY, "Byte %zu: The file ends inside what would be a binary STL's header.",
                       bytes.size);
    memcpy(&header, bytes.data, sizeof header);
    size_t size = sizeof header + (size_t)header.facet_count * sizeof(nm_stl_facet);
    if (size > bytes.size || !is_padding(bytes.data + size, bytes.size - size))
        return nm_fail(
            ctx, NM_INVALID_GEOMETRY,
            "Byte 80: As a binary STL, the file counts %u triangles, which take %zu bytes, but it has %zu. It "
            "is cut short or damaged, or in a format that cannot be read.",
            header.facet_count, size, bytes.size);
    for (size_t at = sizeof header; at < size; at += sizeof(nm_stl_facet)) {
        nm_float3 corners[3];
        memcpy(corners, bytes.data + at + offsetof(nm_stl_facet, corners), sizeof corners);
        for (int i = 0; i < 3; i++) {
            if (!isfinite(corners[i].x) || !isfinite(corners[i].y) || !isfinite(corners[i].z))
                return nm_fail(ctx, NM_INVALID_GEOMETRY, "Byte %zu: A coordinate of this triangle is not finite.", at);
            NM_TRY(add_corner(ctx, draft, corners[i]));
        }
        NM_TRY(nm_poll_at(ctx, draft->face_ends.count) && NM_PUSH(ctx, draft->face_ends, draft->corner_verts.count));
    }
    return true;
}

static nm_word next_keyword(nm_words *words) {
    nm_find_word(words);
    return nm_next_word(words);
}

static bool check_keyword(const nm_words *words, nm_word found, const char *keyword) {
    if (found.length == 0)
        return nm_fail_on_line(words, "The file ends where '%s' should be.", keyword);
    return nm_word_is(found, keyword) ||
           nm_fail_on_line(words, "There is '%.*s' where '%s' should be.", NM_SHOW_WORD(found), keyword);
}

static bool expect(nm_words *words, const char *keyword) {
    return check_keyword(words, next_keyword(words), keyword);
}

static bool read_facet(nm_words *words, nm_draft *draft) {
    nm_word word = next_keyword(words);
    if (nm_word_is(word, "normal"))
        word = next_keyword(words);
    for (int i = 0; i < 3 && !nm_word_is(word, "outer"); i++)
        word = next_keyword(words);
    NM_TRY(check_keyword(words, word, "outer") && expect(words, "loop"));
    int count = 0;
    for (; word = next_keyword(words), count < 3 || nm_word_is(word, "vertex"); count++) {
        nm_float3 at;
        NM_TRY(check_keyword(words, word, "vertex") && nm_next_coordinate(words, &at.x) &&
               nm_next_coordinate(words, &at.y) && nm_next_coordinate(words, &at.z));
        NM_TRY(add_corner(words->ctx, draft, at));
    }
    return check_keyword(words, word, "endloop") && expect(words, "endfacet") &&
           NM_PUSH(words->ctx, draft->face_ends, draft->corner_verts.count);
}

static bool read_text(const nm_file_source *source, nm_draft *draft) {
    NM_AUTO const char *text = nm_text_of_file(source);
    nm_words words = {source->reader->ctx, text, 1};
    NM_TRY(text);
    do {
        NM_TRY(expect(&words, "solid"));
        nm_rest_of_line(&words);
        nm_word word = next_keyword(&words);
        for (; nm_word_is(word, "facet") || nm_word_is(word, "color"); word = next_keyword(&words)) {
            if (nm_word_is(word, "color"))
                nm_rest_of_line(&words);
            else
                NM_TRY(read_facet(&words, draft));
        }
        NM_TRY(nm_word_is(word, "end") ? expect(&words, "solid") : check_keyword(&words, word, "endsolid"));
        nm_rest_of_line(&words);
    } while (nm_find_word(&words));
    return !nm_failed(words.ctx);
}

const nm_geometry *nm_read_stl(const nm_file_source *source) {
    nm_ctx *ctx = source->reader->ctx;
    NM_AUTO_DRAFT draft = {0};
    NM_TRY(nm_is_binary_stl(source->bytes) ? read_binary(ctx, &draft, source->bytes) : read_text(source, &draft));
    NM_AUTO nm_mesh *mesh = nm_rough_mesh(ctx, &draft);
    NM_TRY(mesh && nm_weld_equal_positions(ctx, &mesh));
    NM_TRY(nm_complete_mesh(ctx, &mesh, source->imported_name ? NM_DROP_DOUBLED_FACES : 0) && nm_shade_flat(ctx, mesh));
    return nm_geometry_of(ctx, NM_TAKE(mesh));
}
