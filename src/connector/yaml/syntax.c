/* From libyaml's complaint to the mistake that most likely caused it. */
#include "connector/yaml/syntax.h"

#include <string.h>

#include "connector/forms.h"

static const char quote_it[] = "put the whole value in double quotes";
static const char line_up[] = "check the indentation: keys at the same level must start in the same column";

bool pcf_starts_with_color(const char *text)
{
    return pcf_color_of_text(&(uint32_t){0}, text, strcspn(text, " \t\r\n,]}"));
}

void pcf_syntax_report_color(const pcf_place *place, const char *color, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_YAML_SYNTAX, place, "'#' starts a comment, so this color is not read");
    pcf_hint(diags, "write {value: \"%.7s\"}", color);
}

static pcf_place place_of(const pcf_document *document, yaml_mark_t mark)
{
    return pcf_document_place(document, (int)mark.line + 1, (int)mark.column + 1);
}

/** A colour after a colon, between two places, has turned the bracket that follows it into a comment. */
static bool report_hidden_bracket(const pcf_document *document, const char *from, const char *to, pcf_diags *diags)
{
    for (const char *at = from; at + 2 < to; at++) {
        if (at[0] == ':' && at[1] == ' ' && pcf_starts_with_color(at + 2)) {
            pcf_place place = pcf_document_locate(document, (size_t)(at + 2 - document->shown));
            pcf_syntax_report_color(&place, at + 2, diags);
            return true;
        }
    }
    return false;
}

static bool comes_first_on_line(const pcf_place *place)
{
    return pcf_place_text(place) <= place->excerpt + strspn(place->excerpt, " \t");
}

/** Whether the character at `place` is the colon that ends its line's first key. */
static bool is_first_colon(const pcf_place *place)
{
    return pcf_place_text(place) == strchr(place->excerpt, ':');
}

/** Whether the line of `place`, or the one above it, has a no-break space where YAML needs an ordinary one. */
static bool is_near_no_break_space(const pcf_document *document, const pcf_place *place)
{
    for (int line = place->line - 1; line <= place->line; line++) {
        const char *text = pcf_document_place(document, line, 1).excerpt;
        const char *found = memmem(text, strcspn(text, "\r\n"), "\xc2\xa0", 2);
        if (found && (found == text || strchr(": -", found[-1])))
            return true;
    }
    return false;
}

static void advise(const char *problem, const pcf_document *document, const pcf_place *place, pcf_diags *diags)
{
    char at = *pcf_place_text(place);
    if (strncmp(place->excerpt, "```", 3) == 0)
        pcf_hint(diags, "remove the lines with three backticks that were copied with the text");
    else if (is_near_no_break_space(document, place))
        pcf_hint(diags, "replace the no-break space in this line or the line above with a normal space");
    else if (at == '\t' || strstr(problem, "tab character"))
        pcf_hint(diags, "indent with spaces, because YAML does not allow tabs here");
    else if (strstr(problem, "mapping values are not allowed") && is_first_colon(place))
        pcf_hint(diags, "indent this line less, or add a ':' and a space after the key in the line above");
    else if (strstr(problem, "mapping values are not allowed") || at == ':')
        pcf_hint(diags, "if the colon is part of a value, %s", quote_it);
    else if (strstr(problem, "escape") || strstr(problem, "hexdecimal"))
        pcf_hint(diags, "inside double quotes, write each backslash twice, or use single quotes instead");
    else if (strstr(problem, "expected ':'"))
        pcf_hint(diags, "write 'key: value', with a space after the colon");
    else if (comes_first_on_line(place))
        pcf_hint(diags, "%s", line_up);
    else if (at == '{' || at == '[')
        pcf_hint(diags, "if this bracket is part of a value such as ${NAME}, %s", quote_it);
    else
        pcf_hint(diags, "look for a missing comma or bracket, or if this is part of a value, %s", quote_it);
}

static void report_problem(const yaml_parser_t *parser, const pcf_document *document, pcf_diags *diags)
{
    const char *context = parser->context ? parser->context : "";
    pcf_place place = place_of(document, parser->problem_mark);
    pcf_place start = place_of(document, parser->context_mark);
    bool in_brackets = strstr(context, "flow mapping") || strstr(context, "flow sequence");
    if (in_brackets && report_hidden_bracket(document, pcf_place_text(&start), pcf_place_text(&place), diags))
        return;
    if (in_brackets && place.line > start.line && (comes_first_on_line(&place) || is_first_colon(&place))) {
        pcf_error(diags, PCF_DIAG_YAML_SYNTAX, &start, "this '%c' is not closed before line %d",
                  *pcf_place_text(&start), place.line);
        pcf_hint(diags, "add the closing bracket, or add a comma at the end of the line before that line");
    } else if (strstr(context, "quoted scalar") && strstr(parser->problem, "found unexpected")) {
        pcf_error(diags, PCF_DIAG_YAML_SYNTAX, &start, "this quote is never closed");
        pcf_hint(diags, "end the value with the same kind of quote");
    } else {
        if (strstr(context, "simple key"))
            place = start;
        pcf_error(diags, PCF_DIAG_YAML_SYNTAX, &place, "this is not valid YAML: %s", parser->problem);
        advise(parser->problem, document, &place, diags);
    }
}

pcf_status pcf_syntax_report(const yaml_parser_t *parser, const pcf_document *document, pcf_diags *diags)
{
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
        return pcf_nomem(diags);
    if (parser->error == YAML_READER_ERROR) {
        pcf_place place = pcf_document_locate(document, parser->problem_offset);
        pcf_error(diags, PCF_DIAG_CONNECTOR_ENCODING, &place, "%s", parser->problem);
        pcf_hint(diags, "remove this character, or save the connector as a YAML text file in UTF-8");
    } else {
        report_problem(parser, document, diags);
    }
    return PCF_ERR_CONFIG;
}
