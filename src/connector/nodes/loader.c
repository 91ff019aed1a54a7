/* Loader nodes: their settings, and what those say about the keys of entities. */
#include "base/number.h"
#include "connector/nodes/dmo.h"
#include "connector/nodes/nodes.h"
#include "source/source.h"

/** The bit for a key of `size` parts. A key that is not known, or too long for a bit, may have any size. */
static uint64_t size_bit(size_t size)
{
    return size > 0 && size < 64 ? UINT64_C(1) << size : UINT64_MAX;
}

static const char *entity_identity(pcf_compiler *c, const pcf_node *subject, const char *entity)
{
    return pcf_compile_printf(c, "%zu %s", subject->index, entity);
}

static void note_key_sizes(pcf_compiler *c, const pcf_node *loader)
{
    const pcf_source_settings *source = &loader->source;
    uint64_t usual = size_bit(source->default_primary_key.count);
    c->drafts.at[loader->subject->index]->key_sizes |= usual;
    for (size_t i = 0; i < source->entities.count; i++) {
        const pcf_entity_settings *entity = &source->entities.at[i];
        const char *identity = entity_identity(c, loader->subject, entity->name);
        uint64_t *sizes = pcf_namemap_get(&c->key_sizes, identity);
        if (!sizes)
            sizes = PCF_NEW(c->arena, uint64_t);
        if (pcf_compile_allocated(c, sizes && pcf_namemap_put(&c->key_sizes, identity, sizes)) && sizes)
            *sizes |= entity->has_primary_key ? size_bit(entity->primary_key.count) : usual;
    }
}

bool pcf_key_may_have(size_t *expected, pcf_compiler *c, const pcf_node_draft *draft, size_t size)
{
    const pcf_node *subject = draft->node.subject;
    const char *entity = pcf_yaml_text(draft->dmo, "irEntity");
    if (!subject || !entity || c->has_bad_node)
        return true;
    const uint64_t *named = pcf_namemap_get(&c->key_sizes, entity_identity(c, subject, entity));
    uint64_t sizes = named ? *named : c->drafts.at[subject->index]->key_sizes;
    if (!sizes || (sizes & size_bit(size)))
        return true;
    *expected = (size_t)__builtin_ctzll(sizes);
    return false;
}

static pcf_row_numbers read_rows(pcf_compiler *c, const pcf_yaml *list)
{
    PCF_LIST(int64_t) rows = {0};
    for (size_t i = 0; i < pcf_yaml_count(list); i++) {
        double row = 0;
        if (pcf_parse_real(&row, list->items.at[i]->text, strlen(list->items.at[i]->text)))
            PCF_APPEND(c, rows, (int64_t)row);
    }
    return (pcf_row_numbers){rows.at, rows.count};
}

static void read_layout(pcf_compiler *c, pcf_entity_settings *entity, const pcf_yaml *yaml)
{
    const pcf_yaml *header = pcf_yaml_get(yaml, "header");
    const pcf_yaml *where = pcf_yaml_get(yaml, "where");
    entity->header = header && pcf_yaml_is_number(header) ? (int64_t)pcf_yaml_number(yaml, "header") : 0;
    entity->header_rows = read_rows(c, header);
    entity->no_header = pcf_yaml_says(yaml, "header", "none");
    entity->ragged = (pcf_ragged)pcf_choice_of(yaml, "ragged", pcf_ragged_names, PCF_RAGGED_FAIL);
    entity->fill_merged = pcf_yaml_says(yaml, "merged", "fill");
    entity->fill_down = pcf_read_names(c, pcf_yaml_get(yaml, "fillDown"));
    if (where)
        entity->where = (pcf_expr){.text = where->text, .place = pcf_compile_place(c, where)};
}

