// Tells the field of an anonymous attribute from others.
#pragma once

#include "core/fields/value.h"

// The attribute's name, borrowed, if the value is a field that only reads it; else NULL.
const nm_name *nm_anonymous_attribute_of(const nm_value *value);
