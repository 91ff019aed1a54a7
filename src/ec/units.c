/* A unit is defined by others: x of it is `(x + offset) * numerator / denominator` of the product in its definition.
 * A base unit is defined by itself. */
#include "ec/units.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* A schema may define units in a circle, so the steps are counted. */
enum { MAX_STEPS = 500, MAX_BASES = 32, MAX_EXPONENT = 1000, LONGEST_NAME = 255 };

/* x of a unit is `x * factor + offset` of its base units. */
typedef struct scale {
    long double factor, offset;
} scale;

/* The base units that have been met, each with its power. */
typedef struct reduction {
    struct {
        const pcf_ec_unit *unit;
        int power;
    } bases[MAX_BASES];
    size_t count;
    int steps;
} reduction;

bool pcf_ec_holds_numbers(const pcf_ec_property *property)
{
    pcf_ec_primitive type = property->type;
    return (property->kind == PCF_EC_PRIMITIVE || property->kind == PCF_EC_PRIMITIVE_ARRAY) && !property->enumeration &&
           (type == PCF_EC_DOUBLE || type == PCF_EC_INT || type == PCF_EC_LONG || type == PCF_EC_POINT2D ||
            type == PCF_EC_POINT3D);
}

const pcf_ec_kind_of_quantity *pcf_ec_quantity_of(const pcf_ec_property *property)
{
    if (property->kind_of_quantity)
        return property->kind_of_quantity;
    pcf_ec_lineage lineage;
    pcf_ec_trace_lineage(&lineage, property->owner);
    for (size_t i = 1; i < lineage.count; i++) {
        const pcf_ec_property *base = pcf_ec_own_property(lineage.at[i], property->name);
        if (base && base->kind_of_quantity)
            return base->kind_of_quantity;
    }
    return NULL;
}

/* The unit that `home` writes as `NAME` or `alias:NAME`, in the `size` bytes of `text`. */
static const pcf_ec_unit *unit_named(const pcf_ec_schema *home, const char *text, size_t size)
{
    char name[LONGEST_NAME + 1] = {0};
    if (size > LONGEST_NAME)
        return NULL;
    memcpy(name, text, size);
    char *colon = strchr(name, ':');
    if (!colon)
        return pcf_ec_find_item(home, PCF_EC_ITEM_UNIT, name);
    *colon = '\0';
    return pcf_ec_find_item(pcf_ec_find_schema(home->set, name), PCF_EC_ITEM_UNIT, colon + 1);
}

const pcf_ec_unit *pcf_ec_persistence_unit(const pcf_ec_kind_of_quantity *quantity)
{
    const char *name = quantity ? quantity->persistence_unit : NULL;
    return name ? unit_named(quantity->item.schema, name, strlen(name)) : NULL;
}

const char *pcf_ec_unit_label(const pcf_ec_unit *unit)
{
    return unit->item.label && *unit->item.label ? unit->item.label : unit->item.name;
}

static bool add_base(reduction *r, const pcf_ec_unit *unit, int power)
{
    size_t i = 0;
    while (i < r->count && !pcf_ec_same_item(&r->bases[i].unit->item, &unit->item))
        i++;
    if (i == MAX_BASES)
        return false;
    r->count += i == r->count;
    r->bases[i].unit = unit;
    r->bases[i].power += pcf_ec_item_is(&unit->item, "Units:ONE") ? 0 : power;
    return true;
}

/* Read one factor of a definition, such as `[u:KILO]` or `S(-1)`, and move `*at` to the next. */
static const pcf_ec_unit *next_factor(long *exponent, const char **at, const pcf_ec_schema *home)
{
    const char *name = *at + strspn(*at, "[ ");
    const char *end = name + strcspn(name, "*");
    const char *bracket = memchr(name, '(', (size_t)(end - name));
    *exponent = bracket ? strtol(bracket + 1, NULL, 10) : 1;
    *at = end + (*end == '*');
    return unit_named(home, name, strcspn(name, "*]( "));
}

/* An offset counts only in a multiple of one unit. In a product, such as watts per degree, a difference is meant. */
static bool reduce(scale *out, reduction *r, const pcf_ec_unit *unit, int power)
{
    *out = (scale){1, 0};
    if (!unit->definition || ++r->steps > MAX_STEPS)
        return false;
    size_t measures = 0;
    for (const char *at = unit->definition; *at;) {
        long exponent = 0;
        scale part;
        const pcf_ec_unit *factor = next_factor(&exponent, &at, unit->item.schema);
        if (factor == unit)
            return add_base(r, unit, power);
        if (!factor || exponent > MAX_EXPONENT || exponent < -MAX_EXPONENT || labs(exponent * power) > MAX_EXPONENT ||
            !reduce(&part, r, factor, (int)exponent * power))
            return false;
        out->factor *= powl(part.factor, (long double)exponent);
        if (!factor->constant)
            out->offset = measures++ == 0 && exponent == 1 ? part.offset : 0;
    }
    out->factor *= unit->numerator.given ? unit->numerator.value : 1;
    out->factor /= unit->denominator.given ? unit->denominator.value : 1;
    out->offset += unit->offset.given ? unit->offset.value * out->factor : 0;
    return isfinite(out->factor) && out->factor != 0;
}

bool pcf_ec_conversion_between(pcf_ec_conversion *out, const pcf_ec_unit *from, const pcf_ec_unit *to)
{
    *out = (pcf_ec_conversion){.from = from, .to = to, .factor = 1};
    if (pcf_ec_same_item(&from->item, &to->item))
        return true;
    reduction r = {0};
    scale source;
    scale target;
    if (!pcf_ec_same_item(&from->phenomenon->item, &to->phenomenon->item) ||
        !reduce(&source, &r, from->inverts ? from->inverts : from, 1) ||
        !reduce(&target, &r, to->inverts ? to->inverts : to, -1))
        return false;
    for (size_t i = 0; i < r.count; i++)
        if (r.bases[i].power != 0)
            return false;
    bool both_inverted = from->inverts && to->inverts;
    out->factor = both_inverted ? target.factor / source.factor : source.factor / target.factor;
    out->offset = (source.offset - target.offset) / target.factor;
    out->inverts_before = from->inverts && !both_inverted;
    out->inverts_after = to->inverts && !both_inverted;
    /* 1 / 0.001 is not quite 1000 in binary. */
    if (fabsl(out->factor - roundl(out->factor)) < 4 * DBL_EPSILON * fabsl(out->factor))
        out->factor = roundl(out->factor);
    return true;
}

bool pcf_ec_conversion_is_idle(const pcf_ec_conversion *conversion)
{
    return conversion->factor == 1 && conversion->offset == 0 && !conversion->inverts_before &&
           !conversion->inverts_after;
}

/* Round `value` at the place where `size` has its last reliable digit. */
static long double rounded(long double value, long double size)
{
    enum { MAX_EXACT_POWER = 22 };
    double places = DBL_DIG - 1 - floor(log10((double)size));
    if (!(places >= 0 && places <= MAX_EXACT_POWER))
        return value;
    double shift = pow(10, places);
    return (double)roundl(value * shift) / shift + 0.0; /* The sum turns -0 into 0. */
}

long double pcf_ec_convert(const pcf_ec_conversion *conversion, long double value)
{
    long double scaled = (conversion->inverts_before ? 1 / value : value) * conversion->factor;
    long double result = scaled + conversion->offset;
    if (conversion->inverts_after)
        return rounded(1 / result, fabsl(1 / result));
    return rounded(result, fmaxl(fabsl(scaled), fabsl(conversion->offset)));
}
