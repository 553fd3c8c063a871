// nodemill eval: one request from a file, one result to a file.
#include "core/base/parallel.h"
#include "proto/evaluate.h"
#include "server/command.h"
#include "server/cores.h"
#include "server/files.h"
#include "server/local_files.h"
#include "server/request_file.h"

#include <stdlib.h>
#include <string.h>

typedef struct eval_options {
    const char *input;
    const char *output;
    const char *format;
    nm_text_list settings;
    const char *up;
    double scale;
    double frame;
    int threads;
    nm_limits limits;
} eval_options;

#define AT(member) offsetof(eval_options, member)
static const nm_option option_table[] = {
    {"output", "FILE", NM_OPTION_TEXT, AT(output), "Where the result goes; - is standard output", .letter = 'o'},
    {"format", "NAME", NM_OPTION_TEXT, AT(format),
     "glb, gltf, obj, stl, ply, json or buffers (default: the output's extension)"},
    {"up", "AXIS", NM_OPTION_TEXT, AT(up), "Y or Z: the result's up axis (default: the format's custom)"},
    {"scale", "N", NM_OPTION_NUMBER, AT(scale), "Multiplies the result's lengths", .min = 1e-9, .max = 1e9},
    {"set", "NAME=VALUE", NM_OPTION_LIST, AT(settings),
     "Sets an input of the graph, or with NAME=@FILE reads it; may be repeated"},
    {"frame", "N", NM_OPTION_NUMBER, AT(frame), "The frame to evaluate", .min = -NM_LAST_FRAME, .max = NM_LAST_FRAME},
    {"threads", "N", NM_OPTION_INTEGER, AT(threads), "Threads to use (default: one for each core)", .min = 1,
     .max = 1024},
};

typedef struct evaluation {
    nm_pool *pool;
    nm_ctx *ctx; // of the present step
    nm_limits limits;
    json_t *document;
    json_t *text_inputs;
    nm_request request;
    const nm_compiled *compiled;
    nm_keeper keeper;
    const nm_answer *answer;
} evaluation;

static bool begin_step(evaluation *work, nm_limits limits) {
    size_t held = work->ctx ? nm_budget_held(nm_ctx_budget(work->ctx)) : 0;
    nm_ctx_destroy(work->ctx);
    work->limits = limits;
    work->ctx = nm_ctx_create(&(nm_ctx_options){.pool = work->pool, .limits = &work->limits});
    NM_TRY(work->ctx || nm_complain("out of memory"));
    return nm_hold(work->ctx, held) || nm_report_error(nm_ctx_error(work->ctx));
}

static bool apply_settings(evaluation *work, const nm_text_list *settings) {
    work->request.text_inputs = work->text_inputs = json_object();
    for (int i = 0; i < settings->count; i++) {
        const char *setting = settings->items[i];
        const char *equals = strchr(setting, '=');
        if (!equals)
            return nm_complain("--set is '%s', but must be NAME=VALUE", setting);
        if (json_object_setn_new(work->text_inputs, setting, (size_t)(equals - setting), json_string(equals + 1)) != 0)
            return nm_complain("--set must be UTF-8 text");
    }
    return true;
}

static bool apply_options(evaluation *work, const eval_options *options) {
    if (!isnan(options->frame))
        work->request.frame = options->frame;
    const char *dot = strrchr(options->output, '.');
    const char *format = options->format ? options->format : dot && !strchr(dot, '/') ? dot + 1 : NULL;
    if (format && !nm_read_format(work->ctx, &work->request.format, format, NULL))
        return nm_report_error(nm_ctx_error(work->ctx));
    json_auto_t *given = json_pack("{ss*}", "up", options->up);
    nm_axes axes = {0}, *wanted = &work->request.axes;
    if (!given || !nm_member_axes(work->ctx, &axes, given, NULL))
        return nm_complain("--up must be Y or Z");
    *wanted = (nm_axes){axes.up ? axes.up : wanted->up, options->scale > 0 ? (float)options->scale : wanted->scale};
    return apply_settings(work, &options->settings);
}

static bool evaluate(evaluation *work, const eval_options *options) {
    const nm_request *request = &work->request;
    NM_TRY(begin_step(work, options->limits) &&
           nm_load_request(work->ctx, &work->document, &work->request, options->input) && apply_options(work, options));
    NM_TRY(nm_embed_imported_files(work->ctx, request, options->input));

    NM_TRY(begin_step(work, options->limits));
    work->compiled = nm_compile_document(work->ctx, request->graph, NULL, request->graph_path);
    if (!work->compiled)
        return nm_report_error(nm_ctx_error(work->ctx));

    NM_TRY(nm_embed_input_files(work->ctx, work->text_inputs, work->compiled->plan->graph->main));

    NM_TRY(begin_step(work, nm_request_limits(request, &options->limits)));
    work->answer = nm_evaluate(work->ctx, work->compiled, request, NULL, &work->keeper);
    nm_report_warnings(work->ctx);
    return work->answer || nm_report_error(nm_ctx_error(work->ctx));
}

// Ending the process frees a large document far sooner, so only a build that looks for leaks does this.
static void release_for_leak_check(evaluation *work, eval_options *options) {
#ifdef __SANITIZE_ADDRESS__
    nm_release(work->answer);
    nm_release(work->keeper.inputs);
    nm_release(work->compiled);
    json_decref(work->text_inputs);
    json_decref(work->document);
    nm_ctx_destroy(work->ctx);
    nm_text_list_release(&options->settings);
#else
    (void)work, (void)options;
#endif
}

static int run(int argc, char **argv) {
    eval_options options = {.frame = NAN, .threads = nm_machine_cores(), .limits = nm_local_limits()};
    options.input = nm_parse_arguments(&nm_eval_command, &options, argc, argv);
    if (!options.output) {
        nm_complain("eval needs somewhere to write, such as -o result.glb");
        exit(NM_EXIT_USAGE);
    }
    evaluation work = {.pool = nm_pool_create(options.threads)};
    if (!work.pool) {
        nm_complain("cannot start %d threads", options.threads);
        exit(EXIT_FAILURE);
    }
    bool succeeded = evaluate(&work, &options);
    nm_pool_destroy(work.pool); // with one thread left, writing can hold back signals
    succeeded = succeeded && nm_write_file(options.output, work.answer->output);
    release_for_leak_check(&work, &options);
    return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}

const nm_command nm_eval_command = {
    .name = "eval",
    .operand = "REQUEST.json",
    .summary = "Evaluates a request or a graph document (- is standard input) and writes the result.",
    .options = option_table,
    .option_count = NM_COUNT_OF(option_table),
    .takes = NM_TAKES_WORK_LIMITS,
    .limits_offset = AT(limits),
    .run = run,
};