static void read_past(pcf_compiler *c, pcf_entity_settings *entity, const pcf_source_settings *source,
                      const pcf_yaml *yaml)
{
    const pcf_yaml *was = pcf_yaml_get(yaml, "was");
    pcf_dmo holder = {0};
    pcf_add_values(c, &holder, pcf_yaml_get(yaml, "previousKey"));
    entity->previous_key.at = holder.values.at;
    entity->previous_key.count = holder.values.count;
    if (!was)
        return;
    entity->was = was->text;
    entity->was_place = pcf_compile_place(c, was);
    for (size_t i = 0; i < source->entities.count; i++) {
        const pcf_entity_settings *other = &source->entities.at[i];
        if (!other->was || !pcf_same_name(other->was, was->text))
            continue;
        pcf_compile_error(c, PCF_DIAG_RENAME_CONFLICT, was,
                          "entity '%s' has 'was: %s', but entity '%s' has the same 'was'", entity->name, was->text,
                          other->name);
        pcf_compile_hint(c, "remove 'was' from one of the two entities, because only one can keep the stored data");
        return;
    }
}

static void read_entity(pcf_compiler *c, pcf_source_settings *source, const pcf_yaml *yaml)
{
    const pcf_yaml *query = pcf_yaml_get(yaml, "query");
    pcf_entity_settings entity = {
        .name = yaml->name,
        .place = pcf_compile_place(c, yaml->key),
        .has_primary_key = pcf_yaml_get(yaml, "primaryKey") != NULL,
        .primary_key = pcf_read_names(c, pcf_yaml_get(yaml, "primaryKey")),
        .from = pcf_yaml_text(yaml, "from"),
        .select = pcf_yaml_text(yaml, "select"),
        .each = pcf_yaml_text(yaml, "each"),
        .keyed = pcf_yaml_says(yaml, "keyed", "true"),
        .query = query ? query->text : NULL,
        .query_place = pcf_compile_place(c, query ? query : yaml->key),
        .optional = pcf_yaml_says(yaml, "optional", "true"),
        .optional_attributes = pcf_read_names(c, pcf_yaml_get(yaml, "optionalAttributes")),
        .is_case_sensitive = pcf_yaml_says(yaml, "keyCase", "sensitive"),
        .duplicates = (pcf_duplicates)pcf_choice_of(yaml, "duplicates", pcf_duplicates_names, PCF_DUPLICATES_FAIL)};
    read_layout(c, &entity, yaml);
    read_past(c, &entity, source, yaml);
    PCF_APPEND(c, source->entities, entity);
}

static void read_entities(pcf_compiler *c, pcf_source_settings *source, const pcf_yaml *entities)
{
    pcf_namemap seen = {0};
    for (size_t i = 0; i < pcf_yaml_count(entities); i++) {
        pcf_yaml *entry = entities->items.at[i];
        const pcf_yaml *first = pcf_namemap_get(&seen, entry->name);
        if (first) {
            pcf_compile_error(c, PCF_DIAG_DUPLICATE_YAML_KEY, entry->key,
                              "entity '%s' is given twice, first on line %d", entry->name, first->key->line);
            pcf_compile_hint(c, "put the settings under one name, because letter case is ignored in entity names");
        } else if (pcf_compile_allocated(c, pcf_namemap_put(&seen, entry->name, entry))) {
            read_entity(c, source, entry);
        }
    }
    pcf_namemap_free(&seen);
}

static pcf_paging read_paging(const pcf_yaml *yaml)
{
    int kind =
        pcf_choice_index(pcf_paging_names, yaml && pcf_yaml_is_scalar(yaml) ? yaml->text : pcf_yaml_text(yaml, "type"));
    return (pcf_paging){.kind = kind < 0 ? PCF_PAGING_UNSAID : (pcf_paging_kind)(PCF_PAGING_NONE + kind),
                        .items = pcf_yaml_text(yaml, "items"),
                        .next = pcf_yaml_text(yaml, "next"),
                        .param = pcf_yaml_text(yaml, "param"),
                        .has_start = pcf_yaml_get(yaml, "start") != NULL,
                        .start = (int64_t)pcf_yaml_number(yaml, "start"),
                        .size = (int64_t)pcf_yaml_number(yaml, "size"),
                        .size_param = pcf_yaml_text(yaml, "sizeParam"),
                        .total = pcf_yaml_text(yaml, "total")};
}

