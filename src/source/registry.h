/* The formats that there are, and telling which one a file has. */
#ifndef PCF_SOURCE_REGISTRY_H
#define PCF_SOURCE_REGISTRY_H

#include "source/format.h"

/** These stand in for others: for the format of each file in a folder or archive, and for a loader of the host's. */
extern const pcf_format pcf_format_folder, pcf_format_zip, pcf_format_custom;

/** The built-in format of that name, which may be NULL; else NULL. */
const pcf_format *pcf_format_named(const char *name);
/** The same, if that format reads files. */
const pcf_format *pcf_file_format_named(const char *name);
/** The format that has the scheme with which `location` starts, or NULL. */
const pcf_format *pcf_format_of_scheme(const char *location);
/** `url` with `***` for each secret that such a format finds in it; NULL when out of memory. */
const char *pcf_format_hide_secrets(pcf_arena *arena, const pcf_format *format, const char *url);
/** Whether the name is one of those that are set aside for the host's loaders. */
bool pcf_format_is_custom(const char *name);
/** The host's loader of that name, which may be NULL; else NULL. */
const struct pcf_loader_type *pcf_format_of_host(const pcf_source_host *host, const char *name);
/** Report that there is no format of the name that the settings give. */
pcf_status pcf_format_unknown(const pcf_source_settings *settings, pcf_diags *diags);

/** Whether the name ends in `.gz`. Extensions and stems are those of the name without that. */
bool pcf_name_is_gzip(const char *path);
bool pcf_name_has_extension(const char *path, const char *extension);

/** The format that a file's extension stands for, or NULL. `preferred`, which may be NULL, wins if it is of the same
 *  family, as JSON and JSON Lines are. */
const pcf_format *pcf_format_of_name(const char *path, const pcf_format *preferred);
/** Set `*format` to the binary format that a file's first bytes prove; or, if it is NULL, to the one they suggest. */
pcf_status pcf_format_of_content(const pcf_format **format, const pcf_source_address *connection, pcf_diags *diags);
/** The same as pcf_format_of_name(), for a file in a folder or an archive, which is a table only if its name says so.
 */
const pcf_format *pcf_format_of_member(const char *path, const pcf_format *preferred);
/** Whether it is XLSX, .xls or .ods, whose files often bear each other's names. */
bool pcf_format_is_workbook(const pcf_format *format);
/** Which of those the file is; XLSX, whose reader says what else it is, if none. */
const pcf_format *pcf_workbook_format(const char *path);
/** Whether that folder is a File Geodatabase. */
bool pcf_folder_is_geodatabase(const char *path);
/** The format that these first bytes of a file, in UTF-8, prove or suggest. */
const pcf_format *pcf_format_of_head(const char *head, size_t size);

/** Feed `sink` the table of an open file that is named like its entity, or like the file, or else is the only one. */
pcf_status pcf_read_one_table(bool *found, const pcf_format *format, void *reader, const char *stem, pcf_sink *sink,
                              pcf_diags *diags);

/** The `table` of a format that has one table, without a name. */
const char *pcf_nameless_table(void *reader, size_t index);

/** What follows the last slash, or the backslash with which some programs part the folders of an archive. */
const char *pcf_member_name(const char *path);

/** A file's name without its folder and extension; NULL when out of memory. */
const char *pcf_path_stem(pcf_arena *arena, const char *path);

#endif
