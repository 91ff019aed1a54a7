/* Names are compared by their letters alone, so `next_page`, `nextPage` and `oslc:nextPage` are one. */
#include "source/formats/api/signs.h"

#include "base/file.h"
#include "base/number.h"
#include "base/text.h"

enum { LONGEST_NAME = 31, IS_LAST = PCF_SIGN_KINDS };

typedef struct usual_name {
    const char *names; /* Each is followed by a space. */
    int kind;          /* A pcf_sign_kind, or IS_LAST for the opposite of PCF_SIGN_MORE. */
    pcf_weight weight; /* At the top of a reply. Deeper down it is at most strong. */
} usual_name;

static const usual_name usual_names[] = {
    {"next odatanextlink nextlink nexturl nextpageurl nextrecordsurl nextpage ", PCF_SIGN_LINK, PCF_PLAIN},
    {"nextpagelink nextpageuri nexturi nexthref ", PCF_SIGN_LINK, PCF_STRONG},
    {"nextcursor nextpagetoken nexttoken continuationtoken ", PCF_SIGN_CURSOR, PCF_PLAIN},
    {"nextpagecursor nextpagekey lastevaluatedkey ", PCF_SIGN_CURSOR, PCF_STRONG},
    {"nextoffset nextstart continuation ", PCF_SIGN_CURSOR, PCF_WEAK},
    {"hasmore exceededtransferlimit ", PCF_SIGN_MORE, PCF_PLAIN},
    {"hasnext hasnextpage hasmoreitems hasmoreresults morerecords moreresults truncated istruncated recordstruncated "
     "incompleteresults ",
     PCF_SIGN_MORE, PCF_STRONG},
    {"more ", PCF_SIGN_MORE, PCF_WEAK},
    {"islast islastpage last ", IS_LAST, PCF_STRONG},
    {"done ", IS_LAST, PCF_WEAK},
    {"total totalcount totalitems totalelements odatacount numbermatched ", PCF_SIGN_TOTAL, PCF_PLAIN},
    {"totalresults totalrecords totalrows totalentries totalfeatures totalhits recordstotal totalrecordcount ",
     PCF_SIGN_TOTAL, PCF_STRONG},
    {"count totalsize recordcount resultcount nhits numfound ", PCF_SIGN_TOTAL, PCF_WEAK},
    {"totalpages ", PCF_SIGN_PAGES, PCF_STRONG},
    {"pagecount lastpage ", PCF_SIGN_PAGES, PCF_WEAK},
};

static const char holder_names[] =
    "meta metadata paging pagination page pageinfo links responseinfo responsemetadata view properties ";
static const char size_names[] =
    "limit top size pagesize perpage count rows max maxresults maxrecords maxfeatures take "
    "resultrecordcount oslcpagesize ";
static const char offset_names[] = "offset skip start startindex from resultoffset ";
static const char page_names[] = "page pageno pagenum pagenumber currentpage ";

/* Whether `size` bytes of a name, less any prefix that ends in a colon, are in the list. */
static bool is_listed(const char *list, const char *name, size_t size)
{
    char letters[LONGEST_NAME + 1];
    size_t count = 0;
    for (size_t i = 0; i < size && count < LONGEST_NAME; i++) {
        char c = pcf_lower(name[i]);
        if (c == ':')
            count = 0;
        else if (!strchr("_-.@$ ", c))
            letters[count++] = c;
    }
    letters[count++] = ' ';
    for (; *list; list += strcspn(list, " ") + 1)
        if (strncmp(list, letters, count) == 0)
            return true;
    return false;
}

typedef struct search {
    pcf_signs signs;
    const pcf_envelope *envelope;
    const char *items;
} search;

static void note(pcf_signs *signs, pcf_sign_kind kind, pcf_sign sign)
{
    if (sign.weight > signs->of[kind].weight)
        signs->of[kind] = sign;
}

typedef enum position { ELSEWHERE, AT_TOP, BESIDE_ROWS, IN_HOLDER } position;

