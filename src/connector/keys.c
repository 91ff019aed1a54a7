/* Every key of a connector file: its form and what it is for. */
#include "connector/keys.h"

#include <assert.h>

#include "base/text.h"
#include "source/source.h"

#define KEYS(...) ((const pcf_key[]){__VA_ARGS__, {0}})
#define CHOICE(names) (&(const pcf_form){.scalar = PCF_SCALAR_CHOICE, .choices = (names)})
#define INTEGER(low, high) (&(const pcf_form){.scalar = PCF_SCALAR_INTEGER, .min = (low), .max = (high)})
#define NUMBER(low, high) (&(const pcf_form){.scalar = PCF_SCALAR_NUMBER, .min = (low), .max = (high)})
#define MAPPING(...) (&(const pcf_form){.what = "a mapping", .keys = KEYS(__VA_ARGS__)})

enum {
    REQUIRED = PCF_ALL_KINDS,
    SUBJECT = PCF_KIND(PCF_NODE_SUBJECT),
    MODEL = PCF_KIND(PCF_NODE_MODEL),
    LOADER = PCF_KIND(PCF_NODE_LOADER),
    MODELED = PCF_KIND(PCF_NODE_MODELED_ELEMENT),
    ELEMENTS = PCF_KIND(PCF_NODE_ELEMENT) | MODELED,
    RELATIONSHIP = PCF_KIND(PCF_NODE_RELATIONSHIP),
    RELATED = PCF_KIND(PCF_NODE_RELATED_ELEMENT),
    LINKS = RELATIONSHIP | RELATED,
    ASPECT = PCF_KIND(PCF_NODE_ASPECT),
    WITH_PROPS = ELEMENTS | RELATIONSHIP | ASPECT,
    WITH_DMO = WITH_PROPS | RELATED
};

const char *const pcf_node_kind_names[] = {"subject",      "model",          "loader", "element", "modeledElement",
                                           "relationship", "relatedElement", "aspect", NULL};
static const char *const key_cases[] = {"ignore", "sensitive", NULL};
const char *const pcf_duplicates_names[] = {"fail", "first", "last", NULL};
const char *const pcf_ragged_names[] = {"fail", "pad", "skip", NULL};
const char *const pcf_quote_names[] = {"double", "backslash", "none", NULL};
const char *const pcf_date_order_names[] = {"dmy", "mdy", "ymd", NULL};
const char *const pcf_epoch_names[] = {"seconds", "milliseconds", NULL};
const char *const pcf_paging_names[] = {"none", "link", "next", "cursor", "page", "offset",
#define DIALECT(id, name, ...) name,
#include "source/dialects.def"
#undef DIALECT
                                        NULL};
const char *const pcf_modifier_names[] = {"none", "abstract", "sealed", NULL};
const char *const pcf_strength_names[] = {"referencing", "holding", "embedding", NULL};
const char *const pcf_direction_names[] = {"forward", "backward", NULL};
static const char *const merged_actions[] = {"fill", NULL};
static const char *const end_types[] = {"IREntity", "ECEntity", NULL};
static const char *const bad_row_actions[] = {"fail", "skip", NULL};
static const char *const bad_value_actions[] = {"fail", "clear", NULL};

int pcf_choice_index(const char *const *choices, const char *text)
{
    for (int i = 0; choices[i]; i++) {
        if (pcf_same_name(choices[i], text))
            return i;
    }
    return -1;
}

/* Plain forms. */

static const pcf_form text = {"text", "text", PCF_SCALAR_NAME};
static const pcf_form string = {"text", "string", PCF_SCALAR_STRING};
static const pcf_form boolean = {"true or false", .scalar = PCF_SCALAR_BOOL};
static const pcf_form node_key = {"the key of a node", "nodeKey", PCF_SCALAR_NAME};
static const pcf_form class_name = {"a class name, such as BisCore:PhysicalElement", "className", PCF_SCALAR_NAME};
static const pcf_form names = {"a name or a list of names", "names", PCF_SCALAR_NAME, .items = &text};
static const pcf_form strings = {"text or a list of texts", "strings", PCF_SCALAR_STRING, .items = &string};
static const pcf_form settings = {"a mapping of names to text", "settings", .entries = &string};

