#!/usr/bin/env python3
"""mock_hub.py: iModelHub, its sign-in server and its storage, on two ports of 127.0.0.1.

It prints its address, and ends with its standard input. In interop/publish.test.js, Bentley's client uses it.
Each folder is a hub of its own, at ADDRESS/FOLDER/-/imodels and ADDRESS/FOLDER/-/token. There the mock writes

    steps           the name of each request: token, create, blob, block, list, complete, wait, imodel or other;
                    with a `!` if credentials came to the storage, or to the port of the storage
    requests.jsonl  each request in full, but for the bytes of the file
    uploaded.bim    the file

and first reads `script`, if there is one. A line of it is `set NAME VALUE`, for one of SETTINGS; or `STEP ACTION`,
for the next request of that step; or `STEP* ACTION`, for all the rest. An ACTION is

    pass          answer as usual
    STATUS BODY   answer so, with $TOKEN, $SECRET, $ID, $LINK, $SIGNATURE, $COMPLETE and $ELSEWHERE filled in
    drop          hang up
    lose          do the work, and then hang up
    hang          say nothing until the client hangs up
    expire        answer as usual, and then refuse the tokens that have been given out
"""
import base64
import json
import os
import re
import shutil
import socketserver
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import parse_qs, unquote_plus

CLIENT, SECRET = "service-client", "s3cret${HOME}$$+/=:x"
ITWIN, IMODEL = "3fa85f64-5717-4562-b3fc-2c963f66afa6", "5e19bee0-3aea-4355-a9f0-c6df9989ee7d"
SIGNATURE = "Zm9v%2BYmFy%2FSIGNED0123456789%3D"
QUERY = f"sv=2024-08-04&se=2030-01-01T00%3A00%3A00Z&sr=b&sp=rw&sig={SIGNATURE}"
SETTINGS = {"storage": "azure", "origin": "own", "life": "3600", "retry-after": "1"}
LONGEST_TEXT = 255

Reply = tuple[int, str]


def error(status: int, code: str, message: str, **more: object) -> Reply:
    return status, json.dumps({"error": {"code": code, "message": message, **more}})


def storage_error(status: int, code: str) -> Reply:
    return status, f"<?xml version='1.0'?><Error><Code>{code}</Code><Message>Refused.</Message></Error>"


