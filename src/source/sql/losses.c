/* Counting and reporting what sites lose. */
#include "source/sql/losses.h"

#include <math.h>

#include "base/number.h"
#include "base/text.h"
#include "source/sql/statement.h"

static void take_sample(pcf_sample *sample, const pcf_value *value)
{
    sample->value = *value;
    if (!pcf_has_bytes(value))
        return;
    /* One byte more than a message shows, which then marks the cut. */
    sample->value.size = value->size < sizeof sample->bytes ? value->size : sizeof sample->bytes;
    sample->value.bytes = sample->bytes;
    if (sample->value.size > 0)
        memcpy(sample->bytes, value->bytes, sample->value.size);
}

static pcf_statement *statement_of(sqlite3_context *context)
{
    const pcf_scratch *scratch = sqlite3_user_data(context);
    return scratch->running;
}

/* Give the first argument as the result, and return the site that the second names; NULL if there is none. */
static pcf_loss_site *pass_on(sqlite3_context *context, sqlite3_value **arguments)
{
    const pcf_statement *statement = statement_of(context);
    size_t number = (size_t)sqlite3_value_int64(arguments[1]);
    sqlite3_result_value(context, arguments[0]);
    return statement && number < statement->sites.count ? statement->sites.at[number] : NULL;
}

/* Whether a property would take it. */
static bool is_readable(const pcf_statement *statement, const pcf_loss_site *site, const pcf_value *value)
{
    pcf_style style = pcf_entity_style(pcf_statement_subject(statement), false);
    style.learnt = true;
    pcf_value converted;
    bool ambiguous = false;
    pcf_target target = site->kind == PCF_SITE_DATE ? PCF_TO_INSTANT : PCF_TO_NUMBER;
    return !pcf_convert(&converted, &ambiguous, value, target, &style) || ambiguous;
}

static int64_t count_in_copy(pcf_loss_site *site, const sqlite3_context *context)
{
    size_t i = 0;
    while (i + 1 < PCF_MOST_SITE_COPIES && site->copies[i].context && site->copies[i].context != context)
        i++;
    site->copies[i].context = context;
    return ++site->copies[i].count;
}

static void count_loss(sqlite3_context *context, pcf_loss_site *site, const pcf_value *value, pcf_value result)
{
    const pcf_statement *statement = statement_of(context);
    const pcf_cursor *row = site->in_select ? NULL : statement->row;
    if (pcf_value_is_blank(*value) || (row && row->ordinal == site->last_ordinal) ||
        (site->is_test && !is_readable(statement, site, value)))
        return;
    site->last_ordinal = row ? row->ordinal : 0;
    if ((site->in_select && count_in_copy(site, context) <= site->count) || site->count++ > 0)
        return;
    site->first_row = row ? row->number : 0;
    take_sample(&site->first, value);
    take_sample(&site->first_result, &result);
}

/* The number that text is, if SQLite reads all of it and a number can hold it. */
static bool read_all(pcf_value *out, pcf_value text)
{
    double real = 0;
    bool ambiguous = false;
    pcf_text_trim(&text.bytes, &text.size);
    return pcf_parse_real(&real, text.bytes, text.size) &&
           !pcf_convert(out, &ambiguous, &text, PCF_TO_NUMBER, &(pcf_style){.decimal = '.', .plain_only = true});
}

static bool cast_loses(const pcf_loss_site *site, pcf_value value, sqlite3_value *argument)
{
    if (value.type == PCF_TEXT && !read_all(&value, value))
        return true;
    if (value.type != PCF_REAL || site->kind == PCF_SITE_NUMBER)
        return false;
    bool keeps_fraction = site->kind == PCF_SITE_INTEGER_OF_CELL && !site->is_test;
    return (double)sqlite3_value_int64(argument) != (keeps_fraction ? value.real : trunc(value.real));
}

