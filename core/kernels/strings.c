#include "core/kernels/strings.h"

#include "core/base/limits.h"

// Lengths and positions are integers in a graph.
static char *extend(nm_string_builder *builder, size_t count) {
    int64_t length = (int64_t)(builder->length + count);
    NM_TRY(nm_allows(builder->ctx, NM_LIMIT_STRING, length) ||
           nm_refuse(builder->ctx, NM_LIMIT_STRING, "The string would have %lld bytes.", (long long)length));
    NM_TRY(nm_poll(builder->ctx) && NM_RESERVE(builder->ctx, builder->bytes, length + 1));
    builder->length += count;
    builder->bytes[length] = '\0';
    return builder->bytes + length - count;
}

bool nm_append_bytes(nm_string_builder *builder, const char *bytes, size_t count) {
    char *room = extend(builder, count);
    return room && (count == 0 || memcpy(room, bytes, count));
}

bool nm_append_repeated(nm_string_builder *builder, char byte, int64_t count) {
    count = NM_MAX(count, 0);
    char *room = extend(builder, (size_t)count);
    return room && memset(room, byte, (size_t)count);
}

bool nm_append_character(nm_string_builder *builder, uint32_t character) {
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    int last = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    char bytes[4];
    for (int i = last; i > 0; i--, character >>= 6)
        bytes[i] = (char)(0x80 | (character & 0x3f));
    bytes[0] = (char)(leads[last] | character);
    return nm_append_bytes(builder, bytes, (size_t)last + 1);
}

uint32_t nm_next_character(const char **text) {
    uint32_t character = (unsigned char)*(*text)++;
    if (character >= 0xc0)
        character &= 0x1fU >> ((character >= 0xe0) + (character >= 0xf0));
    while (nm_continues_character(**text))
        character = character << 6 | ((unsigned char)*(*text)++ & 0x3f);
    return character;
}

int32_t nm_count_characters(const char *begin, const char *end) {
    int32_t count = 0;
    for (; begin < end; begin++)
        count += !nm_continues_character(*begin);
    return count;
}

const char *nm_skip_characters(const char *text, int64_t count) {
    for (; count > 0 && *text; count--)
        nm_next_character(&text);
    return text;
}

// Every `step`th character from `first` to `last` is a capital, whose small letter lies `shift` further on.
static const struct capitals {
    int32_t first, last;
    int16_t step, shift;
} capitals[] = {
    {0x41, 0x5a, 1, 32},     {0xc0, 0xd6, 1, 32},     {0xd8, 0xde, 1, 32},     {0x100, 0x136, 2, 1},
    {0x139, 0x147, 2, 1},    {0x14a, 0x176, 2, 1},    {0x178, 0x178, 1, -121}, {0x179, 0x17d, 2, 1},
    {0x181, 0x181, 1, 210},  {0x182, 0x184, 2, 1},    {0x186, 0x186, 1, 206},  {0x187, 0x187, 1, 1},
    {0x18a, 0x18a, 1, 205},  {0x18b, 0x18b, 1, 1},    {0x18e, 0x18f, 1, 202},  {0x190, 0x190, 1, 203},
    {0x191, 0x191, 1, 1},    {0x193, 0x193, 1, 205},  {0x194, 0x194, 1, 207},  {0x196, 0x196, 1, 211},
    {0x197, 0x197, 1, 209},  {0x198, 0x198, 1, 1},    {0x19c, 0x19c, 1, 211},  {0x19d, 0x19d, 1, 213},
    {0x19f, 0x19f, 1, 214},  {0x1a0, 0x1a4, 2, 1},    {0x1a7, 0x1a7, 1, 1},    {0x1a9, 0x1a9, 1, 218},
    {0x1ac, 0x1ac, 1, 1},    {0x1ae, 0x1ae, 1, 218},  {0x1af, 0x1af, 1, 1},    {0x1b1, 0x1b2, 1, 217},
    {0x1b3, 0x1b5, 2, 1},    {0x1b7, 0x1b7, 1, 219},  {0x1b8, 0x1b8, 1, 1},    {0x1bc, 0x1bc, 1, 1},
    {0x1c4, 0x1c4, 1, 2},    {0x1c5, 0x1c5, 1, 1},    {0x1c7, 0x1c7, 1, 2},    {0x1c8, 0x1c8, 1, 1},
    {0x1ca, 0x1ca, 1, 2},    {0x1cb, 0x1db, 2, 1},    {0x1de, 0x1ee, 2, 1},    {0x1f1, 0x1f1, 1, 2},
    {0x1f4, 0x1f4, 1, 1},    {0x1fa, 0x216, 2, 1},    {0x386, 0x386, 1, 38},   {0x388, 0x38a, 1, 37},
    {0x38c, 0x38c, 1, 64},   {0x38e, 0x38f, 1, 63},   {0x391, 0x3a1, 1, 32},   {0x3a3, 0x3ab, 1, 32},
    {0x3e2, 0x3ee, 2, 1},    {0x401, 0x40c, 1, 80},   {0x40e, 0x40f, 1, 80},   {0x410, 0x42f, 1, 32},
    {0x460, 0x480, 2, 1},    {0x490, 0x4be, 2, 1},    {0x4c1, 0x4c3, 2, 1},    {0x4c7, 0x4c7, 1, 1},
    {0x4cb, 0x4cb, 1, 1},    {0x4d0, 0x4ea, 2, 1},    {0x4ee, 0x4f4, 2, 1},    {0x4f8, 0x4f8, 1, 1},
    {0x531, 0x556, 1, 48},   {0x10a0, 0x10c5, 1, 48}, {0x1e00, 0x1e94, 2, 1},  {0x1ea0, 0x1ef8, 2, 1},
    {0x1f08, 0x1f0f, 1, -8}, {0x1f18, 0x1f1d, 1, -8}, {0x1f28, 0x1f2f, 1, -8}, {0x1f38, 0x1f3f, 1, -8},
    {0x1f48, 0x1f4d, 1, -8}, {0x1f59, 0x1f5f, 2, -8}, {0x1f68, 0x1f6f, 1, -8}, {0x1f88, 0x1f8f, 1, -8},
    {0x1f98, 0x1f9f, 1, -8}, {0x1fa8, 0x1faf, 1, -8}, {0x1fb8, 0x1fb9, 1, -8}, {0x1fd8, 0x1fd9, 1, -8},
    {0x1fe8, 0x1fe9, 1, -8}, {0x24b6, 0x24cf, 1, 26}, {0xff21, 0xff3a, 1, 32},
};

static bool has_capital(const struct capitals *run, int64_t character) {
    return character >= run->first && character <= run->last && (character - run->first) % run->step == 0;
}

uint32_t nm_to_uppercase(uint32_t character) {
    for (const struct capitals *run = capitals; run < capitals + NM_COUNT_OF(capitals); run++) {
        if (has_capital(run, (int64_t)character - run->shift))
            return (uint32_t)((int32_t)character - run->shift);
    }
    return character;
}

uint32_t nm_to_lowercase(uint32_t character) {
    for (const struct capitals *run = capitals; run < capitals + NM_COUNT_OF(capitals); run++) {
        if (has_capital(run, character))
            return (uint32_t)((int32_t)character + run->shift);
    }
    return character;
}
