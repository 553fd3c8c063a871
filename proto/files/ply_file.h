// A PLY file's header, and the values of its body one by one, whether they are text or bytes in either order.
#pragma once

#include "proto/files/draft.h"
#include "proto/files/readers.h"
#include "proto/text/words.h"

typedef struct nm_ply_type {
    const char *names[2];
    int size;
    bool is_signed;
    double greatest; // zero for floats
} nm_ply_type;

typedef struct nm_ply_property {
    nm_word name;
    const nm_ply_type *type;
    const nm_ply_type *count_type; // NULL unless it is a list
} nm_ply_property;

typedef struct nm_ply_element {
    nm_word name;
    int count;
    int first_property, property_count;
    int line;
} nm_ply_element;

// Zeroed, it is closed.
typedef struct nm_ply_file {
    const char *text; // the header, or all of a text file
    nm_words words;
    nm_bytes bytes; // borrowed
    size_t at;      // in a binary file
    bool is_binary, is_big_endian;
    NM_GROWING(nm_ply_element) elements;
    NM_GROWING(nm_ply_property) properties;
} nm_ply_file;

void nm_ply_close(nm_ply_file *file);
#define NM_AUTO_PLY_FILE __attribute__((cleanup(nm_ply_close))) nm_ply_file

// Reads the header, and checks that the body is long enough for its counts.
NM_CHECKED bool nm_ply_open(nm_ply_file *file, const nm_file_source *source);

NM_CHECKED bool nm_ply_start_row(nm_ply_file *file, const nm_ply_element *element, int row);
NM_CHECKED bool nm_ply_value(nm_ply_file *file, double *out, const nm_ply_type *type);
// How many values the property has in this row.
NM_CHECKED bool nm_ply_value_count(nm_ply_file *file, int *out, const nm_ply_property *property);
NM_CHECKED bool nm_ply_end_row(nm_ply_file *file);
NM_CHECKED bool nm_ply_end_body(nm_ply_file *file);

// Puts the present line or byte in front of an error that has none. Returns false.
bool nm_ply_locate(const nm_ply_file *file);
