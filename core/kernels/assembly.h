// A concatenation in progress. The result's arrays are made one at a time: each source's share goes into `inputs`, and
// is then spliced in one pass. Work is shared out by ranges of the result, so one large piece and a million small ones
// spread over the cores equally well.
#pragma once

#include "core/kernels/concatenate.h"

typedef struct nm_assembly {
    nm_ctx *ctx;
    const nm_arrangement *arrangement;
    nm_component_list sources;
    const nm_component *first; // the source of the first piece
    nm_kind kind;
    int32_t *starts[NM_DOMAIN_COUNT]; // where each piece starts in the result, and the total
    nm_column *inputs;                // for each source, then each level; without data where it lacks the array
    nm_component *result;
} nm_assembly;

typedef enum nm_splice_mode {
    NM_SPLICE_COPY,   // the only one that takes single values
    NM_SPLICE_POINTS, // these three move with their piece's placement
    NM_SPLICE_NORMALS,
    NM_SPLICE_TRANSFORMS,
    NM_SPLICE_INDICES, // shifted by where their piece starts in the domain that they point into
    NM_SPLICE_IDS,     // hashed with their placement's; the index stands in where a source has none
} nm_splice_mode;

typedef struct nm_splice {
    nm_splice_mode mode;
    nm_type type;
    nm_domain points_into;
    bool inherits;        // some level has an input
    const void *fallback; // the element where there is no input; NULL for zero
} nm_splice;

// Takes `array`, and fails if it is NULL.
NM_CHECKED bool nm_assembly_input(nm_assembly *work, int input, const void *array);
void nm_assembly_clear(nm_assembly *work);

// The element of the nearest instance around a piece whose level has an input; NULL if there is none.
const void *nm_inherited_element(const nm_assembly *work, nm_type type, int piece);

// Grows an array of the spent source in place, if there is such a source and the array has the room.
NM_CHECKED bool nm_grow_spent(const nm_assembly *work, const void *array, size_t bytes);

// Each uses up the inputs. `starts` is one of the assembly's, or the like. `pointer` is the address of a variable that
// owns an unshared array of the result's size, which a grown array of the spent source may replace.
NM_CHECKED bool nm_splice_into(nm_assembly *work, void *pointer, const int32_t *starts, nm_splice splice);
NM_CHECKED void *nm_splice_new(nm_assembly *work, nm_domain domain, nm_splice splice);
NM_CHECKED bool nm_splice_attribute(nm_assembly *work, const char *name, nm_domain domain, nm_splice splice);

// The steps that follow positions and topology.
NM_CHECKED bool nm_assemble_references(nm_assembly *work);
NM_CHECKED bool nm_assemble_attributes(nm_assembly *work);
NM_CHECKED bool nm_assemble_materials(nm_assembly *work);
NM_CHECKED bool nm_assemble_custom_normals(nm_assembly *work);
// For a result that is a copy of its only piece: adds the attributes that it lacks.
NM_CHECKED bool nm_assemble_inherited(nm_assembly *work);
