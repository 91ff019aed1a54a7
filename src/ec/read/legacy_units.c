/* The unit and format names of ECXML 3.1. */
#include "ec/read/legacy_units.h"

#include "base/text.h"

/* Most units are renamed by respelling their punctuation. These are the others. */
static const struct {
    const char *old, *now;
} renamed_units[] = {
    {"2PI", "TWO_PI"}, {"PI/2", "HALF_PI"}, {"PI/4", "QUARTER_PI"}, {"360DEG", "DEG360"},
    {"MU", "UM"},      {"SQ.MU", "SQ_UM"},  {"CUB.MU", "CUB_UM"},   {"US$", "US_DOLLAR"},
};

static const struct {
    const char *old, *now;
} respellings[] = {
    {"/", "_PER_"},
    {".", "_"},
    {"*", "_"},
    {"-", "_"},
    {"(", ""},
    {")", ""},
    {"@", "_AT_"},
    {"^4", "_TO_THE_FOURTH"},
    {"^6", "_TO_THE_SIXTH"},
};

/* Append the new spelling of what `text` starts with, and return how much that was. */
static size_t respell(pcf_buf *out, const char *text)
{
    for (size_t i = 0; i < PCF_COUNT(respellings); i++) {
        size_t size = strlen(respellings[i].old);
        if (strncmp(text, respellings[i].old, size) == 0) {
            pcf_buf_puts(out, respellings[i].now);
            return size;
        }
    }
    pcf_buf_putc(out, *text);
    return 1;
}

void pcf_ec_legacy_unit(pcf_buf *out, const char *name)
{
    for (size_t i = 0; i < PCF_COUNT(renamed_units); i++)
        if (pcf_same_name(renamed_units[i].old, name))
            name = renamed_units[i].now;
    while (*name)
        name += respell(out, name);
}

/* An old format has a long name and often a short one. */
static const pcf_ec_legacy_format formats[] = {
    {"DefaultReal", "DefaultReal", ""},
    {"real", "DefaultReal", ""},
    {"DefaultInt", "DefaultReal", ""},
    {"int", "DefaultReal", ""},
    {"real2", "DefaultReal", "(2)"},
    {"real3", "DefaultReal", "(3)"},
    {"real4", "DefaultReal", "(4)"},
    {"DefaultRealU", "DefaultRealU", ""},
    {"realu", "DefaultRealU", ""},
    {"real2u", "DefaultRealU", "(2)"},
    {"real3u", "DefaultRealU", "(3)"},
    {"real4u", "DefaultRealU", "(4)"},
    {"real6u", "DefaultRealU", ""},
    {"real2uns", "DefaultRealUNS", "(2)"},
    {"real3uns", "DefaultRealUNS", "(3)"},
    {"real4uns", "DefaultRealUNS", "(4)"},
    {"real6uns", "DefaultRealUNS", ""},
    {"stop100-2-2z", "StationZ_100_2", ""},
    {"stop1000-2-3z", "StationZ_1000_3", ""},
    {"AngleDMS", "AngleDMS", ""},
    {"CAngleDMS", "AngleDMS", ""},
    {"dms", "AngleDMS", ""},
    {"cdms", "AngleDMS", ""},
    {"AngleDMS8", "AngleDMS", "(8)"},
    {"CAngleDMS8", "AngleDMS", "(8)"},
    {"dms8", "AngleDMS", "(8)"},
    {"cdms8", "AngleDMS", "(8)"},
    {"hms", "HMS", ""},
    {"AmerFI8", "AmerFI", ""},
    {"fi8", "AmerFI", ""},
    {"AmerFI16", "AmerFI", "(16)"},
    {"fi16", "AmerFI", "(16)"},
    {"AmerFI32", "AmerFI", "(32)"},
    {"fi32", "AmerFI", "(32)"},
    {"DefaultFractional", "Fractional", ""},
    {"fract", "Fractional", ""},
    {"Fractional4", "Fractional", "(4)"},
    {"fract4", "Fractional", "(4)"},
    {"Fractional8", "Fractional", "(8)"},
    {"fract8", "Fractional", "(8)"},
    {"Fractional16", "Fractional", "(16)"},
    {"fract16", "Fractional", "(16)"},
    {"Fractional32", "Fractional", "(32)"},
    {"fract32", "Fractional", "(32)"},
    {"Fractional64", "Fractional", ""},
    {"fract64", "Fractional", ""},
    {"Fractional128", "Fractional", "(128)"},
    {"fract128", "Fractional", "(128)"},
    {"meters4u", "DefaultRealUNS", "(4)", "M", "m"},
    {"feet4u", "DefaultRealUNS", "(4)", "FT", "'"},
    {"inches4u", "DefaultRealUNS", "(4)", "IN", "\""},
    {"inches18u", "DefaultRealUNS", "(8)", "IN", "\""},
    {"decimalDeg4", "DefaultRealUNS", "(4)", "ARC_DEG", "\xC2\xB0"},
};

const pcf_ec_legacy_format *pcf_ec_legacy_format_named(const char *name)
{
    for (size_t i = 0; i < PCF_COUNT(formats); i++)
        if (pcf_same_name(formats[i].name, name))
            return &formats[i];
    return NULL;
}
