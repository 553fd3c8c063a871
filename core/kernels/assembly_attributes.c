// The attributes of a concatenation: the union of those of its sources and of the instances around them.
#include "core/geometry/convert.h"
#include "core/kernels/assembly.h"

#include <string.h>

typedef struct united_attribute {
    const nm_name *name; // borrowed
    nm_domain domain;
    nm_type type;
} united_attribute;

// Starts with its block, so that NM_AUTO releases it.
typedef struct attribute_union {
    united_attribute *at;
    int count;
} attribute_union;

// Blender's orders of preference: the higher wins.
static const uint8_t domain_rank[NM_DOMAIN_COUNT] = {
    [NM_CURVE] = 1, [NM_FACE] = 2, [NM_EDGE] = 3, [NM_POINT] = 4, [NM_CORNER] = 5,
};
static const uint8_t type_rank[NM_TYPE_COUNT] = {
    [NM_BOOL] = 1,      [NM_INT8] = 2,   [NM_INT] = 3,     [NM_FLOAT] = 4,  [NM_SHORT2] = 5,
    [NM_INT2] = 6,      [NM_FLOAT2] = 7, [NM_VECTOR] = 8,  [NM_FLOAT4] = 9, [NM_BYTE_COLOR] = 10,
    [NM_ROTATION] = 11, [NM_COLOR] = 12, [NM_MATRIX] = 13,
};

// From here on, searching them takes longer than a poll.
enum { MANY_ATTRIBUTES = 16 };

static united_attribute *find_united(const attribute_union *all, const nm_name *name) {
    for (int i = 0; i < all->count; i++)
        if (all->at[i].name == name || strcmp(all->at[i].name->text, name->text) == 0)
            return &all->at[i];
    return NULL;
}

static bool unite(nm_ctx *ctx, attribute_union *all, const nm_component *component, nm_domain instance_domain) {
    NM_EACH_ATTRIBUTE (attribute, component) {
        if (attribute == component->attributes)
            continue;
        nm_domain domain = attribute->domain == NM_INSTANCE ? instance_domain : attribute->domain;
        NM_TRY(all->count < MANY_ATTRIBUTES || nm_poll(ctx));
        united_attribute *united = find_united(all, attribute->name);
        if (!united) {
            NM_TRY(nm_poll(ctx) && NM_RESERVE(ctx, all->at, all->count + 1));
            all->at[all->count++] = (united_attribute){attribute->name, domain, attribute->type};
            continue;
        }
        if (domain_rank[domain] > domain_rank[united->domain])
            united->domain = domain;
        if (type_rank[attribute->type] > type_rank[united->type])
            united->type = attribute->type;
    }
    return true;
}

static bool unite_all(const nm_assembly *work, attribute_union *all) {
    const nm_arrangement *arrangement = work->arrangement;
    nm_domain inherited_on = NM_POINT;
    if (work->kind == NM_INSTANCES)
        inherited_on = NM_INSTANCE;
    else if (work->kind == NM_CURVES && !arrangement->inherits_on_points)
        inherited_on = NM_CURVE;
    for (int i = 0; i < work->sources.count; i++)
        NM_TRY(nm_poll_at(work->ctx, i + 1) && unite(work->ctx, all, work->sources.at[i], inherited_on));
    for (int i = 0; i < arrangement->levels.count; i++)
        NM_TRY(nm_poll_at(work->ctx, i + 1) && unite(work->ctx, all, arrangement->levels.at[i], inherited_on));
    return true;
}

// Leaves the input empty if the component lacks the attribute. A source whose type does not convert gives `fallback`.
static bool read_input(nm_assembly *work, int input, const nm_component *component, const united_attribute *as,
                       const void *fallback) {
    static const nm_mat4 zero;
    const nm_attribute *found = nm_attribute_find(component, as->name->text);
    if (!found || (input >= work->sources.count && !nm_can_convert(found->type, as->type)))
        return nm_poll_at(work->ctx, input + 1);
    nm_domain domain = component->kind == NM_INSTANCES ? NM_INSTANCE : as->domain;
    if (found->domain == domain && found->type == as->type)
        return nm_assembly_input(work, input, nm_retain(found->data));
    return nm_attribute_read(work->ctx, &work->inputs[input], component, as->name->text, domain, as->type,
                             fallback ? fallback : &zero);
}

