/* Which operands are read as numbers, truths or dates. */
#include "source/sql/coerce.h"

#include <stdlib.h>

#include "base/date.h"
#include "base/host/reals.h"
#include "base/number.h"
#include "base/text.h"
#include "source/sql/losses.h"

enum { USUAL_DECIMALS = 6 };

static bool is_literal(const pcf_operand *operand)
{
    return operand->kind >= PCF_OPERAND_NUMBER && operand->kind <= PCF_OPERAND_STRING;
}

static bool is_numeric(const pcf_operand *operand)
{
    return operand->kind >= PCF_OPERAND_CONDITION && operand->kind <= PCF_OPERAND_TRUTH;
}

static bool is_date_string(const pcf_operand *operand)
{
    int64_t instant = 0;
    return operand->kind == PCF_OPERAND_STRING && pcf_date_parse(&instant, operand->text, strlen(operand->text));
}

static bool is_number_string(const pcf_operand *operand)
{
    double number = 0;
    return operand->kind == PCF_OPERAND_STRING && pcf_parse_real(&number, operand->text, strlen(operand->text));
}

static bool is_word_string(const pcf_operand *operand, const char *word)
{
    return operand->kind == PCF_OPERAND_STRING && pcf_same_name(operand->text, word);
}

static bool is_truth_string(const pcf_operand *operand)
{
    return is_word_string(operand, "true") || is_word_string(operand, "false");
}

static bool any(bool (*test)(const pcf_operand *), const pcf_operand *operands, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (test(&operands[i]))
            return true;
    return false;
}

void pcf_coerce_enclose(pcf_coercer *coercer, pcf_token *first, pcf_token *last, const char *function, pcf_buf *tail)
{
    first->open = pcf_arena_printf(coercer->arena, "%s(%s", function, first->open ? first->open : "");
    last->close = pcf_arena_printf(coercer->arena, "%s%s)", last->close ? last->close : "", pcf_buf_text(tail));
    coercer->failed = coercer->failed || tail->failed || !first->open || !last->close;
}

static void wrap(pcf_coercer *coercer, const pcf_operand *operand, const char *function)
{
    pcf_buf column = {0};
    pcf_buf_puts(&column, ", ");
    pcf_buf_sql_text(&column, pcf_operand_is_open(operand) && operand->text ? operand->text : "");
    pcf_coerce_enclose(coercer, operand->first, operand->last, function, &column);
    pcf_buf_free(&column);
}

static void wrap_open(pcf_coercer *coercer, const pcf_operand *operand, const char *function)
{
    if (pcf_operand_is_open(operand))
        wrap(coercer, operand, function);
}

/* A cell that is no number is bad data. Computed text is left to SQLite, for idioms such as date(a) - date(b). */
void pcf_coerce_number(pcf_coercer *coercer, const pcf_operand *operand)
{
    wrap_open(coercer, operand, operand->kind == PCF_OPERAND_COLUMN ? "pcf_number" : "pcf_numeric");
}

void pcf_coerce_truth(pcf_coercer *coercer, const pcf_operand *operand)
{
    wrap_open(coercer, operand, "pcf_truth");
}

void pcf_coerce_sorted(pcf_coercer *coercer, const pcf_operand *operand)
{
    wrap_open(coercer, operand, "pcf_ordered");
}

/* A name that no table has is an alias, which may be anything. */
static bool column_may_be_real(const pcf_coercer *coercer, const char *name)
{
    bool is_known = false;
    for (size_t i = 0; i <= coercer->inputs.count; i++) {
        const pcf_table *table = i < coercer->inputs.count ? &coercer->inputs.at[i]->table : coercer->row;
        const pcf_attribute *attribute = table ? pcf_table_column(table, name) : NULL;
        if (attribute && attribute->types >> PCF_REAL & 1)
            return true;
        is_known = is_known || attribute;
    }
    return !is_known;
}

void pcf_coerce_text(pcf_coercer *coercer, const pcf_operand *operand)
{
    bool may_be_real = operand->kind == PCF_OPERAND_NUMERIC ||
                       (operand->kind == PCF_OPERAND_ANY && !operand->is_text) ||
                       (operand->kind == PCF_OPERAND_NUMBER && strpbrk(operand->last->text, ".eE")) ||
                       (operand->kind == PCF_OPERAND_COLUMN && column_may_be_real(coercer, operand->text));
    if (may_be_real)
        pcf_coerce_enclose(coercer, operand->first, operand->last, "pcf_digits", &(pcf_buf){0});
}

