<?xml version="1.0" encoding="UTF-8"?>
<!-- A hierarchy and its relationships, for the tests that give some of its classes an unknown map strategy. -->
<ECSchema schemaName="Staff" alias="ts" version="01.00.00" xmlns="http://www.bentley.com/schemas/Bentley.ECXML.3.2">
  <ECSchemaReference name="BisCore" version="01.00.16" alias="bis"/>

  <ECEntityClass typeName="Employee">
    <BaseClass>bis:DefinitionElement</BaseClass>
    <ECProperty propertyName="EmployeeId" typeName="int"/>
    <ECNavigationProperty propertyName="Company" relationshipName="EmployeeWorksAtCompany" direction="Forward"/>
  </ECEntityClass>
  <ECEntityClass typeName="Engineer">
    <BaseClass>Employee</BaseClass>
    <ECProperty propertyName="TeamName" typeName="string"/>
  </ECEntityClass>
  <ECEntityClass typeName="Manager">
    <BaseClass>Engineer</BaseClass>
    <ECProperty propertyName="NoOfEmployeesManaged" typeName="int"/>
  </ECEntityClass>
  <ECEntityClass typeName="Company">
    <BaseClass>bis:DefinitionElement</BaseClass>
    <ECProperty propertyName="CompanyName" typeName="string"/>
    <ECNavigationProperty propertyName="Engineers" relationshipName="CompanyHasEngineers" direction="Forward"/>
  </ECEntityClass>

  <ECRelationshipClass typeName="EmployeeWorksAtCompany" strength="referencing" modifier="Sealed">
    <Source multiplicity="(0..*)" roleLabel="works at" polymorphic="false"><Class class="Employee"/></Source>
    <Target multiplicity="(1..1)" roleLabel="employs" polymorphic="false"><Class class="Company"/></Target>
  </ECRelationshipClass>
  <ECRelationshipClass typeName="CompanyHasEngineers" strength="referencing" modifier="Sealed">
    <Source multiplicity="(0..*)" roleLabel="has" polymorphic="false"><Class class="Company"/></Source>
    <Target multiplicity="(1..1)" roleLabel="is with" polymorphic="false"><Class class="Engineer"/></Target>
  </ECRelationshipClass>
</ECSchema>
