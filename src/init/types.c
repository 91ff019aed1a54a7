/* Choosing for each column the narrowest type that loses nothing of any of its values. */
#include "base/text.h"
#include "init/survey.h"
#include "init/words.h"
#include "source/values/affixes.h"
#include "source/values/convert.h"

#define FITS(guess) (1U << (guess))

enum {
    FITS_NUMBER = FITS(PCF_GUESS_INT) | FITS(PCF_GUESS_LONG) | FITS(PCF_GUESS_DOUBLE),
    FITS_ANY = FITS(PCF_GUESS_STRING + 1) - 1,
    ANY_DATE_ORDER = FITS(PCF_DATES_DMY) | FITS(PCF_DATES_MDY) | FITS(PCF_DATES_YMD),
    LONGEST_NAME = 200,
    LONGEST_SUBNUMBER = 3,
    IFC_GUID_SIZE = 22
};

/* What is known of a column's values, its markers aside. */
typedef struct evidence {
    unsigned fits;
    int64_t values, first_count;
    int64_t list_marks; /* Values such as `(1)` and `2-`, which are negative only among other numbers. */
    bool has_code, has_text, has_real;
    const char *currency; /* The sign that its amounts have, if any. */
    bool mixes_currencies;
    bool has_other_number; /* Some number is not, by itself, Unix time. */
    bool has_measure;      /* Some number is not of the form `7` or `1.10`. */
    pcf_evidence marks;
    const char *doubt; /* Why a value that is otherwise fit needs a setting. */
    pcf_guess doubted;
} evidence;

typedef struct profile {
    pcf_survey *survey;
    const pcf_survey_table *table;
    evidence *columns;
    int64_t rows;
} profile;

static bool has_any_of(const pcf_value *text, const char *characters)
{
    for (; *characters; characters++)
        if (memchr(text->bytes, *characters, text->size))
            return true;
    return false;
}

/* `007`, `+4420` and `12E3` would convert, and not be the same afterwards. */
static bool is_code(const pcf_value *text)
{
    const char *digits = text->bytes + (text->size > 1 && text->bytes[0] == '-');
    bool is_padded = digits + 1 < text->bytes + text->size && digits[0] == '0' && pcf_is_digit(digits[1]);
    return is_padded || (text->bytes[0] == '+' && !has_any_of(text, ".,")) ||
           (has_any_of(text, "eE") && !has_any_of(text, ".,+-"));
}

/* `1.10`, as rooms, sections and versions are numbered, or `7`. */
static bool could_be_numbering(const pcf_value *value)
{
    if (value->type != PCF_TEXT)
        return false;
    const char *point = memchr(value->bytes, '.', value->size);
    for (const char *at = value->bytes; at < value->bytes + value->size; at++)
        if (at != point && !pcf_is_digit(*at))
            return false;
    return !point || value->bytes + value->size - point - 1 <= LONGEST_SUBNUMBER;
}

/* 128 bits in base 64. */
static bool is_ifc_guid(const pcf_value *value)
{
    if (value->type != PCF_TEXT || value->size != IFC_GUID_SIZE || value->bytes[0] < '0' || value->bytes[0] > '3')
        return false;
    bool has_letter = false;
    for (const char *c = value->bytes; c < value->bytes + value->size; c++) {
        bool is_letter = pcf_is_letter(*c);
        if (!is_letter && !pcf_is_digit(*c) && *c != '_' && *c != '$')
            return false;
        has_letter |= is_letter;
    }
    return has_letter;
}

/* Those of `orders` under which the text is a date. */
static unsigned fitting_date_orders(const pcf_value *text, unsigned orders)
{
    for (pcf_date_order order = PCF_DATES_DMY; order <= PCF_DATES_YMD; order++) {
        pcf_value instant;
        bool ambiguous = false;
        const pcf_style style = {.dates = order, .only_dates = true, .learnt = true};
        if (orders & FITS(order) && pcf_convert(&instant, &ambiguous, text, PCF_TO_INSTANT, &style))
            orders &= ~FITS(order);
    }
    return orders;
}

