/* Writing ExternalSourceAspects as PCF does. */
#include "sync/tags.h"

static const char *const leaves[] = {"Element.Id", "Element.RelECClassId", "Scope.Id", "Scope.RelECClassId",
                                     "Kind",       "Identifier",           "Checksum", "Version"};

/* Version is empty when we insert, as PCF leaves it, and is not ours after that. */
enum { TRACKED = PCF_COUNT(leaves) - 1, CHECKSUM_DIGITS = 16 };

pcf_status pcf_tags_prepare(pcf_job *job)
{
    pcf_tags *tags = job->tags;
    PCF_TRY(pcf_writer_new(&tags->writer, job->imodel, job->bis.source_aspect, leaves, PCF_COUNT(leaves), TRACKED,
                           job->diags));
    const pcf_class_map *map = pcf_writer_map(tags->writer);
    tags->owns = pcf_class_map_column(map, "Element.Id")->property->relationship->item.id;
    tags->scopes = pcf_class_map_column(map, "Scope.Id")->property->relationship->item.id;
    tags->scope_column = pcf_class_map_column(map, "Scope.Id")->column;
    tags->kind_column = pcf_class_map_column(map, "Kind")->column;
    tags->identifier_column = pcf_class_map_column(map, "Identifier")->column;
    return PCF_OK;
}

void pcf_tags_free(pcf_tags *tags)
{
    if (!tags)
        return;
    pcf_writer_free(tags->writer);
    pcf_buf_free(&tags->identifier);
}

pcf_value pcf_tag_identifier(pcf_job *job, const char *entity, const pcf_value *key)
{
    pcf_buf *text = &job->tags->identifier;
    pcf_buf_clear(text);
    pcf_buf_puts(text, entity);
    pcf_buf_putc(text, '-');
    pcf_buf_add(text, key->bytes, key->size);
    return pcf_bytes(PCF_TEXT, pcf_buf_text(text), text->size);
}

pcf_status pcf_tag_put(int64_t *id, pcf_job *job, const pcf_tag *tag)
{
    pcf_tags *tags = job->tags;
    char digits[CHECKSUM_DIGITS];
    for (int i = 0; i < CHECKSUM_DIGITS; i++)
        digits[i] = "0123456789abcdef"[tag->checksum >> (60 - 4 * i) & 0xf];
    const pcf_value values[] = {pcf_int(tag->element),
                                pcf_int(tags->owns),
                                pcf_int(tag->scope),
                                pcf_int(tags->scopes),
                                pcf_text(tag->kind),
                                tag->identifier,
                                tag->checksum ? pcf_bytes(PCF_TEXT, digits, sizeof digits) : pcf_null(),
                                pcf_text("")};
    const pcf_value *stored = NULL;
    if (tags->identifier.failed)
        return pcf_nomem(job->diags);
    if (*id)
        PCF_TRY(pcf_writer_read(&stored, tags->writer, *id, job->diags));
    if (stored && pcf_writer_same(tags->writer, stored, values, 0, TRACKED))
        return PCF_OK;
    if (stored)
        return pcf_writer_update(tags->writer, *id, values, job->diags);
    *id = pcf_imodel_new_instance_id(job->imodel);
    return pcf_writer_insert(tags->writer, *id, values, job->diags);
}

pcf_status pcf_tag_find(int64_t *out, pcf_job *job, const pcf_tag *tag)
{
    return pcf_db_int(out, job->imodel, job->diags,
                      "SELECT Id FROM bis_ElementMultiAspect WHERE ElementId = %lld AND +ECClassId = %lld "
                      "AND \"%w\" = %Q COLLATE NOCASE AND \"%w\" = %Q COLLATE NOCASE",
                      tag->element, job->bis.source_aspect->item.id, job->tags->kind_column, tag->kind,
                      job->tags->identifier_column, tag->identifier.bytes);
}

pcf_status pcf_tag_remove(pcf_job *job, int64_t id)
{
    return id ? pcf_job_run(job, "DELETE FROM bis_ElementMultiAspect WHERE Id = ?", PCF_VALUES(pcf_int(id))) : PCF_OK;
}
