"""The runs that a visitor pastes or uploads to `/check` and `/augment`, with the form's options.

The site stores no file. A page hands the upload back in a hidden field, so that the visitor can
change the options, or download a result, without choosing the file again.
"""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from typing import NamedTuple

from catalog.experiments.options import Command
from catalog.runtime.errors import BadInput
from catalog.web.fields import fields_of
from catalog.web.forms import form_fields

# Base64 takes four bytes for three, and the form that comes back must still be within its limit.
_MAX_CARRIED_BYTES = 650_000
# `passed_on` marks runs that `/check` hands to `/augment`, whose form is still to be filled in.
_OTHER_FIELDS = ("seed", "standard_order", "format", "passed_on")


class Upload(NamedTuple):
    """A form that was sent: the bytes of its runs, and the text of its other fields."""

    data: bytes = b""
    is_pasted: bool = False
    typed: dict[str, str] = {}  # noqa: RUF012 - nothing changes it

    @property
    def pasted(self) -> str:
        return self.data.decode(errors="replace") if self.is_pasted else ""

    @property
    def carried(self) -> str:
        """The value of the hidden field; empty if the upload is too large for it."""
        if len(self.data) > _MAX_CARRIED_BYTES:
            return ""
        return urlsafe_b64encode(self.data).decode()


def upload_in(content_type: str, body: bytes, command: Command) -> Upload:
    """Read a form. Its runs are the chosen file, or else the pasted text, or else the hidden field."""
    fields = form_fields(content_type, body)
    names = (*(field.name for field in fields_of(command)), *_OTHER_FIELDS)
    typed = {name: fields[name].decode(errors="replace") for name in names if fields.get(name)}
    if fields.get("file"):
        return Upload(fields["file"], False, typed)
    if fields.get("array", b"").strip():
        return Upload(fields["array"], True, typed)
    try:
        return Upload(urlsafe_b64decode(fields.get("carried", b"")), False, typed)
    except ValueError:
        raise BadInput("the file came back damaged: choose it again") from None
