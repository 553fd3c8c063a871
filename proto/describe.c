#include "proto/describe.h"

#include "core/fields/list.h"
#include "core/graph/menus.h"
#include "proto/describe_functions.h"

#include <stdio.h>
#include <stdlib.h>

// The shortest decimal that reads back as this float.
static json_t *describe_float(float value) {
    if (!isfinite(value))
        return json_string(isnan(value) ? "nan" : value > 0 ? "inf" : "-inf");
    char text[32];
    for (int digits = 1; digits <= 9; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtof(text, NULL) == value)
            break;
    }
    return json_real(strtod(text, NULL));
}

static json_t *describe_floats(const nm_value *value) {
    json_t *list = json_array();
    for (int i = 0; i < nm_types[value->type].components; i++)
        json_array_append_new(list, describe_float((&value->as.matrix.m[0][0])[i]));
    return list;
}

json_t *nm_describe_geometry(const nm_geometry *geometry) {
    json_t *counts = json_object();
    const nm_component *part = geometry ? nm_part(geometry, NM_MESH) : NULL;
    if (part)
        json_object_set_new(counts, "mesh",
                            json_pack("{si si si}", "vertices", part->size[NM_POINT], "edges", part->size[NM_EDGE],
                                      "faces", part->size[NM_FACE]));
    part = geometry ? nm_part(geometry, NM_CURVES) : NULL;
    if (part)
        json_object_set_new(counts, "curves",
                            json_pack("{si si}", "points", part->size[NM_POINT], "curves", part->size[NM_CURVE]));
    part = geometry ? nm_part(geometry, NM_POINTS) : NULL;
    if (part)
        json_object_set_new(counts, "points", json_pack("{si}", "points", part->size[NM_POINT]));
    part = geometry ? nm_part(geometry, NM_INSTANCES) : NULL;
    if (part)
        json_object_set_new(counts, "instances", json_pack("{si}", "instances", part->size[NM_INSTANCE]));
    return counts;
}

static json_t *describe_single(const nm_value *value) {
    const void *block = value->as.block;
    switch (value->type) {
    case NM_FLOAT:
        return describe_float(value->as.f);
    case NM_INT:
        return json_integer(value->as.i);
    case NM_BOOL:
        return json_boolean(value->as.i);
    case NM_VECTOR:
    case NM_COLOR:
    case NM_ROTATION:
    case NM_MATRIX:
        return describe_floats(value);
    case NM_INT_VECTOR:
        return json_pack("[iii]", value->as.int_vector.x, value->as.int_vector.y, value->as.int_vector.z);
    case NM_MENU:
        return json_string(value->as.menu.name ? value->as.menu.name : "");
    case NM_STRING:
        return json_string(block ? block : "");
    case NM_MATERIAL:
        return block ? json_string(((const nm_material *)block)->name) : json_null();
    case NM_OBJECT:
        return block ? json_string(((const nm_object *)block)->name) : json_null();
    case NM_COLLECTION:
        return block ? json_string(((const nm_collection *)block)->name) : json_null();
    case NM_IMAGE:
    case NM_FONT:
        return block ? json_string(((const nm_resource *)block)->name) : json_null();
    default:
        return json_null();
    }
}

static json_t *summarise_geometry(const nm_value *value) {
    return nm_describe_geometry(value->as.block);
}

// Of each member if it is a list, which as a literal holds single values.
static json_t *describe_each(const nm_value *value, json_t *(*describe)(const nm_value *)) {
    if (!value->is_list)
        return describe(value);
    json_t *members = json_array();
    for (int i = 0; i < nm_list_count(value->as.list); i++) {
        NM_AUTO_VALUE member = nm_list_get(value->as.list, i);
        json_array_append_new(members, describe(&member));
    }
    return members;
}

json_t *nm_describe_value(const nm_value *value) {
    return describe_each(value, describe_single);
}

