import tempfile
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from wea_tools.errors import UnusableInput
from wea_tools.sim.scenario import read_input

ALERT = "+CBM: 7\r\n30101113011141\r\n"
WORDS = st.sampled_from(
    ["@wait ", "@modem ", "@console ", "@wifi ", "off", "1.5", "h", "[", "]", "{", '"features":']
    + ["<alert>", "<?xml encoding='", "12:00:01 ", "\x1b[", "#", "\n", "\r"]
)


def read(data):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "given")
        path.write_bytes(data)
        return read_input(path)


@given(st.lists(WORDS.map(str.encode) | st.binary(max_size=4)))
def test_any_file_is_read_or_refused_in_one_line(parts):
    try:
        found = read(b"".join(parts))
    except UnusableInput as error:
        assert "given" in str(error) and "\n" not in str(error)
    else:
        assert bool(found.feed) == bool(found.text) and not (found.feed and found.steps)


@given(
    st.datetimes(),
    st.sampled_from(["[%Y-%m-%d %H:%M:%S.%f] ", "%H:%M:%S.%f -> ", "%b %d %H:%M:%S ", ""]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_a_log_reads_the_same_however_a_terminal_saved_it(when, stamp, encoding, line_end):
    text = "".join(when.strftime(stamp) + line + line_end for line in ALERT.split("\r\n")[:2])
    assert read(text.encode(encoding)).steps == [["uart", ALERT + "\r\n"]]
