#include "proto/text/encoding.h"

#include "core/base/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <locale.h>
#include <pthread.h>
#include <string.h>
#include <wctype.h>

enum { MOST_GROWTH = 4 };  // from any encoding to UTF-8
enum { STRIDE = 1 << 20 }; // bytes between polls

static bool starts_with(const char *bytes, size_t size, const char *mark, size_t mark_size) {
    return size >= mark_size && memcmp(bytes, mark, mark_size) == 0;
}

// By a byte-order mark, or by the zero bytes of the first character. NULL if there is neither.
static const char *marked_encoding(const char *bytes, size_t size) {
    static const struct {
        const char *mark;
        size_t size;
        const char *name;
    } marks[] = {{"\xef\xbb\xbf", 3, "UTF-8"},
                 {"\xff\xfe\0\0", 4, "UTF-32LE"},
                 {"\0\0\xfe\xff", 4, "UTF-32BE"},
                 {"\xff\xfe", 2, "UTF-16LE"},
                 {"\xfe\xff", 2, "UTF-16BE"}};
    for (int i = 0; i < NM_COUNT_OF(marks); i++) {
        if (starts_with(bytes, size, marks[i].mark, marks[i].size))
            return marks[i].name;
    }
    if (size >= 2 && !bytes[0] != !bytes[1])
        return bytes[0] ? "UTF-16LE" : "UTF-16BE";
    return NULL;
}

