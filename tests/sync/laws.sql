-- The laws of a job, for the random histories: see laws.h. Each view of breaches has a line of text for each breach.

-- What the job was, and what it said ---------------------------------------------------------------------------------

CREATE TABLE job(command, connector, may_delete, outcome);
-- The rows of the loaders that ran. `fate` is the end that the row's flaw must give it.
CREATE TABLE given(loader, entity, row, flaw, fate, key, a, b, value, code, room);
CREATE TABLE line(node, key, action, id, property, old, new);
CREATE TABLE reject(loader, entity, row, key, reason, message);
CREATE TABLE account(loader, entity, read, used, unused, duplicate, skipped);
CREATE TABLE total(action, count);

-- The two states -----------------------------------------------------------------------------------------------------

-- The values that are not null. `kind` is element, aspect, link or model, and every instance has an ECClassId.
CREATE TABLE was(kind, id, property, value, PRIMARY KEY(kind, id, property)) WITHOUT ROWID;
CREATE TABLE now(kind, id, property, value, PRIMARY KEY(kind, id, property)) WITHOUT ROWID;
CREATE TABLE difference(kind, id, property, old, new, PRIMARY KEY(kind, id, property)) WITHOUT ROWID;
-- Which row has which instance, in either state.
CREATE TABLE record(is_now, connector, kind, id, node, loader, entity, key, model, borrowed);
CREATE INDEX record_by_id ON record(id, kind);
CREATE INDEX record_by_key ON record(key);
-- The instances of all earlier states.
CREATE TABLE seen(kind, id, PRIMARY KEY(kind, id)) WITHOUT ROWID;
CREATE TABLE cell(kind, id, path, value);

CREATE TEMP VIEW instances AS
SELECT 'element' kind, Id id, ECClassId class FROM bim.bis_Element
UNION ALL SELECT 'aspect', Id, ECClassId FROM bim.bis_ElementMultiAspect
UNION ALL SELECT 'aspect', Id, ECClassId FROM bim.bis_ElementUniqueAspect
UNION ALL SELECT 'link', Id, ECClassId FROM bim.bis_ElementRefersToElements
UNION ALL SELECT 'model', Id, ECClassId FROM bim.bis_Model;

-- The statements that fill `cell`, by the file's own class map.
CREATE TEMP VIEW reading AS
SELECT printf('INSERT INTO cell SELECT %Q, rowid, %Q, "%w" FROM bim."%w" WHERE +ECClassId IN (%s) AND +"%w" NOTNULL;',
              kind, AccessString, c.Name, t.Name, group_concat(class), c.Name)
FROM (SELECT DISTINCT kind, class FROM instances) CROSS JOIN bim.ec_PropertyMap m ON m.ClassId = class
JOIN bim.ec_PropertyPath p ON p.Id = m.PropertyPathId JOIN bim.ec_Column c ON c.Id = m.ColumnId
JOIN bim.ec_Table t ON t.Id = c.TableId
WHERE NOT c.IsVirtual AND AccessString NOT LIKE '%ECClassId'
  AND AccessString NOT IN ('ECInstanceId', 'LastMod', 'CodeSpec.Id', 'CodeScope.Id', 'FederationGuid', 'InSpatialIndex')
GROUP BY c.Id, AccessString;

CREATE TEMP VIEW facts_read AS
SELECT kind, id, property, iif(property = 'geometry', group_concat(quote(value)), value)
FROM (SELECT *, iif(path IN ('GeometryStream', 'Yaw', 'Pitch', 'Roll') OR path GLOB 'Origin.*' OR path GLOB 'BBox*',
                    'geometry', replace(replace(path, '.Id', ''), 'ECInstanceId', '')) property
      FROM cell ORDER BY path)
GROUP BY kind, id, property
UNION ALL SELECT kind, i.id, 'ECClassId', s.Name || '.' || c.Name
FROM instances i JOIN bim.ec_Class c ON c.Id = class JOIN bim.ec_Schema s ON s.Id = c.SchemaId;