static void casting_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    pcf_loss_site *site = pass_on(context, arguments);
    const pcf_value value = pcf_value_of_sqlite(arguments[0]);
    if (site && cast_loses(site, value, arguments[0]))
        count_loss(context, site, &value,
                   site->kind == PCF_SITE_NUMBER ? pcf_real(sqlite3_value_double(arguments[0]))
                                                 : pcf_int(sqlite3_value_int64(arguments[0])));
}

static void dating_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    pcf_loss_site *site = pass_on(context, arguments);
    const pcf_value value = pcf_value_of_sqlite(arguments[0]);
    if (site)
        take_sample(&site->pending, &value);
}

/* A date that is shifted by null is rightly null. */
static void shifting_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    pcf_loss_site *site = pass_on(context, arguments);
    if (site && sqlite3_value_type(arguments[0]) == SQLITE_NULL)
        site->pending.value = pcf_null();
}

static void dated_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    pcf_loss_site *site = pass_on(context, arguments);
    if (!site)
        return;
    if (sqlite3_value_type(arguments[0]) == SQLITE_NULL)
        count_loss(context, site, &site->pending.value, pcf_null());
    site->pending.value = pcf_null();
}

int pcf_losses_add_functions(pcf_scratch *scratch)
{
    static const pcf_sql_function functions[] = {{"pcf_casting", 2, casting_function},
                                                 {"pcf_dating", 2, dating_function},
                                                 {"pcf_shifting", 2, shifting_function},
                                                 {"pcf_dated", 2, dated_function}};
    return pcf_scratch_define(scratch, functions, PCF_COUNT(functions));
}

static void hint_remedy(const pcf_statement *statement, const pcf_loss_site *site, pcf_diags *diags)
{
    const pcf_value *value = &site->first.value;
    if (site->kind == PCF_SITE_INTEGER_OF_CELL && value->type == PCF_REAL && fabs(value->real) < 0x1p63)
        pcf_hint(diags, "write to_number(%s) to keep the fraction, or %s to remove the fraction", site->operand,
                 site->remedy);
    else if (strncmp(site->remedy, "to_date(", strlen("to_date(")) == 0)
        pcf_hint(diags, "write %s, because SQLite does not have this type", site->remedy);
    else if (site->kind != PCF_SITE_DATE && value->type == PCF_REAL)
        pcf_hint(diags, "write to_number(%s), because the value does not fit in an integer", site->operand);
    else if (is_readable(statement, site, value))
        pcf_hint(diags, "write %s, which converts the value in the same way as for a property%s", site->remedy,
                 site->kind == PCF_SITE_DATE ? " (if the result is still null, check the format and the modifiers)"
                                             : "");
    else
        pcf_hint(diags,
                 "write %s, which reports such a value as bad, and first remove extra text with replace(), or add the "
                 "value to the loader's 'nulls' if it means \"no value\"",
                 site->remedy);
}

static void report(const pcf_statement *statement, const pcf_loss_site *site, pcf_diags *diags)
{
    pcf_buf example = {0};
    pcf_describe_value(&example, &site->first.value, site->first_result.value.type == PCF_NULL ? "gave null" : "gave ");
    if (site->first_result.value.type != PCF_NULL)
        pcf_value_print(&example, &site->first_result.value);
    pcf_place place = *statement->place;
    place.entity = statement->entity->name;
    place.row = site->first_row;
    pcf_warn(diags, PCF_DIAG_LOSSY_CONVERSION, &place, "%s lost %s %lld value%s: %s", site->call,
             site->kind == PCF_SITE_DATE ? "all of" : "part or all of", (long long)site->count,
             site->count == 1 ? "" : "s", pcf_buf_text(&example));
    hint_remedy(statement, site, diags);
    pcf_buf_free(&example);
}

void pcf_losses_report(const pcf_statement *statement, pcf_diags *diags)
{
    for (size_t i = 0; i < statement->sites.count; i++)
        if (statement->sites.at[i]->count > 0)
            report(statement, statement->sites.at[i], diags);
}
