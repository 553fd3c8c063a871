#include "server/embedded.h"

// The compiler does not report these as dependencies, so the Makefile lists them too.
#define EMBED(symbol, path)                                                                                            \
    __asm__(".pushsection .rodata\n.global " #symbol "\n" #symbol ":\n.incbin \"" path "\"\n.byte 0\n.popsection")

EMBED(nm_openapi, "proto/openapi.json");
