/* Helpers for the synchronizer's tests. */
#include "sync/jobs.h"

#include <dirent.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/file.h"
#include "base/value.h"
#include "pcf/inspect.h"
#include "pcf/query.h"

void given_loader_and_nodes(const char *settings, const char *nodes)
{
    write_file("job.yaml", test_format("connector: {name: test, version: 1.0.0}\n"
                                       "dynamicSchema: {name: Test, alias: t}\n"
                                       "nodes:\n"
                                       "  Site: {kind: model, modelClass: BisCore:PhysicalModel}\n"
                                       "  data:\n"
                                       "    kind: loader\n"
                                       "    path: data.json\n"
                                       "    defaultPrimaryKey: id\n"
                                       "%s%s",
                                       settings, nodes));
}

void given_nodes(const char *nodes)
{
    given_loader_and_nodes("", nodes);
}

void write_json(const char *path, const char *json)
{
    char *text = strdup(json);
    ck_assert_ptr_nonnull(text);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    write_file(path, text);
    free(text);
}

const char *summary_of(const pcf_counts *counts)
{
    const struct {
        const char *name;
        int64_t count;
    } parts[] = {{"inserted", counts->inserted}, {"updated", counts->updated}, {"unchanged", counts->unchanged},
                 {"deleted", counts->deleted},   {"stale", counts->stale},     {"skipped", counts->skipped}};
    const char *text = "";
    for (size_t i = 0; i < PCF_COUNT(parts); i++)
        if (parts[i].count)
            text = test_format("%s%s%s %lld", text, *text ? ", " : "", parts[i].name, (long long)parts[i].count);
    return text;
}

pcf_status run_job(const char **summary, pcf_sync_options options)
{
    pcf_connector *connector = NULL;
    pcf_result *result = NULL;
    clear_diags();
    options.job.imodel = options.job.imodel ? options.job.imodel : IMODEL;
    assert_ok(pcf_connector_compile(&connector, "job.yaml", diags));
    pcf_status status = pcf_sync(&result, connector, &options, diags);
    if (summary)
        *summary = result ? summary_of(&result->total) : NULL;
    pcf_result_free(result);
    pcf_connector_free(connector);
    return status;
}

static const char *sync_twice(const char *json, pcf_choice enable_delete)
{
    const char *summary = NULL;
    write_json("data.json", json);
    assert_ok(run_job(&summary, (pcf_sync_options){.enable_delete = enable_delete}));
    assert_sound(IMODEL);
    const char *before = fingerprint(IMODEL);
    pcf_diags *first = diags;
    diags = NULL;
    assert_ok(run_job(NULL, (pcf_sync_options){.enable_delete = enable_delete}));
    ck_assert_msg(strcmp(before, fingerprint(IMODEL)) == 0, "a repeat changed the file");
    pcf_diags_free(diags);
    diags = first;
    return summary;
}

const char *synced(const char *json)
{
    return sync_twice(json, PCF_NO);
}

const char *pruned(const char *json)
{
    return sync_twice(json, PCF_YES);
}

void refused(const char *json, pcf_status status, const char *code)
{
    write_json("data.json", json);
    const char *file = fingerprint(IMODEL);
    const char *folder = folder_listing();
    assert_status(run_job(NULL, (pcf_sync_options){.enable_delete = PCF_YES}), status);
    assert_diag(code);
    ck_assert_str_eq(fingerprint(IMODEL), file);
    ck_assert_str_eq(folder_listing(), folder);
}

const char *ask_file(const char *path, const char *ecsql)
{
    pcf_query *query = NULL;
    pcf_buf rows = {0};
    assert_ok(pcf_query_open(&query, path, ecsql, diags));
    for (bool is_first = true, has_row = true;; is_first = false) {
        assert_ok(pcf_query_step(&has_row, query, diags));
        if (!has_row)
            break;
        for (size_t i = 0; i < pcf_query_column_count(query); i++) {
            const pcf_value text = pcf_query_text(query, i);
            pcf_buf_puts(&rows, i ? "|" : is_first ? "" : " ");
            pcf_value_print(&rows, &text);
        }
    }
    pcf_query_close(query);
    const char *text = test_format("%s", pcf_buf_text(&rows));
    pcf_buf_free(&rows);
    return text;
}

const char *ask(const char *ecsql)
{
    return ask_file(IMODEL, ecsql);
}

const char *id_of(const char *code)
{
    return sql(IMODEL, "SELECT min(Id) FROM bis_Element WHERE CodeValue = '%s'", code);
}

void assert_sound(const char *path)
{
    pcf_totals totals;
    pcf_diags *faults = pcf_diags_new();
    pcf_status status = pcf_check(&totals, path, faults, faults);
    ck_assert_msg(status == PCF_OK && pcf_diags_errors(faults) == 0, "%.3000s", pcf_diags_text(faults, PCF_WARNING));
    pcf_diags_free(faults);
}

const char *fingerprint(const char *path)
{
    pcf_buf bytes = {0};
    const char *text =
        pcf_file_read(&bytes, path, SIZE_MAX / 2) != 0
            ? "no file"
            : test_format("%zu bytes, %llx", bytes.size, (unsigned long long)XXH3_64bits(bytes.data, bytes.size));
    pcf_buf_free(&bytes);
    return text;
}

const char *folder_listing(void)
{
    struct dirent **names = NULL;
    const char *text = "";
    int count = scandir(".", &names, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        if (strcmp(names[i]->d_name, ".") != 0 && strcmp(names[i]->d_name, "..") != 0)
            text = test_format("%s%s%s", text, *text ? " " : "", names[i]->d_name);
        free(names[i]);
    }
    free(names);
    return text;
}

void copy_file(const char *from, const char *to)
{
    pcf_buf bytes = {0};
    ck_assert_int_eq(pcf_file_read(&bytes, from, SIZE_MAX / 2), 0);
    write_bytes(to, bytes.data, bytes.size);
    pcf_buf_free(&bytes);
}

void unpack_format(int format)
{
    const char *const command[] = {"xz", "--decompress", IMODEL ".xz", NULL};
    pid_t child = 0;
    int status = 0;
    copy_file(project_path(test_format("tests/sync/formats/format-%d.bim.xz", format)), IMODEL ".xz");
    ck_assert_int_eq(posix_spawnp(&child, command[0], NULL, NULL, (char *const *)command, environ), 0);
    ck_assert(waitpid(child, &status, 0) == child && status == 0);
}

const char *replaced(const char *text, const char *from, const char *to)
{
    const char *at = strstr(text, from);
    return at ? test_format("%.*s%s%s", (int)(at - text), text, to, replaced(at + strlen(from), from, to)) : text;
}
