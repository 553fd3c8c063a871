#include "core/graph/registry.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// node_list.h is generated from the NM_NODE markers. A node with kernels exists once for each instruction set.
#define PLAIN_NODE(name) extern const nm_node_type nm_node_##name;
#define VECTOR_NODE(name) extern const nm_node_type NM_ISA_VARIANTS(nm_node_##name);
#include "node_list.h"
#undef PLAIN_NODE
#undef VECTOR_NODE

typedef struct entry {
    const nm_node_type *variants[NM_ISA_COUNT];
} entry;

static const entry entries[] = {
#define PLAIN_NODE(name) {{&nm_node_##name}},
#define VECTOR_NODE(name) {{NM_EACH_ISA(&, nm_node_##name)}},
#include "node_list.h"
};

static const char *const prefixes[] = {"", "GeometryNode", "ShaderNode", "FunctionNode", "Node"};

int nm_node_type_count(void) {
    return NM_COUNT_OF(entries);
}

const nm_node_type *nm_node_type_at(int index) {
    const nm_node_type *variant = entries[index].variants[nm_isa_current()];
    return variant ? variant : entries[index].variants[0];
}

static int compare_name(const void *name, const void *candidate) {
    return strcmp(name, ((const entry *)candidate)->variants[0]->name);
}

const nm_node_type *nm_node_type_find(const char *name) {
    for (int i = 0; i < NM_COUNT_OF(prefixes); i++) {
        char full[96];
        (void)snprintf(full, sizeof full, "%s%s", prefixes[i], name);
        const entry *found = bsearch(full, entries, NM_COUNT_OF(entries), sizeof(entry), compare_name);
        if (found)
            return nm_node_type_at((int)(found - entries));
    }
    return NULL;
}

const char *nm_node_short_name(const char *name) {
    for (int i = 1; i < NM_COUNT_OF(prefixes); i++) {
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return name + strlen(prefixes[i]);
    }
    return name;
}
