#include "proto/gltf/channels.h"

#include "core/base/text.h"
#include "core/geometry/convert.h"
#include "core/geometry/curves.h"
#include "core/geometry/mesh_normals.h"
#include "proto/gltf/encodings.h"
#include "proto/gltf/packing.h"

#include <stdio.h>
#include <string.h>

typedef struct collector {
    nm_gltf *gltf;
    nm_gltf_channels *channels;
    const nm_component *component;
    int points;   // evaluated ones, for curves
    bool surface; // channels may stay on faces and corners
} collector;

// How the attributes of a role are numbered and written.
typedef struct numbered_role {
    nm_gltf_role role;
    const char *prefix;
    nm_type type;
    nm_gltf_encoding encoding;
    nm_float4 neutral; // for a mesh that lacks one of the list
} numbered_role;

static const numbered_role uv_role = {NM_GLTF_UV_MAPS, "TEXCOORD", NM_FLOAT2, NM_GLTF_AS_UV, {0, 0}};
static const numbered_role color_role = {NM_GLTF_COLORS, "COLOR", NM_COLOR, NM_GLTF_AS_COLOR, {1, 1, 1, 1}};

void nm_gltf_channels_release(nm_gltf_channels *channels) {
    for (int i = 0; i < channels->count; i++)
        nm_release(channels->items[i].values);
    nm_release(channels->items);
}

static bool choose_precision(const nm_gltf *gltf, nm_gltf_channel *channel, nm_gltf_encoding encoding, int count) {
    enum { UV_BITS = 14 };
    bool is_uv = encoding == NM_GLTF_AS_UV;
    if (is_uv || encoding == NM_GLTF_AS_POSITION)
        return nm_gltf_snap(gltf->ctx, &channel->precision, (float *)channel->values, count,
                            nm_types[channel->type].components, is_uv ? UV_BITS : gltf->options->position_bits, is_uv);
    if (encoding != NM_GLTF_AS_IS)
        channel->precision.form = encoding == NM_GLTF_AS_NORMAL ? NM_GLTF_DIRECTIONS : NM_GLTF_FRACTIONS;
    return true;
}

// Encodes channel.values, and fails if they are NULL.
static bool add_channel(const collector *into, nm_gltf_channel channel, nm_gltf_encoding encoding) {
    nm_gltf_channels *channels = into->channels;
    int count = channel.domain == NM_POINT ? into->points : into->component->size[channel.domain];
    NM_TRY(channel.values && NM_RESERVE(into->gltf->ctx, channels->items, channels->count + 1));
    NM_TRY(channel.values = nm_gltf_encode(into->gltf, encoding, channel.type, channel.values, count));
    channels->items[channels->count++] = channel;
    return into->gltf->options->compression != NM_GLTF_QUANTISED ||
           choose_precision(into->gltf, &channels->items[channels->count - 1], encoding, count);
}

static nm_domain channel_domain(const collector *into, const nm_attribute *attribute) {
    bool on_surface = attribute->domain == NM_FACE || attribute->domain == NM_CORNER;
    return attribute->domain == NM_EDGE || (on_surface && !into->surface) ? NM_POINT : attribute->domain;
}

static bool add_attribute(const collector *into, nm_gltf_channel channel, const nm_attribute *attribute,
                          nm_gltf_encoding encoding) {
    nm_ctx *ctx = into->gltf->ctx;
    const nm_component *component = into->component;
    channel.domain = channel_domain(into, attribute);
    NM_AUTO_COLUMN column = {0};
    NM_TRY(nm_attribute_read(ctx, &column, component, attribute->name->text, channel.domain, channel.type, NULL));
    NM_AUTO const void *values = component->kind == NM_CURVES && channel.domain == NM_POINT
                                     ? nm_interpolate_to_evaluated(ctx, component, channel.type, column.data)
                                     : nm_retain(column.data);
    channel.values = values;
    return add_channel(into, channel, encoding);
}

// A NULL attribute holds the number's place.
static bool add_numbered(const collector *into, const numbered_role *as, int number, const nm_attribute *attribute) {
    nm_gltf_channel channel = {.type = as->type, .domain = NM_POINT};
    snprintf(channel.semantic, sizeof channel.semantic, "%s_%d", as->prefix, number);
    if (attribute)
        return add_attribute(into, channel, attribute, as->encoding);
    NM_AUTO const void *values = nm_array_filled(into->gltf->ctx, as->type, &as->neutral, into->points);
    channel.values = values;
    return add_channel(into, channel, as->encoding);
}

static const nm_attribute *find_as(const nm_component *component, const char *name, nm_type type) {
    const nm_attribute *attribute = name ? nm_attribute_find(component, name) : NULL;
    return attribute && !nm_is_anonymous(name) && nm_can_convert(attribute->type, type) ? attribute : NULL;
}

static bool is_hidden(const nm_component *component, const nm_attribute *attribute) {
    return attribute == component->attributes || attribute->name->text[0] == '.';
}

