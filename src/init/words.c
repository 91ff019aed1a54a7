/* Splitting names into words, and joining words into EC names. */
#include "init/words.h"

#include "base/text.h"

enum { LONGEST_EC_NAME = 80, LONGEST_THING = 64, FIRST_ACCENTED = 0xC0, SHARP_S = 0xDF };
enum { SUPERSCRIPT_TWO = 0xB2, SUPERSCRIPT_THREE = 0xB3 };

/* The plain letter for each of U+00C0 to U+017F. */
static const char plain_letters[] = "AAAAAAACEEEEIIIIDNOOOOO OUUUUYTsaaaaaaaceeeeiiiidnooooo ouuuuyty"
                                    "AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIiIiJjKkkLlLlLlL"
                                    "lLlNnNnNnnNnOoOoOoOoRrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs";

static bool is_upper(char c)
{
    return c >= 'A' && c <= 'Z';
}

static bool is_lower(char c)
{
    return c >= 'a' && c <= 'z';
}

static bool is_word_character(char c)
{
    return is_upper(c) || is_lower(c) || pcf_is_digit(c) || (unsigned char)c >= 0x80;
}

bool pcf_word_next(const char **word, size_t *size)
{
    const char *start = *word + *size;
    while (*start && !is_word_character(*start))
        start++;
    const char *end = start + (*start != '\0');
    while (is_word_character(*end) && !(is_upper(*end) && !is_upper(end[-1])))
        end++;
    *word = start;
    *size = (size_t)(end - start);
    return *size > 0;
}

bool pcf_words_include(const char *name, const char *const *list)
{
    for (size_t size = 0; pcf_word_next(&name, &size);)
        if (pcf_text_in(name, size, list))
            return true;
    return false;
}

bool pcf_words_end_with(const char *name, const char *const *list)
{
    bool listed = false;
    for (size_t size = 0; pcf_word_next(&name, &size);)
        listed = pcf_text_in(name, size, list);
    return listed;
}

/* Add a word to `run`; false if there is no room. */
static bool extend(char run[LONGEST_THING], const char *word, size_t size)
{
    size_t used = strlen(run);
    if (size >= LONGEST_THING - used)
        return false;
    for (size_t i = 0; i < size; i++)
        run[used + i] = pcf_lower(word[i]);
    run[used + size] = '\0';
    return true;
}

static bool is_form_of(const char *singular, const char *thing)
{
    size_t size = strlen(singular);
    if (strncmp(singular, thing, size) == 0)
        return pcf_text_in(thing + size, strlen(thing + size), (const char *const[]){"", "s", "es", NULL});
    return singular[size - 1] == 'y' && strncmp(singular, thing, size - 1) == 0 && strcmp(thing + size - 1, "ies") == 0;
}

bool pcf_words_mention(const char *name, const char *thing)
{
    char wanted[LONGEST_THING] = "";
    for (size_t size = 0; pcf_word_next(&thing, &size);)
        if (!extend(wanted, thing, size))
            return false;
    for (size_t first_size = 0; pcf_word_next(&name, &first_size);) {
        char run[LONGEST_THING] = "";
        const char *word = name;
        for (size_t size = 0; pcf_word_next(&word, &size) && extend(run, word, size);)
            if (is_form_of(run, wanted))
                return true;
    }
    return false;
}

static char plain_letter(uint32_t character)
{
    if (character < 0x80)
        return (char)character;
    if (character == SUPERSCRIPT_TWO || character == SUPERSCRIPT_THREE)
        return character == SUPERSCRIPT_TWO ? '2' : '3';
    bool is_accented = character >= FIRST_ACCENTED && character - FIRST_ACCENTED < sizeof plain_letters - 1;
    return (char)(is_accented ? plain_letters[character - FIRST_ACCENTED] : ' ');
}

static bool has_lower(const char *name)
{
    while (*name && !is_lower(*name))
        name++;
    return *name != '\0';
}

/* Capitals are kept as they are, but those of `TAG_NO` give `TagNo`, since the words would run together. */
void pcf_words_join(pcf_buf *out, const char *name)
{
    bool shouts = !has_lower(name) && strpbrk(name, "_ -");
    bool starts_word = true;
    size_t limit = out->size + LONGEST_EC_NAME;
    for (size_t rest = strlen(name); rest > 0 && out->size < limit;) {
        uint32_t character = 0;
        size_t size = pcf_utf8_decode(&character, name, rest);
        char c = plain_letter(size > 0 ? character : ' ');
        if (is_lower(c) && starts_word)
            c = (char)(c - 'a' + 'A');
        else if (shouts && !starts_word)
            c = pcf_lower(c);
        starts_word = !is_word_character(c);
        if (!starts_word)
            pcf_buf_putc(out, c);
        if (character == SHARP_S)
            pcf_buf_putc(out, 's');
        size += size == 0;
        name += size;
        rest -= size;
    }
}
