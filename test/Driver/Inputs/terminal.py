"""Runs a command with a terminal as its standard error, and prints that with ESC spelt out.

The command's standard input is held back for longer than progress stays hidden.
"""
import os
import pty
import subprocess
import sys
import time

ours, theirs = pty.openpty()
child = subprocess.Popen(sys.argv[1:], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                         stderr=theirs)
os.close(theirs)
text = sys.stdin.buffer.read()
if text:
    # More than a pipe holds, so that the wait starts only once the command is reading.
    child.stdin.write(b"\n" * 200_000)
    child.stdin.flush()
    time.sleep(1.2)
child.communicate(text)
try:
    while chunk := os.read(ours, 4096):
        print(chunk.decode().replace("\033", "ESC").replace("\r", ""), end="")
except OSError:
    pass