static pcf_auth read_auth(const pcf_yaml *yaml)
{
    return (pcf_auth){.token_url = pcf_yaml_text(yaml, "tokenUrl"),
                      .client_id = pcf_yaml_text(yaml, "clientId"),
                      .client_secret = pcf_yaml_text(yaml, "clientSecret"),
                      .scope = pcf_yaml_text(yaml, "scope"),
                      .audience = pcf_yaml_text(yaml, "audience"),
                      .resource = pcf_yaml_text(yaml, "resource")};
}

static void read_settings(pcf_compiler *c, pcf_source_settings *source, const pcf_yaml *yaml)
{
    int date_order = pcf_choice_of(yaml, "dateOrder", pcf_date_order_names, -1);
    int epoch = pcf_choice_of(yaml, "epoch", pcf_epoch_names, -1);
    *source = (pcf_source_settings){.place = pcf_compile_place(c, yaml->key),
                                    .base_file = c->connector->path,
                                    .format = pcf_yaml_text(yaml, "format"),
                                    .path = pcf_yaml_text(yaml, "path"),
                                    .url = pcf_yaml_text(yaml, "url"),
                                    .auth = read_auth(pcf_yaml_get(yaml, "auth")),
                                    .paging = read_paging(pcf_yaml_get(yaml, "paging")),
                                    .timeout = pcf_yaml_number(yaml, "timeout"),
                                    .has_retries = pcf_yaml_get(yaml, "retries") != NULL,
                                    .retries = (int)pcf_yaml_number(yaml, "retries"),
                                    .default_primary_key = pcf_read_names(c, pcf_yaml_get(yaml, "defaultPrimaryKey")),
                                    .nulls = pcf_read_names(c, pcf_yaml_get(yaml, "nulls")),
                                    .delimiter = pcf_yaml_text(yaml, "delimiter"),
                                    .decimal = pcf_yaml_text(yaml, "decimal"),
                                    .encoding = pcf_yaml_text(yaml, "encoding"),
                                    .epoch = epoch < 0 ? PCF_EPOCH_UNSAID : (pcf_epoch)(PCF_EPOCH_SECONDS + epoch),
                                    .date_order = date_order < 0 ? PCF_DATES_UNSAID
                                                                 : (pcf_date_order)(PCF_DATES_DMY + date_order)};
    source->quote = (pcf_quote)(PCF_QUOTE_DOUBLE + pcf_choice_of(yaml, "quote", pcf_quote_names, -1));
    const pcf_yaml *headers = pcf_yaml_get(yaml, "headers");
    for (size_t i = 0; i < pcf_yaml_count(headers); i++)
        PCF_APPEND(c, source->headers, (pcf_setting){headers->items.at[i]->name, headers->items.at[i]->text});
    const pcf_yaml *options = pcf_yaml_get(yaml, "options");
    for (size_t i = 0; i < pcf_yaml_count(options); i++)
        PCF_APPEND(c, source->options, (pcf_setting){options->items.at[i]->name, options->items.at[i]->text});
    read_entities(c, source, pcf_yaml_get(yaml, "entities"));
}

static void check_model(pcf_compiler *c, const pcf_node_draft *draft)
{
    const pcf_node *model = draft->node.model;
    if (!model || !model->model_class || pcf_ec_is_named(model->model_class, "BisCore:LinkModel"))
        return;
    const pcf_yaml *named = pcf_link_yaml(draft, PCF_ROLE_MODEL);
    pcf_compile_error(c, PCF_DIAG_WRONG_MODEL, named ? named : draft->links[PCF_ROLE_MODEL]->yaml->key,
                      "a loader must be in a link model, but '%s' is a %s:%s", model->key,
                      PCF_EC_NAME(model->model_class));
    pcf_compile_hint(c,
                     named ? "remove 'model', or choose a model whose 'modelClass' is BisCore:LinkModel"
                           : "rename that model, or give the loader a 'model' whose 'modelClass' is BisCore:LinkModel");
}

void pcf_compile_loader(pcf_compiler *c, pcf_node_draft *draft)
{
    read_settings(c, &draft->node.source, draft->yaml);
    check_model(c, draft);
    if (pcf_yaml_is_sound(draft->yaml)) {
        pcf_compile_passed(c, pcf_source_check(&draft->node.source, c->diags));
        if (draft->node.subject)
            note_key_sizes(c, &draft->node);
    } else {
        c->has_bad_node = true;
    }
}
