/* The forms in which services report an error. */
#include "source/formats/api/complaint.h"

#include "base/text.h"

enum { FIRST_ERROR_STATUS = 400 };

static const char *const holders[] = {"/error", "/errors", "/odata.error", "/Error", "/oslc:Error", NULL};
static const char *const messages[] = {
    "",   "/message", "/message/value", "/oslc:message", "/0/message",         "/0/detail", "/0/title",
    "/0", "/detail",  "/description",   "/title",        "/error_description", NULL};
static const char *const details[] = {"/details/0", "/details/0/message", NULL};
static const char *const codes[] = {"/code", "/reasonCode", "/spi:reasonCode", "/type", "/__type", "/0/code", NULL};

static bool says_one_of(const pcf_member *member, const char *const *words)
{
    for (; member && *words; words++)
        if (pcf_same_name(member->text, *words))
            return true;
    return false;
}

static bool says_all_is_well(const pcf_member *member)
{
    static const char *const words[] = {"0", "200", "ok", "none", "null", "success", "no error", NULL};
    return says_one_of(member, words);
}

static bool is_entity(const pcf_source_settings *settings, const char *pointer)
{
    for (size_t i = 0; i < settings->entities.count; i++) {
        const pcf_entity_settings *entity = &settings->entities.at[i];
        const char *from = entity->from ? entity->from : entity->name;
        if (pcf_same_name(from + (from[0] == '/'), pointer + 1))
            return true;
    }
    return false;
}

/* Then `error` may be the id of a row. */
static bool is_keyed(const pcf_envelope *envelope)
{
    int64_t objects = 0;
    for (size_t i = 1; i < envelope->members.count; i++) {
        const pcf_member *member = envelope->members.at[i];
        objects += member->type == PCF_JSON && !member->is_array && !strchr(member->pointer + 1, '/');
    }
    return objects > 2 && objects == envelope->members.at[0]->count;
}

/* A number beside rows is rather a count or a measure. */
static bool holds_error(const pcf_envelope *envelope, const pcf_member *holder, bool has_rows)
{
    if (!pcf_member_is_set(holder) || says_all_is_well(holder))
        return false;
    if (holder->type != PCF_JSON)
        return !has_rows || !strchr("0123456789-", holder->text[0]);
    const pcf_member *code = pcf_envelope_first(envelope, holder->pointer, codes);
    if (says_all_is_well(code) || is_keyed(envelope))
        return false;
    return code || pcf_envelope_first(envelope, holder->pointer, messages) || !has_rows;
}

/* The exceptions of OGC, and the problems of RFC 9457. */
static bool is_problem(const pcf_envelope *envelope)
{
    int64_t status = 0;
    if (pcf_member_count(&status, pcf_envelope_find(envelope, "/status")) && status >= FIRST_ERROR_STATUS)
        return true;
    return envelope->members.count == 3 && pcf_envelope_first(envelope, "", codes) &&
           pcf_envelope_first(envelope, "", messages);
}

bool pcf_complaint_is_in(const pcf_envelope *envelope, const pcf_source_settings *settings)
{
    static const char *const untrue[] = {"false", NULL};
    static const char *const failed[] = {"error", "fail", "failed", "failure", NULL};
    bool has_rows = pcf_envelope_row_count(envelope) > 0;
    for (const char *const *holder = holders; *holder; holder++)
        if (holds_error(envelope, pcf_envelope_find(envelope, *holder), has_rows) && !is_entity(settings, *holder))
            return true;
    if (says_one_of(pcf_envelope_find(envelope, "/success"), untrue))
        return true;
    return !has_rows && (says_one_of(pcf_envelope_find(envelope, "/ok"), untrue) ||
                         says_one_of(pcf_envelope_find(envelope, "/status"), failed) || is_problem(envelope));
}

/* CKAN names the parameter at fault, with a list of what is wrong with it. */
static void describe_members(pcf_buf *out, const pcf_envelope *envelope, const char *holder)
{
    size_t size = strlen(holder);
    for (size_t i = 0; size > 0 && i < envelope->members.count; i++) {
        const pcf_member *member = envelope->members.at[i];
        if (strncmp(member->pointer, holder, size) == 0 && member->pointer[size] == '/' && member->is_array &&
            member->count > 0)
            pcf_buf_printf(out, "%s%s", out->size > 0 ? ", " : "about ", member->pointer + size + 1);
    }
}

void pcf_complaint_describe(pcf_buf *out, const pcf_envelope *envelope)
{
    const char *holder = "";
    for (const char *const *pointer = holders; *pointer && !holder[0]; pointer++) {
        const pcf_member *member = pcf_envelope_find(envelope, *pointer);
        holder = pcf_member_is_set(member) && member->type != PCF_BOOL ? *pointer : "";
    }
    const pcf_member *message = pcf_envelope_first(envelope, holder, messages);
    const pcf_member *detail = pcf_envelope_first(envelope, holder, details);
    const pcf_member *code = pcf_envelope_first(envelope, holder, codes);
    if (!detail && message && strcmp(message->pointer, holder) == 0)
        detail = pcf_envelope_first(envelope, "", messages);
    if (message)
        pcf_buf_puts(out, message->text);
    else if (!detail)
        describe_members(out, envelope, holder);
    if (detail && !(message && strcmp(detail->text, message->text) == 0))
        pcf_buf_printf(out, "%s%s", out->size > 0 ? " " : "", detail->text);
    if (code && out->size > 0)
        pcf_buf_printf(out, " (%s)", code->text);
    else if (code)
        pcf_buf_puts(out, code->text);
}
