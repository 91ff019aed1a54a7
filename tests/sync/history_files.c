/* Each row is written twice: as JSON for the job, and as SQL, with the end that it must have, for the laws. */
#include "sync/history_files.h"

#include "sync/jobs.h"

enum { MOST_NODES = 16 };

#define LOCATOR(attribute) "\"json_object('ECClassId', 'bis.PhysicalElement', 'UserLabel', " attribute ")\""
#define TYPE_DEFINITION "ecProperty: TypeDefinition, ecRelationship: BisCore:PhysicalElementIsOfType"

static const char *const fixed_nodes[] = {
    "  Site: {kind: model, modelClass: BisCore:PhysicalModel}\n",
    "  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n",
    "  Looks: {kind: model, modelClass: BisCore:DefinitionModel}\n",
    "  look: {kind: element, model: Looks, dmo: {irEntity: type, ecElement: BisCore:SpatialCategory, color: color}}\n",
    "  type: {kind: element, model: Defs, dmo: {irEntity: type, ecElement: Generic:PhysicalType}}\n",
    "  typed: {kind: relatedElement, source: type, target: pump, dmo: {irEntity: part, where: live, fromAttr: type,"
    " toAttr: id, " TYPE_DEFINITION "}}\n",
    "  link: {kind: relationship, source: pump, target: valve, dmo: {irEntity: link, where: live, fromAttr: a, toAttr: "
    "b,"
    " ecRelationship: {name: Link, baseClass: BisCore:ElementRefersToElements, properties: {Amount: int},"
    " source: {class: BisCore:PhysicalElement}, target: {class: BisCore:PhysicalElement}}}}\n",
    "  tag: {kind: aspect, dmo: {irEntity: tag, where: live, elementType: ECEntity,"
    " ecElementAspect: {name: Tag, baseClass: BisCore:ElementMultiAspect, properties: {Amount: int}},"
    " elementAttr: " LOCATOR("a") "}}\n",
    "  coat: {kind: relatedElement, source: type, dmo: {irEntity: coat, where: live, fromAttr: b, toType: ECEntity,"
    " toAttr: " LOCATOR("a") ", " TYPE_DEFINITION "}}\n",
};

/* Both connectors tie a part of the first to one of the second, so they may give the same link. */
static const char *const tie_nodes[] = {
    "  tie: {kind: relationship, source: pump, dmo: {irEntity: tie, where: live, ecRelationship: t.Link, fromAttr: a,"
    " toType: ECEntity, toAttr: " LOCATOR("b") "}}\n",
    "  tie: {kind: relationship, target: pump, dmo: {irEntity: tie, where: live, ecRelationship: t.Link, toAttr: b,"
    " fromType: ECEntity, fromAttr: " LOCATOR("a") "}}\n",
};

static const char *const room_nodes[] = {
    "  room: {kind: modeledElement, model: Site, modelClass: BisCore:PhysicalModel, dmo: {irEntity: room,"
    " ecElement: {name: Room, baseClass: BisCore:PhysicalElement}}}\n",
    "  room: {kind: element, model: Site, dmo: {irEntity: room,"
    " ecElement: {name: Hall, baseClass: BisCore:PhysicalElement, mixins: [BisCore:ISubModeledElement]}}}\n",
};

static bool parts_lie_in_rooms(const history *h)
{
    return h->has_rooms && !h->is_flat;
}

/* With rooms, the roots lie in a room's sub-model, and other nodes take the parts below them. Those stay in a flat
 * connector, since a row that leaves a node which has gone keeps what only that node mapped. */
static const char *part_node(const history *h, bool is_pump, bool is_root)
{
    const bool in_rooms = parts_lie_in_rooms(h);
    const char *name = is_pump ? "pump" : "valve";
    const char *place = !is_root   ? "parent: pump"
                        : in_rooms ? "parent: room"
                                   : test_format("model: Site, parent: %s", name);
    const char *cls = !is_root ? test_format("t.%s", name)
                               : test_format("{name: %s, baseClass: BisCore:PhysicalElement, properties: {%s}}", name,
                                             is_pump ? "Size: int" : "Type: string, Size: double");
    return test_format(
        "  %s%s: {kind: element, %s%s, dmo: {irEntity: part, ecElement: %s, parentAttr: %s, where: \"live AND kind = "
        "'%s'%s\"%s%s%s}}\n",
        name, is_root ? "" : "Below", place, h->has_categories ? ", category: look" : "", cls,
        in_rooms && is_root ? "room" : "up", name,
        !in_rooms ? (is_root ? "" : " AND 0")
        : is_root ? " AND up IS NULL"
                  : " AND up IS NOT NULL",
        h->has_categories ? ", categoryAttr: type" : "", h->maps_codes ? ", props: {CodeValue: code}" : "",
        h->has_geometry && is_pump ? ", placement: {x: size, y: 0, z: 0}, geometry: [{sphere: {radius: size + 1}}]"
                                   : "");
}

