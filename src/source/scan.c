/* Computing a DMO's values over an entity. Attributes and literals come straight from the spool; only an expression
 * goes through SQLite. */
#include <assert.h>
#include <stdlib.h>

#include "base/text.h"
#include "base/value.h"
#include "source/entity.h"
#include "source/nested/members.h"
#include "source/sql/expression.h"
#include "source/sql/losses.h"
#include "source/stages/stages.h"

typedef struct scan_value {
    const pcf_expr *expr;
    const pcf_attribute *attribute; /**< Or NULL. */
    pcf_statement *statement;       /**< Or NULL. With neither, it is a literal. */
    pcf_style style;
    pcf_buf problem;
} scan_value;

struct pcf_scan {
    pcf_entity *entity;
    pcf_arena arena;
    scan_value *values;
    size_t count;
    bool is_hushed;
    int where;
    pcf_account *account; /**< NULL if the scan does not count, or has ended. */
    pcf_cursor cursor;
    size_t next_finding;
    pcf_row row;
    pcf_value *results;
    const char **problems;
    pcf_buf key, row_problem;
};

static pcf_status bind_value(pcf_scan *scan, scan_value *value, size_t *width, pcf_diags *diags)
{
    pcf_entity *entity = scan->entity;
    const pcf_expr *expr = value->expr;
    if (expr->kind == PCF_EXPR_ATTRIBUTE)
        PCF_TRY(pcf_entity_resolve(&value->attribute, entity, expr->text, diags));
    else if (expr->kind == PCF_EXPR_TEXT)
        value->attribute = pcf_table_find(&entity->table, expr->text);

    size_t needed = 0;
    if (expr->kind != PCF_EXPR_LITERAL && !value->attribute && entity->table.row_count > 0) {
        if (expr->kind == PCF_EXPR_ATTRIBUTE)
            return pcf_entity_lacks(entity, expr->text, false, &expr->place, diags);
        bool is_where = value - scan->values == scan->where;
        PCF_TRY(pcf_expression_compile(&value->statement, &value->attribute, &needed, entity, expr, is_where, diags));
    }
    value->style = pcf_entity_style(entity, value->attribute && !entity->settings->query);
    value->style.learnt = expr->kind == PCF_EXPR_LITERAL;
    if (value->attribute)
        entity->table.attributes.at[value->attribute->index]->is_read = true;
    if (value->attribute)
        needed = value->attribute->index + 1;
    else if (value->style.learnt || (value->statement && pcf_expression_writes_points(value->statement)))
        value->style.decimal = '.';
    if (needed > *width)
        *width = needed;
    return PCF_OK;
}

static pcf_status start(pcf_scan *scan, const pcf_expr *exprs, size_t count, pcf_diags *diags)
{
    scan->values = PCF_NEW_ARRAY(&scan->arena, scan_value, count + 1);
    scan->results = PCF_NEW_ARRAY(&scan->arena, pcf_value, count + 1);
    scan->problems = PCF_NEW_ARRAY(&scan->arena, const char *, count + 1);
    if (!scan->values || !scan->results || !scan->problems)
        return pcf_nomem(diags);
    scan->count = count;

    pcf_entity *entity = scan->entity;
    size_t width = pcf_entity_key_width(entity);
    pcf_status status = pcf_entity_settle(entity, diags);
    for (size_t i = 0; i < count && (status == PCF_OK || status == PCF_ERR_SOURCE || status == PCF_ERR_CONFIG); i++) {
        scan->values[i].expr = &exprs[i];
        pcf_status bound = bind_value(scan, &scan->values[i], &width, diags);
        if (status == PCF_OK || (bound != PCF_OK && bound != PCF_ERR_SOURCE))
            status = bound;
    }
    PCF_TRY(status);
    return pcf_cursor_open(&scan->cursor, &entity->table, width > 0 ? width : 1, entity->source->connection.host,
                           diags);
}

pcf_status pcf_scan_open(pcf_scan **out, pcf_entity *entity, const pcf_expr *exprs, size_t count, int where,
                         pcf_diags *diags)
{
    assert(where >= -1 && where < (int)count);
    *out = NULL;
    pcf_scan *scan = calloc(1, sizeof *scan);
    if (!scan)
        return pcf_nomem(diags);
    scan->entity = entity;
    scan->where = where;
    entity->source->open_scans++;
    pcf_status status = start(scan, exprs, count, diags);
    if (status == PCF_OK)
        *out = scan;
    else
        pcf_scan_close(scan);
    return status;
}

pcf_status pcf_scan_account(pcf_scan *scan, pcf_diags *diags)
{
    pcf_account *account = &scan->entity->account;
    if (!account->fates)
        account->fates = calloc((size_t)scan->entity->table.row_count / PCF_FATES_PER_BYTE + 1, 1);
    if (!account->fates)
        return pcf_nomem(diags);
    account->scans_left++;
    scan->account = account;
    return PCF_OK;
}