/* Values. */

static const pcf_form anything = {.anything = true};
static const pcf_key literal_keys[] = {{"value", &anything, "A fixed value that is the same for every row.", REQUIRED},
                                       {0}};

static const pcf_form value = {"an attribute, an expression or {value: ...}", "value", PCF_SCALAR_NAME,
                               .keys = literal_keys};
#define VALUES "a value or a list of values", "values", PCF_SCALAR_NAME, .items = &value, .keys = literal_keys
static const pcf_form values = {VALUES};
static const pcf_form rows = {"a value or a list of lists of values", "rows", PCF_SCALAR_NAME, .items = &values,
                              .keys = literal_keys};
static const pcf_form tables = {"a value or a list of outlines", "tables", PCF_SCALAR_NAME, .items = &rows,
                                .keys = literal_keys};
static const pcf_form match = {"a mapping of property names to values, such as {CodeValue: Tag}", .entries = &values};
const pcf_form pcf_locator_form = {
    "a locator", "locator",
    .keys =
        KEYS({"class", &class_name, "The class of the element, or one of its base classes. Default: BisCore:Element."},
             {"match", &match, "The properties to compare, each with the value that the element must have."},
             {"sourceId", &value,
              "The id of the element in its source (the Identifier of one of its ExternalSourceAspects)."})};
static const pcf_form reference = {"a value, a list of values or a locator",
                                   "reference",
                                   PCF_SCALAR_NAME,
                                   .items = &value,
                                   .keys = literal_keys,
                                   .variant = &pcf_locator_form};
static const pcf_form mapped = {"a value, a list of values or null",
                                "mapped",
                                PCF_SCALAR_NAME,
                                .nullable = true,
                                .items = &values,
                                .keys = literal_keys,
                                .variant = &pcf_locator_form};
static const pcf_form props = {"a mapping of property names to values", "props", .entries = &mapped};
static const pcf_form units = {"a mapping of property names to units, such as {Power: kW}", "units", .entries = &text};

/* Inline classes. */

static const pcf_form texts = {"a list of texts", .items = &text};
static const pcf_form property = {
    "a type name or a mapping with 'type'", "property", PCF_SCALAR_NAME,
    .keys = KEYS(
        {"type", &text,
         "The type: string, int, long, double, boolean, dateTime, binary, point2d, point3d, navigation, or the name of "
         "an enumeration or struct."},
        {"enum", &texts, "The list of allowed text values. Use this key instead of 'type'."},
        {"label", &string, "The name that people see."}, {"description", &string, "A description of the property."},
        {"kindOfQuantity", &text, "What the property measures, such as AecUnits:LENGTH."},
        {"was", &text,
         "The previous name of the property. A sync renames the property in the iModel and keeps its values."},
        {"array", &boolean, "Set to true if the property contains a list of values."},
        {"relationship", &class_name, "The relationship class that a navigation property uses."},
        {"direction", CHOICE(pcf_direction_names),
         "Use forward (the default) if the class with this navigation property is the source of the relationship."})};
static const pcf_form properties = {"a mapping of names to types, such as {Tag: string}", "properties",
                                    .entries = &property};

#define CLASS_KEYS                                                                                                \
    {"name", &text, "The name of the class in the dynamic schema.", REQUIRED},                                    \
        {"label", &string, "The name that people see."}, {"description", &string, "A description of the class."}, \
    {                                                                                                             \
        "properties", &properties, "The properties that the class adds to its base class."                        \
    }

static const pcf_form entity_class = {
    "a class name or an inline class", "entityClass", PCF_SCALAR_NAME,
    .keys = KEYS(CLASS_KEYS,
                 {"baseClass", &class_name,
                  "The base class, such as BisCore:PhysicalElement or BisCore:ElementMultiAspect.", REQUIRED},
                 {"mixins", &names, "The mixins (additional base classes) of the class."})};

