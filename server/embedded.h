// Files that are built into the program, each followed by a NUL.
#pragma once

extern const char nm_openapi[];
