<?xml version="1.0" encoding="UTF-8"?>
<!-- One of everything that ECXML 3.2 can say. The references go by other aliases than their own on purpose. -->
<ECSchema schemaName="Sampler" alias="smp" version="01.02.03" displayLabel="Café sampler" description="Tea &amp; &quot;cake&quot;" xmlns="http://www.bentley.com/schemas/Bentley.ECXML.3.2">
    <ECSchemaReference name="BisCore" version="01.00.16" alias="core"/>
    <ECSchemaReference name="CoreCustomAttributes" version="01.00.03" alias="ca"/>
    <ECSchemaReference name="Units" version="01.00.00" alias="un"/>
    <ECSchemaReference name="Formats" version="01.00.00" alias="fm"/>
    <ECCustomAttributes>
        <Note xmlns="Sampler.01.02.03"><Text><![CDATA[a < b]]></Text></Note>
    </ECCustomAttributes>
    <ECCustomAttributeClass typeName="Note" modifier="Sealed" appliesTo="Schema, AnyProperty">
        <ECProperty propertyName="Text" typeName="string"/>
    </ECCustomAttributeClass>
    <UnitSystem typeName="KITCHEN"/>
    <Phenomenon typeName="STRENGTH" definition="un:NUMBER" displayLabel="Strength"/>
    <Unit typeName="CUP" phenomenon="un:VOLUME" unitSystem="KITCHEN" definition="un:LITRE" numerator="1" denominator="4"/>
    <Unit typeName="WARMTH" phenomenon="un:TEMPERATURE" unitSystem="KITCHEN" definition="un:K" offset="300.5"/>
    <InvertedUnit typeName="RUN" invertsUnit="un:M_PER_M" unitSystem="KITCHEN"/>
    <Constant typeName="DOZEN" phenomenon="un:NUMBER" definition="un:ONE" numerator="12"/>
    <Format typeName="Cups" type="fractional" precision="4" formatTraits="showUnitLabel|keepSingleZero" uomSeparator="">
        <Composite spacer="-" includeZero="false">
            <Unit label="l">un:LITRE</Unit>
            <Unit>CUP</Unit>
        </Composite>
    </Format>
    <Format typeName="Tiny" type="scientific" scientificType="zeroNormalized" precision="3" showSignOption="signAlways" decimalSeparator="," thousandSeparator="." minWidth="4"/>
    <KindOfQuantity typeName="VOLUME" persistenceUnit="un:CUB_M" relativeError="1e-4" presentationUnits="Cups;fm:DefaultRealU(2)[un:LITRE|l;]"/>
    <PropertyCategory typeName="Brewing" priority="20"/>
    <ECEnumeration typeName="Leaf" backingTypeName="int" isStrict="false">
        <ECEnumerator name="Green" value="1" displayLabel="Green tea"/>
        <ECEnumerator name="Black" value="-2" description="Fully oxidised"/>
    </ECEnumeration>
    <ECEnumeration typeName="Glaze" backingTypeName="string">
        <ECEnumerator name="Matt" value="matt finish"/>
    </ECEnumeration>
    <ECStructClass typeName="Mark">
        <ECProperty propertyName="At" typeName="point2d"/>
    </ECStructClass>
    <ECEntityClass typeName="IWashable" modifier="Abstract">
        <ECCustomAttributes>
            <IsMixin xmlns="CoreCustomAttributes.01.00.03"><AppliesToEntityClass>PhysicalThing</AppliesToEntityClass></IsMixin>
        </ECCustomAttributes>
        <ECProperty propertyName="Washed" typeName="dateTime"/>
    </ECEntityClass>
    <ECEntityClass typeName="Pot" modifier="sealed" displayLabel="Tea pot">
        <BaseClass>PhysicalThing</BaseClass>
        <BaseClass>IWashable</BaseClass>
        <ECProperty propertyName="Volume" typeName="double" kindOfQuantity="VOLUME" category="Brewing" priority="7" minimumValue="0" maximumValue="2.5"/>
        <ECProperty propertyName="Leaf" typeName="Leaf" readOnly="True"/>
        <ECProperty propertyName="Recipe" typeName="string" extendedTypeName="Json" minimumLength="2" maximumLength="200">
            <ECCustomAttributes>
                <Note xmlns="Sampler.01.02.03"><Text>secret</Text></Note>
            </ECCustomAttributes>
        </ECProperty>
        <ECArrayProperty propertyName="Glazes" typeName="Glaze" minOccurs="1" maxOccurs="unbounded"/>
        <ECStructProperty propertyName="Stamp" typeName="Mark"/>
        <ECStructArrayProperty propertyName="Chips" typeName="Mark"/>
        <ECNavigationProperty propertyName="Tray" relationshipName="TrayCarriesPots" direction="backward"/>
    </ECEntityClass>
    <ECEntityClass typeName="PhysicalThing">
        <BaseClass>core:PhysicalElement</BaseClass>
    </ECEntityClass>
    <ECRelationshipClass typeName="TrayCarriesPots" modifier="None" strength="embedding">
        <Source multiplicity="(0..1)" roleLabel="carries" polymorphic="true" abstractConstraint="core:PhysicalElement">
            <Class class="PhysicalThing"/>
        </Source>
        <Target multiplicity="(0..*)" roleLabel="stands on" polymorphic="false">
            <Class class="Pot"/>
        </Target>
    </ECRelationshipClass>
</ECSchema>
