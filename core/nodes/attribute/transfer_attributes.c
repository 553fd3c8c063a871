#include "core/base/map.h"
#include "core/geometry/convert.h"
#include "core/nodes/attribute/name_pattern.h"
#include "core/nodes/list/list.h"

// Each geometry is followed by its IDs, by domain.
enum {
    IN_TARGET,
    IN_SOURCE = IN_TARGET + 1 + NM_LAYER,
    IN_PATTERN_MODE = IN_SOURCE + 1 + NM_LAYER,
    IN_NAMES,
    IN_EXCLUDE
};
#define ID_INPUT(label)                                                                                                \
    { label " ID", NM_INT, .implicit = NM_IMPLICIT_INDEX, .field = true }
#define GEOMETRY_WITH_IDS(side)                                                                                        \
    {side, NM_GEOMETRY}, ID_INPUT(side " Point"), ID_INPUT(side " Edge"), ID_INPUT(side " Face"),                      \
        ID_INPUT(side " Corner"), ID_INPUT(side " Curve"), ID_INPUT(side " Instance")
static const nm_socket inputs[] = {
    [IN_TARGET] = GEOMETRY_WITH_IDS("Target"),
    [IN_SOURCE] = GEOMETRY_WITH_IDS("Source"),
    [IN_PATTERN_MODE] = NM_PATTERN_MODE_INPUT(NM_PATTERN_WILDCARD),
    [IN_NAMES] = {"Attribute Names", NM_STRING, .dynamic = true},
    [IN_EXCLUDE] = {"Exclude Names", NM_BOOL},
};
enum { OUT_TARGET, OUT_NAMES };
static const nm_socket outputs[] = {
    [OUT_TARGET] = {"Target", NM_GEOMETRY},
    [OUT_NAMES] = {"Transferred Names", NM_STRING, .list = true},
};

typedef struct pattern {
    nm_name_pattern name;
    bool matched;
} pattern;

typedef struct transfer {
    nm_call *call;
    pattern *patterns;
    int pattern_count;
    nm_list *names;                    // of those that were transferred
    int32_t *sources[NM_DOMAIN_COUNT]; // of the present component's elements, or -1; found when first needed
} transfer;

static void forget_sources(transfer *job) {
    for (int domain = 0; domain < NM_DOMAIN_COUNT; domain++)
        nm_release(NM_TAKE(job->sources[domain]));
}

static void release_transfer(transfer *job) {
    nm_release(job->patterns);
    nm_release(job->names);
    forget_sources(job);
}

static bool is_chosen(transfer *job, const char *name) {
    bool matches = false;
    for (pattern *each = job->patterns; each < job->patterns + job->pattern_count; each++) {
        if (nm_pattern_matches(&each->name, name))
            matches = each->matched = true;
    }
    return matches != nm_in_bool(job->call, IN_EXCLUDE);
}

// For each element of the target, the first of the source that has its ID.
static int32_t *match_ids(nm_call *call, const nm_scope *target, const nm_scope *source) {
    nm_ctx *ctx = call->ctx;
    NM_AUTO const int32_t *wanted = nm_evaluate_array(ctx, target, nm_in(call, IN_TARGET + 1 + target->domain));
    NM_AUTO const int32_t *ids = nm_evaluate_array(ctx, source, nm_in(call, IN_SOURCE + 1 + source->domain));
    NM_AUTO int32_t *sources = NM_NEW(ctx, int32_t, target->size);
    NM_TRY(wanted && ids && sources);
    int in_place = 0; // so many IDs are their own index, as all usually are
    while (in_place < source->size && ids[in_place] == in_place)
        in_place++;
    NM_AUTO_MAP nm_map others = {0};
    for (int i = source->size - 1; i >= in_place; i--)
        NM_TRY(nm_poll_at(ctx, i) && nm_map_put(ctx, &others, (uint32_t)ids[i], i));
    for (int i = 0; i < target->size; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        sources[i] = wanted[i] >= 0 && wanted[i] < in_place ? wanted[i] : nm_map_get(&others, (uint32_t)wanted[i]);
    }
    return NM_TAKE(sources);
}

// An element without a source keeps what it had.
static const void *merged(nm_ctx *ctx, const nm_component *target, const nm_attribute *attribute,
                          const int32_t *sources) {
    const char *name = attribute->name->text;
    const nm_builtin *builtin = nm_builtin_find(target->kind, name);
    int count = target->size[attribute->domain];
    size_t size = nm_type_size(attribute->type);
    NM_AUTO_COLUMN old = {0};
    NM_AUTO char *values = nm_array_gathered(ctx, attribute->type, attribute->data, sources, count);
    NM_TRY(values && nm_attribute_read(ctx, &old, target, name, attribute->domain, attribute->type,
                                       builtin ? builtin->fallback : NULL));
    for (size_t i = 0; i < (size_t)count; i++) {
        if (sources[i] < 0)
            memcpy(values + i * size, (const char *)old.data + i * size * (size_t)old.step, size);
    }
    return NM_TAKE(values);
}