void pcf_scan_hush(pcf_scan *scan)
{
    scan->is_hushed = true;
}

static pcf_status end_scan(pcf_scan *scan, pcf_diags *diags)
{
    for (size_t i = 0; i < scan->count && !scan->is_hushed; i++)
        if (scan->values[i].statement)
            pcf_losses_report(scan->values[i].statement, diags);
    if (scan->account)
        scan->account->scans_left--;
    scan->account = NULL;
    return PCF_OK;
}

void pcf_scan_close(pcf_scan *scan)
{
    if (!scan)
        return;
    for (size_t i = 0; i < scan->count; i++) {
        pcf_statement_free(scan->values[i].statement);
        pcf_buf_free(&scan->values[i].problem);
    }
    scan->entity->source->open_scans--;
    pcf_cursor_close(&scan->cursor);
    pcf_buf_free(&scan->key);
    pcf_buf_free(&scan->row_problem);
    pcf_arena_free(&scan->arena);
    free(scan);
}

pcf_place pcf_scan_place(const pcf_scan *scan, int64_t row_number, int index)
{
    assert(index >= -1 && index < (int)scan->count);
    const pcf_entity *entity = scan->entity;
    pcf_place place = {
        .file = entity->table.file, .entity = entity->name, .row = row_number, .attribute = entity->key_label};
    if (index >= 0) {
        const scan_value *value = &scan->values[index];
        place.attribute = value->attribute ? value->attribute->name : value->expr->text;
    }
    return place;
}

const char *pcf_scan_crs(const pcf_scan *scan, int index)
{
    assert(index >= 0 && index < (int)scan->count);
    const pcf_attribute *attribute = scan->values[index].attribute;
    return pcf_entity_crs(scan->entity, attribute ? attribute->name : NULL);
}

bool pcf_scan_has_measures_alone(const pcf_scan *scan)
{
    return scan->entity->table.has_measures_alone;
}

/* Make value `index` null for the reason that is in its `problem`. */
static void mark_bad_value(pcf_scan *scan, size_t index)
{
    scan->results[index] = pcf_null();
    scan->problems[index] = pcf_buf_text(&scan->values[index].problem);
    if (!scan->row.problem) {
        scan->row.problem = scan->problems[index];
        scan->row.problem_value = (int)index;
    }
}

static pcf_status compute(pcf_scan *scan, size_t index, pcf_diags *diags)
{
    scan_value *value = &scan->values[index];
    pcf_value *result = &scan->results[index];
    pcf_buf_clear(&value->problem);
    if (value->attribute) {
        *result = scan->cursor.cells[value->attribute->index];
        if (pcf_table_is_error(&scan->entity->table, result))
            pcf_buf_printf(&value->problem, "the cell contains the error %s", result->bytes);
    } else if (value->statement) {
        PCF_TRY(pcf_expression_evaluate(result, &value->problem, value->statement, &scan->cursor, diags));
    } else {
        *result = value->expr->literal;
    }
    if (value->problem.size > 0)
        mark_bad_value(scan, index);
    return value->problem.failed ? pcf_nomem(diags) : PCF_OK;
}

/* All but `where`. Most are just a cell. */
static pcf_status compute_values(pcf_scan *scan, pcf_diags *diags)
{
    const bool has_errors = scan->entity->table.errors.count > 0;
    for (size_t i = 0; i < scan->count; i++) {
        const pcf_attribute *attribute = scan->values[i].attribute;
        if ((int)i == scan->where)
            continue;
        if (attribute && !has_errors)
            scan->results[i] = scan->cursor.cells[attribute->index];
        else
            PCF_TRY(compute(scan, i, diags));
    }
    return PCF_OK;
}

/* A row whose `where` cannot be decided is wanted, as a bad one: to leave it out would prune its element. */
static pcf_status is_wanted(bool *out, pcf_scan *scan, pcf_diags *diags)
{
    size_t index = (size_t)scan->where;
    scan_value *value = &scan->values[index];
    PCF_TRY(compute(scan, index, diags));
    if (!pcf_truth_of(out, &scan->results[index])) {
        pcf_describe_untruth(&value->problem, &scan->results[index]);
        mark_bad_value(scan, index);
    }
    if (!scan->problems[index])
        return PCF_OK;
    *out = true;
    pcf_buf_clear(&scan->row_problem);
    pcf_buf_printf(&scan->row_problem, "'where: %.200s' cannot be evaluated: %s",
                   value->expr->text ? value->expr->text : "", scan->problems[index]);
    scan->row.problem = pcf_buf_text(&scan->row_problem);
    scan->row.problem_value = -1;
    return PCF_OK;
}

