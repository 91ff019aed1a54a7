/* Telling whether a reply is a file, and of which format.
 *
 * What is JSON stays JSON, and a web page is no table, whatever they are called. Other text is CSV if the server or the
 * loader says so. If neither does, it must look the part, since a `url` that is the base of paths may answer anything.
 */
#include "base/bytes.h"
#include "base/read/encoding.h"
#include "base/read/json.h"
#include "base/text.h"
#include "source/formats/http/download.h"
#include "source/registry.h"

enum { HEAD_SIZE = 16384, NAME_SIZE = 256 };

/* The start of a body. */
typedef struct head {
    char bytes[HEAD_SIZE + 1];
    const char *text; /* Past any white space, with `x` for each byte that is not ASCII in UTF-8. */
    const pcf_format *format;
    bool is_all;
} head;

static void keep_ascii(head *out, const char *text, size_t size)
{
    size = size < HEAD_SIZE ? size : HEAD_SIZE;
    for (size_t i = 0; i < size; i++)
        out->bytes[i] = (char)(text[i] == '\0' || (text[i] & 0x80) ? 'x' : text[i]);
    out->bytes[size] = '\0';
    out->text = out->bytes + strspn(out->bytes, " \t\r\n");
}

/* A row of CSV may start with a GUID in braces. */
static const pcf_format *format_of_ascii(const char *text)
{
    bool is_no_object = text[0] == '{' && pcf_hex_digit(text[1]) >= 0;
    return is_no_object ? &pcf_format_csv : pcf_format_of_head(text, strlen(text));
}

static pcf_status read_head(head *out, const pcf_http_reply *reply, const pcf_source_address *connection,
                            pcf_diags *diags)
{
    size_t size = 0;
    size_t mark = 0;
    PCF_TRY(pcf_reply_head(&size, out->bytes, HEAD_SIZE, reply, diags));
    PCF_TRY(pcf_packed_check_head(out->bytes, size, connection, diags));
    out->is_all = size < HEAD_SIZE;
    out->format = pcf_format_of_head(out->bytes, size);
    const char *encoding = pcf_encoding_of_mark(&mark, out->bytes, size);
    if (!encoding)
        encoding = pcf_encoding_of_zeros(out->bytes, size, 2);
    pcf_buf utf8 = {0};
    if (encoding && !pcf_encoding_is_utf8(encoding))
        pcf_decode_text(&utf8, encoding, out->bytes + mark, size - mark);
    else
        pcf_buf_add(&utf8, out->bytes + mark, size - mark);
    keep_ascii(out, utf8.data, utf8.size);
    if (!pcf_format_is_provable(out->format))
        out->format = format_of_ascii(out->text);
    bool failed = utf8.failed;
    pcf_buf_free(&utf8);
    return failed ? pcf_nomem(diags) : PCF_OK;
}

/* What the server says. */

static bool has_type(const pcf_http_reply *reply, const char *type)
{
    const char *stated = pcf_http_header(reply, "Content-Type");
    return stated && pcf_text_is(stated, strcspn(stated, "; \t"), type);
}

static const pcf_format *format_of_type(const pcf_http_reply *reply)
{
    static const struct {
        const char *type;
        const pcf_format *format;
    } types[] = {{"text/csv", &pcf_format_csv},
                 {"text/x-csv", &pcf_format_csv},
                 {"application/csv", &pcf_format_csv},
                 {"text/comma-separated-values", &pcf_format_csv},
                 {"text/tab-separated-values", &pcf_format_csv},
                 {"application/jsonl", &pcf_format_jsonl},
                 {"application/jsonlines", &pcf_format_jsonl},
                 {"application/x-jsonlines", &pcf_format_jsonl},
                 {"application/ndjson", &pcf_format_jsonl},
                 {"application/x-ndjson", &pcf_format_jsonl}};
    for (size_t i = 0; i < PCF_COUNT(types); i++)
        if (has_type(reply, types[i].type))
            return types[i].format;
    return NULL;
}

/* Only the end of a name matters. */
static const pcf_format *format_of_name(const char *name, size_t size)
{
    char end[NAME_SIZE] = "";
    size_t kept = size < sizeof end ? size : sizeof end - 1;
    memcpy(end, name + size - kept, kept);
    const pcf_format *format = pcf_format_of_name(end, NULL);
    return format == &pcf_format_json ? NULL : format;
}

static const pcf_format *format_of_disposition(const pcf_http_reply *reply)
{
    const char *disposition = pcf_http_header(reply, "Content-Disposition");
    const char *name = disposition ? strcasestr(disposition, "filename") : NULL;
    if (!name)
        return NULL;
    name += strcspn(name, "=");
    name += strspn(name, "= ");
    return name[0] == '"' ? format_of_name(name + 1, strcspn(name + 1, "\""))
                          : format_of_name(name, strcspn(name, ";"));
}

static const pcf_format *format_of_url(const char *url)
{
    const char *host = strstr(url, "://") + strlen("://");
    const char *path = host + strcspn(host, "/?");
    return format_of_name(path, strcspn(path, "?"));
}

