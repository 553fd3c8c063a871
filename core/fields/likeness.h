// Recognises fields that different nodes have built the same way, so that a program computes them once.
#pragma once

#include "core/fields/field_node.h"

// For a field that is complete but for this.
uint32_t nm_field_likeness(const nm_field *field);

// Whether they do the same to the same single values. Operands that are fields are left for the caller to compare.
bool nm_same_operation(const nm_field *a, const nm_field *b);
