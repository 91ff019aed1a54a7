/* Choosing connectors, and changing their rows. */
#include "sync/history.h"

#include "support/support.h"

enum { FIRST_CHANGES = 60 };

int history_pick(history *h, int choices)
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
    int index = history_pick(h, PARTS);
    int other = history_pick(h, PARTS);
    part *p = &h->parts[index];
    int code = p->code;
    int up = p->up;
    switch (p->exists ? history_pick(h, 9) : 0) {
    case 0: /* Add or delete. */
        p->exists = !p->exists;
        break;
    case 1:
        p->size = history_pick(h, 4);
        break;
    case 2:
        p->up = has_part(h, other) && !descends_from(h, other, index) ? other : NONE;
        break;
    case 3:
        p->is_pump = !p->is_pump;
        break;
    case 4:
        p->room = history_pick(h, ROOMS);
        break;
    case 5:
        p->loader = history_pick(h, h->loaders);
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
        p->type = history_pick(h, TYPES + 1) - 1;
    }
}

static void change_attachment(history *h, attachment *list, int count)
{
    attachment *one = &list[history_pick(h, count)];
    attachment *other = &list[history_pick(h, count)];
    const attachment was = *one;
    switch (one->exists ? history_pick(h, 5) : 1) {
    case 0:
        one->exists = false;
        break;
    case 1:
        *one = (attachment){true, one->loader, history_pick(h, PARTS), history_pick(h, 3), one->value};
        break;
    case 2:
        one->value = history_pick(h, 3);
        break;
    case 3:
        one->loader = history_pick(h, h->loaders);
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
        p->type = p->type != NONE && h->types[p->type] ? p->type : NONE;
    }
    for (int i = 0; i < LINKS; i++)
        h->links[i].exists &= has_part(h, h->links[i].a) && has_part(h, h->links[i].b);
    for (int i = 0; i < NOTES; i++) {
        h->notes[i].exists &= has_part(h, h->notes[i].a);
        for (int j = 0; h->notes_are_unique && j < i; j++)
            h->notes[i].exists &= !(h->notes[j].exists && h->notes[j].a == h->notes[i].a);
    }
}

static void change_type(history *h)
{
    int index = history_pick(h, TYPES);
    if (index > 0 && history_pick(h, 2))
        h->types[index] ^= true;
    else
        h->colors[index] = history_pick(h, 3);
}

static void change(history *h, int count)
{
    while (count-- > 0) {
        int what = history_pick(h, 13);
        if (what == 0)
            h->rooms[1 + history_pick(h, ROOMS - 1)] ^= true;
        else if (what < 4)
            change_attachment(h, h->links, LINKS);
        else if (what < 6)
            change_attachment(h, h->notes, NOTES);
        else if (what < 12)
            change_part(h);
        else
            change_type(h);
        mend(h);
    }
}

void history_start(history *h, int seed)
{
    *h = (history){.random = (uint64_t)seed, .name = 'a', .rooms = {true, true, true}, .types = {true, true, true}};
    bool *const choices[] = {&h->has_rooms,    &h->maps_codes,     &h->links_have_keys, &h->notes_are_unique,
                             &h->has_geometry, &h->has_categories, &h->keeps_last};
    history_pick(h, 2);
    for (size_t i = 0; i < PCF_COUNT(choices); i++)
        *choices[i] = history_pick(h, 3) > 0;
    h->loaders = 1 + history_pick(h, 2);
    for (int i = 0; i < PARTS; i++) {
        int up = i > 2 ? history_pick(h, i) : NONE;
        h->parts[i] = (part){.exists = i < PARTS - 2, .up = up, .code = i, .room = i % ROOMS, .type = i % 2 ? NONE : 0};
    }
    change(h, FIRST_CHANGES);
}

void history_start_other(history *h, history *first)
{
    history_start(h, history_pick(first, INT32_MAX));
    h->name = 'b';
    h->has_rooms = first->has_rooms;
    h->notes_are_unique = first->notes_are_unique;
    mend(h);
}

void history_step(history *h)
{
    change(h, 1 + history_pick(h, 14));
}

/* These keep to a few parts, so that the two connectors meet. */
static void change_visit(history *h, attachment *list)
{
    attachment *one = &list[history_pick(h, VISITS)];
    one->exists = !one->exists || history_pick(h, 3);
    one->loader = history_pick(h, h->loaders);
    int *const fields[] = {&one->a, &one->b, &one->value};
    for (size_t i = 0; i < PCF_COUNT(fields); i++)
        if (history_pick(h, 2))
            *fields[i] = history_pick(h, 3);
}

void history_step_widely(history *h)
{
    attachment *const lists[] = {h->ties, h->tags, h->coats};
    for (int count = history_pick(h, 8); count > 0; count--)
        change_visit(h, lists[history_pick(h, PCF_COUNT(lists))]);
    if (history_pick(h, 5) == 0)
        h->is_flat = !h->is_flat;
}

void history_calm(history *h)
{
    h->is_flat = false;
    for (int i = 0; i < VISITS; i++)
        h->ties[i].exists = h->tags[i].exists = h->coats[i].exists = false;
}