static bool read_sources(nm_assembly *work, const nm_splice *splice, const united_attribute *as) {
    for (int i = 0; i < work->sources.count; i++)
        NM_TRY(read_input(work, i, work->sources.at[i], as, splice->fallback));
    return true;
}

static bool read_levels(nm_assembly *work, nm_splice *splice, const united_attribute *as) {
    nm_component_list levels = work->arrangement->levels;
    for (int i = 0; i < levels.count; i++) {
        NM_TRY(read_input(work, work->sources.count + i, levels.at[i], as, splice->fallback));
        splice->inherits |= work->inputs[work->sources.count + i].data != NULL;
    }
    return true;
}

// An attribute that is never inherited from instances. It lies on points; one without a type is made elsewhere.
typedef struct private_attribute {
    nm_kind kind;
    const char *name;
    nm_splice splice;
} private_attribute;

static const private_attribute private_attributes[] = {
    {NM_MESH, "material_index"},
    {NM_MESH, "custom_normal"},
    {NM_POINTS, "radius", {NM_SPLICE_COPY, NM_FLOAT, .fallback = &(const float){0.01f}}},
    {NM_CURVES, "radius", {NM_SPLICE_COPY, NM_FLOAT, .fallback = &(const float){1}}},
    {NM_CURVES, "handle_left", {NM_SPLICE_POINTS, NM_VECTOR}},
    {NM_CURVES, "handle_right", {NM_SPLICE_POINTS, NM_VECTOR}},
    {NM_CURVES, "custom_normal", {NM_SPLICE_NORMALS, NM_VECTOR, .fallback = &(const nm_float3){0, 0, 1}}},
};

static bool is_private(nm_kind kind, const char *name) {
    for (int i = 0; i < NM_COUNT_OF(private_attributes); i++)
        if (private_attributes[i].kind == kind && strcmp(private_attributes[i].name, name) == 0)
            return true;
    return false;
}

static const nm_name *name_in_any(nm_component_list components, const char *name) {
    for (int i = 0; i < components.count; i++) {
        const nm_attribute *found = nm_attribute_find(components.at[i], name);
        if (found)
            return found->name;
    }
    return NULL;
}

static bool splice_private(nm_assembly *work, const private_attribute *rule) {
    const nm_name *name =
        name_in_any(work->kind == NM_CURVES ? work->arrangement->reachable : work->sources, rule->name);
    // An instance's radius gives a point cloud one, though not its value.
    if (!name && work->kind == NM_POINTS)
        name = name_in_any(work->arrangement->levels, rule->name);
    return !name || (read_sources(work, &rule->splice, &(united_attribute){name, NM_POINT, rule->splice.type}) &&
                     nm_splice_attribute(work, rule->name, NM_POINT, rule->splice));
}

// When instances are only joined, their ids are an attribute like any other.
static bool is_id(const nm_assembly *work, const char *name) {
    return (work->kind != NM_INSTANCES || work->arrangement->hashes_ids) && strcmp(name, "id") == 0;
}

static bool splice_ids(nm_assembly *work) {
    if (work->kind == NM_INSTANCES) // Blender drops the ids of instances that outlast realising
        return true;
    for (int i = 0; i < work->sources.count; i++)
        work->inputs[i] = (nm_column){nm_retain(nm_attribute_data(work->sources.at[i], "id", NM_POINT, NM_INT)), 1};
    nm_splice_mode mode = work->arrangement->hashes_ids ? NM_SPLICE_IDS : NM_SPLICE_COPY;
    return nm_splice_attribute(work, "id", NM_POINT, (nm_splice){mode, NM_INT});
}

