// Switch, Index Switch and Menu Switch. With a single selector only the chosen input is computed; with a field, every
// input is, and each element picks its own.
#include "core/fields/lanes.h"
#include "core/nodes/items.h"

enum { IN_SELECTOR, IN_FIRST_CASE };

// The selector's value for each case.
typedef struct cases {
    nm_type type;
    int count;
    int32_t keys[];
} cases;

static void select_kernel(const nm_batch *batch) {
    const cases *list = batch->data;
    // Where no case fits, Blender's matrix is all zero, unlike that of a single value.
    nm_value fallback = list->type == NM_MATRIX ? (nm_value){0} : nm_value_default(list->type);
    for (int lane = 0; lane < nm_types[list->type].lanes; lane++) {
        NM_EACH_VECTOR (i, batch) {
            nm_vi selector = nm_load_vi(batch, IN_SELECTOR, i);
            nm_vf result = (nm_vf)nm_vi_splat((int32_t)fallback.as.lanes[lane]);
            for (int at = 0; at < list->count; at++)
                result =
                    nm_vf_select(selector == list->keys[at], nm_load_lane(batch, IN_FIRST_CASE + at, lane, i), result);
            nm_store_lane(batch, 0, lane, i, result);
        }
    }
}

static int case_count(const nm_call *call) {
    return call->node->input_count - IN_FIRST_CASE;
}

static int32_t case_key(const nm_call *call, int position) {
    const nm_port *selector = &call->node->inputs[IN_SELECTOR];
    return selector->type == NM_MENU ? nm_menu_id(selector->menu.names[position]) : position;
}

static bool can_be_field(const nm_call *call) {
    return nm_can_be_field(call->node->outputs[0].type);
}

// A field cannot choose between geometries, so there it counts as zero.
static int choose(const nm_call *call) {
    const nm_value *selector = nm_in(call, IN_SELECTOR);
    if (selector->field && can_be_field(call))
        return NM_CHOOSE_ALL;
    int position = selector->field ? 0 : selector->as.i;
    if (selector->type == NM_MENU)
        position = nm_value_is_single(selector) ? nm_in_menu(call, IN_SELECTOR) : -1;
    return position >= 0 && position < case_count(call) ? IN_FIRST_CASE + position : NM_CHOOSE_NONE;
}

static bool select_by_field(nm_call *call, int output, const cases *list, const nm_value *const *inputs) {
    const nm_function function = {select_kernel, .data = list, .input_count = IN_FIRST_CASE + list->count,
                                  .output_count = 1, .output_types = &list->type};
    return nm_apply(call->ctx, &call->outputs[output], &function, inputs);
}

static cases *cases_new(nm_call *call, nm_type type, int first, int count) {
    cases *list = nm_alloc(call->ctx, 1, sizeof *list + (size_t)count * sizeof(int32_t));
    NM_TRY(list);
    *list = (cases){type, count};
    for (int i = 0; i < count; i++)
        list->keys[i] = case_key(call, first + i);
    return list;
}

static bool give_chosen(nm_call *call) {
    int choice = choose(call);
    return choice == NM_CHOOSE_NONE || nm_out(call, 0, nm_take_input(call, choice));
}

static bool select_string(nm_call *call, const nm_value **inputs) {
    nm_call without_lists = *call;
    without_lists.inputs = (nm_value *const *)inputs;
    return nm_map_items(&without_lists, give_chosen, call->node->input_count, 1);
}