class Hub:
    def __init__(self, folder: str) -> None:
        self.folder = Path(folder)
        script = self.folder / "script"
        lines = [line.split(" ", 1) for line in script.read_text().splitlines()] if script.exists() else []
        self.settings = SETTINGS | dict(rest.split(" ", 1) for step, rest in lines if step == "set")
        self.script = [(step, rest) for step, rest in lines if step != "set"]
        self.elsewhere = f"{STORAGE}{folder}/-"
        self.url = f"{API}{folder}/-"
        self.link = f"{self.elsewhere if self.settings['origin'] == 'own' else self.url}/blob?{QUERY}"
        self.complete_link = f"{self.url}/imodels/{IMODEL}/complete"
        self.tokens: dict[str, float] = {}
        self.last_token = ""
        self.asked: dict[str, Any] = {}
        self.state = "waitingForFile"
        self.file = self.folder / "uploaded.bim"

    def next_action(self, step: str) -> str:
        for index, (name, action) in enumerate(self.script):
            if name == step:
                del self.script[index]
            if name in (step, step + "*"):
                return action
        return "pass"

    def fill(self, text: str) -> str:
        links = {"LINK": self.link, "COMPLETE": self.complete_link, "ELSEWHERE": self.elsewhere}
        return Template(text).substitute(links, TOKEN=self.last_token, SECRET=SECRET, ID=IMODEL, SIGNATURE=SIGNATURE)

    def answer(self, step: str, request: "Request") -> Reply:
        if step == "other":
            return 404, ""
        if step in ("blob", "block", "list"):
            if not (request.query + "&").startswith(QUERY + "&") or "Authorization" in request.headers:
                return storage_error(403, "AuthenticationFailed")
            if "Content-Length" not in request.headers:
                return storage_error(411, "MissingContentLengthHeader")
        elif step != "token":
            if self.tokens.get(request.headers.get("Authorization", "").removeprefix("Bearer "), 0) < time.monotonic():
                return error(401, "Unauthorized", "The token is not valid.")
            if request.headers["Accept"] != "application/vnd.bentley.itwin-platform.v2+json":
                return error(406, "NotAcceptable", "Name a version of the API.")
            if request.command == "POST" and request.headers["Content-Type"] != "application/json":
                return error(415, "UnsupportedMediaType", "Send JSON.")
            if step != "create" and not self.asked:
                return error(404, "iModelNotFound", "There is no such iModel.")
        reply: Reply = getattr(self, "on_" + step)(request)
        return reply

    def on_token(self, request: "Request") -> Reply:
        login = base64.b64decode(request.headers.get("Authorization", "").removeprefix("Basic ")).decode()
        if [unquote_plus(part) for part in login.split(":")] != [CLIENT, SECRET]:
            return 400, '{"error": "invalid_client"}'
        if parse_qs(request.text) != {"grant_type": ["client_credentials"], "scope": ["itwin-platform"]}:
            return 400, '{"error": "invalid_scope"}'
        life = float(self.settings["life"])
        self.last_token = f"eyJ{len(self.tokens)}.BEARER0123456789"
        self.tokens[self.last_token] = time.monotonic() + life + 60
        return 200, json.dumps({"access_token": self.last_token, "token_type": "Bearer", "expires_in": life})

    def on_create(self, request: "Request") -> Reply:
        asked = json.loads(request.text)
        faults = [key for key in ("name", "description") if len(asked.get(key, "")) > LONGEST_TEXT]
        faults += [] if asked.get("name", "").strip() else ["name"]
        faults += [] if asked.get("baselineFile", {}).get("size", 0) > 0 else ["baselineFile"]
        faults += [] if asked.get("creationMode", "fromBaseline") == "fromBaseline" else ["creationMode"]
        if faults:
            details = [{"code": "InvalidValue", "message": "It is not valid.", "target": key} for key in faults]
            return error(422, "InvalidiModelsRequest", "Cannot create iModel.", details=details)
        if asked.get("iTwinId", "").lower() != ITWIN:
            return error(404, "iTwinNotFound", "There is no such iTwin.")
        if self.asked.get("name") == asked["name"]:
            return error(409, "iModelExists", "The name is taken.")
        self.asked, self.state = asked, "waitingForFile"
        return 201, self.on_imodel(request)[1]

    def on_imodel(self, _: "Request") -> Reply:
        links = {
            "upload": {"href": self.link, "storageType": self.settings["storage"]},
            "complete": {"href": self.complete_link},
        }
        state = "initialized" if self.state == "initialized" else "notInitialized"
        return 200, json.dumps({"iModel": {"id": IMODEL, "name": self.asked["name"], "state": state, "_links": links}})

    def on_blob(self, request: "Request") -> Reply:
        if self.settings["storage"] == "azure" and request.headers["x-ms-blob-type"] != "BlockBlob":
            return storage_error(400, "MissingRequiredHeader")
        self.file.write_bytes(request.body)
        return (201 if self.settings["storage"] == "azure" else 200), ""

    def block_file(self, name: str) -> Path:
        return self.folder / f"block-{base64.b64decode(name, validate=True).hex()}"

    def on_block(self, request: "Request") -> Reply:
        file = self.block_file(parse_qs(request.query)["blockid"][0])
        lengths = {len(other.name) for other in self.folder.glob("block-*")}
        if self.settings["storage"] != "azure" or lengths - {len(file.name)} or not request.body:
            return storage_error(400, "InvalidBlobOrBlock")
        file.write_bytes(request.body)
        return 201, ""

    def on_list(self, request: "Request") -> Reply:
        items = r"<(?:Latest|Uncommitted)>([^<]+)</(?:Latest|Uncommitted)>"
        blocks = [self.block_file(name) for name in re.findall(items, request.text)]
        is_list = re.fullmatch(rf"<\?xml [^>]*\?><BlockList>({items})+</BlockList>", request.text)
        if not is_list or not all(block.exists() for block in blocks):
            return storage_error(400, "InvalidBlockList")
        with self.file.open("wb") as out:
            for block in blocks:
                with block.open("rb") as part:
                    shutil.copyfileobj(part, out)
        return 201, ""

    def on_complete(self, _: "Request") -> Reply:
        if self.state != "waitingForFile":
            return error(409, "DataConflict", "The upload is already complete.")
        if not self.file.exists():
            return error(404, "FileNotFound", "No file was uploaded.")
        is_whole = self.file.stat().st_size == self.asked["baselineFile"]["size"]
        self.state = "initialized" if is_whole else "initializationFailed"
        return 202, ""

    def on_wait(self, _: "Request") -> Reply:
        return 200, json.dumps({"baselineFile": {"id": IMODEL, "state": self.state, "_links": {}}})


