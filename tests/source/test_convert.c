/* Conversions: nothing is lost, and nothing is guessed. */
#include "source/rows.h"

#define NO_NUMBER "<is not a number>"
#define NO_DATE "<is not a date>"
#define NO_DAY "<is a date that does not exist>"
#define TOO_LATE                                                                                                    \
    "<is not a date, and is not Unix time before the year 2200 in the column's unit: divide microseconds by 1000, " \
    "or split digits such as yyyymmddhhmmss with substr()>"
#define GIVE_EPOCH "Unix time, set 'epoch: seconds' or 'epoch: milliseconds' on the loader>"
#define MAY_BE_UNIX "<is not a date: if it is " GIVE_EPOCH
#define AMONG_DAYS                                                                                            \
    "<looks like Unix time, but other numbers in the column look like spreadsheet dates or yyyymmdd: if all " \
    "are " GIVE_EPOCH
#define NOON "2020-01-31T12:00:00.000"
#define MIDNIGHT "2020-01-31T00:00:00.000"

static const struct {
    const char *target, *cell, *expected;
} cells[] = {
    {"int", "007", "7"},
    {"int", "+12.0", "12"},
    {"int", "1.2e3", "1200"},
    {"int", "9223372036854775807", "9223372036854775807"},
    {"int", "9,007,199,254,740,993.00", "9007199254740993"},
    {"int", "9223372036854775808", "<does not fit in a 64-bit integer>"},
    {"int", "3.7", "<is not a whole number>"},
    {"int", "3.0000000000000000001", "<is not a whole number>"},
    {"int", "0x10", NO_NUMBER},
    {"int", "1\u00A0234", "1234"},
    {"int", "12,34,567", "1234567"},
    {"int", "12 34", NO_NUMBER},
    {"int", "1,234", "<?>"},
    {"real", "1.234", "1.234"},
    {"real", "0,123", "0.123"},
    {"real", "1.234,5", "1234.5"},
    {"real", "1,234.5", "1234.5"},
    {"real", "1'234.5", "1234.5"},
    {"real", "1\u202F234,567", "1234.567"},
    {"real", "1,234E+3", "1234"},
    {"real", "\u22122,5", "-2.5"},
    {"real", "-.5", "-0.5"},
    {"real", "0.30000000000000004", "0.30000000000000004"},
    {"real", "9007199254740993", "<has more digits than a double can store>"},
    {"real", "1e999", "<is too large or too small for a double>"},
    {"real", "1.2.3", NO_NUMBER},
    {"real", "1,23,4", NO_NUMBER},
    {"real", "12 kg", NO_NUMBER},
    {"real", "NaN", NO_NUMBER},
    {"real", "-", NO_NUMBER},
    {"real", "1.234,50-", "-1234.5"},
    {"real", "$1,234.56", "1234.56"},
    {"real", "(987.65)", "-987.65"},
    {"real", "($ 987.65)", "-987.65"},
    {"real", "$(987.65)", "-987.65"},
    {"real", "-£5", "-5"},
    {"real", "€ -5,5", "-5.5"},
    {"real", "1 234,50\u00A0€-", "-1234.5"},
    {"real", "R$ 1.234,50", "1234.5"},
    {"real", "7%", "0.07"},
    {"real", "(12,5 %)", "-0.125"},
    {"real", "$1,234", "<?>"},
    {"real", "1.234 €", "<?>"},
    {"real", "(-5)", NO_NUMBER},
    {"real", "-5-", NO_NUMBER},
    {"real", "5+", NO_NUMBER},
    {"real", "(5", NO_NUMBER},
    {"real", "$5%", NO_NUMBER},
    {"real", "$5€", NO_NUMBER},
    {"real", "50¢", NO_NUMBER},
    {"real", "$ -", NO_NUMBER},
    {"real", "5-6", NO_NUMBER},
    {"int", "12-", "-12"},
    {"int", "200%", "2"},
    {"int", "50%", "<is not a whole number>"},
    {"bool", "100%", "<is not true or false, yes or no, 1 or 0>"},
    {"bool", "TRUE", "true"},
    {"bool", "No", "false"},
    {"bool", "y", "true"},
    {"bool", "FALSCH", "false"},
    {"bool", "1.0", "true"},
    {"bool", "0", "false"},
    {"bool", "2", "<is not true or false, yes or no, 1 or 0>"},
    {"date", "2020-01-31", MIDNIGHT},
    {"date", "2020-01-31 12:00", NOON},
    {"date", "2020-01-31T17:30:00+05:30", NOON},
    {"date", "2020-01-31T13:00:00+0100", NOON},
    {"date", "2020-01-31 07:00:00 -05", NOON},
    {"date", "2020-01-31 12:00:00 UTC", NOON},
    {"date", "20200131T120000Z", NOON},
    {"date", "20200131", MIDNIGHT},
    {"date", "2020/1/31", MIDNIGHT},
    {"date", "31/01/2020", MIDNIGHT},
    {"date", "31.1.2020 12:00:00,25", "2020-01-31T12:00:00.250"},
    {"date", "1/31/2020 12:00 PM", NOON},
    {"date", "1/31/2020 12:00:00 am", MIDNIGHT},
    {"date", "31-Jan-2020", MIDNIGHT},
    {"date", "January 31st, 2020", MIDNIGHT},
    {"date", "04/04/2020", "2020-04-04T00:00:00.000"},
    {"date", "03/04/2020", "<?>"},
    {"date", "1/31/20", "<?>"},
    {"date", "Jan 2020", NO_DATE},
    {"date", "2020-02-31", NO_DAY},
    {"date", "31/02/2020", NO_DAY},
    {"date", "2020-01-31 25:00", NO_DATE},
    {"date", "2020-01-31 12:00 EST", NO_DATE},
    {"date", "InstallationDate", NO_DATE},
    {"date", "43861", MIDNIGHT},
    {"date", "43861,5", NOON},
    {"date", "43861.35417", "2020-01-31T08:30:00.000"},
    {"date", "59", "1900-02-28T00:00:00.000"},
    {"date", "60", NO_DATE},
    {"date", "61", "1900-03-01T00:00:00.000"},
    {"date", "0", NO_DATE},
    {"date", "2458880.0", NO_DATE},
    {"date", "2020", "<looks like a year, not a date: add a month and a day, for example year || '-01-01'>"},
    {"date", "$43861", NO_DATE},
    {"date", "1580472000", NOON},
    {"date", "1580472000.25", "2020-01-31T12:00:00.250"},
    {"date", "1580472000000", NOON},
    {"date", "-631152000000", "1950-01-01T00:00:00.000"},
    {"date", "-631152000", "<?>"},
    {"date", "50000000000", "<?>"},
    {"date", "2020013112", "<?>"},
    {"date", "202001311200", "<?>"},
    {"date", "20200131120000", TOO_LATE},
    {"date", "1580472000000000", TOO_LATE},
    {"date", "20200231", NO_DAY},
    {"date", "999999999", MAY_BE_UNIX},
    {"date", "86400000", MAY_BE_UNIX},
    {"date", "/Date(1580472000000)/", NOON},
    {"date", "/Date(1580472000000+0530)/", NOON},
    {"date", "/Date(-86400000-0500)/", "1969-12-31T00:00:00.000"},
    {"date", "/Date(0)/", "1970-01-01T00:00:00.000"},
    {"date", "/Date()/", NO_DATE},
    {"date", "/Date(1+1)/", NO_DATE},
    {"date", "/Date(999999999999999999)/", NO_DATE},
    {"date", "31-JAN-20", MIDNIGHT},
    {"date", "31-JAN-50", "1950-01-31T00:00:00.000"},
    {"date", "31-Jan-20", "<?>"},
    {"date", "31-JAN-20 12.00.00.000000 PM", NOON},
    {"date", "31-JAN-20 01.00.00.000000000 PM +01:00", NOON},
    {"date", "31-JAN-2020 12.00.00,25", "2020-01-31T12:00:00.250"},
    {"date", "31-JAN-20 12.30", NO_DATE},
    {"date", "31-JAN-20 12.00.00.000000 PM EUROPE/PARIS", NO_DATE},
    {"time", "8:30 pm", "20:30:00.000"},
    {"time", "0.25", "06:00:00.000"},
    {"time", "1899-12-30T08:30:00", "08:30:00.000"},
    {"time", "2020-01-31T08:30:00", "<is not a time of day>"},
};