static bool note_name(transfer *job, const char *name) {
    for (int i = 0; i < nm_list_count(job->names); i++) {
        if (strcmp(nm_list_values(job->names)[i].as.block, name) == 0)
            return true;
    }
    const char *copy = nm_string_new(job->call->ctx, name);
    return copy && nm_list_append(job->call->ctx, &job->names, NM_VALUE(NM_STRING, block, copy));
}

static const int32_t *sources_on(transfer *job, nm_domain domain, const nm_component *target,
                                 const nm_component *source) {
    const nm_scope to = nm_scope_of(target, domain), from = nm_scope_of(source, domain);
    if (!job->sources[domain])
        job->sources[domain] = match_ids(job->call, &to, &from);
    return job->sources[domain];
}

// To Blender these are one more attribute.
static bool transfer_reference_indices(nm_ctx *ctx, nm_instances *target, const nm_instances *source,
                                       const int32_t *sources) {
    nm_topology topology;
    NM_TRY(sources && nm_topology_edit(ctx, &topology, target));
    for (int i = 0; i < target->size[NM_INSTANCE]; i++) {
        if (sources[i] >= 0 && source->reference_index[sources[i]] < target->reference_count)
            topology.reference_index[i] = source->reference_index[sources[i]];
    }
    return true;
}

// IDs are read from the target as it was.
static bool transfer_part(transfer *job, nm_component *target, const nm_component *source) {
    nm_ctx *ctx = job->call->ctx;
    NM_AUTO const nm_component *before = nm_component_copy(ctx, target);
    NM_TRY(before);
    forget_sources(job);
    NM_EACH_ATTRIBUTE (attribute, source) {
        const char *name = attribute->name->text;
        nm_domain domain = attribute->domain;
        if (nm_is_reserved(name) || !is_chosen(job, name))
            continue;
        const nm_attribute *old = nm_attribute_find(before, name);
        if (old && !nm_can_convert(old->type, attribute->type))
            continue;
        const int32_t *sources = sources_on(job, domain, before, source);
        NM_TRY(sources && nm_attribute_put(ctx, target, attribute->name, domain, attribute->type,
                                           merged(ctx, before, attribute, sources)));
        NM_TRY((name[0] == '.' || note_name(job, name)) && nm_poll(ctx));
    }
    return target->kind != NM_INSTANCES || !is_chosen(job, ".reference_index") ||
           transfer_reference_indices(ctx, target, source, sources_on(job, NM_INSTANCE, before, source));
}

static bool read_patterns(transfer *job) {
    const nm_list *texts = nm_in_list(job->call, IN_NAMES);
    NM_TRY(job->patterns = NM_NEW_ZEROED(job->call->ctx, pattern, nm_list_count(texts)));
    for (int i = 0; i < nm_list_count(texts); i++) {
        const nm_value *text = &nm_list_values(texts)[i];
        if (nm_value_is_single(text) && text->as.block)
            job->pattern_count +=
                nm_pattern_parse(job->call, &job->patterns[job->pattern_count].name, text->as.block, IN_PATTERN_MODE);
    }
    return true;
}

static bool run(nm_call *call) {
    __attribute__((cleanup(release_transfer))) transfer job = {call};
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_TARGET);
    NM_TRY(geometry && read_patterns(&job));
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_component *source = nm_in_geometry(call, IN_SOURCE)->parts[kind];
        if (!source || !geometry->parts[kind])
            continue;
        nm_component *target = nm_part_edit(call->ctx, geometry, kind);
        NM_TRY(target && transfer_part(&job, target, source));
    }
    for (int i = 0; i < job.pattern_count; i++) {
        if (!job.patterns[i].matched)
            nm_warn(call, NM_SEVERITY_INFO, "No attribute matches \"%s\"", job.patterns[i].name.text);
    }
    return nm_out_list(call, OUT_NAMES, NM_TAKE(job.names)) && nm_out_geometry(call, OUT_TARGET, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeTransferAttributes, .label = "Transfer Attributes",
        .description = "Copies attributes to the elements that have the same ID in a component of the same kind.",
        .difference = "Transferred Names follows the order in which the source holds its attributes, which may not be "
                      "Blender's. An instance keeps its reference where Blender gives it one that does not exist.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