static bool converts(pcf_value *out, profile *p, pcf_scan *scan, size_t index, const pcf_value *value,
                     pcf_target target)
{
    evidence *seen = &p->columns[index];
    bool ambiguous = false;
    const char *why = pcf_scan_convert(out, &ambiguous, scan, (int)index, value, target);
    if (why && ambiguous && !seen->doubt) {
        seen->doubt = pcf_arena_printf(&p->survey->arena, "%.*s %s", (int)value->size, value->bytes, why);
        seen->doubted = target == PCF_TO_INSTANT ? PCF_GUESS_DATE : PCF_GUESS_DOUBLE;
    }
    return !why || (ambiguous && seen->doubt);
}

/* Digits with no mark that do not fit a long are an identifier, not a quantity. */
static unsigned number_fits(pcf_value *whole, profile *p, pcf_scan *scan, size_t index, const pcf_value *value)
{
    pcf_value real = {0};
    bool is_text = value->type == PCF_TEXT;
    bool is_whole = value->type == PCF_INT || (is_text && !has_any_of(value, ".,eE"));
    unsigned fits = converts(&real, p, scan, index, value, PCF_TO_REAL) ? FITS(PCF_GUESS_DOUBLE) : 0;
    p->columns[index].has_measure |= !could_be_numbering(value);
    pcf_evidence_add(&p->columns[index].marks, value);
    int64_t instant = 0;
    p->columns[index].has_other_number |=
        real.type != PCF_REAL ||
        pcf_epoch_read(&instant, real.real, (pcf_epoch_evidence){0}, PCF_EPOCH_UNSAID) != PCF_UNIX_TIME;
    if (fits && real.type == PCF_REAL)
        p->table->columns.at[index]->sample = real.real;
    if (!is_whole)
        return fits;
    if (!converts(whole, p, scan, index, value, PCF_TO_INT))
        return 0;
    bool is_small = whole->integer >= INT32_MIN && whole->integer <= INT32_MAX;
    return fits | FITS(PCF_GUESS_LONG) | (is_small ? FITS(PCF_GUESS_INT) : 0);
}

/* An amount or a share is a double, even if these happen to be whole. */
static unsigned affixed_fits(pcf_value *whole, profile *p, pcf_scan *scan, size_t index, const pcf_value *text,
                             const pcf_affixed *number)
{
    evidence *seen = &p->columns[index];
    const pcf_value *sign = &number->currency;
    pcf_value real;
    seen->has_code |= is_code(&number->digits);
    if (sign->type == PCF_NULL && !number->percent) {
        seen->list_marks += !has_any_of(text, ".,");
        return number_fits(whole, p, scan, index, text);
    }
    if (sign->type != PCF_NULL && !seen->currency)
        seen->currency = pcf_arena_copy(&p->survey->arena, sign->bytes, sign->size);
    seen->mixes_currencies |=
        sign->type != PCF_NULL && seen->currency && !pcf_text_is(sign->bytes, sign->size, seen->currency);
    seen->has_measure = true;
    return converts(&real, p, scan, index, text, PCF_TO_REAL) ? FITS(PCF_GUESS_DOUBLE) : 0;
}

/* Text that a sync would take for a date or a truth if asked, such as `45000` or `N`, is no evidence of one. */
static unsigned text_fits(pcf_value *whole, profile *p, pcf_scan *scan, size_t index, const pcf_value *text)
{
    evidence *seen = &p->columns[index];
    pcf_value converted;
    bool ambiguous = false;
    if (seen->fits == FITS(PCF_GUESS_STRING))
        return 0;
    if (!pcf_scan_convert(&converted, &ambiguous, scan, (int)index, text, PCF_TO_REAL) || ambiguous ||
        !pcf_scan_convert(&converted, &ambiguous, scan, (int)index, text, PCF_TO_INT)) {
        pcf_affixed number;
        if (pcf_affixes_read(&number, text))
            return affixed_fits(whole, p, scan, index, text, &number);
        seen->has_code |= is_code(text);
        return number_fits(whole, p, scan, index, text);
    }
    if (text->size > 1 && converts(&converted, p, scan, index, text, PCF_TO_BOOL))
        return FITS(PCF_GUESS_BOOLEAN);
    return converts(&converted, p, scan, index, text, PCF_TO_INSTANT) ? FITS(PCF_GUESS_DATE) : 0;
}

