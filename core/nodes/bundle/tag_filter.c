#include "core/nodes/list/list.h"

#include <ctype.h>
#include <string.h>

enum { IN_FILTER, IN_TAGS };
static const nm_socket inputs[] = {
    [IN_FILTER] = {"Tag Filter", NM_STRING},
    [IN_TAGS] = {"Tags", NM_STRING, .dynamic = true},
};
static const nm_socket outputs[] = {{"Match", NM_BOOL, .single = true}};

static bool has_tag(nm_ctx *ctx, const nm_list *tags, const char *wanted, size_t length) {
    for (; length > 0 && isspace((unsigned char)*wanted); length--)
        wanted++;
    while (length > 0 && isspace((unsigned char)wanted[length - 1]))
        length--;
    for (int i = 0; i < nm_list_count(tags) && nm_poll_at(ctx, i); i++) {
        const nm_value *item = &nm_list_values(tags)[i];
        const char *tag = item->as.block ? item->as.block : "";
        if (!item->is_list && strncmp(tag, wanted, length) == 0 && !tag[length])
            return true;
    }
    return false;
}

static bool run(nm_call *call) {
    const char *filter = nm_in_string(call, IN_FILTER);
    bool matches = !*filter;
    while (*filter && !matches) {
        size_t length = strcspn(filter, ",");
        matches = has_tag(call->ctx, nm_in_list(call, IN_TAGS), filter, length);
        filter += length + (filter[length] == ',');
    }
    return nm_out(call, 0, NM_VALUE(NM_BOOL, i, matches));
}

NM_NODE(GeometryNodeTagFilter, .label = "Tag Filter",
        .description = "Tells whether a list has any of the tags that commas separate; an empty filter always matches.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