static const pcf_form end = {
    "a mapping", "end",
    .keys = KEYS({"class", &class_name, "The class at this end. Default: the class of the nodes at this end."},
                 {"multiplicity", &text,
                  "How many elements can be at this end for one element at the other end, such as (0..*)."},
                 {"polymorphic", &boolean, "Set to true to also allow subclasses at this end."},
                 {"roleLabel", &text, "The words that describe the relationship from this end, such as 'feeds'."})};

static const pcf_form relationship_class = {
    "a class name or an inline class", "relationshipClass", PCF_SCALAR_NAME,
    .keys =
        KEYS(CLASS_KEYS, {"baseClass", &class_name, "The base class of the relationship."},
             {"strength", CHOICE(pcf_strength_names),
              "Whether one end owns the other end. Default: the same as the base class."},
             {"strengthDirection", CHOICE(pcf_direction_names),
              "Use forward if the source is the owner, and backward if the target is the owner."},
             {"modifier", CHOICE(pcf_modifier_names),
              "Whether the class must have subclasses (abstract), can have them (none) or cannot have them (sealed)."},
             {"source", &end, "The settings for the source end of the relationship."},
             {"target", &end, "The settings for the target end of the relationship."})};

/* Geometry. */

static const pcf_form placement = {
    "a mapping", "placement",
    .keys = KEYS(
        {"x", &value, "Metres east of the origin. With 'crs', the easting or the longitude."},
        {"y", &value, "Metres north of the origin. With 'crs', the northing or the latitude."},
        {"z", &value, "Metres above the origin. With 'crs', the height in that coordinate system."},
        {"latitude", &value, "The latitude, in degrees north (WGS84). The connector must have a 'location'."},
        {"longitude", &value, "The longitude, in degrees east (WGS84). The connector must have a 'location'."},
        {"height", &value,
         "Metres above the ellipsoid. Use this key with 'latitude' and 'longitude', with 'feature', or with 'crs'."},
        {"feature", &value,
         "A value that contains map geometry: GeoJSON, Esri JSON, WKT, WKB or a GeoPackage geometry."},
        {"crs", &text, "The coordinate system of the feature, or of x, y and z, such as EPSG:27700."},
        {"yaw", &value, "The rotation around the z axis, in degrees."},
        {"pitch", &value, "The rotation around the y axis, in degrees."},
        {"roll", &value, "The rotation around the x axis, in degrees."})};

#define LOOK_KEYS                                                                                        \
    {"where", &value, "A condition. The shape is drawn only for the rows where the condition is true."}, \
        {"color", &value, "A value that gives the color of the shape, as #rrggbb."},                     \
    {                                                                                                    \
        "transparency", &value, "The transparency, from 0 (opaque) to 1 (invisible)."                    \
    }

#define SHAPE_KEYS(...) .keys = KEYS(__VA_ARGS__, LOOK_KEYS)

_Static_assert(PCF_COUNT(((const pcf_key[]){LOOK_KEYS})) == PCF_LOOK_KEYS, "PCF_LOOK_KEYS counts them");

static const pcf_form point = {VALUES, .fewest_axes = 2};
static const pcf_form lengths = {VALUES, .fewest_axes = 3};

const pcf_key pcf_shape_keys[] = {
#define SHAPE(name, description, ...) {#name, &(const pcf_form){"a mapping", __VA_ARGS__}, description},
#include "connector/shapes.def"
#undef SHAPE
    LOOK_KEYS, {0}};

size_t pcf_keys_before_look(const pcf_key *keys)
{
    size_t count = 0;
    while (keys[count].name)
        count++;
    assert(count >= PCF_LOOK_KEYS);
    return count - PCF_LOOK_KEYS;
}

static const pcf_form shape = {"a shape, such as {box: {size: [1, 1, 1]}}", "shape", .keys = pcf_shape_keys};
static const pcf_form geometry = {"a list of shapes", "geometry", .items = &shape};

/* DMOs. */

