<ECSchema schemaName="T" alias="t" version="1.0.0" xmlns="http://www.bentley.com/schemas/Bentley.ECXML.3.2">
<UnitSystem typeName="S"/><Phenomenon typeName="P" definition="P"/>
<Unit typeName="U" phenomenon="P" unitSystem="S" definition="U" numerator="2" offset="1"/>
<Constant typeName="C" phenomenon="P" definition="[t:C]*U(-1)"/><InvertedUnit typeName="I" invertsUnit="U" unitSystem="S"/>
<Format typeName="F" type="station" precision="2" stationOffsetSize="2" formatTraits="zeroEmpty|trailZeroes"><Composite spacer="-"><Unit label="u">U</Unit></Composite></Format>
<KindOfQuantity typeName="K" persistenceUnit="U" relativeError="1" presentationUnits="F(2)[t:U|x];F"/>
</ECSchema>
