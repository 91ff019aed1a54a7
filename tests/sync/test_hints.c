/* Each hint about a source or its values is followed to the letter, and what is then stored must be right. */
#include "sync/jobs.h"

/** The parts of a job that a hint can change. */
typedef struct job {
    const char *loader, *entities, *dmo; /**< More settings, each with a comma after it. */
    const char *type, *value;            /**< Of the property V. */
    const char *path;
} job;

#define NEW_YEAR "2020-01-01T00:00:00.000"
#define NOON "2020-01-31T12:00:00.000"

static const struct {
    const char *csv;
    job first;
    const char *code, *hint;
    job followed; /**< Only what differs. */
    const char *stored;
} hints[] = {
    /* Settings that settle a doubt. */
    {"id;v\na;1.234\n", {.type = "double"}, "ambiguous-value", "decimal: ','", {.loader = "decimal: ',',"}, "1234"},
    {"id;v\na;$1,234\n", {.type = "double"}, "ambiguous-value", "decimal: '.'", {.loader = "decimal: '.',"}, "1234"},
    {"id;v\na;1,234-\n",
     {.type = "double", .value = "v * 2"},
     "ambiguous-value",
     "decimal: ','",
     {.loader = "decimal: ',',"},
     "-2.468"},
    {"id;v\na;1.5\n",
     {.type = "double", .loader = "decimal: ',',"},
     "bad-value",
     "'decimal' mark",
     {.loader = "decimal: '.',"},
     "1.5"},
    {"id;v\na;03/04/2020\n",
     {.type = "dateTime"},
     "ambiguous-value",
     "dateOrder: mdy",
     {.loader = "dateOrder: mdy,"},
     "2020-03-04T00:00:00.000"},
    {"id;v\na;03/04/2020\n",
     {.value = "date(v)"},
     "ambiguous-value",
     "dateOrder: dmy",
     {.loader = "dateOrder: dmy,"},
     "2020-04-03"},
    {"id;v\na;20/01/31 12:00\n",
     {.type = "dateTime"},
     "ambiguous-value",
     "'dateOrder' (dmy, mdy or ymd)",
     {.loader = "dateOrder: ymd,"},
     NOON},
    {"id;v\na;31-Jan-20 12:00\n",
     {.type = "dateTime"},
     "ambiguous-value",
     "if the year comes last, set 'dateOrder: dmy",
     {.loader = "dateOrder: dmy,"},
     NOON},
    {"id;v\na;1/31/2020 12:00\n",
     {.type = "dateTime", .loader = "dateOrder: dmy,"},
     "bad-value",
     "'dateOrder'",
     {.loader = "dateOrder: mdy,"},
     NOON},
    {"id;v\na;-631152000\n",
     {.type = "dateTime"},
     "ambiguous-value",
     "epoch: seconds",
     {.loader = "epoch: seconds,"},
     "1950-01-01T00:00:00.000"},
    {"id;v\na;31536000000\n",
     {.type = "dateTime"},
     "ambiguous-value",
     "epoch: milliseconds",
     {.loader = "epoch: milliseconds,"},
     "1971-01-01T00:00:00.000"},
    {"id;v\na;31536000\n",
     {.type = "dateTime"},
     "bad-value",
     "epoch: seconds",
     {.loader = "epoch: seconds,"},
     "1971-01-01T00:00:00.000"},
    {"id;v\na;3600\nb;1580472000\n",
     {.type = "dateTime"},
     "bad-value",
     "if all are Unix time",
     {.loader = "epoch: seconds,"},
     "1970-01-01T01:00:00.000 " NOON},

    /* Bad values. */
    {"id;v\na;2020\n", {.type = "dateTime"}, "bad-value", "year || '-01-01'", {.value = "v || '-01-01'"}, NEW_YEAR},
    {"id;v\na;1580472000000000\n",
     {.type = "dateTime"},
     "bad-value",
     "divide microseconds by 1000",
     {.value = "v / 1000"},
     NOON},
    {"id;v\na;20200131120000\n",
     {.type = "dateTime"},
     "bad-value",
     "split digits such as yyyymmddhhmmss with substr()",
     {.value = "substr(v, 1, 8) || 'T' || substr(v, 9)"},
     NOON},
    {"id;v\na;3000000000\n", {.type = "int"}, "bad-value", "(use the type long)", {.type = "long"}, "3000000000"},
    {"id;v\na;1.200,5 kg\nb;1.500 kg\n",
     {.type = "double"},
     "bad-value",
     "replace(x, ' kg', '')",
     {.value = "replace(v, ' kg', '')"},
     "1200.5 1500"},
    {"id;v\na;1000.5\n",
     {.type = "int"},
     "bad-value",
     "change the property's type to double",
     {.type = "double"},
     "1000.5"},
    {"id;v\na;spring\n",
     {.type = "dateTime"},
     "bad-value",
     "as 2017-03-31 14:30",
     {.value = "'2017-03-31 14:30'"},
     "2017-03-31T14:30:00.000"},
    {"id;v\na;open\n", {.type = "boolean"}, "bad-value", "x = 'open'", {.value = "v = 'open'"}, "true"},
    {"id;v\na;n/a\nb;2\n", {.type = "int"}, "bad-value", "'nulls'", {.loader = "nulls: [n/a],"}, " 2"},
    {"id;v\na;=\"n/a\"\nb;2\n", {.type = "int"}, "bad-value", "value 'n/a'", {.loader = "nulls: [n/a],"}, " 2"},
    {"id;v\n0;0\n1;43831\n", {.type = "dateTime"}, "bad-value", "nullif()", {.value = "nullif(v, 0)"}, " " NEW_YEAR},
    {"id;v\na;?\nb;2\n", {.type = "int"}, "bad-value", "'onBadValue: clear'", {.dmo = "onBadValue: clear,"}, " 2"},
    {"id;v\na;?\nb;2\n", {.type = "int"}, "bad-value", "'onBadRow: skip'", {.dmo = "onBadRow: skip,"}, "2"},

    /* SQL. */
    {"id;v\na;?\nb;2\n", {.type = "int", .value = "v * 2"}, "bad-value", "'nulls'", {.loader = "nulls: ['?'],"}, " 4"},
    {"id;v\na;x\n", {.value = "id + v"}, "bad-value", "join text with ||", {.value = "id || v"}, "ax"},
    {"id;v\na;x\nb;\n", {.dmo = "where: v,"}, "bad-value", "IS NOT NULL", {.dmo = "where: v IS NOT NULL,"}, "x"},
    {"id;v\na;1.234,50-\nb;$1,234.56\nc;(987.65)\n",
     {.type = "double", .value = "CAST(v AS REAL)"},
     "lossy-conversion",
     "write CAST(to_number(v) AS REAL)",
     {.value = "CAST(to_number(v) AS REAL)"},
     "-1234.5 1234.56 -987.65"},
    {"id;v\na;1,5 kg\n",
     {.type = "double", .value = "CAST(v AS REAL)"},
     "lossy-conversion",
     "first remove extra text with replace()",
     {.value = "CAST(to_number(replace(v, ' kg', '')) AS REAL)"},
     "1.5"},
    {"id;v\na;3,7\n",
     {.type = "double", .value = "CAST(v AS INT)"},
     "lossy-conversion",
     "write to_number(v) to keep the fraction",
     {.value = "to_number(v)"},
     "3.7"},
    {"id;v\na;3,7\n",
     {.type = "int", .value = "CAST(v AS INT)"},
     "lossy-conversion",
     "CAST(to_number(v) AS INT) to remove the fraction",
     {.value = "CAST(to_number(v) AS INT)"},
     "3"},
    {"id;v\na;1e20\n",
     {.value = "CAST(v AS INT)"},
     "lossy-conversion",
     "write to_number(v), because the value does not fit in an integer",
     {.value = "to_number(v)"},
     "100000000000000000000"},
    {"id;v\na;2020-01-01\n",
     {.value = "CAST(v AS DATE)"},
     "lossy-conversion",
     "write to_date(v)",
     {.value = "to_date(v)"},
     "2020-01-01"},
    {"id;v\na;1580472000000\n",
     {.type = "dateTime", .value = "datetime(v, 'unixepoch')"},
     "lossy-conversion",
     "write datetime(to_date(v))",
     {.value = "datetime(to_date(v))"},
     NOON},
    {"id;v\na;/Date(1580472000000)/\n",
     {.value = "strftime('%Y', v, '+1 year')"},
     "lossy-conversion",
     "write strftime('%Y', to_date(v), '+1 year')",
     {.value = "strftime('%Y', to_date(v), '+1 year')"},
     "2021"},
    {"id;net kg\na;2\n", {.value = "net kg * 2"}, "bad-expression", "\"net kg\"", {.value = "\"net kg\" * 2"}, "4"},
    {"id;group\na;2\n",
     {.value = "id || group"},
     "bad-expression",
     "put it in double quotes",
     {.value = "id || \"group\""},
     "a2"},
    {"id;v\na;2\nb;3\n",
     {.value = "id || sum(v)"},
     "bad-expression",
     "calculate a total in a sub-select",
     {.value = "id || (SELECT sum(v) FROM t)"},
     "a5 b5"},
    {"id;v\na;2\nb;x\n",
     {.entities = "r: {}, t: {query: 'SELECT id, v * 2 AS v FROM r'}"},
     "query-failed",
     "skip such rows with WHERE",
     {.entities = "r: {}, t: {query: \"SELECT id, v * 2 AS v FROM r WHERE v <> 'x'\"}"},
     "4"},
    {"id;v\na;2\n",
     {.entities = "r: {}, t: {query: 'SELECT id, v, id || v AS v FROM r'}"},
     "bad-query",
     "rename one of the attributes with AS",
     {.entities = "r: {}, t: {query: 'SELECT id, v AS w, id || v AS v FROM r'}"},
     "a2"},
    {"id;v\na;2\n",
     {.entities = "t: {query: 'SELECT id, v * 2 AS v FROM t'}"},
     "query-cycle",
     "another entity with from: t",
     {.path = ".", .entities = "r: {from: t}, t: {query: 'SELECT id, v * 2 AS v FROM r'}"},
     "4"},

    /* Names, keys and encodings. */
    {"id;value\na;2\n", {.value = "valeu"}, "unknown-attribute", "did you mean 'value'?", {.value = "value"}, "2"},
    {"id;v\na;2\nb;3\n",
     {.value = "remarks"},
     "unknown-attribute",
     "optionalAttributes",
     {.entities = "t: {optionalAttributes: [remarks]}"},
     " "},
    {"id;v\na;2\n",
     {.value = "id || pump"},
     "unknown-attribute",
     "put fixed text in single quotes",
     {.value = "id || 'pump'"},
     "apump"},
    {"tag;v\na;2\n", {0}, "unknown-attribute", "'primaryKey'", {.entities = "t: {primaryKey: tag}"}, "2"},
    {"id;v\na;2\na;3\n",
     {0},
     "duplicate-key",
     "add an attribute to the entity's 'primaryKey'",
     {.entities = "t: {primaryKey: [id, v]}"},
     "2 3"},
    {"id;v\na;2\na;2\n",
     {0},
     "duplicate-key",
     "set the entity's 'duplicates' to first or last",
     {.entities = "t: {duplicates: first}"},
     "2"},
    {"id;v\na;2\nA;3\n", {0}, "duplicate-key", "keyCase: sensitive", {.entities = "t: {keyCase: sensitive}"}, "2 3"},
    {"id;v\na;2\na;3\n",
     {.entities = "t: {duplicates: last}"},
     "duplicates-differ",
     "add an attribute",
     {.entities = "t: {primaryKey: [id, v]}"},
     "2 3"},
    {"id;v\na;2\n",
     {.path = ".", .entities = "t: {from: plant}"},
     "missing-entity",
     "set the entity's 'from' to one of them",
     {.entities = "t: {from: t}"},
     "2"},
    {"id;v\na;2\n",
     {.loader = "format: sqlite,"},
     "not-sqlite",
     "'format' to the real format of the file",
     {.loader = "format: csv,"},
     "2"},
    {"id;v\na;2\n",
     {.path = "'${PCF_NO_FILE}'"},
     "unset-variable",
     "${PCF_NO_FILE:-value}",
     {.path = "'${PCF_NO_FILE:-t.csv}'"},
     "2"},
    {"id;v\na;2,5\n",
     {.type = "double", .loader = "decimal: x,"},
     "bad-setting",
     "give '.' or ','",
     {.loader = "decimal: ',',"},
     "2.5"},
    {"id;v\na;caf\xE9\n",
     {0},
     "assumed-encoding",
     "set the loader's 'encoding'",
     {.loader = "encoding: windows-1252,"},
     "café"},
    {"id;v\na;\xED\xE0\xF1\xEE\xF1\xFB\n",
     {0},
     "bad-encoding",
     "set the loader's 'encoding'",
     {.loader = "encoding: windows-1251,"},
     "насосы"},
    {"id;v\na;café\n",
     {.loader = "encoding: windows-1252,"},
     "doubtful-encoding",
     "remove the loader's 'encoding'",
     {.loader = ""},
     "café"},
};

