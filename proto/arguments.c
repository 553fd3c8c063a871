#include "proto/arguments.h"

#include "core/fields/list.h"
#include "core/graph/contract.h"
#include "core/graph/menus.h"

static bool check_bounds(nm_ctx *ctx, const nm_parameter *input, double value, double min, double max,
                         const nm_path *path) {
    if (isfinite(min) && !(value >= min))
        return nm_fail_at(ctx, path, NM_OUT_OF_RANGE, "'%s' is %.7g, but must be at least %.7g.", input->name, value,
                          min);
    if (isfinite(max) && !(value <= max))
        return nm_fail_at(ctx, path, NM_OUT_OF_RANGE, "'%s' is %.7g, but must be at most %.7g.", input->name, value,
                          max);
    return true;
}

static bool check_range(nm_ctx *ctx, const nm_parameter *input, const nm_value *value, const json_t *json,
                        const nm_path *path) {
    // Bounds are rounded as values are, so that a bound such as 0.1 is itself in range.
    float min = (float)input->min;
    float max = (float)input->max;
    switch (value->type) {
    case NM_INT:
        return check_bounds(ctx, input, value->as.i, input->min, input->max, path);
    case NM_FLOAT:
        return check_bounds(ctx, input, value->as.f, min, max, path);
    case NM_VECTOR:
        return check_bounds(ctx, input, value->as.vector.x, min, max, path) &&
               check_bounds(ctx, input, value->as.vector.y, min, max, path) &&
               (json_array_size(json) == 2 || check_bounds(ctx, input, value->as.vector.z, min, max, path));
    default:
        return true;
    }
}

static bool check_single(const nm_reader *reader, const nm_value *value, const nm_parameter *input, nm_options menu,
                         const json_t *json, const nm_path *path) {
    nm_ctx *ctx = reader->ctx;
    if (!nm_check_argument(ctx, input, value) || !nm_menu_check(ctx, value, menu, input->name))
        return nm_blame_path(ctx, path);
    if (!reader->is_request)
        return true;
    if (value->type == NM_INT && json_is_real(json) && json_real_value(json) != value->as.i)
        return nm_fail_at(ctx, path, NM_WRONG_TYPE, "'%s' is %.9g, but must be a whole number.", input->name,
                          json_real_value(json));
    return check_range(ctx, input, value, json, path);
}

bool nm_read_argument(const nm_reader *reader, nm_value *out, const nm_parameter *input, nm_options menu,
                      const json_t *json, const nm_path *path) {
    const nm_socket *socket = &input->socket;
    if (!socket->list && json_is_null(json) && input->contract && input->contract->is_template)
        return true;
    if (!socket->list)
        return nm_read_literal(reader, out, socket->type, json, path) &&
               check_single(reader, out, input, menu, json, path);
    NM_TRY(nm_read_list(reader, out, socket->type, json, path));
    for (int i = 0; i < out->as.list->count; i++) {
        NM_AUTO_VALUE member = nm_list_get(out->as.list, i);
        const json_t *literal = json_array_get(json, i); // none inside an asset
        NM_TRY(nm_poll_at(reader->ctx, i) &&
               check_single(reader, &member, input, menu, literal, literal ? NM_INDEX(path, i) : path));
    }
    return true;
}
