#include "proto/files/obj_file.h"

#include <ctype.h>
#include <string.h>

enum { VERTEX, UV, NORMAL, INDEX_KINDS };
static const char *const kind_names[INDEX_KINDS] = {"vertex", "texture coordinate", "normal"};

typedef struct parser {
    nm_words words;
    nm_obj_file *file;
    nm_obj_face state;
    // An index may run ahead of what it names, so the greatest is checked at the end.
    int32_t greatest[INDEX_KINDS];
    int greatest_line[INDEX_KINDS];
} parser;

void nm_obj_file_release(nm_obj_file *file) {
    const void *arrays[] = {file->colors.items,         file->uvs.items,   file->normals.items, file->corner_uvs.items,
                            file->corner_normals.items, file->faces.items, file->objects.items, file->materials.items};
    for (int i = 0; i < NM_COUNT_OF(arrays); i++)
        nm_release(arrays[i]);
    nm_draft_release(&file->draft);
}

// At least `least` numbers, and up to three.
static bool read_numbers(nm_words *words, nm_float3 *out, int *count, int least) {
    double numbers[3] = {0};
    for (*count = 0; *count < least || (*count < 3 && nm_has_word(words)); ++*count)
        NM_TRY(nm_next_number(words, &numbers[*count]));
    *out = (nm_float3){(float)numbers[0], (float)numbers[1], (float)numbers[2]};
    return true;
}

static bool read_vertex(parser *self) {
    nm_words *words = &self->words;
    nm_obj_file *file = self->file;
    nm_float3 at, color;
    int count = 0;
    NM_TRY(nm_next_coordinate(words, &at.x) && nm_next_coordinate(words, &at.y) && nm_next_coordinate(words, &at.z));
    NM_TRY(read_numbers(words, &color, &count, 0));
    while (count == 3 && file->colors.count < file->draft.positions.count)
        NM_TRY(NM_PUSH(words->ctx, file->colors, (nm_float3){NAN}));
    return (count < 3 || NM_PUSH(words->ctx, file->colors, color)) && NM_PUSH(words->ctx, file->draft.positions, at);
}

static int listed_count(const nm_obj_file *file, int kind) {
    return kind == VERTEX ? file->draft.positions.count : kind == UV ? file->uvs.count : file->normals.count;
}

static bool resolve_index(parser *self, int32_t *out, int kind, int64_t index) {
    int listed = listed_count(self->file, kind);
    if (index == 0 && kind == VERTEX)
        return nm_fail_on_line(&self->words, "There is no vertex 0, since OBJ counts from 1.");
    if (-index > listed && (kind == VERTEX || listed > 0))
        return nm_fail_on_line(&self->words, "The %s %lld lies before the first, since only %d come before this line.",
                               kind_names[kind], (long long)index, listed);
    *out = (int32_t)(index < 0 ? NM_MAX(listed + index, -1) : index - 1);
    if (*out >= self->greatest[kind]) {
        self->greatest[kind] = *out + 1;
        self->greatest_line[kind] = self->words.line;
    }
    return true;
}

// v, v/vt, v//vn or v/vt/vn. Gives a bit for each that it has, or zero on failure.
static int read_corner(parser *self, int32_t indices[INDEX_KINDS]) {
    nm_word word = nm_next_word(&self->words);
    const char *at = word.text, *end = at + word.length;
    int given = 0;
    for (int kind = 0; kind < INDEX_KINDS; kind++) {
        bool is_negative = at < end && *at == '-';
        at += at < end && (*at == '-' || *at == '+');
        int64_t index = 0;
        for (; at < end && isdigit((uint8_t)*at) && index < INT32_MAX / 10; at++) {
            index = index * 10 + (*at - '0');
            given |= 1 << kind;
        }
        if (!given || (at < end && (*at++ != '/' || (kind == NORMAL && at < end))))
            return nm_fail_on_line(&self->words, "'%.*s' is not a corner, such as 7, 7/2, 7//3 or 7/2/3.",
                                   NM_SHOW_WORD(word));
        NM_TRY(resolve_index(self, &indices[kind], kind, is_negative ? -index : index));
    }
    return given;
}

