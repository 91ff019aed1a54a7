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
static const pcf_key literal_keys[] = {{"value", &anything, "The value itself, the same for every row.", REQUIRED},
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
    .keys = KEYS({"class", &class_name, "The class of the element, or a base of it. Default: BisCore:Element."},
                 {"match", &match, "Properties of the element, each with the value that it must have."},
                 {"sourceId", &value, "The Identifier of one of the element's ExternalSourceAspects."})};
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
    .keys = KEYS({"type", &text,
                  "string, int, long, double, boolean, dateTime, binary, point2d, point3d, navigation, or the name of "
                  "an enumeration or struct."},
                 {"enum", &texts, "The texts that it may hold, in place of a type."},
                 {"label", &string, "The name that people see."}, {"description", &string, "What the property holds."},
                 {"kindOfQuantity", &text, "What it measures, such as AecUnits:LENGTH."},
                 {"was", &text, "Its earlier name. A sync renames it in the iModel, and it keeps its values."},
                 {"array", &boolean, "Whether it holds a list of such values."},
                 {"relationship", &class_name, "The relationship behind a navigation property."},
                 {"direction", CHOICE(pcf_direction_names),
                  "forward (the default) if the class with this navigation property is the relationship's source."})};
static const pcf_form properties = {"a mapping of names to types, such as {Tag: string}", "properties",
                                    .entries = &property};

#define CLASS_KEYS                                                                                               \
    {"name", &text, "The name of the class in the dynamic schema.", REQUIRED},                                   \
        {"label", &string, "The name that people see."}, {"description", &string, "What the class stands for."}, \
    {                                                                                                            \
        "properties", &properties, "The properties that the class adds to its base."                             \
    }

static const pcf_form entity_class = {
    "a class name or an inline class", "entityClass", PCF_SCALAR_NAME,
    .keys = KEYS(CLASS_KEYS,
                 {"baseClass", &class_name,
                  "The class that it derives from, such as BisCore:PhysicalElement or BisCore:ElementMultiAspect.",
                  REQUIRED},
                 {"mixins", &names, "The mixins that it implements."})};

static const pcf_form end = {
    "a mapping", "end",
    .keys = KEYS({"class", &class_name, "The class at this end. Default: that of the nodes there."},
                 {"multiplicity", &text, "How many may stand at this end for one at the other, such as (0..*)."},
                 {"polymorphic", &boolean, "Whether subclasses may stand at this end too."},
                 {"roleLabel", &text, "How the relationship reads from this end, such as 'feeds'."})};

static const pcf_form relationship_class = {
    "a class name or an inline class", "relationshipClass", PCF_SCALAR_NAME,
    .keys = KEYS(CLASS_KEYS, {"baseClass", &class_name, "The relationship that it derives from."},
                 {"strength", CHOICE(pcf_strength_names), "Whether one end owns the other. Default: as its base."},
                 {"strengthDirection", CHOICE(pcf_direction_names), "forward if the source is the owner."},
                 {"modifier", CHOICE(pcf_modifier_names), "Whether it must, or may not, be subclassed."},
                 {"source", &end, "The source end."}, {"target", &end, "The target end."})};

/* Geometry. */

static const pcf_form placement = {
    "a mapping", "placement",
    .keys = KEYS({"x", &value, "Metres east of the origin, or the easting or longitude in crs."},
                 {"y", &value, "Metres north of the origin, or the northing or latitude in crs."},
                 {"z", &value, "Metres above the origin, or the height in crs."},
                 {"latitude", &value, "Degrees north (WGS84); needs the connector's location."},
                 {"longitude", &value, "Degrees east (WGS84); needs the connector's location."},
                 {"height", &value, "Metres above the ellipsoid, with latitude and longitude, feature or crs."},
                 {"feature", &value, "A value that holds GeoJSON, Esri JSON, WKT, WKB or a GeoPackage geometry."},
                 {"crs", &text, "The coordinate system of the feature, or of x, y and z, such as EPSG:27700."},
                 {"yaw", &value, "Degrees about z."}, {"pitch", &value, "Degrees about y."},
                 {"roll", &value, "Degrees about x."})};