/* Such a row is taken like any other, for it may be meant. */
static void warn_of_totals(const pcf_scan *scan, pcf_diags *diags)
{
    static const char *const labels[] = {"total", "totals", "total:", "grand total", "sum"};
    pcf_entity *entity = scan->entity;
    const pcf_value *first = &scan->cursor.cells[0];
    const pcf_value *label = first->type == PCF_TEXT ? first : &scan->row.key;
    for (size_t i = 0; i < PCF_COUNT(labels) && label->type == PCF_TEXT && !entity->warned_of_totals; i++) {
        if (!pcf_text_is(label->bytes, label->size, labels[i]))
            continue;
        entity->warned_of_totals = true;
        pcf_place place = pcf_scan_place(scan, scan->row.number, -1);
        place.attribute = NULL;
        place.value = label->bytes;
        pcf_warn(diags, PCF_DIAG_TOTALS_ROW, &place,
                 "the last row looks like a total of the other rows, but it is read as data");
        pcf_hint(diags, "skip the row with the entity's 'where'");
    }
}

static pcf_status fill_row(pcf_scan *scan, pcf_diags *diags)
{
    const pcf_value *error = pcf_entity_key_of(&scan->key, scan->entity, scan->cursor.cells);
    if (error) {
        pcf_buf_clear(&scan->row_problem);
        pcf_buf_printf(&scan->row_problem, "the key contains the error %s", error->bytes);
        scan->row.problem = pcf_buf_text(&scan->row_problem);
        scan->row.problem_value = -1;
    }
    if (scan->key.size > 0)
        scan->row.key = pcf_buf_value(&scan->key);
    bool warns = !scan->entity->reading && !scan->is_hushed;
    if (scan->next_finding < scan->entity->table.layout.findings.count && warns)
        pcf_entity_review_row(&scan->next_finding, scan->entity, scan->row.number, diags);
    if (scan->entity->table.header_row > 0 && warns && pcf_spool_at_end(&scan->cursor.reader))
        warn_of_totals(scan, diags);
    PCF_TRY(compute_values(scan, diags));
    return scan->key.failed || scan->row_problem.failed ? pcf_nomem(diags) : PCF_OK;
}

pcf_status pcf_scan_next(const pcf_row **out, pcf_scan *scan, pcf_diags *diags)
{
    *out = NULL;
    for (bool wanted = false; !wanted;) {
        PCF_TRY(pcf_cursor_next(&scan->cursor, diags));
        if (!scan->cursor.cells)
            return end_scan(scan, diags);
        for (size_t i = 0; scan->row.problem && i < scan->count; i++)
            scan->problems[i] = NULL;
        scan->row = (pcf_row){.number = scan->cursor.number,
                              .values = scan->results,
                              .problem_value = -1,
                              .problems = scan->problems,
                              .ordinal = scan->cursor.ordinal};
        wanted = true;
        if (scan->where >= 0)
            PCF_TRY(is_wanted(&wanted, scan, diags));
        if (scan->account)
            pcf_account_raise(scan->account, scan->row.ordinal, wanted ? PCF_FATE_USED : PCF_FATE_UNUSED);
    }
    PCF_TRY(fill_row(scan, diags));
    *out = &scan->row;
    return PCF_OK;
}

/* What the results of an expression show, over all rows. A failure only leaves less evidence. */
static pcf_evidence evidence_of(pcf_entity *entity, const pcf_expr *expr)
{
    pcf_evidence evidence = {0};
    pcf_diags *ignored = pcf_diags_new();
    pcf_scan *scan = NULL;
    const pcf_row *row = NULL;
    if (ignored && pcf_scan_open(&scan, entity, expr, 1, -1, ignored) == PCF_OK)
        while (pcf_scan_next(&row, scan, ignored) == PCF_OK && row)
            pcf_evidence_add(&evidence, &row->values[0]);
    pcf_scan_close(scan);
    pcf_diags_free(ignored);
    return evidence;
}

const char *pcf_scan_convert(pcf_value *out, bool *ambiguous, pcf_scan *scan, int index, const pcf_value *in,
                             pcf_target target)
{
    pcf_value original = *in;
    if (!scan)
        return pcf_convert(out, ambiguous, &original, target, &(pcf_style){0});
    assert(index >= 0 && index < (int)scan->count);
    scan_value *value = &scan->values[index];
    const char *why = pcf_convert(out, ambiguous, &original, target, &value->style);
    if (!*ambiguous || value->style.learnt)
        return why;
    pcf_evidence computed = value->attribute ? (pcf_evidence){0} : evidence_of(scan->entity, value->expr);
    pcf_entity_learn_style(&value->style, scan->entity, value->attribute ? &value->attribute->evidence : &computed);
    return pcf_convert(out, ambiguous, &original, target, &value->style);
}
