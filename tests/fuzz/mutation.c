#include "tests/fuzz/mutation.h"

#include "proto/base64.h"
#include "tests/fuzz/bounds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_REMEMBERED_KEYS = 4000, REMEMBERED_FOR_EACH = 12, MOST_REMEMBERED_BYTES = 1500, ROOM_TO_GROW = 64 };

__attribute__((weak)) size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t capacity);

static json_t *words;
static json_t *remembered; // values from earlier inputs, by the key that they stood under

void mutate_bytes(sample *input) {
    if (LLVMFuzzerMutate && input->capacity > 0)
        input->size = LLVMFuzzerMutate(input->bytes, input->size, input->capacity);
}

void learn_word(const char *word) {
    words = words ? words : json_array();
    json_array_append_new(words, json_string(word));
}

static const char *any_word(void) {
    return words ? json_string_value(json_array_get(words, below(json_array_size(words)))) : "";
}

static json_t *any_number(void) {
    static const json_int_t wide[] = {UINT32_MAX, 1LL << 32, INT64_MAX, INT64_MIN};
    if (ONE_IN(2))
        return json_integer(ONE_IN(12) ? ANY_OF(wide) : any_int());
    float real = any_float();
    return isnan(real) ? json_string("nan") : json_real(NM_CLAMP((double)real, -1e300, 1e300));
}

// A value, where it stands, and the nearest key above it.
typedef struct place {
    json_t *holder, *value;
    const char *key;
    size_t index;
} place;

static size_t child_count(const json_t *json) {
    return json_array_size(json) + json_object_size(json);
}

static place any_child(json_t *holder, const char *key) {
    size_t index = (size_t)below(child_count(holder));
    if (json_is_array(holder))
        return (place){holder, json_array_get(holder, index), key, index};
    void *member = json_object_iter(holder);
    while (index-- > 0)
        member = json_object_iter_next(holder, member);
    return (place){holder, json_object_iter_value(member), json_object_iter_key(member)};
}

// Goes down by chance, so that a long array is no likelier than a short one, but rarely stops near the root.
static place any_place(json_t *tree) {
    place at = {.value = tree, .key = ""};
    for (int depth = 0; child_count(at.value) && (depth == 0 || !ONE_IN(8)); depth++) {
        place next = any_child(at.value, at.key);
        for (int tries = 0; tries < 3 && depth < 4 && !child_count(next.value); tries++)
            next = any_child(at.value, at.key);
        at = next;
    }
    return at;
}

static void replace(place at, json_t *taken) {
    if (json_is_array(at.holder))
        json_array_set_new(at.holder, at.index, taken);
    else
        json_object_set_new(at.holder, at.key, taken);
}

static void remember(place at) {
    remembered = remembered ? remembered : json_object();
    if (!json_object_get(remembered, at.key) && json_object_size(remembered) < MOST_REMEMBERED_KEYS)
        json_object_set_new(remembered, at.key, json_array());
    json_t *values = json_object_get(remembered, at.key);
    if (!values || json_dumpb(at.value, NULL, 0, JSON_ENCODE_ANY | JSON_COMPACT) > MOST_REMEMBERED_BYTES)
        return;
    if (json_array_size(values) == REMEMBERED_FOR_EACH)
        json_array_remove(values, below(REMEMBERED_FOR_EACH));
    json_array_append_new(values, json_deep_copy(at.value));
}

static json_t *any_value(const char *key) {
    const json_t *values = json_object_get(remembered, key);
    if (json_array_size(values) && !ONE_IN(4))
        return json_deep_copy(json_array_get(values, below(json_array_size(values))));
    json_t *(*const makers[])(void) = {json_null, json_true, json_false, json_array, json_object, any_number};
    return ONE_IN(4) ? json_string(any_word()) : ANY_OF(makers)();
}

// Files in documents are base64, so that is changed from inside. NULL if the outcome is not UTF-8.
static json_t *changed_string(const json_t *string, bool is_base64) {
    size_t length = json_string_length(string), capacity = length + ROOM_TO_GROW;
    NM_AUTO uint8_t *bytes = NM_NEW(harness_ctx(), uint8_t, (int64_t)capacity);
    sample content = {bytes, length, capacity};
    is_base64 = is_base64 && nm_base64_decode(bytes, &content.size, json_string_value(string), length, "");
    if (!is_base64)
        memcpy(bytes, json_string_value(string), content.size = length);
    mutate_bytes(&content);
    if (!is_base64)
        return json_stringn((const char *)bytes, content.size);
    NM_AUTO char *text = NM_NEW(harness_ctx(), char, (int64_t)nm_base64_length(content.size));
    nm_base64_encode(text, bytes, content.size);
    return json_stringn(text, nm_base64_length(content.size));
}

