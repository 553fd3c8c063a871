#include "proto/json_writer.h"

#include "proto/number_text.h"

#include <stdio.h>
#include <string.h>

enum { SHORT_RUN = 256, LONG_RUN = 16384, BYTES_PER_NUMBER = NM_NUMBER_TEXT_MAX + 1 };

static void write_quoted(nm_sink *sink, const char *text) {
    nm_sink_text(sink, "\"");
    while (*text) {
        size_t plain = 0;
        while ((unsigned char)text[plain] >= ' ' && text[plain] != '"' && text[plain] != '\\')
            plain++;
        nm_sink_write(sink, text, plain);
        text += plain;
        if (*text) {
            char escape[8];
            snprintf(escape, sizeof escape, *text < ' ' ? "\\u%04x" : "\\%c", (unsigned char)*text);
            nm_sink_text(sink, escape);
            text++;
        }
    }
    nm_sink_text(sink, "\"");
}

void nm_json_begin_value(nm_json_writer *writer, const char *key) {
    if (writer->after_value)
        nm_sink_text(&writer->sink, ",");
    if (key) {
        write_quoted(&writer->sink, key);
        nm_sink_text(&writer->sink, ":");
    }
    writer->after_value = true;
}

static void write_value(nm_json_writer *writer, const char *key, const char *text, const char *end) {
    nm_json_begin_value(writer, key);
    nm_sink_write(&writer->sink, text, (size_t)(end - text));
}

void nm_json_open(nm_json_writer *writer, const char *key, char bracket) {
    write_value(writer, key, &bracket, &bracket + 1);
    writer->after_value = false;
}

void nm_json_close(nm_json_writer *writer, char bracket) {
    nm_sink_write(&writer->sink, &bracket, 1);
    writer->after_value = true;
}

void nm_json_string(nm_json_writer *writer, const char *key, const char *text) {
    nm_json_begin_value(writer, key);
    if (text)
        write_quoted(&writer->sink, text);
    else
        nm_sink_text(&writer->sink, "null");
}

void nm_json_int(nm_json_writer *writer, const char *key, int64_t value) {
    char text[NM_NUMBER_TEXT_ROOM];
    bool small = value >= INT32_MIN && value <= INT32_MAX;
    char *end =
        small ? nm_int_text(text, (int32_t)value) : text + snprintf(text, sizeof text, "%lld", (long long)value);
    write_value(writer, key, text, end);
}

void nm_json_float(nm_json_writer *writer, const char *key, float value) {
    char text[NM_NUMBER_TEXT_ROOM];
    write_value(writer, key, text, nm_float_text(text, value));
}

void nm_json_bool(nm_json_writer *writer, const char *key, bool value) {
    nm_json_begin_value(writer, key);
    nm_sink_text(&writer->sink, value ? "true" : "false");
}

void nm_json_list(nm_json_writer *writer, const char *key, const nm_json_writer *items) {
    nm_json_open(writer, key, '[');
    nm_sink_append(&writer->sink, &items->sink);
    nm_json_close(writer, ']');
}

typedef struct number_array {
    nm_ctx *ctx;
    nm_number number;
    const void *values;
    size_t count;
} number_array;

static char *write_number(char *out, const number_array *array, size_t index) {
    switch (array->number) {
    case NM_NUMBER_FLOAT32:
        return nm_float_text(out, ((const float *)array->values)[index]);
    case NM_NUMBER_INT32:
        return nm_int_text(out, ((const int32_t *)array->values)[index]);
    case NM_NUMBER_BOOL:
        return stpcpy(out, ((const bool *)array->values)[index] ? "true" : "false");
    default:
        return nm_int_text(out, (int32_t)nm_number_at(array->values, array->number, index));
    }
}

// Returns the length of the text.
static size_t format_run(char *text, const number_array *array, size_t first, size_t most) {
    char *end = text;
    for (size_t i = first; i < NM_MIN(first + most, array->count); i++) {
        *end = ',';
        end = write_number(end + (i > 0), array, i);
    }
    return (size_t)(end - text);
}

static nm_piece format_long_run(const void *data, int run) {
    const number_array *array = data;
    NM_AUTO char *scratch = NM_NEW(array->ctx, char, (LONG_RUN * BYTES_PER_NUMBER) + NM_NUMBER_TEXT_ROOM);
    size_t size = scratch ? format_run(scratch, array, (size_t)run * LONG_RUN, LONG_RUN) : 0;
    const char *text = scratch ? nm_alloc_copy(array->ctx, scratch, (int64_t)size, 1) : NULL;
    return (nm_piece){text, size, text};
}

void nm_json_numbers(nm_json_writer *writer, const char *key, nm_number number, const void *values, size_t count) {
    const number_array array = {writer->sink.ctx, number, values, count};
    nm_json_open(writer, key, '[');
    if (count > LONG_RUN) {
        nm_sink_produce(&writer->sink, (int)((count + LONG_RUN - 1) / LONG_RUN), format_long_run, &array);
    } else {
        char text[SHORT_RUN * BYTES_PER_NUMBER + NM_NUMBER_TEXT_ROOM];
        for (size_t first = 0; first < count; first += SHORT_RUN)
            nm_sink_write(&writer->sink, text, format_run(text, &array, first, SHORT_RUN));
    }
    nm_json_close(writer, ']');
}