// The UV map or colour that Blender renders with. Nodes often store a UV map as a plain vector named UVMap.
static const nm_attribute *find_active(const nm_component *component, const numbered_role *as) {
    if (as->role == NM_GLTF_COLORS)
        return find_as(component, component->active_color, as->type);
    const nm_attribute *active = find_as(component, component->active_uv, as->type);
    return active ? active : find_as(component, "UVMap", as->type);
}

static bool suits(const nm_component *component, const nm_attribute *attribute, const numbered_role *as) {
    if (is_hidden(component, attribute))
        return false;
    if (as->role == NM_GLTF_COLORS)
        return attribute->type == NM_COLOR || attribute->type == NM_BYTE_COLOR;
    return attribute->type == NM_FLOAT2 && attribute->domain == NM_CORNER;
}

static bool add_all_numbered(const collector *into, const numbered_role *as) {
    const nm_attribute *active = find_active(into->component, as);
    int number = 0;
    NM_TRY(!active || add_numbered(into, as, number++, active));
    NM_EACH_ATTRIBUTE (attribute, into->component)
        if (attribute != active && suits(into->component, attribute, as))
            NM_TRY(add_numbered(into, as, number++, attribute));
    return true;
}

// A name's number is its place in the list, on every mesh, and glTF allows no gaps.
static bool add_role(const collector *into, const numbered_role *as) {
    const nm_gltf_selection *selection = &into->gltf->options->selections[as->role];
    if (selection->all)
        return add_all_numbered(into, as);
    int written = 0;
    for (int number = 0; number < selection->count; number++) {
        const nm_attribute *attribute = find_as(into->component, selection->names[number], as->type);
        if (!attribute)
            continue;
        into->gltf->found_names[as->role][number] = true;
        for (; written <= number; written++)
            NM_TRY(add_numbered(into, as, written, written == number ? attribute : NULL));
    }
    return true;
}

bool nm_gltf_has_uvs(const nm_gltf *gltf, const nm_component *component) {
    const nm_gltf_selection *selection = &gltf->options->selections[NM_GLTF_UV_MAPS];
    bool found = selection->all && find_active(component, &uv_role);
    NM_EACH_ATTRIBUTE (attribute, component)
        found = found || (selection->all && suits(component, attribute, &uv_role));
    for (int i = 0; i < selection->count; i++)
        found = found || find_as(component, selection->names[i], uv_role.type);
    return found;
}

static bool has_semantic(const nm_gltf_channels *channels, const char *semantic) {
    for (int i = 0; i < channels->count; i++)
        if (strcmp(channels->items[i].semantic, semantic) == 0)
            return true;
    return false;
}

// "Leaf size" becomes _LEAF_SIZE, with a number after it if that is taken.
static void name_channel(nm_gltf_channel *channel, const nm_gltf_channels *others, const char *name) {
    char stem[64];
    nm_text_copy(stem, sizeof stem, name + (name[0] == '_' && name[1]));
    for (char *at = stem; *at; at++) {
        if (*at >= 'a' && *at <= 'z')
            *at = (char)(*at - 'a' + 'A');
        else if ((unsigned char)*at < 0x80 && !(*at >= 'A' && *at <= 'Z') && !(*at >= '0' && *at <= '9'))
            *at = '_';
    }
    snprintf(channel->semantic, sizeof channel->semantic, "_%s", stem);
    for (int number = 2; has_semantic(others, channel->semantic); number++)
        snprintf(channel->semantic, sizeof channel->semantic, "_%s_%d", stem, number);
}

// glTF has no 32-bit integer attributes, so every type is written as floats.
static nm_type float_type(nm_type type) {
    if (nm_number_of(type) == NM_NUMBER_FLOAT32)
        return nm_wire_type(type);
    return nm_types[type].components == 1 ? NM_FLOAT : NM_FLOAT2;
}

static bool add_custom(const collector *into, const nm_attribute *attribute) {
    nm_gltf_channel channel = {.type = float_type(attribute->type)};
    name_channel(&channel, into->channels, attribute->name->text);
    return add_attribute(into, channel, attribute, NM_GLTF_AS_IS);
}

static bool is_listed(nm_gltf *gltf, nm_gltf_role role, const nm_attribute *attribute) {
    const nm_gltf_selection *selection = &gltf->options->selections[role];
    for (int i = 0; i < selection->count; i++) {
        if (strcmp(selection->names[i], attribute->name->text) == 0) {
            gltf->found_names[role][i] = true;
            return true;
        }
    }
    return false;
}

static bool is_written_as(const collector *into, const nm_attribute *attribute, const numbered_role *as) {
    if (!into->gltf->options->selections[as->role].all)
        return nm_can_convert(attribute->type, as->type) && is_listed(into->gltf, as->role, attribute);
    return suits(into->component, attribute, as) || attribute == find_active(into->component, as);
}

