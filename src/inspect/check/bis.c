/* Checking the BIS rules that the engine applies when it writes, and that a file may break and still load. */
#include "inspect/check/check.h"

#include "base/text.h"
#include "ec/bis.h"

#define ELEMENT "'%s 0x%x"
#define OF(element) "class_name(" element ".ECClassId), " element ".Id"

/* clang-format off */
#define PARENT_MUST_BE(child, parent)                                                                         \
    "SELECT printf(" ELEMENT " does not have a " parent " as its parent', " OF("e") ") FROM bis_Element e"    \
    " LEFT JOIN bis_Element p ON p.Id = e.ParentId WHERE e.Id <> 1 AND e.ECClassId IN" PCF_SQL_KINDS_OF(child) \
    "AND ifnull(p.ECClassId, 0) NOT IN" PCF_SQL_KINDS_OF(parent)

static const pcf_check_rule rules[] = {
    {PCF_DIAG_MISSING_ROW,
     "SELECT printf('the %s is missing', column2)"
     " FROM (VALUES (1, 'repository model or the root subject'), (16, 'dictionary model or its partition'))"
     " WHERE column1 NOT IN (SELECT Id FROM bis_Model) OR column1 NOT IN (SELECT Id FROM bis_Element)"},
    {PCF_DIAG_WRONG_MODEL,
     "SELECT printf('model 0x%x does not have the id of the element that it models, 0x%x', Id, ModeledElementId)"
     " FROM bis_Model WHERE ModeledElementId IS NOT Id"},
    {PCF_DIAG_WRONG_MODEL,
     "SELECT printf('model 0x%x has the parent model 0x%x, but its element is in model 0x%x', m.Id, m.ParentModelId, e.ModelId)"
     " FROM bis_Model m CROSS JOIN bis_Element e ON e.Id = m.Id WHERE m.Id <> 1 AND m.ParentModelId IS NOT e.ModelId"},
    {PCF_DIAG_WRONG_PARENT,
     "SELECT printf(" ELEMENT " is in model 0x%x, but its parent 0x%x is in model 0x%x', " OF("e") ", e.ModelId, p.Id, p.ModelId)"
     " FROM bis_Element e CROSS JOIN bis_Element p ON p.Id = e.ParentId WHERE p.ModelId <> e.ModelId"},
    {PCF_DIAG_WRONG_PARENT,
     "SELECT printf(" ELEMENT " has a parent, but the class of the parent relationship is missing', " OF("e") ")"
     " FROM bis_Element e WHERE +e.ParentId IS NOT NULL AND +e.ParentRelECClassId IS NULL"},
    {PCF_DIAG_WRONG_PARENT, PARENT_MUST_BE("Subject", "Subject")},
    {PCF_DIAG_WRONG_PARENT, PARENT_MUST_BE("InformationPartitionElement", "Subject")},
    {PCF_DIAG_WRONG_PARENT, PARENT_MUST_BE("SubCategory", "Category")},
    {PCF_DIAG_MISSING_SUB_CATEGORY,
     "SELECT printf(" ELEMENT " is missing its default sub-category, 0x%x', " OF("e") ", e.Id + 1)"
     " FROM bis_Element e WHERE e.ECClassId IN" PCF_SQL_KINDS_OF("Category") "AND NOT EXISTS (SELECT 1 FROM bis_Element s"
     " WHERE s.Id = e.Id + 1 AND s.ParentId = e.Id AND +s.ECClassId IN" PCF_SQL_KINDS_OF("SubCategory") ")"},
    {PCF_DIAG_REPEATED_ASPECT,
     "SELECT printf('element 0x%x has %d unique aspects of class %s', ElementId, count(*), class_name(ECClassId))"
     " FROM bis_ElementUniqueAspect GROUP BY ElementId, ECClassId HAVING count(*) > 1"},
    {PCF_DIAG_REPEATED_LINK,
     "SELECT printf('there are %d links of class %s from 0x%x to 0x%x', count(*), class_name(ECClassId), SourceId, TargetId)"
     " FROM bis_ElementRefersToElements GROUP BY SourceId, TargetId, ECClassId HAVING count(*) > 1"},
    {PCF_DIAG_TOO_MANY_LINKS,
     "SELECT printf('element 0x%x has %d %ss in %s, but the maximum is %d', iif(k.RelationshipEnd, l.SourceId, l.TargetId),"
     " count(*), iif(k.RelationshipEnd, 'target', 'source'), class_name(k.RelationshipClassId), k.MultiplicityUpperLimit)"
     " FROM ec_RelationshipConstraint k CROSS JOIN ec_cache_ClassHierarchy h ON h.BaseClassId = k.RelationshipClassId"
     " CROSS JOIN bis_ElementRefersToElements l ON l.ECClassId = h.ClassId WHERE k.MultiplicityUpperLimit IS NOT NULL"
     " GROUP BY k.Id, iif(k.RelationshipEnd, l.SourceId, l.TargetId) HAVING count(*) > k.MultiplicityUpperLimit"},
};

