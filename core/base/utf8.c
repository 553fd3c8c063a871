#include "core/base/utf8.h"

#include "core/base/common.h"

static bool continues(uint8_t byte) {
    return (byte & 0xc0) == 0x80;
}

// Zero at the NUL, and for what is overlong, a surrogate, past U+10FFFF or cut short.
static size_t character_bytes(const uint8_t *at) {
    if (at[0] < 0x80)
        return at[0] != 0;
    uint8_t least = at[0] == 0xe0 ? 0xa0 : at[0] == 0xf0 ? 0x90 : 0x80;
    uint8_t most = at[0] == 0xed ? 0x9f : at[0] == 0xf4 ? 0x8f : 0xbf;
    if (at[0] < 0xc2 || at[0] > 0xf4 || at[1] < least || at[1] > most)
        return 0;
    size_t needed = 2 + (at[0] >= 0xe0) + (at[0] >= 0xf0), found = 2;
    while (found < needed && continues(at[found]))
        found++;
    return found == needed ? needed : 0;
}

size_t nm_utf8_valid_bytes(const char *text) {
    size_t valid = 0;
    for (size_t more; (more = character_bytes((const uint8_t *)text + valid)) > 0;)
        valid += more;
    return valid;
}

void nm_utf8_mend(char *text) {
    char *out = text += nm_utf8_valid_bytes(text);
    while (*text) {
        *out++ = '?';
        while (continues((uint8_t) * ++text)) {
        }
        for (size_t valid = nm_utf8_valid_bytes(text); valid > 0; valid--)
            *out++ = *text++;
    }
    *out = '\0';
}

// Both sets of controls, and the separators of lines and of paragraphs. Zero for any other character.
static int control_bytes(const uint8_t *at) {
    if (at[0] == 0xc2)
        return at[1] >= 0x80 && at[1] < 0xa0 ? 2 : 0;
    if (at[0] == 0xe2)
        return at[1] == 0x80 && (at[2] == 0xa8 || at[2] == 0xa9) ? 3 : 0;
    return at[0] < ' ' || at[0] == 0x7f;
}

void nm_replace_controls(char *text, char filler) {
    char *out = text;
    while (*text) {
        int control = control_bytes((const uint8_t *)text);
        *out++ = (char)(control ? filler : *text);
        text += control ? control : 1;
    }
    *out = '\0';
}
