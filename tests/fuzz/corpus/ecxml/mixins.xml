<ECSchema schemaName="T" alias="t" version="1.0.0" xmlns="http://www.bentley.com/schemas/Bentley.ECXML.3.3">
<ECEntityClass typeName="A"><ECCustomAttributes><ClassMap xmlns="ECDbMap.2.0"><MapStrategy>NotMapped</MapStrategy></ClassMap></ECCustomAttributes></ECEntityClass>
<ECEntityClass typeName="I"><ECCustomAttributes><IsMixin xmlns="CoreCustomAttributes.1.0"><AppliesToEntityClass>t:A</AppliesToEntityClass></IsMixin></ECCustomAttributes><ECProperty propertyName="P" typeName="int"/></ECEntityClass>
<ECEntityClass typeName="B"><BaseClass>A</BaseClass><BaseClass>I</BaseClass></ECEntityClass>
</ECSchema>
