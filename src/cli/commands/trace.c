/* pcf trace: where an element, aspect or link came from. */
#include <inttypes.h>

#include "cli/inspect_output.h"

static void print_origin(const pcf_trace_origin *origin, const char *indent)
{
    printf("%s  from", indent);
    cli_print_field(" loader ", origin->loader);
    cli_print_field(", entity ", origin->entity);
    cli_print_field(", key ", origin->key);
    cli_print_field(" (node ", origin->node);
    cli_print_field(" of subject ", origin->subject);
    puts(origin->borrowed ? "); another program or connector created it" : ")");
    if (!origin->job)
        return;
    printf("%s  last changed by job %" PRId64, indent, origin->job->id);
    cli_print_field(" at ", origin->job->time);
    cli_print_field(": ", origin->job->message);
    putchar('\n');
}

static void print_heading(const pcf_trace_item *item, const char *indent)
{
    printf("%s%s", indent, item->kind);
    if (item->property) {
        cli_print_field(" ", item->property);
    } else {
        printf(" 0x%" PRIx64, item->id);
        cli_print_field("  ", item->class_name);
    }
    cli_print_field(", code ", item->code);
    cli_print_field(", label ", item->label);
    cli_print_field(", in model ", item->model);
    if (item->element)
        printf(", of element 0x%" PRIx64, item->element);
    if (item->source)
        printf(", from 0x%" PRIx64, item->source);
    if (item->target)
        printf(" to 0x%" PRIx64, item->target);
    putchar('\n');
}

static void print_item(const pcf_trace_item *item, const char *indent)
{
    print_heading(item, indent);
    for (size_t i = 0; i < item->origin_count; i++)
        print_origin(&item->origins[i], indent);
    if (item->origin_count == 0)
        printf("%s  pcf has recorded no source row for it\n", indent);
    for (size_t i = 0; i < item->external_count; i++) {
        printf("%s  external source: scope 0x%" PRIx64, indent, item->externals[i].scope);
        cli_print_field(", kind ", item->externals[i].kind);
        cli_print_field(", identifier ", item->externals[i].identifier);
        cli_print_field(", version ", item->externals[i].version);
        putchar('\n');
    }
    for (size_t i = 0; i < item->part_count; i++)
        print_item(&item->parts[i], "  ");
}

static void add_origin(cJSON *object, const pcf_trace_origin *origin)
{
    cli_json_text(object, "subject", origin->subject);
    cli_json_text(object, "loader", origin->loader);
    cli_json_text(object, "node", origin->node);
    cli_json_text(object, "entity", origin->entity);
    cli_json_text(object, "key", origin->key);
    cJSON_AddBoolToObject(object, "borrowed", origin->borrowed);
    if (origin->job)
        cli_json_job(cJSON_AddObjectToObject(object, "job"), origin->job);
}

static void add_external(cJSON *object, const pcf_trace_external *external)
{
    cli_json_id(object, "scope", external->scope);
    cli_json_text(object, "kind", external->kind);
    cli_json_text(object, "identifier", external->identifier);
    cli_json_text(object, "version", external->version);
}

static void add_item(cJSON *object, const pcf_trace_item *item)
{
    cli_json_text(object, "kind", item->kind);
    cli_json_id(object, "id", item->id);
    cli_json_text(object, "class", item->class_name);
    cli_json_text(object, "code", item->code);
    cli_json_text(object, "label", item->label);
    cli_json_text(object, "model", item->model);
    cli_json_text(object, "property", item->property);
    cli_json_id(object, "element", item->element);
    cli_json_id(object, "source", item->source);
    cli_json_id(object, "target", item->target);

    cJSON *origins = cJSON_AddArrayToObject(object, "origins");
    for (size_t i = 0; i < item->origin_count; i++)
        add_origin(cli_json_append(origins), &item->origins[i]);
    cJSON *externals = cJSON_AddArrayToObject(object, "externalSources");
    for (size_t i = 0; i < item->external_count; i++)
        add_external(cli_json_append(externals), &item->externals[i]);
    cJSON *parts = cJSON_AddArrayToObject(object, "parts");
    for (size_t i = 0; i < item->part_count; i++)
        add_item(cli_json_append(parts), &item->parts[i]);
}

static cJSON *trace_json(const pcf_trace *trace)
{
    cJSON *result = cJSON_CreateObject();
    if (trace) {
        cJSON *matches = cJSON_AddArrayToObject(result, "matches");
        for (size_t i = 0; i < trace->count; i++)
            add_item(cli_json_append(matches), &trace->items[i]);
    }
    return result;
}

static void print_trace(const pcf_trace *trace)
{
    for (size_t i = 0; i < trace->count; i++) {
        if (i > 0)
            putchar('\n');
        print_item(&trace->items[i], "");
    }
}

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    pcf_trace *trace = NULL;
    pcf_status status = pcf_trace_read(&trace, args->operands[0], args->operands[1], diags);
    if (cli_flag(args, "--json"))
        status = cli_json_finish(trace_json(trace), status, diags);
    else if (trace)
        print_trace(trace);
    pcf_trace_free(trace);
    return status;
}

const cli_command cli_trace = {
    "trace", "IMODEL ID|CODE", "show where an element, aspect or link came from", 2, 2, cli_inspect_options, run,
};