// What the file does not show in some other way. Built-in attributes shape or shade it, all but the radius.
static bool is_left_over(const collector *into, const nm_attribute *attribute) {
    const char *name = attribute->name->text;
    bool built_in = nm_builtin_find(into->component->kind, name) || strcmp(name, "custom_normal") == 0;
    return !is_hidden(into->component, attribute) && (!built_in || strcmp(name, "radius") == 0) &&
           !is_written_as(into, attribute, &uv_role) && !is_written_as(into, attribute, &color_role);
}

static bool add_selected(const collector *into) {
    NM_TRY(add_role(into, &uv_role) && add_role(into, &color_role));
    bool all = into->gltf->options->selections[NM_GLTF_ATTRIBUTES].all;
    NM_EACH_ATTRIBUTE (attribute, into->component)
        if (all ? is_left_over(into, attribute) : is_listed(into->gltf, NM_GLTF_ATTRIBUTES, attribute))
            NM_TRY(add_custom(into, attribute));
    return true;
}

static bool add_positions(const collector *into, const nm_float3 *positions) {
    return add_channel(into, (nm_gltf_channel){"POSITION", positions, NM_VECTOR, NM_POINT}, NM_GLTF_AS_POSITION);
}

bool nm_gltf_is_flat(const nm_mesh *mesh) {
    return nm_shading_domain(mesh) == NM_FACE && !nm_attribute_find(mesh, "custom_normal");
}

static bool add_normals(const collector *into) {
    nm_ctx *ctx = into->gltf->ctx;
    const nm_mesh *mesh = into->component;
    nm_gltf_normals wanted = into->gltf->options->normals;
    if (wanted == NM_GLTF_NEVER || (wanted == NM_GLTF_UNLESS_FLAT && nm_gltf_is_flat(mesh)))
        return true;
    nm_domain domain = nm_shading_domain(mesh);
    NM_AUTO const nm_float3 *normals = domain == NM_POINT  ? nm_vert_normals(ctx, mesh)
                                       : domain == NM_FACE ? nm_face_normals(ctx, mesh)
                                                           : nm_corner_normals(ctx, mesh);
    return add_channel(into, (nm_gltf_channel){"NORMAL", normals, NM_VECTOR, domain}, NM_GLTF_AS_NORMAL);
}

bool nm_gltf_channels_of(nm_gltf *gltf, nm_gltf_channels *out, const nm_component *component) {
    collector into = {gltf, out, component, component->size[NM_POINT]};
    if (component->kind != NM_CURVES)
        return add_positions(&into, nm_positions(component)) && add_selected(&into);
    NM_AUTO const int32_t *offsets = nm_evaluated_offsets(gltf->ctx, component);
    NM_TRY(offsets);
    into.points = offsets[component->size[NM_CURVE]];
    NM_AUTO const nm_float3 *positions = nm_evaluated_positions(gltf->ctx, component);
    return add_positions(&into, positions) && add_selected(&into);
}

bool nm_gltf_face_channels(nm_gltf *gltf, nm_gltf_channels *out, const nm_mesh *mesh) {
    const collector into = {gltf, out, mesh, mesh->size[NM_POINT], .surface = true};
    return add_positions(&into, nm_positions(mesh)) && add_normals(&into) && add_selected(&into);
}

bool nm_gltf_corner_channels(nm_gltf *gltf, nm_gltf_channels *out, const nm_mesh *mesh, const nm_float3 *positions,
                             const nm_float3 *normals) {
    NM_TRY(NM_RESERVE(gltf->ctx, out->items, 2));
    out->items[out->count++] = (nm_gltf_channel){"POSITION", nm_retain(positions), NM_VECTOR, NM_CORNER};
    out->items[out->count++] = (nm_gltf_channel){"NORMAL", nm_retain(normals), NM_VECTOR, NM_CORNER};
    return add_selected(&(collector){gltf, out, mesh, mesh->size[NM_POINT], .surface = true});
}

bool nm_gltf_has_channel_on(const nm_gltf_channels *channels, nm_domain domain) {
    for (int i = 0; i < channels->count; i++)
        if (channels->items[i].domain == domain)
            return true;
    return false;
}

bool nm_gltf_selects_for_instances(nm_gltf *gltf, const nm_instances *instances, const nm_attribute *attribute) {
    if (gltf->options->selections[NM_GLTF_INSTANCE_ATTRIBUTES].all)
        return !is_hidden(instances, attribute);
    return attribute != instances->attributes && is_listed(gltf, NM_GLTF_INSTANCE_ATTRIBUTES, attribute);
}

bool nm_gltf_instance_channels(nm_gltf *gltf, nm_gltf_channels *out, const nm_instances *instances) {
    const collector into = {gltf, out, instances};
    NM_EACH_ATTRIBUTE (attribute, instances)
        if (nm_gltf_selects_for_instances(gltf, instances, attribute))
            NM_TRY(add_custom(&into, attribute));
    return true;
}