static const pcf_form dmo = {
    "a mapping",
    .keys = KEYS(
        {"irEntity", &text, "The entity (a table of the source) whose rows this node maps.", REQUIRED},
        {"ecElement", &entity_class, "The class of the elements: a name, or an inline class.", ELEMENTS, ELEMENTS},
        {"ecRelationship", &relationship_class, "The class of the relationship: a name, or an inline class.",
         RELATIONSHIP, LINKS},
        {"ecElementAspect", &entity_class, "The class of the aspects: a name, or an inline class.", ASPECT, ASPECT},
        {"ecProperty", &text, "The navigation property of the target element that this node sets.", RELATED, RELATED},
        {"where", &value, "A condition. Only the rows where the condition is true are synced."},
        {"props", &props,
         "Property names, each with its value. Use null to leave a declared property without a mapping.",
         .only = WITH_PROPS},
        {"units", &units, "Property names, each with the unit of its values in the source, such as kW.",
         .only = WITH_PROPS},
        {"parentAttr", &values, "The value that gives the parent's key.", .only = ELEMENTS},
        {"categoryAttr", &values, "The value that gives the category's key.", .only = ELEMENTS},
        {"elementAttr", &reference, "The value that gives the key of the element that owns the aspect.", ASPECT,
         ASPECT},
        {"elementType", CHOICE(end_types),
         "Use ECEntity if 'elementAttr' gives an element id or a locator instead of a key.", .only = ASPECT},
        {"fromAttr", &reference, "The value that gives the key of the source element.", LINKS, LINKS},
        {"fromType", CHOICE(end_types), "Use ECEntity if 'fromAttr' gives an element id or a locator instead of a key.",
         .only = LINKS},
        {"toAttr", &reference, "The value that gives the key of the target element.", LINKS, LINKS},
        {"toType", CHOICE(end_types), "Use ECEntity if 'toAttr' gives an element id or a locator instead of a key.",
         .only = LINKS},
        {"split", &text, "The separator between the keys, when 'fromAttr' or 'toAttr' lists several keys.",
         .only = RELATIONSHIP},
        {"onBadRow", CHOICE(bad_row_actions), "Whether a bad row fails the job or is skipped with a warning."},
        {"onBadValue", CHOICE(bad_value_actions),
         "What to do with a value that cannot be converted: treat the row as a bad row, or clear the value with a "
         "warning.",
         .only = WITH_PROPS},
        {"placement", &placement, "The position and rotation of each element.", .only = ELEMENTS},
        {"geometry", &geometry, "The shapes of each element. Their coordinates are relative to the placement.",
         .only = ELEMENTS},
        {"color", &value, "A value that gives a color as #rrggbb, for a category or for shapes that have no 'color'.",
         .only = ELEMENTS})};

/* Loaders. */

static const pcf_form format = {"text", .scalar = PCF_SCALAR_NAME, .example = pcf_source_format_at};

static const pcf_form header = {"a row number (1 or more), a list of row numbers, or none",
                                .scalar = PCF_SCALAR_INTEGER,
                                .min = 1,
                                .max = 1e9,
                                .word = "none",
                                .items = INTEGER(1, 1e9)};

static const pcf_form entity = {
    "a mapping of settings",
    .keys = KEYS(
        {"primaryKey", &names, "The attributes that identify a row. Write [] if the rows have no key."},
        {"from", &string, "The sheet, table, file, URL path or JSON pointer to read. Default: the name of the entity."},
        {"each", &string, "An attribute of the entity that 'from' names. Each item in this attribute becomes a row."},
        {"keyed", &boolean,
         "Set to true if the rows are the members of a JSON object. The name of each member becomes the attribute "
         "'key'."},
        {"header", &header, "The number of the header row, a list of rows whose cells are joined, or none."},
        {"ragged", CHOICE(pcf_ragged_names), "What to do with a CSV row that has too few or too many cells."},
        {"merged", CHOICE(merged_actions),
         "Use fill to give each row the value of a cell that is merged over several rows."},
        {"fillDown", &names, "The attributes in which an empty cell gets the value from the row above."},
        {"where", &text,
         "A condition. Only the rows where the condition is true are used. The keys are checked after this filter."},
        {"query", &text, "An SQLite SELECT that makes the rows from the other entities of the loader."},
        {"select", &text,
         "A query that the database server runs to give the rows. Write it in the SQL of that server."},
        {"optional", &boolean, "Set to true if the entity is allowed to be missing or empty."},
        {"optionalAttributes", &names, "The attributes that are read as null when they are missing from the source."},
        {"was", &text, "The previous name of the entity. Its rows keep their ids."},
        {"previousKey", &values,
         "The value that gives the previous key of a row, so that the row keeps its element when the key changes."},
        {"keyCase", CHOICE(key_cases), "Whether keys that differ only in letter case are different keys."},
        {"duplicates", CHOICE(pcf_duplicates_names), "What to do with rows that have the same key."})};
