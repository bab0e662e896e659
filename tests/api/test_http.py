"""Problems, and the OpenAPI document against the daemon that serves it."""
import http.client
import json
import re

import jsonschema
import pytest

from program import EXAMPLES, ROOT, TIMEOUT, dam_break


@pytest.fixture(scope="module")
def job(api):
    return api.finish(dam_break())


@pytest.mark.parametrize("method, path, body, status, words", [
    ("POST", "/v1/jobs", '{\n"a": }', 400, "line 2, column 6"),
    ("POST", "/v1/jobs", b"\xff\xfe", 400, "not valid JSON"),
    ("POST", "/v1/jobs", None, 400, "not valid JSON"),
    ("POST", "/v1/import", "time,flow0,160,2", 422, "--data-binary"),
    ("POST", "/v1/check", {}, 422, "2 faults"),
    ("GET", "/v2", None, 404, "no such route"),
    ("GET", "/v1/jobs/" + "x" * 500, None, 404, "no such job"),
    ("PUT", "/v1/jobs", None, 405, "POST, GET"),
    ("GET", "/v1/jobs?status=done", None, 400, "succeeded"),
    ("GET", "/v1/jobs?limit=0", None, 400, "from 1 to 1000"),
    ("GET", "/v1/jobs?label=x", None, 400, "key:value"),
    ("GET", "JOB?wait=nan", None, 400, "wait"),
    ("GET", "JOB/profiles?tiem=3", None, 400, 'Did you mean "time"?'),
    ("GET", "JOB/profiles?time=3&time=4", None, 400, "once"),
    ("GET", "JOB/profiles?format=%ff", None, 400, "csv"),
    ("GET", "JOB/hydrographs?from=noon", None, 400, "RFC 3339"),
    ("GET", "JOB/hydrographs?gauge=Atlantis", None, 404, "Atlantis"),
])
def test_problems(api, job, method, path, body, status, words):
    reply = api.request(method, path.replace("JOB", job), body)
    assert (reply.status, reply.json["status"]) == (status, status)
    assert reply.headers["Content-Type"] == "application/problem+json"
    assert words in reply.json["detail"]


def test_a_form_is_not_taken_for_a_file(api):
    reply = api.request("POST", "/v1/import", "--a\r\n\r\ntime,flow\n0,1\n60,2\n--a--",
                        {"Content-Type": "multipart/form-data; boundary=a"})
    assert reply.status == 400 and "Send the file itself" in reply.json["detail"]
    assert api.submit(dam_break(), headers={"Content-Type": "multipart/form-data"})


def test_a_body_that_is_too_large(api):
    declared = api.request("POST", "/v1/jobs", headers={"Content-Length": str(1 << 30)})
    chunked = api.request("POST", "/v1/jobs", (b" " * (1 << 20) for _ in range(33)))
    assert declared.status == chunked.status == 413


def test_one_connection_serves_many_requests(api, job):
    connection = http.client.HTTPConnection("127.0.0.1", api.port, timeout=TIMEOUT)
    for method, path in [("GET", job + "/events"), ("HEAD", job + "/profiles"),
                         ("GET", job + "/profiles"), ("GET", job)] * 2:
        connection.request(method, path)
        response = connection.getresponse()
        assert response.status == 200 and bool(response.read()) == (method == "GET")
    connection.close()


def test_examples_and_descriptions_are_the_files_of_the_source(api):
    assert [each["id"] for each in api.get("/v1/examples")["examples"]] == [
        path.stem for path in EXAMPLES]
    for route, path in (("examples/dam-break", "examples/dam-break.json"),
                        ("openapi.json", "schema/openapi.json"),
                        ("scenario.schema.json", "schema/scenario.schema.json")):
        assert api.get("/v1/" + route) == json.loads((ROOT / path).read_text())


OPENAPI = json.loads((ROOT / "schema" / "openapi.json").read_text())
OPERATIONS = {(method.upper(), path): operation for path, item in OPENAPI["paths"].items()
              for method, operation in item.items()}


def resolved(value):
    """With references filled in, and no member allowed that is not described."""
    if isinstance(value, list):
        return [resolved(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "$ref" in value:
        if not value["$ref"].startswith("#"):
            return {"required": ["channel"]}
        _, _, kind, name = value["$ref"].split("/")
        return resolved(OPENAPI["components"][kind][name])
    closed = {"additionalProperties": False} if "properties" in value else {}
    return {**closed, **{key: resolved(item) for key, item in value.items()}}


def test_every_route_is_described():
    routes = re.findall(r'\{"([A-Z]+)",\s+"(/[^"]*)"', (ROOT / "api" / "routes.c").read_text())
    assert {(method, path.replace("**", "*")) for method, path in routes} == {
        (method, re.sub(r"\{\w+\}", "*", path)) for method, path in OPERATIONS}


@pytest.mark.parametrize("method, path", OPERATIONS)
def test_answers_are_as_described(api, method, path):
    operation = resolved(OPERATIONS[method, path])
    parameters = {each["name"] for each in operation.get("parameters", []) if each["in"] == "query"}
    scenario = {**api.get("/v1/examples/flood-day-failure"),
                "grid": {"cells": 20, "check": True},
                "ensemble": {"members": 3, "vary": [
                    {"path": "/gravity", "distribution": "values", "values": [9.8, 9.9, -1]}]}}
    real = path.format(id=api.finish(scenario).split("/")[-1], example="dam-break",
                       file="form/form.js")
    advice = api.request(method, real + "?x=1").json["detail"].partition("one of: ")[2]
    assert set(re.findall(r"[\w-]+", advice)) == parameters

    bodies = [dam_break(), {}, "{"] if "requestBody" in operation else [None]
    if path == "/v1/import":
        bodies[0] = "time,flow\n0,1"
    targets = [real, path.format(id="none", example="none", file="none")]
    targets += [f"{real}?format={name}" for name in ("csv", "rows") if "format" in parameters]
    replies = [api.request(method, target, body) for target in targets for body in bodies]
    assert replies[0].status < 300
    for reply in replies:
        described = operation["responses"][str(reply.status)]
        if reply.status != 204:
            kind = reply.headers["Content-Type"].split(";")[0]
            jsonschema.Draft202012Validator(described["content"][kind]["schema"]).validate(
                reply.json if kind.endswith("json") else reply.text)
