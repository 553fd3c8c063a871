// GeometryLoop and the For Each zone, as the one parallel map. The map only gathers a list for each result: choosing
// the elements, reading them, and joining or storing the results are steps of their own.
#include "core/fields/elements.h"
#include "core/graph/lower/lower.h"

enum { IN_GEOMETRY, IN_SELECTION, IN_FIRST_ITEM };

static const nm_elements *elements_in(const nm_call *call) {
    return nm_in_block(call, 0);
}

static bool run_select(const nm_step *step, nm_call *call) {
    const nm_geometry *geometry = nm_in_block(call, IN_GEOMETRY);
    NM_AUTO const nm_geometry *empty = geometry ? NULL : nm_geometry_new(call->ctx);
    geometry = geometry ? geometry : empty;
    NM_TRY(geometry);
    const nm_value *selection = nm_in(call, IN_SELECTION);
    const nm_elements *elements = step->option == NM_DOMAIN_COUNT
                                      ? nm_elements_select_references(call->ctx, geometry, selection)
                                      : nm_elements_select(call->ctx, geometry, (nm_domain)step->option, selection);
    bool is_zone = step->node->type->role == NM_ROLE_FOR_EACH;
    if (is_zone && elements && nm_elements_count(elements) == 0 && !nm_geometry_is_empty(geometry))
        nm_warn_at(call->ctx, &step->place, "The geometry has no selected element on this domain.");
    return elements && nm_out(call, 0, NM_VALUE(NM_OPAQUE, block, elements)) &&
           nm_out(call, 1, NM_VALUE(NM_INT, i, nm_elements_count(elements)));
}

// `mode` is a domain, or NM_DOMAIN_COUNT for references.
static nm_enclosure open_map(const nm_lowering *l, int32_t geometry, int32_t selection, int mode) {
    const nm_shape shapes[] = {nm_single(NM_OPAQUE), nm_single(NM_INT)};
    const nm_step step = {.run = run_select,
                          .operand_count = 2,
                          .output_count = 2,
                          .place = l->node->place,
                          .node = l->node,
                          .option = mode};
    int32_t selected[2];
    nm_build_steps(l->builder, selected, shapes, l->around->region, step, NM_OPERANDS(geometry, selection));
    nm_enclosure map = nm_open_loop(l, NM_STEP_MAP, selected[1]);
    map.elements = selected[0];
    return map;
}

static bool run_index(const nm_step *step, nm_call *call) {
    (void)step;
    return nm_out(call, 0, NM_VALUE(NM_INT, i, nm_elements_index(elements_in(call), nm_in_int(call, 1))));
}

static bool run_element(const nm_step *step, nm_call *call) {
    (void)step;
    const nm_geometry *element = nm_elements_geometry(call->ctx, elements_in(call), nm_in_int(call, 1));
    return element && nm_out(call, 0, NM_VALUE(NM_GEOMETRY, block, element));
}

static int32_t element_geometry(const nm_lowering *l, const nm_enclosure *map) {
    return NM_LOWER_STEP(l, nm_single(NM_GEOMETRY), run_element, map->elements, map->index);
}

static bool run_evaluate(const nm_step *step, nm_call *call) {
    const nm_list *values = nm_elements_evaluate(call->ctx, elements_in(call), nm_in(call, 1));
    return !nm_failed(call->ctx) && nm_out(call, 0, NM_LIST_VALUE(step->output_types[0], values));
}

static bool run_evaluate_one(const nm_step *step, nm_call *call) {
    (void)step;
    return nm_elements_evaluate_one(call->ctx, call->outputs, elements_in(call), nm_in_int(call, 1), nm_in(call, 2));
}

// A field that is the same in every iteration is evaluated for all of them at once, outside.
static int32_t at_element(const nm_lowering *l, const nm_enclosure *map, int32_t field) {
    nm_shape shape = nm_operand_shape(l->builder, field);
    if (!(shape.forms & NM_AS_FIELD))
        return field;
    if (nm_operand_varies(l->builder, field, map->region))
        return NM_LOWER_STEP(l, nm_single(shape.type), run_evaluate_one, map->elements, map->index, field);
    int32_t values = NM_LOWER_STEP(l, ((nm_shape){shape.type, NM_AS_LIST}), run_evaluate, map->elements, field);
    return nm_lower_member(l, nm_single(shape.type), values, map->index);
}

static bool run_name(const nm_step *step, nm_call *call) {
    const nm_name *name = nm_name_anonymous(call->ctx);
    return name && nm_out(call, 0, NM_VALUE(NM_OPAQUE, block, name)) &&
           nm_field_anonymous(call->ctx, &call->outputs[1], name, step->output_types[1]);
}

