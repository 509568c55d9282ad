"""Times Pillow from a JPEG's bytes to a dithered frame.

Each line on stdin, "plain", "draft" or "colour", runs it once and is answered with the
milliseconds. "colour" is draft mode too, with `quantize` to six inks.
"""

import io
import sys
import time

from PIL import Image, ImageOps

jpeg = open(sys.argv[1], "rb").read()
size = (int(sys.argv[2]), int(sys.argv[3]))
inks = Image.new("P", (1, 1))
inks.putpalette(bytes.fromhex("ffffff 000000 ff0000 ffff00 00ff00 0000ff"))

for mode in map(str.strip, sys.stdin):
    start = time.perf_counter()
    image = Image.open(io.BytesIO(jpeg))
    if mode == "colour":
        image.draft("RGB", size)
        ImageOps.fit(image, size, Image.LANCZOS).quantize(palette=inks).tobytes()
    else:
        if mode == "draft":
            image.draft("L", size)
        ImageOps.fit(image.convert("L"), size, Image.LANCZOS).convert("1").tobytes()
    print((time.perf_counter() - start) * 1000, flush=True)
