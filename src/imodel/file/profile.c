/* The fixed tables and triggers of the .bim format. */
#include "imodel/file/profile.h"

#include <stddef.h>

const pcf_profile pcf_profiles[PCF_PROFILE_COUNT] = {
    {"be_Db", {3, 1, 0, 2}},
    {"ec_Db", {4, 0, 0, 5}},
    {"dgn_Db", {2, 0, 0, 7}},
};

const char *const pcf_profile_file_tables[] = {
    "CREATE TABLE be_Prop (Namespace CHAR NOT NULL,Name CHAR NOT NULL,Id INT NOT NULL,SubId INT NOT NULL,TxnMode Int "
    "NOT NULL,StrData CHAR,RawSize INT,Data BLOB,PRIMARY KEY(Namespace,Name,Id,SubId))",
    "CREATE TABLE be_Local (Name CHAR NOT NULL COLLATE NOCASE UNIQUE,Val BLOB)",
    "CREATE TABLE be_EmbedFile (Id INTEGER PRIMARY KEY,Name CHAR NOT NULL COLLATE NOCASE,Descr CHAR,Type CHAR,Size "
    "INT,Chunk INT,LastModified TIMESTAMP, CONSTRAINT nameAndType UNIQUE(Name,Type))",
    "CREATE TRIGGER delete_embeddedFiles AFTER DELETE ON be_EmbedFile BEGIN DELETE FROM be_Prop WHERE "
    "Namespace='be_Db' AND NAME='EmbdBlob' AND Id=OLD.Id; END",
    "CREATE TABLE dgn_Domain (Name TEXT NOT NULL UNIQUE COLLATE NoCase PRIMARY KEY,Description TEXT,Version INTEGER)",
    "CREATE TABLE dgn_Handler (ClassId INTEGER PRIMARY KEY,Domain TEXT NOT NULL COLLATE NoCase REFERENCES "
    "dgn_Domain(Name),Name TEXT NOT NULL COLLATE NoCase,Permissions INTEGER,CONSTRAINT names UNIQUE(Domain,Name))",
    "CREATE TABLE dgn_Txns (Id INTEGER PRIMARY KEY NOT NULL,Deleted BOOLEAN,Grouped BOOLEAN,Operation TEXT,"
    "IsSchemaChange BOOLEAN,Time TIMESTAMP DEFAULT(julianday('now')),Change BLOB)",
    "CREATE TABLE dgn_Font (Id INTEGER PRIMARY KEY,Type INT,Name CHAR NOT NULL COLLATE NOCASE,Metadata BLOB,"
    "CONSTRAINT names UNIQUE(Type,Name))",
    "CREATE TABLE dgn_Rebase (Id INTEGER PRIMARY KEY AUTOINCREMENT, Rebase BLOB)",
    "CREATE VIRTUAL TABLE dgn_SpatialIndex USING rtree(ElementId,MinX,MaxX,MinY,MaxY,MinZ,MaxZ)",
    "CREATE TABLE dgn_fts_content (Type NOT NULL,Id INTEGER NOT NULL,Text NOT NULL,PRIMARY KEY (Type,Id))",
    "CREATE VIRTUAL TABLE dgn_fts_idx using fts5(Type UNINDEXED,Id UNINDEXED,Text,content=dgn_fts_content,"
    "content_rowid=rowid)",
    NULL,
};

