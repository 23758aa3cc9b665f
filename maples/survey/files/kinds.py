"""Which format a file has. Its first bytes tell: names often do not."""

import re

from maples.survey.files.content import Content

_SIGNATURES = {
    "parquet": rb"PAR1",
    "zip": rb"PK\x03\x04|PK\x05\x06",
    "sav": rb"\$FL[23]",
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "r": rb"RD[XAB][23]\r?\n|X\n\x00\x00\x00[\x02\x03]|B\n[\x02\x03]\x00|A\r?\n[23]\r?\n[0-9]{6}\r?\n",
    "xls": rb"\xd0\xcf\x11\xe0",
    "other archive": rb"7z\xbc\xaf|Rar!\x1a|(?s:.{257})ustar[ \x00]",
    "page": rb"(?i:\s*<(!doctype html|html))",
    "dictionary": rb"(?i:\s*(infile |infix )?dictionary\b[^{\n]*\{)",
}


def kind_of(content: Content) -> str:
    return next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, content.start)), "text")
