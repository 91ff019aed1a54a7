/* The `pcf_*` tables: what each job did, and where each thing that it wrote came from.
 *
 *   pcf_format(version)
 *   pcf_job(id, time, command, connector, version, message, inserted, updated, unchanged, deleted, stale, skipped)
 *       A job that changed something. `time` is ISO 8601 UTC; `command` is "sync", "unmap" or "undo".
 *   pcf_job_source(job, subject, loader, format, location)
 *       A loader that the job ran. `subject` is an element id.
 *   pcf_subject(id, adopted_up_to)
 *       A Subject that we sync under. Aspects and links with ids up to `adopted_up_to` may be PCF's, and so ours.
 *   pcf_origin(id, kind, subject, model, class, property, entity, loader, node)
 *       One node's share of one loader's entity. `kind` is "element", "aspect", "link" or "navigation". `model` is the
 *       top-level model of elements. `class` is the `ec_Class` id of the instances; for navigation values it is the
 *       class that declares `property`.
 *   pcf_row(origin, id, key, job, source_aspect, borrowed), keyed by (origin, id, key)
 *       One source row. `id` is its element, aspect or link, or the element that holds its navigation value; several
 *       rows may share one link or value. `job` last changed it. `source_aspect` is the ExternalSourceAspect that we
 *       keep for it. `borrowed` is 1 if someone else had made the link, aspect or value, which we then never delete.
 *
 * Since format 2:
 *
 *   pcf_overwritten(holder, property, target, relationship, written), keyed by (holder, property)
 *       A navigation value that a row has set to `written` on someone else's element. `target` and `relationship` are
 *       what it was before, if anything, and are to be put back.
 *   pcf_stale_model(id)
 *       A sub-model that its element's node no longer gives, and that has not been deleted yet.
 *   pcf_exact_origin(origin)
 *       An origin whose keys are stored with their exact letter case, as `keyCase: sensitive` needs.
 *   pcf_job_undo(job, undone)
 *       A job that reversed another.
 *   pcf_history(job, part, sequence, data)
 *       What is kept to list and reverse a job; see history.h.
 *   pcf_history_limit(jobs)
 *       The `job.history` of the last sync, for the jobs that have no connector.
 *
 * From the first job that needs it, in any format:
 *
 *   pcf_past_key(subject, entity, key, previous), keyed by (subject, entity, key)
 *       A row's `previousKey` that has been dealt with.
 *
 * No foreign key ties these to the `bis_*` tables, so that other programs can delete what they like. */
#ifndef PCF_SYNC_PROVENANCE_TABLES_H
#define PCF_SYNC_PROVENANCE_TABLES_H

#include "imodel/imodel.h"

enum { PCF_PROVENANCE_VERSION = 2 };

/** Whether the iModel has the tables. PCF_ERR_IMODEL if they are of a newer format. */
pcf_status pcf_provenance_exists(bool *out, pcf_imodel *imodel, pcf_diags *diags);

/** The same, with the number of the format; 0 if there are no tables. */
pcf_status pcf_provenance_format(int *out, pcf_imodel *imodel, pcf_diags *diags);
/** Bring the tables from `*format` to this release's, which is put there. That changes the file, so call it only in a
 *  job that changes something anyway. Until then, the tables of later formats count as empty. */
pcf_status pcf_provenance_upgrade(int *format, pcf_imodel *imodel, pcf_diags *diags);

/** Have the journal follow the tables that an undo restores: all but the format, the log and the history.
 *  An upgrade sees to those that it adds. */
pcf_status pcf_provenance_follow_tables(pcf_imodel *imodel, pcf_diags *diags);

#endif