static const char model_contents[] =
    "SELECT m.ECClassId, e.ECClassId, min(e.Id), e.ModelId, count(*)"
    " FROM bis_Element e CROSS JOIN bis_Model m ON m.Id = e.ModelId GROUP BY e.ECClassId, m.ECClassId";

static const char partition_models[] =
    "SELECT m.ECClassId, e.ECClassId, e.Id FROM bis_Element e CROSS JOIN bis_Model m ON m.Id = e.Id"
    " WHERE e.ECClassId IN" PCF_SQL_KINDS_OF("InformationPartitionElement");

static const char codes[] =
    "SELECT Id, CodeValue, +ECClassId IN" PCF_SQL_KINDS_OF("Category") "OR +ECClassId IN" PCF_SQL_KINDS_OF("SubCategory")
    "AS is_category FROM bis_Element WHERE CodeValue IS NOT NULL OR is_category";
/* clang-format on */

static const pcf_ec_class *class_in(const pcf_checker *checker, sqlite3_stmt *row, int column)
{
    return pcf_imodel_class(checker->in->imodel, sqlite3_column_int64(row, column));
}

static pcf_status check_content(void *arg, sqlite3_stmt *row)
{
    pcf_checker *checker = arg;
    const pcf_ec_class *model = class_in(checker, row, 0), *element = class_in(checker, row, 1);
    if (model && element && !pcf_bis_model_accepts(model, element))
        pcf_fault(checker, PCF_DIAG_WRONG_MODEL,
                  "%s:%s 0x%llx is in model 0x%llx, but a %s:%s cannot contain this class (%lld in total)",
                  PCF_EC_NAME(element), sqlite3_column_int64(row, 2), sqlite3_column_int64(row, 3), PCF_EC_NAME(model),
                  sqlite3_column_int64(row, 4));
    return PCF_OK;
}

static pcf_status check_partition(void *arg, sqlite3_stmt *row)
{
    pcf_checker *checker = arg;
    const pcf_ec_class *model = class_in(checker, row, 0), *partition = class_in(checker, row, 1);
    if (model && partition && !pcf_bis_partition_accepts(partition, model))
        pcf_fault(checker, PCF_DIAG_WRONG_MODEL, "%s:%s 0x%llx must not have a %s:%s as its model",
                  PCF_EC_NAME(partition), sqlite3_column_int64(row, 2), PCF_EC_NAME(model));
    return PCF_OK;
}

static const char *flaw_in_code(const char *code, size_t size, bool is_category)
{
    if (size == 0)
        return is_category ? "is empty, which is not allowed for a category" : "is empty text instead of NULL";
    if (size > PCF_MAX_CODE_SIZE)
        return "is longer than 350 bytes";
    const char *trimmed = code;
    size_t trimmed_size = size;
    pcf_text_trim(&trimmed, &trimmed_size);
    if (trimmed_size != size)
        return "starts or ends with white space";
    for (size_t i = 0; is_category && i < size; i++)
        if (pcf_bis_category_code_forbids(code[i]))
            return "contains a character that is not allowed for a category";
    return NULL;
}

static pcf_status check_code(void *arg, sqlite3_stmt *row)
{
    const char *code = pcf_db_column_text(row, 1);
    const char *flaw = flaw_in_code(code, code ? (size_t)sqlite3_column_bytes(row, 1) : 0, sqlite3_column_int(row, 2));
    if (flaw)
        pcf_fault((pcf_checker *)arg, PCF_DIAG_BAD_CODE, "the code of element 0x%llx %s", sqlite3_column_int64(row, 0),
                  flaw);
    return PCF_OK;
}

