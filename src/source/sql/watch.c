/* Making sites of the CASTs and date functions in SQL. */
#include "base/text.h"
#include "source/sql/losses.h"

static const char *keep(pcf_coercer *coercer, pcf_buf *text)
{
    const char *kept = pcf_arena_take(coercer->arena, text);
    coercer->failed = coercer->failed || !kept;
    return kept ? kept : "";
}

/* Beyond this, a call is cut short in messages, and told from others by its start alone. */
enum { MOST_TOKENS = 100 };

static void write_plain(pcf_buf *out, const pcf_token *first, const pcf_token *last)
{
    for (const pcf_token *token = first; token <= last && token < first + MOST_TOKENS; token++)
        pcf_buf_printf(out, "%s%s", token->spaced && out->size > 0 ? " " : "", token->text);
    if (last - first >= MOST_TOKENS)
        pcf_buf_puts(out, "...");
}

static const char *written(pcf_coercer *coercer, const pcf_operand *operand)
{
    pcf_buf text = {0};
    write_plain(&text, operand->first, operand->last);
    return keep(coercer, &text);
}

/* An ORDER BY or an index must still match the result column that it matched before. */
static const char *identity_of(pcf_coercer *coercer, const pcf_operand *call)
{
    pcf_buf text = {0};
    int count = 0;
    for (const pcf_token *token = call->first; token <= call->last && count < MOST_TOKENS; token++) {
        if (pcf_token_in(token, "( ) . ") || pcf_token_is(token + 1, "."))
            continue;
        pcf_buf_printf(&text, "%s ", token->meaning);
        count++;
    }
    return keep(coercer, &text);
}

static pcf_loss_site *site_of(pcf_coercer *coercer, pcf_site_kind kind, const pcf_operand *call,
                              const pcf_operand *operand, const char *remedy)
{
    const char *identity = identity_of(coercer, call);
    for (size_t i = 0; i < coercer->sites.count; i++)
        if (coercer->sites.at[i]->kind == kind && pcf_same_name(coercer->sites.at[i]->identity, identity))
            return coercer->sites.at[i];
    pcf_loss_site *site = PCF_NEW(coercer->arena, pcf_loss_site);
    if (!site || !PCF_PUSH(coercer->arena, coercer->sites, site)) {
        coercer->failed = true;
        return NULL;
    }
    *site = (pcf_loss_site){.kind = kind,
                            .number = (int64_t)coercer->sites.count - 1,
                            .identity = identity,
                            .call = written(coercer, call),
                            .operand = written(coercer, operand),
                            .remedy = remedy,
                            .in_select = coercer->in_select};
    return site;
}

static void pass_through(pcf_coercer *coercer, const pcf_operand *operand, const char *function,
                         const pcf_loss_site *site)
{
    if (!site)
        return;
    pcf_buf tail = {0};
    pcf_buf_printf(&tail, ", %lld", (long long)site->number);
    pcf_coerce_enclose(coercer, operand->first, operand->last, function, &tail);
    pcf_buf_free(&tail);
}

pcf_loss_site *pcf_watch_cast(pcf_coercer *coercer, const pcf_operand *cast, const pcf_operand *operand,
                              const pcf_token *type)
{
    if (!pcf_operand_is_open(operand))
        return NULL;
    pcf_buf remedy = {0};
    if (pcf_type_mentions(type, "date") || pcf_type_mentions(type, "time")) {
        pcf_buf_printf(&remedy, "to_date(%s)", written(coercer, operand));
    } else {
        pcf_buf_printf(&remedy, "CAST(to_number(%s) AS", written(coercer, operand));
        write_plain(&remedy, type, cast->last);
    }
    pcf_site_kind kind = PCF_SITE_NUMBER;
    if (pcf_type_mentions(type, "int"))
        kind = operand->kind == PCF_OPERAND_COLUMN ? PCF_SITE_INTEGER_OF_CELL : PCF_SITE_INTEGER;
    pcf_loss_site *site = site_of(coercer, kind, cast, operand, keep(coercer, &remedy));
    pass_through(coercer, operand, "pcf_casting", site);
    return site;
}

static const char *date_remedy(pcf_coercer *coercer, const pcf_operand *call, pcf_operands arguments, size_t instant)
{
    pcf_buf text = {0};
    pcf_buf_printf(&text, "%s(", call->first->text);
    for (size_t i = 0; i < arguments.count; i++)
        if (!pcf_operand_is_unit_of_time(&arguments.at[i]))
            pcf_buf_printf(&text, i == instant ? "%sto_date(%s)" : "%s%s", i ? ", " : "",
                           written(coercer, &arguments.at[i]));
    pcf_buf_putc(&text, ')');
    return keep(coercer, &text);
}

pcf_loss_site *pcf_watch_date(pcf_coercer *coercer, const pcf_operand *call, pcf_operands arguments, size_t instant)
{
    const pcf_operand *date = &arguments.at[instant];
    if (!pcf_operand_is_open(date) && date->kind != PCF_OPERAND_NUMERIC)
        return NULL;
    pcf_loss_site *site = site_of(coercer, PCF_SITE_DATE, call, date, date_remedy(coercer, call, arguments, instant));
    pass_through(coercer, date, "pcf_dating", site);
    for (size_t i = instant + 1; i < arguments.count; i++)
        if (arguments.at[i].kind != PCF_OPERAND_STRING)
            pass_through(coercer, &arguments.at[i], "pcf_shifting", site);
    pass_through(coercer, call, "pcf_dated", site);
    return site;
}
