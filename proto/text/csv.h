// The records of a CSV file (RFC 4180), with any delimiter and any line ends.
#pragma once

#include "core/base/context.h"

// Start with the first four or five members.
typedef struct nm_csv {
    nm_ctx *ctx;
    const char *next; // UTF-8 that ends in NUL
    int next_line;
    char delimiter;
    bool keeps_spaces; // around cells without quotes

    // The present record.
    int line; // where it starts
    int cell_count;
    int filled_count;  // of cells that are not empty
    const char *fault; // what is wrong with its quotes, as a sentence; or NULL
    char *text;
    size_t *starts;
} nm_csv;

void nm_csv_release(nm_csv *csv);
#define NM_AUTO_CSV __attribute__((cleanup(nm_csv_release))) nm_csv

// Moves to the next record that has anything in it but a code fence. False after the last, and on failure.
NM_CHECKED bool nm_csv_next(nm_csv *csv);

// Without the spaces around it, unless they were inside quotes. Empty past the end of the record.
static inline const char *nm_csv_cell(const nm_csv *csv, int index) {
    return index < csv->cell_count ? csv->text + csv->starts[index] : "";
}

// The length of the space that the text starts with, counting the no-break kinds; or zero.
int nm_space_length(const char *text);
const char *nm_skip_spaces(const char *text);
