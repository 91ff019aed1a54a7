/* Literals that no row could make right. Text that a loader's conventions might still convert is left to the sync. */
#include <math.h>
#include <string.h>

#include "base/date.h"
#include "base/number.h"
#include "connector/forms.h"
#include "connector/nodes/dmo.h"
#include "connector/yaml/syntax.h"
#include "source/values/convert.h"

static const char digits[] = "0123456789";

static bool as_number(double *out, const pcf_yaml *literal)
{
    return pcf_parse_real(out, literal->text, strlen(literal->text));
}

static bool may_be_number(const pcf_yaml *literal)
{
    double number = 0;
    if (literal->kind == PCF_YAML_BOOL || as_number(&number, literal))
        return true;
    const char *text = literal->text;
    return strpbrk(text, digits) && !strpbrk(text, "abcdfghijklmnopqrstuvwxyzABCDFGHIJKLMNOPQRSTUVWXYZ");
}

static bool may_be_integer(const pcf_yaml *literal, double limit)
{
    double number = 0;
    if (literal->kind == PCF_YAML_INT && limit > INT32_MAX + 1.0)
        return true;
    if (!pcf_yaml_is_number(literal) || !as_number(&number, literal))
        return may_be_number(literal);
    return number == floor(number) && number >= -limit && number < limit;
}

static bool may_be_boolean(const pcf_yaml *literal)
{
    bool truth = false;
    double number = 0;
    return as_number(&number, literal) ? number == 0 || number == 1
                                       : pcf_truth_word(&truth, literal->text, strlen(literal->text));
}

static bool may_be_date(const pcf_yaml *literal)
{
    const char *text = literal->text;
    int64_t instant = 0;
    bool is_iso_date = strlen(text) >= 10 && strspn(text, digits) == 4 && text[4] == '-' && text[7] == '-';
    return is_iso_date ? pcf_date_parse(&instant, text, 10) : strpbrk(text, digits) != NULL;
}

static bool is_enumerator(const pcf_yaml *literal, const pcf_ec_enumeration *enumeration)
{
    double number = 0;
    bool numeric = enumeration->type == PCF_EC_INT && as_number(&number, literal);
    for (size_t i = 0; i < enumeration->enumerators.count; i++) {
        const pcf_ec_enumerator *one = &enumeration->enumerators.at[i];
        if ((numeric && number == one->integer) || pcf_same_name(literal->text, one->string) ||
            pcf_same_name(literal->text, one->name) || pcf_same_name(literal->text, one->label))
            return true;
    }
    return false;
}

/** What a scalar should have been to suit a primitive property; NULL if it may. */
static const char *scalar_misfit(const pcf_yaml *literal, const pcf_ec_property *property)
{
    if (property->enumeration && property->enumeration->strict)
        return is_enumerator(literal, property->enumeration) ? NULL : "one of the values of its enumeration";
    if (property->enumeration && is_enumerator(literal, property->enumeration))
        return NULL;
    switch (property->type) {
    case PCF_EC_BOOLEAN:
        return may_be_boolean(literal) ? NULL : "true or false";
    case PCF_EC_INT:
        return may_be_integer(literal, INT32_MAX + 1.0) ? NULL : "a whole number from -2147483648 to 2147483647";
    case PCF_EC_LONG:
        return may_be_integer(literal, 0x1p63) ? NULL : "a whole number that fits in the type long (64 bits)";
    case PCF_EC_DOUBLE:
        return may_be_number(literal) ? NULL : "a number";
    case PCF_EC_DATETIME:
        return may_be_date(literal) ? NULL : "a date, such as 2024-12-31";
    case PCF_EC_POINT2D:
    case PCF_EC_POINT3D:
        return strpbrk(literal->text, "[{") ? NULL : "a point, such as [1, 2, 3]";
    default:
        return NULL;
    }
}

/** The same for a list or mapping, which a string property takes as JSON text. */
static const char *collection_misfit(const pcf_yaml *value, const pcf_ec_property *property)
{
    size_t count = value->items.count;
    if (property->type == PCF_EC_POINT2D)
        return count == 2 ? NULL : "a point with 2 numbers";
    if (property->type == PCF_EC_POINT3D)
        return count == 2 || count == 3 ? NULL : "a point with 3 numbers";
    return property->type == PCF_EC_STRING ? NULL : "a single value";
}

static const char *misfit(const pcf_yaml *value, const pcf_ec_property *property)
{
    bool scalar = pcf_yaml_is_scalar(value);
    if (scalar && (value->kind == PCF_YAML_NULL || !*value->text))
        return NULL;
    if (property->kind == PCF_EC_PRIMITIVE)
        return scalar ? scalar_misfit(value, property) : collection_misfit(value, property);
    if (property->kind == PCF_EC_NAVIGATION)
        return value->kind == PCF_YAML_MAP || strpbrk(value->text, "{0123456789") ? NULL : "an element id or a locator";
    if (property->kind == PCF_EC_STRUCT)
        return value->kind == PCF_YAML_MAP || strchr(value->text, '{') ? NULL : "a mapping of its members";
    return value->kind == PCF_YAML_MAP ? "a list" : NULL;
}

static void report(pcf_compiler *c, const pcf_yaml *value, const char *name, const char *wanted, const char *near)
{
    if (pcf_yaml_is_scalar(value))
        pcf_compile_error(c, PCF_DIAG_BAD_LITERAL, value, "'%s' must be %s, not '%s'", name, wanted, value->text);
    else
        pcf_compile_error(c, PCF_DIAG_BAD_LITERAL, value, "'%s' must be %s", name, wanted);
    pcf_compile_hint_name(c, near);
    pcf_compile_hint(c, "fix the value, or give an attribute that contains the value");
}

void pcf_check_literal(pcf_compiler *c, const pcf_yaml *value, const pcf_ec_property *property)
{
    const pcf_yaml *literal = value->kind == PCF_YAML_LIST ? value : pcf_literal_of(value);
    const char *wanted = literal ? misfit(literal, property) : NULL;
    if (wanted)
        report(c, literal, property->name, wanted,
               property->enumeration ? pcf_ec_near_enumerator(property->enumeration, literal->text) : NULL);
}

void pcf_check_number(pcf_compiler *c, const pcf_yaml *value, const char *name)
{
    const pcf_yaml *literal = value ? pcf_literal_of(value) : NULL;
    if (literal && literal->kind != PCF_YAML_NULL && (literal->kind == PCF_YAML_BOOL || !may_be_number(literal)))
        report(c, literal, name, "a number", NULL);
}

void pcf_check_color(pcf_compiler *c, const pcf_yaml *value)
{
    const pcf_yaml *literal = value ? pcf_literal_of(value) : NULL;
    if (literal && literal->kind != PCF_YAML_NULL &&
        !pcf_color_of_text(&(uint32_t){0}, literal->text, strlen(literal->text))) {
        report(c, literal, "color", "text in the form #rrggbb", NULL);
    } else if (value && !literal && pcf_starts_with_color(value->text)) {
        pcf_compile_error(c, PCF_DIAG_BAD_LITERAL, value, "'%s' is read as the name of an attribute, not as a color",
                          value->text);
        pcf_compile_hint(c, "write {value: \"%s\"}", value->text);
    }
}