static unsigned value_fits(pcf_value *whole, profile *p, pcf_scan *scan, size_t index, const pcf_value *value)
{
    if (value->type == PCF_BLOB)
        return FITS(PCF_GUESS_BINARY);
    unsigned fits = value->type == PCF_BOOL ? FITS(PCF_GUESS_BOOLEAN) : 0;
    if (value->type == PCF_INT || value->type == PCF_REAL)
        fits = number_fits(whole, p, scan, index, value);
    else if (value->type == PCF_TEXT)
        fits = text_fits(whole, p, scan, index, value);
    return fits | FITS(PCF_GUESS_STRING);
}

static void note_value(profile *p, pcf_scan *scan, size_t index, const pcf_value *value)
{
    pcf_survey_column *column = p->table->columns.at[index];
    evidence *seen = &p->columns[index];
    pcf_value whole = {0};
    unsigned marker = pcf_survey_marker_bit(value);
    column->markers |= marker;
    if (value->type != PCF_NULL && !marker) {
        column->has_ifc_guids = (column->has_ifc_guids || seen->values == 0) && is_ifc_guid(value);
        seen->values++;
        seen->has_text |= value->type == PCF_TEXT;
        seen->has_real |= value->type == PCF_REAL;
        seen->fits &= value_fits(&whole, p, scan, index, value);
        column->date_orders = seen->fits & FITS(PCF_GUESS_DATE) ? fitting_date_orders(value, column->date_orders) : 0;
        column->is_prose |= value->type == PCF_JSON || (value->type == PCF_TEXT && value->size > LONGEST_NAME);
        column->has_bad_values |= value->type == PCF_TEXT && memchr(value->bytes, '\0', value->size);
    }
    if (p->rows == 0)
        seen->first_count = whole.integer == 0 ? 0 : 1;
    column->counts_rows &= whole.type == PCF_INT && whole.integer == seen->first_count + p->rows;
}

static pcf_status note_row(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    profile *p = arg;
    *go_on = true;
    for (size_t i = 0; i < p->table->columns.count; i++) {
        note_value(p, scan, i, &row->values[i]);
        p->table->columns.at[i]->has_bad_values |= row->problems[i] != NULL;
    }
    p->rows++;
    return PCF_OK;
}

static const char *conclude_doubt(pcf_arena *arena, const evidence *seen)
{
    return pcf_arena_printf(arena, "%s, and then change this type to %s", seen->doubt,
                            seen->doubted == PCF_GUESS_DATE ? "dateTime" : "double");
}

static bool has_decimal_commas(const profile *p)
{
    for (size_t i = 0; i < p->table->columns.count; i++)
        if (p->columns[i].fits & FITS(PCF_GUESS_DOUBLE) && p->columns[i].marks.comma)
            return true;
    return false;
}

/* Room 1.10 is not room 1.1. Such a column is known by its name, or by its points among decimal commas. */
static bool is_numbering(const pcf_survey_column *column, const evidence *seen, bool among_commas)
{
    static const char *const numbered[] = {"id",   "key",     "code",    "no",     "nr",      "number",   "tag", "room",
                                           "item", "section", "chapter", "clause", "version", "revision", "wbs", NULL};
    return seen->fits & FITS(PCF_GUESS_DOUBLE) && seen->marks.point && !seen->has_measure &&
           (among_commas || pcf_words_end_with(column->name, numbered));
}

