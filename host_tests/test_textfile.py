import pytest
from hypothesis import given
from hypothesis import strategies as st

from wea_tools.errors import UnusableInput
from wea_tools.textfile import decode, read_text

TEXT = "+CBM: 88\nEvacuación ahora\n"
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_read_alike(tmp_path, encoding, line_end):
    path = tmp_path / "log.txt"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(path) == TEXT


def test_stray_bytes_spoil_only_themselves():
    assert decode(b"\x00\x00\xf8RDY\r\nOK\xe9\r\n") == "\0\0\ufffdRDY\nOK\ufffd\n"


def test_joined_files_lose_every_mark():
    assert decode(TEXT.encode("utf-8-sig") * 2) == TEXT * 2


@pytest.mark.parametrize("content", [b"", b" \r\n", b"\xef\xbb\xbf", b"\xff\xfe"])
def test_empty_file_is_unusable(tmp_path, content):
    path = tmp_path / "log.txt"
    path.write_bytes(content)
    with pytest.raises(UnusableInput, match="log.txt is empty"):
        read_text(path)


def test_paths_that_are_not_files_are_unusable(tmp_path):
    (tmp_path / "file").write_text("x")
    with pytest.raises(UnusableInput, match="does not exist"):
        read_text(tmp_path / "missing")
    with pytest.raises(UnusableInput, match="is a folder"):
        read_text(tmp_path)
    with pytest.raises(UnusableInput, match="cannot be read|does not exist"):
        read_text(tmp_path / "file" / "below")


@given(st.binary())
def test_any_bytes_decode_to_clean_text(data):
    assert not {"\r", "\ufeff"} & set(decode(data))


@given(
    st.text(st.characters(min_codepoint=32, max_codepoint=255), min_size=1),
    st.sampled_from(ENCODINGS),
)
def test_latin_text_survives_every_encoding(text, encoding):
    assert decode(text.encode(encoding)) == text
