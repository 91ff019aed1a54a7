#include "source/formats/csv_delimiter.h"

#include <csv.h>

#include "base/text.h"
#include "source/formats/csv_quotes.h"
#include "source/options.h"

enum { BLOCK_SIZE = 1 << 16, SAMPLE_ROWS = 64 };

typedef struct csv_sample {
    size_t widths[SAMPLE_ROWS];
    size_t rows, cells;
    bool filled;
} csv_sample;

static void sample_cell(void *bytes, size_t size, void *arg)
{
    (void)bytes;
    csv_sample *sample = arg;
    sample->cells++;
    sample->filled = sample->filled || size > 0;
}

static void sample_row(int terminator, void *arg)
{
    (void)terminator;
    csv_sample *sample = arg;
    if (sample->filled && sample->rows < SAMPLE_ROWS)
        sample->widths[sample->rows++] = sample->cells;
    sample->cells = 0;
    sample->filled = false;
}

/* How many of the first rows the delimiter splits alike, the very first counting twice; 0 if it seems not to be one. */
static size_t score_delimiter(char delimiter, pcf_quote quote, const char *text, size_t size)
{
    csv_sample sample = {0};
    struct csv_parser parser;
    if (csv_init(&parser, 0) != 0)
        return 0;
    csv_set_delim(&parser, (unsigned char)delimiter);
    csv_set_quote(&parser, pcf_quote_character(quote));
    csv_set_blk_size(&parser, BLOCK_SIZE);
    csv_parse(&parser, text, size, sample_cell, sample_row, &sample);
    csv_fini(&parser, sample_cell, sample_row, &sample);
    csv_free(&parser);

    size_t best = 0;
    for (size_t i = 0; i < sample.rows; i++) {
        size_t score = i == 0;
        for (size_t j = i; j < sample.rows; j++)
            score += sample.widths[j] == sample.widths[i];
        if (sample.widths[i] > 1 && score > best && (i == 0 || score * 2 >= sample.rows - i))
            best = score;
    }
    bool only_the_last = best == 1 && sample.rows > 2;
    return only_the_last ? 0 : best;
}

char pcf_csv_guess_delimiter(pcf_quote quote, const char *text, size_t size)
{
    /* A tie goes to the character that is least likely to be part of a value. */
    char best = ',';
    size_t best_score = 0;
    for (const char *candidate = "\t;,|"; *candidate; candidate++) {
        size_t score = score_delimiter(*candidate, quote, text, size);
        if (score > best_score) {
            best = *candidate;
            best_score = score;
        }
    }
    return best;
}

size_t pcf_csv_read_sep_line(char *delimiter, const char *text, size_t size)
{
    size_t quotes = size > 0 && text[0] == '"';
    size_t at = quotes + 4;
    if (size <= at || !pcf_text_is(text + quotes, 4, "sep=") || !pcf_can_delimit(text[at]))
        return 0;
    char named = text[at];
    at += 1 + quotes;
    while (at < size && (text[at] == named || text[at] == ' '))
        at++;
    if (at > size || (at < size && text[at] != '\r' && text[at] != '\n'))
        return 0;
    *delimiter = named;
    return at;
}
