// Properties of the function nodes' kernels that recorded answers cannot show.
#include "core/graph/registry.h"
#include "core/kernels/hash.h"
#include "tests/c/harness.h"

enum { COUNT = 21, PADDED = 32, MAX_SOCKETS = 16, MAX_LANES = 16, MAX_SETTINGS = 8 };

typedef struct sockets {
    uint32_t bits[MAX_SOCKETS][MAX_LANES][PADDED];
    void *lanes[MAX_SOCKETS][MAX_LANES];
    void *const *available[MAX_SOCKETS];
    nm_type types[MAX_SOCKETS];
} sockets;

typedef struct bench {
    const nm_node_type *type;
    nm_value settings[MAX_SETTINGS];
    sockets in, out;
} bench;

static uint32_t draw(void) {
    static uint32_t drawn;
    return nm_hash1(drawn++);
}

// Mostly ordinary numbers, and often ones that take a kernel's rarer paths.
static uint32_t draw_value(nm_type type) {
    static const float awkward[] = {0, 0, 1, -1, 0.5f, 2e5f, -3e9f, 1e30f, INFINITY, NAN};
    if (type == NM_BOOL || type == NM_INT)
        return type == NM_BOOL ? draw() % 2 : (uint32_t)((int32_t)draw() >> draw() % 32);
    return nm_float_bits(draw() % 5 ? nm_hash_to_unit(draw()) * 5 - 2 : awkward[draw() % NM_COUNT_OF(awkward)]);
}

static void lay_out(sockets *s, nm_sockets declared, const bench *b) {
    for (int socket = 0; socket < declared.count; socket++) {
        s->types[socket] = nm_socket_type(&declared.at[socket], b->type, b->settings);
        s->available[socket] = s->types[socket] == NM_NONE ? NULL : s->lanes[socket];
        for (int lane = 0; lane < nm_types[s->types[socket]].lanes; lane++) {
            s->lanes[socket][lane] = s->bits[socket][lane];
            for (int i = 0; i < PADDED; i++)
                s->bits[socket][lane][i] = draw_value(s->types[socket]);
        }
    }
}

static void choose_at_random(nm_value *value, const nm_setting *setting) {
    if (setting->type == NM_BOOL) {
        value->as.i = (int32_t)(draw() % 2);
        return;
    }
    if (setting->options.count == 0)
        return;
    do
        value->as.menu.id = (int32_t)(draw() % setting->options.count);
    while (!setting->options.names[value->as.menu.id]);
    value->as.menu.name = setting->options.names[value->as.menu.id];
}

static void set_up(bench *b, const nm_node_type *type, bool random_settings) {
    b->type = type;
    for (int i = 0; i < type->settings.count; i++) {
        const nm_setting *setting = &type->settings.at[i];
        b->settings[i] = nm_setting_initial(setting);
        if (random_settings)
            choose_at_random(&b->settings[i], setting);
    }
    lay_out(&b->in, type->inputs, b);
    lay_out(&b->out, type->outputs, b);
}

static nm_kernel *kernel_of(const bench *b) {
    return b->type->pick_kernel ? b->type->pick_kernel(b->settings) : b->type->kernel;
}

static void run(bench *b, int count, uint64_t wanted) {
    kernel_of(b)(&(nm_batch){.count = count,
                             .in = (const void *const *const *)b->in.available,
                             .out = b->out.available,
                             .wanted = wanted,
                             .settings = b->settings});
}

static bool is_nan(uint32_t bits, nm_type type) {
    return type != NM_INT && (bits & INT32_MAX) > 0x7f800000;
}

// Moves an element to the front, among strangers, and asks for one output.
static void check_alone(bench *b, const sockets *in, const sockets *out, int element) {
    lay_out(&b->in, b->type->inputs, b);
    for (int socket = 0; socket < b->type->inputs.count; socket++)
        for (int lane = 0; lane < MAX_LANES; lane++)
            b->in.bits[socket][lane][0] = in->bits[socket][lane][element];
    int output = element % b->type->outputs.count;
    run(b, 1, 1U << output);
    for (int lane = 0; lane < nm_types[out->types[output]].lanes; lane++) {
        uint32_t alone = b->out.bits[output][lane][0], together = out->bits[output][lane][element];
        ck_assert_msg(alone == together || (is_nan(alone, out->types[output]) && is_nan(together, out->types[output])),
                      "%s, output %d: %08x alone, %08x in a batch", b->type->name, output, alone, together);
    }
}

// Only the reader of documents can make a ramp or a curve mapping.
static bool needs_a_document(const nm_node_type *type) {
    return type->settings.count > 0 && type->settings.at[0].type == NM_OPAQUE;
}

NM_TEST(an_element_depends_on_neither_its_neighbours_nor_the_outputs_wanted) {
    static bench b;
    static sockets in, out;
    int checked = 0;
    for (int index = 0; index < nm_node_type_count(); index++) {
        const nm_node_type *type = nm_node_type_at(index);
        bool is_function = strncmp(type->name, "Shader", 6) == 0 || strncmp(type->name, "Function", 8) == 0;
        if (!is_function || !(type->kernel || type->pick_kernel) || needs_a_document(type))
            continue;
        for (int trial = 0; trial < (type->settings.count ? 120 : 4); trial++) {
            set_up(&b, type, true);
            if (!kernel_of(&b))
                continue;
            run(&b, COUNT, UINT64_MAX);
            in = b.in, out = b.out;
            for (int element = trial % 3; element < COUNT; element += 3, checked++)
                check_alone(&b, &in, &out, element);
        }
    }
    ck_assert_int_gt(checked, 10000);
}

static uint32_t voronoi_distance(float detail) {
    static bench b;
    set_up(&b, nm_node_type_find("TexVoronoi"), false);
    for (int socket = 0; socket < b.type->inputs.count; socket++) {
        const nm_socket *declared = &b.type->inputs.at[socket];
        for (int lane = 0; lane < 3; lane++)
            b.in.bits[socket][lane][0] = nm_float_bits(strcmp(declared->id, "Detail") == 0 ? detail : 1);
    }
    run(&b, 1, 1);
    return b.out.bits[0][0][0];
}

// Blender would never finish.
NM_TEST(voronoi_stops_at_a_detail_of_32) {
    ck_assert_uint_lt(voronoi_distance(31), voronoi_distance(32));
    ck_assert_uint_eq(voronoi_distance(1e9f), voronoi_distance(32));
    ck_assert_uint_eq(voronoi_distance(INFINITY), voronoi_distance(32));
}
