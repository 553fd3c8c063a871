#include "core/kernels/statistics.h"
#include "core/nodes/node.h"

enum { DATA_TYPE, DOMAIN };
static const nm_setting settings[] = {
    [DATA_TYPE] = {"data_type",
                   NM_MENU,
                   NM_OPTIONS([NM_FLOAT] = "FLOAT", [NM_VECTOR] = "FLOAT_VECTOR"),
                   {.i = NM_FLOAT}},
    [DOMAIN] = {"domain", NM_MENU, NM_DOMAIN_OPTIONS},
};

enum { IN_GEOMETRY, IN_SELECTION, IN_ATTRIBUTE };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_ATTRIBUTE] = {"Attribute", .type_from = "data_type", .field = true},
};

enum { MEAN, MEDIAN, SUM, MIN, MAX, RANGE, DEVIATION, VARIANCE, OUTPUT_COUNT };
static const nm_socket outputs[] = {
    [MEAN] = {"Mean", .type_from = "data_type"},
    [MEDIAN] = {"Median", .type_from = "data_type"},
    [SUM] = {"Sum", .type_from = "data_type"},
    [MIN] = {"Min", .type_from = "data_type"},
    [MAX] = {"Max", .type_from = "data_type"},
    [RANGE] = {"Range", .type_from = "data_type"},
    [DEVIATION] = {"Standard Deviation", .type_from = "data_type"},
    [VARIANCE] = {"Variance", .type_from = "data_type"},
};

// The selected values of all components, an array for each axis.
typedef struct samples {
    float *axes[3];
    int axis_count;
    int count;
} samples;

static void release_samples(samples *all) {
    for (int axis = 0; axis < all->axis_count; axis++)
        nm_release(all->axes[axis]);
}

static bool add_samples(nm_call *call, samples *all, const nm_scope *scope) {
    nm_ctx *ctx = call->ctx;
    const nm_value *value = nm_in(call, IN_ATTRIBUTE);
    NM_AUTO_MASK mask = {0};
    NM_AUTO_COLUMN column = {0};
    NM_TRY(nm_evaluate_selection(ctx, &mask, scope, nm_in(call, IN_SELECTION)));
    NM_TRY(nm_evaluate_columns(ctx, (nm_column *[]){&column}, scope, &mask, &value, 1));
    NM_TRY(nm_check_count(ctx, (int64_t)all->count + mask.count, "values"));
    size_t stride = (size_t)column.step * all->axis_count;
    for (int axis = 0; axis < all->axis_count && mask.count > 0; axis++) {
        NM_TRY(NM_RESERVE(ctx, all->axes[axis], all->count + mask.count));
        for (int i = 0; i < mask.count; i++) {
            NM_TRY(nm_poll_at(ctx, i));
            float sample = ((const float *)column.data)[nm_mask_at(&mask, i) * stride + axis];
            all->axes[axis][all->count + i] = isnan(sample) ? NAN : sample; // its sign is chance, and must not place it
        }
    }
    all->count += mask.count;
    return true;
}

// When it is asked for an order statistic, Blender adds up the sorted values, but for the sum of vectors.
static bool measure(nm_call *call, float *results, float *values, int count) {
    nm_ctx *ctx = call->ctx;
    bool wants_spread = nm_wanted(call, DEVIATION) || nm_wanted(call, VARIANCE);
    bool wants_sum = wants_spread || nm_wanted(call, SUM) || nm_wanted(call, MEAN);
    bool wants_extremes = nm_wanted(call, MIN) || nm_wanted(call, MAX) || nm_wanted(call, RANGE);
    bool is_vector = nm_setting_int(call, DATA_TYPE) == NM_VECTOR;
    bool wants_order = wants_extremes || nm_wanted(call, MEDIAN);
    bool sorts = wants_order && (is_vector ? wants_spread : wants_sum);

    if (wants_extremes)
        NM_TRY(nm_float_extremes(ctx, &results[MIN], &results[MAX], values, count));
    if (wants_sum && is_vector)
        NM_TRY(nm_float_sum(ctx, &results[SUM], values, count));
    if (sorts)
        NM_TRY(nm_sort_floats(ctx, values, count));
    if (wants_sum && !is_vector)
        NM_TRY(nm_float_sum(ctx, &results[SUM], values, count));
    results[MEAN] = results[SUM] / (float)count;
    if (wants_spread)
        NM_TRY(nm_float_variance(ctx, &results[VARIANCE], values, count, results[MEAN]));
    if (sorts)
        results[MEDIAN] = nm_median_of_sorted(values, count);
    else if (nm_wanted(call, MEDIAN))
        NM_TRY(nm_median(ctx, &results[MEDIAN], values, count));
    results[RANGE] = results[MAX] - results[MIN];
    results[DEVIATION] = sqrtf(results[VARIANCE]);
    return true;
}

static bool run(nm_call *call) {
    nm_type type = nm_setting_int(call, DATA_TYPE);
    nm_domain domain = nm_setting_int(call, DOMAIN);
    __attribute__((cleanup(release_samples))) samples all = {.axis_count = nm_types[type].lanes};
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_component *component = nm_part(nm_in_geometry(call, IN_GEOMETRY), kind);
        if (component && component->size[domain] > 0)
            NM_TRY(add_samples(call, &all, &(nm_scope){component, domain, component->size[domain]}));
    }
    float results[3][OUTPUT_COUNT] = {0};
    for (int axis = 0; axis < all.axis_count && all.count > 0; axis++)
        NM_TRY(measure(call, results[axis], all.axes[axis], all.count));
    for (int i = 0; i < OUTPUT_COUNT; i++)
        nm_out(call, i, NM_VALUE(type, vector, {results[0][i], results[1][i], results[2][i]}));
    return true;
}

NM_NODE(GeometryNodeAttributeStatistic, .label = "Attribute Statistic",
        .description = "Sums up a field over a geometry, each axis of a vector apart.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