CREATE TEMP VIEW records_read AS
SELECT 1, substr(loader, 1, 1), kind, r.id, node, loader, entity, key, model, borrowed
FROM bim.pcf_origin o JOIN bim.pcf_row r ON origin = o.id;

CREATE VIEW differences AS
SELECT kind, id, property, was.value, now.value FROM was LEFT JOIN now USING (kind, id, property)
WHERE was.value IS NOT now.value
UNION ALL SELECT kind, id, property, NULL, now.value FROM now LEFT JOIN was USING (kind, id, property)
WHERE was.value ISNULL;

CREATE VIEW vanished AS SELECT kind, id, old class FROM difference WHERE property = 'ECClassId' AND new ISNULL;
CREATE VIEW appeared AS SELECT kind, id, new class FROM difference WHERE property = 'ECClassId' AND old ISNULL;
CREATE VIEW element_keys AS SELECT DISTINCT id, key FROM record WHERE kind = 'element';

-- Law 1: every row is used, unused, a duplicate or skipped, and is reported so ---------------------------------------

CREATE VIEW ends AS
SELECT g.*, substr(loader, 1, 1) connector, coalesce(reason, 'used') end, message
FROM given g LEFT JOIN reject USING (loader, entity, row);

CREATE VIEW counted_ends AS
SELECT loader, entity, count(*), sum(end = 'used'), sum(end = 'unused'), sum(end = 'duplicate'), sum(end = 'skipped')
FROM ends GROUP BY 1, 2;

-- These hold for a job that fails or is refused, too. One that fails need not have come to every row.
CREATE VIEW misreported_rows AS
SELECT printf('rejected, and not read: %s %s %s', loader, entity, row)
FROM reject LEFT JOIN given USING (loader, entity, row) WHERE fate ISNULL
UNION ALL SELECT printf('rejected twice: %s %s %s', loader, entity, row)
FROM reject GROUP BY loader, entity, row HAVING count(*) > 1
UNION ALL SELECT printf('rejected under the key %s: %s', r.key, g.key)
FROM reject r JOIN given g USING (loader, entity, row) WHERE r.key <> g.key AND flaw <> 'blank key'
UNION ALL SELECT printf('%s, and is %s: %s %s %s', flaw, end, entity, key, message) FROM ends, job
WHERE end <> fate AND NOT (fate = 'used' AND end = 'skipped') AND NOT (end = 'used' AND outcome = 'failed')
UNION ALL SELECT printf('counted wrongly: %s %s', loader, entity)
FROM (SELECT * FROM account WHERE read OR used OR unused OR duplicate OR skipped EXCEPT SELECT * FROM counted_ends)
UNION ALL SELECT printf('not counted: %s %s', loader, entity)
FROM (SELECT * FROM counted_ends EXCEPT SELECT * FROM account), job WHERE outcome <> 'failed';

-- The elements that a reference may name. One whose row has gone is not among them, if the job would delete it.
CREATE VIEW nameable AS
SELECT key FROM record r WHERE is_now AND kind = 'element'
  AND NOT EXISTS (SELECT 1 FROM line l, job WHERE may_delete AND action = 'stale' AND l.key = r.key)
  -- A type's row gives a category too, which may be kept when the type has gone.
  AND (node <> 'look' OR key IN (SELECT key FROM record WHERE is_now AND node = 'type'));

