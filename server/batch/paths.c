#include "server/batch/paths.h"

#include "core/base/text.h"
#include "proto/text/encoding.h"

#include <stdio.h>
#include <string.h>

enum { MOST_STEM_BYTES = 200 };

// Windows takes these for devices, whatever follows a dot.
static bool is_device(const char *name) {
    static const char *const devices[] = {"con", "prn", "aux", "nul", "com", "lpt"};
    for (int i = 0; i < NM_COUNT_OF(devices); i++) {
        if (strncasecmp(name, devices[i], 3) != 0)
            continue;
        const char *rest = name + 3 + (name[3] >= '0' && name[3] <= '9');
        rest += strspn(rest, " ");
        return !*rest || *rest == '.';
    }
    return false;
}

static bool must_escape(const char *name, const char *at) {
    bool starts_badly = at == name && (strchr(".- ", *at) || is_device(name));
    return starts_badly || (uint8_t)*at < ' ' || strchr("/\\:*?\"<>|%~\x7f", *at);
}

// False if it had to be cut short.
static bool escape(char stem[MOST_STEM_BYTES + 4], const char *name) {
    const char *at = name;
    for (int size = 0; *at && size < MOST_STEM_BYTES; at++)
        size += snprintf(stem + size, 4, must_escape(name, at) ? "%%%02X" : "%c", (uint8_t)*at);
    nm_text_trim_partial(stem);
    return !*at;
}

bool nm_take_path(nm_ctx *ctx, nm_map *taken, const char *name, bool *needs_number) {
    char stem[MOST_STEM_BYTES + 4] = "";
    bool is_whole = escape(stem, name);
    // FNV-1a. Names that collide by chance only get a number that they could do without.
    uint64_t hash = UINT64_C(14695981039346656037);
    for (const char *at = stem; *at;)
        hash = (hash ^ nm_next_lower_case(&at)) * UINT64_C(1099511628211);
    *needs_number = !is_whole || nm_map_get(taken, hash) >= 0;
    return *needs_number || nm_map_put(ctx, taken, hash, 0);
}

void nm_format_path(char path[NM_PATH_BYTES], const char *name, int row, const char *extension) {
    char stem[MOST_STEM_BYTES + 4] = "";
    escape(stem, name);
    if (row)
        snprintf(path, NM_PATH_BYTES, "results/%s~%d.%s", stem, row, extension);
    else
        snprintf(path, NM_PATH_BYTES, "results/%s.%s", stem, extension);
}