#define LOOK_KEYS                                                          \
    {"where", &value, "Draw the shape only for rows where this is true."}, \
        {"color", &value, "A value that gives #rrggbb."},                  \
    {                                                                      \
        "transparency", &value, "From 0 (opaque) to 1."                    \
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
        {"irEntity", &text, "The source table whose rows this node maps.", REQUIRED},
        {"ecElement", &entity_class, "The class of the elements: a name, or an inline class.", ELEMENTS, ELEMENTS},
        {"ecRelationship", &relationship_class, "The class of the relationship: a name, or an inline class.",
         RELATIONSHIP, LINKS},
        {"ecElementAspect", &entity_class, "The class of the aspects: a name, or an inline class.", ASPECT, ASPECT},
        {"ecProperty", &text, "The navigation property that the target holds.", RELATED, RELATED},
        {"where", &value, "Sync only the rows for which this is true."},
        {"props", &props, "Property names, each with its value; null leaves a declared property unmapped.",
         .only = WITH_PROPS},
        {"units", &units, "Property names, each with the unit of its values in the source, such as kW.",
         .only = WITH_PROPS},
        {"parentAttr", &values, "The value that gives the parent's key.", .only = ELEMENTS},
        {"categoryAttr", &values, "The value that gives the category's key.", .only = ELEMENTS},
        {"elementAttr", &reference, "The value that gives the key of the element that owns the aspect.", ASPECT,
         ASPECT},
        {"elementType", CHOICE(end_types), "ECEntity if elementAttr gives an element id or a locator.", .only = ASPECT},
        {"fromAttr", &reference, "The value that gives the source's key.", LINKS, LINKS},
        {"fromType", CHOICE(end_types), "ECEntity if fromAttr gives an element id or a locator.", .only = LINKS},
        {"toAttr", &reference, "The value that gives the target's key.", LINKS, LINKS},
        {"toType", CHOICE(end_types), "ECEntity if toAttr gives an element id or a locator.", .only = LINKS},
        {"split", &text, "The separator in an end that lists several keys.", .only = RELATIONSHIP},
        {"onBadRow", CHOICE(bad_row_actions), "Whether a bad row fails the job or is skipped with a warning."},
        {"onBadValue", CHOICE(bad_value_actions),
         "Whether a value that does not convert makes its row bad or is cleared with a warning.", .only = WITH_PROPS},
        {"placement", &placement, "Where each element is, and how it is turned.", .only = ELEMENTS},
        {"geometry", &geometry, "The shapes of each element, in the frame of its placement.", .only = ELEMENTS},
        {"color", &value, "A value that gives #rrggbb: the colour of a category, or of shapes that give none.",
         .only = ELEMENTS})};

/* Loaders. */

static const pcf_form format = {"text", .scalar = PCF_SCALAR_NAME, .example = pcf_source_format_at};

static const pcf_form header = {"a row's number from 1, a list of them, or none",
                                .scalar = PCF_SCALAR_INTEGER,
                                .min = 1,
                                .max = 1e9,
                                .word = "none",
                                .items = INTEGER(1, 1e9)};

