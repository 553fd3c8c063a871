#include "core/fields/list.h"
#include "proto/reader.h"

bool nm_is_list_literal(nm_type type, const json_t *json) {
    bool is_tuple = nm_types[type].components > 1;
    return json_is_array(json) && (!is_tuple || json_array_size(json) == 0 || json_is_array(json_array_get(json, 0)));
}

bool nm_read_list(const nm_reader *reader, nm_value *out, nm_type type, const json_t *json, const nm_path *path) {
    if (!json_is_array(json))
        return nm_fail_at(reader->ctx, path, NM_WRONG_TYPE, "Expected a list of %s, as an array, but found %s.",
                          nm_types[type].name, nm_json_kind(json));
    NM_AUTO nm_list *list = nm_list_new(reader->ctx, type, (int64_t)json_array_size(json));
    NM_TRY(list);
    for (int i = 0; i < list->count; i++) {
        nm_value member;
        NM_TRY(nm_poll_at(reader->ctx, i) &&
               nm_read_literal(reader, &member, type, json_array_get(json, i), NM_INDEX(path, i)) &&
               nm_list_set(reader->ctx, &list, i, member));
    }
    *out = NM_LIST_VALUE(type, NM_TAKE(list));
    return true;
}
