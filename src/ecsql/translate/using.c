/* The joins whose conditions are implied: by a relationship, or by columns of the same name. */
#include "ecsql/translate/classes.h"
#include "ecsql/translate/from.h"
#include "ecsql/translate/names.h"
#include "ecsql/translate/source.h"
#include "ecsql/translate/value.h"

/* The column that `name` means among the tables so far, and its source. NULL if there is none. */
static ecsql_column *find_earlier(const ecsql_source **owner, const ecsql_scope *scope, const char *name)
{
    for (size_t i = 0; i < scope->sources.count; i++) {
        ecsql_column *column = ecsql_find_column(scope->sources.at[i], name);
        if (column && !column->is_merged_away && !column->is_unreadable) {
            *owner = scope->sources.at[i];
            return column;
        }
    }
    return NULL;
}

/* What the shared name means from now on: the value of whichever side has a row. */
static const ecsql_value *merge(ecsql_context *c, ecsql_value left, ecsql_value right, ecsql_join_kind join)
{
    ecsql_value *merged = ECSQL_NEW(c, ecsql_value);
    *merged = join == ECSQL_RIGHT ? right : left;
    if (join != ECSQL_FULL)
        return merged;
    const char **parts = ecsql_alloc(c, left.type->width, sizeof *parts);
    for (size_t i = 0; i < left.type->width; i++)
        parts[i] = ecsql_format(c, "coalesce(%s, %s)", left.parts[i], right.parts[i]);
    merged->parts = parts;
    return merged;
}

/* False if either side lacks the column. */
static bool share_column(ecsql_context *c, ecsql_texts *tests, const ecsql_scope *scope, const ecsql_source *joined,
                         ecsql_name name)
{
    const ecsql_source *owner = NULL;
    ecsql_column *earlier = find_earlier(&owner, scope, name.text);
    ecsql_column *later = ecsql_find_column(joined, name.text);
    if (!earlier || !later || later->is_unreadable)
        return false;
    ecsql_value left = earlier->merged ? *earlier->merged : ecsql_column_value(c, owner, earlier);
    ecsql_value right = ecsql_column_value(c, joined, later);
    if (ecsql_align(c, &left, &right, name.at)) {
        ECSQL_PUSH(c, *tests, ecsql_compare(c, left, "=", right, name.at));
        earlier->merged = merge(c, left, right, joined->join);
    }
    later->is_merged_away = true;
    return true;
}

static bool has_unknown_source(const ecsql_scope *scope, const ecsql_source *joined)
{
    for (size_t i = 0; i < scope->sources.count; i++)
        if (scope->sources.at[i]->is_unknown)
            return true;
    return joined->is_unknown;
}

void ecsql_join_by_columns(ecsql_context *c, ecsql_scope *scope, ecsql_source *joined, const ecsql_from *from)
{
    ecsql_texts tests = {0};
    for (size_t i = 0; from->natural && i < joined->columns.count; i++)
        share_column(c, &tests, scope, joined, (ecsql_name){joined->columns.at[i].name, from->table.at});
    for (size_t i = 0; i < from->shared.count; i++) {
        ecsql_name name = from->shared.at[i];
        if (!share_column(c, &tests, scope, joined, name) && !has_unknown_source(scope, joined)) {
            ecsql_error(c, name.at, PCF_DIAG_ECSQL_UNKNOWN_NAME, "'%s' is not on both sides of the join", name.text);
            pcf_hint(c->diags, "use a property that both tables have, or join the tables with ON");
        }
    }
    joined->condition = tests.count ? ECSQL_JOIN(c, tests, " AND ") : NULL;
    ECSQL_PUSH(c, scope->sources, joined);
}

/* An earlier table that can stand at `end`, or NULL. Of several of one class the engine takes the first. */
static const ecsql_source *find_partner(bool *ambiguous, const ecsql_scope *scope, const pcf_ec_class *relationship,
                                        pcf_ec_end end)
{
    const ecsql_source *partner = NULL;
    for (size_t i = 0; i < scope->sources.count; i++) {
        const ecsql_source *source = scope->sources.at[i];
        if (!source->cls || !pcf_ec_end_accepts(relationship, end, source->cls))
            continue;
        *ambiguous |= partner && partner->cls != source->cls;
        if (!partner)
            partner = source;
    }
    return partner;
}