START_TEST(cell_converts_alike_from_csv_and_json)
{
    const char *value = test_format("%s:v", cells[_i].target);
    const char *expected = test_format("%s\n", cells[_i].expected);
    assert_rows(rows_of_file("a.csv", test_format("id,v\n1,\"%s\"\n", cells[_i].cell), value), expected);
    assert_rows(rows_of_file("a.json", test_format("[{\"v\": \"%s\"}]", cells[_i].cell), value), expected);
}
END_TEST

static const struct {
    const char *value, *json, *expected;
} typed[] = {
    {"int:v", "3.0", "3"},
    {"int:v", "3.7", "<is not a whole number>"},
    {"int:v", "1e19", "<does not fit in a 64-bit integer>"},
    {"int:v", "true", NO_NUMBER},
    {"real:v", "9007199254740993", "<has more digits than a double can store>"},
    {"real:v", "[1]", NO_NUMBER},
    {"real:v * 1e308", "10", "<is not a finite number>"},
    {"bool:v", "1", "true"},
    {"date:v", "43861.5", NOON},
    {"date:v", "1580472000000", NOON},
    {"date:v", "1.580472e9", NOON},
    {"date:v", "null", ""},
};

START_TEST(typed_value_converts)
{
    assert_rows(rows_of_file("a.json", test_format("[{\"v\": %s}]", typed[_i].json), typed[_i].value),
                test_format("%s\n", typed[_i].expected));
}
END_TEST