bool pcf_type_mentions(const pcf_token *type, const char *part)
{
    for (; pcf_token_is_name(type) || type->kind == PCF_TOKEN_STRING; type++)
        if (strcasestr(type->meaning, part))
            return true;
    return false;
}

void pcf_coerce_cast(pcf_coercer *coercer, pcf_operand *cast, const pcf_operand *operand, const pcf_token *type)
{
    if (pcf_token_in(type, "int integer bigint real double float numeric decimal boolean ")) {
        wrap_open(coercer, operand, "pcf_numeric");
        cast->kind = PCF_OPERAND_NUMERIC;
    }
    cast->is_text =
        pcf_type_mentions(type, "char") || pcf_type_mentions(type, "text") || pcf_type_mentions(type, "clob");
    if (cast->is_text) {
        pcf_coerce_text(coercer, operand);
        cast->site = operand->site;
    } else if (!pcf_type_mentions(type, "blob")) {
        cast->site = pcf_watch_cast(coercer, cast, operand, type);
    }
}

void pcf_coerce_tested(const pcf_operand *operand, const pcf_operand *other)
{
    if (operand->site &&
        (!other || pcf_token_is(other->first, "null") ||
         (other->kind != PCF_OPERAND_STRING && other->text && pcf_same_name(operand->text, other->text))))
        operand->site->is_test = true;
}

/* Comparisons. */

static void note_lookup(pcf_coercer *coercer, const pcf_operand *operand, const pcf_operand *other, bool by_equality)
{
    if (!coercer->in_select || !pcf_operand_is_open(operand) || !operand->text || (other && is_literal(other)))
        return;
    pcf_buf sql = {0};
    for (const pcf_token *token = operand->first; token <= operand->last; token++) {
        if (pcf_token_is(token + 1, "."))
            pcf_buf_printf(&sql, " %s", token->open ? token->open : "");
        else if (!pcf_token_is(token, "."))
            pcf_tokens_write(&sql, token, token + 1);
    }
    if (other && other->collation && !operand->collation)
        pcf_buf_printf(&sql, " COLLATE %s", other->collation);
    pcf_lookup lookup = {pcf_arena_take(coercer->arena, &sql), operand->text, by_equality};
    if (!lookup.sql || !PCF_PUSH(coercer->arena, coercer->lookups, lookup))
        coercer->failed = true;
}

static void note_lookups(pcf_coercer *coercer, const pcf_operand *left, const pcf_operand *others, size_t count,
                         bool by_equality)
{
    note_lookup(coercer, left, count > 0 ? others : NULL, by_equality);
    for (size_t i = 0; i < count; i++)
        note_lookup(coercer, &others[i], left, by_equality);
}

static bool is_number_literal(const pcf_operand *operand)
{
    return operand->kind == PCF_OPERAND_NUMBER || operand->kind == PCF_OPERAND_TRUTH;
}

static bool is_cast(const pcf_operand *operand)
{
    return is_numeric(operand) && pcf_token_is(operand->first, "cast");
}

/* Whether either side of a comparison passes the test. */
static bool either(bool (*test)(const pcf_operand *), const pcf_operand *left, const pcf_operand *others, size_t count)
{
    return test(left) || any(test, others, count);
}

/* The function that makes equal what a person would call equal; NULL where a stored column's affinity sees to that. */
static const char *equaliser(const pcf_coercer *coercer, const pcf_operand *left, const pcf_operand *others,
                             size_t count)
{
    if (either(is_number_literal, left, others, count) || either(is_truth_string, left, others, count))
        return "pcf_numeric";
    if (either(is_date_string, left, others, count))
        return "pcf_instant";
    if (either(is_number_string, left, others, count))
        return "pcf_plain";
    if (count == 0 || either(is_literal, left, others, count))
        return NULL;
    /* Two things made of one column, as in the test CAST(x AS REAL) = x, are no join. */
    if (coercer->in_select && !(pcf_same_name(left->text, others->text) && either(is_cast, left, others, count)))
        return NULL;
    return either(is_numeric, left, others, count) ? "pcf_numeric" : "pcf_plain";
}

void pcf_coerce_equal(pcf_coercer *coercer, const pcf_operand *left, const pcf_operand *others, size_t count)
{
    if (left->kind == PCF_OPERAND_FIXED || (count == 1 && others->kind == PCF_OPERAND_FIXED))
        return;
    const char *function = equaliser(coercer, left, others, count);
    for (size_t i = 0; function && i <= count; i++) {
        const pcf_operand *operand = i < count ? &others[i] : left;
        if (pcf_operand_is_open(operand) || is_truth_string(operand) || is_number_string(operand))
            wrap(coercer, operand, function);
    }
    note_lookups(coercer, left, others, count, true);
}

