"""Each line is a request in JSON: rows to write as hexadecimal bytes, or a text to read as rows."""
import csv
import io
import json
import sys


def write(request):
    out = io.StringIO(newline="")
    quoting = csv.QUOTE_ALL if request["quotesAll"] else csv.QUOTE_MINIMAL
    # Python quotes only the line endings that it writes itself, so they are replaced afterwards.
    csv.writer(out, delimiter=request["separator"], quoting=quoting, lineterminator="\n").writerows(request["rows"])
    return out.getvalue().replace("\n", request["ending"]).encode(request["encoding"]).hex()


def read(request):
    lines = io.StringIO(request["text"], newline=None if request["isUniversal"] else "")
    try:
        return list(csv.reader(lines, delimiter=request["separator"], strict=True))
    except csv.Error:
        return None


for line in sys.stdin.buffer:
    request = json.loads(line)
    print(json.dumps(write(request) if "rows" in request else read(request)))