static const char *loader_node(const history *h, int loader)
{
    const char *keyed = test_format("{optional: true, duplicates: %s}", h->keeps_last ? "last" : "first");
    return test_format("  %c%d: {kind: loader, path: %c%d.json, defaultPrimaryKey: id, entities: {part: %s, note: %s,"
                       " tie: %s, tag: %s, coat: %s, link: %s}}\n",
                       h->name, loader, h->name, loader, keyed, keyed, keyed, keyed, keyed,
                       h->links_have_keys ? keyed : "{optional: true, primaryKey: []}");
}

static void write_connector(history *h)
{
    const char *nodes[MOST_NODES] = {
        part_node(h, true, true),
        part_node(h, false, true),
        tie_nodes[h->name - 'a'],
        test_format("  note: {kind: aspect, element: valve, dmo: {irEntity: note, where: live, elementAttr: a,"
                    " ecElementAspect: {name: Note, baseClass: BisCore:Element%sAspect, properties: {Amount: int}}}}\n",
                    h->notes_are_unique ? "Unique" : "Multi"),
    };
    int count = 4;
    for (size_t i = 0; i < PCF_COUNT(fixed_nodes); i++)
        nodes[count++] = fixed_nodes[i];
    if (h->has_rooms) {
        nodes[count++] = part_node(h, true, false);
        nodes[count++] = part_node(h, false, false);
        nodes[count++] = room_nodes[h->is_flat];
    }
    const char *text = test_format("connector: {name: %c, version: 1.0.0}\njob: {history: 99}\n"
                                   "dynamicSchema: {name: Test, alias: t}\nnodes:\n",
                                   h->name);
    for (int i = 0; i < h->loaders; i++)
        text = test_format("%s%s", text, loader_node(h, i));
    while (count > 0) {
        int chosen = history_pick(h, count--);
        text = test_format("%s%s", text, nodes[chosen]);
        nodes[chosen] = nodes[count];
    }
    write_file("job.yaml", history_apply_names(h, text));
}

typedef enum flaw { BAD_VALUE, BLANK_KEY, DANGLING, LEFT_OUT, REPEATED, SOUND } flaw;

static const char *const flaw_names[] = {"bad value", "blank key", "dangling", "left out", "repeated", "sound"};
static const char *const flaw_ends[] = {"skipped", "skipped", "skipped", "unused", "duplicate", "used"};

typedef struct source {
    history *h;
    int flaws, loader, row;
    const char *entity;
    pcf_buf json, *given;
} source;

/* The texts are literals that serve both JSON and SQL. A part's `a` is its parent, and its `b` its type. */
typedef struct row {
    const char *key, *a, *b, *value, *code, *room;
    const char *more; /**< Further members. */
} row;

static const char *key_of(char name, const char *kind, int index)
{
    return index == NONE ? "null" : test_format("'%c%s%d'", name, kind, index);
}

/* `k` may be NULL. */
static const char *present_key(const history *h, const keys *k, char name, const char *kind, int index)
{
    return key_of(name, kind, h->renames && k && index != NONE ? k->now[index] : index);
}

static const char *previous_key(const history *h, const keys *k, const char *kind, int index)
{
    return h->renames && k ? test_format(", 'before': %s", key_of(h->name, kind, k->previous[index])) : "";
}

static void add_row(source *s, row r, flaw f)
{
    const bool is_part = strcmp(s->entity, "part") == 0;
    r.key = f != BLANK_KEY ? r.key : history_pick(s->h, 2) ? "null" : "' '";
    r.a = f == DANGLING ? "'nowhere'" : r.a;
    r.value = f == BAD_VALUE ? "'many'" : f == REPEATED ? "7" : r.value;
    pcf_buf_printf(&s->json,
                   is_part ? "%s{'id': %s, 'up': %s, 'type': %s, 'size': %s, 'live': %d%s}"
                           : "%s{'id': %s, 'a': %s, 'b': %s, 'amount': %s, 'live': %d%s}",
                   s->row ? ", " : "", r.key, r.a, r.b, r.value, f != LEFT_OUT, r.more ? r.more : "");
    pcf_buf_printf(s->given, "INSERT INTO given VALUES('%c%d', '%s', %d, '%s', '%s', %s, %s, %s, %s, %s, %s);",
                   s->h->name, s->loader, s->entity, ++s->row, flaw_names[f], flaw_ends[f], r.key, r.a, r.b, r.value,
                   r.code ? r.code : "null", r.room ? r.room : "null");
}

