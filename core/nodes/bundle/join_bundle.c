#include "core/fields/bundle.h"
#include "core/nodes/node.h"

static const nm_socket inputs[] = {{"Bundle", NM_BUNDLE, .multi = true}};
static const nm_socket outputs[] = {{"Bundle", NM_BUNDLE}};

static void warn_of_duplicates(nm_call *call, const nm_bundle *joined, const nm_bundle *more) {
    for (int i = 0; i < nm_bundle_count(more) && nm_poll_at(call->ctx, i + 1); i++) {
        if (nm_bundle_get(joined, more->items[i].key))
            nm_warn(call, NM_SEVERITY_INFO, "Duplicate key: %s", more->items[i].key);
    }
}

static bool run(nm_call *call) {
    NM_AUTO nm_bundle *joined = NULL;
    for (int i = 0; i < call->link_count; i++) {
        const nm_bundle *more = nm_in_block(call, call->first_link + i);
        warn_of_duplicates(call, joined, more);
        NM_TRY(nm_bundle_merge(call->ctx, &joined, more));
    }
    NM_TRY(joined || call->link_count == 0 || nm_bundle_edit(call->ctx, &joined));
    return nm_out(call, 0, NM_VALUE(NM_BUNDLE, block, NM_TAKE(joined)));
}

NM_NODE(NodeJoinBundle, .label = "Join Bundle",
        .description = "Merges bundles; of items with the same name, the first stays.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
