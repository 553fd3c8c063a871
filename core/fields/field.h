// A field is a recipe for a value on every element: a graph of kernels over sources that read geometry. Nodes build
// fields as they run; evaluate.h compiles them to bytecode and runs them.
#pragma once

#include "core/fields/value.h"

// A kernel's work: `count` elements, each socket's components in separate lanes of 32-bit numbers (booleans are 0 or
// 1). Lanes are padded to whole vectors with arbitrary bits, which a kernel may read and overwrite but must not trap on
// or index by. Outputs never alias inputs. Single values run through the same kernel, with a count of one.
typedef struct nm_batch {
    int count;
    const void *const *const *in; // [socket][lane]; unavailable sockets are NULL
    void *const *const *out;
    uint64_t uniform; // bit n: input n is the same for all elements
    uint64_t wanted;  // bit n: output n is read. The others may be written or not.
    const nm_value *settings;
    const void *data;
    nm_ctx *ctx; // for a slow kernel to poll; NULL for single values
} nm_batch;

typedef void nm_kernel(const nm_batch *batch);

typedef struct nm_function {
    nm_kernel *kernel;        // NULL hands the input lanes on as the output lanes, which costs nothing
    const nm_value *settings; // borrowed from the graph
    const void *data;         // a counted block that fields keep alive, or NULL
    int input_count;
    int output_count;            // at most 64
    const nm_type *output_types; // NM_NONE where unavailable
    bool is_slow;                // takes about a microsecond an element, so that few are worth a thread
} nm_function;

// Computes the outputs now if every input is a single value, and otherwise makes them fields.
// An input of type NM_NONE is unavailable.
NM_CHECKED bool nm_apply(nm_ctx *ctx, nm_value *outputs, const nm_function *function, const nm_value *const *inputs);

// Whether a link converts between these socket types, and the conversion, for fields and single values alike.
bool nm_link_converts(nm_type from, nm_type to);
NM_CHECKED bool nm_value_convert(nm_ctx *ctx, nm_value *out, nm_type to, const nm_value *value);

// The elements that a field is evaluated on. With no component, only Index has a meaning.
typedef struct nm_scope {
    const nm_component *component;
    nm_domain domain;
    int size;
} nm_scope;

static inline nm_scope nm_scope_of(const nm_component *component, nm_domain domain) {
    return (nm_scope){component, domain, component->size[domain]};
}

// The leaf of a field, which reads geometry.
typedef struct nm_source nm_source;

// Gives a column of the source's type for the whole scope. Leaving it empty means the type's default.
// It is called only for scopes that have elements and, unless the source is `standalone`, a component.
// A field of strings is always a source, and the data of its column is a list.
typedef bool nm_source_reader(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope);

struct nm_source {
    nm_source_reader *read;
    nm_type type;
    bool index_by_default; // an empty column means the index instead, and `read` may be NULL
    bool standalone;       // it reads no component itself
    int option;            // for the reader
    const void *data;      // for the reader: a counted block that the field keeps alive, or NULL
    nm_value arguments[2]; // for the reader: values that the field keeps alive
};

// Shares the source's data and arguments. Equal sources in one evaluation are read once.
NM_CHECKED bool nm_field_from_source(nm_ctx *ctx, nm_value *out, const nm_source *source);