static bool run(nm_call *call) {
    if (nm_in(call, IN_SELECTOR)->field && !can_be_field(call))
        nm_warn(call, NM_SEVERITY_ERROR, "This type cannot be switched by a field.");
    if (!nm_wanted(call, 0))
        return true;
    if (choose(call) != NM_CHOOSE_ALL)
        return give_chosen(call);
    NM_AUTO const cases *list = cases_new(call, call->node->outputs[0].type, 0, case_count(call));
    NM_AUTO const nm_value **inputs = NM_NEW(call->ctx, const nm_value *, call->node->input_count);
    NM_TRY(list && inputs);
    // A field cannot pick from a list, so that counts as zero.
    const nm_value zero = nm_value_from_element(list->type, nm_type_default(list->type));
    for (int i = 0; i < call->node->input_count; i++)
        inputs[i] = nm_in(call, i)->is_list ? &zero : nm_in(call, i);
    return list->type == NM_STRING ? select_string(call, inputs) : select_by_field(call, 0, list, inputs);
}

// After the first, each output tells whether its item is the chosen one.
static bool run_menu(nm_call *call) {
    const nm_value *selector = nm_in(call, IN_SELECTOR);
    const nm_value yes = NM_VALUE(NM_BOOL, i, true);
    for (int item = 0; item < case_count(call); item++) {
        if (!nm_wanted(call, 1 + item))
            continue;
        NM_AUTO const cases *list = cases_new(call, NM_BOOL, item, 1);
        NM_TRY(list && select_by_field(call, 1 + item, list, (const nm_value *[]){selector, &yes}));
    }
    return run(call);
}

static const nm_setting switch_settings[] = {{"input_type", NM_MENU, NM_SOCKET_TYPE_OPTIONS, {.i = NM_FLOAT}}};
static const nm_socket switch_inputs[] = {
    {"Switch", NM_BOOL, .field = true},
    {"False", .type_from = "input_type", .dynamic = true, .lazy = true},
    {"True", .type_from = "input_type", .dynamic = true, .lazy = true},
};
static const nm_socket switch_outputs[] = {{"Output", .type_from = "input_type"}};

NM_NODE(GeometryNodeSwitch, .label = "Switch", .description = "Gives one of two inputs.",
        .settings = NM_LIST(switch_settings), .inputs = NM_LIST(switch_inputs), .outputs = NM_LIST(switch_outputs),
        .run = run, .choose = choose, .foldable = true);

static const nm_setting index_settings[] = {
    {"data_type", NM_MENU, NM_SOCKET_TYPE_OPTIONS, {.i = NM_FLOAT}},
    {"index_switch_items", .initial.i = 2, .is_item_list = true},
};
static const nm_socket index_inputs[] = {
    {"Index", NM_INT, .field = true},
    {"Item_", .type_from = "data_type", .items = "index_switch_items", .dynamic = true, .lazy = true},
};
static const nm_socket index_outputs[] = {{"Output", .type_from = "data_type"}};

NM_NODE(GeometryNodeIndexSwitch, .label = "Index Switch", .description = "Gives the input at an index.",
        .settings = NM_LIST(index_settings), .inputs = NM_LIST(index_inputs), .outputs = NM_LIST(index_outputs),
        .run = run, .choose = choose, .foldable = true);

static const nm_setting menu_settings[] = {
    {"data_type", NM_MENU, NM_SOCKET_TYPE_OPTIONS, {.i = NM_GEOMETRY}},
    {"enum_items", .options = NM_OPTIONS("A", "B"), .initial.i = 2, .is_item_list = true},
};
static const nm_socket menu_inputs[] = {
    {"Menu", NM_MENU, .options_from = "enum_items", .dynamic = true},
    {"Item_", .type_from = "data_type", .items = "enum_items", .dynamic = true, .lazy = true},
};
static const nm_socket menu_outputs[] = {
    {"Output", .type_from = "data_type"},
    {"Item_", NM_BOOL, .items = "enum_items"},
};

NM_NODE(GeometryNodeMenuSwitch, .label = "Menu Switch", .description = "Gives the input that a menu names.",
        .settings = NM_LIST(menu_settings), .inputs = NM_LIST(menu_inputs), .outputs = NM_LIST(menu_outputs),
        .run = run_menu, .choose = choose, .foldable = true);
