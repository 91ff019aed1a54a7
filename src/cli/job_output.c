/* A job's result, as a table or as JSON. */
#include "cli/job_output.h"

#include <string.h>

#include "cli/changes.h"
#include "cli/inspect_output.h"

enum { COUNT_KINDS = 6, WIDEST_KEY = 40 };

static const char *const count_names[COUNT_KINDS] = {"inserted", "updated", "unchanged", "deleted", "stale", "skipped"};

static int64_t count_at(const pcf_counts *counts, int kind)
{
    const int64_t all[COUNT_KINDS] = {counts->inserted, counts->updated, counts->unchanged,
                                      counts->deleted,  counts->stale,   counts->skipped};
    return all[kind];
}

static void add_counts(cJSON *parent, const char *name, const pcf_counts *counts)
{
    cJSON *object = cJSON_AddObjectToObject(parent, name);
    for (int kind = 0; kind < COUNT_KINDS; kind++)
        cJSON_AddNumberToObject(object, count_names[kind], (double)count_at(counts, kind));
}

static void add_entity(cJSON *object, const pcf_entity_result *entity)
{
    cli_json_text(object, "loader", entity->loader);
    cli_json_text(object, "entity", entity->entity);
    cJSON_AddNumberToObject(object, "read", (double)entity->read);
    cJSON_AddNumberToObject(object, "used", (double)entity->used);
    cJSON_AddNumberToObject(object, "unused", (double)entity->unused);
    cJSON_AddNumberToObject(object, "duplicate", (double)entity->duplicate);
    cJSON_AddNumberToObject(object, "skipped", (double)entity->skipped);
}

static void add_renames(cJSON *json, const pcf_result *result)
{
    cJSON *renames = cJSON_AddArrayToObject(json, "renames");
    for (size_t i = 0; i < result->rename_count; i++) {
        const pcf_rename *rename = result->renames[i];
        cJSON *object = cli_json_append(renames);
        cli_json_text(object, "kind", rename->kind);
        cli_json_text(object, "node", rename->node);
        cli_json_text(object, "old", rename->old_name);
        cli_json_text(object, "new", rename->new_name);
    }
    cJSON_AddNumberToObject(json, "renamedKeys", (double)result->renamed_keys);
}

static pcf_status print_json(const pcf_result *result, pcf_status status, const pcf_diags *diags)
{
    cJSON *json = cJSON_CreateObject();
    cli_add_outcome(json, status, diags);
    add_counts(json, "total", &result->total);
    cJSON *nodes = cJSON_AddObjectToObject(json, "nodes");
    for (size_t i = 0; i < result->node_count; i++)
        add_counts(nodes, result->nodes[i]->key, &result->nodes[i]->counts);
    cJSON *entities = cJSON_AddArrayToObject(json, "entities");
    for (size_t i = 0; i < result->entity_count; i++)
        add_entity(cli_json_append(entities), result->entities[i]);
    cJSON *changes = cJSON_AddArrayToObject(json, "schemaChanges");
    for (size_t i = 0; changes && i < result->schema_change_count; i++)
        cJSON_AddItemToArray(changes, cJSON_CreateString(result->schema_changes[i]));
    if (result->rename_count > 0)
        add_renames(json, result);
    if (result->undone_job)
        cJSON_AddNumberToObject(json, "undoneJob", (double)result->undone_job);
    cJSON_AddBoolToObject(json, "changed", result->changed);
    return cli_print_json(json);
}

/* NULL counts give the heading. */
static void print_line(const char *key, size_t width, const pcf_counts *counts)
{
    cli_print_text(stdout, key);
    for (size_t used = cli_text_width(key); used < width; used++)
        putchar(' ');
    for (int kind = 0; kind < COUNT_KINDS; kind++) {
        if (counts)
            printf(" %10lld", (long long)count_at(counts, kind));
        else
            printf(" %10s", count_names[kind]);
    }
    putchar('\n');
}

static void print_table(const pcf_result *result)
{
    size_t width = cli_text_width("total");
    for (size_t i = 0; i < result->node_count; i++) {
        size_t needed = cli_text_width(result->nodes[i]->key);
        width = needed > width && needed <= WIDEST_KEY ? needed : width;
    }
    print_line("node", width, NULL);
    for (size_t i = 0; i < result->node_count; i++)
        print_line(result->nodes[i]->key, width, &result->nodes[i]->counts);
    print_line("total", width, &result->total);
}

static void print_entity(const pcf_entity_result *entity)
{
    const struct {
        const char *name;
        int64_t count;
    } others[] = {{"unused", entity->unused}, {"duplicate", entity->duplicate}, {"skipped", entity->skipped}};
    fputs("entity '", stdout);
    cli_print_text(stdout, entity->entity);
    fputs("' of loader '", stdout);
    cli_print_text(stdout, entity->loader);
    printf("': %lld read, %lld used", (long long)entity->read, (long long)entity->used);
    for (size_t i = 0; i < PCF_COUNT(others); i++)
        if (others[i].count > 0)
            printf(", %lld %s", (long long)others[i].count, others[i].name);
    putchar('\n');
}