/* Whether some input has such a column, of nothing but integers or else with text in it. */
static bool may_hold(const pcf_coercer *coercer, const pcf_operand *column, pcf_type type)
{
    for (size_t i = 0; column->kind == PCF_OPERAND_COLUMN && i < coercer->inputs.count; i++) {
        const pcf_attribute *attribute = pcf_table_column(&coercer->inputs.at[i]->table, column->text);
        if (attribute && (type == PCF_INT ? attribute->types == 1U << type : attribute->types >> type & 1))
            return true;
    }
    return false;
}

/* SQLite cannot search an index of text for an integer column's value, so the same test is added in a form that it can.
 */
void pcf_coerce_join(pcf_coercer *coercer, const pcf_operand *left, const pcf_operand *right)
{
    pcf_buf tests = {0};
    for (int side = 0; coercer->in_select && side < 2; side++) {
        const pcf_operand *text = side ? right : left;
        const pcf_operand *integer = side ? left : right;
        if (!may_hold(coercer, text, PCF_TEXT) || !may_hold(coercer, integer, PCF_INT))
            continue;
        pcf_buf_puts(&tests, " AND ");
        pcf_tokens_write(&tests, text->first, text->last + 1);
        pcf_buf_puts(&tests, " = CAST(");
        pcf_tokens_write(&tests, integer->first, integer->last + 1);
        pcf_buf_puts(&tests, " AS TEXT)");
    }
    if (tests.size > 0 || tests.failed)
        pcf_coerce_enclose(coercer, left->first, right->last, "", &tests);
    pcf_buf_free(&tests);
}

void pcf_coerce_ordered(pcf_coercer *coercer, const pcf_operand *left, const pcf_operand *others, size_t count)
{
    if (left->kind == PCF_OPERAND_FIXED || others->kind == PCF_OPERAND_FIXED)
        return;
    bool numbers = either(is_numeric, left, others, count);
    bool dates = either(is_date_string, left, others, count);
    bool words = either(is_literal, left, others, count) && !either(is_number_string, left, others, count);
    for (size_t i = 0; i <= count; i++) {
        const pcf_operand *operand = i < count ? &others[i] : left;
        if (numbers)
            pcf_coerce_number(coercer, operand);
        else if (dates)
            wrap_open(coercer, operand, "pcf_instant");
        else if (!words && (pcf_operand_is_open(operand) || is_number_string(operand)))
            wrap(coercer, operand, "pcf_ordered");
    }
    note_lookups(coercer, left, others, count, false);
}

/* Functions. */

static bool has_collation(const pcf_operand *operand)
{
    return operand->collation != NULL;
}

/* min() and max() compare as ORDER BY does, yet give a value as it was typed. */
static void coerce_extreme(pcf_coercer *coercer, const pcf_operand *call, pcf_operands arguments)
{
    if (any(is_numeric, arguments.at, arguments.count)) {
        for (size_t i = 0; i < arguments.count; i++)
            pcf_coerce_number(coercer, &arguments.at[i]);
    } else if (!any(has_collation, arguments.at, arguments.count)) {
        for (size_t i = 0; i < arguments.count; i++)
            wrap(coercer, &arguments.at[i], "pcf_sortable");
        wrap(coercer, call, "pcf_original");
    }
}

/* `conversion` runs from the % to the f at `end`. */
static void coerce_decimals(pcf_coercer *coercer, const pcf_operand *operand, const char *conversion, const char *end)
{
    const char *point = memchr(conversion, '.', (size_t)(end - conversion));
    if (pcf_reals_round_up() || operand->kind == PCF_OPERAND_FIXED || (point && point[1] == '*'))
        return;
    pcf_buf decimals = {0};
    pcf_buf_printf(&decimals, ", %ld", point ? strtol(point + 1, NULL, 10) : USUAL_DECIMALS);
    pcf_coerce_enclose(coercer, operand->first, operand->last, "pcf_rounded", &decimals);
    pcf_buf_free(&decimals);
}

static void coerce_printf(pcf_coercer *coercer, pcf_operands arguments)
{
    if (arguments.at[0].kind != PCF_OPERAND_STRING)
        return;
    size_t next = 1;
    for (const char *at = strchr(arguments.at[0].text, '%'); at; at = strchr(at + 1, '%')) {
        const char *conversion = at;
        for (at++; *at && strchr("-+ #!,.l*0123456789", *at); at++)
            next += *at == '*';
        if (!*at || next >= arguments.count)
            return;
        if (strchr("diuxXofeEgG", *at))
            pcf_coerce_number(coercer, &arguments.at[next]);
        if (strchr("sqQz", *at))
            pcf_coerce_text(coercer, &arguments.at[next]);
        if (*at == 'f')
            coerce_decimals(coercer, &arguments.at[next], conversion, at);
        next += *at != '%';
    }
}