/* The earlier table that the relationship links with `joined`, and its end. */
static const ecsql_source *choose_partner(pcf_ec_end *end, ecsql_context *c, const ecsql_scope *scope,
                                          const pcf_ec_class *relationship, const ecsql_source *joined,
                                          const ecsql_from *from)
{
    size_t at = from->relationship->at;
    const ecsql_source *partners[2] = {NULL, NULL};
    bool ambiguous = false;
    for (pcf_ec_end i = PCF_EC_SOURCE; i <= PCF_EC_TARGET; i++) {
        bool is_ruled_out = from->direction == (i == PCF_EC_SOURCE ? PCF_EC_BACKWARD : PCF_EC_FORWARD);
        if (!is_ruled_out && joined->cls && pcf_ec_end_accepts(relationship, pcf_ec_opposite(i), joined->cls))
            partners[i] = find_partner(&ambiguous, scope, relationship, i);
    }
    *end = partners[PCF_EC_SOURCE] ? PCF_EC_SOURCE : PCF_EC_TARGET;
    if (!partners[*end]) {
        ecsql_error(c, at, PCF_DIAG_ECSQL_JOIN, "%s:%s does not link these classes%s", PCF_EC_NAME(relationship),
                    from->direction ? " in that direction" : "");
        pcf_hint(c->diags, "use the classes at the ends of the relationship or their subclasses, or join the "
                           "relationship itself ON its SourceECInstanceId and TargetECInstanceId");
    } else if (ambiguous) {
        ecsql_error(c, at, PCF_DIAG_ECSQL_JOIN, "more than one earlier class in the query matches an end of %s:%s",
                    PCF_EC_NAME(relationship));
        pcf_hint(c->diags, "join the relationship itself ON its SourceECInstanceId and TargetECInstanceId");
    } else if (partners[pcf_ec_opposite(*end)]) {
        ecsql_error(c, at, PCF_DIAG_ECSQL_JOIN, "either class could be the source of %s:%s", PCF_EC_NAME(relationship));
        pcf_hint(c->diags, "add FORWARD if the earlier class is the source, or BACKWARD if it is the target");
    }
    return partners[*end];
}

static const char *end_condition(ecsql_context *c, const ecsql_source *links, pcf_ec_end end,
                                 const ecsql_source *source)
{
    const char *id = ecsql_column_sql(c, links, end == PCF_EC_SOURCE ? "SourceECInstanceId" : "TargetECInstanceId");
    return ecsql_format(c, "%s = %s", ecsql_column_sql(c, source, "ECInstanceId"), id);
}

void ecsql_join_by_relationship(ecsql_context *c, ecsql_scope *scope, ecsql_source *joined, const ecsql_from *from)
{
    const ecsql_table *table = from->relationship;
    if (from->kind != ECSQL_INNER)
        ecsql_refuse(c, table->at, "an outer or cross JOIN ... USING a relationship",
                     "join the relationship itself ON its SourceECInstanceId and TargetECInstanceId");
    const pcf_ec_class *relationship = ecsql_find_class(c, table->name.path.at, table->name.path.count);
    if (!relationship || has_unknown_source(scope, joined))
        ecsql_stop(c);
    if (relationship->type != PCF_EC_RELATIONSHIP_CLASS)
        ecsql_fatal(c, table->at, PCF_DIAG_ECSQL_JOIN, "%s:%s is not a relationship", PCF_EC_NAME(relationship));

    pcf_ec_end end = PCF_EC_SOURCE;
    const ecsql_source *partner = choose_partner(&end, c, scope, relationship, joined, from);
    ecsql_source *links = ecsql_class_source(c, relationship, table->name.only, table->at);
    if (table->alias.text)
        links->name = table->alias.text;
    /* The engine's `*` has the relationship's columns last. SQLite picks the order of inner joins itself. */
    if (partner)
        links->condition = ecsql_format(c, "%s AND %s", end_condition(c, links, end, partner),
                                        end_condition(c, links, pcf_ec_opposite(end), joined));
    ECSQL_PUSH(c, scope->sources, joined);
    ECSQL_PUSH(c, scope->sources, links);
}
