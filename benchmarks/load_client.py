"""A visitor without a browser: it speaks Bokeh's protocol, and reads only what it needs."""

import asyncio
import itertools
import json
import re
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import WebSocketClosedError, websocket_connect

_STATUS = re.compile(r"<div class=status[^>]*><b>(.*?)</b>", re.S)
_DRAWING = 0.07  # seconds that a browser takes over a frame


def _models(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        if "id" in value and "attributes" in value:
            yield value
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            if isinstance(item, dict | list):
                yield from _models(item)


class Client:
    """One tab. ``headline`` and ``status`` follow the page's status line."""

    def __init__(self, url: str, cookie: str = "", origin: str = "") -> None:
        self.url, self.cookie = url, cookie
        self._host = url.split("/")[2]
        self._origin = origin or f"http://{self._host}"
        self.headline = self.status = ""
        self.frames = 0
        self.errors: list[str] = []
        self._buttons: dict[str, str] = {}
        self._ids = itertools.count()
        self._changed = asyncio.Event()
        self._leaving = False
        self._socket: Any = None

    async def open(self) -> None:
        """Fetch the page, connect, and ask for the document."""
        page = await AsyncHTTPClient(force_instance=True).fetch(
            self.url, headers={"Cookie": self.cookie}, request_timeout=120
        )
        given = [cookie.partition(";")[0] for cookie in page.headers.get_list("Set-Cookie")]
        self.cookie = "; ".join(filter(None, [self.cookie, *given]))
        token = re.findall(r'"token":\s*"([^"]+)"', page.body.decode())[0]
        headers = {"Cookie": self.cookie, "Origin": self._origin}
        request = HTTPRequest(f"ws://{self._host}/ws", headers=headers, request_timeout=120)
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token])
        self._reading = asyncio.create_task(self._read())

    def close(self) -> None:
        """Close the tab."""
        self._leaving = True
        if self._socket:
            self._socket.close()

    def press(self, label: str) -> None:
        """Click the button that has this label."""
        self._event("button_click", model={"id": self._buttons[label]})

    async def until(self, condition: Callable[[], Any], seconds: float) -> bool:
        """Wait for a condition, and return whether it came in time."""
        deadline = time.monotonic() + seconds
        while not condition():
            self._changed.clear()
            try:
                await asyncio.wait_for(self._changed.wait(), deadline - time.monotonic())
            except TimeoutError:
                return False
        return True

    async def _read(self) -> None:
        kind, parts = "", 0
        while (part := await self._socket.read_message()) is not None:
            if parts == 0:  # a header, then metadata, content, and two parts for each buffer
                header = json.loads(part)
                kind, parts = header["msgtype"], 3 + 2 * header.get("num_buffers", 0)
                content = parts - 2
            elif parts == content:
                self._receive(kind, json.loads(part))
                self._changed.set()
            parts -= 1
        if not self._leaving:
            self.errors.append("The server closed the connection.")

    def _receive(self, kind: str, content: dict[str, Any]) -> None:
        if kind == "ACK":
            self._send("PULL-DOC-REQ", {})
        elif kind == "ERROR":
            self.errors.append(content["text"])
        elif kind == "PULL-DOC-REPLY":
            self._event("document_ready")
            self._meet(content)
        elif kind == "PATCH-DOC":
            for event in content["events"]:
                if event["kind"] == "MessageSent":
                    self._draw(dict(event["msg_data"]["values"]["entries"]))
                elif event.get("attr") == "children":
                    self._meet(event["new"])

    def _meet(self, content: Any) -> None:
        for model in _models(content):
            attributes = model["attributes"]
            if attributes.get("class_name") == "Screen":
                self._answer({"id": model["id"]}, "hello")
            elif model["name"].endswith("Button"):
                self._buttons.setdefault(attributes["label"], model["id"])

    def _draw(self, event: dict[str, Any]) -> None:
        """Only a message that changes a plot counts as a frame."""
        message = json.loads(event["data"])
        self.frames += any(part.startswith("plot/") for part in message["parts"])
        if found := _STATUS.search(html := message["parts"].get("text/status", "")):
            self.headline, self.status = found[1], html
        if message["receipt"]:
            self._answer(event["model"], "drawn")

    def _answer(self, screen: dict[str, str], word: str) -> None:
        answer = partial(self._event, "data_event", model=screen, data=word)
        asyncio.get_running_loop().call_later(_DRAWING, answer)

    def _event(self, name: str, **values: Any) -> None:
        entries = {"type": "map", "entries": list(values.items())}
        data = {"type": "event", "name": name, "values": entries}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}
        self._send("PATCH-DOC", {"events": [event]})

    def _send(self, kind: str, content: dict[str, Any]) -> None:
        try:
            for part in {"msgid": str(next(self._ids)), "msgtype": kind}, {}, content:
                self._socket.write_message(json.dumps(part))
        except WebSocketClosedError:
            pass  # _read reports it, unless the visitor has left