/* A member counts if it lies on the way to the rows, or from there within nothing but holders such as `meta`. */
static position position_of(const char *pointer, const char *items)
{
    const char *name = pcf_path_name(pointer);
    position at = AT_TOP;
    for (const char *step = pointer + 1; step < name;) {
        size_t size = strcspn(step, "/");
        step += size + 1;
        if (at != IN_HOLDER && strncmp(pointer, items, (size_t)(step - pointer)) == 0)
            at = BESIDE_ROWS;
        else if (is_listed(holder_names, step - size - 1, size))
            at = IN_HOLDER;
        else
            return ELSEWHERE;
    }
    return at;
}

/* Whether the object that has `member` also tells which page it is. */
static bool stands_with_paging(const pcf_envelope *envelope, const pcf_member *member)
{
    size_t size = (size_t)(pcf_path_name(member->pointer) - member->pointer);
    for (size_t i = 1; i < envelope->members.count; i++) {
        const char *other = envelope->members.at[i]->pointer;
        const char *name = pcf_path_name(other);
        if ((size_t)(name - other) == size && strncmp(other, member->pointer, size) == 0 &&
            (is_listed("limit pagesize perpage offset skip ", name, strlen(name)) ||
             is_listed(page_names, name, strlen(name))))
            return true;
    }
    return false;
}

/* Beside the lines of an order, `total` is a price and `next` may be anything. */
static pcf_weight weight_of(const search *s, const pcf_member *member, const usual_name *usual, position at)
{
    const char *name = pcf_path_name(member->pointer);
    bool is_data = at == BESIDE_ROWS || strncmp(member->pointer, "/properties/", strlen("/properties/")) == 0;
    if (usual->weight == PCF_WEAK)
        return PCF_WEAK;
    if (is_data && is_listed("total next last ", name, strlen(name)))
        return stands_with_paging(s->envelope, member) ? PCF_STRONG : PCF_WEAK;
    return at == AT_TOP ? usual->weight : PCF_STRONG;
}

static bool is_url(const char *text)
{
    return text[0] == '/' || text[0] == '?' || strstr(text, "://");
}

static void note_next(search *s, const pcf_member *member, pcf_sign_kind kind, pcf_weight weight)
{
    static const char *const targets[] = {"", "/href", "/rdf:resource", "/url", "/uri", "/link", NULL};
    const pcf_member *target = pcf_envelope_first(s->envelope, member->pointer, targets);
    if (!pcf_member_is_set(target ? target : member))
        s->signs.says_last = true;
    else if (kind == PCF_SIGN_LINK && target && is_url(target->text))
        note(&s->signs, kind, (pcf_sign){weight, target->pointer, target->text});
    else if (target || member->type != PCF_JSON || kind == PCF_SIGN_CURSOR)
        note(&s->signs, PCF_SIGN_CURSOR, (pcf_sign){weight, member->pointer});
    else if (!pcf_envelope_findf(s->envelope, "%s/href", member->pointer))
        note(&s->signs, PCF_SIGN_CURSOR, (pcf_sign){PCF_WEAK, member->pointer});
}

/* Under any but the plainest names, only true and false count. */
static void note_flag(pcf_signs *signs, const pcf_member *member, bool means_last, pcf_weight weight)
{
    if (!member || member->type == PCF_JSON || (member->type != PCF_BOOL && weight != PCF_PLAIN))
        return;
    if (pcf_member_is_set(member) == means_last)
        signs->says_last |= weight > PCF_WEAK;
    else
        note(signs, PCF_SIGN_MORE, (pcf_sign){weight, member->pointer});
}

/* Elasticsearch writes a total as {"value": 3}. */
static void note_count(search *s, const pcf_member *member, pcf_sign_kind kind, pcf_weight weight)
{
    int64_t count = 0;
    if (member && member->type == PCF_JSON) {
        member = pcf_envelope_findf(s->envelope, "%s/value", member->pointer);
        weight = PCF_WEAK;
    }
    if (member && pcf_member_count(&count, member))
        note(&s->signs, kind, (pcf_sign){weight, member->pointer, .count = count});
}

