<ECSchema schemaName="BisCore" alias="bis" version="1.0.0" xmlns="http://www.bentley.com/schemas/Bentley.ECXML.3.2">
<ECCustomAttributeClass typeName="N" appliesTo="Schema,AnyClass"><ECProperty propertyName="T" typeName="string"/></ECCustomAttributeClass>
<ECCustomAttributes><N xmlns="BisCore.1.0"><T>x</T></N></ECCustomAttributes>
<ECEnumeration typeName="E" backingTypeName="int" isStrict="false"><ECEnumerator name="A" value="1"/><ECEnumerator name="B" value="2"/></ECEnumeration>
<PropertyCategory typeName="C" priority="1"/>
<ECStructClass typeName="S"><ECArrayProperty propertyName="X" typeName="E" minOccurs="1" maxOccurs="3"/></ECStructClass>
<ECEntityClass typeName="A" modifier="Abstract"><ECProperty propertyName="P" typeName="int" category="C" minimumValue="1"/><ECStructProperty propertyName="Q" typeName="S"/></ECEntityClass>
<ECEntityClass typeName="B"><BaseClass>A</BaseClass><ECProperty propertyName="P" typeName="int"/><ECNavigationProperty propertyName="N" relationshipName="R" direction="Backward"/></ECEntityClass>
<ECRelationshipClass typeName="R" modifier="None" strength="embedding"><Source multiplicity="(0..1)" polymorphic="true" roleLabel="a" abstractConstraint="A"><Class class="A"/></Source><Target multiplicity="(0..*)" polymorphic="true" roleLabel="b"><Class class="B"/></Target></ECRelationshipClass>
<ECRelationshipClass typeName="T" modifier="Sealed" strength="embedding"><BaseClass>R</BaseClass><Source multiplicity="(1..1)" polymorphic="false" roleLabel="a"><Class class="B"/></Source><Target multiplicity="(0..2)" polymorphic="true" roleLabel="b"><Class class="bis:B"/></Target></ECRelationshipClass>
</ECSchema>
