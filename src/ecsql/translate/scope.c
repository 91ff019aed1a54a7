/* Resolves property paths and `*` against the sources in scope.
 *
 * The innermost SELECT that has a name gives its meaning. Within one, a property comes before a column's alias, also
 * in ORDER BY: that is the engine's rule, and not SQLite's. */
#include "ecsql/translate/scope.h"

#include "ecsql/translate/expr.h"
#include "ecsql/translate/names.h"
#include "ecsql/translate/source.h"
#include "ecsql/translate/value.h"

enum { MAX_NAME_LENGTH = ECSQL_MAX_STRUCT_DEPTH + 2 }; /* In steps of a path. */

/* What the first `length` names of a path mean. */
typedef struct match {
    const ecsql_source *source;
    const ecsql_column *column;
    size_t length;
    bool is_qualified;
    const ecsql_source *rival; /**< A source in which they mean something else. */
} match;

/* How many names at the start of `path` name `source`: 1 for its alias or class, 2 for its schema and class, or 0. */
static size_t qualifier_length(const ecsql_source *source, const ecsql_names *path)
{
    if (path->count >= 1 && pcf_same_name(source->name, path->at[0].text))
        return 1;
    const pcf_ec_class *cls = source->cls;
    if (path->count < 2 || !cls || !pcf_same_name(source->name, cls->item.name) ||
        !pcf_same_name(source->name, path->at[1].text))
        return 0;
    const char *schema = path->at[0].text;
    return pcf_same_name(schema, cls->item.schema->name) || pcf_same_name(schema, cls->item.schema->alias) ? 2 : 0;
}

/* A sub-select's column may have a name of several steps, such as Parent.Id. */
static void match_columns(ecsql_context *c, match *found, const ecsql_source *source, const ecsql_names *path,
                          size_t skipped)
{
    size_t longest = path->count - skipped < MAX_NAME_LENGTH ? path->count - skipped : MAX_NAME_LENGTH;
    for (size_t length = source->cls && longest ? 1 : longest; length > 0; length--) {
        const ecsql_column *column = ecsql_find_column(source, ecsql_path_text(c, path->at + skipped, length));
        if (!column || (skipped == 0 && column->is_merged_away))
            continue;
        if (found->column)
            found->rival = source;
        else
            *found = (match){source, column, skipped + length, skipped > 0, NULL};
        return;
    }
}

static match match_path(ecsql_context *c, const ecsql_scope *scope, const ecsql_names *path)
{
    match found = {0};
    for (size_t i = 0; i < scope->sources.count; i++) {
        size_t skipped = qualifier_length(scope->sources.at[i], path);
        if (skipped)
            match_columns(c, &found, scope->sources.at[i], path, skipped);
    }
    if (found.column)
        return found;
    for (size_t i = 0; i < scope->sources.count; i++)
        match_columns(c, &found, scope->sources.at[i], path, 0);
    return found;
}

static int find_alias(const ecsql_scope *scope, const char *name)
{
    for (size_t i = 0; scope->outputs && i < scope->outputs->count; i++)
        if (scope->outputs->at[i].has_alias && pcf_same_name(scope->outputs->at[i].name, name))
            return (int)i;
    return -1;
}

int ecsql_resolve_alias(ecsql_context *c, const ecsql_scope *scope, const ecsql_names *path)
{
    match found = match_path(c, scope, path);
    return path->count == 1 && (!found.column || found.rival) ? find_alias(scope, path->at[0].text) : -1;
}

/* A member of a value, or of a member of it. */
typedef struct member_range {
    const ecsql_type *type;
    size_t offset;
    const char *name;
} member_range;

static bool enter_member(ecsql_context *c, member_range *range, const ecsql_name *name)
{
    pcf_nearest nearest = {.wanted = name->text};
    size_t offset = range->offset;
    for (size_t i = 0; i < range->type->member_count; i++) {
        const ecsql_member *member = &range->type->members[i];
        if (pcf_same_name(member->name, name->text)) {
            *range = (member_range){member->type, offset, ecsql_format(c, "%s.%s", range->name, member->name)};
            return true;
        }
        pcf_nearest_offer(&nearest, member->name);
        offset += member->type->width;
    }
    ecsql_error(c, name->at, PCF_DIAG_ECSQL_UNKNOWN_NAME, "'%s' is %s, which has no member '%s'", range->name,
                ecsql_type_name(range->type), name->text);
    pcf_hint_name(c->diags, nearest.best);
    if (range->type->kind == ECSQL_LINK)
        pcf_hint(c->diags,
                 "use Id or RelECClassId, or for other properties join the other class ON its ECInstanceId = %s.Id",
                 range->name);
    return false;
}

static bool enter_members(ecsql_context *c, member_range *range, const ecsql_names *path, size_t from)
{
    for (size_t i = from; i < path->count; i++)
        if (!enter_member(c, range, &path->at[i]))
            return false;
    return true;
}

