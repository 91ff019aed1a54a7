/* Generating connectors and their sources. */
#include "sync/history.h"

#include "sync/jobs.h"

enum { MOST_NODES = 16, FIRST_CHANGES = 60 };

static int pick(history *h, int choices)
{
    h->random = h->random * 6364136223846793005U + 1442695040888963407U;
    return (int)((h->random >> 33) % (uint64_t)choices);
}

static bool has_part(const history *h, int index)
{
    return index != NONE && h->parts[index].exists;
}

static bool descends_from(const history *h, int index, int ancestor)
{
    while (index != NONE && index != ancestor)
        index = h->parts[index].up;
    return index != NONE;
}

static void change_part(history *h)
{
    int index = pick(h, PARTS);
    int other = pick(h, PARTS);
    part *p = &h->parts[index];
    int code = p->code;
    int up = p->up;
    switch (p->exists ? pick(h, 9) : 0) {
    case 0: /* Add or delete. */
        p->exists = !p->exists;
        break;
    case 1:
        p->size = pick(h, 4);
        break;
    case 2:
        p->up = has_part(h, other) && !descends_from(h, other, index) ? other : NONE;
        break;
    case 3:
        p->is_pump = !p->is_pump;
        break;
    case 4:
        p->room = pick(h, ROOMS);
        break;
    case 5:
        p->loader = pick(h, h->loaders);
        break;
    case 6: /* Swap two codes; the other's row may have gone. */
        p->code = h->parts[other].code;
        h->parts[other].code = code;
        break;
    case 7: /* Invert a parent and its child. */
        if (up != NONE) {
            p->up = h->parts[up].up;
            h->parts[up].up = index;
        }
        break;
    default:
        p->type = pick(h, TYPES + 1) - 1;
    }
}

static void change_attachment(history *h, attachment *list, int count)
{
    attachment *one = &list[pick(h, count)];
    attachment *other = &list[pick(h, count)];
    const attachment was = *one;
    switch (one->exists ? pick(h, 5) : 1) {
    case 0:
        one->exists = false;
        break;
    case 1:
        *one = (attachment){true, one->loader, pick(h, PARTS), pick(h, 3), one->value};
        break;
    case 2:
        one->value = pick(h, 3);
        break;
    case 3:
        one->loader = pick(h, h->loaders);
        break;
    default: /* Exchange places. */
        one->a = other->a;
        one->b = other->b;
        other->a = was.a;
        other->b = was.b;
    }
}

/* Drop the references to rows that have gone. */
static void mend(history *h)
{
    for (int i = 0; i < PARTS; i++) {
        part *p = &h->parts[i];
        p->up = p->exists && has_part(h, p->up) ? p->up : NONE;
        p->room = h->rooms[p->room] ? p->room : 0;
    }
    for (int i = 0; i < LINKS; i++)
        h->links[i].exists &= has_part(h, h->links[i].a) && has_part(h, h->links[i].b);
    for (int i = 0; i < NOTES; i++) {
        h->notes[i].exists &= has_part(h, h->notes[i].a);
        for (int j = 0; h->notes_are_unique && j < i; j++)
            h->notes[i].exists &= !(h->notes[j].exists && h->notes[j].a == h->notes[i].a);
    }
}

static void change(history *h, int count)
{
    while (count-- > 0) {
        int what = pick(h, 12);
        if (what == 0)
            h->rooms[1 + pick(h, ROOMS - 1)] ^= true;
        else if (what < 4)
            change_attachment(h, h->links, LINKS);
        else if (what < 6)
            change_attachment(h, h->notes, NOTES);
        else
            change_part(h);
        mend(h);
    }
}

void history_start(history *h, int seed)
{
    *h = (history){.random = (uint64_t)seed, .rooms = {true, true, true}};
    bool *const choices[] = {&h->has_rooms,        &h->maps_codes,   &h->links_have_keys,
                             &h->notes_are_unique, &h->has_geometry, &h->has_categories};
    pick(h, 2);
    for (size_t i = 0; i < PCF_COUNT(choices); i++)
        *choices[i] = pick(h, 3) > 0;
    h->loaders = 1 + pick(h, 2);
    for (int i = 0; i < PARTS; i++)
        h->parts[i] = (part){.exists = i<PARTS - 2, .up = i> 2 ? pick(h, i) : NONE, .code = i, .room = i % ROOMS};
    change(h, FIRST_CHANGES);
}

void history_step(history *h)
{
    change(h, 1 + pick(h, 14));
}

/* With rooms, the roots lie in a room's sub-model, and other nodes take the parts below them. */
static const char *part_node(const history *h, bool is_pump, bool is_root)
{
    const char *name = is_pump ? "pump" : "valve";
    const char *place = !h->has_rooms ? test_format("model: Site, parent: %s", name)
                        : is_root     ? "parent: room"
                                      : "parent: pump";
    const char *cls = !is_root ? test_format("t.%s", name)
                               : test_format("{name: %s, baseClass: BisCore:PhysicalElement, properties: {%s}}", name,
                                             is_pump ? "Size: int" : "Type: string, Size: double");
    return test_format(
        "  %s%s: {kind: element, %s%s, dmo: {irEntity: part, ecElement: %s, parentAttr: %s, where: \"kind = "
        "'%s'%s\"%s%s%s}}\n",
        name, is_root ? "" : "Below", place, h->has_categories ? ", category: look" : "", cls,
        h->has_rooms && is_root ? "room" : "up", name,
        !h->has_rooms ? ""
        : is_root     ? " AND up IS NULL"
                      : " AND up IS NOT NULL",
        h->has_categories ? ", categoryAttr: type" : "", h->maps_codes ? ", props: {CodeValue: code}" : "",
        h->has_geometry && is_pump ? ", placement: {x: size, y: 0, z: 0}, geometry: [{sphere: {radius: size + 1}}]"
                                   : "");
}

