/* Affixes are peeled from the outside in, since each order of them is some country's. */
#include "source/values/affixes.h"

#include "base/text.h"

enum { MOST_COUNTRY_LETTERS = 3 };

static bool take_first(pcf_value *text, const char *affix)
{
    size_t size = strlen(affix);
    if (text->size < size || memcmp(text->bytes, affix, size) != 0)
        return false;
    text->bytes += size;
    text->size -= size;
    return true;
}

static bool take_last(pcf_value *text, const char *affix)
{
    size_t size = strlen(affix);
    if (text->size < size || memcmp(text->bytes + text->size - size, affix, size) != 0)
        return false;
    text->size -= size;
    return true;
}

static bool take_brackets(pcf_value *text)
{
    return text->size > 2 && text->bytes[0] == '(' && take_last(text, ")") && take_first(text, "(");
}

/* A dollar may say whose it is: `US$`, `R$`. */
static bool take_dollar(pcf_value *text)
{
    size_t letters = 0;
    while (letters < MOST_COUNTRY_LETTERS && letters < text->size && text->bytes[letters] >= 'A' &&
           text->bytes[letters] <= 'Z')
        letters++;
    pcf_value rest = pcf_bytes(PCF_TEXT, text->bytes + letters, text->size - letters);
    if (!take_first(&rest, "$"))
        return false;
    *text = rest;
    return true;
}

/* The cent is not among them: it would be taken for a whole unit. */
static bool take_currency(pcf_affixed *number)
{
    static const char *const signs[] = {"$", "€", "£", "¥", "￥", "₹", "₩", "₽", "₺", "₪",
                                        "₫", "₴", "₦", "₱", "฿",  "₡", "₲", "₵",   "₸", "₼"};
    pcf_value *text = &number->digits;
    const pcf_value whole = *text;
    bool found = take_dollar(text);
    for (size_t i = 0; i < PCF_COUNT(signs) && !found; i++)
        found = take_first(text, signs[i]) || take_last(text, signs[i]);
    if (found)
        number->currency =
            pcf_bytes(PCF_TEXT, whole.bytes + (text->bytes == whole.bytes ? text->size : 0), whole.size - text->size);
    return found;
}

static bool take_unit(pcf_affixed *number)
{
    number->percent = take_last(&number->digits, "%");
    return number->percent || take_currency(number);
}

static bool may_be_numeral(char first)
{
    return pcf_is_digit(first) || first == '.' || first == ',';
}

bool pcf_affixes_read(pcf_affixed *out, const pcf_value *text)
{
    /* Most text is seen at once to be none: it ends in a letter. */
    if (text->size == 0 || pcf_is_letter(text->bytes[text->size - 1]))
        return false;
    *out = (pcf_affixed){.digits = *text};
    pcf_value *rest = &out->digits;
    bool has_sign = false;
    bool has_unit = false;
    bool has_accounting_sign = false;
    for (;;) {
        pcf_text_trim(&rest->bytes, &rest->size);
        if (!has_sign && (take_brackets(rest) || take_last(rest, "-") || take_last(rest, "\u2212")))
            has_sign = has_accounting_sign = out->negative = true;
        else if (!has_sign && (take_first(rest, "-") || take_first(rest, "\u2212")))
            has_sign = out->negative = true;
        else if (!has_sign && take_first(rest, "+"))
            has_sign = true;
        else if (!has_unit && take_unit(out))
            has_unit = true;
        else
            return (has_unit || has_accounting_sign) && rest->size > 0 && may_be_numeral(rest->bytes[0]);
    }
}
