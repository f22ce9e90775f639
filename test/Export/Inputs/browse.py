"""Loads a page in headless Chromium at a phone's width, and prints what a reader would see.

usage: browse.py PAGE
"""
import html
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

# The frame sets the width, since a headless window cannot be so narrow.
HOLDER = """<!DOCTYPE html><meta charset="utf-8"><pre></pre>
<script>
function inspect(frame) {
  const page = frame.contentDocument, root = page.documentElement;
  const clipped = [...page.querySelectorAll("svg text")].filter(text => {
    const inner = text.getBoundingClientRect();
    const outer = text.closest("svg").getBoundingClientRect();
    return inner.left < outer.left - 1 || inner.right > outer.right + 1;
  });
  document.querySelector("pre").textContent = [
    "scrolls sideways: " + (root.scrollWidth > root.clientWidth),
    "clipped captions: " + clipped.length,
    "requests: " + frame.contentWindow.performance.getEntriesByType("resource").length,
    page.body.innerText].join("\\n");
}
</script>
<iframe width="360" height="640" onload="inspect(this)" srcdoc="PAGE"></iframe>"""

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update"]

with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
    holder = Path(scratch, "holder.html")
    page = Path(sys.argv[1]).read_text(encoding="utf-8")
    holder.write_text(HOLDER.replace("PAGE", html.escape(page)), encoding="utf-8")
    sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
    dom = subprocess.run(
        ["chromium", *FLAGS, *sandbox, f"--user-data-dir={scratch}/profile", "--dump-dom",
         holder.as_uri()],
        stdout=subprocess.PIPE, encoding="utf-8", check=True, timeout=300).stdout
sys.stdout.reconfigure(encoding="utf-8")
print(html.unescape(re.search(r"<pre>(.*?)</pre>", dom, re.DOTALL)[1]))