static const pcf_form entity = {
    "a mapping of settings",
    .keys =
        KEYS({"primaryKey", &names, "The attributes that identify a row; [] for none."},
             {"from", &string, "Where to look, if not under its name: a sheet, table, file, URL path or JSON pointer."},
             {"each", &string, "An attribute of the entity that `from` names: there is a row for each of its items."},
             {"keyed", &boolean, "Whether the rows are the members of an object, each with its name as `key`."},
             {"header", &header, "The number of the header's row, a list of rows whose cells are joined, or none."},
             {"ragged", CHOICE(pcf_ragged_names), "What to do with a CSV row that has too few or too many cells."},
             {"merged", CHOICE(merged_actions), "fill gives each row the value of a cell that is merged downwards."},
             {"fillDown", &names, "Attributes in which a blank means the same as above."},
             {"where", &text, "Only rows for which this is true are used; it comes before keys are checked."},
             {"query", &text, "An SQLite SELECT over the loader's other entities that gives the rows."},
             {"select", &text, "A query in a database server's own SQL, which it runs to give the rows."},
             {"optional", &boolean, "Whether it may be missing or empty."},
             {"optionalAttributes", &names, "Attributes to read as null when the source lacks them."},
             {"was", &text, "The name that the entity had before; its rows keep their ids."},
             {"previousKey", &values, "The value that gives the key under which a row may still be stored."},
             {"keyCase", CHOICE(key_cases), "Whether keys that differ only in letter case are different keys."},
             {"duplicates", CHOICE(pcf_duplicates_names), "What to do with rows that share a key."})};
static const pcf_form entities = {"a mapping of entity names to their settings", .entries = &entity};

static const pcf_form auth = {
    "a mapping with 'tokenUrl', 'clientId' and 'clientSecret'",
    .keys = KEYS({"tokenUrl", &text, "Where tokens are given out.", REQUIRED},
                 {"clientId", &text, "The name under which this client is registered there.", REQUIRED},
                 {"clientSecret", &text, "Its secret; write ${NAME} to take it from the environment.", REQUIRED},
                 {"scope", &string, "What the token is to allow; several are parted by spaces."},
                 {"audience", &string, "The API that the token is for, as Auth0 asks."},
                 {"resource", &string, "The same, as AD FS and version 1 of Entra ID ask."})};

static const pcf_form paging = {
    "a kind of paging or a mapping with 'type'", .scalar = PCF_SCALAR_CHOICE, .choices = pcf_paging_names,
    .keys = KEYS({"type", CHOICE(pcf_paging_names), "How the next page is found, or the kind of service."},
                 {"items", &string, "A JSON pointer to the rows of a page."},
                 {"next", &text, "A JSON pointer to the next URL or cursor."},
                 {"param", &text, "The query parameter that takes the cursor, page number or offset."},
                 {"start", INTEGER(0, 1e15), "The first page number or offset."},
                 {"size", INTEGER(1, 1e9), "The number of rows to ask for."},
                 {"sizeParam", &text, "The query parameter that takes the size."},
                 {"total", &text, "A JSON pointer to the number of rows in all."})};

/* Nodes. */

static const pcf_form parent = {"the key of a node or {node, relationship}", .scalar = PCF_SCALAR_NAME,
                                .keys = KEYS({"node", &node_key, "The parent's node.", REQUIRED},
                                             {"relationship", &relationship_class,
                                              "A subclass of BisCore:ElementOwnsChildElements.", .only = ELEMENTS})};