static bool read_face(parser *self) {
    nm_ctx *ctx = self->words.ctx;
    nm_obj_file *file = self->file;
    int first = file->draft.corner_verts.count, form = 0, last_form = 0;
    while (nm_has_word(&self->words)) {
        int32_t indices[INDEX_KINDS] = {0};
        NM_TRY(last_form = read_corner(self, indices));
        form = form ? form : last_form;
        NM_TRY(NM_PUSH(ctx, file->draft.corner_verts, indices[VERTEX]) && NM_PUSH(ctx, file->corner_uvs, indices[UV]) &&
               NM_PUSH(ctx, file->corner_normals, indices[NORMAL]));
    }
    bool has_area = file->draft.corner_verts.count - first >= 3;
    if (!*self->words.next && (!has_area || last_form != form))
        return nm_fail_on_line(&self->words, "The file ends inside a face.");
    if (has_area)
        return NM_PUSH(ctx, file->draft.face_ends, file->draft.corner_verts.count) &&
               NM_PUSH(ctx, file->faces, self->state);
    file->draft.corner_verts.count = file->corner_uvs.count = file->corner_normals.count = first;
    return true;
}

static bool read_line_element(parser *self) {
    int32_t indices[INDEX_KINDS] = {0};
    int count = 0;
    for (int32_t previous = 0; nm_has_word(&self->words); previous = indices[VERTEX]) {
        NM_TRY(read_corner(self, indices));
        NM_TRY(count++ == 0 || NM_PUSH(self->words.ctx, self->file->draft.edges, (nm_int2){previous, indices[VERTEX]}));
    }
    return count >= 2 || *self->words.next || nm_fail_on_line(&self->words, "The file ends inside a line element.");
}

static bool start_object(parser *self, nm_word name) {
    const nm_draft *draft = &self->file->draft;
    self->state = (nm_obj_face){self->state.material};
    return NM_PUSH(self->words.ctx, self->file->objects,
                   (nm_obj_object){name, draft->face_ends.count, draft->edges.count});
}

static bool read_state(parser *self, nm_word keyword) {
    nm_words *words = &self->words;
    if (nm_word_is(keyword, "o"))
        return start_object(self, nm_rest_of_line(words));
    if (nm_word_is(keyword, "s")) {
        nm_word group = nm_next_word(words);
        self->state.smooth = !nm_word_is(group, "off") && !nm_word_is(group, "0") && !nm_word_is(group, "null");
    } else if (nm_word_is(keyword, "usemtl")) {
        self->state.material = self->file->materials.count;
        return NM_PUSH(words->ctx, self->file->materials, nm_rest_of_line(words));
    } else if (nm_word_is(keyword, "curv") || nm_word_is(keyword, "surf")) {
        return nm_fail_on_line(words, "Free-form curves and surfaces cannot be read. Export them as polygons.");
    } else if (!isalpha((uint8_t)keyword.text[0]) || (keyword.length > 1 && isdigit((uint8_t)keyword.text[1]))) {
        return nm_fail_on_line(words, "'%.*s' is not a statement of OBJ.", NM_SHOW_WORD(keyword));
    }
    return true;
}

static bool read_statement(parser *self) {
    nm_words *words = &self->words;
    nm_word keyword = nm_next_word(words);
    nm_float3 numbers;
    int count = 0;
    if (nm_word_is(keyword, "v"))
        return read_vertex(self);
    if (nm_word_is(keyword, "f") || nm_word_is(keyword, "fo"))
        return read_face(self);
    if (nm_word_is(keyword, "vt"))
        return read_numbers(words, &numbers, &count, 1) &&
               NM_PUSH(words->ctx, self->file->uvs, (nm_float2){numbers.x, numbers.y});
    if (nm_word_is(keyword, "vn"))
        return read_numbers(words, &numbers, &count, 3) && NM_PUSH(words->ctx, self->file->normals, numbers);
    return nm_word_is(keyword, "l") ? read_line_element(self) : read_state(self, keyword);
}

bool nm_parse_obj(nm_ctx *ctx, nm_obj_file *file, const char *text) {
    parser self = {{ctx, text, 1, .is_obj = true}, file, {.material = -1}};
    NM_TRY(start_object(&self, (nm_word){text, 0}));
    while (nm_find_word(&self.words)) {
        NM_TRY(read_statement(&self));
        while (nm_next_word(&self.words).length > 0)
            continue;
    }
    if (file->draft.positions.count == 0 && self.words.next > text && !strchr("\r\n", self.words.next[-1]))
        return nm_fail_on_line(&self.words, "The file ends inside this line, before any vertex.");
    for (int kind = 0; kind < INDEX_KINDS; kind++) {
        int listed = listed_count(file, kind);
        self.words.line = self.greatest_line[kind];
        // Exporters that are told to leave out normals or UVs may still number them.
        if (self.greatest[kind] > listed && (kind == VERTEX || listed > 0))
            return nm_fail_on_line(&self.words, "There is no %s %d, since the file has %d.", kind_names[kind],
                                   self.greatest[kind], listed);
    }
    return !nm_failed(ctx);
}
