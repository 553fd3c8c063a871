// Keeps what users wrote fit to be passed on: well-formed UTF-8 (RFC 3629), and one line where it must be.
#pragma once

#include <stddef.h>

// How many bytes from the start are well formed, up to the NUL.
size_t nm_utf8_valid_bytes(const char *text);
// Puts a question mark in the place of each sequence that is cut short or ill formed.
void nm_utf8_mend(char *text);
// Puts `filler` in the place of each character that can end a line or steer a terminal.
void nm_replace_controls(char *text, char filler);
