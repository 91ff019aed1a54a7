<?xml version="1.0" encoding="UTF-8"?>
<!-- One of everything that a query can meet. -->
<ECSchema schemaName="Works" alias="wk" version="01.00.00" xmlns="http://www.bentley.com/schemas/Bentley.ECXML.3.2">
  <ECSchemaReference name="BisCore" version="01.00.16" alias="bis"/>
  <ECSchemaReference name="CoreCustomAttributes" version="01.00.03" alias="CoreCA"/>
  <ECSchemaReference name="ECDbMap" version="02.00.04" alias="ecdbmap"/>

  <ECEnumeration typeName="State" backingTypeName="int" isStrict="true">
    <ECEnumerator name="Off" value="0"/>
    <ECEnumerator name="Running" value="1"/>
    <ECEnumerator name="Broken" value="-2"/>
  </ECEnumeration>
  <ECEnumeration typeName="Medium" backingTypeName="string" isStrict="false">
    <ECEnumerator name="Water" value="H2O"/>
    <ECEnumerator name="Air" value="it's air"/>
  </ECEnumeration>

  <ECStructClass typeName="Contact">
    <ECProperty propertyName="Name" typeName="string"/>
    <ECProperty propertyName="Since" typeName="dateTime"/>
    <ECProperty propertyName="OnCall" typeName="boolean"/>
  </ECStructClass>
  <ECStructClass typeName="Plate">
    <ECProperty propertyName="Serial" typeName="long"/>
    <ECProperty propertyName="At" typeName="point2d"/>
    <ECStructProperty propertyName="Maker" typeName="Contact"/>
    <ECArrayProperty propertyName="Marks" typeName="string"/>
  </ECStructClass>

  <ECEntityClass typeName="ITagged" modifier="Abstract">
    <ECCustomAttributes>
      <IsMixin xmlns="CoreCustomAttributes.01.00.03"><AppliesToEntityClass>bis:Element</AppliesToEntityClass></IsMixin>
    </ECCustomAttributes>
    <ECProperty propertyName="Tag" typeName="string"/>
    <ECProperty propertyName="Rank" typeName="int"/>
  </ECEntityClass>
  <ECEntityClass typeName="IUnused" modifier="Abstract">
    <ECCustomAttributes>
      <IsMixin xmlns="CoreCustomAttributes.01.00.03"><AppliesToEntityClass>bis:Element</AppliesToEntityClass></IsMixin>
    </ECCustomAttributes>
    <ECProperty propertyName="Nothing" typeName="string"/>
  </ECEntityClass>

  <ECEntityClass typeName="Device">
    <BaseClass>bis:PhysicalElement</BaseClass>
    <ECProperty propertyName="Power" typeName="double"/>
    <ECProperty propertyName="Active" typeName="boolean"/>
    <ECProperty propertyName="State" typeName="State"/>
    <ECProperty propertyName="Installed" typeName="dateTime">
      <ECCustomAttributes>
        <DateTimeInfo xmlns="CoreCustomAttributes.01.00.03"><DateTimeKind>Utc</DateTimeKind></DateTimeInfo>
      </ECCustomAttributes>
    </ECProperty>
    <ECNavigationProperty propertyName="Crew" relationshipName="CrewServicesDevices" direction="Backward"/>
  </ECEntityClass>
  <ECEntityClass typeName="Pump">
    <BaseClass>Device</BaseClass>
    <BaseClass>ITagged</BaseClass>
    <ECProperty propertyName="Medium" typeName="Medium"/>
    <ECProperty propertyName="Inlet" typeName="point3d"/>
    <ECProperty propertyName="Photo" typeName="binary"/>
    <ECStructProperty propertyName="Plate" typeName="Plate"/>
    <ECArrayProperty propertyName="Speeds" typeName="double"/>
    <ECArrayProperty propertyName="Visits" typeName="dateTime"/>
    <ECArrayProperty propertyName="Feet" typeName="point3d"/>
    <ECStructArrayProperty propertyName="Owners" typeName="Contact"/>
    <ECNavigationProperty propertyName="Spare" relationshipName="PumpHasSpare" direction="Forward"/>
  </ECEntityClass>
  <ECEntityClass typeName="BigPump">
    <BaseClass>Pump</BaseClass>
    <ECStructProperty propertyName="Motor" typeName="Plate"/>
    <ECStructProperty propertyName="Gear" typeName="Plate"/>
    <ECProperty propertyName="Outlet" typeName="point3d"/>
    <ECProperty propertyName="Stages" typeName="int"/>
    <ECProperty propertyName="Remark" typeName="string"/>
  </ECEntityClass>
  <ECEntityClass typeName="Valve">
    <BaseClass>Device</BaseClass>
    <ECProperty propertyName="Bore" typeName="int"/>
    <ECProperty propertyName="Order" typeName="string"/>
    <ECProperty propertyName="Due" typeName="dateTime">
      <ECCustomAttributes>
        <DateTimeInfo xmlns="CoreCustomAttributes.01.00.03"><DateTimeComponent>Date</DateTimeComponent></DateTimeInfo>
      </ECCustomAttributes>
    </ECProperty>
    <ECProperty propertyName="Opens" typeName="dateTime">
      <ECCustomAttributes>
        <DateTimeInfo xmlns="CoreCustomAttributes.01.00.03"><DateTimeComponent>TimeOfDay</DateTimeComponent></DateTimeInfo>
      </ECCustomAttributes>
    </ECProperty>
    <ECProperty propertyName="Checked" typeName="dateTime"/>
  </ECEntityClass>
  <ECEntityClass typeName="TaggedValve">
    <BaseClass>Valve</BaseClass>
    <BaseClass>ITagged</BaseClass>
  </ECEntityClass>
  <ECEntityClass typeName="Crew">
    <BaseClass>bis:DefinitionElement</BaseClass>
    <BaseClass>ITagged</BaseClass>
    <ECProperty propertyName="Size" typeName="int"/>
  </ECEntityClass>

  <ECEntityClass typeName="Reading">
    <BaseClass>bis:ElementMultiAspect</BaseClass>
    <ECProperty propertyName="Amount" typeName="double"/>
  </ECEntityClass>
  <ECEntityClass typeName="Warranty">
    <BaseClass>bis:ElementUniqueAspect</BaseClass>
    <ECProperty propertyName="Years" typeName="int"/>
  </ECEntityClass>

  <ECRelationshipClass typeName="CrewServicesDevices" strength="referencing" modifier="None">
    <Source multiplicity="(0..1)" roleLabel="services" polymorphic="true"><Class class="Crew"/></Source>
    <Target multiplicity="(0..*)" roleLabel="is serviced by" polymorphic="true"><Class class="Device"/></Target>
  </ECRelationshipClass>
  <ECRelationshipClass typeName="CrewServicesValves" strength="referencing" modifier="Sealed">
    <BaseClass>CrewServicesDevices</BaseClass>
    <Source multiplicity="(0..1)" roleLabel="services" polymorphic="true"><Class class="Crew"/></Source>
    <Target multiplicity="(0..*)" roleLabel="is serviced by" polymorphic="true"><Class class="Valve"/></Target>
  </ECRelationshipClass>
  <ECRelationshipClass typeName="PumpHasSpare" strength="referencing" modifier="Sealed">
    <Source multiplicity="(0..*)" roleLabel="has" polymorphic="true"><Class class="Pump"/></Source>
    <Target multiplicity="(0..1)" roleLabel="stands in for" polymorphic="true"><Class class="Pump"/></Target>
  </ECRelationshipClass>
  <ECRelationshipClass typeName="Feeds" strength="referencing" modifier="None">
    <BaseClass>bis:ElementRefersToElements</BaseClass>
    <Source multiplicity="(0..*)" roleLabel="feeds" polymorphic="true"><Class class="Device"/></Source>
    <Target multiplicity="(0..*)" roleLabel="is fed by" polymorphic="true"><Class class="Device"/></Target>
    <ECProperty propertyName="Flow" typeName="double"/>
  </ECRelationshipClass>
  <ECRelationshipClass typeName="PumpFeedsValves" strength="referencing" modifier="Sealed">
    <BaseClass>Feeds</BaseClass>
    <Source multiplicity="(0..*)" roleLabel="feeds" polymorphic="true"><Class class="Pump"/></Source>
    <Target multiplicity="(0..*)" roleLabel="is fed by" polymorphic="true"><Class class="Valve"/></Target>
    <ECProperty propertyName="Pipe" typeName="string"/>
  </ECRelationshipClass>

  <ECEntityClass typeName="StrongDevice" modifier="Abstract">
    <ECCustomAttributes>
      <QueryView xmlns="ECDbMap.02.00.04">
        <Query>
          SELECT d.ECInstanceId, ec_classid('Works', 'StrongDevice') ECClassId, d.CodeValue Name, d.Power / 1000 Kilowatts
          FROM Works.Device d WHERE d.Power &gt; 100
        </Query>
      </QueryView>
    </ECCustomAttributes>
    <ECProperty propertyName="Name" typeName="string"/>
    <ECProperty propertyName="Kilowatts" typeName="double"/>
  </ECEntityClass>
</ECSchema>
