// Files that are built into the program, each followed by a NUL.
#pragma once

#include <stddef.h>

typedef struct nm_embedded_file {
    const char *name;
    const char *bytes;
    size_t size;
    const char *digest;
} nm_embedded_file;

extern const char nm_openapi[], nm_graph_schema[];
// Each list ends with a file that has no name.
extern const nm_embedded_file nm_web_files[], nm_example_files[];

// The file called `name` and then `suffix`, or NULL.
const nm_embedded_file *nm_find_embedded(const nm_embedded_file *files, const char *name, const char *suffix);
