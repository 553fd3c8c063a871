// A mode of a node type is a choice for each of its enumerations, switches and menus, as its declaration lists them.
#pragma once

#include "core/graph/node_type.h"

#include <jansson.h>

enum { MOST_AXES = 12, MOST_CHOICES = 64 };

typedef struct axis {
    const char *name;
    const nm_setting *setting; // NULL for a menu input
    int count;
    const char *names[MOST_CHOICES]; // NULL for switches and sets of flags
} axis;

typedef struct modes {
    axis axes[MOST_AXES];
    int axis_count;
    int count;
} modes;

void list_modes(modes *out, const nm_node_type *type);
int choice_in(const modes *all, int mode, int axis_index);
// The literal of that choice.
json_t *spell_choice(const axis *along, int choice);
