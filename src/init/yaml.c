/* Quoting for YAML. */
#include "init/yaml.h"

#include <inttypes.h>

#include "base/text.h"
#include "source/sql/check.h"

/* YAML refuses some of these and takes others for line ends; the rest could rearrange what a terminal shows. */
static bool needs_escape(uint32_t c)
{
    return c < ' ' || (c >= 0x7F && c <= 0xA0) || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069) ||
           c == 0xFEFF || c == 0xFFFE || c == 0xFFFF;
}

bool pcf_yaml_needs_escapes(const char *text)
{
    for (size_t size = 0, rest = strlen(text); rest > 0; text += size, rest -= size) {
        uint32_t character = 0;
        size = pcf_utf8_decode(&character, text, rest);
        if (size == 0 || needs_escape(character))
            return true;
    }
    return false;
}

static void write_escaped(pcf_buf *out, const char *text, const char *also)
{
    for (size_t rest = strlen(text); rest > 0;) {
        uint32_t character = 0;
        size_t size = pcf_utf8_decode(&character, text, rest);
        if (size == 0 || needs_escape(character))
            pcf_buf_printf(out, "\\u%04" PRIX32, size > 0 ? character : 0xFFFD);
        else
            pcf_buf_printf(out, "%s%.*s", strchr(also, *text) ? "\\" : "", (int)size, text);
        size += size == 0;
        text += size;
        rest -= size;
    }
}

/* Editors may follow YAML 1.1, so its many booleans are quoted too. */
static bool is_plain(const char *text)
{
    static const char *const words[] = {"true", "false", "null", "yes", "no", "on", "off", "y", "n", "nan", "inf"};
    if (!text[0] || pcf_is_digit(text[0]) || strchr(".-", text[0]))
        return false;
    for (const char *c = text; *c; c++)
        if (!pcf_is_digit(*c) && (pcf_lower(*c) < 'a' || pcf_lower(*c) > 'z') && !strchr("_/.-", *c))
            return false;
    for (size_t i = 0; i < PCF_COUNT(words); i++)
        if (pcf_same_name(text, words[i]))
            return false;
    return true;
}

static void write_scalar(pcf_buf *out, const char *text)
{
    const char *quote = is_plain(text) ? "" : "\"";
    pcf_buf_puts(out, quote);
    write_escaped(out, text, "\"\\");
    pcf_buf_puts(out, quote);
}

/* A connector is checked before its source is read, when a name such as `<none>` looks like faulty SQL. */
static void write_attribute(pcf_buf *out, const char *name)
{
    pcf_arena arena = {0};
    pcf_tokens tokens;
    pcf_buf quoted = {0};
    quoted.failed = !pcf_tokens_read(&tokens, &arena, name);
    if (!quoted.failed && pcf_sql_is_evident(&tokens))
        pcf_buf_quoted(&quoted, '"', name, strlen(name));
    write_scalar(out, quoted.size > 0 ? pcf_buf_text(&quoted) : name);
    out->failed |= quoted.failed;
    pcf_buf_free(&quoted);
    pcf_arena_free(&arena);
}

void pcf_yaml_write(pcf_buf *out, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    for (; *format; format++) {
        if (*format != '%')
            pcf_buf_putc(out, *format);
        else if (*++format == 'y')
            write_scalar(out, va_arg(args, const char *));
        else if (*format == 'a')
            write_attribute(out, va_arg(args, const char *));
        else if (*format == 'c')
            write_escaped(out, va_arg(args, const char *), "");
        else if (*format == 's')
            pcf_buf_puts(out, va_arg(args, const char *));
        else
            pcf_buf_printf(out, "%" PRId64, va_arg(args, int64_t));
    }
    va_end(args);
}
