<?xml version="1.0" encoding="ISO-8859-1"?>
<ECSchema schemaName="T" alias="t" version="1.0" xmlns="http://www.bentley.com/schemas/Bentley.ECXML.3.1">
<ECEnumeration typeName="E" backingTypeName="string"><ECEnumerator value="1 a"/></ECEnumeration>
<KindOfQuantity typeName="K" persistenceUnit="M(real)" relativeError="1" presentationUnits="FT(fi8);MU"/>
</ECSchema>
