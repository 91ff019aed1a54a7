/* A program as it was written for release 1.0, which prints what it learns. It must never need a change. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <pcf/inspect.h>
#include <pcf/schemas.h>

#include <pcf/pcf.h>

#define IMODEL "parts.bim"

static pcf_diags *diags;

static void need(pcf_status status)
{
    if (status == PCF_OK)
        return;
    fputs(pcf_diags_text(diags, PCF_WARNING), stderr);
    exit(1);
}

static void save(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    need(file && fputs(text, file) >= 0 && fclose(file) == 0 ? PCF_OK : PCF_ERR_IO);
}

/* A struct with set bytes after it, which a library that reads too far would take for options. */
static void *fenced(const void *value, size_t size)
{
    static _Alignas(max_align_t) char room[4][1024];
    static size_t used;
    return memcpy(memset(room[used++], 0xff, sizeof room[0]), value, size);
}

static const char *entity_name(void *state, size_t index)
{
    return index == 0 ? state : NULL;
}

static pcf_status read_parts(void *state, const char *entity, pcf_loader *loader)
{
    static const char *const names[] = {"id"};
    (void)state;
    printf("reading %s of %s\n", entity, pcf_loader_option(loader, "site"));
    pcf_status status = PCF_OK;
    for (int id = 1; id <= 2 && status == PCF_OK; id++)
        status = pcf_loader_add_row(loader, names, &(pcf_value){.type = PCF_INT, .integer = id}, 1);
    return status;
}

static bool note_commit(void *seen, const pcf_progress *progress)
{
    *(bool *)seen |= strcmp(progress->phase, "commit") == 0;
    return true;
}

static void print_result(pcf_result *result)
{
    printf("inserted %d, deleted %d\n", (int)result->total.inserted, (int)result->total.deleted);
    for (size_t i = 0; i < result->node_count; i++)
        for (size_t j = 0; j < result->nodes[i]->example_count; j++)
            printf("%s %s %s\n", result->nodes[i]->examples[j].action, result->nodes[i]->key,
                   result->nodes[i]->examples[j].key);
    pcf_result_free(result);
}

static void sync_parts(void)
{
    save("parts.yaml", "connector: {name: parts}\nnodes:\n"
                       "  Site: {kind: model, modelClass: BisCore:PhysicalModel}\n"
                       "  store: {kind: loader, format: custom-store, defaultPrimaryKey: id, options: {site: north}}\n"
                       "  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: "
                       "Generic:PhysicalObject}}\n");
    pcf_connector *connector = NULL;
    need(pcf_connector_compile(&connector, "parts.yaml", diags));
    const pcf_node_info *node = NULL;
    for (size_t i = 0; (node = pcf_connector_node(connector, i)); i++)
        for (size_t j = 0; node->entity && j < node->edge_count; j++)
            printf("%s needs a %s\n", node->key, node->edges[j].role);

    char entity[] = "part";
    bool committed = false;
    const pcf_loader_type types[] = {{"custom-unused", NULL, NULL, entity_name, read_parts, NULL},
                                     {"custom-store", entity, NULL, entity_name, read_parts, NULL}};
    const pcf_sync_options options = {
        .job = {.imodel = IMODEL, .message = "first", .progress = note_commit, .progress_arg = &committed},
        .enable_delete = PCF_NO,
        .loader_types = fenced(types, sizeof types),
        .loader_type_count = 2};
    pcf_status (*sync)(pcf_result **, const pcf_connector *, const pcf_sync_options *, pcf_diags *) = pcf_sync;
    pcf_result *result = NULL;
    need(sync(&result, connector, fenced(&options, sizeof options), diags));
    printf("%s committed: %d\n", pcf_connector_name(connector), committed);
    print_result(result);
    pcf_connector_free(connector);
}

static void look_inside(void)
{
    pcf_query *query = NULL;
    bool has_row = false;
    need(pcf_query_open(&query, IMODEL, "SELECT CodeValue c FROM Generic.PhysicalObject WHERE CodeValue > :c", diags));
    need(pcf_query_bind_named(query, "c", &(pcf_value){.type = PCF_TEXT, .bytes = "part-1", .size = 6}, diags));
    need(pcf_query_step(&has_row, query, diags));
    puts(pcf_query_json(query));
    pcf_query_close(query);

    pcf_trace *trace = NULL;
    need(pcf_trace_read(&trace, IMODEL, "part-2", diags));
    printf("row %s of job '%s'\n", trace->items[0].origins[0].key, trace->items[0].origins[0].job->message);
    pcf_trace_free(trace);

    pcf_tree *tree = NULL;
    pcf_totals totals;
    need(pcf_tree_read(&tree, IMODEL, diags));
    need(pcf_check(&totals, IMODEL, diags, diags));
    printf("a %s; totals agree: %d\n", pcf_tree_kind_name(tree->root->kind), totals.elements == tree->totals.elements);
    pcf_tree_free(tree);

    char *text = NULL;
    need(pcf_schemas_export(&text, IMODEL, "Generic", diags));
    printf("%.5s\n", text);
    free(text);
}

static void unmap_parts(void)
{
    const pcf_unmap_options options = {{.imodel = IMODEL}, NULL, NULL, "part"};
    pcf_result *result = NULL;
    need(pcf_unmap(&result, fenced(&options, sizeof options), diags));
    print_result(result);

    pcf_log *log = NULL;
    need(pcf_log_read(&log, IMODEL, diags));
    for (size_t i = 0; i < log->count; i++)
        printf("job %d: %s\n", (int)log->jobs[i].id, log->jobs[i].command);
    pcf_log_free(log);
}

static void start_a_connector(void)
{
    const pcf_init_options options = {"csv", NULL, "|", NULL};
    char *yaml = NULL;
    save("valves.txt", "id|size\n1|2\n");
    need(pcf_init_connector(&yaml, "valves.txt", fenced(&options, sizeof options), diags));
    printf("delimiter kept: %d\n", strstr(yaml, "delimiter") != NULL);
    free(yaml);
}

int main(void)
{
    diags = pcf_diags_new();
    sync_parts();
    look_inside();
    unmap_parts();
    start_a_connector();
    pcf_status status = pcf_schema_check("absent.xml", NULL, diags);
    const pcf_diag *last = pcf_diags_at(diags, pcf_diags_count(diags) - 1);
    printf("status %d: %s in %s\n", status, last->code, last->place.file);
    pcf_diags_free(diags);
    return 0;
}