const char *const pcf_profile_ec_tables[] = {
    "CREATE TABLE ec_Schema(Id INTEGER PRIMARY KEY,Name TEXT UNIQUE NOT NULL COLLATE NOCASE,DisplayLabel TEXT,"
    "Description TEXT,Alias TEXT UNIQUE NOT NULL COLLATE NOCASE,VersionDigit1 INTEGER NOT NULL,VersionDigit2 INTEGER "
    "NOT NULL,VersionDigit3 INTEGER NOT NULL,OriginalECXmlVersionMajor INTEGER,OriginalECXmlVersionMinor INTEGER)",
    "CREATE TABLE ec_SchemaReference(Id INTEGER PRIMARY KEY,SchemaId INTEGER REFERENCES ec_Schema(Id) ON DELETE "
    "CASCADE,ReferencedSchemaId INTEGER REFERENCES ec_Schema(Id) ON DELETE CASCADE)",
    "CREATE UNIQUE INDEX uix_ec_SchemaReference_SchemaId_ReferencedSchemaId ON ec_SchemaReference(SchemaId,"
    "ReferencedSchemaId)",
    "CREATE INDEX ix_ec_SchemaReference_ReferencedSchemaId ON ec_SchemaReference(ReferencedSchemaId)",
    "CREATE TABLE ec_Class(Id INTEGER PRIMARY KEY,SchemaId INTEGER NOT NULL REFERENCES ec_Schema(Id) ON DELETE "
    "CASCADE,Name TEXT NOT NULL COLLATE NOCASE,DisplayLabel TEXT,Description TEXT,Type INTEGER NOT NULL,Modifier "
    "INTEGER NOT NULL,RelationshipStrength INTEGER,RelationshipStrengthDirection INTEGER,"
    "CustomAttributeContainerType INTEGER)",
    "CREATE INDEX ix_ec_Class_SchemaId_Name ON ec_Class(SchemaId,Name)",
    "CREATE INDEX ix_ec_Class_Name ON ec_Class(Name)",
    "CREATE TABLE ec_ClassHasBaseClasses(Id INTEGER PRIMARY KEY,ClassId INTEGER NOT NULL REFERENCES ec_Class(Id) ON "
    "DELETE CASCADE,BaseClassId INTEGER NOT NULL REFERENCES ec_Class(Id) ON DELETE CASCADE,Ordinal INTEGER NOT NULL)",
    "CREATE UNIQUE INDEX uix_ec_ClassHasBaseClasses_ClassId_BaseClassId ON ec_ClassHasBaseClasses(ClassId,"
    "BaseClassId)",
    "CREATE INDEX ix_ec_ClassHasBaseClasses_BaseClassId ON ec_ClassHasBaseClasses(BaseClassId)",
    "CREATE UNIQUE INDEX uix_ec_ClassHasBaseClasses_ClassId_Ordinal ON ec_ClassHasBaseClasses(ClassId,Ordinal)",
    "CREATE TABLE ec_Enumeration(Id INTEGER PRIMARY KEY,SchemaId INTEGER NOT NULL REFERENCES ec_Schema(Id) ON DELETE "
    "CASCADE,Name TEXT NOT NULL COLLATE NOCASE,DisplayLabel TEXT,Description TEXT,UnderlyingPrimitiveType INTEGER "
    "NOT NULL,IsStrict BOOLEAN NOT NULL CHECK(IsStrict IN (0,1)),EnumValues TEXT NOT NULL)",
    "CREATE INDEX ix_ec_Enumeration_SchemaId ON ec_Enumeration(SchemaId)",
    "CREATE INDEX ix_ec_Enumeration_Name ON ec_Enumeration(Name)",
    "CREATE TABLE ec_KindOfQuantity(Id INTEGER PRIMARY KEY,SchemaId INTEGER NOT NULL REFERENCES ec_Schema(Id) ON "
    "DELETE CASCADE,Name TEXT NOT NULL COLLATE NOCASE,DisplayLabel TEXT,Description TEXT,PersistenceUnit TEXT NOT "
    "NULL,RelativeError REAL NOT NULL,PresentationUnits TEXT)",
    "CREATE INDEX ix_ec_KindOfQuantity_SchemaId ON ec_KindOfQuantity(SchemaId)",
    "CREATE INDEX ix_ec_KindOfQuantity_Name ON ec_KindOfQuantity(Name)",
    "CREATE TABLE ec_UnitSystem(Id INTEGER PRIMARY KEY,SchemaId INTEGER NOT NULL REFERENCES ec_Schema(Id) ON DELETE "
    "CASCADE,Name TEXT NOT NULL COLLATE NOCASE,DisplayLabel TEXT,Description TEXT)",
    "CREATE INDEX ix_ec_UnitSystem_SchemaId ON ec_UnitSystem(SchemaId)",
    "CREATE INDEX ix_ec_UnitSystem_Name ON ec_UnitSystem(Name)",
    "CREATE TABLE ec_Phenomenon(Id INTEGER PRIMARY KEY,SchemaId INTEGER NOT NULL REFERENCES ec_Schema(Id) ON DELETE "
    "CASCADE,Name TEXT NOT NULL COLLATE NOCASE,DisplayLabel TEXT,Description TEXT,Definition TEXT NOT NULL)",
    "CREATE INDEX ix_ec_Phenomenon_SchemaId ON ec_Phenomenon(SchemaId)",
    "CREATE INDEX ix_ec_Phenomenon_Name ON ec_Phenomenon(Name)",
    "CREATE TABLE ec_Unit(Id INTEGER PRIMARY KEY,SchemaId INTEGER NOT NULL REFERENCES ec_Schema(Id) ON DELETE "
    "CASCADE,Name TEXT NOT NULL COLLATE NOCASE,DisplayLabel TEXT,Description TEXT,PhenomenonId INTEGER NOT NULL "
    "REFERENCES ec_Phenomenon(Id) ON DELETE NO ACTION,UnitSystemId INTEGER REFERENCES ec_UnitSystem(Id) ON DELETE NO "
    "ACTION,Definition TEXT COLLATE NOCASE,Numerator REAL,Denominator REAL,Offset REAL,IsConstant BOOLEAN,"
    "InvertingUnitId INTEGER REFERENCES ec_Unit(Id) ON DELETE NO ACTION)",
    "CREATE INDEX ix_ec_Unit_SchemaId ON ec_Unit(SchemaId)",
    "CREATE INDEX ix_ec_Unit_Name ON ec_Unit(Name)",
    "CREATE INDEX ix_ec_Unit_PhenomenonId ON ec_Unit(PhenomenonId)",
    "CREATE INDEX ix_ec_Unit_UnitSystemId ON ec_Unit(UnitSystemId)",
    "CREATE INDEX ix_ec_Unit_InvertingUnitId ON ec_Unit(InvertingUnitId)",
    "CREATE TABLE ec_Format(Id INTEGER PRIMARY KEY,SchemaId INTEGER NOT NULL REFERENCES ec_Schema(Id) ON DELETE "
    "CASCADE,Name TEXT NOT NULL COLLATE NOCASE,DisplayLabel TEXT,Description TEXT,NumericSpec TEXT,CompositeSpec "
    "TEXT)",
    "CREATE INDEX ix_ec_Format_SchemaId ON ec_Format(SchemaId)",
    "CREATE INDEX ix_ec_Format_Name ON ec_Format(Name)",
    "CREATE TABLE ec_FormatCompositeUnit(Id INTEGER PRIMARY KEY,FormatId INTEGER NOT NULL REFERENCES ec_Format(Id) "
    "ON DELETE CASCADE,Label TEXT,UnitId INTEGER REFERENCES ec_Unit(Id) ON DELETE NO ACTION,Ordinal INTEGER NOT NULL)",
    "CREATE UNIQUE INDEX uix_ec_FormatCompositeUnit_FormatId_Ordinal ON ec_FormatCompositeUnit(FormatId,Ordinal)",
    "CREATE INDEX ix_ec_FormatCompositeUnit_UnitId ON ec_FormatCompositeUnit(UnitId)",
    "CREATE TABLE ec_PropertyCategory(Id INTEGER PRIMARY KEY,SchemaId INTEGER NOT NULL REFERENCES ec_Schema(Id) ON "
    "DELETE CASCADE,Name TEXT NOT NULL COLLATE NOCASE,DisplayLabel TEXT,Description TEXT,Priority INTEGER)",
    "CREATE INDEX ix_ec_PropertyCategory_SchemaId ON ec_PropertyCategory(SchemaId)",
    "CREATE INDEX ix_ec_PropertyCategory_Name ON ec_PropertyCategory(Name)",
    "CREATE TABLE ec_Property(Id INTEGER PRIMARY KEY,ClassId INTEGER NOT NULL REFERENCES ec_Class(Id) ON DELETE "
    "CASCADE,Name TEXT NOT NULL COLLATE NOCASE,DisplayLabel TEXT,Description TEXT,IsReadonly BOOLEAN NOT NULL CHECK "
    "(IsReadonly IN (0,1)),Priority INTEGER,Ordinal INTEGER NOT NULL,Kind INTEGER NOT NULL,PrimitiveType INTEGER,"
    "PrimitiveTypeMinLength INTEGER,PrimitiveTypeMaxLength INTEGER,PrimitiveTypeMinValue NUMERIC,"
    "PrimitiveTypeMaxValue NUMERIC,EnumerationId INTEGER REFERENCES ec_Enumeration(Id) ON DELETE CASCADE,"
    "StructClassId INTEGER REFERENCES ec_Class(Id) ON DELETE CASCADE,ExtendedTypeName TEXT,KindOfQuantityId INTEGER "
    "REFERENCES ec_KindOfQuantity(Id) ON DELETE CASCADE,CategoryId INTEGER REFERENCES ec_PropertyCategory(Id) ON "
    "DELETE CASCADE,ArrayMinOccurs INTEGER,ArrayMaxOccurs INTEGER,NavigationRelationshipClassId INTEGER REFERENCES "
    "ec_Class(Id) ON DELETE CASCADE,NavigationDirection INTEGER)",
    "CREATE UNIQUE INDEX uix_ec_Property_ClassId_Name ON ec_Property(ClassId,Name)",
    "CREATE UNIQUE INDEX uix_ec_Property_ClassId_Ordinal ON ec_Property(ClassId,Ordinal)",
    "CREATE INDEX ix_ec_Property_Name ON ec_Property(Name)",
    "CREATE INDEX ix_ec_Property_EnumerationId ON ec_Property(EnumerationId)",
    "CREATE INDEX ix_ec_Property_StructClassId ON ec_Property(StructClassId)",
    "CREATE INDEX ix_ec_Property_KindOfQuantityId ON ec_Property(KindOfQuantityId)",
    "CREATE INDEX ix_ec_Property_CategoryId ON ec_Property(CategoryId)",
    "CREATE INDEX ix_ec_Property_NavigationRelationshipClassId ON ec_Property(NavigationRelationshipClassId)",
    "CREATE TABLE ec_PropertyPath(Id INTEGER PRIMARY KEY,RootPropertyId INTEGER NOT NULL REFERENCES ec_Property(Id) "
    "ON DELETE CASCADE,AccessString TEXT NOT NULL COLLATE NOCASE)",
    "CREATE UNIQUE INDEX uix_ec_PropertyPath_RootPropertyId_AccessString ON ec_PropertyPath(RootPropertyId,"
    "AccessString)",
    "CREATE TABLE ec_RelationshipConstraint(Id INTEGER PRIMARY KEY,RelationshipClassId INTEGER NOT NULL REFERENCES "
    "ec_Class(Id) ON DELETE CASCADE,RelationshipEnd INTEGER NOT NULL,MultiplicityLowerLimit INTEGER NOT NULL,"
    "MultiplicityUpperLimit INTEGER,IsPolymorphic BOOLEAN NOT NULL CHECK (IsPolymorphic IN (0,1)),RoleLabel TEXT,"
    "AbstractConstraintClassId INTEGER REFERENCES ec_Class(Id) ON DELETE SET NULL)",
    "CREATE UNIQUE INDEX uix_ec_RelationshipConstraint_RelationshipClassId_RelationshipEnd ON "
    "ec_RelationshipConstraint(RelationshipClassId,RelationshipEnd)",
    "CREATE INDEX ix_ec_RelationshipConstraint_AbstractConstraintClassId ON "
    "ec_RelationshipConstraint(AbstractConstraintClassId)",
    "CREATE TABLE ec_RelationshipConstraintClass(Id INTEGER PRIMARY KEY,ConstraintId INTEGER NOT NULL REFERENCES "
    "ec_RelationshipConstraint(Id) ON DELETE CASCADE,ClassId INTEGER NOT NULL REFERENCES ec_Class(Id) ON DELETE "
    "CASCADE)",
    "CREATE UNIQUE INDEX uix_ec_RelationshipConstraintClass_ConstraintId_ClassId ON "
    "ec_RelationshipConstraintClass(ConstraintId,ClassId)",
    "CREATE INDEX ix_ec_RelationshipConstraintClass_ClassId ON ec_RelationshipConstraintClass(ClassId)",
    "CREATE TABLE ec_CustomAttribute(Id INTEGER PRIMARY KEY,ClassId INTEGER NOT NULL REFERENCES ec_Class(Id) ON "
    "DELETE CASCADE,ContainerId INTEGER NOT NULL,ContainerType INTEGER NOT NULL,Ordinal INTEGER NOT NULL,Instance "
    "TEXT NOT NULL)",
    "CREATE UNIQUE INDEX uix_ec_CustomAttribute_ContainerId_ContainerType_Ordinal ON ec_CustomAttribute(ContainerId,"
    "ContainerType,Ordinal)",
    "CREATE UNIQUE INDEX uix_ec_CustomAttribute_ContainerId_ContainerType_ClassId ON ec_CustomAttribute(ContainerId,"
    "ContainerType,ClassId)",
    "CREATE INDEX ix_ec_CustomAttribute_ClassId ON ec_CustomAttribute(ClassId)",
    "CREATE TABLE ec_ClassMap(ClassId INTEGER PRIMARY KEY REFERENCES ec_Class(Id) ON DELETE CASCADE,MapStrategy "
    "INTEGER NOT NULL,ShareColumnsMode INTEGER,MaxSharedColumnsBeforeOverflow INTEGER,JoinedTableInfo INTEGER)",
    "CREATE TABLE ec_PropertyMap(Id INTEGER PRIMARY KEY,ClassId INTEGER NOT NULL REFERENCES ec_ClassMap(ClassId) ON "
    "DELETE CASCADE,PropertyPathId INTEGER NOT NULL REFERENCES ec_PropertyPath(Id) ON DELETE CASCADE,ColumnId "
    "INTEGER NOT NULL REFERENCES ec_Column(Id) ON DELETE CASCADE)",
    "CREATE UNIQUE INDEX uix_ec_PropertyMap_ClassId_PropertyPathId_ColumnId ON ec_PropertyMap(ClassId,PropertyPathId,"
    "ColumnId)",
    "CREATE INDEX ix_ec_PropertyMap_PropertyPathId ON ec_PropertyMap(PropertyPathId)",
    "CREATE INDEX ix_ec_PropertyMap_ColumnId ON ec_PropertyMap(ColumnId)",
    "CREATE TABLE ec_Table(Id INTEGER PRIMARY KEY,ParentTableId INTEGER REFERENCES ec_Table(Id) ON DELETE CASCADE,"
    "Name TEXT UNIQUE NOT NULL COLLATE NOCASE,Type INTEGER NOT NULL,ExclusiveRootClassId INTEGER REFERENCES "
    "ec_Class(Id) ON DELETE SET NULL,UpdatableViewName TEXT)",
    "CREATE INDEX ix_ec_Table_ParentTableId ON ec_Table(ParentTableId)",
    "CREATE INDEX ix_ec_Table_ExclusiveRootClassId ON ec_Table(ExclusiveRootClassId)",
    "CREATE TABLE ec_Column(Id INTEGER PRIMARY KEY,TableId INTEGER NOT NULL REFERENCES ec_Table(Id) ON DELETE "
    "CASCADE,Name TEXT NOT NULL COLLATE NOCASE,Type INTEGER NOT NULL,IsVirtual BOOLEAN NOT NULL CHECK (IsVirtual IN "
    "(0,1)),Ordinal INTEGER NOT NULL,NotNullConstraint BOOLEAN NOT NULL CHECK (NotNullConstraint IN (0,1)),"
    "UniqueConstraint BOOLEAN NOT NULL CHECK (UniqueConstraint IN (0,1)),CheckConstraint TEXT COLLATE NOCASE,"
    "DefaultConstraint TEXT COLLATE NOCASE,CollationConstraint INTEGER NOT NULL,OrdinalInPrimaryKey INTEGER,"
    "ColumnKind INTEGER NOT NULL)",
    "CREATE UNIQUE INDEX uix_ec_Column_TableId_Name ON ec_Column(TableId,Name)",
    "CREATE UNIQUE INDEX uix_ec_Column_TableId_Ordinal ON ec_Column(TableId,Ordinal)",
    "CREATE TABLE ec_Index(Id INTEGER PRIMARY KEY,Name TEXT UNIQUE NOT NULL COLLATE NOCASE,TableId INTEGER NOT NULL "
    "REFERENCES ec_Table(Id) ON DELETE CASCADE,IsUnique BOOLEAN NOT NULL CHECK (IsUnique IN (0,1)),"
    "AddNotNullWhereExp BOOLEAN NOT NULL CHECK (AddNotNullWhereExp IN (0,1)), IsAutoGenerated BOOLEAN NOT NULL CHECK "
    "(IsAutoGenerated IN (0,1)),ClassId INTEGER REFERENCES ec_Class(Id) ON DELETE CASCADE,"
    "AppliesToSubclassesIfPartial BOOLEAN NOT NULL CHECK (AppliesToSubclassesIfPartial IN (0,1)))",
    "CREATE INDEX ix_ec_Index_TableId ON ec_Index(TableId)",
    "CREATE INDEX ix_ec_Index_ClassId ON ec_Index(ClassId)",
    "CREATE TABLE ec_IndexColumn(Id INTEGER PRIMARY KEY,IndexId INTEGER NOT NULL REFERENCES ec_Index (Id) ON DELETE "
    "CASCADE,ColumnId INTEGER NOT NULL REFERENCES ec_Column (Id) ON DELETE CASCADE,Ordinal INTEGER NOT NULL)",
    "CREATE UNIQUE INDEX uix_ec_IndexColumn_IndexId_ColumnId_Ordinal ON ec_IndexColumn(IndexId,ColumnId,Ordinal)",
    "CREATE INDEX ix_ec_IndexColumn_IndexId_Ordinal ON ec_IndexColumn(IndexId,Ordinal)",
    "CREATE INDEX ix_ec_IndexColumn_ColumnId ON ec_IndexColumn(ColumnId)",
    "CREATE TABLE ec_cache_ClassHasTables(Id INTEGER PRIMARY KEY,ClassId INTEGER NOT NULL REFERENCES ec_Class(Id) ON "
    "DELETE CASCADE,TableId INTEGER NOT NULL REFERENCES ec_Table(Id) ON DELETE CASCADE)",
    "CREATE INDEX ix_ec_cache_ClassHasTables_ClassId_TableId ON ec_cache_ClassHasTables(ClassId)",
    "CREATE INDEX ix_ec_cache_ClassHasTables_TableId ON ec_cache_ClassHasTables(TableId)",
    "CREATE TABLE ec_cache_ClassHierarchy(Id INTEGER PRIMARY KEY,ClassId INTEGER NOT NULL REFERENCES ec_Class(Id) ON "
    "DELETE CASCADE,BaseClassId INTEGER NOT NULL REFERENCES ec_Class(Id) ON DELETE CASCADE)",
    "CREATE INDEX ix_ec_cache_ClassHierarchy_ClassId ON ec_cache_ClassHierarchy(ClassId)",
    "CREATE INDEX ix_ec_cache_ClassHierarchy_BaseClassId ON ec_cache_ClassHierarchy(BaseClassId)",
    NULL,
};