// iconv reads what follows a slash as instructions.
static bool is_plain_name(const char *name) {
    return name[0] && !name[strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_.:")];
}

typedef struct conversion {
    nm_ctx *ctx;
    char *text; // with room for the worst case
    size_t size;
    size_t bytes_read;
} conversion;

// Up to the first fault or zero byte. Each stride is cut off for a moment, between two characters.
static size_t valid_bytes(const conversion *out) {
    size_t valid = 0;
    for (size_t end = 0; valid == end && end < out->size && nm_poll(out->ctx);) {
        end = NM_MIN(out->size, end + STRIDE);
        for (int i = 0; i < 3 && (out->text[end] & 0xc0) == 0x80; i++)
            end++;
        char next = out->text[end];
        out->text[end] = '\0';
        valid += nm_utf8_valid_bytes(out->text + valid);
        out->text[end] = next;
    }
    return valid;
}

// It stops at the first byte that does not belong to the encoding.
static bool convert_within(conversion *out, size_t room, const char *bytes, size_t size, const char *encoding) {
    errno = 0;
    iconv_t converter = is_plain_name(encoding) ? iconv_open("UTF-8", encoding) : NULL;
    if (errno == ENOMEM && (intptr_t)converter == -1)
        return nm_fail(out->ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory.");
    if (!converter || (intptr_t)converter == -1)
        return nm_fail(out->ctx, NM_UNKNOWN_MODE,
                       "There is no encoding '%.40s'. Windows code pages are named as windows-1252 is.", encoding);
    char *from = (char *)bytes, *to = out->text;
    for (bool goes_on = true; goes_on && nm_poll(out->ctx);) {
        size_t left = (size_t)(bytes + size - from), stride = NM_MIN(left, STRIDE);
        bool is_last = stride == left, is_whole = iconv(converter, &from, &stride, &to, &room) != (size_t)-1;
        goes_on = !is_last && (is_whole || errno == EINVAL);
        if (is_last && is_whole)
            iconv(converter, NULL, NULL, &to, &room);
    }
    iconv_close(converter);
    *to = '\0';
    *out = (conversion){out->ctx, out->text, (size_t)(to - out->text), (size_t)(from - bytes)};
    return !nm_failed(out->ctx);
}

static bool copy_text(conversion *out, const char *bytes, size_t size) {
    for (size_t done = 0; done < size; done += STRIDE) {
        NM_TRY(nm_poll(out->ctx));
        memcpy(out->text + done, bytes + done, NM_MIN(STRIDE, size - done));
    }
    out->text[out->size = out->bytes_read = size] = '\0';
    return true;
}

// iconv passes numbers beyond Unicode's last character. A second run, with no room for the first, stops there.
static bool convert(conversion *out, const char *bytes, size_t size, const char *encoding) {
    bool is_copied = strcasecmp(encoding, "UTF-8") == 0;
    NM_TRY(is_copied ? copy_text(out, bytes, size) : convert_within(out, MOST_GROWTH * size, bytes, size, encoding));
    size_t valid = valid_bytes(out);
    if (nm_failed(out->ctx) || !out->text[valid])
        return !nm_failed(out->ctx);
    return is_copied ? copy_text(out, bytes, valid) : convert_within(out, valid, bytes, size, encoding);
}

static int last_line(const char *text) {
    int line = 1;
    for (; *text; text++)
        line += *text == '\n' || (*text == '\r' && text[1] != '\n');
    return line;
}

static bool check_complete(nm_ctx *ctx, const conversion *result, const char *bytes, size_t size, const char *tried) {
    if (strlen(result->text) < result->size)
        return nm_fail(ctx, NM_INVALID_DOCUMENT, "Line %d has a zero byte, so this is not a text file.",
                       last_line(result->text));
    if (result->bytes_read == size)
        return true;
    return nm_fail(ctx, NM_INVALID_DOCUMENT,
                   "Line %d is not %s: it has the byte 0x%02X. Save the file as UTF-8, or name its code page as "
                   "'encoding', such as windows-1252 for Excel in Western Europe and the Americas.",
                   last_line(result->text), tried, (uint8_t)bytes[result->bytes_read]);
}

static const char *decode(nm_ctx *ctx, const char *bytes, size_t size, const char *encoding, bool may_guess) {
    if (starts_with(bytes, size, "PK\3\4", 4) || starts_with(bytes, size, "\xd0\xcf\x11\xe0", 4)) {
        nm_fail(ctx, NM_INVALID_DOCUMENT, "This is a workbook or an archive, not text. Save the sheet as CSV.");
        return NULL;
    }
    NM_AUTO char *text = NM_NEW(ctx, char, MOST_GROWTH *(int64_t)size + 1);
    NM_TRY(text);
    const char *marked = marked_encoding(bytes, size);
    encoding = marked ? marked : encoding ? encoding : "UTF-8";
    conversion result = {ctx, text};
    NM_TRY(convert(&result, bytes, size, encoding));
    // Latin-1 has the five bytes that Windows-1252 lacks.
    static const char *const guesses[] = {"WINDOWS-1252", "ISO-8859-1"};
    for (int i = 0; may_guess && !marked && result.bytes_read < size && i < NM_COUNT_OF(guesses); i++)
        NM_TRY(convert(&result, bytes, size, guesses[i]));
    NM_TRY(check_complete(ctx, &result, bytes, size, encoding));
    size_t marks = 0;
    while (strncmp(text + marks, "\xef\xbb\xbf", 3) == 0)
        marks += 3;
    if (marks > 0)
        memmove(text, text + marks, result.size - marks + 1);
    return NM_TAKE(text);
}

const char *nm_decode_text(nm_ctx *ctx, const char *bytes, size_t size, const char *encoding) {
    return decode(ctx, bytes, size, encoding, false);
}

const char *nm_decode_data_text(nm_ctx *ctx, const char *bytes, size_t size, const char *encoding) {
    size_t plain = 0;
    while (plain < size && (int8_t)bytes[plain] >= '\t' && nm_poll_at(ctx, (int64_t)plain))
        plain++;
    if (encoding || plain < size)
        return decode(ctx, bytes, size, encoding, !encoding);
    NM_AUTO char *text = NM_NEW(ctx, char, (int64_t)size + 1);
    return text && copy_text(&(conversion){ctx, text}, bytes, size) ? NM_TAKE(text) : NULL;
}

static locale_t unicode;

static void open_locale(void) {
    unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
}

uint32_t nm_next_lower_case(const char **text) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    uint32_t character = (uint8_t) * (*text)++;
    if (character < 0x80)
        return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
    character &= character < 0xe0 ? 0x1f : character < 0xf0 ? 0x0f : 0x07;
    while ((**text & 0xc0) == 0x80)
        character = character << 6 | (*(*text)++ & 0x3f);
    pthread_once(&once, open_locale);
    return unicode ? towlower_l(towupper_l(character, unicode), unicode) : character;
}