-- The rows that have no flaw of their own and are skipped, each with what the file shows to be in its way.
CREATE VIEW hindered AS
SELECT entity, key, message, CASE
  WHEN a NOT IN nameable OR b NOT IN nameable OR (a ISNULL AND room NOT IN nameable) THEN 'a missing element'
  WHEN EXISTS (SELECT 1 FROM now JOIN element_keys k USING (id)
               WHERE kind = 'element' AND property = 'CodeValue' AND value = e.code AND k.key <> e.key) THEN 'a code'
  WHEN entity = 'note' AND EXISTS (
    SELECT 1 FROM record r JOIN now USING (kind, id) JOIN element_keys owner ON owner.id = value
    WHERE is_now AND (r.node, property, owner.key) = ('note', 'Element', e.a) AND r.key <> e.key) THEN 'another row'
  WHEN entity IN ('part', 'coat') AND EXISTS (
    SELECT 1 FROM record r JOIN element_keys holder USING (id)
    WHERE is_now AND kind = 'navigation' AND holder.key = iif(e.entity = 'part', e.key, e.a) AND r.key <> e.key)
    THEN 'another row'
  WHEN entity IN ('part', 'coat') AND EXISTS (
    SELECT 1 FROM line l JOIN element_keys holder USING (id) JOIN reject ON reject.key = l.key AND reason = 'skipped'
    WHERE node IN ('typed', 'coat') AND action = 'deleted' AND holder.key = iif(e.entity = 'part', e.key, e.a)
      AND l.key <> e.key) THEN 'a value that is pruned afterwards'
  WHEN a ISNULL AND room IN (SELECT key FROM element_keys WHERE id NOT IN (SELECT id FROM now WHERE kind = 'model'))
    THEN 'a room without a sub-model'
  END hindrance
FROM ends e WHERE fate = 'used' AND end = 'skipped';

-- What the file must hold for each row that is used.
CREATE VIEW promised AS
WITH used AS (SELECT * FROM ends WHERE end = 'used')
SELECT entity, key, 'element' kind, 'Size' property, value FROM used WHERE entity = 'part'
UNION ALL SELECT entity, key, 'element', 'UserLabel', key FROM used WHERE entity IN ('part', 'type', 'room')
UNION ALL SELECT entity, key, 'element', 'CodeValue', code FROM used WHERE code NOTNULL
UNION ALL SELECT entity, key, 'aspect', 'Amount', value FROM used WHERE entity IN ('note', 'tag')
UNION ALL SELECT entity, u.key, iif(entity = 'part', 'element', 'aspect'), iif(entity = 'part', 'Parent', 'Element'), k.id
FROM used u LEFT JOIN element_keys k ON k.key = a WHERE entity IN ('part', 'note', 'tag') AND a NOTNULL
UNION ALL SELECT u.entity, u.key, 'navigation', 'TypeDefinition', t.id
FROM used u LEFT JOIN record t ON t.key = b AND node = 'type' AND is_now WHERE u.entity IN ('part', 'coat') AND b NOTNULL;

CREATE VIEW misused_rows AS
SELECT printf('skipped for no reason: %s %s: %s', entity, key, message) FROM hindered WHERE hindrance ISNULL
UNION ALL SELECT printf('used, and not in the file: %s %s %s', entity, key, property) FROM promised p
WHERE NOT EXISTS (SELECT 1 FROM record r JOIN now ON now.kind = replace(r.kind, 'navigation', 'element') AND now.id = r.id
                  WHERE is_now AND (r.key, r.kind, now.property, now.value) = (p.key, p.kind, p.property, p.value))
UNION ALL SELECT printf('used, and not linked: %s %s', entity, key) FROM ends e
WHERE end = 'used' AND entity IN ('link', 'tie') AND (a, b) NOT IN (
  SELECT s.key, t.key FROM record r
  JOIN now source ON (source.kind, source.id, source.property) = ('link', r.id, 'Source')
  JOIN now target ON (target.kind, target.id, target.property) = ('link', r.id, 'Target')
  JOIN element_keys s ON s.id = source.value JOIN element_keys t ON t.id = target.value WHERE is_now AND r.kind = 'link');

-- The lines are the difference between the states --------------------------------------------------------------------

