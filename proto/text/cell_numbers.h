// Numbers as spreadsheets write them, with either decimal mark and with thousands set apart.
#pragma once

#include "core/base/context.h"

// Bits, for the decimal marks that a file uses.
typedef enum nm_decimal { NM_DECIMAL_POINT = 1, NM_DECIMAL_COMMA = 2 } nm_decimal;

// The marks with which this is a number: both for "12", and for "1,234", where they disagree.
int nm_possible_marks(const char *cell);

// `marks` are those that the file may be using. Fails if it is no number, and where they would give different values.
NM_CHECKED bool nm_read_cell_number(nm_ctx *ctx, double *value, const char *cell, int marks);

// "point" or "comma". NULL leaves *marks alone.
NM_CHECKED bool nm_read_decimal_option(nm_ctx *ctx, int *marks, const char *decimal);