// Long enough to be cut short in a message, in the middle of a character.
static json_t *long_string(void) {
    static const char *const pieces[] = {"é", "€", "😀", "/", "~", "%s", "\"", "\n"};
    char text[1024] = "aaa", *end = text + below(4);
    for (int count = below(250); count > 0; count--)
        end = stpcpy(end, ANY_OF(pieces));
    return json_string(text);
}

static json_t *other_string(json_t *tree, const json_t *string, const char *key) {
    place other = any_place(tree);
    switch (strcmp(key, "base64") == 0 ? 0 : below(6)) {
    case 0:
        return changed_string(string, strcmp(key, "base64") == 0);
    case 1:
        return json_string(other.key);
    case 2:
        return ONE_IN(3) ? long_string() : json_string(any_word());
    default:
        return json_is_string(other.value) ? json_copy(other.value) : any_value(key);
    }
}

static void change_members(json_t *tree, place at) {
    json_t *object = at.value;
    json_auto_t *like = any_value(at.key);
    if (json_object_size(like) && ONE_IN(2)) {
        place member = any_child(like, "");
        json_object_set(object, member.key, member.value);
    } else if (json_object_size(object) && ONE_IN(2)) {
        place member = any_child(object, "");
        json_auto_t *old = json_string(member.key), *name = other_string(tree, old, "");
        json_object_set_new(object, json_string_value(name), json_deep_copy(member.value));
        if (ONE_IN(2))
            json_object_del(object, json_string_value(old));
    } else {
        const char *key = any_word();
        json_object_set_new(object, key, any_value(key));
    }
}

static void change_by_kind(json_t *tree, place at) {
    if (json_is_object(at.value)) {
        change_members(tree, at);
    } else if (json_array_size(at.value)) {
        size_t size = json_array_size(at.value);
        json_array_insert_new(at.value, below(size + 1), json_deep_copy(json_array_get(at.value, below(size))));
    } else if (json_is_string(at.value)) {
        replace(at, other_string(tree, at.value, at.key));
    } else if (json_is_number(at.value)) {
        bool steps = json_is_integer(at.value) && ONE_IN(2);
        replace(at, steps ? json_integer(json_integer_value(at.value) + below(9) - 4) : any_number());
    } else {
        replace(at, json_is_boolean(at.value) ? json_boolean(json_is_false(at.value)) : any_value(at.key));
    }
}

void mutate_json(json_t *tree) {
    remember(any_place(tree));
    place at = any_place(tree);
    switch (at.holder ? below(10) : -1) {
    case 0:
        if (json_is_array(at.holder))
            json_array_remove(at.holder, at.index);
        else
            json_object_del(at.holder, at.key);
        break;
    case 1:
        replace(at, any_value(at.key));
        break;
    case 2:
        replace(at, json_deep_copy(ONE_IN(2) ? any_place(tree).value : any_child(at.holder, "").value));
        break;
    case 3:
        if (json_is_object(at.holder))
            change_members(tree, (place){.value = at.holder, .key = ""});
        break;
    default:
        change_by_kind(tree, at);
    }
}

json_t *load_sample(const sample *input, size_t start, size_t end) {
    return json_loadb((const char *)input->bytes + start, end - start, 0, NULL);
}

bool store_sample(sample *input, size_t start, size_t end, const json_t *tree) {
    char *text = json_dumps(tree, JSON_COMPACT | JSON_REAL_PRECISION(9));
    size_t length = text ? strlen(text) : 0, rest = input->size - end;
    bool fits = text && start + length + rest <= input->capacity;
    if (fits) {
        memmove(input->bytes + start + length, input->bytes + end, rest);
        memcpy(input->bytes + start, text, length);
        input->size = start + length + rest;
    }
    free(text);
    return fits;
}

bool mutate_json_between(sample *input, size_t start, size_t end) {
    json_auto_t *tree = load_sample(input, start, end);
    NM_TRY(tree);
    mutate_json(tree);
    return store_sample(input, start, end, tree);
}

bool mutate_json_sample(sample *input) {
    return !ONE_IN(40) && mutate_json_between(input, 0, input->size);
}
