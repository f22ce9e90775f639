"""Fails if a page links to a file that does not exist."""
import re
import sys
from pathlib import Path

broken = [f"{page}: {link}"
          for page in map(Path, sys.argv[1:])
          for link in re.findall(r"\]\(([\w./-]+)(?:#[\w-]*)?\)", page.read_text())
          if not (page.parent / link).exists()]
sys.exit("\n".join(broken) or 0)
