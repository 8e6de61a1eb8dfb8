"""A stand-in on loopback for a file host, OpenGWAS and Enrichr, with faults that a test can queue."""

import base64
import hashlib
import json
import re
import threading
import time
from collections import defaultdict, namedtuple
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

Request = namedtuple("Request", "path headers time")
API = "/api/gwasinfo/files"
SIGNATURE = "SIGNED0SECRET"


def jwt(seconds_left=3600, subject="tester"):
    parts = [{"alg": "RS256"}, {"sub": subject, "exp": int(time.time() + seconds_left)}, "signature"]
    return ".".join(base64.urlsafe_b64encode(json.dumps(part).encode()).decode().rstrip("=") for part in parts)


class Providers(ThreadingHTTPServer):
    """`files` maps a path to its bytes, and `studies` an OpenGWAS id to its VCF.

    Each request for a path takes the next of `faults[path]`: a function of the handler, or a mapping that
    changes how the file is sent (cut, stall, ignore_range, ignore_if_range, unsized, untagged).
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.token = jwt()
        self.files, self.studies, self.libraries = {}, {}, {}
        self.faults, self.requests = defaultdict(list), []
        self.sent = self.link_version = self.connections = 0
        self.export, self.lists = b"", []
        self.stalled, self.closing = threading.Event(), threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def verify_request(self, *_):
        self.connections += 1
        return True

    def handle_error(self, *_):
        """Clients hang up on purpose here."""

    def asked(self, path):
        return [request for request in self.requests if request.path == path]


def answer(status, body=b"", **headers):
    return lambda handler: handler.reply(status, body, {key.replace("_", "-"): value for key, value in headers.items()})


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        """Keep the test output clean."""

    def reply(self, status, body=b"", headers=None):
        self.send_response(status)
        for key, value in ({"Content-Length": len(body)} | (headers or {})).items():
            if value is not None:
                self.send_header(key, str(value))
        self.end_headers()
        self.wfile.write(body)

    def do_GET(self):
        server, url = self.server, urlsplit(self.path)
        path, query = re.sub(r"^/p/[^/]+", "/p", url.path), parse_qs(url.query)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        server.requests.append(Request(path, self.headers, time.time()))
        fault = server.faults[path].pop(0) if server.faults[path] else {}
        if callable(fault):
            fault(self)
        elif path == API and self.command == "POST":
            self.links(json.loads(body)["id"])
        elif path.startswith("/p/") and url.path.startswith(f"/p/{SIGNATURE}{server.link_version}/"):
            self.send_file(server.studies[path[3:].removesuffix(".vcf.gz")], fault)
        elif (
            path == "/Enrichr/geneSetLibrary"
            and query["mode"] == ["text"]
            and query["libraryName"][0] in server.libraries
        ):
            self.send_file(server.libraries[query["libraryName"][0]], {"unsized": True, "untagged": True} | fault)
        elif path == "/Enrichr/addList" and self.headers.get_content_type() == "multipart/form-data":
            server.lists.append(re.search(rb'name="list"\r\n\r\n(.*?)\r\n--', body, re.S)[1].decode().split("\n"))
            self.reply(200, json.dumps({"userListId": len(server.lists), "shortId": "x"}).encode())
        elif path == "/Enrichr/export" and query["backgroundType"][0] in server.libraries:
            self.reply(200, server.export, {"Content-Type": "application/octet-stream"})
        elif path in server.files:
            self.send_file(server.files[path], fault)
        else:
            self.reply(404, b"<html>Not found</html>")

    do_POST = do_GET

    def links(self, ids):
        server = self.server
        if self.headers.get("Authorization") != f"Bearer {server.token}":
            return self.reply(401, b'{"message": "Invalid token"}')
        base = f"{server.url}/p/{SIGNATURE}{server.link_version}"
        suffixes = ("_report.html", ".vcf.gz.tbi", ".vcf.gz")
        files = {study: [f"{base}/{study}{suffix}" for suffix in suffixes] for study in ids if study in server.studies}
        allowance = {"X-Allowance-Remaining": 99_000, "X-Allowance-Reset": int(time.time()) + 600, "Retry-After": 600}
        return self.reply(200, json.dumps(files).encode(), allowance)

    def send_file(self, data, fault):
        tag = f'"{hashlib.md5(data).hexdigest()}"'
        current = self.headers.get("If-Range", tag) == tag or fault.get("ignore_if_range")
        ranged = "Range" in self.headers and current and not fault.get("ignore_range")
        start = int(self.headers["Range"][6:-1]) if ranged else 0
        if ranged and start >= len(data):
            return self.reply(416)
        headers = {
            "ETag": None if fault.get("untagged") else tag,
            "Content-Length": None if fault.get("unsized") else len(data) - start,
            "Content-Range": f"bytes {start}-{len(data) - 1}/{len(data)}" if ranged else None,
        }
        part = data[start:][: fault.get("cut", fault.get("stall"))]
        self.server.sent += len(part)
        fault.get("then", int)()
        self.reply(206 if ranged else 200, part, headers)
        if "stall" in fault:
            self.server.stalled.set()
            self.server.closing.wait(120)
        return None
