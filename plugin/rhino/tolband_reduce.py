#! python 3
"""Rhino 8 command: lowers the degree of the selected objects, in one undo step.

It needs `tolband serve` to be running. Start it with  _-ScriptEditor _R "tolband_reduce.py"
"""
import decimal
import json
import os
import urllib.error
import urllib.request

SERVER = os.environ.get("TOLBAND_URL", "http://127.0.0.1:5000")
BOUND_KEY = "tolband.bound"


class ServerError(Exception):
    """Its text is for the user."""


def reduce_on_server(archives, degree, tolerance, polynomial, units, server=SERVER, angle_tolerance=0):
    """Takes objects as JSON archives. Returns an (archive, bound) for each, and the server's messages."""
    inputs = {"Geometry": archives, "Degree": [degree], "Tolerance": [tolerance], "Polynomial": [polynomial]}
    values = [{"ParamName": name, "InnerTree": {"{0}": [{"data": item} for item in items]}} for name, items in inputs.items()]
    body = json.dumps({"pointer": "reduce", "modelunits": units, "angletolerance": angle_tolerance, "values": values}).encode()
    headers = {"Content-Type": "application/json", "RhinoComputeKey": os.environ.get("TOLBAND_API_KEY", "")}
    # The model goes straight to the server, past any proxy that the system has set.
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(urllib.request.Request(server.rstrip("/") + "/solve", body, headers), timeout=600) as response:
            reply = json.load(response)
    except urllib.error.HTTPError as error:
        try:
            raise ServerError("; ".join(json.load(error)["errors"])) from None
        except (ValueError, KeyError):
            raise ServerError(f"{server} is not a tolband server (HTTP {error.code})") from None
    except OSError as error:
        raise ServerError(f"no answer from {server}: start it with `npx tolband serve` ({error})") from None
    outputs = {value["ParamName"]: [item["data"] for item in value["InnerTree"]["{0}"]] for value in reply["values"]}
    return list(zip(outputs["Result"], map(float, outputs["Bound"]))), reply["errors"] + reply["warnings"]


def summary(bounds, units):
    """A bound of 0 means unchanged. The largest is rounded up, so that what is shown is still a bound."""
    changed = sum(bound > 0 for bound in bounds)
    if not changed:
        return "tolband changed nothing."
    largest = decimal.Context(prec=3, rounding=decimal.ROUND_CEILING).create_decimal(repr(max(bounds)))
    return f"tolband reduced {changed} of {len(bounds)}. Proved: no point has moved more than {largest:g} {units.lower()}."


def total_bound(recorded, bound):
    """Adds to what an earlier reduction recorded."""
    try:
        return repr(float(recorded) + bound)
    except (TypeError, ValueError):
        return repr(bound)


def main():
    import Rhino
    import rhinoscriptsyntax as rs
    import scriptcontext

    doc = scriptcontext.doc
    kinds = rs.filter.curve | rs.filter.surface | rs.filter.polysurface | rs.filter.extrusion
    ids = rs.GetObjects("Select the objects to reduce", kinds, preselect=True)
    degree = ids and rs.GetInteger("Highest degree", 3, 1, 64)
    tolerance = degree and rs.GetReal("Tolerance", doc.ModelAbsoluteTolerance / 4, 0)
    options = tolerance and rs.GetBoolean("Weights", [("Polynomial", "No", "Yes")], [False])
    if not options:
        return

    units = doc.ModelUnitSystem.ToString()
    archives = [doc.Objects.FindId(each).Geometry.ToJSON(Rhino.FileIO.SerializationOptions()) for each in ids]
    try:
        results, messages = reduce_on_server(archives, degree, tolerance, bool(options[0]), units,
                                             angle_tolerance=doc.ModelAngleToleranceDegrees)
    except ServerError as error:
        rs.MessageBox(str(error), 16, "tolband")
        return

    bounds = []
    # Inside a running command this gives 0, and that command is the undo step.
    record = doc.BeginUndoRecord("tolband reduce")
    try:
        for each, (archive, bound) in zip(ids, results):
            replaced = bound > 0 and doc.Objects.Replace(each, Rhino.Runtime.CommonObject.FromJSON(archive), False)
            if replaced:
                attributes = doc.Objects.FindId(each).Attributes.Duplicate()
                attributes.SetUserString(BOUND_KEY, total_bound(attributes.GetUserString(BOUND_KEY), bound))
                doc.Objects.ModifyAttributes(each, attributes, True)
            elif bound > 0:
                messages.append(f"Rhino did not replace {each}")
            bounds.append(bound if replaced else 0)
    finally:
        if record:
            doc.EndUndoRecord(record)
    doc.Views.Redraw()
    print("\n".join(messages + [summary(bounds, units)]))


if __name__ == "__main__":
    main()