/* A search for cycles in a relation that gives each id at most one id above it. */
typedef struct cycle_search {
    pcf_checker *checker;
    const char *complaint;
    sqlite3_stmt *above;
    pcf_idmap reached_from; /* An id to the start of the climb that first reached it. */
} cycle_search;

static pcf_status climb(void *arg, sqlite3_stmt *row)
{
    cycle_search *search = arg;
    pcf_inspection *in = search->checker->in;
    const int64_t start = sqlite3_column_int64(row, 0);
    int64_t id = start;
    while (id && !pcf_idmap_get(&search->reached_from, id)) {
        if (!pcf_idmap_put(&search->reached_from, id, start))
            return pcf_nomem(in->diags);
        int64_t above = 0;
        PCF_TRY(pcf_db_lookup(&above, 1, in->imodel, search->above, PCF_VALUES(pcf_int(id)), in->diags));
        id = above;
    }
    if (id && pcf_idmap_get(&search->reached_from, id) == start)
        pcf_fault(search->checker, PCF_DIAG_HIERARCHY_CYCLE, "element 0x%" PRIx64 " %s", id, search->complaint);
    return PCF_OK;
}

/* Every cycle has a step that does not lead to a lower id, so only those need start a climb. */
static pcf_status check_cycles(pcf_checker *checker, const char *column, const char *complaint)
{
    pcf_inspection *in = checker->in;
    cycle_search search = {checker, complaint};
    PCF_TRY(pcf_db_prepare(&search.above, in->imodel, in->diags, "SELECT %s FROM bis_Element WHERE Id = ? AND Id <> 1",
                           column));
    pcf_status status =
        pcf_db_each(in->imodel, climb, &search, in->diags, "SELECT Id FROM bis_Element WHERE %s >= Id", column);
    pcf_idmap_free(&search.reached_from);
    return status;
}

static pcf_status check_channels(pcf_checker *checker)
{
    const pcf_property_column *key = NULL;
    const pcf_ec_class *aspect = pcf_imodel_class_named(checker->in->imodel, "BisCore:ChannelRootAspect");
    PCF_TRY(pcf_stored_column(&key, checker->in, aspect, "Owner", NULL));
    if (!key)
        return PCF_OK;
    PCF_TRY(
        pcf_check_query(checker, PCF_DIAG_BAD_CHANNEL,
                        "SELECT printf('%%d channels, one at element 0x%%x, share the key %%Q', count(*), ElementId,"
                        " \"%w\") FROM bis_ElementUniqueAspect WHERE ECClassId = %lld AND \"%w\" IS NOT NULL"
                        " GROUP BY \"%w\" HAVING count(*) > 1",
                        key->column, aspect->item.id, key->column, key->column));
    return pcf_check_query(
        checker, PCF_DIAG_BAD_CHANNEL,
        "WITH RECURSIVE roots(id) AS (SELECT ElementId FROM bis_ElementUniqueAspect WHERE ECClassId = %lld),"
        " up(id, is_above) AS (SELECT id, 0 FROM roots UNION SELECT coalesce(e.ParentId, e.ModelId), 1"
        " FROM up CROSS JOIN bis_Element e ON e.Id = up.id WHERE e.Id <> 1)"
        " SELECT printf('the channel at element 0x%%x contains another channel', id) FROM up WHERE is_above AND id IN "
        "roots",
        aspect->item.id);
}

pcf_status pcf_check_bis(pcf_checker *checker)
{
    pcf_inspection *in = checker->in;
    PCF_TRY(pcf_db_each(in->imodel, check_content, checker, in->diags, "%s", model_contents));
    PCF_TRY(pcf_db_each(in->imodel, check_partition, checker, in->diags, "%s", partition_models));
    PCF_TRY(pcf_check_rules(checker, rules, PCF_COUNT(rules)));
    PCF_TRY(pcf_db_each(in->imodel, check_code, checker, in->diags, "%s", codes));
    PCF_TRY(check_cycles(checker, "ParentId", "is in a circular chain of parents"));
    PCF_TRY(check_cycles(checker, "ModelId", "is inside its own sub-model"));
    return check_channels(checker);
}
