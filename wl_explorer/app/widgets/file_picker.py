"""A button that uploads a file."""

from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

from wl_explorer.app.widgets.base import Dressed, static
from wl_explorer.readers.source import LARGEST_FILE, Upload


class FilePicker(Dressed, JSComponent):
    """A file comes in pieces, since a large message would drop the socket. Too large, it stays.

    ``receive`` gets an Upload, or the name of a file that is over the limit.
    """

    label = param.String("")
    limit = param.Integer(LARGEST_FILE)

    _esm = static("file_picker.js")

    def __init__(self, label: str, receive: Callable[[Upload | str], Any]) -> None:
        super().__init__(label=label)
        self._receive, self._content = receive, bytearray()

    def _handle_msg(self, message: Any) -> None:
        name, size = str(message["name"])[:255], message["size"]
        del self._content[message["start"] :]
        self._content += message["data"] or b""
        if max(size, len(self._content)) > LARGEST_FILE:
            self._content.clear()
            self._receive(name)
        elif len(self._content) >= size:
            upload, self._content = Upload(name, bytes(self._content)), bytearray()
            self._receive(upload)
