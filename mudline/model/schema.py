"""A JSON Schema of the case file, for editors. Mudline itself also checks what spans several keys."""

from typing import Any

from mudline.model.case import Case
from mudline.model.units import unit_of

_WITH_UNIT = {"type": "string", "pattern": r"^\s*[-+]?[0-9.]+([eE][-+]?[0-9]+)?\s*[^\s0-9.,]"}
_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}


def case_schema() -> dict[str, Any]:
    schema = Case.model_json_schema()
    for name, table in (*schema["$defs"].items(), ("Case", schema)):
        for key, entry in table["properties"].items():
            unit = "m or rad" if key == "displacement" else unit_of(name, key)
            entry = table["properties"][key] = _for_toml(entry, unit is not None)
            if unit is not None:
                entry["description"] = f"In {unit}, or as text with a unit." if unit else "A plain ratio."
            if key in ("type", "shape"):
                table["required"] = [*table.get("required", []), key]
    for table, key in (("Support", "fix"), ("Envelope", "planes")):
        keys = schema["$defs"][table]["properties"]
        keys[key] = {"anyOf": [keys[key], {"const": "all"} if key == "fix" else keys[key]["items"]]}
    about = {"title": "Mudline case", "description": "Soil, foundations, loads and analyses, in kN, m, kPa, t and s."}
    return {"$schema": "http://json-schema.org/draft-07/schema#", **schema, **about}


def _for_toml(entry: Any, measured: bool) -> Any:
    """With no null, with a tuple's items in the older spelling that editors know, and with units allowed."""
    if not isinstance(entry, dict):
        return [_for_toml(item, measured) for item in entry] if isinstance(entry, list) else entry
    entry = {
        (_BOUNDS | {"prefixItems": "items"}).get(key, key): value if key == "default" else _for_toml(value, measured)
        for key, value in entry.items()
        if key != "title" and value is not None
    }
    if "anyOf" in entry:
        entry["anyOf"] = [choice for choice in entry["anyOf"] if choice.get("type") != "null"]
    if measured and entry.get("type") == "number":
        default = {"default": entry.pop("default")} if "default" in entry else {}
        return {"anyOf": [entry, _WITH_UNIT], **default}
    return entry