-- Each line with the kind of record that its node makes, and the kind of instance that its id stands for.
CREATE VIEW lines AS
SELECT *, replace(gives, 'navigation', 'element') kind
FROM (SELECT *, CASE WHEN key LIKE '% (sub-model)' THEN 'model' WHEN node IN ('link', 'tie') THEN 'link'
                     WHEN node IN ('note', 'tag') THEN 'aspect' WHEN node IN ('typed', 'coat') THEN 'navigation'
                     ELSE 'element' END gives
      FROM line);

-- What docs/reference/history.md says is listed, with its values as they are stored.
CREATE VIEW listable AS
SELECT * FROM difference d
WHERE EXISTS (SELECT 1 FROM record r WHERE (r.id, r.kind) = (d.id, d.kind))
  AND NOT ((old ISNULL OR new ISNULL) AND (property = 'ECClassId' OR property = 'Model' AND coalesce(old, new) IN (
    SELECT model FROM record r WHERE (r.id, r.kind) = (d.id, 'element'))))
UNION ALL SELECT iif(new ISNULL AND (SELECT command FROM job) <> 'undo' OR old ISNULL AND (SELECT command FROM job) = 'undo',
                     'model', 'element'), id, 'SubModel', old, new FROM difference
WHERE kind = 'model' AND property = 'ECClassId' AND id IN (SELECT id FROM element_keys)
  AND id NOT IN (SELECT id FROM difference WHERE (kind, property) = ('element', 'ECClassId') AND (old ISNULL OR new ISNULL))
UNION ALL SELECT kind, id - 1, property, old, new FROM difference
WHERE (kind, property) = ('element', 'Properties') AND old NOTNULL AND new NOTNULL;

CREATE VIEW names AS
SELECT id, coalesce((SELECT key FROM record r WHERE (r.id, r.kind) = (f.id, 'element')), value) name
FROM (SELECT * FROM was UNION SELECT * FROM now) f WHERE (kind, property) = ('element', 'CodeValue');

CREATE VIEW true_lines AS
SELECT kind, id, property,
  CASE WHEN is_reference THEN (SELECT name FROM names WHERE id = old)
       WHEN property = 'geometry' AND old NOTNULL THEN '(geometry)' ELSE old END old,
  CASE WHEN is_reference THEN (SELECT name FROM names WHERE id = new)
       WHEN property = 'geometry' AND new NOTNULL THEN iif(old ISNULL, '(geometry)', '(changed)') ELSE new END new
FROM (SELECT *, property IN ('Model', 'Parent', 'Category', 'TypeDefinition', 'Element', 'Source', 'Target') is_reference
      FROM listable);

CREATE VIEW told_lines AS
SELECT kind, id, property,
  CASE WHEN old GLOB '[0-9]*' THEN old + 0 WHEN old = 'false' THEN 0 ELSE old END old,
  CASE WHEN new GLOB '[0-9]*' THEN new + 0 WHEN new = 'false' THEN 0 ELSE new END new
FROM lines WHERE property NOTNULL;

CREATE VIEW untrue_lines AS
SELECT printf('not listed: %s %s %s %s>%s', kind, id, property, old, new)
FROM (SELECT * FROM true_lines EXCEPT SELECT * FROM told_lines)
UNION ALL SELECT printf('listed, and untrue: %s %s %s %s>%s', kind, id, property, old, new)
FROM (SELECT * FROM told_lines EXCEPT SELECT * FROM true_lines)
UNION ALL SELECT printf('listed twice: %s %s %s', node, key, property)
FROM line GROUP BY node, key, action, id, property HAVING count(*) > 1
UNION ALL SELECT printf('listed under the wrong row: %s %s %s %s', node, key, action, id) FROM lines l
WHERE gives <> 'model' AND key NOT LIKE '% (left behind%' AND NOT EXISTS (
  SELECT 1 FROM record r WHERE (r.kind, r.key) = (gives, l.key) AND (r.id = l.id OR action = 'stale' AND l.id = 0))