// Makes one of the node's outputs the field of a new anonymous attribute, and gives the name. Absent if nothing reads
// it.
static int32_t attribute_for(const nm_lowering *l, int output) {
    const nm_port *port = &l->node->outputs[output];
    if (!port->linked)
        return NM_NOTHING;
    if (port->list || port->type > NM_MATRIX) {
        nm_refuse_node(l, NM_WRONG_TYPE, "The output '%s' would be an attribute, which cannot have the type %s%s.",
                       port->label, nm_types[port->type].name, port->list ? "[]" : "");
        return NM_NOTHING;
    }
    const nm_shape shapes[] = {nm_single(NM_OPAQUE), {port->type, NM_AS_FIELD}};
    const nm_step step = {.run = run_name, .output_count = 2, .place = l->node->place, .pinned = true};
    int32_t made[2];
    nm_build_steps(l->builder, made, shapes, l->around->region, step, NULL);
    l->outputs[output] = made[1];
    return made[0];
}

static bool run_inherit(const nm_step *step, nm_call *call) {
    (void)step;
    NM_AUTO nm_geometry *generated = (nm_geometry *)nm_take_input(call, 2).as.block;
    return nm_elements_inherit(call->ctx, &generated, elements_in(call), nm_in_int(call, 1)) &&
           nm_out(call, 0, NM_VALUE(NM_GEOMETRY, block, NM_TAKE(generated)));
}

static bool run_capture(const nm_step *step, nm_call *call) {
    NM_AUTO nm_geometry *generated = nm_take_geometry(call, 0);
    return generated &&
           nm_capture_generated(call->ctx, generated, (nm_domain)step->option, nm_in_block(call, 1), nm_in(call, 2)) &&
           nm_out_geometry(call, 0, NM_TAKE(generated));
}

static int32_t inherit(const nm_lowering *l, const nm_enclosure *map, int32_t generated) {
    return NM_LOWER_STEP(l, nm_single(NM_GEOMETRY), run_inherit, map->elements, map->index, generated);
}

static int32_t capture(const nm_lowering *l, int32_t generated, int32_t name, int32_t value, nm_domain domain) {
    const nm_step step = {.run = run_capture, .operand_count = 3, .place = l->node->place, .option = domain};
    return nm_build_step(l->builder, nm_single(NM_GEOMETRY), l->around->region, step,
                         NM_OPERANDS(generated, name, value));
}

static bool run_join(const nm_step *step, nm_call *call) {
    (void)step;
    const nm_geometry *joined = nm_elements_join(call->ctx, elements_in(call), nm_in(call, 1)->as.list);
    return joined && nm_out(call, 0, NM_VALUE(NM_GEOMETRY, block, joined));
}

// From `first_output` on, the node's geometry outputs hold what an iteration generates. Closes the map, and joins them.
static int32_t close_map(const nm_lowering *l, const nm_enclosure *map, int first_output, int32_t effects) {
    const nm_port *ports = l->node->outputs;
    l->builder->regions[map->region].effects = effects;
    int channel = l->builder->regions[map->region].channel_count;
    for (int i = first_output; i < l->node->output_count; i++) {
        if (ports[i].type == NM_GEOMETRY)
            nm_region_generate(l->builder, map->region, NM_NOTHING, l->outputs[i], false);
    }
    int32_t first = nm_close_loop(l, map);
    for (int i = first_output; i < l->node->output_count; i++) {
        if (ports[i].type == NM_GEOMETRY)
            l->outputs[i] = NM_LOWER_STEP(l, nm_single(NM_GEOMETRY), run_join, map->elements, first + channel++);
    }
    return first;
}

static void pass_in_elements(const nm_lowering *l, const nm_enclosure *map, nm_instance *body) {
    for (int i = 0; i < body->group->input_count; i++) {
        const nm_parameter *input = &body->group->inputs[i];
        int32_t value = nm_resolve(l->c, l->scope, &l->node->inputs[IN_FIRST_ITEM + i], l->node->place);
        if (!input->socket.field && !input->socket.list)
            value = at_element(
                l, map, nm_build_guard(l->builder, value, NM_AS_SINGLE | NM_AS_FIELD, l->node->place, input->name));
        body->inputs[i] = nm_term_of(nm_lower_argument(l->builder, value, input, l->node->place));
    }
}

static int32_t body_output(const nm_lowering *l, nm_instance *body, int output) {
    return nm_build_guard(l->builder, nm_resolve_output(l->c, body, output), NM_AS_SINGLE | NM_AS_FIELD, l->node->place,
                          body->group->outputs[output].name);
}

static void capture_output(const nm_lowering *l, nm_instance *body, int output) {
    const nm_group *group = body->group;
    int32_t name = attribute_for(l, output);
    if (name == NM_NOTHING)
        return;
    int32_t value = body_output(l, body, output);
    for (int i = 0; i < group->output_count; i++) {
        if (group->outputs[i].socket.type == NM_GEOMETRY)
            l->outputs[i] = capture(l, l->outputs[i], name, value, group->outputs[output].domain);
    }
}

