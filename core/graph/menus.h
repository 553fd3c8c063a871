// A menu's items are defined by the node that reads it, so they flow backwards along links.
#pragma once

#include "core/graph/plan.h"

// Fails if `value` names an item that the menu lacks.
NM_CHECKED bool nm_menu_check(nm_ctx *ctx, const nm_value *value, nm_options menu, const char *socket);

// Fills plan->menus, and checks the constants that reach a menu through switches.
NM_CHECKED bool nm_menus_trace(nm_ctx *ctx, nm_plan *plan);