static const pcf_format *declared_format(pcf_http_reply *reply, const char *asked)
{
    const pcf_format *format = format_of_disposition(reply);
    if (!format)
        format = format_of_type(reply);
    if (!format)
        format = format_of_url(pcf_buf_text(&reply->url));
    return format ? format : format_of_url(asked);
}

/* What the text looks like. */

/* A header such as `<DATE>,<OPEN>` is none. */
static bool is_markup(const char *text)
{
    static const char *const tags[] = {"html", "head", "body", "meta", "script", "br", "p", "h1", "div", "img"};
    if (text[0] != '<')
        return false;
    size_t size = strcspn(text + 1, " \t\r\n/>");
    for (size_t i = 0; i < PCF_COUNT(tags); i++)
        if (pcf_text_is(text + 1, size, tags[i]))
            return true;
    return text[1] == '!' || text[1] == '?' || strstr(text, "</") || strstr(text, "/>");
}

/* Count the delimiters in the row at `*at`, and move past it. -1 if it goes on beyond the head. */
static int count_in_row(const char **at, const head *start, char delimiter)
{
    int count = 0;
    bool is_quoted = false;
    for (; **at && (is_quoted || !strchr("\r\n", **at)); ++*at) {
        is_quoted ^= **at == '"';
        count += !is_quoted && **at == delimiter;
    }
    bool is_whole = **at || start->is_all;
    *at += strspn(*at, "\r\n");
    return is_whole ? count : -1;
}

/* Most of its rows have as many cells as the one above, and more than one. */
static bool is_tabular(const head *start)
{
    for (const char *delimiter = ",;\t|"; *delimiter; delimiter++) {
        int rows = 0;
        int alike = 0;
        int above = 0;
        for (const char *at = start->text; *at; rows++) {
            int count = count_in_row(&at, start, *delimiter);
            alike += count > 0 && count == above;
            above = count;
        }
        if (alike > 0 && 2 * (alike + 1) >= rows)
            return true;
    }
    return false;
}

/* Some scripts call their CSV text/html, and some servers their refusal text/csv. */
static bool is_message(const head *start, const pcf_http_reply *reply)
{
    const char *text = start->text;
    if (is_markup(text) || (text[0] && !strpbrk(text, "\r\n,;\t|")))
        return true;
    if (is_tabular(start))
        return false;
    return has_type(reply, "text/html") || strcasestr(text, "<html") || strcasestr(text, "</body>");
}

/* What the loader's settings say. */

static bool names_a_path(const pcf_source_settings *settings)
{
    for (size_t i = 0; i < settings->entities.count; i++)
        if (settings->entities.at[i].from && strncmp(settings->entities.at[i].from, "./", 2) == 0)
            return true;
    return false;
}

/* Whether the entities are more than one table could serve. */
static bool suggests_paths(const pcf_source_settings *settings)
{
    size_t count = 0;
    for (size_t i = 0; i < settings->entities.count; i++) {
        const pcf_entity_settings *entity = &settings->entities.at[i];
        if (!entity->query && !entity->each)
            count += entity->from ? 2 : !entity->optional;
    }
    return count > 1;
}

/* Deciding. */

typedef struct evidence {
    pcf_http_reply *reply;
    const pcf_source_settings *settings;
    const pcf_format *declared, *stated; /* By the server and by the loader; NULL for JSON, and for nothing. */
    head start;
} evidence;

static const pcf_format *format_of_text(const evidence *known)
{
    const pcf_source_settings *settings = known->settings;
    if (is_message(&known->start, known->reply) || (!known->start.text[0] && !known->reply->shows_end))
        return NULL;
    if (known->declared)
        return known->stated && !settings->verbatim ? known->stated : known->declared;
    bool may_be_base = known->reply->purpose == PCF_HTTP_FOR_URL && suggests_paths(settings);
    if (known->stated)
        return is_tabular(&known->start) || (!may_be_base && known->start.text[0]) ? known->stated : NULL;
    bool is_api = may_be_base || (settings->format && !settings->verbatim);
    return !is_api && is_tabular(&known->start) ? &pcf_format_csv : NULL;
}

static bool is_said_to_be_lines(const evidence *known)
{
    return known->declared == &pcf_format_jsonl ||
           (known->stated == &pcf_format_jsonl && !has_type(known->reply, "application/json"));
}

/* An object on one line is JSON Lines if more follows it, or if it is said to be and reports no error. */
static bool is_json_lines(const evidence *known)
{
    const char *text = known->start.text;
    if (text[0] != '{')
        return false;
    const char *member = text + 1 + strspn(text + 1, " ");
    bool is_error = strncmp(member, "\"error\"", strlen("\"error\"")) == 0 ||
                    strncmp(member, "\"errors\"", strlen("\"errors\"")) == 0;
    size_t line = strcspn(text, "\r\n");
    bool has_more = text[line + strspn(text + line, " \t\r\n")] != '\0';
    bool is_cut_off = !text[line] && !known->start.is_all;
    return (has_more || (is_said_to_be_lines(known) && !is_error)) && (is_cut_off || pcf_json_is_valid(text, line));
}

