<?xml version="1.0" encoding="UTF-8"?>
<!-- The properties that every instance has. Each iModel holds this schema, but it is published in no file. -->
<ECSchema schemaName="ECDbSystem" alias="ecdbsys" version="05.00.02" xmlns="http://www.bentley.com/schemas/Bentley.ECXML.3.2">
    <ECSchemaReference name="ECDbMap" version="02.00.00" alias="ecdbmap"/>
    <ECEntityClass typeName="ClassECSqlSystemProperties" modifier="Abstract">
        <ECCustomAttributes>
            <ClassMap xmlns="ECDbMap.02.00.00"><MapStrategy>NotMapped</MapStrategy></ClassMap>
        </ECCustomAttributes>
        <ECProperty propertyName="ECInstanceId" typeName="long" extendedTypeName="Id"/>
        <ECProperty propertyName="ECClassId" typeName="long" extendedTypeName="ClassId" readOnly="true"/>
    </ECEntityClass>
    <ECEntityClass typeName="RelationshipECSqlSystemProperties" modifier="Abstract">
        <ECCustomAttributes>
            <ClassMap xmlns="ECDbMap.02.00.00"><MapStrategy>NotMapped</MapStrategy></ClassMap>
        </ECCustomAttributes>
        <ECProperty propertyName="SourceECInstanceId" typeName="long" extendedTypeName="SourceId"/>
        <ECProperty propertyName="SourceECClassId" typeName="long" extendedTypeName="SourceClassId"/>
        <ECProperty propertyName="TargetECInstanceId" typeName="long" extendedTypeName="TargetId"/>
        <ECProperty propertyName="TargetECClassId" typeName="long" extendedTypeName="TargetClassId"/>
    </ECEntityClass>
    <ECStructClass typeName="NavigationECSqlSystemProperties" modifier="Abstract">
        <ECProperty propertyName="Id" typeName="long" extendedTypeName="NavId"/>
        <ECProperty propertyName="RelECClassId" typeName="long" extendedTypeName="NavRelClassId"/>
    </ECStructClass>
    <ECStructClass typeName="PointECSqlSystemProperties" modifier="Abstract">
        <ECProperty propertyName="X" typeName="double"/>
        <ECProperty propertyName="Y" typeName="double"/>
        <ECProperty propertyName="Z" typeName="double"/>
    </ECStructClass>
</ECSchema>