/* Numbers alone could be anything, so the name must agree. */
static bool is_unix_time(const pcf_survey_column *column, const evidence *seen)
{
    static const char *const dated[] = {"date", "datetime", "timestamp", "created", "modified", "updated", "at", NULL};
    const pcf_epoch_evidence *numbers = &seen->marks.numbers;
    return seen->fits & FITS(PCF_GUESS_LONG) && !seen->has_other_number && numbers->seconds != numbers->milliseconds &&
           pcf_words_end_with(column->name, dated);
}

static void conclude(pcf_survey *survey, pcf_survey_column *column, const evidence *seen, bool among_commas)
{
    column->filled = seen->values;
    column->type = PCF_GUESS_STRING;
    if (seen->values == 0) {
        column->remark = "the column is empty, so the type is a guess";
    } else if (seen->fits == 0) {
        column->is_unmappable = true;
        column->remark = "the column mixes binary data with other values";
    } else if (seen->has_code && seen->fits & FITS_NUMBER) {
        column->remark = "has codes such as 007, which would change if they were stored as numbers";
    } else if (seen->list_marks == seen->values) {
        column->remark = "if these values are negative numbers, change the type to int";
    } else if (seen->mixes_currencies) {
        column->remark = "has amounts in several currencies, and a number would lose the currency";
    } else if (is_unix_time(column, seen)) {
        column->type = PCF_GUESS_DATE;
        column->date_orders = ANY_DATE_ORDER;
        column->remark = "the values look like Unix time";
    } else if (is_numbering(column, seen, among_commas)) {
        column->remark = "looks like numbering, where 1.10 is not 1.1. For measurements, change the type to double";
    } else if (seen->doubt && seen->fits & FITS(seen->doubted)) {
        column->needs_date_order = seen->doubted == PCF_GUESS_DATE;
        column->remark = conclude_doubt(&survey->arena, seen);
    } else {
        column->type = (pcf_guess)__builtin_ctz(seen->fits);
    }
}

/* Later rows may need all of the type that the source declares, and digits in a column of text are text. */
static void heed_declared(pcf_survey_column *column, const evidence *seen, pcf_declared_type declared)
{
    static const pcf_guess types[] = {
        [PCF_DECLARED_BOOLEAN] = PCF_GUESS_BOOLEAN, [PCF_DECLARED_INT] = PCF_GUESS_INT,
        [PCF_DECLARED_LONG] = PCF_GUESS_LONG,       [PCF_DECLARED_DOUBLE] = PCF_GUESS_DOUBLE,
        [PCF_DECLARED_DECIMAL] = PCF_GUESS_DOUBLE,  [PCF_DECLARED_DATE] = PCF_GUESS_DATE,
        [PCF_DECLARED_BINARY] = PCF_GUESS_BINARY,   [PCF_DECLARED_TEXT] = PCF_GUESS_STRING};
    bool is_decimal = declared == PCF_DECLARED_DECIMAL;
    bool is_whole = is_decimal && seen->values > 0 && !seen->has_real && seen->fits & FITS(PCF_GUESS_LONG);
    pcf_guess type = is_whole ? PCF_GUESS_LONG : types[declared];
    if (declared == PCF_UNDECLARED || seen->fits == 0)
        return;
    bool fits = seen->fits & FITS(type) && !(is_decimal && seen->has_text);
    column->type = fits ? type : PCF_GUESS_STRING;
    column->needs_date_order = false;
    column->remark = fits         ? NULL
                     : is_decimal ? "a double cannot store all of these numbers exactly"
                                  : "some values do not fit the type that the source declares for this column";
}

static pcf_status profile_table(pcf_survey *survey, const pcf_survey_table *table)
{
    profile p = {survey, table, PCF_NEW_ARRAY(&survey->arena, evidence, table->columns.count), 0};
    if (!p.columns)
        return pcf_nomem(survey->diags);
    for (size_t i = 0; i < table->columns.count; i++) {
        p.columns[i].fits = FITS_ANY;
        table->columns.at[i]->counts_rows = true;
        table->columns.at[i]->date_orders = ANY_DATE_ORDER;
    }
    PCF_TRY(pcf_survey_scan(survey, table, table->columns, note_row, &p));
    bool among_commas = has_decimal_commas(&p);
    for (size_t i = 0; i < table->columns.count; i++) {
        pcf_survey_column *column = table->columns.at[i];
        conclude(survey, column, &p.columns[i], among_commas);
        heed_declared(column, &p.columns[i], pcf_entity_declared_type(table->entity, column->name));
    }
    return PCF_OK;
}