static ecsql_value member_of_value(ecsql_context *c, ecsql_value value, const char *name, const ecsql_names *path,
                                   size_t from)
{
    member_range range = {value.type, 0, name};
    if (value.is_unknown || !enter_members(c, &range, path, from))
        return ecsql_unknown(c);
    return (ecsql_value){.type = range.type, .parts = value.parts + range.offset, .name = range.name};
}

static ecsql_value matched_value(ecsql_context *c, const match *found, const ecsql_names *path)
{
    const ecsql_column *column = found->column;
    if (found->rival) {
        ecsql_error(c, path->at[0].at, PCF_DIAG_ECSQL_AMBIGUOUS, "more than one table here has '%s'",
                    ecsql_path_text(c, path->at, found->length));
        if (found->source->name && found->rival->name && !pcf_same_name(found->source->name, found->rival->name))
            pcf_hint(c->diags, "write %s.%s or %s.%s", found->source->name, column->name, found->rival->name,
                     column->name);
        pcf_hint(c->diags, "give each table a different alias, and put the alias before the name");
        return ecsql_unknown(c);
    }
    if (column->is_unreadable) {
        ecsql_error(c, path->at[found->length - 1].at, PCF_DIAG_ECSQL_UNKNOWN_MAPPING,
                    "'%s' refers to a class that newer software stored in a way that pcf cannot read", column->name);
        pcf_hint(c->diags, "remove this property from the query");
        return ecsql_unknown(c);
    }
    if (column->merged && !found->is_qualified)
        return member_of_value(c, *column->merged, column->name, path, found->length);

    member_range range = {column->type, 0, column->name};
    if (!enter_members(c, &range, path, found->length))
        return ecsql_unknown(c);
    ecsql_value value = ecsql_member_value(c, found->source, column, range.offset, range.type);
    value.name = range.name;
    return value;
}

static void offer_columns(pcf_nearest *nearest, const ecsql_source *source)
{
    for (size_t i = 0; i < source->columns.count; i++)
        pcf_nearest_offer(nearest, source->columns.at[i].name);
}

/* People often select a subclass's property from its base. */
static void hint_subclass(ecsql_context *c, const pcf_ec_class *base, const char *name)
{
    const pcf_ec_set *set = pcf_imodel_schemas(c->imodel);
    for (size_t s = set->schemas.count; base && s-- > 0;) {
        for (size_t i = 0; i < set->schemas.at[s]->classes.count; i++) {
            const pcf_ec_class *cls = set->schemas.at[s]->classes.at[i];
            if (pcf_ec_is(cls, base) && pcf_ec_find_property(cls, name)) {
                pcf_hint(c->diags, "select from the subclass %s.%s, which has this property", cls->item.schema->alias,
                         cls->item.name);
                return;
            }
        }
    }
}

static void report_property(ecsql_context *c, const ecsql_source *source, const ecsql_name *name)
{
    if (source->cls)
        ecsql_error(c, name->at, PCF_DIAG_ECSQL_UNKNOWN_NAME, "%s:%s has no property '%s'", PCF_EC_NAME(source->cls),
                    name->text);
    else
        ecsql_error(c, name->at, PCF_DIAG_ECSQL_UNKNOWN_NAME, "%s has no column '%s'",
                    source->name ? ecsql_format(c, "'%s'", source->name) : "the sub-select", name->text);
    if (pcf_same_name(name->text, "Id") && source->cls)
        pcf_hint_name(c->diags, "ECInstanceId");
    if (pcf_same_name(name->text, "Code") && ecsql_find_column(source, "CodeValue"))
        pcf_hint_name(c->diags, "CodeValue");
    pcf_nearest nearest = {.wanted = name->text};
    offer_columns(&nearest, source);
    hint_subclass(c, source->cls, name->text);
    pcf_hint_name(c->diags, nearest.best);
}

static const char *nearest_name(const ecsql_scope *scope, const ecsql_names *path)
{
    pcf_nearest nearest = {.wanted = path->at[0].text};
    for (; scope; scope = scope->outer) {
        for (size_t i = 0; i < scope->sources.count; i++) {
            const ecsql_source *source = scope->sources.at[i];
            offer_columns(&nearest, source);
            if (path->count > 1 && source->name)
                pcf_nearest_offer(&nearest, source->name);
        }
        for (size_t i = 0; scope->outputs && i < scope->outputs->count; i++)
            if (scope->outputs->at[i].has_alias)
                pcf_nearest_offer(&nearest, scope->outputs->at[i].name);
    }
    return nearest.best;
}

