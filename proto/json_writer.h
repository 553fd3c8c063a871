// Writes JSON text as it goes, with no tree. Failures stay in the context, as they do for a sink.
#pragma once

#include "proto/numbers.h"
#include "proto/sink.h"

// Start with {.sink.ctx = ctx}. Values written one after another are separated by commas, inside a container or not.
typedef struct nm_json_writer {
    nm_sink sink;
    bool after_value;
} nm_json_writer;

static inline void nm_json_writer_release(nm_json_writer *writer) {
    nm_sink_release(&writer->sink);
}

#define NM_AUTO_JSON_WRITER __attribute__((cleanup(nm_json_writer_release))) nm_json_writer

// Each writes a member of an object, or with a NULL key a bare value.

// `bracket` is '{' or '[' to open, and '}' or ']' to close.
void nm_json_open(nm_json_writer *writer, const char *key, char bracket);
void nm_json_close(nm_json_writer *writer, char bracket);

// NULL text is null.
void nm_json_string(nm_json_writer *writer, const char *key, const char *text);
void nm_json_int(nm_json_writer *writer, const char *key, int64_t value);
void nm_json_float(nm_json_writer *writer, const char *key, float value);
void nm_json_bool(nm_json_writer *writer, const char *key, bool value);
// An array. A long one is formatted in parallel.
void nm_json_numbers(nm_json_writer *writer, const char *key, nm_number number, const void *values, size_t count);
// An array of the values that `items` holds.
void nm_json_list(nm_json_writer *writer, const char *key, const nm_json_writer *items);

// Starts a value that the caller then writes to the sink itself.
void nm_json_begin_value(nm_json_writer *writer, const char *key);
