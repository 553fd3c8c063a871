#include "tests/properties/modes.h"

#include <assert.h>

static void add_axis(modes *all, const char *name, const nm_setting *setting, nm_options options) {
    assert(all->axis_count < MOST_AXES && options.count <= MOST_CHOICES);
    axis *added = &all->axes[all->axis_count++];
    *added = (axis){name, setting};
    if (setting && setting->type != NM_MENU)
        added->count = setting->type == NM_BOOL ? 2 : 1 << options.count;
    for (int i = 0; (!setting || setting->type == NM_MENU) && i < options.count; i++) {
        if (options.names[i])
            added->names[added->count++] = options.names[i];
    }
    assert(added->count <= MOST_CHOICES);
    all->count *= added->count;
}

void list_modes(modes *out, const nm_node_type *type) {
    out->axis_count = 0;
    out->count = 1;
    for (const nm_setting *setting = type->settings.at; setting < type->settings.at + type->settings.count; setting++) {
        if (!setting->paired && !setting->is_item_list && (setting->options.count > 0 || setting->type == NM_BOOL))
            add_axis(out, setting->name, setting, setting->options);
    }
    for (int i = 0; i < type->inputs.count; i++) {
        if (type->inputs.at[i].options.count > 0)
            add_axis(out, type->inputs.at[i].id, NULL, type->inputs.at[i].options);
    }
}

int choice_in(const modes *all, int mode, int axis_index) {
    for (int i = 0; i < axis_index; i++)
        mode /= all->axes[i].count;
    return mode % all->axes[axis_index].count;
}

json_t *spell_choice(const axis *along, int choice) {
    if (along->names[0])
        return json_string(along->names[choice]);
    if (along->setting->type == NM_BOOL)
        return json_boolean(choice);
    json_t *flags = json_array();
    for (int i = 0; i < along->setting->options.count; i++) {
        if (choice >> i & 1)
            json_array_append_new(flags, json_string(along->setting->options.names[i]));
    }
    return flags;
}