static flaw choose_flaw(source *s)
{
    flaw f = s->flaws && history_pick(s->h, 100) < s->flaws ? (flaw)history_pick(s->h, SOUND) : SOUND;
    bool has_key = s->h->links_have_keys || strcmp(s->entity, "link") != 0;
    bool has_value = strcmp(s->entity, "coat") != 0;
    return (!has_key && (f == BLANK_KEY || f == REPEATED)) || (!has_value && f == BAD_VALUE) ? DANGLING : f;
}

static void add_row_by_chance(source *s, row r)
{
    flaw f = choose_flaw(s);
    if (f == REPEATED && !s->h->keeps_last)
        add_row(s, r, SOUND);
    add_row(s, r, f);
    if (f == REPEATED && s->h->keeps_last)
        add_row(s, r, SOUND);
}

static void start_entity(source *s, const char *entity)
{
    pcf_buf_printf(&s->json, "%s'%s': [", s->entity ? "], " : "{", entity);
    s->entity = entity;
    s->row = 0;
}

static void add_parts(source *s)
{
    history *h = s->h;
    int offset = history_pick(h, PARTS);
    start_entity(s, "part");
    for (int i = 0; i < PARTS; i++) {
        int index = (offset + 5 * i) % PARTS;
        const part *p = &h->parts[index];
        if (!p->exists || p->loader != s->loader)
            continue;
        const char *code = key_of(h->name, "C", p->code);
        const char *room = key_of(h->name, "room", p->room);
        add_row_by_chance(
            s, (row){present_key(h, &h->part_keys, h->name, "", index),
                     present_key(h, &h->part_keys, h->name, "", p->up), key_of(h->name, "type", p->type),
                     test_format("%d", p->size), h->maps_codes ? code : NULL, parts_lie_in_rooms(h) ? room : NULL,
                     test_format(", 'kind': '%s', 'room': %s, 'code': %s%s", p->is_pump ? "pump" : "valve", room, code,
                                 previous_key(h, &h->part_keys, "", index))});
    }
}

static void add_attachments(source *s)
{
    const history *h = s->h;
    const char other = h->name == 'a' ? 'b' : 'a';
    const struct {
        const char *entity;
        const attachment *list;
        int count;
        char a, b; /**< Whose elements the ends are. */
        const char *b_kind;
        const keys *keys;
    } kinds[] = {{"link", h->links, LINKS, h->name, h->name, "", &h->link_keys},
                 {"note", h->notes, NOTES, h->name, .keys = &h->note_keys},
                 {"tie", h->ties, VISITS, 'a', 'b', ""},
                 {"tag", h->tags, VISITS, other},
                 {"coat", h->coats, VISITS, other, h->name, "type"}};
    for (size_t k = 0; k < PCF_COUNT(kinds); k++) {
        start_entity(s, kinds[k].entity);
        for (int i = 0; i < kinds[k].count; i++) {
            const attachment *one = &kinds[k].list[i];
            const keys *own = kinds[k].keys;
            const keys *ends = own ? &h->part_keys : NULL;
            if (one->exists && one->loader == s->loader)
                add_row_by_chance(
                    s, (row){present_key(h, own, h->name, kinds[k].entity, i),
                             present_key(h, ends, kinds[k].a, "", one->a),
                             present_key(h, ends, kinds[k].b, kinds[k].b_kind, kinds[k].b ? one->b : NONE),
                             test_format("%d", one->value), .more = previous_key(h, own, kinds[k].entity, i)});
        }
    }
}

/* These entities are not optional, and their rows are never spoilt. */
static void add_definitions(source *s)
{
    const history *h = s->h;
    start_entity(s, "type");
    for (int i = 0; i < TYPES; i++)
        if (h->types[i])
            add_row(s,
                    (row){key_of(h->name, "type", i), "null", "null", "null",
                          .more = test_format(", 'color': '#00000%d'", h->colors[i])},
                    SOUND);
    start_entity(s, "room");
    for (int i = 0; h->has_rooms && i < ROOMS; i++)
        if (h->rooms[i])
            add_row(s, (row){key_of(h->name, "room", i), "null", "null", "null"}, SOUND);
}

const char *history_write(history *h, int flaws)
{
    pcf_buf given = {0};
    write_connector(h);
    for (int i = 0; i < h->loaders; i++) {
        source s = {h, flaws, i, .given = &given};
        add_parts(&s);
        add_attachments(&s);
        if (i == 0)
            add_definitions(&s);
        pcf_buf_puts(&s.json, "]}");
        write_json(test_format("%c%d.json", h->name, i), pcf_buf_text(&s.json));
        pcf_buf_free(&s.json);
    }
    const char *text = test_format("%s", pcf_buf_text(&given));
    pcf_buf_free(&given);
    return text;
}
