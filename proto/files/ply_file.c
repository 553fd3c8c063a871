#include "proto/files/ply_file.h"

#include <string.h>

// Attributes are found by scanning their list, so its length is bounded where it enters.
enum { MOST_PROPERTIES = 4096 };

static const nm_ply_type types[] = {
    {{"char", "int8"}, 1, true, INT8_MAX},    {{"uchar", "uint8"}, 1, false, UINT8_MAX},
    {{"short", "int16"}, 2, true, INT16_MAX}, {{"ushort", "uint16"}, 2, false, UINT16_MAX},
    {{"int", "int32"}, 4, true, INT32_MAX},   {{"uint", "uint32"}, 4, false, UINT32_MAX},
    {{"long", "int64"}, 8, true, 0x1p63},     {{"ulong", "uint64"}, 8, false, 0x1p64},
    {{"float", "float32"}, 4, true},          {{"double", "float64"}, 8, true},
};

void nm_ply_close(nm_ply_file *file) {
    nm_release(file->text);
    nm_release(file->elements.items);
    nm_release(file->properties.items);
}

bool nm_ply_locate(const nm_ply_file *file) {
    return file->is_binary ? nm_locate_error(file->words.ctx, "Byte %zu", file->at)
                           : nm_locate_error(file->words.ctx, "Line %d", file->words.line);
}

static const nm_ply_type *find_type(const nm_words *words, nm_word name) {
    for (int i = 0; i < NM_COUNT_OF(types); i++) {
        if (nm_word_is(name, types[i].names[0]) || nm_word_is(name, types[i].names[1]))
            return &types[i];
    }
    nm_fail_on_line(words, "'%.*s' is not a type of PLY.", NM_SHOW_WORD(name));
    return NULL;
}

static bool read_property(nm_ply_file *file) {
    nm_words *words = &file->words;
    nm_ply_property property = {0};
    if (file->elements.count == 0)
        return nm_fail_on_line(words, "A property comes before any element.");
    if (file->properties.count == MOST_PROPERTIES)
        return nm_fail_on_line(words, "A file can have at most %d properties.", MOST_PROPERTIES);
    nm_word type = nm_next_word(words);
    if (nm_word_is(type, "list")) {
        NM_TRY(property.count_type = find_type(words, nm_next_word(words)));
        type = nm_next_word(words);
    }
    NM_TRY(property.type = find_type(words, type));
    property.name = nm_rest_of_line(words);
    file->elements.items[file->elements.count - 1].property_count++;
    return NM_PUSH(words->ctx, file->properties, property);
}

static bool read_element(nm_ply_file *file) {
    nm_words *words = &file->words;
    nm_word name = nm_next_word(words);
    double count = 0;
    NM_TRY(nm_next_number(words, &count));
    if (!(count >= 0 && count <= INT32_MAX) || count != floor(count))
        return nm_fail_on_line(words, "There cannot be %.15g of '%.*s'.", count, NM_SHOW_WORD(name));
    return NM_PUSH(words->ctx, file->elements,
                   (nm_ply_element){name, (int)count, file->properties.count, 0, words->line});
}

static bool read_format(nm_ply_file *file) {
    nm_word name = nm_next_word(&file->words);
    file->is_big_endian = nm_word_is(name, "binary_big_endian");
    file->is_binary = file->is_big_endian || nm_word_is(name, "binary_little_endian");
    return file->is_binary || nm_word_is(name, "ascii") ||
           nm_fail_on_line(&file->words, "'%.*s' is not a format of PLY.", NM_SHOW_WORD(name));
}

// Programs add lines of their own without calling them comments, so what is not known is skipped.
static bool read_header(nm_ply_file *file) {
    nm_words *words = &file->words;
    bool has_format = false;
    if (!nm_find_word(words) || !nm_word_is(nm_next_word(words), "ply"))
        return nm_fail_on_line(words, "A PLY file starts with 'ply'.");
    while (nm_next_line(words) && nm_poll(words->ctx)) {
        nm_word keyword = nm_next_word(words);
        if (nm_word_is(keyword, "end_header"))
            return has_format || nm_fail_on_line(words, "The header has no 'format'.");
        has_format |= nm_word_is(keyword, "format");
        NM_TRY(!nm_word_is(keyword, "format") || read_format(file));
        NM_TRY(!nm_word_is(keyword, "element") || read_element(file));
        NM_TRY(!nm_word_is(keyword, "property") || read_property(file));
    }
    return nm_fail_on_line(words, "The file ends before 'end_header'.");
}