static void print_examples(const pcf_node_result *node, int kind)
{
    int64_t shown = 0;
    for (size_t i = 0; i < node->example_count; i++) {
        if (strcmp(node->examples[i].action, count_names[kind]) != 0)
            continue;
        if (shown++ == 0) {
            cli_print_text(stdout, node->key);
            printf(", %s", count_names[kind]);
        }
        fputs(shown == 1 ? ": '" : ", '", stdout);
        cli_print_text(stdout, node->examples[i].key);
        putchar('\'');
    }
    if (shown > 0 && count_at(&node->counts, kind) > shown)
        printf(" and %lld more", (long long)(count_at(&node->counts, kind) - shown));
    if (shown > 0)
        putchar('\n');
}

/* A line for each example that has values. */
static void print_example_values(const pcf_node_result *node, int kind)
{
    const pcf_change_line *last = NULL;
    for (size_t i = 0; i < node->example_line_count; i++) {
        const pcf_change_line *line = node->example_lines[i];
        if (!line->property || strcmp(line->action, count_names[kind]) != 0)
            continue;
        if (last && strcmp(last->key, line->key) == 0) {
            fputs(", ", stdout);
        } else {
            fputs(last ? "\n  '" : "  '", stdout);
            cli_print_text(stdout, line->key);
            fputs("': ", stdout);
        }
        cli_print_change(line);
        last = line;
    }
    if (last)
        putchar('\n');
}

static void print_renames(const pcf_result *result)
{
    int64_t more_keys = result->renamed_keys;
    for (size_t i = 0; i < result->rename_count; i++) {
        const pcf_rename *rename = result->renames[i];
        bool is_key = strcmp(rename->kind, "key") == 0;
        more_keys -= is_key;
        fputs("rename: ", stdout);
        cli_print_text(stdout, rename->kind);
        fputs(" '", stdout);
        cli_print_text(stdout, rename->old_name);
        fputs("' -> '", stdout);
        cli_print_text(stdout, rename->new_name);
        fputs(is_key ? "' of node '" : "", stdout);
        cli_print_text(stdout, is_key ? rename->node : "");
        puts("'");
    }
    if (more_keys > 0)
        printf("rename: %lld more %s\n", (long long)more_keys, more_keys == 1 ? "key" : "keys");
}

static void print_undone(const pcf_result *result, bool is_plan)
{
    printf("job %lld %s undone", (long long)result->undone_job, is_plan ? "would be" : "was");
    cli_print_field("\n  time: ", result->undone_time);
    cli_print_field("\n  command: ", result->undone_command);
    cli_print_field("\n  message: ", result->undone_message);
    putchar('\n');
}

/* `is_stopped`: a guard has stopped a job that was meant to write. */
static void print_text(const pcf_result *result, bool is_plan, bool is_stopped)
{
    for (size_t i = 0; i < result->schema_change_count; i++) {
        fputs("schema: ", stdout);
        cli_print_text(stdout, result->schema_changes[i]);
        putchar('\n');
    }
    print_renames(result);
    print_table(result);
    for (size_t i = 0; i < result->entity_count; i++)
        if (result->entities[i]->used < result->entities[i]->read)
            print_entity(result->entities[i]);
    for (size_t i = 0; is_plan && i < result->node_count; i++)
        for (int kind = 0; kind < COUNT_KINDS; kind++) {
            print_examples(result->nodes[i], kind);
            if (!result->created)
                print_example_values(result->nodes[i], kind);
        }
    if (result->total.stale > 0 && !result->delete_enabled)
        puts("stale rows are no longer in the source, but stay in the iModel; use --enable-delete to delete them");
    if (result->undone_job)
        print_undone(result, is_plan);
    cli_print_text(stdout, result->imodel);
    if (is_stopped)
        puts(" was not changed, because the job was stopped");
    else if (!result->changed)
        puts(" is up to date");
    else
        printf(is_plan ? " would be %s; nothing was written\n" : " was %s\n", result->created ? "created" : "updated");
}

pcf_status cli_print_job(const cli_args *args, const cli_job *job, bool is_plan, pcf_status status,
                         const pcf_diags *diags)
{
    const pcf_result *result = job->result;
    if (cli_flag(args, "--json")) {
        pcf_status printed = print_json(result ? result : &(pcf_result){0}, status, diags);
        return status == PCF_OK ? printed : status;
    }
    if (result && (status != PCF_OK || !cli_flag(args, "--quiet")))
        print_text(result, is_plan || job->status != PCF_OK, !is_plan && job->status == PCF_ERR_GUARD);
    return status;
}