#define APRIL_3 "2020-04-03T00:00:00.000\n"
#define MARCH_4 "2020-03-04T00:00:00.000\n"

static const struct {
    const char *csv, *value, *expected;
} columns[] = {
    {"v;w\n1.234;a\n2,5;b\n", "real:v", "1234\n2.5\n"},
    {"v;w\n1.234;a\n2.5;b\n", "real:v", "1.234\n2.5\n"},
    {"v;w\n1,234;a\n2,5;b\n", "real:v", "1.234\n2.5\n"},
    {"v;w\n1.234;a\n", "real:v", "<?>\n"},
    {"v;w\n1.234;2,5\n", "real:v", "1234\n"},
    {"v;w\n1.234;2,5\n1;A,B\n", "real:v", "<?>\n1\n"},
    {"v;w\n1.234;a\n2,5;b\n2.5;c\n", "real:v", "<?>\n2.5\n2.5\n"},
    {"v,w\n\"1,234\",2.5\n", "real:v", "1234\n"},
    {"v\tw\n1.234\t2,5\n", "real:v", "<?>\n"},
    {"v;w\n1.234;a\n2,5;b\n", "v * 2", "2468\n5\n"},
    {"v;w\n1,234;2,5\n", "real:replace(v, ',', '.')", "1.234\n"},
    {"v;w\n1.234 kg;a\n2,5 kg;b\n", "real:replace(v, ' kg', '')", "1234\n2.5\n"},
    {"v;w\n1.234;a\n", "v * 2", "!ambiguous-value"},
    {"v\n03/04/2020\n31/01/2020\n", "date:v", APRIL_3 MIDNIGHT "\n"},
    {"v\n03/04/2020\n01/31/2020\n", "date:v", MARCH_4 MIDNIGHT "\n"},
    {"v\n03/04/2020\n01/31/2020\n31/01/2020\n", "date:v", "<?>\n" MIDNIGHT "\n" MIDNIGHT "\n"},
    {"v,w\n03/04/2020,31/01/2020\n", "date:v", "<?>\n"},
    {"v,w\n03/04/2020,1\n31/01/2020,0\n", "where:w ; date:trim(v)", APRIL_3},
    {"v;w\n1.234 €;a\n2,50 €;b\n1.234;c\n", "real:v", "1234\n2.5\n1234\n"},
    {"v;w\n$1,234;a\n(2.50);b\n", "real:v ; v * 2 ; v > 0", "1234|2468|1\n-2.5|-5|0\n"},
    {"v\n$5\n5%\n5-\n", "CAST(v AS INT) ; v = 5 ; v IN (-5, 0.05)", "0|0|0\n5|0|0\n5|0|0\n"},
    {"v\n1580472000000\n/Date(0)/\n31-JAN-20 12.00.00 PM\n", "date(v) ; v = '2020-01-31 12:00'", "|0\n|0\n|0\n"},
    {"v\n=\"0012\"\n\"=\"\" 7 \"\"\"\n=\"\"\n=\"a\"&\"b\"\n", "v", "0012\n7\n\n=\"a\"&\"b\"\n"},
};

START_TEST(style_comes_from_evidence)
{
    assert_rows(rows_of_file("a.csv", columns[_i].csv, columns[_i].value), columns[_i].expected);
}
END_TEST