static void write_connector(history *h)
{
    const char *nodes[MOST_NODES] = {
        part_node(h, true, true),
        part_node(h, false, true),
        "  Site: {kind: model, modelClass: BisCore:PhysicalModel}\n",
        "  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n",
        "  Looks: {kind: model, modelClass: BisCore:DefinitionModel}\n",
        "  look: {kind: element, model: Looks, dmo: {irEntity: type, ecElement: BisCore:SpatialCategory}}\n",
        "  type: {kind: element, model: Defs, dmo: {irEntity: type, ecElement: Generic:PhysicalType}}\n",
        "  typed: {kind: relatedElement, source: type, target: pump, dmo: {irEntity: part, fromAttr: type, toAttr: id,"
        " ecProperty: TypeDefinition, ecRelationship: BisCore:PhysicalElementIsOfType}}\n",
        "  link: {kind: relationship, source: pump, target: valve, dmo: {irEntity: link, fromAttr: a, toAttr: b, "
        "ecRelationship: {name: Link,"
        " baseClass: BisCore:ElementRefersToElements, properties: {Amount: int}, source: {class: "
        "BisCore:PhysicalElement},"
        " target: {class: BisCore:PhysicalElement}}}}\n",
        test_format(
            "  note: {kind: aspect, element: valve, dmo: {irEntity: note, elementAttr: a, ecElementAspect: {name: Note,"
            " baseClass: BisCore:Element%sAspect, properties: {Amount: int}}}}\n",
            h->notes_are_unique ? "Unique" : "Multi"),
    };
    int count = 10;
    if (h->has_rooms) {
        nodes[count++] = part_node(h, true, false);
        nodes[count++] = part_node(h, false, false);
        nodes[count++] =
            "  room: {kind: modeledElement, model: Site, modelClass: BisCore:PhysicalModel, dmo: {irEntity: room,"
            " ecElement: {name: Room, baseClass: BisCore:PhysicalElement}}}\n";
    }
    const char *text = "connector: {name: test, version: 1.0.0}\ndynamicSchema: {name: Test, alias: t}\nnodes:\n";
    for (int i = 0; i < h->loaders; i++)
        text = test_format(
            "%s  data%d: {kind: loader, path: data%d.json, defaultPrimaryKey: id, entities: {part: {optional: true},"
            " note: {optional: true}, link: {optional: true%s}}}\n",
            text, i, i, h->links_have_keys ? "" : ", primaryKey: []");
    while (count > 0) {
        int chosen = pick(h, count--);
        text = test_format("%s%s", text, nodes[chosen]);
        nodes[chosen] = nodes[count];
    }
    write_file("job.yaml", text);
}

static void end_list(pcf_buf *json)
{
    json->size -= json->data[json->size - 1] == ',';
    pcf_buf_puts(json, "]");
}

static void add_attachments(pcf_buf *json, const char *entity, const attachment *list, int count, int loader)
{
    pcf_buf_printf(json, ", '%s': [", entity);
    for (int i = 0; i < count; i++)
        if (list[i].exists && list[i].loader == loader)
            pcf_buf_printf(json, "{'id': %d, 'a': %d, 'b': %d, 'amount': %d},", i, list[i].a, list[i].b, list[i].value);
    end_list(json);
}

static const char *reference(int index)
{
    return index == NONE ? "null" : test_format("%d", index);
}

static void write_source(history *h, int loader)
{
    pcf_buf json = {0};
    int offset = pick(h, PARTS);
    pcf_buf_puts(&json, "{'part': [");
    for (int i = 0; i < PARTS; i++) {
        int index = (offset + 5 * i) % PARTS;
        const part *p = &h->parts[index];
        if (p->exists && p->loader == loader)
            pcf_buf_printf(
                &json, "{'id': %d, 'kind': '%s', 'room': %d, 'up': %s, 'code': 'C%d', 'size': %d, 'type': %s},", index,
                p->is_pump ? "pump" : "valve", p->room, reference(p->up), p->code, p->size, reference(p->type));
    }
    end_list(&json);
    add_attachments(&json, "link", h->links, LINKS, loader);
    add_attachments(&json, "note", h->notes, NOTES, loader);
    if (loader == 0) {
        pcf_buf_puts(&json, ", 'type': [{'id': 0}, {'id': 1}], 'room': [");
        for (int i = 0; i < ROOMS; i++)
            if (h->rooms[i])
                pcf_buf_printf(&json, "{'id': %d},", i);
        end_list(&json);
    }
    pcf_buf_putc(&json, '}');
    write_json(test_format("data%d.json", loader), pcf_buf_text(&json));
    pcf_buf_free(&json);
}

void history_write(history *h)
{
    write_connector(h);
    for (int i = 0; i < h->loaders; i++)
        write_source(h, i);
}