class Request(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def step_of(self, path: str) -> str:
        operation = parse_qs(self.query).get("comp", [""])[0]
        return {
            "POST /token": "token",
            "POST /imodels": "create",
            "PUT /blob": {"": "blob", "block": "block", "blocklist": "list"}.get(operation, "other"),
            f"POST /imodels/{IMODEL}/complete": "complete",
            f"GET /imodels/{IMODEL}/baselinefile": "wait",
            f"GET /imodels/{IMODEL}": "imodel",
        }.get(f"{self.command} {path}", "other")

    def log(self, hub: Hub, step: str, path: str) -> None:
        headers = {name.lower(): value for name, value in self.headers.items()}
        is_storage = self.server is not servers[0] or self.command == "PUT"
        leaks = is_storage and ("authorization" in headers or "BEARER" in self.path + str(headers))
        entry = {"step": step, "method": self.command, "path": path, "query": self.query, "headers": headers}
        with (hub.folder / "requests.jsonl").open("a") as out:
            print(json.dumps(entry | {"body": self.text}, ensure_ascii=False), file=out)
        with (hub.folder / "steps").open("a") as out:
            out.write(f"{step}{'!' if leaks else ''} ")

    def reply(self, hub: Hub, status: int, text: str) -> None:
        self.send_response(status)
        if status == 429:
            self.send_header("Retry-After", hub.settings["retry-after"])
        if status // 100 == 3:
            self.send_header("Location", hub.elsewhere + "/imodels")
        self.send_header("Content-Type", "application/xml" if text.startswith("<") else "application/json")
        self.send_header("Content-Length", str(len(text.encode())))
        self.end_headers()
        self.wfile.write(text.encode())

    def serve(self) -> None:
        target, _, self.query = self.path.partition("?")
        folder, _, path = target.partition("/-/")
        hub = hubs[folder] = hubs.get(folder) or Hub(folder)
        step = self.step_of("/" + path)
        size = int(self.headers.get("Content-Length", 0))
        self.body = self.rfile.read(size)
        if len(self.body) < size:
            self.close_connection = True
            return
        self.text = "" if step in ("blob", "block") else self.body.decode()
        self.log(hub, step, "/" + path)
        action, _, body = hub.next_action(step).partition(" ")
        if action.isdigit():
            self.reply(hub, int(action), hub.fill(body))
        elif action in ("pass", "expire"):
            answer = hub.answer(step, self)
            if action == "expire":
                hub.tokens = dict.fromkeys(hub.tokens, 0)
            self.reply(hub, *answer)
        else:
            assert action in ("drop", "lose", "hang")
            if action == "lose":
                hub.answer(step, self)
            if action == "hang":
                self.rfile.read()
            self.close_connection = True

    do_GET = do_POST = do_PUT = serve

    def log_message(self, *_: object) -> None:
        pass


class Server(socketserver.ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 128

    def handle_error(self, request: object, client_address: object) -> None:
        if not isinstance(sys.exc_info()[1], ConnectionError):
            sys.excepthook(*sys.exc_info())


hubs: dict[str, Hub] = {}
servers = [Server(("127.0.0.1", 0), Request) for _ in range(2)]
API, STORAGE = (f"http://127.0.0.1:{server.server_address[1]}" for server in servers)
for server in servers:
    threading.Thread(target=server.serve_forever, daemon=True).start()
os.write(sys.stdout.fileno(), f"{API}\n".encode())  # In one piece.
sys.stdin.read()
