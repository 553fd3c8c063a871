#include "core/eval/machine.h"

// A step that is waiting for its operands.
typedef struct demand {
    int step;
    int cursor;
    int choice;
    bool has_chosen;
} demand;

typedef struct machine {
    nm_ctx *ctx;
    const nm_plan *plan;
    const nm_scene *scene;
    nm_value *slots;
    int32_t *readers; // those still to come, for each slot
    bool *settled;    // for each step: it has run, or never will
    demand *demands;
    int32_t *abandoned;
    nm_value **inputs; // of the current call
    bool *last_use;
    int settled_weight;
} machine;

static void machine_release(machine *m) {
    for (int slot = 0; m->slots && slot < m->plan->slot_count; slot++)
        nm_value_release(&m->slots[slot]);
    const void *blocks[] = {m->slots, m->readers, m->settled, m->demands, m->abandoned, m->inputs, m->last_use};
    for (int i = 0; i < NM_COUNT_OF(blocks); i++)
        nm_release(blocks[i]);
}

static bool is_ready(const machine *m, int32_t operand) {
    return operand < 0 || m->plan->slot_steps[operand] < 0 || m->settled[m->plan->slot_steps[operand]];
}

static bool is_read(const machine *m, const nm_step *step) {
    for (int i = 0; i < step->output_count; i++) {
        if (m->readers[step->first_slot + i] > 0)
            return true;
    }
    return false;
}

static void settle(machine *m, int step) {
    m->settled[step] = true;
    m->settled_weight += m->plan->steps[step].weight;
}

// Takes one reader from an operand. Gives the step that has thereby lost its last reader before running, or -1.
static int drop_reader(machine *m, int32_t operand) {
    if (operand < 0 || --m->readers[operand] > 0)
        return -1;
    if (is_ready(m, operand)) {
        nm_value_release(&m->slots[operand]);
        return -1;
    }
    int step = m->plan->slot_steps[operand];
    return is_read(m, &m->plan->steps[step]) ? -1 : step;
}

// A branch that is not taken gives up everything that only it would have read.
static void abandon(machine *m, int32_t operand) {
    int count = 0;
    for (int step = drop_reader(m, operand); step >= 0; step = count ? m->abandoned[--count] : -1) {
        settle(m, step);
        const nm_step *unneeded = &m->plan->steps[step];
        for (int i = 0; i < unneeded->operand_count; i++) {
            int upstream = drop_reader(m, m->plan->operands[unneeded->first_operand + i]);
            if (upstream >= 0)
                m->abandoned[count++] = upstream;
        }
    }
}

static bool is_needed(const nm_step *step, const demand *waiting, int operand) {
    return !nm_step_is_lazy_in(step, operand) ||
           (waiting->has_chosen && (waiting->choice == NM_CHOOSE_ALL || waiting->choice == operand));
}

static nm_call prepare_call(machine *m, const nm_step *step, const demand *waiting) {
    static nm_value nothing;
    const int32_t *operands = m->plan->operands + step->first_operand;
    for (int i = 0; i < step->operand_count; i++) {
        int32_t operand = operands[i];
        bool needed = is_needed(step, waiting, i);
        m->last_use[i] = needed && operand >= 0 && m->readers[operand] == 1;
        if (needed)
            m->inputs[i] = operand < 0 ? &m->plan->constants[~operand] : &m->slots[operand];
        else
            m->inputs[i] = &nothing;
    }
    return (nm_call){.ctx = m->ctx,
                     .scene = m->scene,
                     .inputs = m->inputs,
                     .last_use = m->last_use,
                     .outputs = m->slots + step->first_slot,
                     .readers = m->readers + step->first_slot};
}

static void choose(machine *m, const nm_step *step, demand *waiting) {
    nm_call call = prepare_call(m, step, waiting);
    *waiting = (demand){waiting->step, 0, nm_wanted(&call, 0) ? nm_step_choose(step, &call) : NM_CHOOSE_NONE, true};
    for (int i = 0; i < step->operand_count; i++) {
        if (!is_needed(step, waiting, i))
            abandon(m, m->plan->operands[step->first_operand + i]);
    }
}

static bool execute(machine *m, const nm_step *step, const demand *waiting) {
    if (step->kind == NM_STEP_RUN) {
        float total = (float)m->plan->weight;
        nm_progress_enter(m->ctx, &step->place, (float)m->settled_weight / total,
                          (float)(m->settled_weight + step->weight) / total);
    }
    if (!nm_poll(m->ctx))
        return nm_blame(m->ctx, &step->place);
    nm_call call = prepare_call(m, step, waiting);
    NM_TRY(nm_step_run(step, &call, m->plan->slot_types + step->first_slot));
    settle(m, waiting->step);
    for (int i = 0; i < step->operand_count; i++) {
        if (is_needed(step, waiting, i))
            drop_reader(m, m->plan->operands[step->first_operand + i]);
    }
    for (int i = 0; i < step->output_count; i++) {
        if (!nm_wanted(&call, i))
            nm_value_release(&call.outputs[i]);
    }
    return true;
}

// The step behind the next operand that is needed and not there yet, or -1.
static int next_missing(const machine *m, const nm_step *step, demand *waiting) {
    for (; waiting->cursor < step->operand_count; waiting->cursor++) {
        int32_t operand = m->plan->operands[step->first_operand + waiting->cursor];
        if (!is_ready(m, operand) && is_needed(step, waiting, waiting->cursor))
            return m->plan->slot_steps[operand];
    }
    return -1;
}

static bool compute(machine *m, int32_t operand) {
    if (is_ready(m, operand))
        return true;
    m->demands[0] = (demand){m->plan->slot_steps[operand]};
    for (int depth = 1; depth > 0;) {
        demand *waiting = &m->demands[depth - 1];
        const nm_step *step = &m->plan->steps[waiting->step];
        int missing = next_missing(m, step, waiting);
        if (missing >= 0) {
            m->demands[depth++] = (demand){missing};
        } else if (nm_step_chooses(step) && !waiting->has_chosen) {
            choose(m, step, waiting);
        } else {
            NM_TRY(execute(m, step, waiting));
            depth--;
        }
    }
    return true;
}

bool nm_machine_run(nm_ctx *ctx, nm_value *outputs, const nm_plan *plan, const nm_scene *scene, nm_value *inputs) {
    __attribute__((cleanup(machine_release))) machine m = {
        .ctx = ctx,
        .plan = plan,
        .scene = scene,
        .slots = NM_NEW_ZEROED(ctx, nm_value, plan->slot_count),
        .readers = nm_alloc_copy(ctx, plan->slot_readers, plan->slot_count, sizeof(int32_t)),
        .settled = NM_NEW_ZEROED(ctx, bool, plan->step_count),
        .demands = NM_NEW(ctx, demand, plan->step_count),
        .abandoned = NM_NEW(ctx, int32_t, plan->step_count),
        .inputs = NM_NEW(ctx, nm_value *, plan->widest_step),
        .last_use = NM_NEW(ctx, bool, plan->widest_step),
    };
    NM_TRY(!nm_failed(ctx));
    const nm_group *main = plan->graph->main;
    for (int i = 0; i < main->input_count; i++)
        m.slots[i] = nm_value_take(&inputs[i]);
    for (int i = 0; i < main->output_count; i++) {
        int32_t operand = plan->results[i];
        NM_TRY(compute(&m, operand));
        outputs[i] = nm_value_share(operand < 0 ? &plan->constants[~operand] : &m.slots[operand]);
        drop_reader(&m, operand);
    }
    return true;
}
