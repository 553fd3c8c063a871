#include "core/base/text.h"

#include "core/base/memory.h"
#include "core/base/utf8.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

const char *nm_string_new(nm_ctx *ctx, const char *text) {
    return nm_alloc_copy(ctx, text, (int64_t)strlen(text) + 1, 1);
}

void nm_text_trim_partial(char *text) {
    size_t length = strlen(text);
    size_t start = length;
    while (start > 0 && ((unsigned char)text[start - 1] & 0xc0) == 0x80)
        start--;
    if (start == 0 || (unsigned char)text[start - 1] < 0xc0)
        return;
    unsigned char lead = (unsigned char)text[--start];
    size_t needed = 2 + (lead >= 0xe0) + (lead >= 0xf0);
    if (length - start < needed)
        text[start] = '\0';
}

void nm_text_copy(char *out, size_t capacity, const char *text) {
    size_t length = strnlen(text, capacity - 1);
    memcpy(out, text, length);
    out[length] = '\0';
    nm_text_trim_partial(out);
}

void nm_text_format(char *out, size_t capacity, const char *format, va_list arguments) {
    (void)vsnprintf(out, capacity, format, arguments);
    nm_text_trim_partial(out);
    nm_utf8_mend(out); // a precision cuts by bytes, and a URL or a path may be any
}

// Edits between the starts of two names, ignoring case; swapping neighbours counts as one (optimal string alignment).
static int edit_distance(const char *a, const char *b) {
    enum { LONGEST = 64 };
    int a_length = (int)strnlen(a, LONGEST);
    int b_length = (int)strnlen(b, LONGEST);
    uint8_t table[LONGEST + 1][LONGEST + 1];
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            int best = i + j;
            if (i > 0 && j > 0) {
                int differs = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
                best = NM_MIN(table[i - 1][j - 1] + differs, NM_MIN(table[i - 1][j], table[i][j - 1]) + 1);
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = NM_MIN(best, table[i - 2][j - 2] + 1);
            table[i][j] = (uint8_t)best;
        }
    }
    return table[a_length][b_length];
}

void nm_suggestion_offer(nm_suggestion *suggestion, const char *candidate) {
    if (!candidate)
        return;
    enum { EDIT = 100 };
    int edits = edit_distance(suggestion->wrong, candidate);
    int distance = edits * EDIT;
    // A name that holds the whole of the wrong one ("Grid" in "MeshGrid") beats all but a single slip.
    if (strlen(suggestion->wrong) >= 3 && strcasestr(candidate, suggestion->wrong))
        distance = NM_MIN(distance, EDIT + edits);
    if (!suggestion->nearest || distance < suggestion->distance) {
        suggestion->nearest = candidate;
        suggestion->distance = distance;
    }
}

const char *nm_suggestion_text(nm_suggestion *suggestion) {
    if (!suggestion->nearest)
        return "";
    char name[128];
    nm_text_copy(name, sizeof name, suggestion->nearest);
    (void)snprintf(suggestion->sentence, sizeof suggestion->sentence, " Did you mean '%s'?", name);
    return suggestion->sentence;
}
