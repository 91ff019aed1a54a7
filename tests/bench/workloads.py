"""The benchmark's sources and connectors: a pipe network of zones, fittings and the links between them."""
import csv
import json
import zipfile
from pathlib import Path
from typing import Callable, Iterable, Iterator
from xml.sax.saxutils import escape

Row = dict[str, object]
Tables = dict[str, Callable[[], Iterable[Row]]]

VENDORS = ("Norrfält", "Kessel & Rohr", "Tubería del Sur", "Valve Works")
HEAD = """connector: {name: bench, version: 1.0.0}
dynamicSchema: {name: Network, alias: net}
nodes:
  Pipes: {kind: model, modelClass: BisCore:PhysicalModel}
  data: {kind: loader, path: none.json, defaultPrimaryKey: id}
"""
NETWORK = (
    HEAD
    + """  Looks: {kind: model, modelClass: BisCore:DefinitionModel}
  look: {kind: element, model: Looks, dmo: {irEntity: look, ecElement: BisCore:SpatialCategory}}
  zone:
    {kind: element, model: Pipes, category: look,
     dmo: {irEntity: zone, categoryAttr: look, ecElement: {name: Zone, baseClass: BisCore:PhysicalElement}}}
  joint:
    {kind: relationship, source: fitting, target: fitting,
     dmo: {irEntity: joint, fromAttr: inlet, toAttr: outlet,
           ecRelationship: {name: Joint, baseClass: BisCore:ElementRefersToElements}}}
  fitting:
    kind: element
    parent: zone
    category: look
    dmo:
      irEntity: fitting
      parentAttr: zone
      categoryAttr: look
      ecElement:
        name: Fitting
        baseClass: BisCore:PhysicalElement
        properties: {Serial: string, Vendor: string, Mass: double, Bore: int, Lagged: boolean, Fitted: dateTime}
"""
)
DRAWN = (
    NETWORK
    + """      placement: {x: mass, y: bore, z: 0}
      geometry: [{cylinder: {radius: 0.1, height: bore}}]
"""
)
CHAIN = (
    HEAD
    + """  part:
    {kind: element, model: Pipes, parent: part,
     dmo: {irEntity: part, parentAttr: up, ecElement: Generic:PhysicalObject}}
"""
)
MAINS = (
    HEAD
    + """  main:
    kind: element
    model: Pipes
    dmo:
      irEntity: mains
      ecElement: {name: Main, baseClass: BisCore:PhysicalElement, properties: {Material: string, Diameter: int}}
      placement: {feature: geometry}
      geometry: [{pipe: {radius: diameter / 2000.0}}]
"""
)


def key(number: int) -> str:
    """Distinct, and in no order, as real keys are."""
    return f"{number * 0x5851F42D % 2**32:08x}"


