"""Random changes to a JSON document, most of which keep its types."""

import json

_ALIKE = {
    str: ["", "x", "-", "voter-x", "coercer", "the voter", "`", "\u202e\x00", "W" * 5_000],
    int: [0, 1, -1, 2**53 - 1, 10**30],
    float: [0.0, 1.0, 5e-324, 1e308, float("inf")],
    bool: [True, False],
    list: [[]],
    dict: [{}],
}
_ANY = [None, 0, "", [], {}, [[[[]]]]]


def mutated_json(text, stream):
    """The document with one part replaced, removed or repeated, at any depth."""
    root = holder = json.loads(text)
    while True:
        key = stream.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if not (isinstance(holder[key], dict | list) and holder[key]) or stream.random() < 0.2:
            break
        holder = holder[key]
    roll = stream.random()
    if roll < 0.1:
        del holder[key]
    elif roll < 0.2 and isinstance(holder, list):
        holder.append(holder[key])
    else:
        holder[key] = stream.choice(_ALIKE.get(type(holder[key]), _ANY) if roll < 0.85 else _ANY)
    return json.dumps(root)


def with_value(data, path, value):
    """Nested lists and tables, with a value set at a path."""
    part = data
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    return data
