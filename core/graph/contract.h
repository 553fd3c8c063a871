// A contract is a named signature: the sockets of a template group, or one of the five that are built in. A function
// meets it by its sockets alone, whether or not its group says that it implements it.
#pragma once

#include "core/graph/closure.h"

enum { NM_MODIFIER, NM_EMITTER, NM_FORCE, NM_CONSTRAINT, NM_RENDERER, NM_BUILTIN_CONTRACT_COUNT };
extern const nm_group nm_builtin_contracts[NM_BUILTIN_CONTRACT_COUNT];

// NULL if none has this name.
const nm_group *nm_builtin_contract(const char *name);

// Which of a group's inputs or outputs stands for one of the contract's; -1 if none does.
int nm_contract_match(const nm_group *contract, const nm_parameter *wanted, const nm_parameter *parameters, int count);

bool nm_meets_contract(const nm_group *contract, const nm_group *group);

// These fail with the sockets to add or change. An empty closure meets every contract.
NM_CHECKED bool nm_check_implementation(nm_ctx *ctx, const nm_group *contract, const nm_group *group);
NM_CHECKED bool nm_check_contract(nm_ctx *ctx, const nm_group *contract, const nm_closure *closure);
// A closure or a list of them that is given to an input, which need not have a contract.
NM_CHECKED bool nm_check_argument(nm_ctx *ctx, const nm_parameter *input, const nm_value *value);