#define DAY_TWO "1970-01-02T00:00:00.000\n"

static const struct {
    pcf_epoch epoch;
    const char *cells, *expected;
} epochs[] = {
    {PCF_EPOCH_UNSAID, "86400000\n0\n1580472000000\n", DAY_TWO "1970-01-01T00:00:00.000\n" NOON "\n"},
    {PCF_EPOCH_UNSAID, "-86400\n253402300799\n1580472000\n",
     "1969-12-31T00:00:00.000\n9999-12-31T23:59:59.000\n" NOON "\n"},
    {PCF_EPOCH_UNSAID, "1580472000\n1580472000000\n", "<?>\n" NOON "\n"},
    {PCF_EPOCH_SECONDS, "1580472000\n1580472000000\n", NOON "\n" NOON "\n"},
    {PCF_EPOCH_UNSAID, "43861\n0\n1580472000\n", MIDNIGHT "\n" NO_DATE "\n" AMONG_DAYS "\n"},
    {PCF_EPOCH_SECONDS, "3600\n1580472000\n", "1970-01-01T01:00:00.000\n" NOON "\n"},
    {PCF_EPOCH_SECONDS, "86400\n", DAY_TWO},
    {PCF_EPOCH_MILLISECONDS, "86400000\n", DAY_TWO},
    /* The setting is for another column of the loader. */
    {PCF_EPOCH_MILLISECONDS, "1580472000\n", NOON "\n"},
    {PCF_EPOCH_SECONDS, "1580472000000\n", NOON "\n"},
    {PCF_EPOCH_SECONDS, "43861.5\n0\n", NOON "\n" NO_DATE "\n"},
    {PCF_EPOCH_SECONDS, "20200131\n20200231\n", MIDNIGHT "\n" NO_DAY "\n"},
};

START_TEST(unix_time_is_told_by_its_column)
{
    write_file("a.csv", test_format("v\n%s", epochs[_i].cells));
    pcf_source_settings settings = {.path = "a.csv", .epoch = epochs[_i].epoch};
    assert_rows(rows_of(&settings, "t", "date:v"), epochs[_i].expected);
}
END_TEST

START_TEST(affixed_numbers_obey_the_decimal_setting)
{
    write_file("a.csv", "n;w\n1.234 €;a\n$1.5;b\n");
    pcf_source_settings settings = {.path = "a.csv", .decimal = ","};
    assert_rows(rows_of(&settings, "t", "real:n"), "1234\n<is not a number with the loader's 'decimal' mark>\n");
}
END_TEST

START_TEST(settings_decide_and_bind)
{
    write_file("a.csv", "n,d\n1.234,03/04/2020\n1.5,01/31/2020\n2,3.4.20\n");
    pcf_source_settings settings = {.path = "a.csv", .decimal = ",", .date_order = PCF_DATES_DMY};
    assert_rows(rows_of(&settings, "t", "real:n"), "1234\n<is not a number with the loader's 'decimal' mark>\n2\n");
    assert_rows(rows_of(&settings, "t", "date:d"), APRIL_3 "<is not a date in the loader's 'dateOrder'>\n" APRIL_3);
}
END_TEST

START_TEST(a_query_keeps_the_evidence_of_rows_that_it_leaves_out)
{
    write_file("raw.csv", "n;d\n1.234;03/04/2020\n2,5;31/01/2020\n");
    pcf_source_settings settings = {.path = "raw.csv",
                                    .entities = ENTITIES({.name = "t", .query = "SELECT * FROM raw LIMIT 1"})};
    assert_rows(rows_of(&settings, "t", "real:n ; date:d"), "1234|" APRIL_3);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("convert");
    TCase *tests = test_case(suite, "convert");
    tcase_add_loop_test(tests, cell_converts_alike_from_csv_and_json, 0, PCF_COUNT(cells));
    tcase_add_loop_test(tests, typed_value_converts, 0, PCF_COUNT(typed));
    tcase_add_loop_test(tests, style_comes_from_evidence, 0, PCF_COUNT(columns));
    tcase_add_loop_test(tests, unix_time_is_told_by_its_column, 0, PCF_COUNT(epochs));
    tcase_add_test(tests, affixed_numbers_obey_the_decimal_setting);
    tcase_add_test(tests, settings_decide_and_bind);
    tcase_add_test(tests, a_query_keeps_the_evidence_of_rows_that_it_leaves_out);
    return suite;
}