/* Report why nothing matches, unless an earlier mistake may be the reason. */
static void report_unknown(ecsql_context *c, const ecsql_scope *innermost, const ecsql_names *path)
{
    bool may_be_known = false;
    for (const ecsql_scope *scope = innermost; scope; scope = scope->outer) {
        for (size_t i = 0; i < scope->sources.count; i++) {
            const ecsql_source *source = scope->sources.at[i];
            size_t skipped = qualifier_length(source, path);
            may_be_known |= source->is_unknown;
            if (skipped && skipped < path->count && !source->is_unknown) {
                report_property(c, source, &path->at[skipped]);
                return;
            }
        }
    }
    if (may_be_known)
        return;
    const ecsql_name *name = &path->at[0];
    if (path->count == 1 && innermost && innermost->sources.count == 1)
        report_property(c, innermost->sources.at[0], name);
    else
        ecsql_error(c, name->at, PCF_DIAG_ECSQL_UNKNOWN_NAME, "no table here %s '%s'",
                    path->count > 1 ? "has the name or the property" : "has a property", name->text);
    pcf_hint_name(c->diags, nearest_name(innermost, path));
    if (!c->view && c->statement[name->at] == '"')
        pcf_hint(c->diags, "put text in single quotes, because double quotes are for names: '%s'", name->text);
}

/* An alias is replaced by its expression, and in a sub-select count(*) would count that one's rows instead. */
static ecsql_value aliased_value(ecsql_context *c, const ecsql_output *output, const ecsql_names *path, bool is_outer)
{
    if (is_outer && ecsql_has_call(output->value.parts[0]))
        ecsql_refuse(c, path->at[0].at, "using the alias of a function's result in a sub-select",
                     "move the outer SELECT into a WITH clause, and read the column from that table");
    return member_of_value(c, output->value, output->name, path, 1);
}

/* The engine lets the name of a class stand for its table even when that has an alias. */
static match match_by_class(ecsql_context *c, const ecsql_scope *scope, const ecsql_names *path)
{
    match found = {0};
    for (; scope && !found.column; scope = scope->outer)
        for (size_t i = 0; i < scope->sources.count; i++)
            if (scope->sources.at[i]->cls && pcf_same_name(scope->sources.at[i]->cls->item.name, path->at[0].text))
                match_columns(c, &found, scope->sources.at[i], path, 1);
    return found;
}

ecsql_value ecsql_resolve(ecsql_context *c, const ecsql_scope *scope, const ecsql_names *path)
{
    for (const ecsql_scope *level = scope; level; level = level->outer) {
        match found = match_path(c, level, path);
        int alias = !found.column || (found.rival && !found.is_qualified) ? find_alias(level, path->at[0].text) : -1;
        if (alias >= 0)
            return aliased_value(c, &level->outputs->at[alias], path, level != scope);
        if (found.column)
            return matched_value(c, &found, path);
    }
    match found = match_by_class(c, scope, path);
    if (found.column)
        return matched_value(c, &found, path);
    ecsql_value value = ecsql_unknown(c);
    if (!ecsql_find_enumerator(&value, c, path))
        report_unknown(c, scope, path);
    return value;
}

static void expand_source(ecsql_context *c, ecsql_outputs *out, const ecsql_source *source, bool is_qualified)
{
    if (source->is_unknown)
        ECSQL_PUSH(c, *out, (ecsql_output){.name = "", .value = ecsql_unknown(c)});
    for (size_t i = 0; i < source->columns.count; i++) {
        const ecsql_column *column = &source->columns.at[i];
        if (column->is_unreadable || (column->is_merged_away && !is_qualified))
            continue;
        ecsql_value value = column->merged && !is_qualified ? *column->merged : ecsql_column_value(c, source, column);
        ECSQL_PUSH(c, *out, (ecsql_output){.name = column->name, .value = value});
    }
}

void ecsql_expand_star(ecsql_context *c, ecsql_outputs *out, const ecsql_scope *scope, const ecsql_expr *star)
{
    const ecsql_names *path = &star->path;
    size_t before = out->count;
    pcf_nearest nearest = {.wanted = ecsql_path_text(c, path->at, path->count)};
    for (size_t i = 0; i < scope->sources.count; i++) {
        const ecsql_source *source = scope->sources.at[i];
        if (qualifier_length(source, path) == path->count)
            expand_source(c, out, source, path->count > 0);
        else if (source->name)
            pcf_nearest_offer(&nearest, source->name);
    }
    if (out->count > before)
        return;
    if (path->count == 0)
        ecsql_fatal(c, star->at, PCF_DIAG_ECSQL_SYNTAX, "* needs a FROM clause");
    if (match_path(c, scope, path).column)
        ecsql_refuse(c, star->at, "* after a property", "select the whole property, or list its members");
    ecsql_error(c, star->at, PCF_DIAG_ECSQL_UNKNOWN_NAME, "no table here is called '%s'", nearest.wanted);
    pcf_hint_name(c->diags, nearest.best);
    ECSQL_PUSH(c, *out, (ecsql_output){.name = "", .value = ecsql_unknown(c)});
}