UNION ALL SELECT printf('not what happened: %s %s %s %s', node, key, action, id) FROM lines l
WHERE gives <> 'navigation' AND action <> 'stale' AND action <> CASE
  WHEN (kind, id) IN (SELECT kind, id FROM vanished) THEN 'deleted'
  WHEN (kind, id) IN (SELECT kind, id FROM appeared) THEN 'inserted' ELSE 'updated' END
  -- A row is updated when it moves to a link that another row has just made.
  AND NOT (action = 'updated' AND kind = 'link' AND EXISTS (
    SELECT 1 FROM lines maker WHERE (maker.kind, maker.id, maker.action) = ('link', l.id, 'inserted') AND maker.key <> l.key))
UNION ALL SELECT printf('stale, and in the source: %s %s', node, l.key)
FROM lines l JOIN ends e USING (key) WHERE action = 'stale' AND fate IN ('used', 'skipped') AND (gives <> 'navigation' OR b NOTNULL)
UNION ALL SELECT printf('%s %s, but %s are listed', action, count, listed)
FROM (SELECT *, (SELECT count(*) FROM (SELECT DISTINCT node, key FROM line WHERE action = t.action)) listed FROM total t)
WHERE count > listed OR count < listed AND action <> 'updated';

-- Law 2: what is deleted is counted, and was ours to delete ----------------------------------------------------------

CREATE VIEW lost_values AS SELECT id, old FROM difference WHERE property = 'TypeDefinition' AND new ISNULL;

CREATE VIEW losses AS
SELECT printf('not counted: %s %s %s', kind, id, class) FROM vanished v
WHERE (kind, id) NOT IN (SELECT kind, id FROM lines WHERE action = 'deleted')
  AND NOT (kind = 'model' AND id IN (SELECT id FROM vanished WHERE kind = 'element'))
  AND NOT (kind = 'model' AND (SELECT command FROM job) = 'undo'
           AND (id IN (SELECT id FROM line WHERE property = 'SubModel')))
  AND (EXISTS (SELECT 1 FROM record r WHERE (r.id, r.kind) = (v.id, v.kind)) OR class GLOB 'Test.*' OR kind = 'model')
UNION ALL SELECT printf('not counted: the type of %s', id) FROM lost_values
WHERE id NOT IN (SELECT id FROM lines WHERE gives = 'navigation' AND action IN ('deleted', 'updated'))
UNION ALL SELECT printf('deleted without leave: %s %s %s', kind, id, class) FROM vanished v, job
WHERE NOT may_delete AND (kind = 'model' OR EXISTS (SELECT 1 FROM record r WHERE (r.id, r.kind) = (v.id, v.kind)))
UNION ALL SELECT printf('deleted without leave: the type of %s', id) FROM lost_values v, job
WHERE NOT may_delete AND NOT EXISTS (
  SELECT 1 FROM record r JOIN ends USING (key)
  WHERE (r.id, kind, is_now) = (v.id, 'navigation', 0) AND (fate = 'used' OR fate = 'skipped' AND b ISNULL))
UNION ALL SELECT printf('deleted, though its row is in the source: %s %s', node, key) FROM lines l JOIN ends USING (key)
WHERE action = 'deleted' AND flaw IN ('bad value', 'dangling', 'sound')
  AND (gives = 'element' OR end = 'skipped' AND (gives <> 'navigation' OR b NOTNULL)
       AND NOT EXISTS (SELECT 1 FROM difference d JOIN vanished v ON v.kind = 'element' AND v.id IN (d.old, iif(d.kind = 'element', d.id, 0))
                       WHERE (d.kind, d.id) = (l.kind, l.id) AND d.property IN ('Source', 'Target', 'Element', 'TypeDefinition')))
UNION ALL SELECT printf('the other connector has lost its row %s %s', node, key) FROM job, (
  SELECT connector owner, node, key, id FROM record WHERE NOT is_now
  EXCEPT SELECT connector, node, key, id FROM record WHERE is_now) WHERE owner <> connector