/* The orders that suit every column of dates in the table. */
static unsigned table_date_orders(const pcf_survey_table *table)
{
    unsigned orders = ANY_DATE_ORDER;
    for (size_t c = 0; c < table->columns.count; c++)
        if (table->columns.at[c]->type == PCF_GUESS_DATE || table->columns.at[c]->needs_date_order)
            orders &= table->columns.at[c]->date_orders;
    return orders;
}

/* A column of `01.04.2027` is settled by a `14.03.2019` elsewhere in its table. `dateOrder` holds for all tables, so
 * none may speak against it. */
static void choose_date_order(pcf_survey *survey)
{
    unsigned common = ANY_DATE_ORDER;
    for (size_t t = 0; t < survey->tables.count; t++)
        common &= table_date_orders(survey->tables.at[t]);
    for (size_t t = 0; t < survey->tables.count && __builtin_popcount(common) == 1; t++) {
        const pcf_survey_table *table = survey->tables.at[t];
        bool is_settled = table_date_orders(table) == common;
        for (size_t c = 0; c < table->columns.count && is_settled; c++) {
            pcf_survey_column *column = table->columns.at[c];
            if (!column->needs_date_order)
                continue;
            survey->settings.date_order = (pcf_date_order)__builtin_ctz(common);
            column->type = PCF_GUESS_DATE;
            column->remark = NULL;
        }
    }
}

/* A marker counts as one where it stands among numbers, dates or truths. `nulls` holds for all columns, though, so one
 * that could be meant as it is written, such as the code NA, must not be found among text too. */
static unsigned choose_markers(const pcf_survey *survey)
{
    unsigned among_typed = 0;
    unsigned among_text = 0;
    for (size_t t = 0; t < survey->tables.count; t++) {
        pcf_survey_columns columns = survey->tables.at[t]->columns;
        for (size_t c = 0; c < columns.count; c++) {
            if (columns.at[c]->type != PCF_GUESS_STRING)
                among_typed |= columns.at[c]->markers;
            else if (columns.at[c]->filled > 0)
                among_text |= columns.at[c]->markers;
        }
    }
    unsigned short_words = 0;
    for (size_t i = 0; pcf_survey_marker(i); i++)
        short_words |= strlen(pcf_survey_marker(i)) <= 2 ? 1U << i : 0;
    return among_typed & ~(among_text & short_words);
}

static void keep_other_markers_as_text(pcf_survey *survey, pcf_survey_columns columns)
{
    for (size_t c = 0; c < columns.count; c++) {
        pcf_survey_column *column = columns.at[c];
        if (!(column->markers & ~survey->markers))
            continue;
        survey->other_markers |= column->markers & ~survey->markers;
        column->is_unmappable |= column->type == PCF_GUESS_BINARY;
        if (column->type != PCF_GUESS_STRING)
            column->remark =
                "to use a more exact type, add this column's word for \"no value\" to the loader's 'nulls'";
        else if (column->filled == 0)
            column->remark = NULL;
        column->type = PCF_GUESS_STRING;
    }
}

pcf_status pcf_survey_find_types(pcf_survey *survey)
{
    for (size_t t = 0; t < survey->tables.count; t++)
        PCF_TRY(profile_table(survey, survey->tables.at[t]));
    choose_date_order(survey);
    survey->markers = choose_markers(survey);
    for (size_t t = 0; t < survey->tables.count; t++)
        keep_other_markers_as_text(survey, survey->tables.at[t]->columns);
    return PCF_OK;
}