/* The values of a JSON array, or every second argument of an object. */
static void coerce_json(pcf_coercer *coercer, const pcf_token *name, pcf_operands arguments)
{
    size_t stride = pcf_token_in(name, "json_object json_group_object ") ? 2 : 1;
    for (size_t i = stride - 1; i < arguments.count; i += stride) {
        const pcf_operand *value = &arguments.at[i];
        if (coercer->untyped && value->kind == PCF_OPERAND_COLUMN && !pcf_token_is(name, "json_quote"))
            wrap(coercer, value, "pcf_plain");
        if (pcf_operand_is_open(value) || value->kind == PCF_OPERAND_NUMERIC || value->kind == PCF_OPERAND_NUMBER)
            wrap(coercer, value, "pcf_json_real");
    }
}

bool pcf_operand_is_unit_of_time(const pcf_operand *operand)
{
    return is_word_string(operand, "unixepoch") || is_word_string(operand, "auto") ||
           is_word_string(operand, "julianday");
}

static void coerce_date(pcf_coercer *coercer, pcf_operand *call, pcf_operands arguments, size_t instant)
{
    if (!any(pcf_operand_is_unit_of_time, arguments.at, arguments.count))
        wrap_open(coercer, &arguments.at[instant], "pcf_instant");
    call->site = pcf_watch_date(coercer, call, arguments, instant);
    call->is_text = !pcf_token_in(call->first, "julianday unixepoch ");
}

/* What a column's numbers show of Unix time does not hold for a number that is computed from them. */
static void coerce_to_date(pcf_coercer *coercer, pcf_operand operand)
{
    if (operand.kind == PCF_OPERAND_ANY && !operand.is_text)
        operand.text = NULL;
    wrap(coercer, &operand, "pcf_date");
}

static void coerce_texts(pcf_coercer *coercer, pcf_operand *call, pcf_operands arguments)
{
    size_t count = pcf_token_in(call->first, "substr substring ") ? 1 : arguments.count;
    for (size_t i = 0; i < count; i++)
        pcf_coerce_text(coercer, &arguments.at[i]);
    call->is_text = true;
}

void pcf_coerce_call(pcf_coercer *coercer, pcf_operand *call, pcf_operands arguments)
{
    static const char numeric[] =
        "abs round sign sum total avg ceil ceiling floor trunc sqrt exp ln log log2 log10 pow "
        "power mod degrees radians sin cos tan asin acos atan atan2 sinh cosh tanh asinh "
        "acosh atanh ";
    static const char textual[] =
        "upper lower trim ltrim rtrim replace substr substring length instr concat concat_ws group_concat string_agg ";
    const pcf_token *name = call->first;
    const pcf_operand *first = arguments.at;
    size_t instant = pcf_token_is(name, "strftime");
    if (arguments.count == 0)
        return;
    if (pcf_token_in(name, numeric)) {
        for (size_t i = 0; i < arguments.count; i++)
            pcf_coerce_number(coercer, &first[i]);
    } else if (pcf_token_in(name, "min max ")) {
        coerce_extreme(coercer, call, arguments);
    } else if (pcf_token_in(name, "printf format ")) {
        coerce_printf(coercer, arguments);
    } else if (pcf_token_is(name, "iif")) {
        pcf_coerce_truth(coercer, first);
    } else if (pcf_token_is(name, "nullif") && arguments.count == 2 && is_number_literal(&first[1])) {
        wrap_open(coercer, first, "pcf_numeric");
    } else if (pcf_token_in(name, "date time datetime julianday unixepoch strftime ") && instant < arguments.count) {
        coerce_date(coercer, call, arguments, instant);
    } else if (pcf_token_is(name, "to_date")) {
        coerce_to_date(coercer, *first);
    } else if (pcf_token_is(name, "to_number")) {
        wrap(coercer, first, "pcf_number");
        call->kind = PCF_OPERAND_NUMERIC;
    } else if (pcf_token_in(name, textual)) {
        coerce_texts(coercer, call, arguments);
    } else if (pcf_token_in(name, "coalesce ifnull ")) {
        for (size_t i = 1; i < arguments.count; i++)
            pcf_coerce_tested(&first[i - 1], &first[i]);
    } else if (pcf_token_in(name, "json_array json_group_array json_object json_group_object json_quote ")) {
        coerce_json(coercer, name, arguments);
    }
}