const char *const pcf_profile_triggers[] = {
    "CREATE TRIGGER [bis_Element_CurrentTimeStamp] AFTER UPDATE ON [bis_Element] WHEN old.[LastMod]=new.[LastMod] "
    "AND old.[LastMod]!=julianday('now') BEGIN UPDATE [bis_Element] SET [LastMod]=julianday('now') WHERE "
    "[Id]=new.[Id]; END",
    "CREATE TRIGGER dgn_prjrange_del AFTER DELETE ON bis_GeometricElement3d BEGIN DELETE FROM dgn_SpatialIndex WHERE "
    "ElementId=old.ElementId;END",
    "CREATE TRIGGER dgn_rtree_upd AFTER UPDATE OF Origin_X,Origin_Y,Origin_Z,Yaw,Pitch,Roll,BBoxLow_X,BBoxLow_Y,"
    "BBoxLow_Z,BBoxHigh_X,BBoxHigh_Y,BBoxHigh_Z ON bis_GeometricElement3d WHEN new.Origin_X IS NOT NULL AND  1 = "
    "new.InSpatialIndex BEGIN INSERT OR REPLACE INTO dgn_SpatialIndex(ElementId,minx,maxx,miny,maxy,minz,maxz) "
    "SELECT new.ElementId,DGN_bbox_value(bb,0),DGN_bbox_value(bb,3),DGN_bbox_value(bb,1),DGN_bbox_value(bb,4),"
    "DGN_bbox_value(bb,2),DGN_bbox_value(bb,5) FROM (SELECT DGN_placement_aabb(DGN_placement(DGN_point(NEW.Origin_X,"
    "NEW.Origin_Y,NEW.Origin_Z),DGN_angles(NEW.Yaw,NEW.Pitch,NEW.Roll),DGN_bbox(NEW.BBoxLow_X,NEW.BBoxLow_Y,"
    "NEW.BBoxLow_Z,NEW.BBoxHigh_X,NEW.BBoxHigh_Y,NEW.BBoxHigh_Z))) as bb);END",
    "CREATE TRIGGER dgn_rtree_upd1 AFTER UPDATE OF Origin_X,Origin_Y,Origin_Z,Yaw,Pitch,Roll,BBoxLow_X,BBoxLow_Y,"
    "BBoxLow_Z,BBoxHigh_X,BBoxHigh_Y,BBoxHigh_Z ON bis_GeometricElement3d WHEN OLD.Origin_X IS NOT NULL AND "
    "NEW.Origin_X IS NULL BEGIN DELETE FROM dgn_SpatialIndex WHERE ElementId=OLD.ElementId;END",
    "CREATE TRIGGER dgn_rtree_ins AFTER INSERT ON bis_GeometricElement3d WHEN new.Origin_X IS NOT NULL AND  1 = "
    "new.InSpatialIndex BEGIN INSERT INTO dgn_SpatialIndex(ElementId,minx,maxx,miny,maxy,minz,maxz) SELECT "
    "new.ElementId,DGN_bbox_value(bb,0),DGN_bbox_value(bb,3),DGN_bbox_value(bb,1),DGN_bbox_value(bb,4),"
    "DGN_bbox_value(bb,2),DGN_bbox_value(bb,5) FROM (SELECT DGN_placement_aabb(DGN_placement(DGN_point(NEW.Origin_X,"
    "NEW.Origin_Y,NEW.Origin_Z),DGN_angles(NEW.Yaw,NEW.Pitch,NEW.Roll),DGN_bbox(NEW.BBoxLow_X,NEW.BBoxLow_Y,"
    "NEW.BBoxLow_Z,NEW.BBoxHigh_X,NEW.BBoxHigh_Y,NEW.BBoxHigh_Z))) as bb);END",
    "CREATE TRIGGER dgn_fts_ai AFTER INSERT ON dgn_fts_content BEGIN INSERT INTO dgn_fts_idx(rowid,Type,Id,Text) "
    "VALUES(new.rowid,new.Type,new.Id,new.Text); END",
    "CREATE TRIGGER dgn_fts_ad AFTER DELETE ON dgn_fts_content BEGIN INSERT INTO dgn_fts_idx(dgn_fts_idx,rowid,Type,"
    "Id,Text) VALUES('delete',old.rowid,old.Type,old.Id,old.Text); END",
    "CREATE TRIGGER dgn_fts_au AFTER UPDATE ON dgn_fts_content BEGIN INSERT INTO dgn_fts_idx(dgn_fts_idx,rowid,Type,"
    "Id,Text) VALUES('delete',old.rowid,old.Type,old.Id,old.Text); INSERT INTO dgn_fts_idx(rowid,Type,Id,Text) "
    "VALUES(new.rowid,new.Type,new.Id,new.Text); END",
    NULL,
};