void nm_lower_geometry_loop(nm_lowering *l) {
    const nm_group *group = l->node->group;
    int32_t geometry = nm_lower_input(l, IN_GEOMETRY);
    const nm_enclosure map = open_map(l, geometry, nm_lower_input(l, IN_SELECTION),
                                      l->node->settings[nm_setting_find(l->node->type, "mode")].as.i);
    nm_instance *body = nm_inline(l->c, l->scope, l->index, &map);
    if (!body)
        return;
    pass_in_elements(l, &map, body);
    for (int i = 0; i < group->output_count; i++) {
        if (group->outputs[i].socket.type == NM_GEOMETRY && !group->outputs[i].socket.list)
            l->outputs[i] = inherit(l, &map, body_output(l, body, i));
        else if (group->outputs[i].socket.type == NM_GEOMETRY)
            nm_refuse_node(l, NM_WRONG_TYPE, "The output '%s' is a list, which cannot be joined.",
                           group->outputs[i].name);
    }
    for (int i = 0; i < group->output_count; i++) {
        if (group->outputs[i].socket.type != NM_GEOMETRY)
            capture_output(l, body, i);
    }
    const nm_node *control = nm_gather_controls(l->c, body).first;
    if (control) {
        nm_fail(l->c->ctx, NM_MISPLACED_NODE, "%s cannot end the GeometryLoop '%s', whose iterations run side by side.",
                control->type->label, l->node->place.node);
        nm_blame(l->c->ctx, &control->place);
    }
    close_map(l, &map, 0, nm_resolve_effects(l->c, body, -1));
}

static bool run_store(const nm_step *step, nm_call *call) {
    const nm_value *values = nm_in(call, 3);
    (void)step;
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, 1);
    return geometry &&
           nm_elements_store(call->ctx, geometry, elements_in(call), nm_in_block(call, 2), values->type,
                             values->as.list) &&
           nm_out_geometry(call, 0, NM_TAKE(geometry));
}

// A field item belongs to the geometry item before it. Item i is the zone's input i, and its output i + 1.
static void generate_items(const nm_lowering *l, const nm_enclosure *map, int first_item) {
    int32_t *generated = NULL;
    for (int i = first_item; i < l->node->input_count; i++) {
        const nm_port *port = &l->node->inputs[i];
        if (port->type == NM_GEOMETRY) {
            generated = &l->outputs[i + 1];
            *generated = inherit(l, map, nm_lower_input(l, i));
            continue;
        }
        int32_t name = generated ? attribute_for(l, i + 1) : NM_NOTHING;
        if (generated && name != NM_NOTHING)
            *generated = capture(l, *generated, name, nm_lower_input(l, i), port->domain);
    }
}

void nm_lower_for_each(nm_lowering *l) {
    enum { OUT_INDEX, OUT_ELEMENT, OUT_FIRST_ITEM };
    const nm_node *node = l->node;
    int main_count = node->settings[nm_setting_find(node->type, "main_items")].as.i;
    int32_t geometry = nm_lower_zone_input(l, IN_GEOMETRY);
    const nm_enclosure map = open_map(l, geometry, nm_lower_zone_input(l, IN_SELECTION),
                                      node->settings[nm_setting_find(node->type, "domain")].as.i);
    int32_t *names = nm_compiler_alloc(l->c, main_count, sizeof *names);
    nm_term *given = nm_enter_zone(l, &map);
    if (!given || !names)
        return;
    given[OUT_INDEX] = nm_term_of(NM_LOWER_STEP(l, nm_single(NM_INT), run_index, map.elements, map.index));
    given[OUT_ELEMENT] = nm_term_of(element_geometry(l, &map));
    for (int i = IN_FIRST_ITEM; i < l->scope->group->nodes[node->pair].input_count; i++)
        given[OUT_FIRST_ITEM + i - IN_FIRST_ITEM] = nm_term_of(at_element(l, &map, nm_lower_zone_input(l, i)));
    for (int i = 0; i < main_count; i++) {
        names[i] = attribute_for(l, i + 1);
        if (names[i] != NM_NOTHING)
            nm_region_generate(l->builder, map.region, NM_NOTHING,
                               nm_resolve(l->c, l->scope, &node->inputs[i], node->place), false);
    }
    generate_items(l, &map, main_count);
    int32_t values = close_map(l, &map, 1 + main_count, nm_leave_zone(l));
    for (int i = 0; i < main_count; i++) {
        if (names[i] != NM_NOTHING)
            geometry = NM_LOWER_STEP(l, nm_single(NM_GEOMETRY), run_store, map.elements, geometry, names[i], values++);
    }
    l->outputs[0] = geometry;
}

// The serial loops in between do not hide it, but a function does.
static const nm_enclosure *enclosing_map(const nm_lowering *l) {
    const nm_enclosure *loop = l->around;
    while (loop->index != NM_NOTHING && loop->elements == NM_NOTHING)
        loop = loop->outer;
    if (loop->elements != NM_NOTHING)
        return loop;
    nm_refuse_node(l, NM_MISPLACED_NODE, "%s is outside any GeometryLoop. A function sees none, wherever it is called.",
                   l->node->type->name);
    return NULL;
}

void nm_lower_element_geometry(nm_lowering *l) {
    const nm_enclosure *map = enclosing_map(l);
    l->outputs[0] = map ? element_geometry(l, map) : NM_NOTHING;
}

void nm_lower_at_element(nm_lowering *l) {
    const nm_enclosure *map = enclosing_map(l);
    l->outputs[0] = map ? at_element(l, map, nm_lower_input(l, 0)) : NM_NOTHING;
}
