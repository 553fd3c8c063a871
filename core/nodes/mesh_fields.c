#include "core/nodes/mesh_fields.h"

#include "core/geometry/domains.h"

typedef struct reading {
    nm_mesh_reader *read;
    nm_domain domain;
    int confined;
} reading;

static bool read_on_own_domain(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    const reading *how = source->data;
    nm_scope own = nm_scope_of(scope->component, how->domain);
    if (own.component->kind != NM_MESH || own.size == 0 ||
        (source->option < how->confined && scope->domain != own.domain))
        return true;
    NM_AUTO const void *values =
        how->read(ctx, &(nm_mesh_query){own.component, own, source->arguments, source->option});
    NM_TRY(values);
    *out = (nm_column){nm_adapt_domain(ctx, own.component, source->type, values, own.domain, scope->domain), 1};
    return out->data;
}

bool nm_output_confined_fields(nm_call *call, nm_domain domain, nm_mesh_reader *read, int confined) {
    const nm_node_type *type = call->node->type;
    NM_AUTO reading *how = nm_alloc_copy(call->ctx, &(reading){read, domain, confined}, 1, sizeof *how);
    NM_TRY(how);
    nm_source source = {read_on_own_domain, .data = how};
    for (int socket = 0; socket < type->inputs.count; socket++)
        source.arguments[socket] = *nm_in(call, socket);
    for (source.option = 0; source.option < type->outputs.count; source.option++) {
        source.type = type->outputs.at[source.option].type;
        NM_TRY(nm_field_from_source(call->ctx, &call->outputs[source.option], &source));
    }
    return true;
}

bool nm_output_mesh_fields(nm_call *call, nm_domain domain, nm_mesh_reader *read) {
    return nm_output_confined_fields(call, domain, read, 0);
}
