// Nodes that make a list out of single values. A negative count gives an empty one.
#include "core/nodes/list/list.h"

static const nm_setting settings[] = {NM_ITEM_TYPE_SETTING("data_type")};
static const nm_socket outputs[] = {{"List", .type_from = "data_type", .list = true}};

static const nm_socket make_inputs[] = {{"Items", .type_from = "data_type", .multi = true}};

static bool make(nm_call *call) {
    NM_AUTO nm_list *list = NULL;
    for (int i = 0; i < call->link_count; i++)
        NM_TRY(nm_list_append(call->ctx, &list, nm_take_input(call, call->first_link + i)));
    return nm_out_list(call, 0, NM_TAKE(list));
}

NM_NODE(MakeList, .label = "Make List", .description = "Lists its inputs, in order.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(make_inputs), .outputs = NM_LIST(outputs), .run = make);

enum { IN_COUNT, IN_VALUE };
static const nm_socket fill_inputs[] = {
    [IN_COUNT] = {"Count", NM_INT, {.i = 1}},
    [IN_VALUE] = {"Value", .type_from = "data_type"},
};

static bool fill(nm_call *call) {
    return nm_out_list(call, 0, nm_list_filled(call->ctx, nm_in(call, IN_VALUE), NM_MAX(nm_in_int(call, IN_COUNT), 0)));
}

NM_NODE(FillList, .label = "Fill List", .description = "Lists one value a number of times.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(fill_inputs), .outputs = NM_LIST(outputs), .run = fill);

static const nm_setting range_settings[] = {
    {"data_type", NM_MENU, NM_OPTIONS([NM_FLOAT] = "FLOAT", [NM_INT] = "INT"), {.i = NM_FLOAT}}};
enum { IN_START = IN_COUNT + 1, IN_FLOAT_STEP, IN_INT_STEP };
static const nm_socket range_inputs[] = {
    [IN_COUNT] = {"Count", NM_INT, {.i = 1}},
    [IN_START] = {"Start", .type_from = "data_type"},
    [IN_FLOAT_STEP] = {"Step", NM_FLOAT, {.f = 1}, .when = "data_type=FLOAT"},
    [IN_INT_STEP] = {"Step", NM_INT, {.i = 1}, .when = "data_type=INT"},
};

typedef struct range {
    void *items;
    const nm_data *start, *step;
} range;

// Each item is rounded once, so that errors do not add up along the list.
static void count_floats(void *data, int begin, int end) {
    const range *job = data;
    double start = job->start->f, step = job->step->f;
    for (int i = begin; i < end; i++)
        ((float *)job->items)[i] = (float)(start + step * i);
}

static void count_ints(void *data, int begin, int end) {
    const range *job = data;
    int32_t start = job->start->i, step = job->step->i;
    for (int i = begin; i < end; i++)
        ((int32_t *)job->items)[i] = start + step * i;
}

static bool count_up(nm_call *call) {
    nm_type type = nm_in(call, IN_START)->type;
    int count = NM_MAX(nm_in_int(call, IN_COUNT), 0);
    NM_TRY(nm_list_check_length(call->ctx, count));
    NM_AUTO void *items = nm_alloc(call->ctx, count, nm_type_size(type));
    range job = {items, &nm_in(call, IN_START)->as, &nm_in(call, type == NM_INT ? IN_INT_STEP : IN_FLOAT_STEP)->as};
    NM_TRY(items && nm_parallel_for(call->ctx, count, NM_GRAIN, type == NM_INT ? count_ints : count_floats, &job));
    return nm_out_list(call, 0, nm_list_of_array(call->ctx, type, NM_TAKE(items), count));
}

NM_NODE(RangeList, .label = "Range List", .description = "Lists numbers from a start, in equal steps.",
        .settings = NM_LIST(range_settings), .inputs = NM_LIST(range_inputs), .outputs = NM_LIST(outputs),
        .run = count_up);