// Where the body of a binary file starts; for any other, the file's size.
static size_t text_size(nm_bytes bytes) {
    const uint8_t *end = bytes.data + bytes.size, *at = bytes.data;
    do
        at = at + 1 < end ? memmem(at + 1, (size_t)(end - at - 1), "end_header", strlen("end_header")) : NULL;
    while (at && at[-1] != '\n' && at[-1] != '\r');
    if (!at ||
        !(memmem(bytes.data, (size_t)(at - bytes.data), "binary_little_endian 1", strlen("binary_little_endian 1")) ||
          memmem(bytes.data, (size_t)(at - bytes.data), "binary_big_endian 1", strlen("binary_big_endian 1"))))
        return bytes.size;
    // The body may start with a line feed, so the line ends as the one before it does.
    uint8_t line_end = at[-1];
    const uint8_t *last = memchr(at, line_end, (size_t)(end - at));
    return last ? (size_t)(last + 1 - bytes.data) : bytes.size;
}

static bool check_counts(nm_ply_file *file) {
    // In text a value has a digit and a separator, but for the last.
    uint64_t left = file->is_binary ? file->bytes.size - file->at : strlen(file->words.next);
    for (int i = 0; i < file->elements.count; i++) {
        const nm_ply_element *element = &file->elements.items[i];
        uint64_t row = 0;
        for (int j = 0; j < element->property_count; j++) {
            const nm_ply_property *property = &file->properties.items[element->first_property + j];
            row += file->is_binary ? (property->count_type ? property->count_type : property->type)->size : 2;
        }
        uint64_t needed = row * element->count;
        if (needed > left)
            return nm_fail_on_line(&(nm_words){file->words.ctx, .line = element->line},
                                   "%d of '%.*s' take at least %llu bytes, but the file has only %llu left for them.",
                                   element->count, NM_SHOW_WORD(element->name), (unsigned long long)needed,
                                   (unsigned long long)left);
        left -= needed;
    }
    return true;
}

bool nm_ply_open(nm_ply_file *file, const nm_file_source *source) {
    nm_file_source head = *source;
    file->bytes = source->bytes;
    file->at = head.bytes.size = text_size(source->bytes);
    NM_TRY(file->text = nm_text_of_file(&head));
    file->words = (nm_words){source->reader->ctx, file->text, 1};
    return read_header(file) && check_counts(file);
}

bool nm_ply_start_row(nm_ply_file *file, const nm_ply_element *element, int row) {
    NM_TRY(nm_poll_at(file->words.ctx, row));
    return file->is_binary || nm_find_word(&file->words) ||
           nm_fail_on_line(&file->words, "The file ends after %d of the %d of '%.*s' that its header counts.", row,
                           element->count, NM_SHOW_WORD(element->name));
}

bool nm_ply_value(nm_ply_file *file, double *out, const nm_ply_type *type) {
    if (!file->is_binary)
        return nm_next_number(&file->words, out);
    if (file->bytes.size - file->at < (size_t)type->size)
        return nm_fail(file->words.ctx, NM_INVALID_GEOMETRY,
                       "Byte %zu: The file ends before all that its header counts.", file->bytes.size);
    union {
        uint64_t bits;
        float single;
        double wide;
    } value = {0};
    for (int i = 0; i < type->size; i++)
        value.bits = value.bits << 8 | file->bytes.data[file->at + (file->is_big_endian ? i : type->size - 1 - i)];
    file->at += type->size;
    int spare_bits = 64 - 8 * type->size;
    if (type->greatest == 0)
        *out = type->size == sizeof(float) ? value.single : value.wide;
    else
        *out = type->is_signed ? (double)((int64_t)(value.bits << spare_bits) >> spare_bits) : (double)value.bits;
    return true;
}

bool nm_ply_value_count(nm_ply_file *file, int *out, const nm_ply_property *property) {
    double count = 1;
    NM_TRY(!property->count_type || nm_ply_value(file, &count, property->count_type));
    if (count >= 0 && count <= (double)NM_MIN(file->bytes.size, INT32_MAX) && count == floor(count)) {
        *out = (int)count;
        return true;
    }
    nm_fail(file->words.ctx, NM_INVALID_GEOMETRY, "A list cannot have %.15g values in a file of %zu bytes.", count,
            file->bytes.size);
    return nm_ply_locate(file);
}

bool nm_ply_end_row(nm_ply_file *file) {
    return file->is_binary || !nm_has_word(&file->words) ||
           nm_fail_on_line(&file->words, "The line has more values than the header has properties.");
}

bool nm_ply_end_body(nm_ply_file *file) {
    while (file->is_binary && file->at < file->bytes.size && strchr(" \r\n", file->bytes.data[file->at]))
        file->at++;
    if (file->is_binary ? file->at == file->bytes.size : !nm_find_word(&file->words))
        return !nm_failed(file->words.ctx);
    nm_fail(file->words.ctx, NM_INVALID_GEOMETRY, "The file goes on after all that its header counts.");
    return nm_ply_locate(file);
}