UNION ALL SELECT printf('the other connector has lost %s of %s %s', property, node, key)
FROM job, difference d JOIN record r USING (kind, id)
WHERE r.connector <> job.connector AND NOT is_now AND property <> 'TypeDefinition'
  AND (new ISNULL OR NOT EXISTS (SELECT 1 FROM record own WHERE (own.id, own.kind, own.connector) = (d.id, d.kind, job.connector)))
UNION ALL SELECT printf('the other connector has lost the type of %s', v.id)
FROM job, lost_values v JOIN record r ON (r.id, kind, is_now) = (old, 'element', 0) WHERE r.connector <> job.connector
UNION ALL SELECT printf('an id is given out again: %s %s', kind, id) FROM job, appeared JOIN seen USING (kind, id)
WHERE command <> 'undo' AND kind <> 'model';

CREATE VIEW breaches AS SELECT * FROM misused_rows UNION ALL SELECT * FROM untrue_lines UNION ALL SELECT * FROM losses;

-- What the histories must come to, if the laws are to be put to the test ---------------------------------------------

CREATE VIEW cases(name, is_reached) AS
WITH done AS (SELECT * FROM job WHERE outcome = 'done')
SELECT 'a job is ' || column1, column1 IN (SELECT outcome FROM job) FROM (VALUES ('refused'), ('failed'))
UNION ALL SELECT 'flaw: ' || column1, column1 IN (SELECT flaw FROM given, done)
FROM (VALUES ('bad value'), ('blank key'), ('dangling'), ('left out'), ('repeated'))
UNION ALL SELECT 'a row is hindered by ' || column1, column1 IN (SELECT hindrance FROM done, hindered)
FROM (VALUES ('a missing element'), ('a code'), ('another row'))
UNION ALL SELECT printf('%s deletes: %s', c.column1, k.column1),
  (c.column1, k.column1) IN (SELECT command, gives FROM done, lines WHERE action = 'deleted')
FROM (VALUES ('sync'), ('unmap'), ('undo')) c, (VALUES ('element'), ('aspect'), ('link'), ('navigation')) k
UNION ALL SELECT 'a sub-model alone is ' || column1, column1 IN (SELECT action FROM done, lines WHERE gives = 'model')
FROM (VALUES ('stale'), ('deleted'))
UNION ALL SELECT 'stale with deletion off: ' || column1,
  column1 IN (SELECT gives FROM done, lines WHERE action = 'stale' AND NOT may_delete)
FROM (VALUES ('element'), ('aspect'), ('link'), ('navigation'))
UNION ALL SELECT 'updated: ' || column1, column1 IN (SELECT property FROM done, line WHERE action = 'updated')
FROM (VALUES ('ECClassId'), ('Model'), ('Parent'), ('CodeValue'), ('Category'), ('geometry'), ('Properties'), ('SubModel'),
             ('Source'), ('Element'), ('TypeDefinition'))
UNION ALL SELECT printf('connector %s adds a %s', c.column1, n.column1),
  (c.column1, n.column1) IN (SELECT connector, node FROM done, line WHERE action = 'inserted')
FROM (VALUES ('a'), ('b')) c, (VALUES ('tie'), ('tag'), ('coat')) n
UNION ALL SELECT 'the other connector keeps an element', EXISTS (
  SELECT 1 FROM done, lines l JOIN now ON (now.property, now.value) = ('Element', l.id)
  JOIN record r ON (r.kind, r.id) = ('aspect', now.id)
  WHERE may_delete AND (gives, action) = ('element', 'stale') AND r.connector <> done.connector)
UNION ALL SELECT 'both connectors give one link', EXISTS (
  SELECT 1 FROM record WHERE is_now AND kind = 'link' GROUP BY id HAVING count(DISTINCT connector) > 1);