static const pcf_form node = {
    "a mapping with 'kind'", .is_node = true,
    .keys =
        KEYS({"kind", CHOICE(pcf_node_kind_names),
              "What the node becomes: subject, model, loader, element, modeledElement, relationship, relatedElement or "
              "aspect.",
              REQUIRED},
             {"subject", &node_key, "The subject that it belongs to, where that is not clear.",
              .only = PCF_ALL_KINDS & ~SUBJECT},
             {"parent", &parent, "The node above it: a subject's subject, or an element's parent or modeled element.",
              .only = SUBJECT | ELEMENTS},
             {"was", &text, "The key that the node had before; it keeps its id and its contents.",
              .only = SUBJECT | MODEL | LOADER},
             {"model", &node_key, "The model node that holds it.", .only = LOADER | ELEMENTS},
             {"modelClass", &class_name, "The class of the model, such as BisCore:PhysicalModel.", MODEL | MODELED,
              MODEL | MODELED},
             {"partitionClass", &class_name, "The class of the partition. Default: the one that fits.", .only = MODEL},
             {"category", &node_key, "The element node that makes the categories.", .only = ELEMENTS},
             {"source", &node_key, "The element node that fromAttr refers to.", .only = LINKS},
             {"target", &node_key, "The element node that toAttr refers to.", .only = LINKS},
             {"element", &node_key, "The element node that elementAttr refers to.", .only = ASPECT},
             {"dmo", &dmo, "How the rows of an entity map to instances of a class.", WITH_DMO, WITH_DMO},
             {"format", &format, "The format of the source. Default: from the path or url.", .only = LOADER},
             {"path", &text, "A file, a folder of files, or - for standard input.", .only = LOADER},
             {"url", &text, "An HTTP API or file, or a database: postgresql://... or odbc:...", .only = LOADER},
             {"headers", &settings, "HTTP headers; ${NAME} takes a secret from the environment.", .only = LOADER},
             {"auth", &auth, "OAuth 2 client credentials, which get a token for `url`.", .only = LOADER},
             {"paging", &paging, "How an HTTP API hands out its pages.", .only = LOADER},
             {"timeout", NUMBER(0.001, 86400), "The seconds that one HTTP request may take, or a database stay silent.",
              .only = LOADER},
             {"retries", INTEGER(0, 100), "How often a failed HTTP request is tried again.", .only = LOADER},
             {"defaultPrimaryKey", &names, "The attributes that identify a row of any entity.", .only = LOADER},
             {"nulls", &strings, "Texts to read as null, such as n/a.", .only = LOADER},
             {"delimiter", &text, "The character between the cells of a CSV file.", .only = LOADER},
             {"quote", CHOICE(pcf_quote_names),
              "How a CSV file writes a quote within a quoted cell; none if it quotes no cells.", .only = LOADER},
             {"decimal", &text, "The decimal mark of numbers in text.", .only = LOADER},
             {"encoding", &text, "The encoding of text, such as windows-1252.", .only = LOADER},
             {"dateOrder", CHOICE(pcf_date_order_names),
              "The order of day, month and year in dates such as 03/04/2020.", .only = LOADER},
             {"epoch", CHOICE(pcf_epoch_names), "What Unix time counts, where a column's numbers do not show it.",
              .only = LOADER},
             {"options", &settings, "Settings for a loader that the host program registers.", .only = LOADER},
             {"entities", &entities, "Entity names, each with its settings.", .only = LOADER})};
static const pcf_form nodes = {"a mapping of keys to nodes", .entries = &node};

const pcf_form pcf_connector_form = {
    "a mapping with 'connector' and 'nodes'",
    .keys = KEYS({"connector",
                  MAPPING({"name", &text, "The connector's name.", REQUIRED},
                          {"was", &text, "The name that the connector had before; its data keeps its ids."},
                          {"version", &text, "The connector's version. Default: 1.0.0."}),
                  "The connector's name and version, which are written on its subjects.", REQUIRED},
                 {"schemas", &names, "ECXML files, folders to search for schemas, or names of built-in schemas."},
                 {"dynamicSchema",
                  MAPPING({"name", &text, "The schema's name.", REQUIRED},
                          {"alias", &text, "Its short name in queries. Default: the name."}),
                  "The schema into which inline classes go."},
                 {"location",
                  MAPPING({"latitude", NUMBER(-90, 90), "Degrees north (WGS84).", REQUIRED},
                          {"longitude", NUMBER(-180, 180), "Degrees east (WGS84).", REQUIRED},
                          {"height", NUMBER(-1e6, 1e6), "Metres above the ellipsoid. Default: 0."}),
                  "Where on the earth the model's origin is."},
                 {"job",
                  MAPPING({"imodel", &text, "The iModel to sync into."},
                          {"enableDelete", &boolean, "Whether to delete what has gone from the source."},
                          {"maxDelete", &text, "The most that a job may delete: a count, or a share such as 10%."},
                          {"skipBadRows", &boolean, "Whether to skip bad rows with a warning."},
                          {"history", INTEGER(0, 1e6),
                           "How many jobs the iModel keeps, to list and undo. 0 erases them. Default: 10."}),
                  "Defaults for the command line."},
                 {"nodes", &nodes, "The nodes of the graph, by key, in any order.", REQUIRED})};
