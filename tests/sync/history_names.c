/* Renaming a random connector, and changing its rows' keys. Names and keys are few, so old ones come into use again. */
#include "sync/history.h"

#include "sync/jobs.h"

enum { SPELLINGS = 3 };

void history_start_renaming(history *h)
{
    keys *const all[] = {&h->part_keys, &h->link_keys, &h->note_keys};
    h->renames = true;
    for (size_t i = 0; i < PCF_COUNT(all); i++) {
        for (int row = 0; row < MOST_KEYS; row++) {
            all[i]->now[row] = row;
            all[i]->previous[row] = NONE;
        }
    }
    for (int i = 0; i < NAMES; i++)
        h->names[i].was = NONE;
}

/* Which rows of one entity the source has, before a step and after it. */
typedef struct presence {
    bool before[MOST_KEYS], after[MOST_KEYS];
} presence;

/* A pair of keys that the last source had too would count as dealt with. */
static bool repeats_pair(const keys *now, const keys *old, const presence *rows)
{
    for (int i = 0; i < MOST_KEYS; i++)
        for (int j = 0; rows->before[i] && now->now[i] != old->now[i] && j < MOST_KEYS; j++)
            if (old->now[j] == now->now[i] && old->previous[j] == old->now[i])
                return true;
    return false;
}

/* Exchanges make swaps, circles and chains. A row that goes keeps its key, since nothing can move to that. */
static void change_keys(history *h, keys *k, const presence *rows)
{
    const keys old = *k;
    for (int count = history_pick(h, 7); count > 0; count--) {
        int a = history_pick(h, MOST_KEYS);
        int b = history_pick(h, MOST_KEYS);
        keys tried = *k;
        tried.now[a] = k->now[b];
        tried.now[b] = k->now[a];
        if (rows->before[a] <= rows->after[a] && rows->before[b] <= rows->after[b] && !repeats_pair(&tried, &old, rows))
            *k = tried;
    }
    for (int i = 0; i < MOST_KEYS; i++) {
        bool stays = rows->before[i] && rows->after[i];
        if (stays && k->now[i] != old.now[i])
            k->previous[i] = old.now[i];
        else if (!stays || history_pick(h, 4) == 0)
            k->previous[i] = NONE;
    }
}

static presence presence_of(const attachment *before, const attachment *after, int count)
{
    presence rows = {0};
    for (int i = 0; i < count; i++) {
        rows.before[i] = before[i].exists;
        rows.after[i] = after[i].exists;
    }
    return rows;
}

void history_step_and_rename(history *h)
{
    const history old = *h;
    history_step(h);
    presence rows = {0};
    for (int i = 0; i < PARTS; i++) {
        rows.before[i] = old.parts[i].exists;
        rows.after[i] = h->parts[i].exists;
    }
    change_keys(h, &h->part_keys, &rows);
    rows = presence_of(old.links, h->links, LINKS);
    change_keys(h, &h->link_keys, &rows);
    rows = presence_of(old.notes, h->notes, NOTES);
    change_keys(h, &h->note_keys, &rows);
    for (naming *name = h->names; name < h->names + NAMES; name++) {
        int what = history_pick(h, 4);
        if (what == 0)
            *name = (naming){(name->now + 1 + history_pick(h, SPELLINGS - 1)) % SPELLINGS, name->now};
        else if (what == 1)
            name->was = NONE;
    }
}

static const char *spelled(const char *first, int spelling)
{
    return test_format("%s%.*s", first, spelling, "___");
}

static const char *was_of(const char *first, naming name)
{
    return name.was == NONE ? "" : test_format("was: %s, ", spelled(first, name.was));
}

static const char *rename_node(const char *text, const char *first, naming name)
{
    return replaced(text, test_format("  %s: {", first),
                    test_format("  %s: {%s", spelled(first, name.now), was_of(first, name)));
}

static const char *rename_entity(const char *text, const char *first, naming name, bool has_key)
{
    const char *now = spelled(first, name.now);
    text = replaced(text, test_format("irEntity: %s,", first), test_format("irEntity: %s,", now));
    return replaced(text, test_format("%s: {optional", first),
                    test_format("%s: {%sfrom: %s, %soptional", now, was_of(first, name), first,
                                has_key ? "previousKey: before, " : ""));
}

const char *history_apply_names(const history *h, const char *connector)
{
    if (!h->renames)
        return connector;
    const naming *names = h->names;
    const char *text = replaced(
        connector, "{name: a, ",
        test_format("{name: %s, %s", spelled("a", names[CONNECTOR_NAME].now), was_of("a", names[CONNECTOR_NAME])));
    text = replaced(text, "model: Site,", test_format("model: %s,", spelled("Site", names[MODEL_NAME].now)));
    text = rename_node(text, "Site", names[MODEL_NAME]);
    text = rename_node(text, "a0", names[LOADER_NAME]);
    text = rename_entity(text, "part", names[PART_NAME], true);
    text = rename_entity(text, "link", names[LINK_NAME], h->links_have_keys);
    return rename_entity(text, "note", names[NOTE_NAME], true);
}

static const char *rows_of(const keys *k, const char *kind)
{
    const char *text = "";
    for (int i = 0; i < MOST_KEYS; i++)
        text = test_format("%s WHEN 'a%s%d' THEN '%s%d'", text, kind, k->now[i], kind, i);
    return text;
}

const char *history_row_sql(const history *h)
{
    const char *parts = rows_of(&h->part_keys, "");
    return test_format("rtrim(entity, '_') || ' ' || iif(instr(key, '|') AND key LIKE 'a%%',"
                       " CASE substr(key, 1, instr(key, '|') - 1) %s END || '>' ||"
                       " CASE substr(key, instr(key, '|') + 1) %s END, CASE key %s %s %s ELSE key END)",
                       parts, parts, parts, rows_of(&h->link_keys, "link"), rows_of(&h->note_keys, "note"));
}