json_t *nm_describe_options(const nm_options *options) {
    json_t *names = json_array();
    for (int i = 0; i < options->count; i++) {
        if (options->names[i])
            json_array_append_new(names, json_string(options->names[i]));
    }
    return names;
}

json_t *nm_describe_milliseconds(double seconds) {
    return json_real(round(seconds * 1e6) / 1e3);
}

json_t *nm_describe_warnings(const nm_warning *warnings, int count) {
    static const char *const severities[] = {
        [NM_SEVERITY_ERROR] = "error", [NM_SEVERITY_WARNING] = "warning", [NM_SEVERITY_INFO] = "info"};
    json_t *list = json_array();
    for (const nm_warning *warning = warnings; count > 0; warning++, count--) {
        json_t *iteration = warning->loop_count ? json_array() : NULL;
        for (int i = 0; i < warning->loop_count; i++)
            json_array_append_new(iteration, json_integer(warning->iteration[i]));
        json_array_append_new(list, json_pack("{ss* ss* ss ss sI so*}", "group", warning->place.group, "node",
                                              warning->place.node, "message", warning->message, "severity",
                                              severities[warning->severity], "count", (json_int_t)warning->count,
                                              "iteration", iteration));
    }
    return list;
}

static json_t *describe_bound(const nm_parameter *input, double bound) {
    if (!isfinite((float)bound))
        return NULL;
    bool is_int = input->socket.type == NM_INT && fabs(bound) <= (double)INT32_MAX + 1 && bound == floor(bound);
    return is_int ? json_integer((json_int_t)bound) : describe_float((float)bound);
}

json_t *nm_describe_parameter(const nm_parameter *parameter) {
    return json_pack("{ss ss+ ss* ss* ss*}", "name", parameter->name, "type", nm_types[parameter->socket.type].name,
                     parameter->socket.list ? "[]" : "", "subtype", parameter->subtype, "description",
                     parameter->description, "panel", parameter->panel);
}

json_t *nm_describe_input(const nm_parameter *input, nm_options menu) {
    const nm_value initial = nm_menu_is_unset(&input->initial) ? nm_menu_first(menu) : input->initial;
    json_t *json = nm_describe_parameter(input);
    if (input->contract)
        json_object_set_new(json, "contract", json_string(input->contract->name));
    if (input->socket.implicit)
        json_object_set_new(json, "default_input", json_string(nm_implicit_names[input->socket.implicit]));
    else if (input->function_default)
        json_object_set_new(json, "default", json_loads(input->function_default, 0, NULL));
    else if (input->socket.type == NM_GEOMETRY)
        json_object_set_new(json, "default_summary", describe_each(&initial, summarise_geometry));
    else
        json_object_set_new(json, "default", nm_describe_value(&initial));
    // jansson sets nothing when it is given no value.
    json_object_set_new(json, "min", describe_bound(input, input->min));
    json_object_set_new(json, "max", describe_bound(input, input->max));
    if (input->socket.type == NM_MENU)
        json_object_set_new(json, "items", nm_describe_options(&menu));
    return json;
}

json_t *nm_describe_interface(nm_ctx *ctx, const nm_plan *plan) {
    const nm_group *group = plan->graph->main;
    json_t *inputs = json_array();
    for (int i = 0; i < group->input_count; i++)
        json_array_append_new(inputs, nm_describe_input(&group->inputs[i], plan->menus[i]));
    json_t *outputs = json_array();
    for (int i = 0; i < group->output_count; i++)
        json_array_append_new(outputs, nm_describe_parameter(&group->outputs[i]));
    json_t *interface = json_pack("{ss ss* so so}", "name", group->name, "description", group->description, "inputs",
                                  inputs, "outputs", outputs);
    if (plan->reads_time)
        json_object_set_new(interface, "reads_time", json_true());
    nm_describe_functions(ctx, interface, plan->graph);
    return interface;
}