static const pcf_form entities = {"a mapping of entity names to their settings", .entries = &entity};

static const pcf_form auth = {
    "a mapping with 'tokenUrl', 'clientId' and 'clientSecret'",
    .keys = KEYS(
        {"tokenUrl", &text, "The URL of the server that issues access tokens.", REQUIRED},
        {"clientId", &text, "The client id that is registered with the token server.", REQUIRED},
        {"clientSecret", &text, "The client secret (write ${NAME} to read it from an environment variable).", REQUIRED},
        {"scope", &string, "The permissions to request for the token, separated by spaces."},
        {"audience", &string, "The API that the token is for. Auth0 needs this key."},
        {"resource", &string, "The API that the token is for. AD FS and version 1 of Entra ID need this key."})};

static const pcf_form paging = {
    "a kind of paging or a mapping with 'type'", .scalar = PCF_SCALAR_CHOICE, .choices = pcf_paging_names,
    .keys = KEYS({"type", CHOICE(pcf_paging_names), "How the next page is found, or the kind of service."},
                 {"items", &string, "A JSON pointer to the rows of a page."},
                 {"next", &text, "A JSON pointer to the next URL or cursor."},
                 {"param", &text, "The name of the query parameter for the cursor, page number or offset."},
                 {"start", INTEGER(0, 1e15), "The first page number or offset."},
                 {"size", INTEGER(1, 1e9), "The number of rows to request for each page."},
                 {"sizeParam", &text, "The name of the query parameter for the page size."},
                 {"total", &text, "A JSON pointer to the total number of rows."})};

/* Nodes. */

static const pcf_form parent = {
    "the key of a node or {node, relationship}", .scalar = PCF_SCALAR_NAME,
    .keys = KEYS({"node", &node_key, "The key of the parent node.", REQUIRED},
                 {"relationship", &relationship_class,
                  "The relationship between parent and child: a subclass of BisCore:ElementOwnsChildElements.",
                  .only = ELEMENTS})};

