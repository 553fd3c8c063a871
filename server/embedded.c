#include "server/embedded.h"

#include <string.h>

// The compiler does not report these as dependencies, so the Makefile lists them too. Equal files share one symbol.
#define EMBED(symbol, path)                                                                                            \
    __asm__(".ifndef " #symbol "\n.pushsection .rodata\n.global " #symbol "\n" #symbol ":\n.incbin \"" path            \
            "\"\n.byte 0\n.popsection\n.endif")

EMBED(nm_openapi, "proto/openapi.json");
EMBED(nm_graph_schema, "proto/graph.schema.json");

#define FILE_AT(name, path, size, digest)                                                                              \
    extern const char nm_file_##digest[];                                                                              \
    EMBED(nm_file_##digest, path);
#include "example_files.h"
#include "web_files.h"
#undef FILE_AT

#define FILE_AT(name, path, size, digest) {name, nm_file_##digest, size, #digest},
const nm_embedded_file nm_web_files[] = {
#include "web_files.h"
    {0},
};
const nm_embedded_file nm_example_files[] = {
#include "example_files.h"
    {0},
};

const nm_embedded_file *nm_find_embedded(const nm_embedded_file *files, const char *name, const char *suffix) {
    size_t length = strlen(name);
    for (const nm_embedded_file *file = files; file->name; file++) {
        if (strncmp(file->name, name, length) == 0 && strcmp(file->name + length, suffix) == 0)
            return file;
    }
    return NULL;
}
