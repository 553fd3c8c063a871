// A menu's items are defined by the node that reads it, so they flow backwards along links.
#pragma once

#include "core/graph/builder.h"

// The default of a group's menu input that states none. It becomes the first item of the menu that it drives.
nm_value nm_menu_unset(void);
bool nm_menu_is_unset(const nm_value *value);
nm_value nm_menu_first(nm_options menu);
// What an input of the plan's group holds when it is left out. Borrowed.
nm_value nm_plan_default(const nm_plan *plan, int input);

// Fails if `value` names an item that the menu lacks.
NM_CHECKED bool nm_menu_check(nm_ctx *ctx, const nm_value *value, nm_options menu, const char *socket);

// Fills plan->menus, and checks the constants that reach a menu through switches and loops.
NM_CHECKED bool nm_menus_trace(nm_builder *builder);