static const pcf_form node = {
    "a mapping with 'kind'", .is_node = true,
    .keys = KEYS(
        {"kind", CHOICE(pcf_node_kind_names),
         "The kind of node: subject, model, loader, element, modeledElement, relationship, relatedElement or aspect.",
         REQUIRED},
        {"subject", &node_key,
         "The subject node that this node belongs to. This key can be needed when there are several subjects.",
         .only = PCF_ALL_KINDS & ~SUBJECT},
        {"parent", &parent,
         "The parent node. For a subject, another subject. For an element, an element or a modeled element.",
         .only = SUBJECT | ELEMENTS},
        {"was", &text, "The previous key of the node. The node keeps its id and its contents.",
         .only = SUBJECT | MODEL | LOADER},
        {"model", &node_key, "The model node that contains this node.", .only = LOADER | ELEMENTS},
        {"modelClass", &class_name, "The class of the model, such as BisCore:PhysicalModel.", MODEL | MODELED,
         MODEL | MODELED},
        {"partitionClass", &class_name, "The class of the partition. Default: the class that matches 'modelClass'.",
         .only = MODEL},
        {"category", &node_key, "The element node that makes the categories.", .only = ELEMENTS},
        {"source", &node_key, "The element node that 'fromAttr' refers to.", .only = LINKS},
        {"target", &node_key, "The element node that 'toAttr' refers to.", .only = LINKS},
        {"element", &node_key, "The element node that 'elementAttr' refers to.", .only = ASPECT},
        {"dmo", &dmo, "The mapping from the rows of an entity to a class (the dynamic mapping object).", WITH_DMO,
         WITH_DMO},
        {"format", &format, "The format of the source. Default: detected from 'path' or 'url'.", .only = LOADER},
        {"path", &text, "A file, a folder of files, or - for standard input.", .only = LOADER},
        {"url", &text,
         "The address of an HTTP API, of a file on a web server, or of a database (postgresql://... or odbc:...).",
         .only = LOADER},
        {"headers", &settings, "The HTTP headers to send. Write ${NAME} to read a secret from an environment variable.",
         .only = LOADER},
        {"auth", &auth, "The OAuth 2 client credentials that are used to get a token for 'url'.", .only = LOADER},
        {"paging", &paging, "How an HTTP API divides its rows into pages.", .only = LOADER},
        {"timeout", NUMBER(0.001, 86400),
         "The maximum number of seconds for one HTTP request, or to wait for an answer from a database.",
         .only = LOADER},
        {"retries", INTEGER(0, 100), "How many times a failed HTTP request is tried again.", .only = LOADER},
        {"defaultPrimaryKey", &names, "The attributes that identify a row, for every entity that has no 'primaryKey'.",
         .only = LOADER},
        {"nulls", &strings, "The text values that are read as null, such as n/a.", .only = LOADER},
        {"delimiter", &text, "The character between the cells of a CSV file.", .only = LOADER},
        {"quote", CHOICE(pcf_quote_names),
         "How a CSV file writes a quote inside a quoted cell. Use none if the file has no quoted cells.",
         .only = LOADER},
        {"decimal", &text, "The decimal mark (point or comma) of numbers that are written as text.", .only = LOADER},
        {"encoding", &text, "The encoding of text, such as windows-1252.", .only = LOADER},
        {"dateOrder", CHOICE(pcf_date_order_names), "The order of day, month and year in dates such as 03/04/2020.",
         .only = LOADER},
        {"epoch", CHOICE(pcf_epoch_names),
         "The unit of Unix times, for columns where the unit cannot be detected from the numbers.", .only = LOADER},
        {"options", &settings, "Settings for a loader that the host program registers.", .only = LOADER},
        {"entities", &entities, "Entity names, each with its settings.", .only = LOADER})};
static const pcf_form nodes = {"a mapping of keys to nodes", .entries = &node};

const pcf_form pcf_connector_form = {
    "a mapping with 'connector' and 'nodes'",
    .keys = KEYS(
        {"connector",
         MAPPING({"name", &text, "The connector's name.", REQUIRED},
                 {"was", &text, "The previous name of the connector. Its data keeps its ids."},
                 {"version", &text, "The connector's version. Default: 1.0.0."}),
         "The name and version of the connector, which are stored on its subjects.", REQUIRED},
        {"schemas", &names, "ECXML files, folders to search for schemas, or names of built-in schemas."},
        {"dynamicSchema",
         MAPPING({"name", &text, "The schema's name.", REQUIRED},
                 {"alias", &text, "The short name of the schema in queries. Default: the name of the schema."}),
         "The schema that contains the classes that are declared in the connector (inline classes)."},
        {"location",
         MAPPING({"latitude", NUMBER(-90, 90), "The latitude, in degrees north (WGS84).", REQUIRED},
                 {"longitude", NUMBER(-180, 180), "The longitude, in degrees east (WGS84).", REQUIRED},
                 {"height", NUMBER(-1e6, 1e6), "Metres above the ellipsoid. Default: 0."}),
         "The position on the earth of the origin of the iModel."},
        {"job",
         MAPPING({"imodel", &text, "The iModel to sync into."},
                 {"enableDelete", &boolean, "Set to true to delete the data of rows that are no longer in the source."},
                 {"maxDelete", &text, "The maximum that a job can delete: a number, or a percentage such as 10%."},
                 {"skipBadRows", &boolean, "Set to true to skip bad rows with a warning."},
                 {"history", INTEGER(0, 1e6),
                  "How many jobs the iModel keeps, so that you can list and undo them. 0 deletes the history. Default: "
                  "10."}),
         "Default values for the options of the command line."},
        {"nodes", &nodes, "The nodes of the connector, each under its key, in any order.", REQUIRED})};
