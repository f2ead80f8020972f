"""Reading the forms that visitors send, within limits that keep the work small."""

from email.message import Message
from email.parser import BytesHeaderParser
from email.utils import collapse_rfc2231_value
from urllib.parse import parse_qsl

from catalog.runtime.errors import BadInput

# An upload of 1 MB, and the rest of its form.
MAX_FORM_BYTES = 1_010_000
# The form for a run sheet has two fields for each of up to 500 factors.
MAX_FIELDS = 1100
# The forms of `/check` and `/augment` come in parts: one for each option, and a few more.
MAX_PARTS = 50
_MAX_HEADER_BYTES = 2000


def encoded_fields(text: str) -> dict[str, str]:
    """The fields of a query string, or of a form that is written like one."""
    check_field_count(text.count("&") + 1)
    return dict(parse_qsl(text))


def check_field_count(fields: int) -> None:
    if fields > MAX_FIELDS:
        raise BadInput(f"the request has too many fields: the site takes up to {MAX_FIELDS:,}")


def is_multipart(content_type: str) -> bool:
    return content_type.lower().startswith("multipart/")


def form_fields(content_type: str, body: bytes) -> dict[str, bytes]:
    """The content of each field of a form, which may come in parts (RFC 7578).

    The `email` package reads only the parts' headers. On a whole body it has no limits, and its
    time grows faster than the body does.
    """
    if not is_multipart(content_type):
        fields = encoded_fields(body.decode(errors="replace"))
        return {name: text.encode() for name, text in fields.items()}
    header = _headers(f"Content-Type: {content_type}".encode("latin-1", errors="replace"))
    boundary = header.get_boundary()
    if not boundary:
        raise BadInput("the form cannot be read: its content type names no boundary")
    delimiter = b"--" + boundary.encode(errors="replace")
    # A browser ends lines with CR LF, and a form that is put together by hand may use LF.
    line_end = b"\n" if delimiter + b"\n" in body else b"\r\n"
    _, *parts = (line_end + body).split(line_end + delimiter, MAX_PARTS + 2)
    if len(parts) > MAX_PARTS + 1:
        raise BadInput(f"the form has too many parts: the site takes up to {MAX_PARTS}")
    if not parts or not parts.pop().startswith(b"--"):
        raise BadInput("the form cannot be read: it is cut short")
    contents = {}
    for part in parts:
        head, _, content = part.partition(2 * line_end)
        name = _headers(head.lstrip()).get_param("name", "", header="content-disposition")
        contents[collapse_rfc2231_value(name)] = content
    return contents


def _headers(head: bytes) -> Message:
    if len(head) > _MAX_HEADER_BYTES:
        raise BadInput(f"a header of the form is longer than {_MAX_HEADER_BYTES:,} bytes")
    return BytesHeaderParser().parsebytes(head)