// False for an attribute that is left out because it clashes with a built-in one.
static bool plan_splice(const nm_assembly *work, nm_splice *splice, const united_attribute *united) {
    const char *name = united->name->text;
    const nm_builtin *builtin = nm_builtin_find(work->kind, name);
    *splice = (nm_splice){NM_SPLICE_COPY, united->type};
    if (!builtin) {
        // Blender fills the gaps in a matrix with zeros.
        splice->fallback = united->type == NM_MATRIX ? NULL : nm_type_default(united->type);
        return true;
    }
    splice->fallback = builtin->fallback;
    return builtin->domain == united->domain && builtin->type == united->type &&
           strcmp(name, work->result->attributes[0].name->text) != 0;
}

// The attribute of the first source, if every source holds it as the same single value.
static const nm_attribute *common_single(const nm_assembly *work, const united_attribute *united) {
    const nm_attribute *first = NULL;
    for (int i = 0; i < work->sources.count; i++) {
        const nm_attribute *found = nm_attribute_find(work->sources.at[i], united->name->text);
        first = first ? first : found;
        if (!found || !found->single || found->domain != united->domain || found->type != united->type ||
            memcmp(found->single, first->single, nm_type_size(found->type)) != 0)
            return NULL;
    }
    return first;
}

static bool repeat_single(nm_assembly *work, const nm_attribute *single) {
    size_t size = nm_type_size(single->type);
    int kept = work->first->size[single->domain], count = work->result->size[single->domain];
    if (nm_grow_spent(work, single->data, (size_t)count * size))
        NM_TRY(
            nm_fill(work->ctx, (char *)single->data + (size_t)kept * size, single->type, single->single, count - kept));
    return !nm_failed(work->ctx) && nm_attribute_repeat(work->ctx, work->result, single);
}

static bool splice_united(nm_assembly *work, const united_attribute *united) {
    if (is_private(work->kind, united->name->text))
        return true;
    if (is_id(work, united->name->text))
        return splice_ids(work);
    nm_splice splice;
    if (!plan_splice(work, &splice, united))
        return true;
    const nm_attribute *single = common_single(work, united);
    if (single)
        return repeat_single(work, single);
    NM_TRY(read_sources(work, &splice, united) && read_levels(work, &splice, united));
    const void *values = nm_splice_new(work, united->domain, splice);
    // Only an inherited value can be out of a built-in attribute's range.
    if (splice.inherits)
        return nm_attribute_adopt(work->ctx, work->result, united->name, united->domain, united->type, values);
    return nm_attribute_put(work->ctx, work->result, united->name, united->domain, united->type, values);
}

bool nm_assemble_attributes(nm_assembly *work) {
    NM_AUTO attribute_union all = {0};
    NM_TRY(unite_all(work, &all));
    for (int i = 0; i < all.count; i++)
        NM_TRY(splice_united(work, &all.at[i]));
    for (int i = 0; i < NM_COUNT_OF(private_attributes); i++) {
        const private_attribute *rule = &private_attributes[i];
        NM_TRY(rule->kind != work->kind || rule->splice.type == NM_NONE || splice_private(work, rule));
    }
    return true;
}

static bool inherit_united(nm_assembly *work, const united_attribute *united) {
    const char *name = united->name->text;
    nm_splice splice;
    if (nm_attribute_find(work->result, name) || is_private(work->kind, name) || is_id(work, name) ||
        !plan_splice(work, &splice, united))
        return true;
    NM_TRY(read_levels(work, &splice, united));
    const void *element = nm_inherited_element(work, united->type, 0);
    int count = work->result->size[united->domain];
    bool done = !element || nm_attribute_adopt(work->ctx, work->result, united->name, united->domain, united->type,
                                               nm_array_filled(work->ctx, united->type, element, count));
    nm_assembly_clear(work);
    return done;
}

bool nm_assemble_inherited(nm_assembly *work) {
    NM_AUTO attribute_union all = {0};
    NM_TRY(unite_all(work, &all));
    for (int i = 0; i < all.count; i++)
        NM_TRY(inherit_united(work, &all.at[i]));
    return true;
}
