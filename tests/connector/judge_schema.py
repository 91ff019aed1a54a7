"""Hold the shipped connectors, and some wrong ones, to docs/connector.schema.json with a real validator."""

import json
import sys
from pathlib import Path

import jsonschema  # type: ignore
import yaml  # type: ignore

WRONG_NODES = [
    "{kind: elephant}",
    "{modelClass: BisCore:PhysicalModel}",
    "{kind: model}",
    "{kind: model, modelClass: BisCore:PhysicalModel, path: a.csv}",
    "{kind: loader, entities: {a: {optional: maybe}}}",
    "{kind: element, model: m, dmo: {irEntity: a}}",
    "{kind: element, model: m, dmo: {irEntity: a, ecElement: {name: A}}}",
    "{kind: element, model: m, dmo: {irEntity: a, ecElement: a.B, fromAttr: c}}",
    "{kind: element, model: m, dmo: {irEntity: a, ecElement: a.B, geometry: [{sphere: {}}]}}",
]


def faults(root: Path) -> list[str]:
    schema = json.loads((root / "docs/connector.schema.json").read_text(encoding="utf-8"))
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)

    shipped = sorted(root.glob("connectors/*.yaml"))
    found = [] if shipped else ["there are no connectors"]
    for path in [*shipped, *sorted(root.glob("tests/fuzz/corpus/connector/valid-*"))]:
        for error in validator.iter_errors(yaml.safe_load(path.read_text(encoding="utf-8"))):
            found.append(f"{path}: {'.'.join(map(str, error.absolute_path))}: {error.message}")
    for node in WRONG_NODES:
        if validator.is_valid({"connector": {"name": "test"}, "nodes": {"a": yaml.safe_load(node)}}):
            found.append(f"the schema takes {node}")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or None)
