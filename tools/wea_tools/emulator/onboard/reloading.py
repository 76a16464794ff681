"""Loads, uses and releases the feed parsers as each poll does, viper code included."""

import gc
import json

from wea.lazy import release
from wea.sources.feeds.providers import Ipaws, Nws

_PARSERS = ("notice", "cap", "geojson", "xml_stream", "json_stream")


def _poll() -> None:
    place = {"location": (35.5, -97.5), "counties": ("040109",)}
    for provider, path in ((Nws(), "/geojson"), (Ipaws(), "/cap")):
        reader = provider.reader()(place, lambda notice: notice.to_alert("feed", "en"), print)
        with open(path, "rb") as feed:
            while chunk := feed.read(1024):
                reader.feed(chunk)
        reader.finish()
        release(*["wea.sources.feeds." + name for name in _PARSERS])


def measure(polls: int) -> None:
    free = [0] * polls
    for index in range(polls):
        _poll()
        gc.collect()
        free[index] = gc.mem_free()
    print(json.dumps({"event": "reloaded", "free": free}))