def network(size: int, present: Callable[[int], bool] = lambda _: True, revised: bool = False) -> Tables:
    """`size` fittings and as many joints. A revision edits 0.6% of the fittings, removes 0.2% and adds 0.2%."""
    zones = max(size // 100, 1)
    end = size + size // 500 * revised

    def exists(number: int) -> bool:
        return present(number) and not (revised and number % 500 == 250)

    def fittings() -> Iterator[Row]:
        for n in filter(exists, range(end)):
            yield {
                "id": key(n),
                "zone": f"z{n % zones}",
                "look": f"l{n % 10}",
                "serial": f"SN{n:07}",
                "vendor": VENDORS[n % 4],
                "mass": n * 7 % 4001 / 8 + (revised and n % 500 < 3),
                "bore": 15 + n % 600,
                "lagged": n % 3 == 0,
                "fitted": f"{1980 + n % 45}-{n % 12 + 1:02}-{n % 27 + 1:02}T14:00:00",
            }

    def joints() -> Iterator[Row]:
        for n in filter(exists, range(end)):
            if exists(outlet := (n * 17 + 2) % size):
                yield {"id": f"j{n}", "inlet": key(n), "outlet": key(outlet)}

    return {
        "look": lambda: ({"id": f"l{n}"} for n in range(10)),
        "zone": lambda: ({"id": f"z{n}", "look": "l0"} for n in range(zones)),
        "fitting": fittings,
        "joint": joints,
    }


def mains(size: int) -> Tables:
    """Lines of five points, with a bend at each inner one, in a town on the British National Grid."""

    def row(number: int) -> Row:
        east, north = 420_000 + number % 400 * 50, 280_000 + number // 400 % 4000 * 50
        points = (f"{east + 10 * step} {north + step % 2 * (2 + number % 7)}" for step in range(5))
        return {
            "id": key(number),
            "material": ("iron", "steel", "PVC")[number % 3],
            "diameter": 100 + 50 * (number % 5),
            "WKT": f"LINESTRING ({', '.join(points)})",
        }

    return {"mains": lambda: map(row, range(size))}


def chain(depth: int) -> Tables:
    """Each row comes before its parent."""
    return {"part": lambda: ({"id": key(n), "up": key(n + 1) if n + 1 < depth else None} for n in range(depth))}


def many_nodes(count: int, rows: int) -> tuple[str, Tables]:
    node = (
        "  n{0}: {{kind: element, model: Pipes, dmo: {{irEntity: e{0}, ecElement: "
        "{{name: C{0}, baseClass: BisCore:PhysicalElement, properties: {{Bore: int}}}}}}}}\n"
    )
    return (
        HEAD + "".join(node.format(n) for n in range(count)),
        {f"e{n}": lambda: ({"id": key(row), "bore": row} for row in range(rows)) for n in range(count)},
    )


def write_json(path: Path, tables: Tables) -> Path:
    with path.open("w", encoding="utf-8") as file:
        for index, (name, rows) in enumerate(tables.items()):
            file.write(f'{"]," if index else "{"}"{name}": [\n')
            file.writelines(
                ("," if n else "") + json.dumps(row, ensure_ascii=False) + "\n" for n, row in enumerate(rows())
            )
        file.write("]}")
    return path


def grid(rows: Iterable[Row]) -> Iterator[Iterable[object]]:
    for index, row in enumerate(rows):
        if index == 0:
            yield row.keys()
        yield row.values()


def write_csv(folder: Path, tables: Tables) -> Path:
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(grid(rows()))
    return folder


def write_postgres(path: Path, tables: Tables) -> Path:
    """A script for psql. The tables are vacuumed, as those of a server in use are."""
    types = {"mass": "float8", "bore": "int", "lagged": "boolean", "fitted": "timestamp"}
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("\\encoding UTF8\n")
        for name, rows in tables.items():
            lines = grid(rows())
            columns = ", ".join(f"{column} {types.get(str(column), 'text')}" for column in next(lines))
            file.write(f"CREATE TABLE {name} ({columns});\nCOPY {name} FROM STDIN CSV;\n")
            csv.writer(file, lineterminator="\n").writerows(lines)
            file.write("\\.\n")
        file.write("VACUUM ANALYZE;\nCHECKPOINT;\n")
    return path


def write_xlsx(path: Path, tables: Tables) -> Path:
    """With shared strings, as Excel saves it."""
    main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    package = "http://schemas.openxmlformats.org/package/2006/relationships"
    strings: dict[str, int] = {}

    def cell(value: object) -> str:
        if isinstance(value, str):
            return f'<c t="s"><v>{strings.setdefault(value, len(strings))}</v></c>'
        return f'<c t="b"><v>{value:d}</v></c>' if isinstance(value, bool) else f"<c><v>{value}</v></c>"

    def relationships(targets: dict[str, str]) -> str:
        items = (
            f'<Relationship Id="r{n}" Type="{kinds}/{kind}" Target="{to}"/>'
            for n, (to, kind) in enumerate(targets.items())
        )
        return f'<Relationships xmlns="{package}">{"".join(items)}</Relationships>'

    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for name, rows in tables.items():
            lines = "".join(f'<row>{"".join(map(cell, row))}</row>' for row in grid(rows()))
            book.writestr(f"xl/{name}.xml", f"<worksheet {main}><sheetData>{lines}</sheetData></worksheet>")
        sheets = "".join(f'<sheet name="{name}" sheetId="{n + 1}" r:id="r{n}"/>' for n, name in enumerate(tables))
        book.writestr("xl/workbook.xml", f'<workbook {main} xmlns:r="{kinds}"><sheets>{sheets}</sheets></workbook>')
        book.writestr(
            "xl/strings.xml", f'<sst {main}>{"".join(f"<si><t>{escape(text)}</t></si>" for text in strings)}</sst>'
        )
        book.writestr(
            "xl/_rels/workbook.xml.rels",
            relationships({**{f"{name}.xml": "worksheet" for name in tables}, "strings.xml": "sharedStrings"}),
        )
        book.writestr("_rels/.rels", relationships({"xl/workbook.xml": "officeDocument"}))
    return path