/* A list of links may offer the next page in several formats. */
static void note_links(search *s, const pcf_member *links)
{
    pcf_sign next = {0};
    for (int i = 0; pcf_envelope_findf(s->envelope, "%s/%d", links->pointer, i); i++) {
        const pcf_member *rel = pcf_envelope_findf(s->envelope, "%s/%d/rel", links->pointer, i);
        const pcf_member *href = pcf_envelope_findf(s->envelope, "%s/%d/href", links->pointer, i);
        const pcf_member *type = pcf_envelope_findf(s->envelope, "%s/%d/type", links->pointer, i);
        if (rel && href && href->text[0] && pcf_same_name(rel->text, "next") &&
            (!next.weight || (type && strstr(type->text, "json") && !strstr(type->text, "ld+json"))))
            next = (pcf_sign){PCF_STRONG, href->pointer, href->text};
    }
    note(&s->signs, PCF_SIGN_LINK, next);
}

static void note_member(search *s, const pcf_member *member, position at)
{
    const char *name = pcf_path_name(member->pointer);
    size_t size = strlen(name);
    if (member->is_array) {
        if (is_listed("links ", name, size) && strcmp(member->pointer, s->items) != 0)
            note_links(s, member);
        return;
    }
    for (const usual_name *usual = usual_names; usual < usual_names + PCF_COUNT(usual_names); usual++) {
        if (!is_listed(usual->names, name, size))
            continue;
        pcf_weight weight = weight_of(s, member, usual, at);
        if (usual->kind == PCF_SIGN_LINK || usual->kind == PCF_SIGN_CURSOR)
            note_next(s, member, (pcf_sign_kind)usual->kind, weight);
        else if (usual->kind == PCF_SIGN_MORE || usual->kind == IS_LAST)
            note_flag(&s->signs, member, usual->kind == IS_LAST, weight);
        else
            note_count(s, member, (pcf_sign_kind)usual->kind, weight);
    }
}

static void note_headers(pcf_signs *signs, pcf_http_reply *reply)
{
    pcf_http_total total = pcf_http_total_of(reply);
    if (reply->next.size > 0)
        note(signs, PCF_SIGN_LINK, (pcf_sign){PCF_PLAIN, "the Link header", pcf_buf_text(&reply->next)});
    if (total.where)
        note(signs, PCF_SIGN_TOTAL,
             (pcf_sign){total.is_plain ? PCF_PLAIN : PCF_STRONG, total.where, .count = total.count});
}

static void note_dialect(search *s, const pcf_dialect *dialect)
{
    const pcf_member *link = pcf_envelope_first(s->envelope, "", dialect->links);
    if (link)
        s->signs.of[PCF_SIGN_LINK] = (pcf_sign){PCF_PLAIN, link->pointer, link->text};
    note_flag(&s->signs, pcf_envelope_find(s->envelope, dialect->more), false, PCF_STRONG);
    note_count(s, pcf_envelope_first(s->envelope, "", dialect->totals), PCF_SIGN_TOTAL, PCF_STRONG);
    if (pcf_member_is_set(pcf_envelope_find(s->envelope, dialect->estimate)))
        s->signs.of[PCF_SIGN_TOTAL] = (pcf_sign){0};
}

pcf_signs pcf_signs_of(pcf_page *page, const char *items, const pcf_dialect *dialect)
{
    search s = {.envelope = &page->envelope, .items = items};
    note_headers(&s.signs, &page->reply);
    for (size_t i = 1; i < s.envelope->members.count; i++) {
        position at = position_of(s.envelope->members.at[i]->pointer, items);
        if (at != ELSEWHERE)
            note_member(&s, s.envelope->members.at[i], at);
    }
    if (dialect)
        note_dialect(&s, dialect);
    return s.signs;
}

bool pcf_url_asks_for_part(const char *url, int64_t rows)
{
    for (const char *mark = strchr(url, '?'); mark; mark = strchr(mark + 1, '&')) {
        const char *name = mark + 1 + (strncmp(mark + 1, "%24", 3) == 0 ? 3 : 0);
        size_t size = strcspn(name, "=&");
        int64_t value = 0;
        if (name[size] != '=' || !pcf_parse_int(&value, name + size + 1, strcspn(name + size + 1, "&")))
            continue;
        if ((value == rows && is_listed(size_names, name, size)) ||
            (value > 0 && is_listed(offset_names, name, size)) || (value > 1 && is_listed(page_names, name, size)))
            return true;
    }
    return false;
}
