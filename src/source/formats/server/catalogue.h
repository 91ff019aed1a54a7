/* The names by which a connector reaches the tables of a server. */
#ifndef PCF_SOURCE_FORMATS_SERVER_CATALOGUE_H
#define PCF_SOURCE_FORMATS_SERVER_CATALOGUE_H

#include "source/formats/server/server.h"

/** Give each table a `listed` name that no other has, and list them. False when out of memory. */
bool pcf_catalogue_name_tables(pcf_server *server);

/** The table that `from` names, or NULL if there is surely none. It fails if there may be several, or if a name without
 *  a schema needs one. */
pcf_status pcf_catalogue_find(const pcf_server_table **out, const pcf_server *server, const char *from,
                              pcf_diags *diags);

#endif