static pcf_status only_a_page(const char *why, const pcf_source_address *connection, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_HTTP_INCOMPLETE, &(pcf_place){.file = connection->shown},
              "the reply is a file, and pcf can read only JSON in pages, but %s", why);
    pcf_hint(diags, "request JSON, or request all rows at once, or set 'paging: none' to use only the first reply");
    return PCF_ERR_SOURCE;
}

static pcf_status check_alone(const pcf_http_reply *reply, const pcf_source_address *connection, pcf_diags *diags)
{
    const pcf_paging *paging = &connection->settings->paging;
    if (paging->kind == PCF_PAGING_NONE)
        return PCF_OK;
    if (reply->next.size > 0)
        return only_a_page("the Link header says that there are more pages", connection, diags);
    bool is_text = reply->format == &pcf_format_csv || reply->format == &pcf_format_jsonl;
    bool is_paged = paging->kind != PCF_PAGING_UNSAID && paging->kind != PCF_PAGING_LINK;
    return is_text && (is_paged || paging->size > 0) ? only_a_page("'paging' is set", connection, diags) : PCF_OK;
}

/* SQLite reads the missing end of a page as zeros. Its header has the size of a page, where 1 stands for 65,536. */
static pcf_status check_database(const pcf_http_reply *reply, const pcf_source_address *connection, pcf_diags *diags)
{
    enum { PAGE_SIZE_AT = 16 };
    unsigned char header[PAGE_SIZE_AT + 2] = {0};
    size_t got = 0;
    PCF_TRY(pcf_reply_head(&got, (char *)header, sizeof header, reply, diags));
    uint64_t page_size = (uint64_t)header[PAGE_SIZE_AT] << 8 | (uint64_t)header[PAGE_SIZE_AT + 1] << 16;
    if (page_size > 0 && (pcf_reply_is_on_disk(reply) ? reply->file.size : reply->body.size) % page_size == 0)
        return PCF_OK;
    pcf_error(diags, PCF_DIAG_HTTP_FAILED, &(pcf_place){.file = connection->shown},
              "the reply is a database file that is incomplete");
    pcf_hint(diags, "check the network and any proxy, and try again");
    return PCF_ERR_SOURCE;
}

pcf_status pcf_download_recognise(pcf_http_reply *reply, const pcf_source_address *connection, const char *asked,
                                  pcf_diags *diags)
{
    const pcf_source_settings *settings = connection->settings;
    const pcf_format *stated = pcf_file_format_named(settings->format);
    evidence known = {reply, settings, declared_format(reply, asked), stated == &pcf_format_json ? NULL : stated};
    if (reply->purpose == PCF_HTTP_FOR_URL && names_a_path(settings))
        return PCF_OK;
    reply->is_called_file = known.declared != NULL;
    if (!pcf_reply_may_be_file(reply))
        return PCF_OK;
    PCF_TRY(read_head(&known.start, reply, connection, diags));
    if (pcf_format_is_provable(known.start.format))
        reply->format = known.start.format;
    else if (known.start.format == &pcf_format_csv)
        reply->format = format_of_text(&known);
    else if (is_json_lines(&known))
        reply->format = &pcf_format_jsonl;
    if (reply->format == &pcf_format_sqlite)
        PCF_TRY(check_database(reply, connection, diags));
    return reply->format ? check_alone(reply, connection, diags) : PCF_OK;
}

pcf_status pcf_download_check_page(const pcf_http_reply *reply, const pcf_source_address *connection,
                                   const pcf_place *place, pcf_diags *diags)
{
    head start;
    if (reply->status != 200 && reply->status != 203)
        return PCF_OK;
    PCF_TRY(read_head(&start, reply, connection, diags));
    bool is_note = reply->is_called_file && start.is_all && start.text[0] == '{' && !strpbrk(start.text + 1, "[{");
    if (!is_note && (strchr("[{", start.text[0]) || pcf_json_is_valid(start.text, strlen(start.text))))
        return PCF_OK;
    if (is_markup(start.text) || has_type(reply, "text/html")) {
        pcf_error(diags, PCF_DIAG_HTTP_NOT_DATA, place, "the reply is a web page or XML, not a table");
        pcf_hint(diags, "check the credentials and that 'url' is the address of the data, because this may be a login "
                        "page or an error page");
    } else if (reply->is_called_file) {
        pcf_error(diags, PCF_DIAG_HTTP_NOT_DATA, place, "the reply is a message instead of the file");
        pcf_hint(diags, "check the credentials and that 'url' is the address of the data");
    } else {
        pcf_error(diags, PCF_DIAG_HTTP_NOT_DATA, place,
                  "the reply is not JSON, and not a file in a format that pcf can detect");
        pcf_hint(diags, "if the reply is a table, set the loader's 'format', for example 'format: csv'");
    }
    return PCF_ERR_SOURCE;
}