static const char *either(const char *text, const char *otherwise)
{
    return text ? text : otherwise;
}

static job changed(job old, job new)
{
    return (job){either(new.loader, old.loader), either(new.entities, old.entities), either(new.dmo, old.dmo),
                 either(new.type, old.type),     either(new.value, old.value),       either(new.path, old.path)};
}

static const char *quoted(const char *text)
{
    const char *quote = strchr(text, '"');
    return quote ? test_format("%.*s\\\"%s", (int)(quote - text), text, quoted(quote + 1)) : text;
}

static pcf_status run(job parts, const char *imodel)
{
    write_file("job.yaml",
               test_format("connector: {name: test}\n"
                           "dynamicSchema: {name: Test, alias: t}\n"
                           "nodes:\n"
                           "  Site: {kind: model, modelClass: BisCore:PhysicalModel}\n"
                           "  data: {kind: loader, path: %s, defaultPrimaryKey: id, %s entities: {%s}}\n"
                           "  thing: {kind: element, model: Site, dmo: {irEntity: t, %s\n"
                           "    ecElement: {name: A, baseClass: BisCore:PhysicalElement, properties: {V: %s}},\n"
                           "    props: {V: \"%s\"}}}\n",
                           parts.path, parts.loader, parts.entities, parts.dmo, parts.type, quoted(parts.value)));
    clear_diags();
    pcf_connector *connector = NULL;
    pcf_status status = pcf_connector_compile(&connector, "job.yaml", diags);
    pcf_connector_free(connector);
    return status == PCF_OK ? run_job(NULL, (pcf_sync_options){.job.imodel = imodel}) : status;
}

START_TEST(following_a_hint_stores_the_right_values)
{
    write_file("t.csv", hints[_i].csv);
    job first = changed((job){"", "t: {}", "", "string", "v", "t.csv"}, hints[_i].first);
    run(first, "first.bim");
    assert_diag(hints[_i].code);
    assert_contains(diag_text(), hints[_i].hint);

    assert_ok(run(changed(first, hints[_i].followed), IMODEL));
    ck_assert_msg(!has_diag(hints[_i].code) || strstr(hints[_i].hint, "onBad"), "%s", diag_text());
    ck_assert_str_eq(ask("SELECT V FROM t.A ORDER BY ECInstanceId"), hints[_i].stored);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("hints");
    tcase_add_loop_test(test_case(suite, "hints"), following_a_hint_stores_the_right_values, 0, PCF_COUNT(hints));
    return suite;
}
