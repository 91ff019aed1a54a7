/* Lets a search by CodeValue alone use the index on codes.
 *
 * That index starts with the code's spec and scope, which people rarely know, and SQLite skips through an index only in
 * a file that has been analysed. So such a search gets one more condition, which is true of every element: that its
 * spec and scope are among those in use. Listing them takes a few steps in the index for each pair. */
#include "ecsql/translate/scope.h"
#include "ecsql/translate/select.h"
#include "ecsql/translate/stored.h"
#include "imodel/db.h"

/* With more pairs than this, reading all the codes may be quicker. */
enum { MAX_PAIRS = 2000 };

/* SQLite's parser has a small stack, which the condition should not be the one to fill. */
enum { MAX_NESTING = 4 };

static const char PAIRS[] =
    "WITH RECURSIVE first_of_pair(id) AS ("
    "SELECT (SELECT Id FROM main.bis_Element ORDER BY CodeSpecId, CodeScopeId LIMIT 1) UNION ALL SELECT coalesce("
    "(SELECT Id FROM main.bis_Element WHERE CodeSpecId = e.CodeSpecId AND CodeScopeId > e.CodeScopeId "
    "ORDER BY CodeScopeId LIMIT 1), "
    "(SELECT Id FROM main.bis_Element WHERE CodeSpecId > e.CodeSpecId ORDER BY CodeSpecId, CodeScopeId LIMIT 1)) "
    "FROM first_of_pair p CROSS JOIN main.bis_Element e ON e.Id = p.id) "
    "SELECT CodeSpecId, CodeScopeId FROM first_of_pair p CROSS JOIN main.bis_Element e ON e.Id = p.id";

static bool has_few_pairs(ecsql_context *c)
{
    int64_t found = 0;
    ecsql_check(
        c, pcf_db_int(&found, c->imodel, c->diags, "SELECT count(*) FROM pragma_index_info('ix_bis_Element_Code')"));
    if (found == 0)
        return false;
    ecsql_check(c, pcf_db_int(&found, c->imodel, c->diags, "SELECT count(*) FROM (%s LIMIT %d)", PAIRS, MAX_PAIRS));
    return found < MAX_PAIRS;
}

/* The source whose CodeValue `test` holds equal to given values; NULL if it is another kind of test. */
static const ecsql_source *searched_source(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *test)
{
    bool is_equality = test->kind == ECSQL_COMPARE && *test->text == '=';
    if (!is_equality && (test->kind != ECSQL_IN || test->negated || test->select))
        return NULL;
    size_t subject = is_equality && test->args.at[1]->kind == ECSQL_PATH;
    for (size_t i = 0; i < test->args.count; i++) {
        ecsql_expr_kind kind = test->args.at[i]->kind;
        if (i == subject ? kind != ECSQL_PATH : kind != ECSQL_STRING && kind != ECSQL_PARAMETER)
            return NULL;
    }
    ecsql_value value = ecsql_resolve(c, scope, &test->args.at[subject]->path);
    bool is_code = pcf_same_name(value.name, "CodeValue") && value.source && value.source->stored &&
                   pcf_ec_is_named(value.source->cls, "BisCore:Element");
    for (size_t i = 0; is_code && i < scope->sources.count; i++)
        if (scope->sources.at[i] == value.source)
            return value.source;
    return NULL;
}

const char *ecsql_code_shortcut(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *where)
{
    if (c->status != PCF_OK || c->depth > MAX_NESTING)
        return "";
    bool is_conjunction = where->kind == ECSQL_CHAIN && pcf_same_name(where->operators.at[0], "AND");
    const ecsql_source *source = is_conjunction ? NULL : searched_source(c, scope, where);
    for (size_t i = 0; is_conjunction && !source && i < where->args.count; i++)
        source = searched_source(c, scope, where->args.at[i]);
    if (!source || !has_few_pairs(c))
        return "";
    const char *spec = ecsql_stored_use(c, source->stored, "CodeSpec.Id");
    return ecsql_format(c, " AND (%s, %s) IN (%s)", spec, ecsql_stored_use(c, source->stored, "CodeScope.Id"), PAIRS);
}
