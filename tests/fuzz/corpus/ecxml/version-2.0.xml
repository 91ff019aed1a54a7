<ECSchema schemaName="T" nameSpacePrefix="t" version="1.1" xmlns="http://www.bentley.com/schemas/Bentley.ECXML.2.0">
<ECClass typeName="A" isCustomAttributeClass="True"><ECProperty propertyName="P" typeName="string"/></ECClass>
</ECSchema>
