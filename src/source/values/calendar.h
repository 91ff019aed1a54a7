/* Dates and times as people write them. Instants are those of base/date.h. */
#ifndef PCF_SOURCE_VALUES_CALENDAR_H
#define PCF_SOURCE_VALUES_CALENDAR_H

#include "source/settings.h"

/* Spreadsheets count days from the end of 1899, through a 29 February 1900 that never was. */
enum {
    PCF_SERIAL_OF_LEAP_DAY = 60,
    PCF_SERIAL_OF_1904 = 1462,
    PCF_SERIAL_OF_1970 = 25569,
    PCF_SERIAL_OF_2100 = 73051,
    PCF_SERIAL_OF_2200 = 109575,
    PCF_SERIAL_OF_LAST_DAY = 2958465 /**< 31 December 9999, which stands for "never". */
};

/** A date that has been split into its three fields, whose order may yet be open. */
typedef struct pcf_written_date {
    int fields[3];        /**< As written; but with a month's name, day, month and year. */
    pcf_date_order order; /**< If a leading four-digit year or a month's name settles it. */
    bool short_year;
    bool is_oracles;  /**< It is written as `31-JAN-20`, whose years Oracle takes for 1950 to 2049. */
    bool dotted_time; /**< As in `10.30.00`. */
    int64_t time;     /**< Milliseconds from its midnight to the instant, in UTC if it has a zone. */
} pcf_written_date;

/** Read `31/01/2020`, `2020.1.31`, `31-Jan-20`, `January 31, 2020` or `20200131`, with a time and zone if they follow.
 */
bool pcf_written_date_read(pcf_written_date *out, const char *text, size_t size);

/** The instant, if there is such a day with the fields in that order. */
bool pcf_written_date_resolve(int64_t *out, const pcf_written_date *date, pcf_date_order order);

/** Read `8:30`, `08:30:15.5` or `8:30 PM` as milliseconds since midnight. */
bool pcf_written_time_read(int64_t *out, const char *text, size_t size);

#endif
